"""Planning today's ships from a quay and a line-up."""

import os
from collections.abc import Mapping, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any, Unpack

from berthwise.api.logs import PathLike, ReadingOptions
from berthwise.api.option_groups import spell_out_options
from berthwise.api.plan_result import PlanResult, check_plan_target
from berthwise.live.planning import make_plan
from berthwise.live.port import Port, given_time, zone_of_time
from berthwise.live.state import State
from scenarios.definition.call_log import log_options
from scenarios.files.remarks import Remarks
from scenarios.files.times.zones import zone_named
from scenarios.library.lookup import ScenarioLike, open_source
from scenarios.line_ups.port_calls import PortCall
from scenarios.line_ups.reading import read_line_ups
from terminal.errors import InputError

_STALE_DAYS = 2
"""A line-up whose last time lies so long before the clock was probably meant for another day."""


@spell_out_options
def plan(
    quay: ScenarioLike,
    *line_ups: PathLike | Sequence[PathLike],
    now: str | datetime | None = None,
    policy: str = "pso",
    seed: int | None = None,
    set: Mapping[str, Any] | None = None,
    out: PathLike | None = None,
    **options: Unpack[ReadingOptions],
) -> PlanResult:
    """Give every ship of a line-up a place, a time, cranes and an advised arrival.

    Args:
        quay: A scenario with berths or quays: a built-in's name, a TOML file, or its tables as a dict.
        line_ups: Tables or files of DCSA events. Later ones update earlier ones, call by call.
        now: On the port's clock, such as `"2025-10-27 18:29"`. By default, the present minute.
        policy: A built-in name, a label from the scenario's `[policies]`, or `module:Class`.
        seed: Overrides the scenario's.
        set: Changes to the scenario by dotted key, such as `{"port.changeover_hours": 1}`.
        out: A file to write: `.csv` is a line-up, `.html` a page to print, and `.json` DCSA events.
        options: How to read the tables, as for `import_log`.

    Raises:
        InputError: Something given cannot be used.
    """
    given = [own for one in line_ups for own in ([one] if isinstance(one, str | os.PathLike) else one)]
    paths = [Path(os.path.expanduser(one)) for one in given]  # noqa: PTH111 - Path's fails on ~$plan.xlsx
    if not paths:
        raise InputError("give a line-up after the quay: a table of the ships that are due")
    if out is not None:
        check_plan_target(out, paths)
    reading = log_options(**options)
    changes = dict(set or {}) | ({} if seed is None else {"seed": seed})
    if reading.timezone:
        changes.setdefault("port.timezone", zone_named(reading.timezone).key)
    port, remarks = Port(open_source(quay), changes), Remarks()
    if now is not None and not port.zone and (zone := zone_of_time(now)):
        port = Port(port.source, changes | {"port.timezone": zone})
    moment = port.now() if now is None else given_time(now, port.zone)
    calls = read_line_ups(paths, reading, port.scenario, moment, (), remarks)
    remarks.warnings += _doubts_about_now(calls, moment, now is not None)
    result = PlanResult(
        port, make_plan(port, State(calls=tuple(calls)), moment, policy, seed), remarks, paths
    )
    if out is not None:
        result.save(out)
    return result


def _doubts_about_now(calls: list[PortCall], now: datetime, given: bool) -> list[str]:
    if not calls:
        return ["No call is left to plan."]
    first, last = min(call.arrival for call in calls), max(call.end or call.arrival for call in calls)
    if last > now or (any(call.is_open for call in calls) and (now - last).days < _STALE_DAYS):
        return []
    clock = "--now is" if given else "the port's clock shows"
    return [
        f"The whole line-up is past: it runs from {first:%Y-%m-%d} to {last:%Y-%m-%d}, and {clock} "
        f"{now:%Y-%m-%d %H:%M}. To plan as of the day it was saved, give that time, such as "
        f'--now "{first:%Y-%m-%d %H:%M}".'
    ]
