"""The heights of a tide table, in metres above chart datum."""

import re

import numpy as np

from scenarios.definition.port import TideTable
from scenarios.files.cells import Floats, Integers, Texts, each, unaccented
from scenarios.files.quantities import METRES, decimal_marks, read_quantities
from scenarios.files.remarks import Remarks, quoted
from scenarios.files.times.layouts import plain
from scenarios.tides.words import unit_in
from terminal.errors import InputError

_MOST_RANGE_M = 20  # The Bay of Fundy has about 16.
_NO_READING = re.compile(r"(?i)m+|x+|\*+|missing|no data|-99\.0+n")
_MARK = re.compile(r"[-+]?(99+([.,](9+|0+))?|3276[78]|8888+)")
_UNIT_STATED = re.compile(
    r"(?:unit|einheit|eenheid)[^:=]*[:=]\W*(\w+)|(?:\bin|\ben|\bem|\bunits?|[(\[]) ?(\w+)"
)
_CHART_DATUM = (
    r"chart datum|\b(cd|acd|mllw|mlws?|lat|llwlt|skn|zh)\b|lowest astro|lower low|kartennull|hydrogra"
)
_OTHER_DATUM = (
    r"\b(nap|a?msl|mtl|navd ?(88)?|ngvd ?(29)?|pnp|nhn|a?odn?|ahd|stnd|mhh?w|taw|igld|dvr ?90|nn2000)\b"
    r"|mean sea level|(ordnance|station) datum|pegelnull"
)
_ABOUT_DATUM = re.compile(r"datum|niveau|relative|above|refer|bezug|t\.o\.v|\buber\b|height|level|^\w+$")


def read_heights(
    header: str, cells: Texts, lines: Integers, text: list[str], tide: TideTable
) -> tuple[Floats, str]:
    """A column in metres above its own zero, with NaN where a reading is missing, and its unit."""
    cells = each(cells, lambda cell: "" if _NO_READING.fullmatch(cell) else _without_stray_signs(cell))
    unit = _unit(header, cells, text, tide.unit)
    marks = decimal_marks([each(cells, lambda cell: cell.lstrip("-+"))], tide.decimal)
    try:
        read = read_quantities(METRES, unit, cells, lines, marks)
    except InputError as error:
        raise InputError(str(error).replace(f"under '{unit}'", f"under {quoted(header)}")) from None
    if read.unreadable.any():
        row = np.argmax(read.unreadable)
        raise InputError(f"line {lines[row]}: {quoted(cells[row])} under {quoted(header)} is not a height.")
    heights = read.values
    # 99 is a mark for a missing reading among metres, but a height among centimetres.
    marked = each(cells, lambda cell: bool(_MARK.fullmatch(cell)), bool)
    if (usual := heights[~marked & ~np.isnan(heights)]).size:
        margin = max(np.ptp(usual) / 4, 0.3)
        heights[marked & ((heights < usual.min() - margin) | (heights > usual.max() + margin))] = np.nan
    else:
        heights[np.abs(heights) > _MOST_RANGE_M] = np.nan
    return heights, unit


def _without_stray_signs(cell: str) -> str:
    """Also with the minus sign in front, where a spreadsheet writes `(0.3)` or `0.3-`."""
    text = re.sub(r"(?<=^[-+]) |(?<=\d) ?\*$", "", plain(cell))
    return re.sub(r"^\(([\d.,]+)\)$|^([\d.,]+)-$", r"-\1\2", text)


def _unit(header: str, cells: Texts, text: list[str], given: str | None) -> str:
    stated = {unit_in(header)} - {None}
    suffixes = {re.sub(r"^[-+\d.,' ]*", "", cell) for cell in set(cells)}
    stated = stated or {unit_in(suffix) for suffix in suffixes} - {None}
    if len(stated) > 1 and all(unit_in(cell) or not re.search(r"\d", cell) for cell in set(cells)):
        return given or "m"  # Every cell has its own.
    stated = stated or {unit for line in text for unit in _units_stated(line)}
    if given and stated and given not in stated:
        raise InputError(
            f"tide.unit is {given}, but the file's heights are in {' or '.join(sorted(map(str, stated)))}. "
            "Leave out tide.unit."
        )
    if unit := given or (len(stated) == 1 and stated.pop()):
        return unit
    raise InputError(
        f'the file does not say the unit of {quoted(header)}. Give tide.unit: "m", "cm", "mm" or "ft".'
    )


