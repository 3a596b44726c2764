import numpy as np
import pytest

from optimizer.errors import ProblemError
from optimizer.quays import bounded_search, check, greedy, solving
from optimizer.quays.problem import FixedStay, Mode, Quay, QuayProblem, Ship
from optimizer.quays.schedule import QuaySchedule
from optimizer.quays.search.steps import Parts
from optimizer.swarm.budget import Budget
from optimizer.swarm.result import Status
from scenarios.instances.reading import read_instance
from tests.optimizer.quays.reference import random_problem

TIME_LIMITS = ("window", "latest", "closes")


def busy(ships, quays=1, seed=0, **keys):
    """About as much work as the quays can do, with counted cranes and a changeover."""
    random = np.random.default_rng(seed)
    fleet = [
        Ship(
            int(random.integers(5 * ships // quays)),
            tuple(Mode(quay, cranes, 3 + work // cranes) for quay in range(quays) for cranes in (1, 2, 3)),
            int(random.integers(100, 400)),
            **keys,
        )
        for work in random.integers(10, 40, ships).tolist()
    ]
    return QuayProblem([Quay(1000, 20, cranes=7)] * quays, fleet, [FixedStay(0, -5, 30, 300, 250, 2)], 1)


@pytest.mark.parametrize("parts", [Parts(), Parts(recreating=False)], ids=["both moves", "lists"])
@pytest.mark.parametrize("seed", range(12))
def test_ships_never_clash_whatever_the_features(seed, parts):
    problem = random_problem(seed, ships=30 + 12 * seed)
    result = bounded_search.solve(problem, Budget(400_000), seed=seed, parts=parts)
    broken = check.violations(problem, result.schedule)
    assert [rule for rule in broken if result.feasible or not any(word in rule for word in TIME_LIMITS)] == []


@pytest.mark.parametrize(("ships", "quays"), [(400, 1), (200, 9)])
def test_regions_of_a_long_or_wide_schedule_fit_together_and_beat_fcfs(ships, quays):
    problem = busy(ships, quays)
    result = solving.solve(problem, Budget(2_000_000), seed=0)
    assert (
        result.objective == check.objective(problem, result.schedule) < 0.98 * greedy.fcfs(problem).objective
    )
    for schedule in result.alternatives:
        assert check.violations(problem, schedule) == []


def test_a_budget_of_work_gives_one_answer_on_any_number_of_threads():
    one, three = (bounded_search.solve(busy(70), Budget(2_000_000), seed=5, threads=n) for n in (1, 3))
    assert np.array_equal(one.schedule, three.schedule)
    assert one.bound == three.bound


def test_a_warm_start_is_kept_until_something_better_is_found():
    problem = busy(40, wait_cost=1.0)
    good = solving.solve(problem, Budget(2_000_000), seed=0)
    assert np.array_equal(
        solving.solve(problem, Budget(0), seed=1, start=good.schedule).schedule, good.schedule
    )
    assert solving.solve(problem, Budget(20_000), seed=1, start=good.schedule).objective <= good.objective


def test_a_warm_start_may_clash_and_lack_ships():
    problem = busy(30)
    start = QuaySchedule(np.arange(30) % 2 - 1, *np.zeros((5, 30), np.int64))
    assert check.violations(problem, solving.solve(problem, Budget(0), seed=0, start=start).schedule) == []


def test_neighbours_share_the_distance_that_they_must_give_up():
    # Both want metre 4 of 10, and are 3 m long. The one whose metre costs 1 moves 3 m; the other's costs 5.
    ships = [Ship(0, (Mode(0, 0, 9),), 300, preferred_cm=400, distance_cost=rate) for rate in (1, 5)]
    result = bounded_search.solve(QuayProblem([Quay(1000)], ships), Budget(200_000), seed=0)
    assert (result.objective, result.schedule.from_cm[1]) == (9 + 9 + 3, 400)


def test_a_ship_that_cannot_meet_its_limit_proves_the_problem_infeasible():
    problem = QuayProblem([Quay(1000)], [Ship(0, (Mode(0, 0, 9),), 300, sailing_windows=((0, 8),))])
    assert bounded_search.solve(problem, Budget(50_000), seed=0).status == Status.INFEASIBLE


@pytest.mark.parametrize(
    ("name", "optimum"),
    [("cranes-MB-30-3", 65000), ("barcelona-24B-week-20", 598), ("tides-16_1_Uniform_Noon_16_1", 409)],
)
def test_it_finds_published_optima(shared, name, optimum):
    problem = read_instance(shared / f"data/quay-instances/{name}.json").problem
    result = bounded_search.solve(problem, Budget(8_000_000), seed=0)
    assert result.bound <= result.objective == optimum


@pytest.mark.parametrize("rate", ["weight", "wait_cost", "late_cost", "distance_cost"])
def test_a_negative_rate_of_cost_is_refused(rate):
    with pytest.raises(ProblemError, match="ship 0 has a negative rate of cost"):
        busy(3, **{rate: -1.0})
