"""Which columns of a tide table hold its times and heights."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from scenarios.definition.port import TideTable
from scenarios.files.cells import Texts, each, folded, sample, says_nothing
from scenarios.files.remarks import listed, quoted
from scenarios.files.tables.series import CLOCK_AND_NUMBER, NUMBER
from scenarios.files.times.layouts import is_date, plain
from scenarios.files.times.parsing import TimeSource, content_of
from scenarios.tides.clock import clocks_in
from scenarios.tides.words import DATE_PARTS, HEIGHT, HIGH, LOW, MINUTE, OTHER, TIME, says, unit_in, words_of
from terminal.errors import InputError

Columns = dict[str, Texts]

_YEAR = re.compile(r"(19|20)\d\d")
_CLOCK = re.compile(r"(?i)(1899-12-3\d |1900-01-0\d )?\d\d? ?([:h时時시] ?\d\d|[ap]m).{0,16}")


class Pair(NamedTuple):
    """A column of times with its heights. A table with a row for each day has several."""

    times: TimeSource
    header: str
    heights: Texts


def find_pairs(columns: Columns, tide: TideTable) -> list[Pair]:
    """The times and heights, told by what the columns hold and, failing that, by their headers."""
    columns = _with_one_date(_split_cells(columns))
    named = [name for name in columns if tide.column and folded(name) == folded(tide.column)]
    if tide.column and not named:
        raise InputError(f"tide.column is {quoted(tide.column)}, but the columns are {listed(columns, 30)}.")
    columns = {name: cells for name, cells in columns.items() if name in named or not _is_other(name)}
    dates = [name for name, cells in columns.items() if name not in named and _holds_dates(name, cells)]
    if not dates:
        raise InputError(f"none of the columns {listed(columns)} holds dates with a year.")
    clocks = [name for name in columns if name not in dates + named and _holds_clocks(name, columns[name])]
    numbers = [name for name in columns if name not in dates + clocks and _mostly(columns[name], NUMBER)]
    if not numbers:
        raise InputError(f"none of the columns {listed(columns)} holds heights.")
    moments = [name for name in dates if content_of(columns[name]) == "moments"]
    order = list(columns)

    def source(name: str) -> TimeSource:
        if name in moments:
            return TimeSource(name, columns[name], None, utc=False)
        day = next((day for day in reversed(dates) if order.index(day) < order.index(name)), dates[0])
        return TimeSource(f"{day} + {name}", _filled_down(columns[day]), columns[name], utc=False)

    times = moments if len(moments) >= len(clocks) else clocks
    if not times:
        return _hourly_pairs(columns, dates[0], numbers)
    groups = _heights_by_time(order, times, numbers)
    if len(groups) < 2 or named:
        time = next((name for name, group in groups.items() if named and named[0] in group), None)
        groups = {time or max(times, key=lambda name: bool(clocks_in(name).offsets)): numbers}
    return [
        Pair(source(time), name, columns[name])
        for time, group in groups.items()
        for name in named or _heights_among(group, columns, tide)
    ]


def _is_other(header: str) -> bool:
    return says(header, OTHER)


def _mostly(cells: Texts, pattern: re.Pattern[str]) -> bool:
    seen = sample(cells)
    return 2 * sum(bool(pattern.fullmatch(plain(cell))) for cell in seen) > len(seen)


def _holds_dates(header: str, cells: Texts) -> bool:
    seen = sample(cells)
    if 2 * sum(map(is_date, seen)) <= len(seen) or content_of(cells) not in ("moments", "days"):
        return False
    # Five digits may be a spreadsheet's date, but also a station's number or a count of tides.
    counts = all(re.fullmatch(r"\d{5}", cell) for cell in seen)
    return not counts or says(header, TIME) or says(header, DATE_PARTS[2])


def _holds_clocks(header: str, cells: Texts) -> bool:
    if _mostly(cells, _CLOCK):
        return True
    if (says(header, HEIGHT) and not says(header, "time|zeit|heure|hora")) or unit_in(header):
        return False
    seen = sample(cells)
    padded = all(re.fullmatch(r"[0-2]\d[0-5]\d", cell) for cell in seen) and min(seen, default="1") < "1"
    return (padded or says(header, f"{TIME}|hr|hh")) and content_of(cells) == "clocks" and len(set(seen)) > 1


def _filled_down(days: Texts) -> Texts:
    """Printed tables give the date only in a day's first row."""
    given = ~each(days, lambda cell: says_nothing(cell) or cell in ('"', "〃"), bool)
    filled: Texts = days[np.maximum.accumulate(np.where(given, np.arange(len(days)), 0))]
    return filled


