"""The relaxed problem: each ship pays its price for being served, however often, so berths are independent.

The best use of one berth is then a shortest path through time.
"""

from typing import NamedTuple

import numpy as np

from optimizer.berths.bound.grid import Grid
from optimizer.kernels.arrays import Integers, Reals, RecordArray
from optimizer.kernels.compiling import inline_kernel, kernel, signed, unsigned

_OFFER = np.dtype(
    [
        ("length", np.uint64),
        ("slope", np.float64),
        ("base", np.float64),  # net of the ship's price
        ("last", np.int32),  # the last step at which a start gains anything
        ("arc", np.int32),
    ]
)
EFFORT_PER_WORK = 50
"""The elementary steps of a shortest path that take as long as one move of the local search."""

_STAY = np.dtype([("arc", np.int64), ("start", np.int64)])


class Paths(NamedTuple):
    """Room for one berth's shortest path.

    Attributes:
        value: Per step, the least net cost of a path that has ended by then. All zero between uses.
        offers: Each arc that was worth considering, by first step.
        active: The offers that are open at the current step.
        holder: Per kind of arc, where in `active` the latest of that kind went.
        stays: The path found, last stay first.
    """

    value: Reals
    offers: RecordArray
    active: RecordArray
    holder: Integers
    stays: RecordArray


def new_paths(grid: Grid) -> Paths:
    """Room for paths on a grid."""
    ships = len(grid.bypass)
    return Paths(
        np.zeros(grid.steps),
        np.empty(ships, _OFFER),
        np.empty(ships, _OFFER),
        np.zeros(grid.arcs["kind"].max(initial=0) + 1, np.int64),
        np.empty(grid.steps, _STAY),
    )


@kernel
def shortest_path(grid: Grid, paths: Paths, prices: Reals, berth: int, free: int) -> tuple[float, int, int]:
    """A berth's best path from step `free` on: its net cost, its number of `paths.stays`, and the effort."""
    arcs, value, active = grid.arcs, paths.value, paths.active
    upcoming, stop = grid.offsets[berth], grid.offsets[berth + 1]
    offered = count = effort = 0
    best, time, reach, expiry = 0.0, free, free, grid.steps
    while time <= reach or upcoming < stop:
        # A start is only worth trying when the berth has just come free or a ship has just come.
        fresh = value[time] < best
        best = value[time] = min(best, value[time])
        while upcoming < stop and arcs[upcoming]["first"] <= time:
            arc, offer = arcs[upcoming], paths.offers[offered]
            base = arc["base"] - prices[arc["ship"]]
            if base + arc["slope"] * time < 0 and time <= arc["last"]:
                last = arc["last"]
                if base + arc["slope"] * last > 0:
                    last = min(last, int(-base / arc["slope"]))
                place = _place_for(grid, paths, arc["kind"], base, last, count)
                if place >= 0:
                    offer["length"], offer["slope"], offer["base"] = arc["length"], arc["slope"], base
                    offer["last"], offer["arc"] = last, upcoming
                    active[place] = offer
                    offered, count, fresh = offered + 1, max(count, place + 1), True
                    reach, expiry = max(reach, last + arc["length"]), min(expiry, last)
            upcoming += 1
        if fresh:
            if time > expiry:
                count, expiry = _drop_expired(grid, paths, count, time)
            for index in range(count):
                offer = active[unsigned(index)]
                end = unsigned(time) + offer["length"]
                value[end] = min(value[end], best + (offer["base"] + offer["slope"] * time))
            effort += count + 8
        time += 1
    effort += 2 * (time - free) + 8 * (stop - grid.offsets[berth])
    stays = _trace_back(grid, paths, offered, free, time - 1)
    value[free:time].fill(0.0)
    return best, stays, effort


@inline_kernel
def _place_for(grid: Grid, paths: Paths, kind: int, base: float, last: int, count: int) -> int:
    """Where in `active` an offer goes: over one of its kind that it beats, at the end, or nowhere (-1)."""
    place: int = paths.holder[kind]
    if place < count and grid.arcs[paths.active[place]["arc"]]["kind"] == kind:
        rival = paths.active[place]
        if rival["base"] <= base and rival["last"] >= last:
            return -1
        if base <= rival["base"] and last >= rival["last"]:
            return place
    paths.holder[kind] = count
    return count


@inline_kernel
def _drop_expired(grid: Grid, paths: Paths, count: int, time: int) -> tuple[int, int]:
    """Close the offers that have run out. Returns how many are left, and when the first of them runs out."""
    index, expiry = 0, grid.steps
    while index < count:
        offer = paths.active[index]
        if offer["last"] < time:
            count -= 1
            paths.active[index] = paths.active[count]
            paths.holder[grid.arcs[offer["arc"]]["kind"]] = index
        else:
            expiry = min(expiry, offer["last"])
            index += 1
    return count, expiry


@inline_kernel
def _trace_back(grid: Grid, paths: Paths, offered: int, free: int, time: int) -> int:
    """Recover the path from the values: cheaper than recording a predecessor in the inner loop."""
    value, stays = paths.value, 0
    while time > free:
        if value[time] == value[time - 1]:
            time -= 1
            continue
        while grid.arcs[paths.offers[offered - 1]["arc"]]["first"] >= time:
            offered -= 1
        for index in range(offered - 1, -1, -1):
            offer = paths.offers[index]
            start = time - signed(offer["length"])
            if (
                start >= free
                and value[start] + (offer["base"] + offer["slope"] * start) == value[time]
                and grid.arcs[offer["arc"]]["first"] <= start <= offer["last"]
            ):
                paths.stays[stays]["arc"], paths.stays[stays]["start"] = offer["arc"], start
                stays += 1
                time = start + 1
                break
        time -= 1
    return stays
