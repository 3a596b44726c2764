"""Raising the Lagrangian bound: a ship that the berths' paths serve too seldom gets a higher price.

Prices follow two running means of the subgradient. The quick one settles a ship against its neighbours, and
the slow one finds the faint drift by which the prices of a whole busy period are too high or too low.

That drift shows sooner in the handling time that goes unserved around a moment, in which the errors of single
ships cancel. An ascent with periods also follows this shortfall, and needs several times fewer iterations.
"""

from typing import NamedTuple

import numpy as np

from optimizer.berths.bound.adjacency import new_labels, ordered_path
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
        ("size", np.float64),  # the ship's quickest handling, in typical stays
    ]
)
_PERIOD = np.dtype([("shortfall", np.float64), ("norm", np.float64)])
_SPREAD = 0.62  # of a period's shortfall to the next, which smooths over about three stays either way


class Ascent(NamedTuple):
    """Prices on their way up.

    Attributes:
        trends: Per ship, its running means.
        leads: Per arc, how often it came first in its berth's path, with later iterations counting more.
        labels: Room for paths under the rules of `adjacency`, or empty where those are not used.
        periods: Room for a `_PERIOD` per `stay` steps, or empty.
        gain: How strongly prices follow the periods' shortfall.
    """

    prices: Reals
    trends: RecordArray
    leads: Reals
    paths: Paths
    labels: RecordArray
    periods: RecordArray
    stay: float
    gain: float


def new_ascent(grid: Grid, prices: Reals, *, ordered: bool = False) -> Ascent:
    """An ascent from a copy of the prices. If `ordered`, it keeps the rules of `adjacency`."""
    trends = np.zeros(len(prices), _TREND)
    trends["price"] = prices
    labels = new_labels(grid.steps if ordered else 0)
    return Ascent(
        prices.copy(),
        trends,
        np.zeros(len(grid.arcs)),
        new_paths(grid),
        labels,
        np.empty(0, _PERIOD),
        1.0,
        0.0,
    )


def with_periods(ascent: Ascent, starts: Reals, sizes: Reals, stay: float, gain: float) -> Ascent:
    """The ascent, made to follow the shortfall too. The ships' expected `starts` and `stay` are in steps."""
    steps, stay = len(ascent.paths.value), max(1.0, stay)
    ascent.trends["start"], ascent.trends["size"] = np.clip(starts, 0, steps), sizes
    periods = np.empty(int(steps / stay) + 2, _PERIOD)
    return ascent._replace(periods=periods, stay=stay, gain=gain)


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
            if len(ascent.labels):
                net, stays, taken = ordered_path(
                    grid, ascent.paths, ascent.labels, prices, berth, free[berth]
                )
            else:
                net, stays, taken = shortest_path(grid, ascent.paths, prices, berth, free[berth])
            value, effort = value + net, effort + taken + 40 * stays
            for stay in ascent.paths.stays[:stays]:
                trend = trends[grid.arcs[stay["arc"]]["ship"]]
                trend["served"] += 1
                trend["start"] += 0.05 * (stay["start"] - trend["start"])
            if stays:
                ascent.leads[ascent.paths.stays[stays - 1]["arc"]] += iteration + 1
        best = max(best, value)
        if len(ascent.periods):
            effort += _follow_shortfall(ascent, ships, step, largest)
        for ship in ships:
            trend = trends[ship]
            lack = max(1 - trend["served"], -largest / step)
            trend["quick"] += 0.3 * (lack - trend["quick"])
            trend["slow"] += 0.02 * (lack - trend["slow"])
            prices[ship] += step * (trend["quick"] + 2 * trend["slow"])
            trend["price"] += 0.1 * (prices[ship] - trend["price"])
    return best, 1 + effort // EFFORT_PER_WORK


@kernel
def _follow_shortfall(ascent: Ascent, ships: Integers, step: float, largest: float) -> int:
    """Raise each price by the ship's size times the shortfall around its start. Returns the effort."""
    periods, first, last = ascent.periods, len(ascent.periods), 0
    for ship in ships:
        index = int(ascent.trends[ship]["start"] / ascent.stay)
        first, last = min(first, index), max(last, index)
    for period in periods[first : last + 1]:
        period["shortfall"] = period["norm"] = 0.0
    for ship in ships:
        trend = ascent.trends[ship]
        period = periods[int(trend["start"] / ascent.stay)]
        period["shortfall"] += trend["size"] * max(1 - trend["served"], -largest / step)
        period["norm"] += trend["size"] * trend["size"]
    for index in range(first, last):
        periods[index + 1]["shortfall"] += _SPREAD * periods[index]["shortfall"]
        periods[index + 1]["norm"] += _SPREAD * periods[index]["norm"]
    for index in range(last, first, -1):
        periods[index - 1]["shortfall"] += _SPREAD * periods[index]["shortfall"]
        periods[index - 1]["norm"] += _SPREAD * periods[index]["norm"]
    for ship in ships:
        trend = ascent.trends[ship]
        period = periods[int(trend["start"] / ascent.stay)]
        change = ascent.gain * step * trend["size"] * period["shortfall"] / (1e-9 + period["norm"])
        ascent.prices[ship] += change
    return 6 * len(ships) + 4 * max(0, last - first)
