"""Turning the truth about ships into what the planner knows of them."""

import math
from collections.abc import Mapping
from functools import cached_property
from itertools import count

from terminal.model.calls import Calls, handling_minutes
from terminal.model.view import Briefing, Mode, Ship


def ships_on_arrival(calls: Calls, briefing: Briefing) -> list[Ship]:
    """Every ship as a reactive rule will meet it. It hears of none at sea, so the ids follow the calls."""
    announcer = Announcer(calls, briefing)
    return [announcer.arrived(call, arrival) for call, arrival in enumerate(calls.arrival_min.tolist())]


class Announcer:
    """Describes ships to the planner, under ids that do not give away their true order of arrival."""

    def __init__(self, calls: Calls, briefing: Briefing) -> None:
        self._calls = calls
        self._lookahead_min = briefing.lookahead_min
        self._estimates = handling_minutes(calls.estimate_min, briefing.berths) * calls.fits(briefing.berths)
        self._weight: list[float] = calls.weight.tolist()
        self._wait_limit: list[float] = calls.wait_limit_min.tolist()
        self._turnaround_limit: list[float] = calls.turnaround_limit_min.tolist()
        self._latest: list[float] = calls.latest_departure_min.tolist()
        self._length_m, self._draft_m = (
            [None if math.isnan(size) else size for size in sizes.tolist()]
            for sizes in (calls.length_m, calls.draft_m)
        )
        self._quays = list(enumerate(briefing.quays, len(briefing.berths)))
        self._at_sea: dict[int, Ship] = {}
        self._within_reach: set[int] = set()
        self.call_of: list[int] = []
        """The index into the calls of each ship id given out so far."""

    @cached_property
    def _coming(self) -> list[tuple[int, int]]:
        """A time before which each call cannot be announced, and the call, with the earliest last."""
        return sorted(zip(self._calls.etas.first_within(self._lookahead_min).tolist(), count()), reverse=True)

    def arrived(self, call: int, now: int, slowed_min: int = 0) -> Ship:
        """The ship of a call that has just arrived."""
        return self._describe(call, now, self._at_sea.pop(call, None), slowed_min)

    def as_if_unadvised(self, ship: Ship) -> Ship:
        """A ship that has slowed down and arrived, with the arrival that it would have had."""
        return self._describe(self.call_of[ship.id], ship.due_min, ship)

    def announced(self, first_at_sea: int, now: int, slowed_min: Mapping[int, int]) -> tuple[Ship, ...]:
        """The ships at sea whose current ETA lies within the lookahead.

        The calls from `first_at_sea` on are at sea, and so are those that are slowed by some minutes.
        """
        while self._coming and self._coming[-1][0] <= now:
            self._within_reach.add(self._coming.pop()[1])
        self._within_reach = {call for call in self._within_reach if call >= first_at_sea}
        etas, latest, near = self._calls.etas, now + self._lookahead_min, []
        for call in self._within_reach.union(slowed_min):
            slowed = slowed_min.get(call, 0)
            if (eta_min := etas.of(call, now - slowed) + slowed) <= latest:
                # Equal ETAs are ordered by something that the planner knows, not by who really comes first.
                near.append((eta_min, self._calls.estimate_min.item(call), call, slowed))
        ships = []
        for eta_min, _, call, slowed in sorted(near):
            ship = self._at_sea.get(call)
            if ship is None or ship.arrival_min != eta_min or ship.slowed_min != slowed:
                ship = self._at_sea[call] = self._describe(call, eta_min, ship, slowed)
            ships.append(ship)
        return tuple(ships)

    def _describe(self, call: int, arrival_min: int, known: Ship | None, slowed_min: int = 0) -> Ship:
        if known is None:
            ship_id = len(self.call_of)
            self.call_of.append(call)
            handling = tuple([minutes or None for minutes in self._estimates[call].tolist()])
            modes = self._modes(call) if self._quays else ()
        else:
            ship_id, handling, modes = known.id, known.handling_min, known.modes
        wait_limit = self._wait_limit[call]
        # A turnaround limit counts from the ETA for now: from the true arrival it would give that away.
        latest = min(self._latest[call], arrival_min - slowed_min + self._turnaround_limit[call])
        return Ship(
            ship_id,
            self._calls.ship_class[call],
            arrival_min,
            handling,
            self._weight[call],
            None if wait_limit == math.inf else max(0, int(wait_limit) - slowed_min),
            None if latest == math.inf else int(latest),
            self._length_m[call],
            self._draft_m[call],
            modes,
            slowed_min,
        )

    def _modes(self, call: int) -> tuple[Mode, ...]:
        return tuple(
            Mode(number, cranes, self._calls.quay_handling_min(call, quay, cranes, estimated=True))
            for number, quay in self._quays
            for cranes in self._calls.crane_choices(call, quay)
        )
