"""Stays that are split over rows: one gives the arrival and a later one the departure.

A cruise schedule with a row for each day writes a stay overnight in this way.
"""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from scenarios.definition.call_log import LogOptions
from scenarios.files.cells import Flags, Floats, Integers, each, folded, says_nothing, unaccented
from scenarios.files.remarks import Remarks, counted
from scenarios.files.times.parsing import Times, TimeSource, read_times
from scenarios.files.times.written import DAY
from scenarios.logs.calls import tuning
from scenarios.logs.columns.fields import Fields

_STARTS = ("arrival", "anchored", "berthed")
_STAYS_ON = re.compile(
    r"\W*(o/?n|o/?nt|ovn|over ?night|in port|stay|pernoct\w*|pernoit\w*|nuit\w*|uber ?nacht)?\W*"
)


def join_split_stays(fields: Fields, kept: Flags, options: LogOptions, remarks: Remarks) -> Fields:
    """The fields, with the times of the whole stay in each kept row that gave only a part of it."""
    names = [name for name in (*_STARTS, "departed") if name in fields.times]
    if "departed" not in names or len(names) < 2:
        return fields
    times = {name: fields.time(name) for name in names}
    starts = np.fmin.reduce([times[name] for name in names[:-1]])
    opens, closes = ~np.isnan(starts), ~np.isnan(times["departed"])
    parts = kept & ~(opens & closes) & np.isnan(fields.quantity("handling_hours"))
    for name in names:
        odd = parts & fields.times[name].unreadable
        parts[odd] = each(fields.columns.cells[fields.mapping[name][-1]][odd], _is_left_open, bool)
    if not (parts & opens).any() or not (parts & closes).any():
        return fields

    days = _days(fields, options)
    moments = np.where(opens, starts, times["departed"])
    if days is not None:
        moments, reach = np.where(opens | closes, moments, days + DAY / 2), tuning.NEXT_DAY_SECONDS
    else:
        # Where most rows are whole, two that are not may just be two calls that each lack a time.
        reach = tuning.SAME_NUMBER_SECONDS if 2 * parts.sum() > kept.sum() else 0
    stays = _stays(fields, np.flatnonzero(kept & ~np.isnan(moments)), parts, moments, opens, closes, reach)
    if not stays:
        return fields
    remarks.notes.append(
        f"The arrival and the departure stand in different rows for {counted(len(stays), 'stay')}, the "
        f"first on line {fields.columns.lines[min(map(min, stays))]}. These rows are joined."
    )
    rows, owners = np.concatenate(stays), np.repeat(np.arange(len(stays)), list(map(len, stays)))
    joined = {name: _shared(fields.times[name], times[name], rows, owners) for name in names}
    return replace(fields, times=fields.times | joined)


def _is_left_open(cell: str) -> bool:
    return says_nothing(cell) or _STAYS_ON.fullmatch(unaccented(cell)) is not None


def _days(fields: Fields, options: LogOptions) -> Floats | None:
    """Each row's day, where one column of dates serves both the arrival and the departure."""
    date, *clock = fields.mapping["departed"]
    if not clock or not any(fields.mapping[name][0] == date for name in _STARTS if name in fields.mapping):
        return None
    source = TimeSource(date, fields.columns.cells[date], None, utc=False)
    others = np.concatenate(list(fields.columns.cells.values()))
    reading = options.reading._replace(timezone=None)
    times = read_times({date: source}, fields.columns.lines, lambda: others, reading, Remarks())
    return times[date].per_row(np.fmin)


def _stays(
    fields: Fields, rows: Integers, parts: Flags, moments: Floats, opens: Flags, closes: Flags, reach: float
) -> list[list[int]]:
    """The rows of each split stay: one vessel's rows that follow each other, from a start to a departure."""
    vessels = pd.factorize(each(fields.cells("vessel"), folded))[0]
    calls = each(fields.cells("call"), lambda text: "" if says_nothing(text) else folded(text))
    firsts = fields.time("arrival")
    stays: list[list[int]] = []
    stay: list[int] = []
    for row in rows[np.lexsort((moments[rows], vessels[rows]))].tolist():
        if stay:
            last = stay[-1]
            numbered = bool(calls[row] and calls[last])
            near = moments[row] - moments[last] <= (tuning.SAME_NUMBER_SECONDS if numbered else reach)
            came_anew = firsts[row] > firsts[stay[0]] or (opens[row] and np.isnan(firsts[stay[0]]))
            if (
                vessels[row] != vessels[last]
                or not near
                or came_anew
                or (numbered and calls[row] != calls[last])
            ):
                stay = []
        stay = [*stay, row] if parts[row] and (stay or opens[row]) else []
        if stay and closes[row]:
            stays.append(stay)
            stay = []
    return stays


def _shared(times: Times, values: Floats, rows: Integers, owners: Integers) -> Times:
    """The times, with the earliest of each stay in all its rows."""
    earliest = pd.Series(values[rows]).groupby(owners).transform("min").to_numpy()
    known, others = ~np.isnan(earliest), ~np.isin(times.rows, rows)
    every_row = np.r_[times.rows[others], rows[known]]
    order = np.argsort(every_row, kind="stable")
    unreadable = times.unreadable.copy()
    unreadable[rows] = False
    every_value = np.r_[times.values[others], earliest[known]]
    return replace(times, rows=every_row[order], values=every_value[order], unreadable=unreadable)
