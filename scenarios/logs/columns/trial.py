"""Trying columns as a call's times on some rows, by the rules that `calls/stays.py` applies to all."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from scenarios.files.cells import Flags, Floats, Integers, Texts
from scenarios.files.options import DateOrder
from scenarios.files.remarks import Remarks
from scenarios.files.times.order import settle_order, wall_seconds
from scenarios.files.times.parsing import TimeSource, value_texts
from scenarios.files.times.written import read_written
from scenarios.logs.columns import tuning
from scenarios.logs.columns.candidates import Parts
from terminal.errors import InputError


class Timed(NamedTuple):
    """A column's times on the rows tried, in hours; NaN where it has none."""

    parts: Parts
    first: Floats
    last: Floats
    """A cell may hold several."""
    planned: Flags


class Outcome(NamedTuple):
    """What a reading makes of each row tried. Times are in hours."""

    usable: Flags
    start: Floats
    end: Floats
    wait: Floats
    """NaN unless the reading has a time before berthing."""


def rows_to_try(count: int) -> Integers:
    """A bounded number of rows from all parts of a table."""
    if count <= tuning.BLOCKS * tuning.BLOCK_ROWS:
        return np.arange(count)
    starts = np.linspace(0, count - tuning.BLOCK_ROWS, tuning.BLOCKS).astype(np.int64)
    return (starts[:, None] + np.arange(tuning.BLOCK_ROWS)).ravel()


def try_times(
    columns: Iterable[Parts], cells: Mapping[str, Texts], rows: Integers, order: DateOrder | None
) -> dict[Parts, Timed]:
    """Read the columns without complaint. What is wrong with those that are chosen is said later."""
    wanted = list(dict.fromkeys(columns))
    if not wanted:
        return {}
    values = [
        value_texts(TimeSource("", cells[date][rows], cells[clock[0]][rows] if clock else None, utc=False))
        for date, *clock in wanted
    ]
    written = read_written(np.concatenate([texts for _, texts in values]))
    places = np.concatenate([index * len(rows) + row for index, (row, _) in enumerate(values)])

    def read(order: DateOrder) -> tuple[Floats, Floats]:
        hours = (wall_seconds(written, order, Remarks()) - np.nan_to_num(written.offset)) / 3600
        first, last = np.full((2, len(wanted) * len(rows)), np.nan)
        np.fmin.at(first, places, hours)
        np.fmax.at(last, places, hours)
        return first.reshape(len(wanted), -1), last.reshape(len(wanted), -1)

    with suppress(InputError):
        order = order or settle_order(written, places, None, lambda: written.texts[:0], Remarks())
    # Where these rows do not tell the order, the wrong one would tear their times months apart.
    orders: list[DateOrder] = [order] if order else ["day-first", "month-first"]
    first, last = min(
        map(read, orders), key=lambda both: np.nansum(np.fmax.reduce(both[1]) - np.fmin.reduce(both[0]))
    )
    actual = np.zeros(len(rows), dtype=bool)
    return {parts: Timed(parts, first[at], last[at], actual) for at, parts in enumerate(wanted)}


def stray_numbers(times: Mapping[Parts, Timed], numeric: set[Parts]) -> set[Parts]:
    """The columns of bare numbers that, read as times, fall nowhere near the dates written in their rows."""
    dates = [timed.first for parts, timed in times.items() if parts not in numeric]
    strays = set()
    for parts in numeric if dates else ():
        apart = np.fmin.reduce(np.abs(np.array(dates) - times[parts].first))
        if (apart > tuning.LONGEST_SPELL).sum() > (apart <= tuning.LONGEST_SPELL).sum():
            strays.add(parts)
    return strays


def outcome(reading: Mapping[str, Timed], handled: Flags) -> Outcome:
    """`handled` marks the rows with a handling time, which need no departure."""
    unknown = np.full(len(handled), np.nan)
    arrival, anchored, berthed, departed = map(reading.get, ("arrival", "anchored", "berthed", "departed"))
    came = np.fmin(arrival.first if arrival else unknown, anchored.first if anchored else unknown)
    alongside = berthed or arrival
    start = _after(alongside.first, came, alongside, reading) if alongside else unknown
    end = _after(departed.last, start, departed, reading) if departed else unknown
    wait = start - came if anchored or (arrival and berthed) else unknown

    backwards = wait < 0
    for timed in filter(None, (arrival, berthed)):
        backwards &= ~timed.planned
    stay = end - start
    timed_well = (stay > 0) & (stay <= tuning.LONGEST_SPELL)
    usable = timed_well | (handled & ~(stay < 0) & ~np.isnan(np.fmin(came, start)))
    return Outcome(usable & ~backwards & ~(np.abs(wait) > tuning.LONGEST_SPELL), start, end, wait)


def _after(times: Floats, earlier: Floats, timed: Timed, reading: Mapping[str, Timed]) -> Floats:
    """Where one date column serves several times of day, a time that runs backwards is on the next day."""
    if len(timed.parts) < 2 or sum(other.parts[0] == timed.parts[0] for other in reading.values()) < 2:
        return times
    return np.where(times < earlier, times + 24 * np.ceil((earlier - times) / 24), times)


def look_like_waits(hours: Floats) -> bool:
    """Whether spans could be waits for a berth, and not the lead of a cut-off or the life of a record."""
    hours = hours[hours >= 0]
    if not len(hours) or np.sort(hours)[len(hours) // 5] > tuning.SHORT_WAIT:
        return False
    return not is_fixed(hours) or bool(np.median(hours) <= tuning.FIXED_LEAD)


def is_fixed(hours: Floats) -> bool:
    """Whether most of several spans are the same to the minute."""
    _, counts = np.unique(np.round(60 * hours[~np.isnan(hours)]), return_counts=True)
    return bool(counts.sum() > 2 and 2 * counts.max() > counts.sum())


def clashes(names: Texts, tried: Outcome) -> int:
    """The stays that begin during a different stay under the same name. A ship is in one place at a time."""
    known = tried.usable & (names != "") & ~np.isnan(tried.end - tried.start)
    stays = sorted(set(zip(names[known], tried.start[known], tried.end[known], strict=True)))
    count, last, until = 0, "", -np.inf
    for name, start, end in stays:
        count += name == last and start < until
        last, until = name, max(end, until) if name == last else end
    return int(count)
