"""The rate of calls that an occupancy stands for."""

from collections.abc import Sequence

import numpy as np

from scenarios.definition.berths import BerthTable
from scenarios.definition.ship_classes import ShipClass
from terminal.model.quays import Quay


def calls_per_day(
    occupancy: float, classes: Sequence[ShipClass], berths: Sequence[BerthTable], quays: Sequence[Quay]
) -> float:
    """The rate at which the classes ask for this share of what the berths and quays can do together."""
    total = sum(ships.share for ships in classes)
    shares = [ships.share / total for ships in classes]
    mean_hours = float(np.dot(shares, [ships.mean_handling_hours for ships in classes]))
    speed = sum(berth.speed for berth in berths) + sum(_as_berths(quay, classes) for quay in quays)
    return 24 * occupancy * speed / mean_hours


def _as_berths(quay: Quay, classes: Sequence[ShipClass]) -> float:
    """The number of berths of speed 1 that do as much as the quay, with its scarcer resource in full use.

    Each ship asks for its length and one clearance, and for as many cranes as it can use.
    """
    nominal_hours = metre_hours = crane_hours = 0.0
    for ships in classes:
        if ships.length_m is None or ships.terminal not in (None, quay.terminal):
            continue
        fewest, most = ships.crane_range
        cranes = min(most if ships.moves else fewest, quay.cranes or 0)
        hours = quay.handling_min(60 * ships.mean_handling_hours, ships.mean_moves, cranes) / 60
        nominal_hours += ships.share * ships.mean_handling_hours
        metre_hours += ships.share * hours * (sum(ships.length_m) / 2 + quay.clearance_m)
        crane_hours += ships.share * hours * cranes
    asked = max(metre_hours / (quay.length_m + quay.clearance_m), crane_hours / (quay.cranes or 1))
    return nominal_hours / asked if asked else 0.0
