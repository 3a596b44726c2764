"""The swarm on quays without a bound: what a rolling horizon calls at each epoch."""

from functools import cache

import numpy as np

from optimizer.errors import ProblemError
from optimizer.quays import greedy
from optimizer.quays.parameters import SEARCH
from optimizer.quays.problem import Mode, Quay, QuayProblem, Ship
from optimizer.quays.schedule import QuaySchedule
from optimizer.quays.search.positions import schedule_of
from optimizer.quays.search.steps import Parts, QuaySteps
from optimizer.quays.search.warm_start import settle
from optimizer.swarm.budget import Budget
from optimizer.swarm.meter import Meter
from optimizer.swarm.particles import Swarm
from optimizer.swarm.result import Result, Status

WHOLE_METHOD = Parts()


def solve(
    problem: QuayProblem, budget: Budget, *, seed: int, start: QuaySchedule | None = None, threads: int = 1
) -> Result[QuaySchedule]:
    """The best schedule that the swarm finds within the budget, from the warm start or else from FCFS."""
    if not problem.ships:
        return greedy.fcfs(problem)
    meter = Meter.of(budget)
    search = Search(problem, meter, seed, start or greedy.fcfs(problem).schedule, threads)
    search.swarm.run(meter)
    return search.result()


@cache
def prepare_search() -> None:
    """Compile or load every kernel of the search."""
    problem = QuayProblem([Quay(300)], [Ship(0, (Mode(0, 0, 2 + number),), 200) for number in range(3)])
    unplanned = QuaySchedule(*np.full((6, 3), -1))
    for parts in (Parts(reordering=False), Parts(recreating=False)):
        meter = Meter.of(Budget(10_000))
        Search(problem, meter, 0, unplanned, 1, parts).swarm.run(meter)


class Search:
    """A swarm that sets out from one schedule, with steps that suit what is left of the meter."""

    def __init__(
        self,
        problem: QuayProblem,
        meter: Meter,
        seed: int,
        start: QuaySchedule,
        threads: int,
        parts: Parts = WHOLE_METHOD,
    ) -> None:
        if problem.changeover and any(quay.fixed_cranes for quay in problem.quays):
            raise ProblemError("the swarm cannot combine fixed cranes with a changeover")
        work = min(meter.work, meter.left() * threads)
        self.problem, self.steps = problem, QuaySteps(problem, work, parts)
        size, swarm = max(1, len(problem.ships) / SEARCH.typical_ships), SEARCH.swarm
        swarm = swarm._replace(
            social=1 - (1 - swarm.social) / size, patience=swarm.patience * size, sharing=parts.sharing
        )
        self.swarm = Swarm(self.steps, settle(self.steps, start), swarm, seed, threads)

    def result(self) -> Result[QuaySchedule]:
        """The global best, with the personal bests as alternatives."""
        points = [self.swarm.best, *self.swarm.personal_bests()]
        schedules = [schedule_of(self.problem, self.steps.table, point.position) for point in points]
        late, cost = self.swarm.best.score
        return Result(
            schedules[0], cost, Status.NOT_FOUND if late else Status.FEASIBLE, alternatives=schedules
        )
