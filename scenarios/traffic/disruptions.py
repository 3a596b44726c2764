"""The disruptions of one replication."""

import numpy as np

from scenarios.definition.arrivals.processes import renewals
from scenarios.definition.scenario import Scenario
from scenarios.traffic.line_up import MINUTES_PER_DAY, LineUp
from scenarios.traffic.streams import Streams
from terminal.model.disruptions import Disruption

_DEFAULT_RELEASE_HOURS = 48


def disrupt(
    scenario: Scenario, days: float, ships: LineUp, streams: Streams
) -> tuple[LineUp, tuple[Disruption, ...], list[tuple[int, int]]]:
    """The ships after blockages have held them, the disruptions, and the span in which each of those acts."""
    names = [place.name for place in scenario.places()]
    drawn: list[tuple[Disruption, float]] = []
    for number, table in enumerate(scenario.disruptions):
        timing, lasting, placing = streams.named("disruption", number).spawn(3)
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
            drawn.append((struck, release_hours))
            if table.stops_work:
                drawn.append((struck._replace(kind="outage"), release_hours))
    drawn.sort(key=lambda pair: (pair[0]._replace(from_m=0, to_m=0), pair[1]))
    spans = []
    for disruption, release_hours in drawn:
        release_min = round(60 * release_hours) if disruption.kind == "blockage" else 0
        spans.append((disruption.start_min, disruption.end_min + release_min))
        if disruption.kind == "blockage":
            ships = _held(ships, disruption, release_min)
    return ships, tuple(disruption for disruption, _ in drawn), spans


def episodes(spans: list[tuple[int, int]]) -> tuple[tuple[int, int], ...]:
    """The spans in order, with those that touch or overlap made one."""
    merged: list[tuple[int, int]] = []
    for start, end in sorted(spans):
        if merged and start <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        else:
            merged.append((start, end))
    return tuple(merged)


def _held(ships: LineUp, blockage: Disruption, release_min: float) -> LineUp:
    """Ships due during the blockage arrive in their order within the release time after it."""
    progress = (ships.arrival_min - blockage.start_min) / (blockage.end_min - blockage.start_min)
    released = blockage.end_min + (progress * release_min).astype(np.int64)
    return ships.arriving_at(np.where((progress >= 0) & (progress < 1), released, ships.arrival_min))
