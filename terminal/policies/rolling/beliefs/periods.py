"""The known disruptions as a table of periods, in each of which a berth works in one way.

Compiled code follows this table as Python follows `terminal.model.disruptions.Calendar`.
"""

from collections.abc import Iterable

import numpy as np

from optimizer.api import FORBIDDEN
from optimizer.kernels.arrays import Integers, RecordArray
from optimizer.kernels.compiling import kernel
from terminal.model.disruptions import Calendar
from terminal.model.view import View
from terminal.policies.rolling import parameters

PERIOD = np.dtype([("end", "f8"), ("pace", "f8"), ("can_berth", "?"), ("can_sail", "?")], align=True)
"""How a berth works from the end of the period before. Minutes count from now."""


def known_periods(view: View, calendar: Calendar, berths: Integers) -> RecordArray:
    """A row of periods per berth, the last without end. It has no columns if nothing is in the way."""
    now, ids = view.now_min, berths.tolist()
    at_berths = [disruption for disruption in view.disruptions if not set(disruption.berths).isdisjoint(ids)]
    if not at_berths:
        return np.zeros((len(ids), 0), PERIOD)
    ends = sorted(
        {
            time
            for disruption in at_berths
            for time in (disruption.start_min, disruption.end_min)
            if time > now
        }
    )
    return tabulate_periods(calendar, ids, now, ends[: parameters.MOST_PERIODS])


def tabulate_periods(calendar: Calendar, berths: Iterable[int], now: int, ends: list[int]) -> RecordArray:
    """A row per berth, with a period up to each of the ends and an undisturbed one after the last."""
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
    return np.array(rows, PERIOD)


@kernel
def next_berthing(periods: RecordArray, time: float) -> float:
    """The first moment from `time` on at which a ship may moor."""
    for index in range(len(periods)):
        if time < periods[index]["end"]:
            if periods[index]["can_berth"]:
                break
            time = periods[index]["end"]
    return time


@kernel
def departure(periods: RecordArray, time: float, work: float) -> float:
    """When a ship sails that has this much undisturbed handling left at `time`."""
    for index in range(len(periods)):
        period = periods[index]
        if time >= period["end"]:
            continue
        possible = (period["end"] - time) * period["pace"]
        if period["can_sail"] and work <= possible:
            return time + (work / period["pace"] if work > 0 else 0.0)
        time, work = period["end"], max(0.0, work - possible)
    return time + work


@kernel
def disruption_delay(periods: RecordArray, ready: float, handling: float) -> float:
    """How much later than undisturbed a ship sails that could moor at `ready`."""
    return departure(periods, next_berthing(periods, ready), handling) - ready - handling


@kernel
def add_disruption_delays(periods: RecordArray, ready: Integers, handling: Integers) -> None:
    """Add the delay by disruptions to the handling of each ship (row) at each berth (column) that it fits."""
    for ship in range(len(handling)):
        for berth in range(len(periods)):
            if handling[ship, berth] != FORBIDDEN:
                minutes = disruption_delay(
                    periods[berth], float(ready[ship, berth]), float(handling[ship, berth])
                )
                handling[ship, berth] += round(minutes)
