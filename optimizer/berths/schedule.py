"""Where and when each ship is served."""

from typing import NamedTuple

from optimizer.kernels.arrays import Integers

UNPLANNED = -1
"""The berth, in a warm start, of a ship that is new to the plan."""


class Schedule(NamedTuple):
    """Per ship: its berth, and the start and end of handling."""

    berth: Integers
    start: Integers
    end: Integers


class WarmStart(NamedTuple):
    """Per ship: its berth or `UNPLANNED`, and any whole number that gives its order there."""

    berth: Integers
    start: Integers
