"""Choosing among candidate decisions for a group of berths, by rollouts on sampled futures."""

import numpy as np

from optimizer.kernels.arrays import Integers, Reals, RecordArray
from optimizer.kernels.compiling import kernel
from optimizer.kernels.randomness import RandomState
from terminal.policies.rolling import parameters
from terminal.policies.rolling.futures.rollout import CALL, RolloutSetup, roll_out
from terminal.policies.rolling.futures.sampling import FutureDistribution, draw_future
from terminal.policies.rolling.futures.selection import select_best


def best_candidate(
    setup: RolloutSetup,
    distribution: FutureDistribution,
    sequences: Integers,
    futures: int,
    margin: float,
    random: RandomState,
) -> int:
    """The index of the candidate, given by its sequence, that costs least, give or take `margin`."""
    expected = distribution.ships_per_min * setup.settings[0]["duration"]
    calls = np.empty(distribution.known + int(2 * expected) + 8, CALL)
    free, queue = np.empty((2, sequences.shape[2])), np.empty(len(calls), np.int64)

    def sample_costs(survivors: Integers, costs: Reals, first: int, stop: int) -> int:
        return _roll_out_round(
            setup, distribution, sequences, survivors, costs, first, stop, random, calls, free, queue
        )

    return select_best(sample_costs, len(sequences), futures, margin)


@kernel
def _roll_out_round(
    setup: RolloutSetup,
    distribution: FutureDistribution,
    sequences: Integers,
    survivors: Integers,
    costs: Reals,
    first: int,
    stop: int,
    random: RandomState,
    calls: RecordArray,
    free: Reals,
    queue: Integers,
) -> int:
    """Fill in the costs of futures [first, stop), and return the work done."""
    work = 0
    for future in range(first, stop):
        count = draw_future(setup, distribution, random, calls, free[0])
        for candidate in survivors:
            for berth in range(free.shape[1]):
                free[1, berth] = free[0, berth]
            costs[candidate, future] = roll_out(setup, calls[:count], sequences[candidate], free[1], queue)
        work += count * len(survivors) * max(parameters.LEAST_WORK_PER_SHIP, free.shape[1])
    return work
