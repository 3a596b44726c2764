"""The known disruptions as a table, so that compiled code can follow them as `Calendar` does."""

from collections.abc import Iterable

import numpy as np

from optimizer.api import FORBIDDEN
from optimizer.kernels.arrays import Integers, RecordArray
from optimizer.kernels.compiling import kernel
from terminal.model.disruptions import Calendar
from terminal.model.view import View

STRETCH = np.dtype([("end", "f8"), ("pace", "f8"), ("can_berth", "?"), ("can_sail", "?")], align=True)
"""How a berth works from the end of the stretch before. Minutes count from now."""

_MOST_STRETCHES = 16


def tabulate_stoppages(view: View, calendar: Calendar, berths: Integers) -> RecordArray:
    """A row of stretches per berth, the last without end. It has no columns if nothing is in the way."""
    now, ids = view.now_min, berths.tolist()
    spells = [spell for spell in view.disruptions if not set(spell.berths).isdisjoint(ids)]
    if not spells:
        return np.zeros((len(ids), 0), STRETCH)
    ends = sorted({time for spell in spells for time in (spell.start_min, spell.end_min) if time > now})
    return tabulate_stretches(calendar, ids, now, ends[:_MOST_STRETCHES])


def tabulate_stretches(calendar: Calendar, berths: Iterable[int], now: int, ends: list[int]) -> RecordArray:
    """A row per berth, with a stretch up to each of the ends and an undisturbed one after the last."""
    rows = [
        [
            (
                end - now,
                calendar.work_done(berth, begin, begin + 1),
                calendar.next_berthing(berth, begin) == begin,
                calendar.departure(berth, begin, 0) == begin,
            )
            for begin, end in zip([now, *ends], ends, strict=False)
        ]
        + [(np.inf, 1.0, True, True)]
        for berth in berths
    ]
    return np.array(rows, STRETCH)


@kernel
def next_berthing(stretches: RecordArray, time: float) -> float:
    """The first moment from `time` on at which a ship may moor."""
    for index in range(len(stretches)):
        if time < stretches[index]["end"]:
            if stretches[index]["can_berth"]:
                break
            time = stretches[index]["end"]
    return time


@kernel
def departure(stretches: RecordArray, time: float, work: float) -> float:
    """When a ship sails that has this much undisturbed handling left at `time`."""
    for index in range(len(stretches)):
        stretch = stretches[index]
        if time >= stretch["end"]:
            continue
        possible = (stretch["end"] - time) * stretch["pace"]
        if stretch["can_sail"] and work <= possible:
            return time + (work / stretch["pace"] if work > 0 else 0.0)
        time, work = stretch["end"], max(0.0, work - possible)
    return time + work


@kernel
def stall(stretches: RecordArray, ready: float, handling: float) -> float:
    """How much later than undisturbed a ship sails that could moor at `ready`."""
    return departure(stretches, next_berthing(stretches, ready), handling) - ready - handling


@kernel
def add_stalls(stretches: RecordArray, ready: Integers, handling: Integers) -> None:
    """Lengthen the handling of each ship (row) at each berth (column) that it fits by its stall."""
    for ship in range(len(handling)):
        for berth in range(len(stretches)):
            if handling[ship, berth] != FORBIDDEN:
                minutes = stall(stretches[berth], float(ready[ship, berth]), float(handling[ship, berth]))
                handling[ship, berth] += round(minutes)
