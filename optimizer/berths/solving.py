"""Our particle swarm on its own, without a bound: what a rolling horizon calls at each epoch."""

from optimizer.berths import greedy
from optimizer.berths.options import tabulate
from optimizer.berths.parameters import SHORT_SEARCH
from optimizer.berths.problem import Problem
from optimizer.berths.schedule import Schedule, WarmStart
from optimizer.berths.search.long_search import LongSearch, starting_positions
from optimizer.berths.search.regions import Parts
from optimizer.berths.search.short_search import short_search
from optimizer.swarm.budget import Budget
from optimizer.swarm.meter import Meter
from optimizer.swarm.result import Result


def solve(
    problem: Problem,
    budget: Budget,
    *,
    seed: int,
    start: WarmStart | Schedule | None = None,
    threads: int = 1,
) -> Result[Schedule]:
    """The best schedule that the swarm finds within the budget. It is never worse than `start` or FCFS."""
    if not problem.ships:
        return greedy.fcfs(problem)
    if budget.seconds is None and budget.work is not None and budget.work <= SHORT_SEARCH.most_work:
        return short_search(problem, budget.work, seed, start)
    meter, options = Meter.of(budget), tabulate(problem)
    search = LongSearch(problem, options, starting_positions(problem, options, start), seed, threads, Parts())
    search.swarm.run(meter)
    return search.result()
