"""Drawing futures: true arrivals and handling times that agree with all that the planner knows.

Minutes count from now.
"""

import math
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from optimizer.kernels.arrays import Reals, RecordArray
from optimizer.kernels.compiling import inline_kernel, kernel, signed
from optimizer.kernels.randomness import RandomState, random_below, random_unit
from terminal.policies.rolling import parameters
from terminal.policies.rolling.beliefs.eta_errors import ERRORS_PER_ROW, UNSEEN_STEPS
from terminal.policies.rolling.beliefs.periods import departure
from terminal.policies.rolling.futures.rollout import RolloutSetup

MOORING = np.dtype([("opens", "f8"), ("handling", "f8"), ("spread", "f8"), ("done", "f8")])
"""A berth now: the expected handling of its ship and how much of it is done, or 0 and when it opens."""

_QUANTILES = 1024
_NORMAL = np.array([NormalDist().inv_cdf((step + 0.5) / _QUANTILES) for step in range(_QUANTILES)])


class FutureDistribution(NamedTuple):
    """What futures are drawn from: the ships alongside, the rate of arrivals, and the errors of ETAs.

    The first `known` ships of the rollout's setup are in view. The rest are past ships, from which the
    unannounced ones are drawn. The last four fields are those of `EtaErrors`.
    """

    known: int
    moorings: RecordArray
    ships_per_min: float
    late: Reals
    unseen: Reals
    unseen_from: float
    unseen_step: float


@kernel
def draw_future(
    setup: RolloutSetup,
    distribution: FutureDistribution,
    random: RandomState,
    calls: RecordArray,
    free: Reals,
) -> int:
    """Fill in when each berth gets free and who comes during one future, in order. Return their number."""
    for berth in range(len(free)):
        mooring = distribution.moorings[berth]
        free[berth] = mooring["opens"]
        if mooring["handling"] > 0:
            free[berth] = departure(setup.periods[berth], 0.0, work_left(mooring, random))
    return draw_calls(setup.ships, setup.settings[0]["duration"], distribution, random, calls)


@kernel
def draw_calls(
    ships: RecordArray,
    duration: float,
    distribution: FutureDistribution,
    random: RandomState,
    calls: RecordArray,
) -> int:
    """Fill in who has come or comes within `duration`, in order of arrival. Return their number."""
    count = signed(0)
    for ship in range(distribution.known):
        arrival = ships[ship]["arrival"]
        if arrival > 0:
            late = distribution.late[ships[ship]["eta_row"], random_below(random, ERRORS_PER_ROW)]
            arrival = max(1.0, arrival + late)
        if arrival <= duration:
            count = _insert(ships, calls, count, ship, arrival, random)
    # Those not yet announced come as a Poisson stream, thinned by the chance of having been announced.
    arrival = distribution.unseen_from
    while count < len(calls):
        arrival -= math.log(1 - random_unit(random)) / distribution.ships_per_min
        if arrival > duration:
            break
        step = int((arrival - distribution.unseen_from) / distribution.unseen_step)
        if step >= UNSEEN_STEPS or random_unit(random) < distribution.unseen[step]:
            ship = distribution.known + random_below(random, len(ships) - distribution.known)
            count = _insert(ships, calls, count, ship, arrival, random)
    return count


@kernel
def _insert(
    ships: RecordArray, calls: RecordArray, count: int, ship: int, arrival: float, random: RandomState
) -> int:
    index = count
    while index and calls[index - 1]["arrival"] > arrival:
        calls[index] = calls[index - 1]
        index -= 1
    call = calls[index]
    call["ship"], call["arrival"] = ship, arrival
    call["factor"] = _factor(ships[ship]["spread"], _NORMAL[random_below(random, _QUANTILES)])
    return count + 1


@inline_kernel
def _factor(spread: float, normal: float) -> float:
    return math.exp(spread * (normal - spread / 2))


@inline_kernel
def work_left(mooring: RecordArray, random: RandomState) -> float:
    """A draw of the true handling, given that it exceeds what is done, less what is done."""
    handling, spread, done = mooring["handling"], mooring["spread"], mooring["done"]
    if spread == 0:
        return max(1.0, float(handling - done))
    passed = math.log(max(done, 1e-3) / handling) / spread + spread / 2
    first = int(_QUANTILES * math.erfc(-passed / math.sqrt(2)) / 2) + 1
    if first >= _QUANTILES - 8:
        return 1.0 + 2 * parameters.OVERRUN_SHARE * float(handling) * random_unit(random)
    normal = _NORMAL[first + random_below(random, _QUANTILES - first)]
    return max(1.0, float(handling * _factor(float(spread), normal) - done))
