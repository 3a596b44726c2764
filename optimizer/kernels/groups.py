"""Disjoint sets of ships (union-find), for merging two schedules group by group."""

import numpy as np

from optimizer.kernels.arrays import RecordArray
from optimizer.kernels.compiling import inline_kernel

GROUP = np.dtype([("parent", np.int64), ("late", np.float64), ("cost", np.float64)])
"""A ship's link towards the root of its group. The root sums up what the group gains or loses."""


@inline_kernel
def root(groups: RecordArray, ship: int) -> int:
    """The ship that stands for a ship's group."""
    while groups[ship]["parent"] != ship:
        groups[ship]["parent"] = groups[groups[ship]["parent"]]["parent"]
        ship = groups[ship]["parent"]
    return ship
