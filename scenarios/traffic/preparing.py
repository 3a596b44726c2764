"""From a scenario's source to cases: reading its log, filling in what the log decides, checking limits."""

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import ValidationError

from scenarios.definition import occupancy
from scenarios.definition.call_log import LogOptions
from scenarios.definition.quays import QuayTable
from scenarios.definition.scenario import Scenario, describe_ship
from scenarios.definition.source import Source
from scenarios.files.remarks import Remarks
from scenarios.tides.channel import channel_of
from scenarios.traffic.case import Case
from scenarios.traffic.doubts import doubts
from scenarios.traffic.fitting_in import for_quays, lack_of_water, misfits
from scenarios.traffic.line_up import MINUTES_PER_DAY
from scenarios.traffic.logged_port import LoggedPort
from scenarios.traffic.replayed import from_log, minutes_from
from terminal.errors import InputError
from terminal.model.tides import Channel

MOST_CALLS = 2_000_000
MOST_CALLS_TIMES_BERTHS = 50_000_000
MOST_TICKS = 5_000_000


class CaseMaker:
    """Makes the cases of one study from one source, reading each log and tide table once."""

    def __init__(self, source: Source, changes: Mapping[str, Any] | None = None) -> None:
        self.source = source
        self.changes = dict(changes or {})
        self._logs: dict[str, LoggedPort] = {}
        self._channels: dict[str, tuple[Channel | None, list[str]]] = {}

    def case(self, more_changes: Mapping[str, Any] | None = None) -> Case:
        """The case after the study's changes and then these, or an InputError."""
        changes = {key: value for key, value in self.changes.items() if key not in (more_changes or {})}
        changes |= more_changes or {}
        scenario = self.source.scenario(
            {key: value for key, value in changes.items() if not _awaits_log(key, self)}
        )
        case = self._replayed(scenario, changes) if scenario.calls else self._generated(scenario)
        self._check_size(case)
        case = self._with_channel(case, Path() if "tide.file" in changes else self.source.folder)
        warnings = (*case.warnings, *doubts(case))
        return replace(case, warmup_days=case.scenario.fixed_warmup_days, warnings=warnings)

    def _generated(self, scenario: Scenario) -> Case:
        """An occupancy refers to the quays as the file lists them, so changing those keeps the traffic."""
        assert scenario.arrivals is not None
        share = scenario.arrivals.occupancy
        try:
            listed = tuple(QuayTable.model_validate(t).quay() for t in self.source.tables.get("quays") or ())
        except (ValidationError, TypeError):  # only the changes have made them valid
            listed = ()
        if share is None or not listed or listed == scenario.continuous_quays():
            return Case(scenario)
        per_day = occupancy.calls_per_day(share, scenario.ship_classes, scenario.berths, listed)
        if not per_day:
            return Case(scenario)
        arrivals = scenario.arrivals.model_copy(update={"occupancy": None, "per_day": per_day})
        note = f"The occupancy of {share:g} refers to the quays as listed: {per_day:.2f} calls a day."
        return Case(scenario.model_copy(update={"arrivals": arrivals}), assumptions=(note,))

    def _with_channel(self, case: Case, folder: Path) -> Case:
        scenario, span = case.scenario, case.span
        port = scenario.port
        if scenario.calls and scenario.calls.timezone and not port.timezone:
            port = port.model_copy(update={"timezone": scenario.calls.timezone})
        given = port, scenario.tide, folder, span.start, span.days
        if repr(given) not in self._channels:
            self._channels[repr(given)] = channel_of(*given)
        channel, remarks = self._channels[repr(given)]
        if channel is None:
            return case
        # The last remark says how the tide table was read.
        warnings, assumptions = (*case.warnings, *remarks[:-1]), (*case.assumptions, *remarks[-1:])
        case = replace(case, channel=channel, assumptions=assumptions, warnings=warnings)
        drafts = {f"ship_classes.{t.name}": t.draft_m[1] for t in scenario.ship_classes if t.draft_m}
        if case.log is not None and (case.log.draft_m > 0).any():
            deepest = np.nanargmax(case.log.draft_m)
            call = f"call {case.log.call[deepest]} of {case.log.vessel[deepest]}"
            drafts[call] = case.log.draft_m.item(deepest)
        for ships, draft_m in drafts.items():
            if cause := lack_of_water(channel, draft_m, case.briefing.approach_min):
                raise InputError(f"{self.source.label}: {ships} never has enough water: {cause}.")
        if not drafts:
            doubt = "No ship has a draft, so the channel and the tide hold none back."
            return replace(case, warnings=(*case.warnings, doubt))
        return case

    def _replayed(self, scenario: Scenario, changes: Mapping[str, Any]) -> Case:
        assert scenario.calls is not None
        path = (Path() if "calls.file" in changes else self.source.folder) / Path(
            scenario.calls.file
        ).expanduser()
        options = LogOptions(**{key: getattr(scenario.calls, key) for key in LogOptions.model_fields})
        listed = bool(scenario.berths or scenario.quays)
        key = f"{path} {options!r} {listed}"
        if key not in self._logs:
            self._logs[key] = LoggedPort(path, options, infer=not listed)
        log = self._logs[key]

        start = scenario.start or log.calls["arrival"].min().normalize().to_pydatetime()
        arrival_min = minutes_from(start, log.calls["arrival"])
        days = scenario.days or math.ceil((int(arrival_min.max()) + 1) / MINUTES_PER_DAY)
        within = (arrival_min >= 0) & (arrival_min < days * MINUTES_PER_DAY)
        if not within.any():
            raise InputError(f"{path}: no call arrives within the scenario's start and days")
        found = log.completing(self.source.tables, changes, start, days)
        scenario = replace(self.source, tables=found.tables).scenario(changes)
        calls = found.calls[within]
        ships = from_log(calls, start)

        remarks = Remarks()
        if scenario.quays:
            if not scenario.berths and not (ships.length_m > 0).any():
                raise InputError(
                    f"{path}: the log gives no lengths, which ships need at the quays of "
                    f'{self.source.label}. If a column holds them, give --map "length_m=HEADER".'
                )
            ships = for_quays(ships, scenario, remarks)
        if len(unplaced := misfits(ships, scenario)):
            first = unplaced[0]
            ship = describe_ship(ships.length_m[first], ships.draft_m[first], ships.terminal[first])
            others = f" Nor do {len(unplaced) - 1} more." if len(unplaced) > 1 else ""
            raise InputError(
                f"{path}, line {calls['line'].iloc[first]}: call {ships.call[first]} "
                f"of {ships.vessel[first]} ({ship}) fits no {scenario.place_word} "
                f"of {self.source.label}.{others}"
            )
        warnings = [*log.warnings, *remarks.warnings]
        if not within.all():
            warnings.append(
                f"{(~within).sum()} calls of the log lie outside start and days, and are left out."
            )
        waited = minutes_from(start, calls["berthed"]) - ships.arrival_min
        observed = waited if (waited > 0).any() else None
        return Case(scenario, 0.0, ships, observed, (*found.assumptions, *remarks.notes), tuple(warnings))

    def _check_size(self, case: Case) -> None:
        calls, berths = case.calls_per_day * case.span.days, len(case.scenario.places())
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


def _awaits_log(key: str, maker: CaseMaker) -> bool:
    """Whether a change is to a berth, a quay or a closure that is known only once the log has been read."""
    table, dot, _ = key.partition(".")
    tables = maker.source.tables
    replays = "calls" in tables or "calls.file" in maker.changes
    return replays and bool(dot) and table in ("berths", "quays", "disruptions") and table not in tables
