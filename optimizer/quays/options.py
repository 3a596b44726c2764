"""A problem laid out for kernels, with times counted from its origin, and what a stay costs."""

from typing import NamedTuple

import numpy as np

from optimizer.kernels.arrays import Integers, Reals, Record, RecordArray
from optimizer.kernels.compiling import inline_kernel, signed, unsigned
from optimizer.quays.problem import QuayProblem, Windows, places

FAR = 2**60
"""Beyond every time and every place."""

OPTION = np.dtype(
    [
        ("quay", np.int64),
        ("handling", np.int64),
        ("cranes", np.int64),  # 0 where the quay does not count them
        ("pool", np.int64),  # the quay's cranes
        ("fixed", np.int64),  # whether those are fixed cranes
        ("size", np.int64),  # the ship's length and one clearance
        ("low", np.int64),  # the range in which its lower end may lie
        ("high", np.int64),
        ("preferred", np.int64),
        ("arrival", np.int64),
        ("ready", np.int64),  # the later of the arrival and the quay's opening
        ("latest", np.int64),  # the earlier of the ship's latest end and the quay's closing
        ("due", np.int64),
        ("berthing", np.int32),  # ranges of rows of the windows; empty for any time
        ("berthing_stop", np.int32),
        ("sailing", np.int32),
        ("sailing_stop", np.int32),
        ("mode_cranes", np.int64),
        ("base", np.float64),
        ("weight", np.float64),
        ("wait_cost", np.float64),
        ("late_cost", np.float64),
        ("distance_cost", np.float64),  # per centimetre
    ]
)
"""A mode of a ship, within one stretch of water that is deep enough for it."""

STAY = np.dtype(
    [
        ("option", np.int64),  # -1 for a ship without a place, and for a fixed stay
        ("quay", np.int64),
        ("start", np.int64),
        ("end", np.int64),
        ("x", np.int64),  # it takes up the quay from x to x + size
        ("size", np.int64),
        ("crane", np.int64),  # the first of its fixed cranes, from 0
        ("cranes", np.int64),
        ("late", np.float64),  # by how much it breaks its time limits
        ("cost", np.float64),
    ]
)
"""A particle's position is a `STAY` for each ship."""


class Options(NamedTuple):
    """Ship i has `options[offsets[i]:offsets[i + 1]]`, by quay. `windows` has a row for each window."""

    options: RecordArray
    offsets: Integers
    windows: Integers
    changeover: int


def tabulate(problem: QuayProblem) -> Options:
    """The ways to serve each ship. Equal lists of windows are held once."""
    origin, horizon = problem.origin, problem.horizon
    rows, offsets = [], [0]
    spans: list[tuple[int, int]] = []
    ranges: dict[Windows | None, tuple[int, int]] = {None: (0, 0)}

    def since_origin(time: int | None) -> int:
        return FAR if time is None or time > horizon else max(-1, time - origin)

    def range_of(windows: Windows | None) -> tuple[int, int]:
        if (known := ranges.get(windows)) is None:
            first = len(spans)
            spans.extend(
                [(since_origin(begin), since_origin(end)) for begin, end in windows or ()] or [(-1, -1)]
            )
            known = ranges[windows] = first, len(spans)
        return known

    for ship in problem.ships:
        arrival, latest = ship.arrival - origin, since_origin(ship.latest)
        windows = *range_of(ship.berthing_windows), *range_of(ship.sailing_windows)
        due = max(-FAR, min(ship.due - origin, FAR))
        for number, cranes, handling, cost in sorted(ship.modes):
            quay = problem.quays[number]
            size, rate = (
                (1, 0.0) if quay.separate else (ship.length_cm + quay.clearance_cm, ship.distance_cost)
            )
            ready = arrival if quay.opens is None else max(arrival, quay.opens - origin)
            needs = handling, 0 if quay.cranes is None else cranes, quay.cranes or 0, quay.fixed_cranes, size
            times = arrival, ready, min(latest, since_origin(quay.closes)), due, *windows
            costs = cost, ship.weight, ship.wait_cost, ship.late_cost, rate / 100
            for place in places(quay, ship.length_cm, ship.draft_cm):
                rows.append((number, *needs, *place, ship.preferred_cm, *times, cranes, *costs))
        offsets.append(len(rows))
    table = np.array(spans, np.int64).reshape(-1, 2)
    return Options(np.array(rows, OPTION), np.array(offsets), table, problem.changeover)


