"""A plan for quays and berths, timed under the true tide and disruptions."""

import math

import numpy as np

from optimizer.api import QuaySchedule
from scenarios.traffic.case import Replication
from terminal.model.calls import handling_minutes
from terminal.model.disruptions import Disruption
from terminal.model.quays import centimetres
from terminal.model.rules import Timing
from terminal.model.view import Ship
from terminal.simulation.audit import Stays


def carried_out(drawn: Replication, plan: QuaySchedule) -> Stays:
    """Each ship keeps its place, its cranes and its turn, and starts as early as it can."""
    calls, briefing = drawn.calls, drawn.briefing
    timing, at_berths = Timing(briefing, drawn.disruptions), handling_minutes(calls.work_min, briefing.berths)
    start, end = np.zeros((2, len(calls)), np.int64)
    from_m = np.where(plan.quay < len(briefing.berths), np.nan, plan.from_cm / 100)
    for number in range(len(briefing.places)):
        quay = briefing.quays[number - len(briefing.berths)] if number >= len(briefing.berths) else None
        metres = _Metres(centimetres(quay.clearance_m) if quay else 0)
        outages = [own for own in drawn.disruptions if own.kind == "outage" and number in own.berths]
        cranes = _Cranes((quay and quay.cranes) or 0, [outage for outage in outages if outage.cranes])
        here = np.flatnonzero(plan.quay == number)
        for call in here[plan.start[here].argsort(kind="stable")].tolist():
            length_m, draft_m = calls.length_m.item(call), calls.draft_m.item(call)
            ship = Ship(call, "", calls.arrival_min.item(call), (), length_m=length_m, draft_m=draft_m)
            wanted = plan.cranes.item(call)
            if quay:
                low, place = plan.from_cm.item(call), timing.place(ship, number, from_m.item(call))
                high, work = low + centimetres(length_m), calls.quay_handling_min(call, quay, wanted)
            else:
                low, high, place, work = 0, 1, number, at_berths.item(call, number)
            time = timing.berthing(ship, place, metres.free_at(low, high))
            while (later := cranes.next_chance(wanted, time)) > time:
                time = timing.berthing(ship, place, later)
            start[call], end[call] = time, timing.sailing(ship, place, time, work)
            metres.take(low, high, end.item(call) + briefing.changeover_min)
            cranes.take(wanted, time, end.item(call))
    return Stays(plan.quay, start, end, from_m, plan.cranes)


class _Metres:
    """From when each stretch of a quay is free for good."""

    def __init__(self, clearance_cm: int) -> None:
        self._clearance_cm = clearance_cm
        self._stretches: list[tuple[float, float, int]] = [(-math.inf, math.inf, 0)]

    def free_at(self, low: int, high: int) -> int:
        high += self._clearance_cm
        return max(free for begin, end, free in self._stretches if begin < high and low < end)

    def take(self, low: int, high: int, until: int) -> None:
        high += self._clearance_cm
        below = [(begin, min(end, low), free) for begin, end, free in self._stretches if begin < low]
        above = [(max(begin, high), end, free) for begin, end, free in self._stretches if end > high]
        self._stretches = [*below, (low, high, until), *above]


class _Cranes:
    """A quay's cranes, which ships take in turn."""

    def __init__(self, count: int, outages: list[Disruption]) -> None:
        self._count, self._last_taken = count, 0
        self._away = [(outage.start_min, outage.end_min, outage.cranes) for outage in outages]

    def next_chance(self, wanted: int, time: int) -> int:
        """`time` if so many are free then, or else a later time before which they are not."""
        if wanted and time < self._last_taken:
            return self._last_taken
        away = [(end, cranes) for begin, end, cranes in self._away if begin <= time < end]
        return min(away)[0] if wanted and wanted + sum(own for _, own in away) > self._count else time

    def take(self, wanted: int, start: int, end: int) -> None:
        if wanted:
            self._last_taken = start
            self._away = [*(own for own in self._away if own[1] > start), (start, end, wanted)]
