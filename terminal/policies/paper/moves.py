"""One step of steadying: a ship and some of its neighbours are taken out and put back, if that pays.

The state is that of the repair on quays. Its first ship is the one that is to gain.
"""

import numpy as np

from optimizer.kernels.arrays import Integers, Record
from optimizer.kernels.compiling import kernel
from terminal.model.view import PLACE_CHANGE_M, START_CHANGE_MIN
from terminal.policies.rolling.parameters import HANDLING_SHARE
from terminal.policies.rolling.quays.repair import Repair, insert_ship

_LEAST_GAIN = 1e-3


@kernel
def improve(state: Repair, sizes: Integers, share: float, until: float, may_wait_longer: bool) -> bool:
    """Try the first ship alone, and with each run of so many others. Whether any stay has changed.

    Changes count at a `share` of their cost, and no stay ends after `until`.
    """
    ships, changed = len(state.requests), False
    for size in sizes:
        for first in range(1, max(2, ships - size + 1) if size else 2):
            count = 1 + min(size, ships - first)
            for position in range(count):
                state.ruined[position] = first + position - 1 if position else 0
            for loyalty in range(1 if state.requests[0]["new"] else 2):
                changed |= _move(state, count, 1.0 - loyalty, share, until, may_wait_longer)
    return changed


@kernel
def cost_of(own: Record, stay: Record, share: float) -> float:
    """A ship's waiting, part of its time alongside, its lateness, and a `share` of the cost of its change."""
    cost: float = own["weight"] * (
        stay["start"] - own["ready"] + HANDLING_SHARE * (stay["end"] - stay["start"])
    )
    cost += own["late_cost"] * max(0.0, stay["end"] - own["due"])
    if own["new"]:
        return float(cost)
    shift, metres = abs(stay["start"] - own["start"]), abs(stay["low"] - own["low"]) / 100
    elsewhere = stay["place"] != own["place"] or metres > PLACE_CHANGE_M
    change = own["touch_cost"] * (elsewhere or shift + metres > 0 or stay["cranes"] != own["cranes"])
    change += own["shift_cost"] * (shift > START_CHANGE_MIN) + own["move_cost"] * elsewhere
    return float(cost + share * change)


@kernel
def _move(
    state: Repair, count: int, loyalty: float, share: float, until: float, may_wait_longer: bool
) -> bool:
    requests, stays, saved, ruined = state.requests, state.stays, state.saved, state.ruined
    gain, less_waiting, left, overdue = 0.0, 0.0, 0.0, 0.0
    for ship in ruined[:count]:
        saved[ship] = stays[ship]
        stays[ship]["place"], overdue = -1, max(overdue, stays[ship]["end"] - requests[ship]["due"])
        left += cost_of(requests[ship], saved[ship], share) - state.keys[ship]
    for ship in ruined[:count]:
        own = requests[ship]
        insert_ship(state, ship, loyalty if ship == 0 else 1.0)
        before = cost_of(own, saved[ship], share)
        gain += before - cost_of(own, stays[ship], share)
        less_waiting += own["weight"] * (saved[ship]["start"] - stays[ship]["start"])
        left -= before - state.keys[ship]
        is_lost = stays[ship]["place"] < 0 or stays[ship]["end"] > min(until, own["due"] + overdue)
        if is_lost or gain + (left if ship else 0.0) <= _LEAST_GAIN:
            gain = -np.inf
            break
    if gain > _LEAST_GAIN and (may_wait_longer or less_waiting > -_LEAST_GAIN):
        return True
    for ship in ruined[:count]:
        stays[ship] = saved[ship]
    return False
