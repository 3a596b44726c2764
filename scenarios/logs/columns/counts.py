"""Columns that count or measure along the quay: moves, cranes and positions."""

import math
import re

import numpy as np

from scenarios.files.cells import Floats, Texts, each, says_nothing
from scenarios.files.times.layouts import plain

_NUMBER = r"\d+(?:[.,]\d+)*"
_LABEL = r"(?:[^\W\d]{1,8}\.? ?-?|#)?"
_MARK = rf"{_LABEL}(-?{_NUMBER})(?: ?(?:m|mts?|м|米))?"
_RANGE = re.compile(rf"(?i){_MARK}(?: ?(?:[-–—~/;|>→]|->|\.\.|to|bis|al?|à|tot|, ) ?{_MARK})?")
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:[., ']\d{3})+")
_CRANE = r"[^\W\d]{1,4}[- ]?\d{1,3}"
_CRANE_LIST = re.compile(
    rf"{_CRANE}(?: ?[,;/+& ] ?(?:{_CRANE}|\d+))*|\d+(?:(?:, | ?[;/+&] ?)\d+)+|\d+(?:,\d+){{2,}}"
)


def _number(text: str) -> float:
    """No count or metre mark has three decimals, so a mark before three digits sets off thousands."""
    try:
        value = float(re.sub(r"\D", "", text) if _GROUPED.fullmatch(text) else text.replace(",", "."))
    except ValueError:
        return math.nan
    return value if abs(value) < 1e9 else math.nan


def read_counts(cells: Texts) -> Floats:
    """The number in each cell, or NaN."""
    return each(cells, lambda cell: _number(plain(cell)), float)


def read_cranes(cells: Texts) -> Floats:
    """The number of cranes, which a cell may also list by name: `QC1, QC2`."""

    def read(cell: str) -> float:
        text = plain(cell)
        return len(re.findall(r"\d+", text)) if _CRANE_LIST.fullmatch(text) else _number(text)

    return each(cells, read, float)


def read_ends(cells: Texts) -> tuple[Floats, Floats]:
    """The two numbers of a range such as `120-450` or `B12/B19`. The second is NaN if there is but one."""

    def read(cell: str) -> complex:
        found = None if len(cell) > 60 or says_nothing(cell) else _RANGE.fullmatch(plain(cell))
        first, second = found.groups("") if found else ("", "")
        return complex(_number(first), _number(second))

    both = each(cells, read, complex)
    return np.real(both), np.imag(both)
