"""Dropping the starts that prices show to be poor.

The reduced cost of a start is what the berth's best path loses if it must include that start. A schedule
costs at least the Lagrangian bound plus the reduced cost of any of its starts.
"""

import numpy as np

from optimizer.berths.bound.grid import Grid
from optimizer.berths.bound.pricing import EFFORT_PER_WORK
from optimizer.kernels.arrays import Integers, Reals, RecordArray
from optimizer.kernels.compiling import kernel
from optimizer.swarm.meter import Meter


def narrowed(grid: Grid, prices: Reals, allowance: float, meter: Meter) -> Grid:
    """The grid with each arc cut to the span of its starts whose reduced cost is within the allowance.

    If the time runs out, the grid comes back as it is.
    """
    kept = []
    before, after = np.empty(grid.steps), np.empty(grid.steps)
    for berth in range(len(grid.offsets) - 1):
        if meter.interrupted():
            return grid
        arcs = grid.arcs[grid.offsets[berth] : grid.offsets[berth + 1]].copy()
        mirrored, active = np.empty_like(arcs), np.empty(len(arcs), np.int64)
        starts = _cut_and_mirror(arcs, prices, allowance, grid.steps - 1, mirrored)
        _sweep(arcs, np.arange(len(arcs)), prices, active, before)
        _sweep(mirrored, mirrored["first"].argsort(), prices, active, after)
        _cut_by_reduced_cost(arcs, prices, allowance, before, after)
        arcs = arcs[arcs["first"] <= arcs["last"]]
        kept.append(arcs[arcs["first"].argsort(kind="stable")])
        meter.spent += (4 * starts + 8 * grid.steps) // EFFORT_PER_WORK
    return grid._replace(
        arcs=np.concatenate(kept, dtype=grid.arcs.dtype), offsets=np.cumsum([0, *map(len, kept)])
    )


@kernel
def _cut_and_mirror(
    arcs: RecordArray, prices: Reals, allowance: float, end: int, mirrored: RecordArray
) -> int:
    """Drop starts whose own net cost is past the allowance, and write the arcs with time reversed."""
    starts = 0
    for index in range(len(arcs)):
        arc, mirror = arcs[index], mirrored[index]
        room = allowance + prices[arc["ship"]] - arc["base"]
        if arc["slope"] * arc["first"] > room:
            arc["last"] = arc["first"] - 1
        elif arc["slope"] * arc["last"] > room:
            arc["last"] = int(room / arc["slope"])
        latest = end - arc["length"]
        mirror["ship"], mirror["length"] = arc["ship"], arc["length"]
        mirror["first"], mirror["last"] = latest - arc["last"], latest - arc["first"]
        mirror["base"], mirror["slope"] = arc["base"] + arc["slope"] * latest, -arc["slope"]
        starts += arc["last"] + 1 - arc["first"]
    return starts


@kernel
def _sweep(arcs: RecordArray, order: Integers, prices: Reals, active: Integers, value: Reals) -> None:
    """Per step, the least net cost of a path that has ended by then. `order` is by first step."""
    value.fill(0.0)
    upcoming = count = 0
    for time in range(len(value) - 1):
        while upcoming < len(arcs) and arcs[order[upcoming]]["first"] <= time:
            active[count] = order[upcoming]
            upcoming, count = upcoming + 1, count + 1
        for index in range(count - 1, -1, -1):
            arc = arcs[active[index]]
            if time > arc["last"]:
                count -= 1
                active[index] = active[count]
            else:
                net = arc["base"] - prices[arc["ship"]] + arc["slope"] * time
                value[time + arc["length"]] = min(value[time + arc["length"]], value[time] + net)
        value[time + 1] = min(value[time + 1], value[time])


@kernel
def _cut_by_reduced_cost(
    arcs: RecordArray, prices: Reals, allowance: float, before: Reals, after: Reals
) -> None:
    end = len(before) - 1
    for arc in arcs:
        limit = before[end] + allowance + prices[arc["ship"]] - arc["base"]
        first, last = arc["last"] + 1, -1
        for time in range(arc["first"], arc["last"] + 1):
            if before[time] + arc["slope"] * time + after[end - time - arc["length"]] <= limit:
                first, last = min(first, time), time
        arc["first"], arc["last"] = first, last
