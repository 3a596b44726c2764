"""Deciding, once for a whole file, which number of a date is the day."""

from collections.abc import Callable

import numpy as np

from scenarios.files.cells import Flags, Floats, Integers, Texts
from scenarios.files.options import DateOrder
from scenarios.files.remarks import Remarks, counted, quoted
from scenarios.files.times.written import (
    DAY,
    NAMED_SHORT_YEAR,
    SHORT_YEAR,
    YEAR_FIRST,
    YEAR_LAST,
    WrittenDates,
    read_written,
)
from terminal.errors import InputError

_YEARS = (1950, 2100)
_TYPOS_TOLERATED = 0.05


def settle_order(
    written: WrittenDates,
    lines: Integers,
    given: DateOrder | None,
    other_dates: Callable[[], Texts],
    remarks: Remarks,
) -> DateOrder:
    """The given order, or the one that the dates prove. The file's other columns may have to be consulted."""
    if given:
        if (proved := _proved_order(written, None)) not in (None, given):
            remarks.warnings.append(f"--date-order is {given}, but the dates look {proved}.")
        return given
    order = _proved_order(written, lines)
    open_cells = _open_cells(written)
    if not open_cells.any():
        return order or "day-first"
    if order is None:
        everything = read_written(np.concatenate([written.texts, other_dates()]))
        order = _proved_order(everything, None)
    if order is None:
        first = int(np.argmax(open_cells))
        year_first = ", or year-first" if written.form[first] == SHORT_YEAR else ""
        raise InputError(
            f"line {lines[first]}: the date {quoted(written.texts[first])} is ambiguous, and no other date "
            "tells the day from the month. Give --date-order day-first or --date-order "
            f"month-first{year_first}."
        )
    remarks.notes.append(f"Dates are {order}.")
    return order


def _open_cells(written: WrittenDates) -> Flags:
    """The dates whose meaning depends on the order."""
    first, second, _ = written.numbers
    flags: Flags = (written.form == SHORT_YEAR) | ((written.form == YEAR_LAST) & (first != second))
    return flags


def _proved_order(written: WrittenDates, lines: Integers | None) -> DateOrder | None:
    first, second, third = written.numbers
    telling = written.form == YEAR_LAST
    short = (written.form == SHORT_YEAR) | (written.form == NAMED_SHORT_YEAR)
    if short.any():
        # Years vary much less than days do.
        early, late = np.ptp(first[short]), np.ptp(third[short])
        could_lead = first[short].min() > 12 and second[short].max() <= 12 and third[short].max() <= 31
        if could_lead and not telling.any() and 2 * early < late:
            return "year-first"
        if not could_lead or telling.any() or 2 * late < early:
            telling = telling | (written.form == SHORT_YEAR)
    day_first = telling & (first > 12) & (first <= 31) & (second <= 12)
    month_first = telling & (second > 12) & (second <= 31) & (first <= 12)
    fewer, more = sorted((day_first.sum(), month_first.sum()))
    if more and fewer <= _TYPOS_TOLERATED * more:
        return "day-first" if day_first.sum() == more else "month-first"
    if fewer and lines is not None:
        one, other = np.argmax(day_first), np.argmax(month_first)
        raise InputError(
            f"the dates are in two orders: line {lines[one]} has {quoted(written.texts[one])} and line "
            f"{lines[other]} has {quoted(written.texts[other])}. Correct the file, or give --date-order "
            "day-first or month-first to reject the dates that do not fit."
        )
    return None


def wall_seconds(written: WrittenDates, order: DateOrder, remarks: Remarks) -> Floats:
    """Seconds since 1970 on the clock that each cell uses; NaN for a cell that is no date."""
    form = written.form
    first, second, third = written.numbers
    short = (form == SHORT_YEAR) | (form == NAMED_SHORT_YEAR)
    year_leads = (form == YEAR_FIRST) | (short & (order == "year-first"))
    year, month, day = np.where(year_leads, first, third), second, np.where(year_leads, third, first)
    year = np.where(short, year + np.where(year < 69, 2000, 1900), year)
    swap = ((form == YEAR_LAST) | (form == SHORT_YEAR)) & (order == "month-first")
    swap |= _swapped_by_spreadsheet(written, np.where(swap, month, day), remarks)
    month, day = np.where(swap, day, month), np.where(swap, month, day)

    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (day - 1)
    valid = (form >= YEAR_FIRST) & (month >= 1) & (month <= 12) & (days.astype("datetime64[M]") == months)
    valid &= (year >= _YEARS[0]) & (year <= _YEARS[1]) & ((form != YEAR_LAST) | (order != "year-first"))
    return np.where(valid, days.astype(np.int64) * DAY + written.seconds, np.nan)


def _swapped_by_spreadsheet(written: WrittenDates, day: Integers, remarks: Remarks) -> Flags:
    """A spreadsheet set to the other order misreads the dates up to the 12th, and leaves the rest as text."""
    converted: Flags = written.form == YEAR_FIRST
    left = (written.form == YEAR_LAST) | (written.form == SHORT_YEAR)
    if min(converted.sum(), left.sum()) < 10 or day[converted].max() > 12 or day[left].min() <= 12:
        return np.zeros_like(converted)
    remarks.warnings.append(
        "All dates after the 12th of a month are text and all others are spreadsheet dates: the mark of a "
        f"spreadsheet that mistook days for months. Day and month are swapped back in "
        f"{counted(int(converted.sum()), 'date')}."
    )
    return converted
