"""The disruptions of one replication."""

import numpy as np

from scenarios.definition.scenario import Scenario
from scenarios.traffic.line_up import MINUTES_PER_DAY, LineUp
from scenarios.traffic.patterns import renewals
from scenarios.traffic.streams import Streams
from terminal.disruptions import Disruption

_DEFAULT_RELEASE_HOURS = 48


def disrupt(
    scenario: Scenario, days: float, ships: LineUp, streams: Streams
) -> tuple[LineUp, tuple[Disruption, ...]]:
    """The disruptions in order of their start, and the ships after blockages have held them."""
    names = [berth.name for berth in scenario.quay()]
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
            elif table.kind == "outage":
                berths = (int(placing.random() * len(names)),)
            else:
                berths = () if table.kind == "blockage" else tuple(range(len(names)))
            start = round(day * MINUTES_PER_DAY)
            end, notice = start + max(1, round(60 * hours)), start - round(60 * table.notice_hours)
            drawn.append(
                (Disruption(table.kind, start, end, berths, notice, table.factor or 1.0), release_hours)
            )
    drawn.sort()
    for disruption, release_hours in drawn:
        if disruption.kind == "blockage":
            ships = _held(ships, disruption, 60 * release_hours)
    return ships, tuple(disruption for disruption, _ in drawn)


def _held(ships: LineUp, blockage: Disruption, release_min: float) -> LineUp:
    """Ships due during the blockage arrive in their order within the release time after it."""
    progress = (ships.arrival_min - blockage.start_min) / (blockage.end_min - blockage.start_min)
    released = blockage.end_min + (progress * release_min).astype(np.int64)
    return ships.arriving_at(np.where((progress >= 0) & (progress < 1), released, ships.arrival_min))
