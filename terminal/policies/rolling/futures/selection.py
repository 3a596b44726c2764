"""Racing proposals against each other on common futures: clear cases take few, and close ones many."""

import math

import numpy as np

from optimizer.kernels.arrays import Integers, Reals, RecordArray
from optimizer.kernels.compiling import kernel
from optimizer.kernels.randomness import RandomState
from terminal.policies.rolling.futures.sampling import Outlook, draw_future
from terminal.policies.rolling.futures.rollout import VISIT, Stage, play

_FIRST_HEAT = 12
_STANDARD_ERRORS = 2.0
# Large or crowded quays get fewer futures. A unit of work is one ship considered for one berth.
_WORK_PER_FUTURE = 1000


def race(
    stage: Stage, outlook: Outlook, courses: Integers, futures: int, margin: float, random: RandomState
) -> int:
    """Which of the courses costs least on average, give or take `margin`. Ties go to the first."""
    terms = stage.terms[0]
    expected = outlook.ships_per_min * terms["horizon"]
    visits = np.empty(outlook.known + int(2 * expected) + 8, VISIT)
    free, queue = np.empty((2, courses.shape[2])), np.empty(len(visits), np.int64)
    costs = np.empty((len(courses), futures))
    running = np.arange(len(courses))
    done, work = 0, futures * _WORK_PER_FUTURE
    while len(running) > 1 and done < futures and work > 0:
        stop = min(futures, max(_FIRST_HEAT, done * 3 // 2))
        work -= _run_heat(stage, outlook, courses, running, costs, done, stop, random, visits, free, queue)
        running = running[: _drop_losers(costs, running, stop, margin, _STANDARD_ERRORS)]
        done = stop
    return int(running[0])


@kernel
def _run_heat(
    stage: Stage,
    outlook: Outlook,
    courses: Integers,
    running: Integers,
    costs: Reals,
    first: int,
    stop: int,
    random: RandomState,
    visits: RecordArray,
    free: Reals,
    queue: Integers,
) -> int:
    """Fill in the costs of futures [first, stop), and return the work done."""
    work = 0
    for future in range(first, stop):
        count = draw_future(stage, outlook, random, visits, free[0])
        for course in running:
            for berth in range(free.shape[1]):
                free[1, berth] = free[0, berth]
            costs[course, future] = play(stage, visits[:count], courses[course], free[1], queue)
        work += count * len(running) * max(6, free.shape[1])
    return work


@kernel
def _drop_losers(costs: Reals, running: Integers, futures: int, margin: float, errors: float) -> int:
    """Put the leader first, then those that may yet beat it by the margin, and return how many these are."""
    best, least = 0, np.inf
    for place in range(len(running)):
        total = 0.0
        for future in range(futures):
            total += costs[running[place], future]
        if total < least:
            best, least = place, total
    leader = running[best]
    for place in range(best, 0, -1):
        running[place] = running[place - 1]
    running[0], kept = leader, 1
    for place in range(1, len(running)):
        total = squares = 0.0
        for future in range(futures):
            lag = costs[running[place], future] - costs[leader, future]
            total, squares = total + lag, squares + lag * lag
        mean = total / futures
        error = math.sqrt(max(0.0, squares / futures - mean * mean) / max(1, futures - 1))
        if mean - errors * error < -margin:
            running[kept] = running[place]
            kept += 1
    return kept
