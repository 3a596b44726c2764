import numpy as np
import pytest

from benchmarks.solver.generated import terminal
from optimizer.berths.bound.adjacency import new_labels, ordered_path
from optimizer.berths.bound.ascent import ascend, new_ascent
from optimizer.berths.bound.grid import lay_grid
from optimizer.berths.bound.pricing import new_paths, shortest_path
from optimizer.berths.bounded_search import BoundedSearch
from optimizer.berths.options import tabulate
from optimizer.berths.problem import Problem
from optimizer.swarm.budget import Budget
from optimizer.swarm.meter import Meter
from tests.optimizer.berths.reference import brute_force, random_problem


def highest_value(problem, until, ordered):
    grid = lay_grid(tabulate(problem), 1, until)
    ascent = new_ascent(grid, np.zeros(problem.ships), ordered=ordered)
    ships, free = np.arange(problem.ships), np.zeros(problem.berths, np.int64)
    return max(ascend(grid, ascent, ships, free, step, 100.0, 150)[0] for step in (10.0, 2.0, 0.3, 0.03))


@pytest.mark.parametrize("until", [12, 80])
def test_the_best_prices_never_lift_the_bound_above_the_optimum(until):
    raised = 0
    for seed in range(200):
        problem = random_problem(seed, ships=7, berths=1 + seed % 2, windows=seed % 7 < 3)
        if problem.handling.all() and (optimum := brute_force(problem)) < np.inf:
            value = highest_value(problem, until, ordered=True)
            assert value <= optimum + 1e-6, seed
            raised += value > highest_value(problem, until, ordered=False) + 0.5
    assert raised >= 5


def test_a_ship_does_not_follow_itself():
    # At a price of 10 the ship gains 10 - 4 from step 0, and 10 - 8 more if it is served again from step 4.
    grid, prices = lay_grid(tabulate(Problem([0, 50], [[4], [9]])), 1, 60), np.array([10.0, 0.0])
    assert shortest_path(grid, new_paths(grid), prices, 0, 0)[:2] == (-8, 2)
    assert ordered_path(grid, new_paths(grid), new_labels(grid.steps), prices, 0, 0)[:2] == (-6, 1)


def test_the_rules_close_much_of_the_gap_at_few_berths():
    meter = Meter.of(Budget(10**9))
    search = BoundedSearch(terminal(100, 3, 0.9, 0), meter, seed=0)
    search.tighten(1000, meter)
    plain = search.relaxation.bound
    search.tighten_by_adjacency(meter)
    search.swarm.run(meter, steps=10)
    result = search.result()
    assert plain + (result.objective - plain) / 3 < result.bound <= result.objective
