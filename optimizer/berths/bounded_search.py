"""The swarm together with the Lagrangian relaxation, which guides it and says how good its schedule is."""

import math
from dataclasses import replace
from functools import cache

import numpy as np

from optimizer.berths import greedy
from optimizer.berths.bound.branching import branch
from optimizer.berths.bound.relaxation import Relaxation
from optimizer.berths.options import tabulate
from optimizer.berths.parameters import BOUND, LONG_SEARCH
from optimizer.berths.problem import Problem
from optimizer.berths.schedule import Schedule, WarmStart
from optimizer.berths.search.long_search import LongSearch, starting_positions
from optimizer.berths.search.regions import Parts
from optimizer.swarm.budget import Budget
from optimizer.swarm.meter import Meter
from optimizer.swarm.result import Progress, Result, Status

_WHOLE_METHOD = Parts()
_GREEDY_WORK = 4  # per ship and berth


def solve(
    problem: Problem,
    budget: Budget,
    *,
    seed: int,
    start: WarmStart | Schedule | None = None,
    threads: int = 1,
    parts: Parts = _WHOLE_METHOD,
) -> Result[Schedule]:
    """The best schedule and bound within one budget for both. It stops early at a proof."""
    if not problem.ships:
        return replace(greedy.fcfs(problem), status=Status.OPTIMAL, bound=0)
    search = BoundedSearch(problem, Meter.of(budget), seed, start, threads, parts)
    search.run()
    return search.result()


@cache
def prepare() -> None:
    """Compile or load every kernel of `solve`, so that a time limit need not pay for it."""
    problem = Problem([0, 0, 1, 1], [[3, 4], [2, 5], [4, 4], [1, 2]])
    search = BoundedSearch(problem, Meter.of(Budget(100_000)), seed=0)
    search.tighten(10, search.meter)
    search.swarm.run(search.meter, steps=2)
    branch(search.relaxation, 100, Meter.of(Budget(100_000)))
    crowded = Problem([0, 0], [[2], [2]], latest=[2, 3])
    BoundedSearch(crowded, Meter.of(Budget(1)), seed=0).search.meet_windows(Meter.of(Budget(1)))


class BoundedSearch:
    """Stages of the bound and of the swarm in turn, so that an easy problem ends early."""

    def __init__(
        self,
        problem: Problem,
        meter: Meter,
        seed: int,
        start: WarmStart | Schedule | None = None,
        threads: int = 1,
        parts: Parts = _WHOLE_METHOD,
    ) -> None:
        self.meter = meter
        options = tabulate(problem)
        starts = starting_positions(problem, options, start)
        # In heavy traffic the other greedy rule is far ahead of FCFS, which tells when time is short.
        if start is None and _GREEDY_WORK * options.size < 0.3 * meter.left():
            starts.append(np.empty_like(starts[0]))
            order = problem.arrival.argsort(kind="stable")
            greedy.place_by_finish(options, order, np.empty(problem.berths, np.int64), starts[-1])
            starts += [greedy.by_backlog(options, problem.arrival, thrift) for thrift in LONG_SEARCH.thrifts]
        self.search = LongSearch(problem, options, starts, seed, threads, parts)
        self.swarm = self.search.swarm
        self.relaxation = Relaxation(problem, options)
        self.trace: list[Progress] = []

    def run(self) -> None:
        """Spend the budget."""
        stages = [
            (0.1, self.search.warm_up),
            (0.25, self.search.meet_windows),
            (0.5, lambda meter: self.tighten(BOUND.first_iterations, meter)),
            (1.0, lambda meter: self.swarm.run(meter, self._is_settled, steps=2)),
            (0.1, lambda meter: self.branch(meter, BOUND.first_branching)),
            (0.2, self._seek_infeasibility),
            (0.7, self.search.meet_windows),
            (0.15, self._polish_prices),
            (0.1, self.branch),
            (0.25, self.tighten_by_adjacency),
            (1.0, lambda meter: self.swarm.run(meter, self._is_settled)),
        ]
        for share, stage in stages:
            if self._is_settled() or self.meter.progress() == 1:
                break
            part = self.meter.part(share)
            stage(part)
            self.meter.spent += part.spent

    def result(self) -> Result[Schedule]:
        """The best that is known so far."""
        result, bound = self.search.result(), self.relaxation.bound
        self._is_settled()
        if bound == math.inf:
            return replace(result, status=Status.INFEASIBLE, trace=self.trace)
        if result.feasible and self.relaxation.closes_gap(result.objective):
            return replace(result, status=Status.OPTIMAL, bound=result.objective, trace=self.trace)
        return replace(result, bound=bound, trace=self.trace)

    def tighten(self, iterations: int, meter: Meter) -> None:
        """Raise the bound, and hand what that shows to the swarm."""
        self.relaxation.tighten(self.swarm.best.position, iterations, meter)
        self.search.steps.follow(self.relaxation.guide(self.meter))

    def tighten_by_adjacency(self, meter: Meter) -> None:
        """The same, under the rules on adjacent ships."""
        self.search.steps.follow(self.relaxation.tighten_by_adjacency(meter))

    def branch(self, meter: Meter, most_work: float = math.inf) -> None:
        """Try to close the gap by search."""
        (late, cost), part = self.swarm.best.score, meter.part(at_most=most_work)
        is_near = cost - self.relaxation.bound < BOUND.widest_branching * self.relaxation.scale
        if not late and is_near and (found := branch(self.relaxation, cost, part)) is not None:
            self.search.adopt(found)
        meter.spent += part.spent

    def _polish_prices(self, meter: Meter) -> None:
        """Tighten again, unless the little that this adds to settled prices would be lost in a wide gap."""
        (late, cost), bound = self.swarm.best.score, self.relaxation.bound
        if late or not self.relaxation.has_settled or cost - bound < BOUND.widest_polishing * abs(bound):
            self.tighten(BOUND.later_iterations, meter)

    def _seek_infeasibility(self, meter: Meter) -> None:
        if self.swarm.best.score[0]:
            self.relaxation.seek_infeasibility(meter)

    def _is_settled(self) -> bool:
        """Whether there is a proof of optimality or infeasibility. Notes any progress in the trace."""
        (late, cost), bound = self.swarm.best.score, self.relaxation.bound
        if bound == math.inf:
            return True
        state = (None if late else cost, bound)
        if not self.trace or self.trace[-1][1:] != state:
            self.trace.append(Progress(self.meter.seconds(), *state))
        return not late and self.relaxation.closes_gap(cost)
