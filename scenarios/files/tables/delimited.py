"""Rows of a text file whose cells are parted by commas, semicolons, tabs or bars."""

import csv
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING

from scenarios.files.decoding import text_lines
from scenarios.files.tables.header_search import ROWS_SEARCHED, Header, Row, find_header
from scenarios.files.vocabulary import Vocabulary
from terminal.errors import InputError

if TYPE_CHECKING:
    from _csv import Reader

_SEPARATORS = ",;\t|"


@dataclass(frozen=True)
class Delimited:
    """A text file with its separator, and the number of cells in its header."""

    data: bytes
    encoding: str
    separator: str
    width: int

    def __call__(self) -> Iterator[Row]:
        return records(text_lines(self.data, self.encoding), self.separator, self.width)

    def rows_at(self, numbers: Iterable[int]) -> Iterator[Row]:
        """The rows that start on these ascending lines, without parsing those between them."""
        lines, passed = text_lines(self.data, self.encoding), 0
        for number in numbers:
            reader = _reader(islice(lines, number - 1 - passed, None), self.separator)
            yield number, next(reader)
            passed = number - 1 + reader.line_num


def delimited_rows(data: bytes, encoding: str, vocabulary: Vocabulary) -> tuple[Delimited, Header | None]:
    """The rows and the header, under the separator with which the header makes most sense."""
    head = [line[:20_000] for line in islice(text_lines(data, encoding), 3 * ROWS_SEARCHED)]
    stated = re.fullmatch(r'"?sep=([^"\n])"?[,;\s]*', head[0], re.IGNORECASE) if head else None
    headers: dict[str, Header] = {}
    for separator in stated[1] if stated else _SEPARATORS:
        with suppress(InputError):
            if header := find_header(records(head, separator), vocabulary):
                headers[separator] = header
    separator = max(headers, key=lambda mark: (headers[mark].known, len(headers[mark].names)), default=",")
    header = headers.get(separator)
    return Delimited(data, encoding, separator, len(header.names) if header else 0), header


def _reader(lines: Iterable[str], separator: str) -> "Reader":
    return csv.reader(lines, delimiter=separator, skipinitialspace=separator != " ")


def records(lines: Iterable[str], separator: str, width: int = 0) -> Iterator[Row]:
    """Given the table's width, stop where an open quotation mark would swallow the rows after it."""
    reader = _reader(lines, separator)
    line = 1
    try:
        for cells in reader:
            if reader.line_num > line and width:
                _check_quotes((line, cells), separator, width)
            yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"line {line} has a cell of more than {csv.field_size_limit():,} characters. "
            "Is a quotation mark left open there?"
        ) from None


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
