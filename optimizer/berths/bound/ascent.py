"""Raising the Lagrangian bound: a ship that the berths' paths serve too seldom gets a higher price.

Prices follow two running means of the subgradient. The quick one settles a ship against its neighbours, and
the slow one finds the faint drift by which the prices of a whole busy period are too high or too low.
"""

from typing import NamedTuple

import numpy as np

from optimizer.berths.bound.grid import Grid
from optimizer.berths.bound.pricing import EFFORT_PER_WORK, Paths, new_paths, shortest_path
from optimizer.kernels.arrays import Integers, Reals, RecordArray
from optimizer.kernels.compiling import kernel

_TREND = np.dtype(
    [
        ("served", np.float64),
        ("quick", np.float64),
        ("slow", np.float64),
        ("price", np.float64),  # running means of the price, and of the step at which the ship starts
        ("start", np.float64),
    ]
)


class Ascent(NamedTuple):
    """Prices on their way up.

    Attributes:
        trends: Per ship, its running means.
        leads: Per arc, how often it came first in its berth's path, with later iterations counting more.
    """

    prices: Reals
    trends: RecordArray
    leads: Reals
    paths: Paths


def new_ascent(grid: Grid, prices: Reals) -> Ascent:
    """An ascent from a copy of the prices."""
    trends = np.zeros(len(prices), _TREND)
    trends["price"] = prices
    return Ascent(prices.copy(), trends, np.zeros(len(grid.arcs)), new_paths(grid))


@kernel
def ascend(
    grid: Grid, ascent: Ascent, ships: Integers, free: Integers, step: float, largest: float, iterations: int
) -> tuple[float, int]:
    """Adjust the prices of `ships`. Returns the best Lagrangian value met, and the work done.

    Args:
        free: Per berth, the step from which it may be used.
        step: The change in price for a ship that is not served.
        largest: A cap on the change for a ship that is served many times over.
    """
    prices, trends = ascent.prices, ascent.trends
    best, effort = -np.inf, 0
    for iteration in range(iterations):
        value = 0.0
        for ship in ships:
            value += min(prices[ship], grid.bypass[ship])
            trends[ship]["served"] = prices[ship] > grid.bypass[ship]
        for berth in range(len(free)):
            if grid.offsets[berth] == grid.offsets[berth + 1]:
                continue
            net, stays, taken = shortest_path(grid, ascent.paths, prices, berth, free[berth])
            value, effort = value + net, effort + taken + 40 * stays
            for stay in ascent.paths.stays[:stays]:
                trend = trends[grid.arcs[stay["arc"]]["ship"]]
                trend["served"] += 1
                trend["start"] += 0.05 * (stay["start"] - trend["start"])
            if stays:
                ascent.leads[ascent.paths.stays[stays - 1]["arc"]] += iteration + 1
        best = max(best, value)
        for ship in ships:
            trend = trends[ship]
            lack = max(1 - trend["served"], -largest / step)
            trend["quick"] += 0.3 * (lack - trend["quick"])
            trend["slow"] += 0.02 * (lack - trend["slow"])
            prices[ship] += step * (trend["quick"] + 2 * trend["slow"])
            trend["price"] += 0.1 * (prices[ship] - trend["price"])
    return best, 1 + effort // EFFORT_PER_WORK