class Scales(NamedTuple):
    """A problem's typical stay and ship's length, and the typical cost of waiting for one stay."""

    stay: float
    size: float
    cost: float


def scales_of(table: Options) -> Scales:
    """The units in which the search's constants are given."""
    first, stays = (
        table.options[table.offsets[:-1]],
        np.minimum.reduceat(table.options["handling"], table.offsets[:-1]),
    )
    waiting = ((first["weight"] + first["wait_cost"] + first["late_cost"] / 4) * stays).mean()
    moving = (table.options["distance_cost"] * table.options["size"]).mean() / 4
    cost = max(waiting, moving) or np.ptp(table.options["base"]) or 1.0
    return Scales(float(stays.mean()), float(table.options["size"].mean()), float(cost))


def least_costs(table: Options) -> Reals:
    """Per ship, a cost below that of any stay."""
    options = table.options
    wait, end = options["ready"] - options["arrival"], options["ready"] + options["handling"]
    cost = options["base"] + options["weight"] * (end - options["arrival"]) + options["wait_cost"] * wait
    cost += options["late_cost"] * np.maximum(0, end - options["due"])
    return np.asarray(np.minimum.reduceat(cost, table.offsets[:-1]))


def fixed_stays(problem: QuayProblem) -> RecordArray:
    """A `STAY` for each fixed stay."""
    rows = []
    for stay in problem.fixed:
        quay = problem.quays[stay.quay]
        x, size = (
            (0, 1) if quay.separate else (stay.from_cm, stay.length_cm and stay.length_cm + quay.clearance_cm)
        )
        times = max(-FAR, stay.start - problem.origin), max(-FAR, stay.end - problem.origin)
        cranes = 0 if quay.cranes is None else stay.cranes
        rows.append((-1, stay.quay, *times, x, size, stay.first_crane - 1, cranes, 0.0, 0.0))
    return np.array(rows, STAY)


@inline_kernel
def timing(option: Record, windows: Integers, ready: int) -> tuple[int, int, int]:
    """The first stay from `ready` on: its start, its end, and by how much it breaks limits or misses windows.

    A ship whose waiting costs nothing of itself waits for its sailing window at anchor, not alongside.
    """
    start, late = _next_open(windows, option["berthing"], option["berthing_stop"], ready)
    end, overdue = _next_open(windows, option["sailing"], option["sailing_stop"], start + option["handling"])
    if not option["wait_cost"] and option["berthing"] == option["berthing_stop"]:
        start = end - option["handling"]
    return start, end, late + overdue + max(0, end - option["latest"])


@inline_kernel
def _next_open(windows: Integers, first: int, stop: int, time: int) -> tuple[int, int]:
    if first == stop:
        return time, 0
    low, count = signed(first), signed(stop - first)
    while count > 1:
        half = count >> 1
        low += half * (windows[unsigned(low + half - 1), 1] < time)
        count -= half
    return max(time, windows[unsigned(low), 0]), max(0, time - windows[unsigned(low), 1])


@inline_kernel
def time_cost(option: Record, start: int, end: int) -> float:
    """All of a stay's cost but that of its distance from the preferred place."""
    cost: float = option["base"] + option["weight"] * (end - option["arrival"])
    cost += option["wait_cost"] * (start - option["arrival"])
    cost += option["late_cost"] * max(0, end - option["due"])
    return float(cost)
