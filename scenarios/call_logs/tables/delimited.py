"""Rows of a text file whose cells are parted by commas, semicolons, tabs or bars."""

import csv
import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from functools import partial
from itertools import islice

from optimizer.errors import InputError
from scenarios.call_logs.tables.decoding import text_lines
from scenarios.call_logs.tables.grid import ROWS_SEARCHED, Header, Row, Rows, find_header

_SEPARATORS = ",;\t|"


def delimited_rows(data: bytes, encoding: str, wanted: Collection[str]) -> tuple[Rows, Header | None, str]:
    """The rows, the header and the separator: the one under which the header makes most sense."""
    head = [line[:20_000] for line in islice(text_lines(data, encoding), 3 * ROWS_SEARCHED)]
    stated = re.fullmatch(r'"?sep=(.)"?[,;\s]*', head[0], re.IGNORECASE) if head else None
    headers: dict[str, Header] = {}
    for separator in stated[1] if stated else _SEPARATORS:
        with suppress(InputError):
            if header := find_header(_records(iter(head), separator), wanted):
                headers[separator] = header
    if not headers:
        return partial(iter, ()), None, ""
    separator = max(headers, key=lambda mark: (headers[mark].known, len(headers[mark].names)))
    header = headers[separator]
    return partial(_checked_records, data, encoding, separator, len(header.names)), header, separator


def _records(lines: Iterator[str], separator: str) -> Iterator[Row]:
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=separator != " ")
    line = 1
    try:
        for cells in reader:
            yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"line {line} has a cell of more than {csv.field_size_limit():,} characters. "
            "Is a quotation mark left open there?"
        ) from None


def _checked_records(data: bytes, encoding: str, separator: str, width: int) -> Iterator[Row]:
    """The records, stopping where an open quotation mark would swallow the rows after it."""
    previous: Row = (0, [])
    for row in _records(text_lines(data, encoding), separator):
        if row[0] > previous[0] + 1:
            _check_quotes(previous, separator, width)
        yield row
        previous = row
    _check_quotes(previous, separator, width)


def _check_quotes(row: Row, separator: str, width: int) -> None:
    line, cells = row
    for cell in cells:
        first, *others = cell.split("\n")
        holds_row = any(text.count(separator) >= width - 1 and re.search(r"\d:\d\d", text) for text in others)
        cuts_row = others and separator in first and re.search(r"\d:\d\d", first) and len(cells) != width
        if holds_row or cuts_row:
            raise InputError(
                f"line {line} opens a quotation mark that it does not close. Remove or close it."
            )
