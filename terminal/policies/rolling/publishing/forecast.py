"""When and where each ship is likely to berth, by rollouts of the decision that was made."""

from typing import NamedTuple

import numpy as np

from optimizer.kernels.arrays import Integers, Reals, RecordArray
from optimizer.kernels.compiling import inline_kernel, kernel
from optimizer.kernels.randomness import RandomState
from terminal.policies.rolling import parameters
from terminal.policies.rolling.beliefs.periods import next_berthing
from terminal.policies.rolling.futures.rollout import CALL, RolloutSetup, next_pair, serve
from terminal.policies.rolling.futures.sampling import FutureDistribution, draw_future
from terminal.policies.rolling.planning.horizon import Horizon
from terminal.policies.rolling.planning.subproblems import Subproblem

_STEP_MIN = 30
_STEPS = 48


class Forecast(NamedTuple):
    """A row for each ship of a horizon. Minutes count from now.

    `spread` is half the interquartile range of the ship's start. `chance` is how likely it is to berth close
    to a time, in steps to either side of the median; `chance_at` reads it, and `likeliest` is its peak.
    `sure_wait` is a wait that it exceeds in most futures, and so can spend at sea.
    """

    median: Reals
    spread: Reals
    likeliest: Reals
    chance: Reals
    berth_share: Reals
    sure_wait: Reals

    @classmethod
    def blank(cls, horizon: Horizon) -> "Forecast":
        """A forecast for `add` to fill in."""
        ships, berths = horizon.handling.shape
        median, spread, likeliest, sure_wait = np.zeros((4, ships))
        chance = np.zeros((ships, 2 * _STEPS + 1))
        return cls(median, spread, likeliest, chance, np.zeros((ships, berths)), sure_wait)

    def add(
        self,
        subproblem: Subproblem,
        setup: RolloutSetup,
        distribution: FutureDistribution,
        sequence: Integers,
        random: RandomState,
        advises: bool,
    ) -> None:
        """Fill in a subproblem's ships, if its berths begin with this sequence."""
        members, group = subproblem.members, subproblem.group
        last_eta = max(0.0, setup.ships["arrival"][len(members) - 1])
        settings = setup.settings.copy()
        settings["duration"] = duration = last_eta + parameters.FORECAST_STAYS * group.stay_min
        setup = setup._replace(settings=settings)
        calls = np.empty(len(members) + int(2 * distribution.ships_per_min * duration) + 8, CALL)
        starts = np.full((len(members), parameters.FORECAST_FUTURES), duration)
        shares = np.zeros((len(members), len(group.berths)))
        free, queue = np.empty(len(group.berths)), np.empty(len(calls), np.int64)
        waits = np.zeros_like(starts)
        _sample(setup, distribution, sequence, random, calls, free, queue, starts, waits, shares)
        if advises:
            waits.sort()
            self.sure_wait[members] = waits[:, int(parameters.ADVICE_RISK * parameters.FORECAST_FUTURES)]
        starts.sort()
        _summarize(self, members, starts)
        self.berth_share[members[:, None], group.berths] = shares


@inline_kernel
def chance_at(forecast: Forecast, ship: int, start: float) -> float:
    """How likely a ship is to berth close to this time."""
    step = (start - forecast.median[ship]) / _STEP_MIN + _STEPS + 0.5
    return float(forecast.chance[ship, int(step)]) if 0 <= step < 2 * _STEPS + 1 else 0.0


@kernel
def _sample(
    setup: RolloutSetup,
    distribution: FutureDistribution,
    sequence: Integers,
    random: RandomState,
    calls: RecordArray,
    free: Reals,
    queue: Integers,
    starts: Reals,
    waits: Reals,
    shares: Reals,
) -> None:
    """Note when each ship in view (row) starts in each future (column), and how often at each berth."""
    futures, berths = starts.shape[1], len(free)
    for future in range(futures):
        count = draw_future(setup, distribution, random, calls, free)
        unserved = 0
        for index in range(count):
            queue[index] = index
            unserved += calls[index]["ship"] < distribution.known
        clock, head, step = 0.0, 0, 0
        while unserved:
            if step < sequence.size:
                berth, place = step % berths, 0
                ship = sequence[step // berths, berth]
                step += 1
                while ship >= 0 and head + place < count and calls[queue[head + place]]["ship"] != ship:
                    place += 1
                if ship < 0 or head + place == count:
                    continue
            else:
                place, berth, clock = next_pair(setup, calls, queue[head:count], free, clock)
            call = calls[queue[head + place]]
            if call["ship"] < distribution.known:
                start = next_berthing(setup.periods[berth], max(call["arrival"], free[berth]))
                starts[call["ship"], future] = start
                waits[call["ship"], future] = start - call["arrival"]
                shares[call["ship"], berth] += 1 / futures
                unserved -= 1
            serve(setup, call, berth, free)
            for index in range(head + place, head, -1):
                queue[index] = queue[index - 1]
            head += 1


@kernel
def _summarize(forecast: Forecast, members: Integers, starts: Reals) -> None:
    """Describe each ship's sorted starts. For the chance, each is smoothed by Epanechnikov's kernel."""
    futures, width = starts.shape[1], parameters.FORECAST_BANDWIDTH_MIN / _STEP_MIN
    for row in range(len(members)):
        ship, peak = members[row], _STEPS
        forecast.median[ship] = median = np.rint(starts[row, futures // 2])
        forecast.spread[ship] = (starts[row, 3 * futures // 4] - starts[row, futures // 4]) / 2
        for future in range(futures):
            centre = (starts[row, future] - median) / _STEP_MIN + _STEPS
            for step in range(max(0, int(centre - width)), min(2 * _STEPS, int(centre + width)) + 1):
                forecast.chance[ship, step] += max(0.0, 1 - ((step - centre) / width) ** 2) / futures
        for step in range(2 * _STEPS + 1):
            if forecast.chance[ship, step] > forecast.chance[ship, peak]:
                peak = step
        forecast.likeliest[ship] = median + (peak - _STEPS) * _STEP_MIN
