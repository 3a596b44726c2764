"""The numbers of dates as they are written, before it is known which is the day and which the month."""

from dataclasses import dataclass

import numpy as np

from scenarios.files.cells import Flags, Floats, Integers, Texts, groups, says_nothing
from scenarios.files.times.layouts import CharacterRange, Layout, layout_of, plain, shapes

UNREADABLE, BLANK, YEAR_FIRST, YEAR_LAST, SHORT_YEAR, NAMED_SHORT_YEAR = range(6)
"""What a cell's numbers are.

YEAR_FIRST: year, month, day. YEAR_LAST: day and month in some order, then the year. SHORT_YEAR: three numbers
of up to two digits. NAMED_SHORT_YEAR: likewise, with the month known to be the second.
"""

DAY = 86_400
_SERIAL_OF_1970 = 25_569


@dataclass(frozen=True)
class WrittenDates:
    """One entry for each cell."""

    texts: Texts
    form: Integers
    numbers: Integers
    """Three rows: the first, second and third number of each date."""
    seconds: Integers
    has_clock: Flags
    zone: Texts
    offset: Floats
    """Seconds ahead of UTC, where the cell gives them as a number."""


def read_written(cells: Texts) -> WrittenDates:
    """Take each cell apart."""
    count = len(cells)
    whole = "".join(cells)
    texts = list(map(str.strip if whole.isascii() and whole.isprintable() else plain, cells))
    written = WrittenDates(
        texts=np.array(texts, dtype=object),
        form=np.full(count, UNREADABLE),
        numbers=np.zeros((3, count), dtype=np.int64),
        seconds=np.zeros(count, dtype=np.int64),
        has_clock=np.zeros(count, dtype=bool),
        zone=np.full(count, "", dtype=object),
        offset=np.full(count, np.nan),
    )
    for shape, at in groups(np.array(shapes(texts), dtype=object)):
        if layout := layout_of(shape):
            _fill(written, at, layout, len(shape))
        elif says_nothing(shape):
            written.form[at] = BLANK
    # Databases write a date long ago where they have none.
    ancient = np.flatnonzero((written.form == YEAR_FIRST) & (written.numbers[0] <= 1900))
    written.form[[index for index in ancient if says_nothing(texts[index])]] = BLANK
    return written


def _fill(written: WrittenDates, at: Integers, layout: Layout, width: int) -> None:
    letters = np.frombuffer("".join(written.texts[at]).encode("ascii", "replace"), np.uint8).reshape(
        -1, width
    )

    def number(span: CharacterRange) -> Integers:
        digits = letters[:, span[0] : span[1]].astype(np.int64) - ord("0")
        return digits @ 10 ** np.arange(span[1] - span[0] - 1, -1, -1)

    date = [number(span) for span in layout.date]
    sizes = [end - start for start, end in layout.date]
    if layout.kind == "calendar":
        written.form[at], written.numbers[:, at] = _calendar(date, sizes, layout.month)
    else:
        total = date[0] if layout.kind == "unix" else _serial_seconds(date, sizes)
        written.form[at], written.numbers[:, at] = YEAR_FIRST, _year_month_day(total // DAY)
        written.seconds[at] = total % DAY
    written.has_clock[at] = bool(layout.clock) or layout.kind != "calendar"
    written.zone[at] = layout.zone
    if layout.clock:
        seconds, valid = _time_of_day([number(span) for span in layout.clock], layout.half_day)
        written.seconds[at] = seconds
        written.form[at[~valid]] = UNREADABLE
    if layout.offset:
        offset = sum(number(span) * unit for span, unit in zip(layout.offset, (3600, 60), strict=False))
        written.offset[at] = layout.offset_sign * offset
        written.form[at[offset > 14 * 3600]] = UNREADABLE


def _calendar(date: list[Integers], sizes: list[int], month: int) -> tuple[int, list[Integers]]:
    if not month:
        return YEAR_FIRST if sizes[0] == 4 else YEAR_LAST if sizes[2] == 4 else SHORT_YEAR, date
    months = np.full_like(date[0], month)
    if sizes[1] == 4:
        return YEAR_FIRST, [date[1], months, date[0]]
    return YEAR_FIRST if sizes[0] == 4 else NAMED_SHORT_YEAR, [date[0], months, date[1]]


def _serial_seconds(date: list[Integers], sizes: list[int]) -> Integers:
    seconds = (date[0] - _SERIAL_OF_1970) * DAY
    if len(date) == 1:
        return seconds
    # Four decimals of a day are too coarse to tell seconds.
    step = 60 if sizes[1] <= 4 else 1
    steps: Integers = np.rint(date[1] / 10 ** sizes[1] * DAY / step).astype(np.int64)
    return seconds + steps * step


def _year_month_day(days: Integers) -> list[Integers]:
    months = days.astype("datetime64[D]").astype("datetime64[M]")
    count = months.astype(np.int64)
    return [count // 12 + 1970, count % 12 + 1, days - months.astype("datetime64[D]").astype(np.int64) + 1]


def _time_of_day(clock: list[Integers], half_day: str) -> tuple[Integers, Flags]:
    hour, minute, second = clock + [np.zeros_like(clock[0])] * (3 - len(clock))
    valid = (minute < 60) & (second < 60)
    if half_day == "am":
        valid &= hour <= 12
        hour = hour % 12
    elif half_day == "pm":
        hour = np.where(hour < 12, hour + 12, hour)
    seconds = hour * 3600 + minute * 60 + second
    return seconds, valid & (seconds <= DAY)
