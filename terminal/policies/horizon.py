"""The rolling horizon: from a view to a berth allocation problem, and from its schedule to a decision."""

from collections.abc import Sequence

import numpy as np

from optimizer.problem import FORBIDDEN, Integers
from optimizer.schedule import Schedule
from terminal.view import Decision, Ship, Slot, View


def can_start(view: View) -> bool:
    """Whether some waiting ship fits some free berth."""
    free = [berth.id for berth in view.berths if berth.free]
    return bool(free) and any(ship.handling_min[berth] for ship in view.waiting for berth in free)


def handling_table(ships: Sequence[Ship]) -> Integers:
    """The estimated handling of each ship (row) at each berth (column), or `FORBIDDEN`."""
    return np.array([[minutes or FORBIDDEN for minutes in ship.handling_min] for ship in ships], np.int64)


def opening_times(view: View) -> Integers:
    """When each berth is expected to take its next ship. One that is not free cannot do so now."""
    now = view.now_min
    return np.array(
        [now if berth.free else max(now + 1, berth.free_at_min) for berth in view.berths], np.int64
    )


def decision_of(view: View, ships: Sequence[Ship], schedule: Schedule) -> Decision:
    """Publish a schedule, and start the ships that it starts now."""
    columns = schedule.berth.tolist(), schedule.start.tolist(), schedule.end.tolist()
    plan = [Slot(ship.id, *place) for ship, *place in zip(ships, *columns, strict=True)]
    starts = [(slot.ship, slot.berth) for slot in plan if slot.start_min == view.now_min]
    turnaround = sum(
        ship.weight * (slot.end_min - ship.arrival_min) for ship, slot in zip(ships, plan, strict=True)
    )
    return Decision(starts, plan, turnaround / 60)
