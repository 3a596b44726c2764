"""Our particle swarm."""

import numpy as np

from optimizer.budget import Budget
from optimizer.compiled import kernel
from optimizer.problem import Integers, Problem
from optimizer.randomness import RandomState, random_state
from optimizer.result import Result, Status
from optimizer.schedule import UNPLANNED, Schedule, WarmStart
from optimizer.search.annealing import CHOICES, Choices, favour_quick_berths, try_moves
from optimizer.search.lineup import Lineup, new_lineup
from optimizer.search.positions import PLACE, SCORE, beats, decode, encode
from optimizer.search.tables import Records, cost_scale, tabulate


def solve(
    problem: Problem,
    budget: Budget,
    *,
    seed: int,
    start: WarmStart | Schedule | None = None,
    threads: int = 1,
) -> Result:
    """The best schedule that the swarm finds within the budget. It is never worse than `start`."""
    options = tabulate(problem)
    work = budget.work if budget.work is not None else int((budget.seconds or 0) * 2e7)
    particles = 3 if problem.ships < 100 else 1
    bests = np.zeros((particles, problem.ships), PLACE)
    scores = np.zeros(particles, SCORE)
    bests["berth"] = UNPLANNED
    if start is not None:
        bests["berth"], bests["start"] = start.berth, start.start
    if problem.ships:
        choices = np.empty((problem.ships, CHOICES), np.int32)
        lineup = new_lineup(problem.ships, problem.berths)
        order = problem.arrival.argsort(kind="stable")
        _fly(options, choices, lineup, random_state(seed), bests, scores, order, work)
    ranked = sorted(zip(scores.tolist(), range(particles), strict=True))
    berths, starts, ends = (
        bests["berth"].copy(),
        bests["start"] + problem.origin,
        bests["end"] + problem.origin,
    )
    schedules = [Schedule(berths[index], starts[index], ends[index]) for _, index in ranked]
    late, cost = ranked[0][0]
    return Result(schedules[0], cost, Status.NOT_FOUND if late else Status.FEASIBLE, alternatives=schedules)


@kernel
def _fly(
    options: Records,
    choices: Choices,
    lineup: Lineup,
    random: RandomState,
    bests: Records,
    scores: Records,
    order: Integers,
    work: int,
) -> None:
    favour_quick_berths(options, choices)
    scale = cost_scale(options)
    lineup.totals[0]["penalty"] = 20 * options[0, 0]["weight"] + scale
    for particle in range(len(bests)):
        decode(options, bests[particle], lineup, order)
        encode(lineup, bests[particle], scores[particle])
        for stage in range(32):
            temperature = scale * 0.3 * (1 - stage / 32) ** 2
            try_moves(options, choices, lineup, random, temperature, work // (32 * len(bests)))
            if beats(lineup.totals[0], scores[particle]):
                encode(lineup, bests[particle], scores[particle])
