"""The berths of a port."""

import math
from typing import NamedTuple


class Berth(NamedTuple):
    """A place where one ship lies at a time.

    A ship fits where the length and depth are at least its own and, if it is bound to a terminal, the
    terminal is the same. Handling takes the ship's nominal time divided by `speed`.
    """

    name: str
    speed: float = 1.0
    length_m: float = math.inf
    depth_m: float = math.inf
    terminal: str = ""
