"""The time columns of a table, whose cells may hold several values, or lack their time of day."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from itertools import chain
from typing import Literal

import numpy as np

from scenarios.files.cells import Flags, Floats, Integers, Texts, each, sample, says_nothing
from scenarios.files.options import ReadingOptions
from scenarios.files.remarks import Remarks, counted, quoted
from scenarios.files.times.layouts import layout_of, plain, shapes
from scenarios.files.times.order import settle_order, wall_seconds
from scenarios.files.times.written import BLANK, DAY, read_written
from scenarios.files.times.zones import on_one_clock, on_wall_clock

Content = Literal["nothing", "moments", "days", "clocks", "other"]

_DATE_START = r"\d{1,4}(?:[-/.]\d\d?[-/.]|[-/. ][^\W\d]{3,9}[-/. ])\d"
_NEXT_DATE = re.compile(rf"\s*[|;]\s*|(?<=.{{7}}\w)(?:\s*[\n,]\s*| / )(?={_DATE_START})")
_NEXT_CLOCK = re.compile(r"\s*[|;\n/]\s*|(?<=[:h]\d\d)\s*,\s*")
_CLOCK = re.compile(r"(?i)([^\W\d]+ )?\d\d? ?([:h时時시] ?\d\d?|\.\d\d(?!\d)|[ap]\.?m|h$)[^/]{0,16}")
_OWN_CLOCK = re.compile(r"(?i)[ T]+\d\d?:\d\d.*")


@dataclass(frozen=True)
class TimeSource:
    """The cells that hold one field's times."""

    header: str
    dates: Texts
    clocks: Texts | None
    utc: bool
    warn_of_bare_dates: bool = True
    advice: str = ""
    """A sentence to end that warning with."""


@dataclass(frozen=True)
class Times:
    """One field's values, in seconds since 1970. A row can hold any number of them."""

    rows: Integers
    values: Floats
    unreadable: Flags
    """By row: whether it holds something that is not a time."""

    def per_row(self, pick: np.ufunc) -> Floats:
        """One value for each row, or NaN. `pick` is `np.fmin` or `np.fmax`."""
        result = np.full(len(self.unreadable), np.nan)
        pick.at(result, self.rows, self.values)
        return result


def content_of(cells: Texts) -> Content:
    """What most filled cells of a column hold."""
    kinds = Counter(_content(_NEXT_DATE.split(cell.strip())[0]) for cell in sample(cells))
    if not kinds:
        return "nothing"
    if 2 * (kinds["moments"] + kinds["days"]) >= kinds.total():
        return "moments" if kinds["moments"] else "days"
    return "clocks" if 2 * kinds["clocks"] >= kinds.total() else "other"


def _content(cell: str) -> Content:
    text = plain(cell)
    if layout_of(shapes([text])[0]) and not text.startswith(("1899-12-3", "1900-0", "1904-0")):
        timed = re.search(r"\d[:h时時시] ?\d| \d{4}$| \d\d?\.\d\d$|^\d{5}[.,]0*[1-9]|\d{10}|T\d{4}", text)
        midnight = re.search(r"[ T](0?0:00(:00)?|12:00(:00)? AM)$|[a-z,] \d{4}$", text)
        return "moments" if timed and not midnight else "days"
    return "clocks" if _clock_text(_NEXT_CLOCK.split(text)[0]) != "?" else "other"


def _clock_text(cell: str) -> str:
    """A time of day in a form that can follow a date; if it is none, a `?`, which no date can hold."""
    text = re.sub(r"^\d{4}-\d\d-\d\d[ T]|^\d+[/.]\d+[/.]\d{4} ", "", plain(cell))
    if digits := re.fullmatch(r"(?i)(\d{1,6})(?:\.0)? ?(?:hrs?|lt)?", text):
        padded = digits[1].zfill(4 if len(digits[1]) <= 4 else 6)
        return ":".join(re.findall("..", padded))
    if re.fullmatch(r"0?[.,]\d+", text):
        step = 60 if len(text) <= 6 else 1
        seconds = round(float(text.replace(",", ".")) * DAY / step) * step
        return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    return text if _CLOCK.fullmatch(text) else "?"


