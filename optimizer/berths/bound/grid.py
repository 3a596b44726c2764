"""A problem on a grid of time steps, for the time-indexed relaxation."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.berths.parameters import BOUND
from optimizer.berths.problem import FORBIDDEN
from optimizer.kernels.arrays import Integers, Reals, RecordArray

ARC = np.dtype(
    [
        ("ship", np.int32),
        ("kind", np.int32),  # arcs of one kind have the same length and slope
        ("first", np.int32),  # the earliest and latest step at which the ship may start
        ("last", np.int32),
        ("length", np.int64),
        ("slope", np.float64),  # a start at step t costs base + slope * t
        ("base", np.float64),
    ]
)


class Grid(NamedTuple):
    """The ways to serve each ship.

    Attributes:
        arcs: An `ARC` for each allowed pair of ship and berth, by berth and then by first step.
        offsets: Berth k has the arcs from `offsets[k]` to `offsets[k + 1]`.
        bypass: Per ship, the least cost of a service that takes no step of the grid, or infinity. That is a
            stay shorter than a step, or one that starts after the grid's end.
        steps: Every arc ends before this step.
    """

    arcs: RecordArray
    offsets: Integers
    bypass: Reals
    steps: int

    def berths(self) -> Integers:
        """Per arc, its berth."""
        return np.repeat(np.arange(len(self.offsets) - 1), np.diff(self.offsets))


def lay_grid(
    options: RecordArray,
    step: int,
    until: int,
    *,
    nearest: bool = False,
    pairs: NDArray[np.bool_] | None = None,
) -> Grid:
    """The grid for starts up to `until`.

    Times are rounded down, which keeps every schedule feasible at no more than its cost, so that bounds hold.
    With `nearest` the grid is a closer likeness, good for guidance but not for bounds. Nor is one with
    only some `pairs` of ship and berth.
    """
    latest_start = options["due"] - options["handling"]
    allowed = (options["handling"] != FORBIDDEN) & (options["ready"] <= latest_start)
    if pairs is not None:
        allowed &= pairs
    half = step // 2 if nearest else 0
    first, length = (options["ready"] + half) // step, (options["handling"] + half) // step
    if nearest:
        length = np.maximum(length, 1)
    end = until // step
    beyond = options["base"] + options["weight"] * np.maximum(0, (end + 1) * step - options["ready"])
    bypass = np.where(length == 0, options["base"], np.where(latest_start // step > end, beyond, np.inf))
    berth, ship = np.nonzero((allowed & (length > 0) & (first <= end)).T)
    order = np.lexsort((first[ship, berth], berth))
    berth, ship = berth[order], ship[order]
    chosen = options[ship, berth]
    arcs = np.empty(len(ship), ARC)
    arcs["ship"], arcs["first"], arcs["length"] = ship, first[ship, berth], length[ship, berth]
    arcs["last"] = np.clip((latest_start[ship, berth] + half) // step, arcs["first"], end)
    arcs["slope"] = chosen["weight"] * step
    arcs["base"] = chosen["base"] - (
        arcs["slope"] * arcs["first"] if nearest else chosen["weight"] * chosen["ready"]
    )
    weights = np.unique(options["weight"][:, 0], return_inverse=True)[1]
    arcs["kind"] = np.unique(arcs["length"] * len(options) + weights[ship], return_inverse=True)[1]
    offsets = np.searchsorted(berth, np.arange(options.shape[1] + 1))
    steps = int(end + arcs["length"].max(initial=0) + 2)
    return Grid(arcs, offsets, np.where(allowed, bypass, np.inf).min(axis=1), steps)


def likely_pairs(options: RecordArray, berth: Integers) -> NDArray[np.bool_] | None:
    """Per ship, its present `berth` and the few that suit it best. None if that would leave out little.

    Handling is measured against the berth's mean, so that a berth that is slow for all still gets ships.
    """
    if options.shape[1] <= 2 * BOUND.likely_berths:
        return None
    allowed = options["handling"] != FORBIDDEN
    mean = (1 + options["handling"].sum(axis=0, where=allowed)) / (1 + allowed.sum(axis=0))
    relative = np.where(allowed, options["handling"] / mean, np.inf)
    limit = np.partition(relative, BOUND.likely_berths - 1, axis=1)[:, BOUND.likely_berths - 1]
    pairs: NDArray[np.bool_] = allowed & (relative <= limit[:, None])
    pairs[np.arange(len(berth)), berth] = True
    return pairs if 2 * pairs.sum() < allowed.sum() else None
