"""A table of dated numbers. Its rows give it away, so its header may be absent, or out of line with them."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice, pairwise

import numpy as np

from scenarios.files.cells import Integers, Texts, tidy
from scenarios.files.decoding import find_encoding, text_lines
from scenarios.files.options import ReadingOptions
from scenarios.files.remarks import Remarks
from scenarios.files.tables.delimited import records
from scenarios.files.tables.header_search import find_header, is_blank
from scenarios.files.tables.json_records import json_rows, uncommented
from scenarios.files.tables.opening import LIMIT_MB, MOST_ROWS, refuse_other_files
from scenarios.files.tables.web_page import is_web_page, web_page_rows
from scenarios.files.tables.workbook import cell_text, is_workbook, workbook_rows
from scenarios.files.times.layouts import is_date, plain
from scenarios.files.vocabulary import Vocabulary
from terminal.errors import InputError

TextRow = tuple[int, list[str]]

NUMBER = re.compile(r"[-+]? ?(?:\d[\d.,']*(?: \d{3})?|[.,]\d+)(?:[eE][-+]?\d+)? ?(?:[^\W\d]{1,11}\.?|\*)?")
CLOCK_AND_NUMBER = re.compile(rf"(?i)(\d\d?[:h]\d\d(?: ?[ap]m)?)[ /(]+({NUMBER.pattern})\)?")
_LINES_SEARCHED = 400
_MOST_COLUMNS = 300
# Between spaces, a date with a month's name stays one cell, as does a number with the word that qualifies it.
_SPACED_CELL = re.compile(
    r"\d\d? [^\W\d]{3,9}\.? \d{4}|[^\W\d]{3,9}\.? \d\d?, \d{4}"
    r"|\S+(?: (?:[AaPp][Mm]|[cm]?m|ft|\(.*?\))(?!\S))?"
)


@dataclass(frozen=True)
class Series:
    """The filled columns by header, and the text above and below them."""

    columns: dict[str, Texts]
    lines: Integers
    """For JSON, the number of each record."""
    text: list[str]


def open_series(data: bytes, vocabulary: Vocabulary, options: ReadingOptions, remarks: Remarks) -> Series:
    """Find the table in a workbook, a web page, JSON, or text with any separator."""
    refuse_other_files(data)
    found, separator = _rows(data, vocabulary, options, remarks)
    rows = [row for row in islice(found, MOST_ROWS + 1) if not is_blank(row[1])]
    if len(rows) > MOST_ROWS:
        raise InputError(f"the table has more than the limit of {MOST_ROWS:,} rows.")
    first = _first_row(rows)
    if first is None:
        raise InputError(
            f"no table found. A {vocabulary.table} has a row for each {vocabulary.row}, with a date that "
            "includes the year, a time and a number."
        )
    body, text = [], [" ".join(cells) for _, cells in rows[:first]]
    for line, cells in rows[first:]:
        is_remark = cells[0].startswith(("#", "//")) or cells in (above for _, above in rows[:first][-2:])
        if is_remark or not any(cell[:1].isdigit() or is_date(cell) for cell in cells):
            text.append(" ".join(cells))
        else:
            body.append((line, cells))
    width = max(len(cells) for _, cells in body)
    if width > _MOST_COLUMNS:
        raise InputError(f"a row has {width:,} cells, more than the limit of {_MOST_COLUMNS}.")
    filled = [at for at in range(width) if any(at < len(cells) and cells[at] for _, cells in body)]
    names, header_line = _names(rows[:first][-3:], filled, vocabulary, separator)
    if names:
        text = [words for at, words in enumerate(text) if at >= first or rows[at][0] != header_line]
    if names and separator == ",":
        _check_surplus(body, max(names) + 1)
    columns = {
        names.get(at, f"column {at + 1}"): np.array(
            [(row[at : at + 1] or [""])[0] for _, row in body], object
        )
        for at in filled
    }
    lines = np.arange(1, len(body) + 1) if separator == "json" else np.array([line for line, _ in body])
    return Series(columns, lines, text)


def _rows(
    data: bytes, vocabulary: Vocabulary, options: ReadingOptions, remarks: Remarks
) -> tuple[Iterator[TextRow], str]:
    if is_workbook(data):
        rows, _ = workbook_rows(data, options.sheet, vocabulary, LIMIT_MB, remarks)
        return ((line, [tidy(cell_text(cell)) for cell in cells]) for line, cells in rows()), ""
    encoding = find_encoding(data, options.encoding, vocabulary, remarks)
    if is_web_page(data, encoding):
        return ((line, list(map(tidy, cells))) for line, cells in web_page_rows(data, encoding)), ""
    lines = list(text_lines(data, encoding))
    text = uncommented("".join(lines))
    if re.match(r'\s*(\{|\[\s*[\[{"\]])', text):
        return enumerate(json_rows(text), 1), "json"
    counts = {}
    for separator in "\t;|#, ":
        with suppress(InputError):
            counts[separator] = sum(_is_reading(row) for _, row in _split(lines[:_LINES_SEARCHED], separator))
    separator = next(mark for mark, count in counts.items() if 2 * count >= max(counts.values()))
    return _split(lines, separator), separator


def _split(lines: list[str], separator: str) -> Iterator[TextRow]:
    if separator == " ":
        return ((number, _SPACED_CELL.findall(tidy(line))) for number, line in enumerate(lines, 1))
    return ((number, list(map(tidy, cells))) for number, cells in records(lines, separator, 2))


def _is_reading(cells: Sequence[str]) -> bool:
    """Whether a row has a number and a date, which may be a year followed by more numbers."""
    texts = [plain(cell) for cell in cells if cell]
    numbers = [text for text in texts if NUMBER.fullmatch(text) or CLOCK_AND_NUMBER.fullmatch(text)]
    if any(is_date(text) and numbers not in ([], [text]) for text in texts):
        return True
    return len(numbers) >= 4 and any(re.fullmatch(r"(19|20)\d\d", text) for text in numbers[:4])


def _first_row(rows: list[TextRow]) -> int | None:
    """The first reading that has another like it just below, or an earlier row that only lacks its number."""
    head = [cells for _, cells in rows[:_LINES_SEARCHED]]
    readings = [at for at, cells in enumerate(head) if _is_reading(cells)]

    def dates(at: int) -> list[int]:
        return [position for position, cell in enumerate(head[at]) if is_date(cell)][:1]

    for at, following in pairwise(readings):
        between = (any(cell[:1].isdigit() for cell in cells) for cells in head[at + 1 : following])
        if dates(at) == dates(following) and all(between):
            while at and dates(at) and dates(at - 1) == dates(at):
                at -= 1
            return at
    return readings[0] if readings else None


def _names(
    above: list[TextRow], filled: list[int], vocabulary: Vocabulary, separator: str
) -> tuple[dict[int, str], int]:
    """The headers by position, and their line. There are none if the rows above do not fit the columns."""
    above = [row for row in above if not any(map(is_date, row[1]))]
    # A line of the preamble may know as many words as the header, which is the one next to the readings.
    headers = [found for at in range(len(above)) if (found := find_header(iter(above[at:]), vocabulary))]
    header = max(headers, key=lambda found: found.line, default=None)
    if header is None:
        return {}, 0
    named = [name for at, name in enumerate(header.names, 1) if name not in (f"column {at}", "#")]
    if len(named) == len(filled) and not any(name.endswith(":") for name in named):
        return dict(zip(filled, named, strict=True)), header.line
    if separator in (" ", "#") or (len(named) < len(filled) - 1 and len(header.names) <= filled[-1]):
        return {}, 0
    return dict(enumerate(header.names)), header.line


def _check_surplus(body: list[TextRow], width: int) -> None:
    for line, cells in body:
        if len(cells) > width and any(cell.isdigit() for cell in cells[width - 1 :]) and any(cells[width:]):
            raise InputError(
                f"line {line} has more cells than headers: a comma without quotation marks may have split a "
                "number. Save the file with semicolons, or with decimal points."
            )
