"""Ships at sea that slow down on advice.

A ship that has given up some minutes is where it would have been that much earlier, and makes the reports
that it would have made there. Its speed follows from its reported ETA, never from its true arrival. So its
own delays still strike it, and nothing that it does tells the planner more than its reports do.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from terminal.model.advice import SLOWEST_SPEED_SHARE, advised_arrival_min
from terminal.model.calls import Calls
from terminal.model.view import Briefing, Decision, View
from terminal.simulation.audit import Slowing

_ROUNDING_MIN = 1e-6


@dataclass
class _Voyage:
    """From `since_min` on, a ship keeps a share of its usual speed until it has given up `aim_min` in all."""

    since_min: int
    given_up_min: float = 0.0
    aim_min: float = 0.0
    speed_share: float = 1.0
    arrives_min: int = -1


class Voyages:
    """The speed and the true arrival of each ship that has been told to come later than it could."""

    def __init__(self, calls: Calls, briefing: Briefing, call_of_ship: Sequence[int]) -> None:
        self._calls, self._briefing, self._call_of_ship = calls, briefing, call_of_ship
        self._told_start: dict[int, int] = {}
        self._told_arrival: dict[int, int] = {}
        self._at_sea: dict[int, _Voyage] = {}
        self.slowing = Slowing(
            np.zeros_like(calls.arrival_min), calls.arrival_min.copy(), np.zeros(len(calls))
        )

    def is_advised(self, call: int) -> bool:
        """Whether a call has slowed down, so that `advise` says when it arrives."""
        return bool(self.slowing.from_min[call] < self._calls.arrival_min[call])

    def slowed_min(self, now: int) -> dict[int, int]:
        """Sail on until now, and return what each call that is still at sea has given up."""
        for call in self._at_sea:
            self._sail(call, now)
        return {call: math.ceil(own.given_up_min - _ROUNDING_MIN) for call, own in self._at_sea.items()}

    def advise(self, view: View, decision: Decision) -> Iterator[tuple[int, int]]:
        """Set each announced ship's speed by its slot. Yield each call whose arrival moves, and when."""
        for slot in decision.plan or ():
            self._told_start[slot.ship] = slot.start_min
            self._told_arrival.pop(slot.ship, None)
        self._told_arrival.update(decision.arrive_at_min or {})
        now, shares = view.now_min, self._calls.slowest_speed_share
        for ship in view.announced:
            call, eta = self._call_of_ship[ship.id], ship.arrival_min
            advised = advised_arrival_min(self._briefing, now, self._told_start.get(ship.id, now), eta)
            advised = max(eta, self._told_arrival.get(ship.id, advised))
            if call not in self._at_sea:
                if advised == eta:
                    continue
                self._at_sea[call], self.slowing.from_min[call] = _Voyage(now), now
            voyage, due = self._at_sea[call], self._calls.arrival_min.item(call)
            slowest = SLOWEST_SPEED_SHARE if shares is None else shares.item(call)
            voyage.speed_share = max(slowest, (eta - now) / (advised - now))
            voyage.aim_min = voyage.given_up_min + advised - eta
            still_slow = now + (due + voyage.given_up_min - now) / voyage.speed_share
            arrives = max(now + 1, math.ceil(min(still_slow, due + voyage.aim_min) - _ROUNDING_MIN))
            if arrives != voyage.arrives_min:
                voyage.arrives_min = arrives
                yield call, arrives

    def end(self, call: int, now: int) -> bool:
        """Bring a call in, unless later advice has moved its arrival from now."""
        if call not in self._at_sea or self._at_sea[call].arrives_min != now:
            return False
        self._sail(call, now)
        del self._at_sea[call]
        self.slowing.slowed_min[call] = now - self._calls.arrival_min[call]
        return True

    def _sail(self, call: int, now: int) -> None:
        """Fuel per hour goes with the cube of speed, and so fuel per mile with its square."""
        voyage = self._at_sea[call]
        if (share := voyage.speed_share) < 1:
            to_go = self._calls.arrival_min.item(call) + voyage.given_up_min - voyage.since_min
            until_aim = (voyage.aim_min - voyage.given_up_min) / (1 - share)
            minutes = min(now - voyage.since_min, until_aim, to_go / share)
            voyage.given_up_min += minutes * (1 - share)
            self.slowing.fuel_saved_min[call] += minutes * share * (1 - share**2)
        voyage.since_min = now
