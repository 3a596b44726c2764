"""Whether a quay can keep up: by its load, and by what its queue did."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from berthwise.studies.statistics.estimates import estimate
from berthwise.studies.statistics.load import Load, bottleneck

__all__ = ["Load", "State", "bottleneck", "state"]

State = Literal["steady", "growing", "overloaded"]


def state(load: Load, thirds: Sequence[Sequence[float]], berths: int) -> State:
    """`thirds` holds each replication's mean queue over the three thirds of the counted span.

    A policy can fall behind below full load, as by starving large ships. The queue counts as growing if it
    rises from third to third, beyond doubt, by half of itself and by half a ship per berth.
    """
    if load.overloaded:
        return "overloaded"
    first, middle, last = np.mean(thirds, axis=0)
    least_rise = estimate([queue[2] - queue[0] for queue in thirds], confidence=0.99)["low"]
    rises = first < middle < last and last - first >= max(first, berths) / 2
    return "growing" if rises and least_rise is not None and least_rise > 0 else "steady"
