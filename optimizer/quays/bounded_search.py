"""The swarm on quays together with the Lagrangian relaxation, which says how good its schedule is."""

import math
from dataclasses import replace
from functools import cache

from optimizer.quays import check, greedy
from optimizer.quays.bound.relaxation import Relaxation
from optimizer.quays.parameters import SEARCH
from optimizer.quays.problem import Mode, Quay, QuayProblem, Ship
from optimizer.quays.schedule import QuaySchedule
from optimizer.quays.search.steps import Parts
from optimizer.quays.solving import WHOLE_METHOD, Search, prepare_search
from optimizer.swarm.budget import Budget
from optimizer.swarm.meter import Meter
from optimizer.swarm.result import Progress, Result, Status


def solve(
    problem: QuayProblem,
    budget: Budget,
    *,
    seed: int,
    start: QuaySchedule | None = None,
    threads: int = 1,
    parts: Parts = WHOLE_METHOD,
) -> Result[QuaySchedule]:
    """The best schedule and bound within one budget for both. It stops early at a proof."""
    meter, baseline = Meter.of(budget), greedy.fcfs(problem)
    if not problem.ships:
        return replace(baseline, status=Status.OPTIMAL, bound=0)
    search = Search(problem, meter, seed, start or baseline.schedule, threads, parts)
    relaxation, trace = Relaxation(problem, search.steps.table), list[Progress]()

    def is_settled() -> bool:
        (late, cost), bound = search.swarm.best.score, relaxation.bound
        if bound < math.inf and (not trace or trace[-1][1:] != (None if late else cost, bound)):
            trace.append(Progress(meter.seconds(), None if late else cost, bound))
        return bound == math.inf or (not late and relaxation.closes_gap(cost))

    def run_swarm(part: Meter) -> None:
        search.swarm.run(part, is_settled)

    def tighten(part: Meter) -> None:
        best = search.result()
        relaxation.tighten(best.schedule, best.objective if best.feasible else math.inf, part)

    for share, stage in ((SEARCH.first_share, run_swarm), (SEARCH.bound_share, tighten), (1.0, run_swarm)):
        if not is_settled():
            part = meter.part(share)
            stage(part)
            meter.spent += part.spent
    is_settled()
    result = search.result()
    result = replace(result, objective=check.objective(problem, result.schedule))
    if baseline.feasible and (not result.feasible or baseline.objective < result.objective):
        result = baseline
    if relaxation.bound == math.inf:
        return replace(result, status=Status.INFEASIBLE, trace=trace)
    if result.feasible and relaxation.closes_gap(result.objective):
        result = replace(result, status=Status.OPTIMAL, bound=result.objective)
    else:
        result = replace(result, bound=relaxation.bound)
    # The search's own sum of costs may differ from the exact one by rounding.
    trace[-1] = Progress(trace[-1].seconds, result.objective if result.feasible else None, result.bound)
    return replace(result, trace=trace)


def default_budget(problem: QuayProblem) -> Budget:
    """Work, not time, so that a seed gives one answer everywhere. At most some twenty seconds on one core."""
    return Budget(work=min(200_000_000, 1_000_000 + 20_000 * len(problem.ships) ** 2))


@cache
def prepare() -> None:
    """Compile or load every kernel of `solve`, so that a time limit need not pay for it."""
    prepare_search()
    ships = [Ship(0, (Mode(0, 1, 2 + number),), 200, distance_cost=1.0) for number in range(3)]
    problem = QuayProblem([Quay(300, cranes=1)], ships)
    baseline = greedy.fcfs(problem)
    Relaxation(problem).tighten(baseline.schedule, baseline.objective, Meter.of(Budget(100_000)))