def _clock_reader(clocks: Texts) -> Callable[[str], list[str]]:
    """A function from a cell to its times. Bare numbers are read in the light of the whole column."""
    seen = [plain(cell) for cell in sample(clocks)]
    whole_hours = all(re.fullmatch(r"\d\d?", text) for text in seen)
    dotted = any(re.fullmatch(r"(\d\d|[1-9])\.\d\d?", text) for text in seen)
    six_digits = any(re.fullmatch(r"\d{5,6}", text) for text in seen)

    def read(text: str) -> str:
        if dotted and re.fullmatch(r"\d\d?(\.\d\d?)?", text):
            return f"{float(text):05.2f}".replace(".", ":")
        if text.isdecimal() and (whole_hours or six_digits):
            return f"{text}:00" if whole_hours else _clock_text(text.zfill(6))
        return _clock_text(text)

    return lambda cell: [] if says_nothing(cell) else [read(text) for text in _NEXT_CLOCK.split(cell.strip())]


def value_texts(source: TimeSource) -> tuple[Integers, Texts]:
    """The text of every value, and the row that holds it."""
    if source.clocks is None:
        whole = "".join(source.dates)
        if not any(mark in whole for mark in ("|", ";", ",", "\n", " / ")):
            return np.arange(len(source.dates)), source.dates
        days = each(source.dates, lambda cell: _NEXT_DATE.split(cell.strip()))
        counts = np.fromiter(map(len, days), np.int64)
        return np.repeat(np.arange(len(days)), counts), _flat(days)
    days, clocks = each(source.dates, _days), each(source.clocks, _clock_reader(source.clocks))
    counts, day_counts = (np.fromiter(map(len, cells), np.int64) for cells in (clocks, days))
    for row in np.flatnonzero(counts != day_counts).tolist():
        if day_counts[row] == 1 and counts[row]:
            days[row] = days[row] * counts[row]
        else:
            days[row], clocks[row], counts[row] = ["no date"], ["or no time"], 1
    return np.repeat(np.arange(len(days)), counts), _flat(days) + " " + _flat(clocks)


def _flat(lists: Texts) -> Texts:
    return np.array(list(chain.from_iterable(lists)), dtype=object)


def _days(cell: str) -> list[str]:
    return [] if says_nothing(cell) else [_OWN_CLOCK.sub("", day) for day in _NEXT_DATE.split(cell.strip())]


def read_times(
    sources: dict[str, TimeSource],
    lines: Integers,
    other_dates: Callable[[], Texts],
    options: ReadingOptions,
    remarks: Remarks,
) -> dict[str, Times]:
    """Each field's times, with one order of day and month and one clock for all of them."""
    if not sources:
        return {}
    rows, texts = zip(*map(value_texts, sources.values()), strict=True)
    ends = np.cumsum([len(part) for part in rows])
    parts = [slice(end - len(part), end) for end, part in zip(ends, rows, strict=True)]
    written = read_written(np.concatenate(texts))
    value_lines = lines[np.concatenate(rows)]
    for source, part in zip(sources.values(), parts, strict=True):
        if source.utc:
            unmarked = part.start + np.flatnonzero(written.zone[part] == "")
            written.zone[unmarked] = "utc"
    order = settle_order(written, value_lines, options.date_order, other_dates, remarks)
    wall = wall_seconds(written, order, remarks)
    if options.wall_clock and options.timezone:
        seconds = on_wall_clock(wall, written, options.timezone)
    else:
        seconds = on_one_clock(wall, written, value_lines, options.timezone, remarks)

    times = {}
    for (field, source), row, part in zip(sources.items(), rows, parts, strict=True):
        read = ~np.isnan(seconds[part])
        unreadable = np.zeros(len(lines), dtype=bool)
        unreadable[row[~read & (written.form[part] != BLANK)]] = True
        times[field] = Times(row[read], seconds[part][read], unreadable)
        # A workbook gives a bare date as midnight, which only a whole column of them gives away.
        all_midnight = read.sum() > 2 and not (wall[part][read] % DAY).any()
        bare = ~written.has_clock[part][read] | all_midnight
        if bare.any() and source.warn_of_bare_dates:
            remarks.warnings.append(
                f"{quoted(source.header)} has no time of day in {counted(int(bare.sum()), 'row')}, the "
                f"first on line {lines[row[read][bare][0]]}: midnight is assumed. {source.advice}".rstrip()
            )
    return times
