import math
from dataclasses import replace

import pytest

from benchmarks.solver.generated import terminal
from optimizer.berths import bounded_search, check, greedy
from optimizer.berths.exact import solving
from optimizer.berths.exact.routing import Routing
from optimizer.berths.exact.time_indexed import TimeIndexed, plain_windows
from optimizer.berths.problem import Problem
from optimizer.errors import ProblemError
from optimizer.swarm.budget import Budget
from optimizer.swarm.meter import Meter
from optimizer.swarm.result import Status
from tests.optimizer.berths.reference import brute_force, random_problem


@pytest.mark.parametrize("seed", range(24))
def test_brute_force_both_models_and_the_swarm_agree(seed):
    problem = random_problem(seed, ships=3 + seed % 3)
    optimum, nothing = brute_force(problem), replace(greedy.fcfs(problem), status=Status.NOT_FOUND)
    models = TimeIndexed(problem, plain_windows(problem)), Routing(problem)
    results = [solving.improve(model, nothing, Meter.of(Budget(seconds=100))) for model in models]
    assert {result.status for result in results} == {"infeasible" if optimum == math.inf else "optimal"}
    for result in [*results, bounded_search.solve(problem, Budget(300_000), seed=0)]:
        assert (result.objective if result.feasible else math.inf) == pytest.approx(optimum)
        assert result.feasible == (not check.violations(problem, result.schedule))


def test_ruling_out_starts_by_cost_and_by_prices_keeps_every_optimal_schedule():
    dropped = 0
    for seed in range(100):
        problem = random_problem(seed, ships=7)
        search = bounded_search.BoundedSearch(problem, Meter.of(Budget(300_000)), seed)
        search.run()
        if not (best := search.result()).feasible:
            continue
        wide = plain_windows(problem, best.objective)
        first, last = search.relaxation.narrow(*wide, best.objective, Meter.of(Budget(10**9)))
        pairs, starts = (range(7), best.schedule.berth), best.schedule.start - problem.origin
        assert ((first[pairs] <= starts) & (starts <= last[pairs])).all()
        dropped += (wide.last - wide.first).clip(0).sum() - (last - first).clip(0).sum()
    assert dropped > 1000


def test_highs_improves_on_the_schedule_that_it_starts_from():
    problem = random_problem(1, ships=7, berths=2, windows=False)
    start = greedy.fcfs(problem)
    result = solving.improve(
        TimeIndexed(problem, plain_windows(problem, start.objective)), start, Meter.of(Budget(1))
    )
    assert start.objective > result.objective == result.bound == brute_force(problem)


def test_highs_closes_the_gap_at_the_same_optimum_as_branching(monkeypatch):
    problem = terminal(25, 5, 1.5, 3)
    branched = bounded_search.solve(problem, Budget(1_000_000), seed=0)
    monkeypatch.setattr(bounded_search, "branch", lambda *_: None)
    monkeypatch.setattr(bounded_search.BoundedSearch, "tighten_by_adjacency", lambda *_: None)
    assert bounded_search.solve(problem, Budget(1_000_000), seed=0).status == "feasible"
    exact = solving.solve(problem, seconds=100, seed=0)
    assert (
        (exact.status, exact.objective)
        == ("optimal", branched.objective)
        == (branched.status, branched.bound)
    )


def test_when_the_time_is_up_the_start_comes_back():
    problem = terminal(60, 6, 2, 0)
    start = greedy.fcfs(problem)
    assert solving.improve(
        TimeIndexed(problem, plain_windows(problem)), start, Meter.of(Budget(seconds=0))
    ) == replace(start, trace=[])


def test_too_large_a_problem_is_refused():
    with pytest.raises(ProblemError, match="too large for the exact method: 2,500 ships"):
        solving.solve(terminal(2500, 50, 2, 0), seconds=100, seed=0)
    fine = Problem([0, 1], [[10**7], [10**7 + 1]])
    with pytest.raises(ProblemError, match="possible starts"):
        TimeIndexed(fine, plain_windows(fine))
