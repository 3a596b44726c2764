import csv
import math
import random
from functools import cache

import numpy as np
import pytest

from optimizer.quays.bound import grid
from optimizer.quays.bound.parameters import BOUND
from optimizer.quays.bound.relaxation import Relaxation, lower_bound
from optimizer.quays.problem import FixedStay, Mode, Quay, QuayProblem, Ship
from optimizer.quays.schedule import QuaySchedule
from optimizer.swarm.budget import Budget
from optimizer.swarm.meter import Meter
from scenarios.instances.reading import read_instance
from tests.optimizer.quays.reference import brute_force, random_problem

BUDGET = Budget(work=100_000)
QUAY = Quay(300_00)


def ship(length_m, handling=10, arrival=0, cranes=0, **more):
    return Ship(arrival, (Mode(0, cranes, handling),), 100 * length_m, **more)


@cache
def solved(seed):
    problem = random_problem(seed, ships=2 + seed % 2)
    return problem, brute_force(problem)


@pytest.mark.parametrize("coarse", [False, True])
def test_the_bound_never_passes_the_optimum(coarse, monkeypatch):
    if coarse:
        monkeypatch.setattr(grid, "BOUND", BOUND._replace(points=3, most_prices=40))
    closed = []
    for problem, optimum in map(solved, range(150)):
        relaxation = Relaxation(problem)
        was_open = optimum < math.inf and not relaxation.closes_gap(optimum)
        # An upper value that is too high, so that the ascent does not stop at the optimum.
        relaxation.tighten(None, optimum + 3, Meter.of(BUDGET))
        assert relaxation.bound <= optimum
        closed += [relaxation.closes_gap(optimum)] * was_open
    assert np.mean(closed) > (0.05 if coarse else 0.5)


@pytest.mark.parametrize(
    ("quay", "ships", "fixed", "changeover", "optimum"),
    [
        # No two ships longer than half the quay lie together: 10 + 20 + 30.
        (QUAY, [ship(160)] * 3, [], 0, 60),
        # The clearance keeps these apart, and the second waits for the changeover too: 10 + 22.
        (Quay(300_00, 10_00), [ship(150)] * 2, [], 2, 32),
        # Three cranes of five each: 10 + 20. The changeover holds no cranes.
        (Quay(300_00, cranes=5), [ship(50, cranes=3)] * 2, [], 4, 30),
        # The deep stretch holds one: 10 + 20.
        (Quay(900_00, depths=((150_00, 15_00), (900_00, 9_00))), [ship(100, draft_cm=12_00)] * 2, [], 0, 30),
        # One of two moves by 100 m at 0.05, which is cheaper than waiting: 10 + 10 + 5.
        (QUAY, [ship(100, distance_cost=0.05)] * 2, [], 0, 25),
        # The first holds the quay until it can sail at 15, so the second sails at 30.
        (QUAY, [ship(200, sailing_windows=((15, 16), (30, 31)))] * 2, [], 0, 45),
        # A closed middle leaves two gaps that are too short, until 7.
        (QUAY, [ship(160)], [FixedStay(0, 0, 7, 140_00, 20_00)], 0, 17),
        # Two closures of one stretch take no more room than one.
        (QUAY, [ship(160)], [FixedStay(0, 0, 7, 0, 100_00)] * 2, 0, 10),
        # These three are just too long to lie together: 10 + 10 + 20.
        (QUAY, [ship(99), ship(101), ship(104)], [], 0, 40),
        # A separate berth holds one: 10 + 20.
        (Quay(separate=True), [ship(0)] * 2, [], 0, 30),
    ],
)
def test_each_kind_of_limit_has_a_price(quay, ships, fixed, changeover, optimum):
    problem = QuayProblem([quay], ships, fixed, changeover)
    assert lower_bound(problem, optimum + 5, Budget(work=500_000)) == optimum


@pytest.mark.parametrize("hour", [60, 3_600, 10**12])
def test_a_fine_unit_of_time_loses_little_of_the_waiting(hour):
    ships = [ship(160, 10 * hour + 1, arrival) for arrival in range(4)]
    optimum = sum((place + 1) * (10 * hour + 1) - place for place in range(4))
    assert 0.98 * optimum < lower_bound(QuayProblem([QUAY], ships), optimum, Budget(work=10**6)) <= optimum


def test_the_bound_is_infinite_on_proof_alone():
    def bound(*ships):
        return lower_bound(QuayProblem([QUAY], ships), math.inf, Budget(work=10**6))

    assert Relaxation(QuayProblem([QUAY], [ship(100, latest=9)])).bound == math.inf
    assert Relaxation(QuayProblem([QUAY], [ship(100, sailing_windows=())])).bound == math.inf
    assert bound(ship(200, latest=19), ship(200, latest=19)) == math.inf
    assert bound(ship(200, latest=20), ship(200, latest=20)) == 30


def test_no_ships_cost_nothing():
    assert lower_bound(QuayProblem([QUAY], []), 0.0, BUDGET) == 0


def test_stages_go_on_from_their_prices_and_repeat_exactly():
    draw = random.Random(1)
    problem = QuayProblem([QUAY], [ship(draw.randint(60, 200), draw.randint(3, 15), at) for at in range(30)])
    handling = np.array([one.modes[0].handling for one in problem.ships])
    end, zeros = handling.cumsum(), np.zeros(30, np.int64)
    in_turn = QuaySchedule(zeros, end - handling, end, zeros, zeros, zeros)

    def stages():
        relaxation = Relaxation(problem)
        yield relaxation.bound
        for _ in range(3):
            meter = Meter.of(Budget(work=30_000))
            relaxation.tighten(in_turn, float((end - np.arange(30)).sum()), meter)
            assert 30_000 <= meter.spent < 35_000
            yield relaxation.bound

    bounds = list(stages())
    assert bounds[0] == handling.sum() < bounds[1] < bounds[2] < bounds[3]
    assert bounds == list(stages())


def test_the_bound_holds_on_the_public_instances(shared):
    folder = shared / "data" / "quay-instances"
    with (folder / "reference.csv").open() as file:
        best = {row["instance"]: float(row["best"]) for row in csv.DictReader(file)}
    shares = [
        lower_bound(read_instance(folder / f"{name}.json").problem, 1.05 * cost, Budget(work=400_000)) / cost
        for name, cost in best.items()
    ]
    assert max(shares) <= 1
    assert np.mean(shares) > 0.8
