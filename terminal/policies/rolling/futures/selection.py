"""Ranking and selection: finding the candidate of least mean cost with few sampled futures.

All candidates are costed on the same futures (common random numbers), in rounds. Those that are clearly
worse are eliminated after each round, so clear cases take few futures and close ones many.
"""

import math
from typing import Protocol

import numpy as np

from optimizer.kernels.arrays import Integers, Reals
from optimizer.kernels.compiling import kernel
from terminal.policies.rolling import parameters


class CostSampler(Protocol):
    """Costs candidates on futures that it draws."""

    def __call__(self, survivors: Integers, costs: Reals, first: int, stop: int) -> int:
        """Fill in `costs[candidate, first:stop]` for each survivor, and return the work that this took."""
        ...


def select_best(sample_costs: CostSampler, candidates: int, futures: int, margin: float) -> int:
    """The candidate that costs least over at most `futures`, give or take `margin`. Ties go to the first."""
    costs = np.empty((candidates, futures))
    survivors = np.arange(candidates)
    done, work = 0, futures * parameters.WORK_PER_FUTURE
    while len(survivors) > 1 and done < futures and work > 0:
        stop = min(futures, max(parameters.FIRST_ROUND_FUTURES, int(done * parameters.ROUND_GROWTH)))
        work -= sample_costs(survivors, costs, done, stop)
        survivors = survivors[: _eliminate(costs, survivors, stop, margin)]
        done = stop
    return int(survivors[0])


@kernel
def _eliminate(costs: Reals, survivors: Integers, futures: int, margin: float) -> int:
    """Put the leader first, then those that may yet beat it by the margin, and return how many these are."""
    best, least = 0, np.inf
    for place in range(len(survivors)):
        total = 0.0
        for future in range(futures):
            total += costs[survivors[place], future]
        if total < least:
            best, least = place, total
    leader = survivors[best]
    for place in range(best, 0, -1):
        survivors[place] = survivors[place - 1]
    survivors[0], kept = leader, 1
    for place in range(1, len(survivors)):
        total = squares = 0.0
        for future in range(futures):
            lag = costs[survivors[place], future] - costs[leader, future]
            total, squares = total + lag, squares + lag * lag
        mean = total / futures
        error = math.sqrt(max(0.0, squares / futures - mean * mean) / max(1, futures - 1))
        if mean - parameters.ELIMINATION_STANDARD_ERRORS * error < -margin:
            survivors[kept] = survivors[place]
            kept += 1
    return kept
