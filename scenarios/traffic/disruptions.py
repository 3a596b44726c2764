"""The disruptions of one replication."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from scenarios.definition.arrivals.processes import renewals
from scenarios.definition.scenario import Scenario
from scenarios.traffic.line_up import MINUTES_PER_DAY, LineUp
from scenarios.traffic.streams import Streams
from terminal.model.calls import Minutes
from terminal.model.disruptions import Disruption
from terminal.model.forecasts import REPORT_EVERY_MIN, EndEstimates, EtaReports, draw_end_estimates

_DEFAULT_RELEASE_HOURS = 48


class Disrupted(NamedTuple):
    """The ships after blockages have held them, and the disruptions with their spans and estimated ends.

    `held_by` is, for each ship, the index of the last blockage that held it, or -1.
    """

    ships: LineUp
    held_by: Minutes
    disruptions: tuple[Disruption, ...]
    spans: list[tuple[int, int]]
    end_estimates: tuple[EndEstimates, ...]

    def reports(self, etas: EtaReports) -> EtaReports:
        """The ships' reports. One that a blockage holds knows its end no better than the planner does."""
        if not any(self.end_estimates):
            return etas
        eta_min = etas.eta_min.copy()
        for index in np.unique(self.held_by[self.held_by >= 0]).tolist():
            held, end = self.held_by == index, self.disruptions[index].end_min
            made = etas.last_report_min[held, None] - REPORT_EVERY_MIN * np.arange(eta_min.shape[1])
            times, ends = np.array(self.end_estimates[index]).T
            error = ends[np.maximum(0, times.searchsorted(made, side="right") - 1)] - end
            eta_min[held] = np.maximum(made + 1, eta_min[held] + error * (made < end))
        return replace(etas, eta_min=eta_min)


def disrupt(scenario: Scenario, days: float, ships: LineUp, streams: Streams) -> Disrupted:
    """Draw a scenario's disruptions."""
    names = [place.name for place in scenario.places()]
    drawn: list[tuple[Disruption, float, EndEstimates]] = []
    for number, table in enumerate(scenario.disruptions):
        timing, lasting, placing = streams.named("disruption", number).spawn(3)
        estimating, cv = streams.named("disruption end", number), scenario.uncertainty.disruption_cv
        if table.start_day is not None:
            start_days = np.array([table.start_day])
        else:
            per_day = (table.per_year or 0) / 365
            start_days = renewals(per_day * days, 1, timing) / (per_day or 1)
        release_hours = _DEFAULT_RELEASE_HOURS if table.release_hours is None else table.release_hours
        for day, hours in zip(start_days, table.hours.draw_hours(len(start_days), lasting), strict=True):
            if table.berths:
                berths = tuple(sorted({names.index(name) for name in table.berths}))
            elif table.part_keys:
                berths = (len(names) - 1,)  # the only quay
            elif table.kind == "outage":
                berths = (int(placing.random() * len(names)),)
            else:
                berths = () if table.kind == "blockage" else tuple(range(len(names)))
            start = round(day * MINUTES_PER_DAY)
            end, notice = start + max(1, round(60 * hours)), start - round(60 * table.notice_hours)
            whole = Disruption(table.kind, start, end, berths, notice, table.factor or 1.0)
            struck = whole._replace(from_m=table.from_m, to_m=table.to_m, cranes=table.cranes or 0)
            estimates = draw_end_estimates(struck, cv, estimating.spawn(1)[0]) if cv else ()
            drawn.append((struck, release_hours, estimates))
            if table.stops_work:
                drawn.append((struck._replace(kind="outage"), release_hours, estimates))
    drawn.sort(key=lambda own: (own[0]._replace(from_m=0, to_m=0), own[1]))
    spans, held_by = [], np.full(len(ships), -1)
    for index, (disruption, release_hours, _) in enumerate(drawn):
        release_min = round(60 * release_hours) if disruption.kind == "blockage" else 0
        spans.append((disruption.start_min, disruption.end_min + release_min))
        if disruption.kind == "blockage":
            arrival = _released(ships.arrival_min, disruption, release_min)
            held_by = np.where(arrival != ships.arrival_min, index, held_by)[arrival.argsort(kind="stable")]
            ships = ships.arriving_at(arrival)
    return Disrupted(ships, held_by, tuple(own[0] for own in drawn), spans, tuple(own[2] for own in drawn))


def episodes(spans: list[tuple[int, int]]) -> tuple[tuple[int, int], ...]:
    """The spans in order, with those that touch or overlap made one."""
    merged: list[tuple[int, int]] = []
    for start, end in sorted(spans):
        if merged and start <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        else:
            merged.append((start, end))
    return tuple(merged)


def _released(arrival_min: Minutes, blockage: Disruption, release_min: float) -> Minutes:
    """Ships due during the blockage arrive in their order within the release time after it."""
    progress = (arrival_min - blockage.start_min) / (blockage.end_min - blockage.start_min)
    released = blockage.end_min + (progress * release_min).astype(np.int64)
    return np.where((progress >= 0) & (progress < 1), released, arrival_min)
