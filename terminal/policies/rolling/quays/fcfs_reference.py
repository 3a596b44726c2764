"""The waits that first come, first served would have given on quays, which set the patience."""

import math

from terminal.model.disruptions import Disruption
from terminal.model.rules import Room, Timing
from terminal.model.view import (
    BerthState,
    Briefing,
    Changeover,
    Mooring,
    Placement,
    QuayState,
    Ship,
    Slot,
    View,
)
from terminal.policies.rolling.quays import parameters


class QuayFcfsReference:
    """Serves the ships that have arrived first come, first served, on paper and by the estimates."""

    def __init__(self, briefing: Briefing) -> None:
        self._briefing = briefing
        self._timing = Timing(briefing)
        self._disruptions: tuple[Disruption, ...] = ()
        self._queue: list[Ship] = []
        self._stays: list[tuple[Ship, Slot]] = []
        self._last_seen_min: float = -math.inf
        self._next_min: float = math.inf

    def new_waits_min(self, view: View) -> list[tuple[Ship, int]]:
        """Catch up with a view, and return the ships that have berthed on paper since, with their waits."""
        waits = []
        while self._next_min < view.now_min:
            waits += self._dispatch(int(self._next_min))
        if view.disruptions != self._disruptions:
            self._disruptions, self._timing = view.disruptions, Timing(self._briefing, view.disruptions)
        arrived = [ship for ship in view.waiting + view.held if ship.arrival_min > self._last_seen_min]
        self._last_seen_min = view.now_min
        if arrived:
            self._queue += sorted(arrived, key=lambda ship: ship.arrival_min)
            self._next_min = view.now_min
        return waits

    def _dispatch(self, now: int) -> list[tuple[Ship, int]]:
        changeover = self._briefing.changeover_min
        self._stays = [(ship, slot) for ship, slot in self._stays if slot.end_min + changeover > now]
        room, waits = Room(self._briefing, self._view(now)), []
        events = [own.end_min for own in self._disruptions]
        for ship in self._queue[: parameters.PAPER_QUEUE]:
            opens = self._timing.expected_berthing(ship, -1, now)
            events.append(opens)
            if opens == now and (start := room.best_fit(ship)):
                room.take(ship, start)
                from_m, cranes = start[2:] if isinstance(start, Placement) else (None, 0)
                place, minutes = self._timing.place(ship, start[1], from_m), ship.minutes_at(start[1], cranes)
                end = self._timing.expected_sailing(ship, place, now, minutes or 0)
                self._stays.append((ship, Slot(ship.id, start[1], now, end, from_m, cranes)))
                self._queue.remove(ship)
                waits.append((ship, now - ship.due_min))
        events += [slot.end_min + later for _, slot in self._stays for later in (0, changeover)]
        self._next_min = min((time for time in events if time > now and self._queue), default=math.inf)
        return waits

    def _view(self, now: int) -> View:
        taken, calendar = {slot.berth for _, slot in self._stays}, self._timing.calendar
        berths = range(len(self._briefing.berths))
        free = [
            BerthState(own, own not in taken and calendar.next_berthing(own, now) == now) for own in berths
        ]
        quays = []
        for quay in range(len(berths), len(self._briefing.places)):
            moorings, changeovers = [], []
            for ship, (_, place, start, end, from_m, cranes) in self._stays:
                if place == quay and from_m is not None and end > now:
                    moorings.append(Mooring(ship, from_m, cranes, start, end))
                elif place == quay and from_m is not None:
                    until = end + self._briefing.changeover_min
                    changeovers.append(Changeover(from_m, from_m + (ship.length_m or 0), until))
            quays.append(QuayState(quay, tuple(moorings), tuple(changeovers)))
        going_on = tuple([own for own in self._disruptions if own.end_min > now])
        return View(now, (), (), tuple(free), going_on, tuple(quays))
