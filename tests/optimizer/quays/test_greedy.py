import numpy as np
import pytest

from optimizer.quays import check, greedy
from optimizer.quays.greedy import fcfs
from optimizer.quays.problem import FixedStay, Mode, Quay, QuayProblem, Ship
from optimizer.swarm.result import Status
from tests.optimizer.quays.reference import random_problem


def ship(arrival, handling, length_cm, **more):
    return Ship(arrival, (Mode(0, 0, handling),), length_cm, **more)


def test_a_ship_that_fits_passes_one_that_does_not():
    plan = fcfs(QuayProblem([Quay(100)], [ship(2, 3, 40), ship(0, 10, 60), ship(1, 5, 50)])).schedule
    assert plan.start.tolist() == [2, 0, 10]


@pytest.mark.parametrize(("handling", "from_cm"), [(11, 65), (25, 65), (29, 75)])
def test_it_takes_the_shortest_stretch_beside_the_neighbour_that_leaves_with_it(handling, from_cm):
    # 0 to 45 and 65 to 95 are free, and the second lies between ships that leave at 20 and at 30.
    fixed = [FixedStay(0, 0, 20, 50, 10), FixedStay(0, 0, 30, 100, 20)]
    assert fcfs(QuayProblem([Quay(120, 5)], [ship(0, handling, 20)], fixed)).schedule.from_cm[0] == from_cm


def test_an_end_of_the_quay_is_a_perfect_match():
    plan = fcfs(QuayProblem([Quay(100)], [ship(0, 10, 30), ship(0, 9, 30)])).schedule
    assert plan.from_cm.tolist() == [0, 70]


def test_a_ship_with_a_distance_cost_lies_nearest_its_preferred_place():
    ships = [ship(0, 10, 30, preferred_cm=at_cm, distance_cost=1) for at_cm in (50, 40)]
    assert fcfs(QuayProblem([Quay(200)], ships)).schedule.from_cm.tolist() == [50, 20]


@pytest.mark.parametrize("fixed_cranes", [False, True])
def test_it_takes_all_the_cranes_it_can_use_and_waits_for_its_least(fixed_cranes):
    ships = [Ship(0, (Mode(0, 2, 12), Mode(0, 3, 8)), 10)] * 3
    plan = fcfs(QuayProblem([Quay(100, cranes=5, fixed_cranes=fixed_cranes)], ships)).schedule
    assert (plan.cranes.tolist(), plan.start.tolist()) == ([3, 2, 3], [0, 0, 8])


def test_it_waits_for_a_berth_that_stays_open_long_enough():
    quays = [Quay(separate=True, closes=5), Quay(separate=True, opens=20)]
    result = fcfs(QuayProblem(quays, [Ship(0, (Mode(0, 0, 10), Mode(1, 0, 10)))]))
    assert (result.status, result.schedule.start[0]) == (Status.FEASIBLE, 20)


def test_no_ships_cost_nothing():
    assert fcfs(QuayProblem([Quay(100)], [])).objective == 0


def test_only_limits_of_time_are_ever_broken_and_the_status_says_so():
    statuses = set()
    for seed in range(300):
        problem = random_problem(seed, ships=1 + seed % 25)
        result = fcfs(problem)
        broken = check.violations(problem, result.schedule)
        assert all("ends after" in rule or "windows" in rule for rule in broken), seed
        assert result.feasible == (not broken), seed
        statuses.add(result.status)
    assert statuses == {Status.FEASIBLE, Status.NOT_FOUND}


def test_sifting_the_queue_by_the_fixed_stays_to_come_changes_nothing(monkeypatch):
    for seed in range(150):
        if (problem := random_problem(seed, ships=15)).fixed:
            plans = []
            for short_queue in (0, 15):
                monkeypatch.setattr(greedy, "_SHORT_QUEUE", short_queue)
                plans.append(fcfs(problem).schedule)
            assert np.array_equal(*plans), seed
