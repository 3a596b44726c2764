"""Lengths, durations and weights, with either decimal mark and with or without units."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

import numpy as np
import pandas as pd

from scenarios.files.cells import Flags, Floats, Integers, StoredNumber, Texts, each, says_nothing, unaccented
from scenarios.files.options import DecimalMark
from scenarios.files.remarks import quoted
from scenarios.files.times.layouts import plain
from scenarios.files.units import unit_named, unit_of
from terminal.errors import InputError

Units = dict[str, float]
"""The units that a column may be written in, each as a multiple of the one that it is read in."""

METRES = {"m": 1.0, "ft": 0.3048, "cm": 0.01, "mm": 0.001}
HOURS = {"h": 1.0, "min": 1 / 60, "d": 24.0, "s": 1 / 3600, "m": 1 / 60}

_TERM = re.compile(r"\s*([-+]?(?:\d{1,3}(?:[ ']\d{3})+|\d|[.,]\d)[\d.,]*(?:e[-+]?\d+)?)\s*([^\W\d]*)\.?")
_CLOCK = re.compile(r"(?:(\d+) ?(?:d|days?),? )?(\d+) ?[:h] ?([0-5]\d)(?::([0-5]\d))?")
_ISO_DURATION = re.compile(r"p(?=.*\d)(?:(\d+)d)?(?:t(?:(\d+(?:\.\d+)?)h)?(?:(\d+)m)?(?:(\d+(?:\.\d+)?)s)?)?")
_FEET_AND_INCHES = re.compile(r"(\d+) ?(?:'|ft)[- ]?(?:(\d\d?) ?(?:\"|''|in)?)?")
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}([.,])\d{3}(?![\d.,])")


@dataclass(frozen=True)
class Quantities:
    """A column's values in the unit asked for, NaN where it has none."""

    values: Floats
    unreadable: Flags


def decimal_marks(columns: Iterable[Texts], given: DecimalMark | None) -> set[str]:
    """The given mark, or those that some number in these columns proves to be decimal."""
    if given:
        return {"." if given == "point" else ","}
    marks = set()
    for cells in columns:
        for cell in pd.unique(cells)[:2000]:
            number = re.match(r"\s*(\d[\d.,]*)([.,])\d+", cell)
            if number and number[2] not in number[1] and not _EITHER_WAY.match(cell.strip()):
                marks.add(number[2])
    return marks


def read_quantities(units: Units, header: str, cells: Texts, lines: Integers, marks: set[str]) -> Quantities:
    """Read a column. `marks` are the file's decimal marks, which settle a number such as `1,250`."""
    scale = units.get(unit_of(header) or "", 1.0)
    # No length, depth or height in these tables reaches a thousand metres, so the mark is decimal.
    always_decimal = units is METRES and scale == 1.0

    def read(cell: str) -> float:
        text = plain(cell).lower()
        if isinstance(cell, StoredNumber):
            return (
                _hours_since_day_zero(text)
                if units is HOURS and ":" in text
                else _quantity(text, units, scale)
            )
        if (unsure := _EITHER_WAY.match(text)) and not always_decimal:
            if len(marks) == 1 and unsure[1] not in marks:
                text = text.replace(unsure[1], "", 1)
            elif len(marks) != 1 and unsure[1] == ",":
                raise InputError(
                    f"line {lines[np.argmax(cells == cell)]}: {quoted(cell)} under {quoted(header)} is "
                    "ambiguous. Give --decimal comma if the comma is a decimal mark, or --decimal point if "
                    "it marks thousands."
                )
        return _quantity(text, units, scale)

    values = each(cells, read, float)
    unreadable = ~np.isfinite(values)
    unreadable[unreadable] = ~each(cells[unreadable], says_nothing, bool)
    return Quantities(np.where(np.isfinite(values), values, np.nan), unreadable)


def _hours_since_day_zero(text: str) -> float:
    """The duration that a spreadsheet shows as this date. Its 1900 has a 29 February."""
    moment = datetime.fromisoformat(text)
    if moment.year not in (1900, 1904):
        return math.nan
    zero = datetime(1904, 1, 1) if moment.year == 1904 else datetime(1899, 12, 31 if moment.month < 3 else 30)
    return (moment - zero).total_seconds() / 3600


def _quantity(text: str, units: Units, scale: float) -> float:
    if re.fullmatch(r"\d+(\.\d+)?", text, re.ASCII):
        return float(text) * scale
    if units is HOURS and (clock := _CLOCK.fullmatch(text) or _ISO_DURATION.fullmatch(text)):
        days, hours, minutes, seconds = (float(part or 0) for part in clock.groups())
        return days * 24 + hours + minutes / 60 + seconds / 3600
    if units is METRES and (imperial := _FEET_AND_INCHES.fullmatch(text)):
        return (float(imperial[1]) + float(imperial[2] or 0) / 12) * METRES["ft"]
    total, position = 0.0, 0
    while term := _TERM.match(text, position):
        unit = unit_named(unaccented(term[2])) or ""
        if unit not in units and (term[2] or position):
            return math.nan
        total += _number(term[1]) * units.get(unit, scale)
        position = term.end()
        if not unit:
            break
    return total if text and position == len(text) else math.nan


def _number(text: str) -> float:
    text = re.sub("[ ']", "", text)
    if grouped := re.fullmatch(r"(\d{1,3}([.,])\d{3}(?:\2\d{3})*)(?!\2)[.,](\d+)", text):
        text = f"{grouped[1].replace(grouped[2], '')}.{grouped[3]}"
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return math.nan
