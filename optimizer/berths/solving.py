"""Our particle swarm on its own, without a bound: what a rolling horizon calls at each epoch."""

import numpy as np

from optimizer.berths import greedy
from optimizer.berths.moves.positions import PLACE
from optimizer.berths.options import tabulate
from optimizer.berths.problem import Problem
from optimizer.berths.schedule import Schedule, WarmStart
from optimizer.berths.steps.whole import LONGEST_SPRINT, sprint
from optimizer.kernels.arrays import RecordArray
from optimizer.swarm.budget import Budget
from optimizer.swarm.meter import Meter
from optimizer.swarm.particles import Flight, Parts
from optimizer.swarm.result import Result


def solve(
    problem: Problem,
    budget: Budget,
    *,
    seed: int,
    start: WarmStart | Schedule | None = None,
    threads: int = 1,
) -> Result:
    """The best schedule that the swarm finds within the budget. It is never worse than `start` or FCFS."""
    if not problem.ships:
        return greedy.fcfs(problem)
    if budget.seconds is None and budget.work is not None and budget.work <= LONGEST_SPRINT:
        return sprint(problem, budget.work, seed, start)
    meter, options = Meter.of(budget), tabulate(problem)
    flight = Flight(problem, options, starting_positions(problem, options, start), seed, threads, Parts())
    flight.fly(meter, finished=lambda: False)
    return flight.result()


def starting_positions(
    problem: Problem, options: RecordArray, start: WarmStart | Schedule | None
) -> list[RecordArray]:
    """The FCFS schedule, and the warm start if there is one."""
    positions = np.zeros((1 if start is None else 2, problem.ships), PLACE)
    order = problem.arrival.argsort(kind="stable")
    greedy.place_in_order(options, order, np.empty(problem.berths, np.int64), positions[0])
    if start is not None:
        positions[1]["berth"], positions[1]["start"], positions[1]["end"] = start[0], start[1], start[-1]
    return list(positions)
