"""`berthwise plan`."""

import json
import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

import berthwise
from berthwise.api.option_groups import spell_out_options
from berthwise.cli.log_options import ReadingFlags


@spell_out_options
def plan(
    quay: Annotated[
        str, Argument(metavar="QUAY", help="A scenario with berths or quays: a TOML file or a built-in name.")
    ],
    line_ups: Annotated[
        list[Path],
        Argument(
            metavar="LINE_UP...", help="Tables of calls, or DCSA events. Later files update earlier ones."
        ),
    ],
    *,
    now: Annotated[
        str | None, Option(metavar="TIME", help="Such as '2025-10-27 18:29'. Default: the port's clock.")
    ] = None,
    policy: Annotated[
        str, Option(metavar="NAME", help="pso, fcfs, spt, a label from the scenario, or your module:Class.")
    ] = "pso",
    seed: Annotated[int | None, Option(metavar="S", help="Default: the scenario's, or 1.")] = None,
    settings: Annotated[
        list[str] | None,
        Option(
            "--set", metavar="KEY=VALUE", help="Change a key, such as port.changeover_hours=1. Repeatable."
        ),
    ] = None,
    out: Annotated[
        Path | None,
        Option(metavar="FILE", help="Write a .csv line-up, an .html page to print, or .json DCSA events."),
    ] = None,
    as_json: Annotated[bool, Option("--json", help="Print the plan as JSON.")] = False,
    reading: ReadingFlags,
) -> None:
    """Plan today's ships: a place, a time, cranes and an advised arrival for each."""
    from rich.console import Console

    from berthwise.display.console import show_sheet
    from scenarios.definition.overrides import parse_setting

    changes = dict(map(parse_setting, settings or ()))
    with redirect_stdout(sys.stderr):  # what a user's policy prints is no part of the plan
        result = berthwise.plan(
            quay, line_ups, now=now, policy=policy, seed=seed, set=changes, out=out, **reading
        )
    for note in result.notes:
        typer.echo(note, err=True)
    if as_json:
        typer.echo(json.dumps(result.summary, indent=2))
    else:
        console = Console()
        show_sheet(result._sheet(console.width if console.is_terminal else None), console)
    sys.stdout.flush()
    for warning in result.warnings:
        typer.echo(f"Warning: {warning}", err=True)
    if out:
        typer.echo(f"Wrote {out}", err=as_json)
