import math

import numpy as np
import pytest

from benchmarks.solver.generated import terminal
from optimizer.berths import bounded_search, check
from optimizer.berths.bound.branching import branch
from optimizer.berths.bound.relaxation import Relaxation
from optimizer.berths.moves.positions import result_of
from optimizer.berths.options import tabulate
from optimizer.berths.problem import Problem
from optimizer.swarm.budget import Budget
from optimizer.swarm.meter import Meter
from tests.optimizer.berths.reference import brute_force, random_problem


def with_equal_berths(seed):
    random = np.random.default_rng(seed)
    return Problem(3 * random.integers(0, 9, 7), np.repeat(3 * random.integers(1, 9, (7, 1)), 3, axis=1))


@pytest.mark.parametrize("make", [random_problem, with_equal_berths])
def test_at_any_prices_it_finds_the_optimum_and_proves_it(make):
    tried = 0
    for seed in range(150 if make is random_problem else 15):
        problem = make(seed)
        optimum = brute_force(problem)
        if optimum == math.inf or not problem.handling.all() or abs(optimum) < 1:
            continue
        relaxation = Relaxation(problem, tabulate(problem))
        relaxation.prices = relaxation.cheapest + np.random.default_rng(seed).uniform(-3, 12, problem.ships)
        found = branch(relaxation, optimum + 3 * (relaxation.unit or 2.5), Meter.of(Budget(10**8)))
        result = result_of(problem, found)
        assert check.violations(problem, result.schedule) == [], seed
        assert result.objective == pytest.approx(optimum, abs=1e-9), seed
        assert optimum - 1e-6 <= relaxation.bound <= optimum + 1e-12, seed
        tried += 1
    assert tried > 10


def test_a_search_that_is_cut_short_leaves_a_valid_bound():
    problem = terminal(35, 7, 1.1, 5324)
    proved = bounded_search.solve(problem, Budget(5_000_000), seed=0)
    assert proved.status == "optimal"
    bounds = []
    for work in (10_000, 30_000, 100_000, 300_000):
        relaxation = Relaxation(problem, tabulate(problem))
        relaxation.prices = relaxation.cheapest + 5
        branch(relaxation, proved.objective + 50, Meter.of(Budget(work)))
        bounds.append(relaxation.bound)
    assert bounds == sorted(bounds) and bounds[0] < bounds[-1] < proved.objective
