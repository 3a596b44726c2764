"""`berthwise board`."""

import os
import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option, echo

from berthwise.api.option_groups import spell_out_options
from berthwise.cli.log_options import ReadingFlags


@spell_out_options
def board(
    quay: Annotated[
        str | None,
        Argument(
            metavar="[QUAY]", help="A scenario. Default: the store's, or a demonstration.", show_default=False
        ),
    ] = None,
    line_ups: Annotated[
        list[Path] | None,
        Argument(
            metavar="[LINE_UP]...",
            help="Exports or DCSA events. Later ones update earlier ones.",
            show_default=False,
        ),
    ] = None,
    store: Annotated[
        Path | None,
        Option(metavar="FILE", help="Where edits are saved. Default: the quay's name with .board."),
    ] = None,
    now: Annotated[
        str | None, Option(metavar="TIME", help="Stop the clock at this time, such as 2025-10-27T08:00.")
    ] = None,
    policy: Annotated[
        str | None, Option(metavar="NAME", help="What Replan uses. Default: the store's, or pso.")
    ] = None,
    settings: Annotated[
        list[str] | None,
        Option(
            "--set", metavar="KEY=VALUE", help="Change a key, such as port.changeover_hours=1. Repeatable."
        ),
    ] = None,
    port: Annotated[int, Option(metavar="N", help="The port to listen on; 0 for a free one.")] = 8765,
    host: Annotated[
        str,
        Option("--host", metavar="HOST", help="The address to listen on. Any but loopback needs a token."),
    ] = "127.0.0.1",
    no_browser: Annotated[bool, Option("--no-browser", help="Only print the address.")] = False,
    *,
    reading: ReadingFlags,
) -> None:
    """Plan today's ships on a board in the browser."""
    from berthwise.api.board import run_board
    from berthwise.board.opening import Given
    from scenarios.definition.call_log import log_options
    from scenarios.definition.overrides import parse_setting

    changes = dict(map(parse_setting, settings or ()))
    given = Given(quay, line_ups or (), store, now, policy, changes, log_options(**reading))
    run_board(given, host, port, not no_browser and _has_screen(), echo)


def _has_screen() -> bool:
    """Without one, a text browser would take over the terminal. A script wants no browser at all."""
    windows = sys.platform != "linux" or os.environ.keys() & {"DISPLAY", "WAYLAND_DISPLAY", "BROWSER"}
    return bool(windows) and sys.stdout.isatty()
