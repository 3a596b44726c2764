"""Drawing futures that agree with all that the planner knows. Minutes count from now."""

import math
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from optimizer.kernels.arrays import Reals, RecordArray
from optimizer.kernels.compiling import inline_kernel, kernel, signed
from optimizer.kernels.randomness import RandomState, random_below, random_unit
from terminal.policies.rolling.beliefs.eta_errors import ERRORS_PER_ROW, UNSEEN_STEPS
from terminal.policies.rolling.futures.rollout import Stage
from terminal.policies.rolling.beliefs.periods import departure

MOORING = np.dtype([("opens", "f8"), ("handling", "f8"), ("spread", "f8"), ("done", "f8")])
"""A berth now: the expected handling of its ship and how much of it is done, or 0 and when it opens."""

_QUANTILES = 1024
_NORMAL = np.array([NormalDist().inv_cdf((step + 0.5) / _QUANTILES) for step in range(_QUANTILES)])
# A ship that has overrun all likely handling times needs about this share of the expected one again.
_LAST_OVERRUN = 0.05


class Outlook(NamedTuple):
    """What futures are drawn from. The stage's first `known` ships are in view; the rest are past ships."""

    known: int
    moorings: RecordArray
    ships_per_min: float
    late: Reals
    unseen: Reals
    unseen_from: float
    unseen_step: float


@kernel
def draw_future(stage: Stage, outlook: Outlook, random: RandomState, visits: RecordArray, free: Reals) -> int:
    """Fill in when each berth gets free and who comes within the horizon, in order. Return how many come."""
    for berth in range(len(free)):
        mooring = outlook.moorings[berth]
        free[berth] = mooring["opens"]
        if mooring["handling"] > 0:
            free[berth] = departure(stage.stretches[berth], 0.0, _work_left(mooring, random))
    horizon, count = stage.terms[0]["horizon"], signed(0)
    for ship in range(outlook.known):
        arrival = stage.ships[ship]["arrival"]
        if arrival > 0:
            late = outlook.late[stage.ships[ship]["eta_row"], random_below(random, ERRORS_PER_ROW)]
            arrival = max(1.0, arrival + late)
        if arrival <= horizon:
            count = _insert(stage.ships, visits, count, ship, arrival, random)
    # Those not yet announced come as a Poisson stream, thinned by the chance of having been announced.
    arrival = outlook.unseen_from
    while count < len(visits):
        arrival -= math.log(1 - random_unit(random)) / outlook.ships_per_min
        if arrival > horizon:
            break
        step = int((arrival - outlook.unseen_from) / outlook.unseen_step)
        if step >= UNSEEN_STEPS or random_unit(random) < outlook.unseen[step]:
            ship = outlook.known + random_below(random, len(stage.ships) - outlook.known)
            count = _insert(stage.ships, visits, count, ship, arrival, random)
    return count


@kernel
def _insert(
    ships: RecordArray, visits: RecordArray, count: int, ship: int, arrival: float, random: RandomState
) -> int:
    index = count
    while index and visits[index - 1]["arrival"] > arrival:
        visits[index] = visits[index - 1]
        index -= 1
    visit = visits[index]
    visit["ship"], visit["arrival"] = ship, arrival
    visit["factor"] = _factor(ships[ship]["spread"], _NORMAL[random_below(random, _QUANTILES)])
    return count + 1


@inline_kernel
def _factor(spread: float, normal: float) -> float:
    return math.exp(spread * (normal - spread / 2))


@inline_kernel
def _work_left(mooring: RecordArray, random: RandomState) -> float:
    """A draw of the true handling, given that it exceeds what is done, less what is done."""
    handling, spread, done = mooring["handling"], mooring["spread"], mooring["done"]
    if spread == 0:
        return max(1.0, float(handling - done))
    passed = math.log(max(done, 1e-3) / handling) / spread + spread / 2
    first = int(_QUANTILES * math.erfc(-passed / math.sqrt(2)) / 2) + 1
    if first >= _QUANTILES - 8:
        return 1.0 + 2 * _LAST_OVERRUN * float(handling) * random_unit(random)
    normal = _NORMAL[first + random_below(random, _QUANTILES - first)]
    return max(1.0, float(handling * _factor(float(spread), normal) - done))
