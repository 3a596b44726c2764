"""From a scenario's source to cases: reading its log, filling in what the log decides, checking limits."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from scenarios.definition.call_log import LogOptions
from scenarios.definition.scenario import Scenario, describe_ship
from scenarios.definition.source import Source
from scenarios.logs.calls.reading import read_log
from scenarios.logs.quay.inference import infer_quay
from scenarios.traffic.case import Case
from scenarios.traffic.line_up import MINUTES_PER_DAY
from scenarios.traffic.replayed import from_log, minutes_from
from terminal.errors import InputError, did_you_mean
from terminal.model.calls import fit_matrix

MOST_CALLS = 2_000_000
MOST_CALLS_TIMES_BERTHS = 50_000_000
MOST_TICKS = 5_000_000


class CaseMaker:
    """Makes the cases of one study from one source, reading each log once."""

    def __init__(self, source: Source, changes: Mapping[str, Any] | None = None) -> None:
        self.source = source
        self.changes = dict(changes or {})
        self._logs: dict[str, _ReadLog] = {}

    def case(self, more_changes: Mapping[str, Any] | None = None) -> Case:
        """The case after the study's changes and then these, or an InputError."""
        changes = {key: value for key, value in self.changes.items() if key not in (more_changes or {})}
        changes |= more_changes or {}
        scenario = self.source.scenario(
            {key: value for key, value in changes.items() if not _awaits_log(key, self)}
        )
        case = self._replayed(scenario, changes) if scenario.calls else Case(scenario)
        self._check_size(case)
        warnings = (*case.warnings, *_warnings(case))
        return replace(case, warmup_days=case.scenario.fixed_warmup_days, warnings=warnings)

    def _replayed(self, scenario: Scenario, changes: Mapping[str, Any]) -> Case:
        assert scenario.calls is not None
        path = (Path() if "calls.file" in changes else self.source.folder) / Path(
            scenario.calls.file
        ).expanduser()
        options = LogOptions(**{key: getattr(scenario.calls, key) for key in LogOptions.model_fields})
        key = f"{path} {options!r} {bool(scenario.berths)}"
        if key not in self._logs:
            self._logs[key] = _ReadLog(path, options, infer_berths=not scenario.berths)
        log = self._logs[key]

        start = scenario.start or log.calls["arrival"].min().normalize().to_pydatetime()
        ships = from_log(log.calls, start)
        days = scenario.days or math.ceil((int(ships.arrival_min.max()) + 1) / MINUTES_PER_DAY)
        within = (ships.arrival_min >= 0) & (ships.arrival_min < days * MINUTES_PER_DAY)
        if not within.any():
            raise InputError(f"{path}: no call arrives within the scenario's start and days")
        found = {"start": start, "days": days} | ({"berths": log.berths} if log.berths else {})
        scenario = replace(self.source, tables={**self.source.tables, **found}).scenario(changes)
        calls, ships = log.calls[within], ships.take(within)

        misfits = np.flatnonzero(
            ~fit_matrix(scenario.quay(), ships.length_m, ships.draft_m, ships.terminal).any(1)
        )
        if len(misfits):
            first = misfits[0]
            ship = describe_ship(ships.length_m[first], ships.draft_m[first], ships.terminal[first])
            others = f" Nor do {len(misfits) - 1} more." if len(misfits) > 1 else ""
            raise InputError(
                f"{path}, line {calls['line'].iloc[first]}: call {ships.call[first]} "
                f"of {ships.vessel[first]} ({ship}) fits no berth of {self.source.label}.{others}"
            )
        warnings = list(log.warnings)
        if not within.all():
            warnings.append(
                f"{(~within).sum()} calls of the log lie outside start and days, and are left out."
            )
        waited = minutes_from(start, calls["berthed"]) - ships.arrival_min
        observed = waited if (waited > 0).any() else None
        return Case(scenario, 0.0, ships, observed, tuple(log.assumptions), tuple(warnings))

    def _check_size(self, case: Case) -> None:
        calls, berths = case.calls_per_day * case.span.days, len(case.scenario.quay())
        ticks = 24 * case.span.days / case.scenario.planning.replan_every_hours
        spells = sum(table.per_year or 0 for table in case.scenario.disruptions) * case.span.days / 365
        for amount, limit, what in (
            (calls, MOST_CALLS, "calls"),
            (calls * berths, MOST_CALLS_TIMES_BERTHS, "calls times berths"),
            (ticks, MOST_TICKS, "timed replannings"),
            (spells * berths, MOST_CALLS, "disruptions times berths"),
        ):
            if amount > limit:
                raise InputError(
                    f"{self.source.label}: one run would have about {amount:,.0f} {what}; "
                    f"the limit is {limit:,}. Use fewer days, and more replications."
                )


class _ReadLog:
    def __init__(self, path: Path, options: LogOptions, infer_berths: bool) -> None:
        log = read_log(path, options)
        self.calls: pd.DataFrame = log.calls
        self.berths: list[dict[str, Any]] = []
        self.assumptions, self.warnings = list(log.notes), list(log.warnings)
        if infer_berths:
            quay = infer_quay(log)
            self.calls, self.berths = quay.calls, list(quay.berths)
            self.assumptions += quay.assumptions
            self.warnings += quay.warnings


def _awaits_log(key: str, maker: CaseMaker) -> bool:
    """Whether a change is to a berth that is known only once the log has been read."""
    return key.startswith("berths.") and "berths" not in maker.source.tables


def _warnings(case: Case) -> Iterator[str]:
    """Things in a valid scenario that its author may not have meant."""
    scenario = case.scenario
    for place, pattern in scenario.patterns().items():
        table = (
            "arrivals"
            if len(place) == 1
            else f"ship_classes.{scenario.ship_classes[int(place[1])].name}.arrivals"
        )
        for key in pattern.idle_keys:
            yield f"{table}.{key} has no effect on the pattern '{pattern.pattern}'."
    durations = {
        f"ship_classes.{ships.name}.handling_hours": ships.handling_hours for ships in scenario.ship_classes
    }
    durations |= {
        f"disruptions.{spell.name or n}.hours": spell.hours for n, spell in enumerate(scenario.disruptions)
    }
    for table, hours in durations.items():
        for key in hours.idle_keys if hours else ():
            yield f"{table}.{key} has no effect on the distribution '{hours and hours.distribution}'."
    total = sum(ships.share for ships in scenario.ship_classes)
    if (
        case.log is None
        and abs(total - 1) > 0.011
        and any(ships.share != 1 for ships in scenario.ship_classes)
    ):
        yield f"The shares of the ship classes add up to {total:g}, and are scaled to add up to 1."
    if case.log is not None:
        known = sorted(set(case.log.ship_class) - {""})
        for ships in scenario.ship_classes:
            if ships.name not in known:
                hint = did_you_mean(ships.name, known) if known else "It has no class column."
                yield f"No call of the log has the class '{ships.name}'. {hint}"
