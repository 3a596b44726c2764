"""Rows of cells, and the search for the header among them."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise, zip_longest
from typing import Any

from scenarios.files.cells import squashed, tidy, unaccented
from scenarios.files.units import unit_named
from scenarios.files.vocabulary import Vocabulary

Row = tuple[int, Sequence[Any]]
"""A line number, counted from 1, and the cells of the row that starts there."""
Rows = Callable[[], Iterator[Row]]

ROWS_SEARCHED = 100
_CLOCK = re.compile(r"(?<![-+\d])\d\d?:\d\d")
_DATE = re.compile(r"\d{1,4}[-/.](\d\d?|[^\W\d]{3})[-/.]\d\d")
_RULE = re.compile(r"[-=_+:*|\s\x1a]*|```\w*")


@dataclass(frozen=True)
class Header:
    """The names of the columns, the last line that they take, and how many of them the vocabulary knows."""

    names: list[str]
    line: int
    known: int


def is_blank(cells: Sequence[Any]) -> bool:
    """Whether a row is empty, or only a rule drawn with dashes."""
    return all(isinstance(cell, str) and _RULE.fullmatch(cell) for cell in cells)


def find_header(rows: Iterator[Row], vocabulary: Vocabulary) -> Header | None:
    """The row, or pair of rows, with most known headers; failing that, the first row as wide as the table."""
    filled = (row for row in rows if not is_blank(row[1]))
    head = [(line, [tidy(str(cell)) for cell in cells]) for line, cells in islice(filled, ROWS_SEARCHED)]
    widths = Counter(sum(map(bool, cells)) for _, cells in head)
    if not head or max(widths) < 2:
        return None
    choices = [_header(cells, line, vocabulary) for line, cells in head if _is_wording(cells)]
    choices += [
        _header(_stacked(upper, lower, vocabulary), line, vocabulary)
        for (_, upper), (line, lower) in pairwise(head)
        if _is_wording(upper)
        and not any(re.match(r"\d", cell) for cell in lower)
        and sum(map(bool, upper)) > 1
    ]
    best = max(choices, key=lambda header: header.known, default=None)
    if best is None or best.known < 2:
        best = _unknown_header(head, max(2, widths.most_common(1)[0][0]), vocabulary)
    below = next(((line, cells) for line, cells in head if line > best.line), None)
    if below and _is_units(below[1]):
        pairs = zip_longest(best.names, below[1][: len(best.names)], fillvalue="")
        names = [f"{name} ({unit.strip('()[]')})" if _is_unit(unit) else name for name, unit in pairs]
        return Header(names, below[0], best.known)
    return best


def _unknown_header(head: list[tuple[int, list[str]]], usual: int, vocabulary: Vocabulary) -> Header:
    """The first row with the usual number of cells, unless it holds dates: a row of data is never lost."""
    at = next(at for at, (_, cells) in enumerate(head) if sum(map(bool, cells)) >= usual)
    if not _is_dated(head[at][1]):
        return _header(head[at][1], head[at][0], vocabulary)
    while at and _is_dated(head[at - 1][1]) and 2 * sum(map(bool, head[at - 1][1])) > usual:
        at -= 1
    # A header may leave some columns unnamed, such as the one that numbers the rows.
    if at and 2 * sum(map(bool, head[at - 1][1])) > usual:
        return _header(head[at - 1][1], head[at - 1][0], vocabulary)
    width = max(len(cells) for _, cells in head)
    return Header([f"column {position}" for position in range(1, width + 1)], head[at][0] - 1, 0)


def _is_dated(cells: list[str]) -> bool:
    return any(map(_DATE.match, cells))


def _is_wording(cells: list[str]) -> bool:
    """Whether a row could be a header: it has few numbers, and hardly a date or a time."""
    numbers = sum(bool(re.match(r"\d", cell)) for cell in cells)
    return 3 * numbers < sum(map(bool, cells)) and len(_CLOCK.findall(" ".join(cells))) < 2


def _is_unit(cell: str) -> bool:
    word = unaccented(cell).strip("()[]")
    return bool(unit_named(word)) or word in ("utc", "lt")


def _is_units(cells: list[str]) -> bool:
    return any(map(_is_unit, cells)) and not any(re.search(r"\d\d", cell) for cell in cells)


def _header(cells: list[str], line: int, vocabulary: Vocabulary) -> Header:
    while cells and not cells[-1]:
        cells = cells[:-1]
    known = {key for cell in cells if (key := squashed(cell)) in vocabulary.given or vocabulary.knows(cell)}
    seen: Counter[str] = Counter()
    names = []
    for position, cell in enumerate(cells, 1):
        seen[cell] += 1
        names.append(
            f"column {position}" if not cell else cell if seen[cell] == 1 else f"{cell} ({seen[cell]})"
        )
    return Header(names, line, len(known))


def _stacked(upper: list[str], lower: list[str], vocabulary: Vocabulary) -> list[str]:
    """The names of a header in two rows, where an upper cell spans the blank ones to its right."""
    names = []
    group = ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        group = above or (group if below else "")
        both = f"{group} {below}".strip()
        names.append(next((name for name in (both, below, above) if vocabulary.knows(name)), both))
    return names
