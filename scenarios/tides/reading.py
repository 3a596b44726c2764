"""Reading a tide table: from a user's file to the water during a run."""

import re
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from scenarios.definition.port import TideTable
from scenarios.files.cells import Flags, Floats, Integers, Texts, each, sample, says_nothing
from scenarios.files.options import ReadingOptions
from scenarios.files.remarks import Remarks, counted, listed, quoted
from scenarios.files.tables.opening import LIMIT_MB
from scenarios.files.tables.series import Series, open_series
from scenarios.files.text import read_bytes
from scenarios.files.times.order import settle_order, wall_seconds
from scenarios.files.times.parsing import value_texts
from scenarios.files.times.written import DAY, read_written
from scenarios.files.times.zones import written_offsets
from scenarios.tides.clock import WallTimes, seconds_into_run, stated_clock
from scenarios.tides.columns import Pair, find_pairs
from scenarios.tides.curve import Readings, curve_of
from scenarios.tides.heights import check_heights, datum_m, read_heights
from scenarios.tides.words import HIGH, LOW, VOCABULARY, says
from terminal.errors import InputError
from terminal.model.tides import Tide


def read_tide(
    path: Path, tide: TideTable, port_timezone: str | None, origin: datetime, days: float
) -> tuple[Tide, list[str]]:
    """The tide in minutes from `origin`, and the warnings about it, followed by a note of how it was read."""
    data, remarks = read_bytes(path, LIMIT_MB), Remarks()
    try:
        readings = _readings(data, tide, port_timezone, origin, days, remarks)
        time_min, height_m = curve_of(readings, origin, days, remarks)
    except InputError as error:
        message = _with_keys(str(error))
        if path.suffix.lower() == ".json" and "JSON" not in message:
            message = re.sub(r"\bline(?=s? \d)", "record", message)
        raise InputError(f"{path}: {message}") from None
    told = [*dict.fromkeys(remarks.warnings), " ".join(reversed(remarks.notes))]
    return Tide(time_min, height_m, source=path.name), [f"{path.name}: {_with_keys(text)}" for text in told]


def _with_keys(message: str) -> str:
    """The reader of tables names the flags of the log commands, which here are keys of `[tide]`."""
    flag = r"--(sheet|date-order|decimal|encoding)\b"
    return re.sub(flag, lambda found: f"tide.{found[1].replace('-', '_')}", message)


def _readings(
    data: bytes, tide: TideTable, port_timezone: str | None, origin: datetime, days: float, remarks: Remarks
) -> Readings:
    options = ReadingOptions(tide.sheet, tide.date_order, tide.decimal, tide.encoding)
    series = open_series(data, VOCABULARY, options, remarks)
    pairs = find_pairs(series.columns, tide)
    headers = list(dict.fromkeys(pair.header for pair in pairs))
    text = series.text + _constants(series) + (headers if len(pairs) > 1 else [])
    _check_both_waters(series, headers)

    parts = []
    for pair in pairs:
        rows, times = _times_of(pair, series.lines, pairs)
        values, unit = read_heights(pair.header, pair.heights[rows], series.lines[rows], text, tide)
        parts.append((times, values, series.lines[rows]))
    texts, height_m, line = map(np.concatenate, zip(*parts, strict=True))
    order = np.argsort(line, kind="stable")
    texts, height_m, line = texts[order], height_m[order], line[order]
    if np.isnan(height_m).all():
        raise InputError(f"there are no heights under {listed(headers)}.")
    seconds, offsets, dated = _wall_times(texts, height_m, line, tide, remarks)
    height_m, line = height_m[dated], line[dated]
    check_heights(height_m, line, unit)

    stated = stated_clock([pair.times.header for pair in pairs], text)
    start = origin.replace(tzinfo=UTC).timestamp()
    wall, run = WallTimes(seconds[dated], offsets[dated], line, stated), (start, start + days * DAY)
    elapsed, clock = seconds_into_run(wall, height_m, tide.timezone, port_timezone, run, remarks)
    height_m = height_m + datum_m(" ".join(headers), text, height_m, tide.datum_m, remarks)
    remarks.notes.append(
        f"{counted(int(np.isfinite(height_m).sum()), 'reading')} under {listed(headers, 4)}, in {unit} and "
        f"{clock}, from {np.nanmin(height_m):.2f} to {np.nanmax(height_m):.2f} m above the channel's datum."
    )
    return Readings(elapsed / 60, height_m, line)


def _constants(series: Series) -> list[str]:
    """Columns that repeat one value, such as a unit, say what a line above the table would."""
    seen = {name: set(sample(cells)) for name, cells in series.columns.items()}
    words = {name: min(values) for name, values in seen.items() if len(values) == 1}
    zones = {name: "/".join(sorted(values)) for name, values in seen.items() if says(name, r"\w*zone|tz")}
    return [f"{name}: {value}" for name, value in (words | zones).items()] + [
        value for value in words.values() if len(value) > 1 or value == "m"
    ]


def _check_both_waters(series: Series, headers: list[str]) -> None:
    labels = [seen.pop() for cells in series.columns.values() if len(seen := set(sample(cells))) == 1]
    for own, letter, other in ((HIGH, "H", LOW), (LOW, "L", HIGH)):
        by_label = any(
            label == letter or re.fullmatch(f"({own})( water| tide)?", label.lower()) for label in labels
        )
        by_header = all(says(name, own) and not says(name, other) for name in headers)
        if by_header or (by_label and len(headers) == 1):
            raise InputError("the table has only high waters or only low waters. Give both, or a full curve.")


def _times_of(pair: Pair, lines: Integers, pairs: list[Pair]) -> tuple[Integers, Texts]:
    """The rows that have a reading in this pair of columns, and the date and time of each as one text."""
    rows, found = value_texts(pair.times)
    if (several := np.flatnonzero(np.diff(rows) == 0)).size:
        raise InputError(f"line {lines[rows[several[0]]]} has several times in one cell. Give each its own.")
    texts = np.full(len(lines), "", object)
    texts[rows] = found
    timeless = each(pair.times.dates if pair.times.clocks is None else pair.times.clocks, says_nothing, bool)
    blank = each(pair.heights, says_nothing, bool)
    # With high and low waters in a column each, a blank is no missing reading.
    shared = sum(other.times.header == pair.times.header for other in pairs) > 1
    used = np.flatnonzero(~(blank & (timeless | shared)))
    return used, np.where(timeless, "", texts)[used]


def _wall_times(
    texts: Texts, heights: Floats, lines: Integers, tide: TideTable, remarks: Remarks
) -> tuple[Floats, Floats, Flags]:
    """Seconds since 1970 as written, the offsets that cells state, and which rows are readings at all."""
    written = read_written(texts)
    order = settle_order(written, lines, tide.date_order, lambda: np.empty(0, object), remarks)
    seconds = wall_seconds(written, order, remarks)
    dated = ~np.isnan(seconds)
    lost = ~dated & ~np.isnan(heights)
    # A row without a time at the foot of a table is a total or a mean.
    at_foot = lines > lines[dated].max(initial=0)
    if (bad := lost & ~(at_foot & dated.any() & ~each(texts, lambda text: ":" in text, bool))).any():
        at = np.argmax(bad)
        cause = f": {quoted(texts[at])} is not a date and time" if texts[at] else " has a height but no time"
        raise InputError(f"line {lines[at]}{cause}.")
    if lost.any():
        remarks.warnings.append(
            f"Line {lines[np.argmax(lost)]}, below the table, has no time and is left out."
        )
    return seconds, written_offsets(written), dated
