import numpy as np
import pytest

from benchmarks.solver.generated import terminal
from optimizer.berths import check, greedy, solving
from optimizer.berths.problem import Problem
from optimizer.berths.schedule import UNPLANNED, WarmStart
from optimizer.swarm.budget import Budget
from tests.optimizer.berths.reference import brute_force, random_problem


def test_an_epochs_budget_finds_the_optimum_of_tiny_problems():
    for seed in range(200):
        problem = random_problem(seed)
        result = solving.solve(problem, Budget(20_000), seed=seed)
        assert (result.objective if result.feasible else np.inf) == pytest.approx(brute_force(problem))
        assert result.feasible == (not check.violations(problem, result.schedule))
        assert result.objective == pytest.approx(check.objective(problem, result.schedule))


@pytest.mark.parametrize("work", [0, 100, 5_000, 250_000])
def test_it_is_never_worse_than_its_start_or_fcfs(work):
    for seed in range(5):
        problem = random_problem(seed, ships=40, berths=4, windows=False)
        good = solving.solve(problem, Budget(150_000), seed=seed)
        assert (
            solving.solve(problem, Budget(work), seed=1, start=good.schedule).objective
            <= good.objective + 1e-9
        )
        assert solving.solve(problem, Budget(work), seed=1).objective <= greedy.fcfs(problem).objective + 1e-9


def test_a_start_may_lack_ships_or_name_forbidden_berths():
    problem = random_problem(2, ships=30, berths=3, windows=False)
    start = WarmStart(np.resize([0, UNPLANNED, 2, 1], 30), np.arange(30))
    result = solving.solve(problem, Budget(2_000), seed=0, start=start)
    assert len(result.alternatives) > 1
    assert all(check.violations(problem, schedule) == [] for schedule in result.alternatives)
    costs = [check.objective(problem, schedule) for schedule in result.alternatives]
    assert costs == sorted(costs)


def test_where_windows_cannot_be_met_the_least_late_schedule_comes_back():
    # Ship 1 first is far cheaper, but late by 7 in all; ship 0 first is late by 1.
    result = solving.solve(Problem([0, 0], [[5], [7]], latest=[5, 11], weight=[1, 50]), Budget(2_000), seed=0)
    assert (result.status, result.schedule.start.tolist()) == ("no_feasible_found", [0, 5])


def test_a_budget_of_work_gives_one_answer_with_any_number_of_threads():
    problem = terminal(80, 8, 1.5, 0)
    one, three = (solving.solve(problem, Budget(1_500_000), seed=4, threads=threads) for threads in (1, 3))
    np.testing.assert_array_equal(one.schedule, three.schedule)
