import numpy as np
import pytest

from benchmarks.solver.generated import terminal, tight
from optimizer.berths import bounded_search, check, greedy
from optimizer.berths.problem import Problem
from optimizer.berths.search.regions import RegionSteps
from optimizer.swarm.budget import Budget
from optimizer.swarm.meter import Meter
from optimizer.swarm.particles import Swarm
from scenarios.instances.reading import read_instance
from tests.optimizer.berths.reference import brute_force, random_problem


@pytest.mark.parametrize("unit", [1, 60, 100_000])
def test_it_finds_the_optimum_and_the_bound_never_exceeds_it(unit):
    statuses = []
    for seed in range(150 if unit == 1 else 40):
        problem = random_problem(seed, unit=unit)
        optimum, result = brute_force(problem), bounded_search.solve(problem, Budget(300_000), seed=seed)
        assert (result.objective if result.feasible else np.inf) == pytest.approx(optimum, rel=1e-12), seed
        assert result.feasible == (not check.violations(problem, result.schedule))
        assert all(step.bound <= optimum + 1e-9 for step in result.trace), seed
        statuses.append(result.status)
    assert {"optimal", "infeasible"} <= set(statuses)


@pytest.mark.parametrize(("name", "optimum"), [("i01", 1409), ("i02", 1368), ("i03", 1376)])
def test_it_proves_the_cordeau_optima(shared, name, optimum):
    problem = read_instance(shared / "data" / "benchmarks" / f"{name}.txt").problem
    result = bounded_search.solve(problem, Budget(20_000_000), seed=0)
    assert (result.objective, result.bound, result.status) == (optimum, optimum, "optimal")


def test_a_kramer_instance_comes_close_to_its_reference_bound(shared):
    problem = read_instance(shared / "data" / "benchmarks" / "f200x15-05.txt").problem
    result = bounded_search.solve(problem, Budget(8_000_000), seed=0)
    assert 0.999 * 18158 <= result.bound <= result.objective <= 1.0025 * 18158


def test_a_long_horizon_in_minutes_gets_a_tight_bound():
    problem = terminal(600, 5, 0.7, 0, unit=60)
    result = bounded_search.solve(problem, Budget(10_000_000), seed=0)
    assert check.violations(problem, result.schedule) == []
    assert result.bound <= result.objective <= 1.02 * result.bound


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("slack", [0, 3])
def test_it_meets_tight_windows(slack, seed):
    problem = tight(60, 5, slack, seed)
    assert check.violations(problem, bounded_search.solve(problem, Budget(5_000_000), seed=0).schedule) == []


def test_a_budget_of_work_gives_one_answer_with_any_number_of_threads():
    problem = terminal(100, 8, 1.5, 0, weighted=True)
    one, three = (bounded_search.solve(problem, Budget(4_000_000), seed=4, threads=count) for count in (1, 3))
    np.testing.assert_array_equal(one.schedule, three.schedule)
    assert one.bound == three.bound


def test_not_finding_a_schedule_is_not_proof_that_there_is_none():
    # Three ships of 4 do not fit into 11, though each fits alone.
    problem = Problem([0, 0, 0], [[4]] * 3, closes=[11])
    assert bounded_search.solve(problem, Budget(0), seed=0).status == "no_feasible_found"
    assert bounded_search.solve(problem, Budget(500_000), seed=0).status == "infeasible"


def test_ctrl_c_stops_the_steps_that_are_under_way(monkeypatch):
    meters, take = [], RegionSteps.take

    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(Swarm, "_learn", interrupt)
    monkeypatch.setattr(
        RegionSteps, "take", lambda self, step, meter: meters.append(meter) or take(self, step, meter)
    )
    with pytest.raises(KeyboardInterrupt):
        bounded_search.solve(terminal(100, 8, 1.5, 0), Budget(seconds=1000), seed=0, threads=2)
    assert meters[-1].interrupted()


def test_in_heavy_traffic_it_sets_out_from_better_than_either_greedy_rule():
    problem = terminal(120, 4, 2.0, seed=1)
    search = bounded_search.BoundedSearch(problem, Meter.of(Budget(100_000)), seed=0)
    assert (
        search.result().objective < greedy.earliest_finish(problem).objective < greedy.fcfs(problem).objective
    )


def test_a_large_problem_on_a_small_budget_gets_a_close_schedule_and_bound():
    problem = terminal(1000, 40, 2.0, seed=2)
    result = bounded_search.solve(problem, Budget(5_000_000), seed=0)
    assert check.violations(problem, result.schedule) == []
    assert result.bound <= result.objective <= 1.03 * result.bound
