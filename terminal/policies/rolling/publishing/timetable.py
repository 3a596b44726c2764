"""From an order of service to the times that ships are told."""

from optimizer.api import Schedule, WarmStart
from terminal.model.view import Slot
from terminal.policies.rolling.planning.commitments import Commitments
from terminal.policies.rolling.planning.horizon import Horizon, Starts


def timetable(
    horizon: Horizon,
    commitments: Commitments,
    order: Schedule | WarmStart,
    starts: Starts,
    resume_min: int,
    *,
    timed: bool = False,
) -> list[Slot]:
    """A slot per ship, by the ETAs, the estimates and the known disruptions.

    Only `starts` begin now, and nothing else before `resume_min`. With `timed`, no ship starts earlier than
    in `order`. Without, it keeps its told start where moving it forward would save less than a change costs.
    """
    now, calendar, ships = horizon.view.now_min, horizon.calendar, horizon.ships
    free = horizon.opens_after(starts, resume_min).tolist()
    slots = {index: Slot(ships[index].id, berth, now, free[berth]) for berth, index in starts.items()}
    berths, told_berth, told = (
        order.berth.tolist(),
        commitments.last.berth.tolist(),
        commitments.last.start.tolist(),
    )
    for index in order.start.argsort(kind="stable").tolist():
        if index not in slots:
            ship, berth = ships[index], berths[index]
            start = max(free[berth], ship.arrival_min)
            if timed:
                start = max(start, order.start.item(index))
            elif (
                told_berth[index] == berth
                and 0 < ship.weight * (told[index] - start) < commitments.change_min
            ):
                start = told[index]
            start = calendar.next_berthing(berth, start)
            free[berth] = calendar.departure(berth, start, horizon.handling.item(index, berth))
            slots[index] = Slot(ship.id, berth, start, free[berth])
    return [slots[index] for index in range(len(ships))]
