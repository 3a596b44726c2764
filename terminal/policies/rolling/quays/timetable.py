"""Stays laid out one after another under the port's own rules, by the ETAs and the estimates."""

import math
from typing import NamedTuple

from terminal.model.quays import centimetres
from terminal.model.rules import Timing
from terminal.model.view import Briefing, Ship, Slot, View


class Stay(NamedTuple):
    """What a ship takes of a place: the centimetres from `from_cm` to `to_cm`, which include one clearance.

    A separate berth runs from 0 to 1. `ship` is None for what is left of a changeover.
    """

    place: int
    from_cm: int
    to_cm: int
    start_min: int
    end_min: int
    cranes: int
    ship: Ship | None
    work_done_min: int = 0
    finished: bool = False


class Timetable:
    """The ships alongside, and those that have been given a slot so far."""

    def __init__(self, briefing: Briefing, view: View, timing: Timing) -> None:
        self._briefing, self._view, self._timing = briefing, view, timing
        self._cranes_out = [own for own in view.disruptions if own.cranes and own.kind == "outage"]
        now, changeover = view.now_min, briefing.changeover_min
        self.stays: list[Stay] = []
        for berth in view.berths:
            if not berth.free:
                end, progress = berth.free_at_min - changeover, (berth.work_done_min, berth.finished)
                self.stays.append(Stay(berth.id, 0, 1, min(now, end - 1), end, 0, berth.ship, *progress))
        for quay in view.quays:
            for ship, from_m, cranes, _, end, done, finished in quay.moorings:
                stretch = self.stretch_cm(quay.id, from_m, ship.length_m)
                self.stays.append(Stay(quay.id, *stretch, now, end, cranes, ship, done, finished))
            for from_m, to_m, until in quay.changeovers:
                stretch, end = self.stretch_cm(quay.id, from_m, to_m - from_m), until - changeover
                self.stays.append(Stay(quay.id, *stretch, end - 1, end, 0, None))

    def stretch_cm(self, place: int, from_m: float | None, length_m: float | None) -> tuple[int, int]:
        """What a ship takes of a place."""
        if from_m is None:
            return 0, 1
        from_cm, quay = centimetres(from_m), self._briefing.quays[place - len(self._briefing.berths)]
        return from_cm, from_cm + centimetres(length_m or 0) + centimetres(quay.clearance_m)

    def earliest(self, ship: Ship, wanted: Slot, since_min: int) -> Slot:
        """A ship's first slot from `since_min` on that has the place and the cranes of the wanted one."""
        _, berth, _, _, from_m, cranes = wanted
        low, high = self.stretch_cm(berth, from_m, ship.length_m)
        place, minutes = self._timing.place(ship, berth, from_m), ship.minutes_at(berth, cranes) or 0
        stays, changeover = (
            [stay for stay in self.stays if stay.place == berth],
            self._briefing.changeover_min,
        )
        taken = [
            (stay.start_min - changeover, stay.end_min + changeover)
            for stay in stays
            if stay.from_cm < high and low < stay.to_cm
        ]
        start = since_min
        while True:
            start = self._timing.expected_berthing(ship, place, start)
            end = self._timing.expected_sailing(ship, place, start, minutes)
            later = max((until for since, until in taken if since < end and start < until), default=start)
            if later == start and cranes:
                later = self._cranes_from(berth, stays, cranes, start, end)
            if later == start:
                return Slot(ship.id, berth, start, end, from_m, cranes)
            start = later

    def add(self, ship: Ship, slot: Slot) -> None:
        stretch = self.stretch_cm(slot.berth, slot.from_m, ship.length_m)
        self.stays.append(Stay(slot.berth, *stretch, slot.start_min, slot.end_min, slot.cranes, ship))

    def _cranes_from(self, quay: int, stays: list[Stay], cranes: int, start: int, end: int) -> int:
        """`start` if so many cranes are free until `end`, or else the next time at which they might be."""
        spare = (self._briefing.quays[quay - len(self._briefing.berths)].cranes or math.inf) - cranes
        busy = [(stay.start_min, stay.end_min, stay.cranes) for stay in stays if stay.end_min > start]
        busy += [(own.start_min, own.end_min, own.cranes) for own in self._cranes_out if quay in own.berths]
        for moment in (start, *(since for since, _, _ in busy if start < since < end)):
            at_work = [(until, count) for since, until, count in busy if since <= moment < until and count]
            if sum(count for _, count in at_work) > spare:
                return min(at_work)[0]
        return start
