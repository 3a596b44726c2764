"""Where, when and with which cranes each ship is served."""

from typing import NamedTuple

from optimizer.kernels.arrays import Integers


class QuaySchedule(NamedTuple):
    """An entry per ship in each array. `end` is when the ship sails.

    `first_crane` counts from 1 at a quay with fixed cranes, and is 0 elsewhere and for a ship without cranes.
    As a warm start it need not be feasible, and a ship that is new to the plan has the quay -1.
    """

    quay: Integers
    start: Integers
    end: Integers
    from_cm: Integers
    cranes: Integers
    first_crane: Integers