def _units_stated(line: str) -> list[str]:
    lower = unaccented(line)
    words = [word for found in _UNIT_STATED.findall(lower) for word in found if word.isalpha()]
    words += [lower] if lower.isalpha() else []
    if "unit" in lower:
        words = [{"metric": "m", "english": "ft"}.get(word, word) for word in words]
    return [
        unit for word in words if (unit := unit_in(word)) and not re.search(rf"{word}\W(dd|yy|s\b)", lower)
    ]


def check_heights(heights: Floats, lines: Integers, unit: str) -> None:
    """Stop at heights that no tide reaches, which come of a wrong unit or a slip in typing."""
    low, high = np.nanpercentile(heights, 10, method="higher"), np.nanpercentile(heights, 90, method="lower")
    if high - low > _MOST_RANGE_M:
        raise InputError(
            f"read in {unit}, the heights run from {low:g} to {high:g} m, which no tide does. "
            "Is tide.unit right?"
        )
    margin = max(2 * (high - low), 4.0)
    if len(heights) >= 8 and (odd := (heights < low - margin) | (heights > high + margin)).any():
        raise InputError(
            f"line {lines[np.argmax(odd)]} has a height of {heights[np.argmax(odd)]:g} m, where most lie "
            f"between {low:g} and {high:g} m. Correct it, or leave it blank."
        )


def datum_m(header: str, text: list[str], heights: Floats, given: float | None, remarks: Remarks) -> float:
    """How far the table's zero lies above chart datum."""
    lines = [unaccented(line) for line in text]
    # A line with a measure relates two datums, and does not say which of them the table uses.
    about = [line for line in lines if _ABOUT_DATUM.search(line) and not re.search(r"\d[.,]\d", line)]
    named = (
        re.search(f"(?P<chart>{_CHART_DATUM})|{_OTHER_DATUM}", line)
        for line in (unaccented(header).replace("_", " "), *about)
    )
    stated = next(filter(None, named), None)
    if stated and stated["chart"]:
        if given:
            remarks.warnings.append(
                f"The heights are above chart datum already, yet tide.datum_m adds {given:g} m to them."
            )
        return given or 0.0
    if stated:
        return _other_datum_m(stated[0], lines, given)
    low, mean, high = np.nanmin(heights), np.nanmean(heights), np.nanmax(heights)
    if given is None and (mean < (high - low) / 5 or low > max(1.5, (high - low) / 2)):
        remarks.warnings.append(
            f"The heights run from {low:.2f} to {high:.2f} m, so their zero is hardly chart datum, which "
            "lies near the lowest water. Give tide.datum_m, as 0 if port.channel_depth_m is measured from "
            "that zero."
        )
    return given or 0.0


def _other_datum_m(name: str, lines: list[str], given: float | None) -> float:
    # The German tables say how far chart datum (SKN) lies above (über) the gauge's zero.
    related = (re.search(rf"skn u\S* {name}\W*?(-? ?\d+[.,]\d+)", line) for line in lines)
    if found := next(filter(None, related), None):
        stated = -float(found[1].replace(" ", "").replace(",", "."))
        if given is not None and abs(given - stated) > 0.005:
            raise InputError(f"tide.datum_m is {given:g}, but the file gives {stated:g}. Leave it out.")
        return stated
    if given is None:
        raise InputError(
            f"the heights are above {name.upper()}, not chart datum. Give tide.datum_m: how far that zero "
            "lies above chart datum, or 0 if port.channel_depth_m is measured from it too."
        )
    return given