def _split_cells(columns: Columns) -> Columns:
    """Two columns in place of one with cells such as `03:22 1.3 m`."""
    result = {}
    for name, cells in columns.items():
        if _mostly(cells, CLOCK_AND_NUMBER) and not _mostly(cells, re.compile(r"(?i).*\d ?[ap]m")):
            found = [CLOCK_AND_NUMBER.fullmatch(plain(cell)) for cell in cells]
            for part, label in ((1, "time"), (2, "height")):
                parts = [match[part] if match else cell for match, cell in zip(found, cells, strict=True)]
                result[f"{name} {label}"] = np.array(parts, object)
        else:
            result[name] = cells
    return result


def _with_one_date(columns: Columns) -> Columns:
    """One column in place of year, month and day, and one in place of hour and minute."""

    def called(pattern: str) -> str:
        names = (name for name in columns if re.fullmatch(pattern, " ".join(words_of(name)[:1])))
        return next((name for name in names if not _mostly(columns[name], re.compile(r"\D+day"))), "")

    parts = [called(pattern) for pattern in DATE_PARTS]
    hour, minute = called("hours?|hr|hh|stunde|heure|hora"), called(MINUTE)
    names = list(columns)
    if len(names) == 5 and names[0] == "column 1" and _mostly(columns[names[0]], _YEAR):
        parts, hour = names[:3], names[3]
    elif names[0] == "column 1" and len(names) > 5 and _mostly(columns[names[3]], _YEAR):
        parts = [names[3], names[2], names[0]]  # New Zealand's tables: day, weekday, month, year
    result = dict(columns)
    if all(parts):
        year, month, day = (_filled_down(result.pop(name)) for name in parts)
        result = {"date": year + "-" + month + "-" + day, **result}
    if hour and _mostly(columns[hour], re.compile(r"\d\d?")):
        result[hour] = columns[hour] + ":" + (each(result.pop(minute), "{:0>2}".format) if minute else "00")
    return result


def _hourly_pairs(columns: Columns, date: str, numbers: list[str]) -> list[Pair]:
    """A row for each day, and a column for each hour."""
    hours = {name: re.fullmatch(r"(?i)h?(\d\d?)(?::?00)*(?: ?h)?", name) for name in numbers}
    pairs = [
        Pair(
            TimeSource(date, columns[date], np.full_like(columns[date], f"{hour[1]}:00"), False), name, cells
        )
        for name, cells in columns.items()
        if (hour := hours.get(name))
    ]
    if len(pairs) < 12:
        raise InputError(f"{quoted(date)} has no time of day, and no other column gives one.")
    return pairs


def _heights_by_time(order: list[str], times: list[str], numbers: list[str]) -> dict[str, list[str]]:
    """The columns of numbers that belong to each column of times: those beside it, or in the same order."""
    if len(times) == len(numbers):
        return {time: [number] for time, number in zip(times, numbers, strict=True)}
    groups: dict[str, list[str]] = {}
    for number in numbers:
        if before := [time for time in times if order.index(time) < order.index(number)]:
            groups.setdefault(before[-1], []).append(number)
    return groups


def _heights_among(names: list[str], columns: Columns, tide: TideTable) -> list[str]:
    filled = sum(~each(columns[name], says_nothing, bool) for name in names if says(name, f"{HIGH}|{LOW}"))
    if np.max(filled) == 1 and len(both := [name for name in names if says(name, f"{HIGH}|{LOW}")]) > 1:
        return both
    varying = [name for name in names if _rises_and_falls(columns[name])] or names
    likely = [name for name in varying if says(name, HEIGHT) or unit_in(name)]
    if likely or all(name.startswith("column ") for name in varying):
        # Beside a column with decimals, whole numbers without a unit are counts or flags.
        likely = likely or varying
        if decimal := [name for name in likely if _mostly(columns[name], re.compile(r".*\d[.,]\d.*"))]:
            likely = [name for name in likely if name in decimal or unit_in(name)]
    likely = likely or varying
    units = [unit_in(name) for name in likely]
    wordings = {tuple(word for word in words_of(name) if not unit_in(word)) for name in likely}
    if len(wordings) == 1 and all(units) and len(set(units)) == len(units):
        return [likely[units.index(tide.unit) if tide.unit in units else 0]]
    if len(likely) > 1:
        raise InputError(f"the heights could be {listed(likely)}. Name one as tide.column.")
    return likely


def _rises_and_falls(cells: Texts) -> bool:
    """Unlike a row's number or a station's."""
    values = pd.to_numeric(pd.Series(cells).str.replace(",", ".").str.extract(r"(-?[\d.]+)")[0], "coerce")
    steps = values.dropna().diff()
    return bool((steps > 0).any() and (steps < 0).any())
