"""How the last published plan constrains the next: by the cost of a change, and by the freeze window."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.api import WarmStart
from optimizer.kernels.arrays import Integers
from terminal.model.view import START_CHANGE_MIN
from terminal.policies.rolling.planning.horizon import Horizon, Starts


class Commitments(NamedTuple):
    """What the last plan means for a horizon.

    `moved` marks where a ship (row) would be told another berth (column) than last time. `latest` holds
    the ships' own limits, and keeps the frozen ones from being delayed. `due` holds, for each berth that
    has frozen ships, the first of them and when it is to start, and `frozen` marks all that no other ship
    may delay. `slip_min` is how much later each ship is due than when it was last told.
    """

    last: WarmStart
    change_min: float
    moved: NDArray[np.bool_]
    latest: Integers
    due: dict[int, tuple[int, int]]
    frozen: NDArray[np.bool_]
    slip_min: Integers


def within_freeze(horizon: Horizon, commitments: Commitments, starts: Starts) -> Starts:
    """The starts that delay no frozen ship, and those of the frozen ships that are here and due."""
    if not commitments.due:
        return starts
    now, kept = horizon.view.now_min, dict(starts)
    for berth, (frozen, due) in commitments.due.items():
        other = kept.get(berth, frozen)
        if other != frozen:
            end = horizon.calendar.departure(berth, now, horizon.handling.item(other, berth))
            if end > due + START_CHANGE_MIN:
                del kept[berth]
        if due == now:
            kept[berth] = frozen
    return kept
