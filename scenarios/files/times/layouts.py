"""Where the parts of a date stand in a cell.

A cell's shape is its text with every digit made a 9. A column has few shapes, so each is studied once,
and its digits are then taken from all cells of that shape together.
"""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

from scenarios.files.cells import tidy, unaccented
from scenarios.files.times.words import AFTERNOON, IGNORED, MONTHS, MORNING, ZONES

CharacterRange = tuple[int, int]

_NINES = str.maketrans("012345678", "9" * 9)
_LONGEST = 64
_OFFSET = re.compile(r"([-+])(99?):?(99)?\s*(?:\(.*\)|\[.*\])?$")
_CLOCK = re.compile(r"(?<!9)(99?) ?[:h时時시] ?(99?)(?!9)(?:[:分분] ?(99?)(?!9)(?:[.,]9+)?)?")
_SERIAL = re.compile(r"(9{5})(?:[.,](9{1,12})9*)?(?![-/.,9])")


@dataclass(frozen=True)
class Layout:
    """The spans of a shape's numbers, and what its words say."""

    kind: Literal["calendar", "serial", "unix"]
    date: tuple[CharacterRange, ...]
    """Calendar: three numbers, or two beside a month's name. Serial: days and fraction. Unix: seconds."""
    month: int = 0
    clock: tuple[CharacterRange, ...] = ()
    half_day: Literal["", "am", "pm"] = ""
    zone: str = ""
    offset_sign: int = 0
    offset: tuple[CharacterRange, ...] = ()


def plain(cell: str) -> str:
    """The cell with ASCII digits and punctuation."""
    if cell.isascii():
        return tidy(cell)
    text = unicodedata.normalize("NFKC", tidy(cell)).replace("−", "-").replace("–", "-")
    return text if text.isascii() else re.sub(r"\d", lambda digit: str(int(digit[0])), text)


def shapes(texts: list[str]) -> list[str]:
    """The shape of each plain text."""
    return "\0".join(texts).translate(_NINES).split("\0") if texts else []


def is_date(cell: str) -> bool:
    """Whether a cell holds a date, with or without a time."""
    return layout_of(shapes([plain(cell)])[0]) is not None


@lru_cache(maxsize=4096)
def layout_of(shape: str) -> Layout | None:
    """How to read cells of this shape, or None if they are not dates."""
    if len(shape) > _LONGEST or len(shape.lower()) != len(shape):
        return None
    rest = re.sub(r"\b([ap])(\. ?| )m\b\.?", lambda word: f"{word[1]}m".ljust(len(word[0])), shape.lower())
    sign, offset = 0, _OFFSET.search(rest)
    if offset and (offset[1] == "+" or re.search(r"9:99|t9999|utc|gmt", rest[: offset.start()])):
        sign, rest = 1 if offset[1] == "+" else -1, rest[: offset.start()]
    if clock := _CLOCK.search(rest):
        rest = rest[: clock.start()] + " " * len(clock[0]) + rest[clock.end() :]
    words = [unaccented(word) for word in re.findall(r"[^\W\d_]+", rest)]
    if "?" in rest or any(not _is_date_word(word) for word in words):
        return None
    # The last month's name counts, because `mar` before it is a Tuesday.
    month = next((MONTHS[word] for word in reversed(words) if word in MONTHS), 0)
    layout = _numbers(rest, month, _spans(clock, 1))
    if layout is None:
        return None
    return replace(
        layout,
        half_day="pm" if AFTERNOON.intersection(words) else "am" if MORNING.intersection(words) else "",
        zone=next((word for word in words if word in ZONES), layout.zone),
        offset_sign=sign,
        offset=_spans(offset, 2) if sign else (),
    )


def _is_date_word(word: str) -> bool:
    return any(word in known for known in (MONTHS, IGNORED, ZONES, MORNING, AFTERNOON))


def _spans(match: re.Match[str] | None, first: int) -> tuple[CharacterRange, ...]:
    if match is None:
        return ()
    return tuple(match.span(group) for group in range(first, match.re.groups + 1) if match[group])


def _numbers(rest: str, month: int, clock: tuple[CharacterRange, ...]) -> Layout | None:
    numbers = [number.span() for number in re.finditer("9+", rest)]
    sizes = [end - start for start, end in numbers]
    if sizes in ([10], [13]) and not clock and not month:
        return Layout("unix", ((numbers[0][0], numbers[0][0] + 10),), zone="utc")
    if (serial := _SERIAL.match(rest)) and not month and "9" not in rest[serial.end() :]:
        return Layout("serial", _spans(serial, 1), clock=clock)
    if sizes and sizes[0] in (8, 12, 14) and not month and not rest.startswith((".", ",")):
        start, end = numbers[0]
        numbers[:1] = [(start, start + 4), *((at, at + 2) for at in range(start + 4, end, 2))]
    count = 2 if month else 3
    date, after = numbers[:count], numbers[count:]
    sizes = [end - start for start, end in date]
    if len(date) < count or 3 in sizes or max(sizes) > 4 or sizes.count(4) > 1 or (clock and after):
        return None
    if not month and sizes[1] == 4:
        return None
    if not after:
        # `05/01 14` has no year, and `5 Jan 1430` would take the time for one if it were in range.
        has_year = 4 in sizes or month or re.search(r"9 ?([-/.]) ?99? ?\1 ?99|9[년年]", rest)
        return Layout("calendar", tuple(date), month, clock) if has_year else None
    loose = _loose_clock(after, rest)
    return Layout("calendar", tuple(date), month, loose) if loose else None


def _loose_clock(numbers: list[CharacterRange], rest: str) -> tuple[CharacterRange, ...]:
    """A time without colons: `1430`, `143000`, `14.30`, `14h` or `2 pm`."""
    start, end = numbers[0]
    sizes = [stop - begin for begin, stop in numbers]
    if sizes in ([4], [6]):
        return tuple((at, at + 2) for at in range(start, end, 2))
    if sizes == [3]:
        return (start, start + 1), (start + 1, end)
    if sizes in ([1], [2]):
        return tuple(numbers) if re.match(r" ?([ap]m|h|uhr|[시时時])", rest[end:]) else ()
    return tuple(numbers[:3]) if sizes[0] <= 2 and set(sizes[1:3]) == {2} and len(sizes) <= 4 else ()
