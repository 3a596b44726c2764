"""How `pso-fair` sets the patience and each class's weight, from first come, first served on paper."""

import math
from collections import defaultdict
from dataclasses import dataclass

from terminal.model.view import Briefing, Decision, Ship, View
from terminal.policies.rolling.beliefs.patience import Patience

FCFS_WAITS = 0.9
OVERSHOOT_STAYS = 0.45
"""At berths, the patience is that share of the longest wait on paper, less so many mean stays.

A ship that has run out of patience must still wait for a berth that it fits to get free.
"""
STEEPNESS_SHARE = 0.03
"""At berths, how fast an hour's cost rises beyond the patience, in place of `pso`'s gentler share."""
QUAY_FCFS_WAITS = 0.5
QUAY_OVERSHOOT_STAYS = 0.0
"""The patience on quays, where first come, first served makes long ships wait for long."""
LEAST_STAYS = 1.6
LEAST_MEAN_WAITS = 4.5
"""Until a long wait has been seen, the patience is the lesser of so many stays and mean waits on paper."""
HALF_LIFE_SHIPS = 3000
"""The longest wait counts for half after this many more ships per berth."""
TARGET_SHARE = 0.88
QUAY_TARGET_SHARE = 0.8
"""The share of its wait on paper above which a class's weight rises. The rest is a margin for error.

On quays the waits on paper are less certain, since one wrong estimate changes every later place.
"""
SIZE_EXPONENT = 0.6
"""A class starts with its work per weight, over that of all ships, to this power, if that is above 1."""
RESPONSE_SHIPS = 45
"""A class's weight grows by the factor e when it has lost this many of its mean waits on paper."""
PRIOR_SHIPS = 5
PRIOR_WAIT_STAYS = 0.2
"""That mean is taken as if so many ships had already waited so long, lest a quiet start make it 0."""
MOST_FACTOR = 8.0
"""The most by which a weight is multiplied."""
MOST_CREDIT = 1.0
"""How far below 0 the logarithm of the factor may fall: how much of its gains a class can lose again."""


@dataclass
class _Account:
    """Sums over a class's ships. `price` is the dual price of its constraint, added to a logarithm."""

    ships: int = 0
    stay_min: float = 0.0
    work: float = 0.0
    weight: float = 0.0
    served: int = 0
    fcfs_wait_min: float = 0.0
    price: float = 0.0


class Fairness(Patience):
    """A patience below the longest wait on paper, and more weight for a class that waits longer than there.

    The weights follow by dual ascent, and a ship keeps the one that it got when it was first heard of.
    """

    def __init__(self, briefing: Briefing) -> None:
        alongside = len(briefing.berths) + sum(quay.length_m for quay in briefing.quays) / 250
        super().__init__(alongside, half_life_ships=HALF_LIFE_SHIPS)
        self._briefing, self.steepness_share = briefing, STEEPNESS_SHARE
        self._accounts: defaultdict[str, _Account] = defaultdict(_Account)
        self._all = _Account()
        self._target = QUAY_TARGET_SHARE if briefing.quays else TARGET_SHARE
        self._ships: dict[int, tuple[Ship, Ship, float]] = {}
        self._paper_start_min: dict[int, float] = {}
        self._started: dict[int, tuple[Ship, int]] = {}

    def observe(self, ship: Ship, wait_min: float) -> None:
        super().observe(ship, wait_min)
        self._paper_start_min[ship.id] = ship.due_min + wait_min
        self._settle(ship.id)

    def minutes(self, stay_min: float) -> float:
        on_quays = QUAY_FCFS_WAITS, QUAY_OVERSHOOT_STAYS
        share, overshoot = on_quays if self._briefing.quays else (FCFS_WAITS, OVERSHOOT_STAYS)
        mean_wait_min = self._all.fcfs_wait_min / max(1, self._all.served)
        least_min = min(LEAST_STAYS * stay_min, LEAST_MEAN_WAITS * mean_wait_min)
        return max(least_min, share * self._longest_wait_min - overshoot * stay_min)

    def view(self, view: View) -> View:
        """A view in which the ships that have not berthed have their raised weights."""
        waiting, held, announced = (
            tuple(map(self._weighted, ships)) for ships in (view.waiting, view.held, view.announced)
        )
        return view._replace(waiting=waiting, held=held, announced=announced)

    def decision(self, view: View, decision: Decision) -> Decision:
        """Take note of a decision on that view, and state its objective in the ships' own weights."""
        if decision.plan:
            planned = ((self._ships[slot.ship][0], slot.end_min) for slot in decision.plan)
            turnaround_min = sum(ship.weight * (end - ship.arrival_min) for ship, end in planned)
            decision = decision._replace(objective_h=turnaround_min / 60)
        for number, *_ in decision.starts:
            self._started[number] = self._ships.pop(number)[0], view.now_min
            self._settle(number)
        return decision

    def _weighted(self, ship: Ship) -> Ship:
        known, weighted, factor = self._ships.get(ship.id) or (None, ship, self._admit(ship))
        if known is not ship:
            weighted = ship if factor == 1 else ship._replace(weight=ship.weight * factor)
            self._ships[ship.id] = ship, weighted, factor
        return weighted

    def _admit(self, ship: Ship) -> float:
        """Count a new ship, and return the factor for its weight."""
        stay_min = min([*filter(None, ship.handling_min), *(mode.handling_min for mode in ship.modes)])
        own = self._accounts[ship.ship_class]
        for account in own, self._all:
            account.ships += 1
            account.stay_min += stay_min
            account.work += stay_min * ((ship.length_m or 1) if self._briefing.quays else 1)
            account.weight += ship.weight
        return min(MOST_FACTOR, math.exp(max(0.0, self._prior(own) + own.price)))

    def _prior(self, own: _Account) -> float:
        """A plan serves the least work per weight first, so a class with more would pay."""
        return SIZE_EXPONENT * max(0.0, math.log(own.work / own.weight * self._all.weight / self._all.work))

    def _settle(self, number: int) -> None:
        """Once a ship has berthed both in fact and on paper, move its class's price by the difference."""
        if number not in self._paper_start_min or number not in self._started:
            return
        ship, start_min = self._started.pop(number)
        ready_min, own = ship.due_min + self._briefing.approach_min, self._accounts[ship.ship_class]
        fcfs_wait_min = max(0.0, self._paper_start_min.pop(number) - ready_min)
        for account in own, self._all:
            account.served += 1
            account.fcfs_wait_min += fcfs_wait_min
        prior_min = PRIOR_SHIPS * PRIOR_WAIT_STAYS * self._all.stay_min / self._all.ships
        usual_min = (own.fcfs_wait_min + prior_min) / (own.served + PRIOR_SHIPS)
        own.price += (start_min - ready_min - self._target * fcfs_wait_min) / usual_min / RESPONSE_SHIPS
        own.price = min(max(own.price, -self._prior(own) - MOST_CREDIT), math.log(MOST_FACTOR))
