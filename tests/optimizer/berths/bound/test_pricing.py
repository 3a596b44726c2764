from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from optimizer.berths.bound.grid import lay_grid
from optimizer.berths.bound.narrowing import narrowed
from optimizer.berths.bound.pricing import new_paths, shortest_path
from optimizer.berths.options import tabulate
from optimizer.swarm.budget import Budget
from optimizer.swarm.meter import Meter
from tests.optimizer.berths.reference import brute_force, random_problem

seeds = st.integers(0, 10**6)


def priced_grid(seed, step=1, until=40, **shape):
    problem = random_problem(seed, **shape)
    prices = np.random.default_rng(seed).uniform(0, 60, problem.ships)
    return problem, lay_grid(tabulate(problem), step, until), prices


def plain_paths(arcs, prices):
    """The least net cost of the stays that lie between two steps."""

    @cache
    def least(time, end):
        if time >= end:
            return 0.0
        usable = [arc for arc in arcs if arc["first"] <= time <= min(arc["last"], end - arc["length"])]
        return min(
            [
                least(time + 1, end),
                *(net(arc, prices, time) + least(time + arc["length"], end) for arc in usable),
            ]
        )

    return least


def net(arc, prices, time):
    return arc["base"] + arc["slope"] * time - prices[arc["ship"]]


@given(seeds, st.integers(0, 9))
def test_the_shortest_path_is_that_of_the_plain_recursion(seed, free):
    _, grid, prices = priced_grid(seed, ships=25)
    paths = new_paths(grid)
    for berth in range(len(grid.offsets) - 1):
        value, count, _ = shortest_path(grid, paths, prices, berth, free)
        assert value == pytest.approx(
            plain_paths(grid.arcs[grid.berths() == berth], prices)(free, grid.steps)
        )
        assert value == pytest.approx(
            sum(net(grid.arcs[arc], prices, start) for arc, start in paths.stays[:count])
        )


@given(seeds, st.integers(1, 7), st.integers(0, 60))
def test_any_prices_bound_the_optimum_on_any_grid_however_coarse_or_short(seed, step, until):
    problem, grid, prices = priced_grid(seed, step, until)
    paths = [shortest_path(grid, new_paths(grid), prices, berth, 0)[0] for berth in range(problem.berths)]
    assert np.minimum(prices, grid.bypass).sum() + sum(paths) <= brute_force(problem) + 1e-9


@pytest.mark.parametrize("seed", range(8))
def test_narrowing_keeps_exactly_the_span_of_the_starts_within_the_allowance(seed):
    _, grid, prices = priced_grid(seed, ships=6, berths=1, until=25)
    least, spans = plain_paths(grid.arcs, prices), {}
    for arc in grid.arcs:
        through = {
            time: least(0, time) + net(arc, prices, time) + least(time + arc["length"], grid.steps)
            for time in range(arc["first"], arc["last"] + 1)
        }
        if good := [time for time, value in through.items() if value <= least(0, grid.steps) + 20]:
            spans[arc["ship"]] = (good[0], good[-1])
    kept = narrowed(grid, prices, 20.0, Meter.of(Budget(10**9))).arcs
    assert {arc["ship"]: (arc["first"], arc["last"]) for arc in kept} == spans
