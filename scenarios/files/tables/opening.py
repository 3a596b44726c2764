"""A table in any of the supported kinds of file."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import islice
from operator import itemgetter

import numpy as np

from scenarios.files.cells import Integers, Texts
from scenarios.files.decoding import find_encoding, text_lines
from scenarios.files.options import ReadingOptions
from scenarios.files.remarks import Remarks
from scenarios.files.tables.delimited import Delimited, delimited_rows
from scenarios.files.tables.header_search import Header, Row, Rows, is_blank
from scenarios.files.tables.json_table import is_json, json_table
from scenarios.files.tables.web_page import is_web_page, web_page_table
from scenarios.files.tables.workbook import cell_text, is_workbook, workbook_rows
from scenarios.files.vocabulary import Vocabulary
from terminal.errors import InputError

LIMIT_MB = 500
MOST_ROWS = 5_000_000
_BATCH = 100
_MOST_SHARED = 30_000
_NOT_TABLES = {b"%PDF": "a PDF document", b"\x1f\x8b": "a gzip archive", b"PAR1": "a Parquet file"}


@dataclass(frozen=True)
class Columns:
    """Some columns of a table, by header, without its blank rows."""

    cells: dict[str, Texts]
    lines: Integers
    surplus: dict[int, list[str]]
    """By row: the filled cells past the last header."""


@dataclass(frozen=True)
class HeldRows:
    """Rows of text that were made from those of a file, with that file's separator."""

    rows: list[Row]
    separator: str

    def __call__(self) -> Iterator[Row]:
        return iter(self.rows)


@dataclass(frozen=True)
class Table:
    """A header and the rows below it, which are read anew each time so that unused columns take no memory."""

    header: Header
    all_rows: Rows

    @property
    def separator(self) -> str:
        """Blank unless the file is delimited text."""
        return self.all_rows.separator if isinstance(self.all_rows, Delimited | HeldRows) else ""

    def columns(self, headers: Collection[str]) -> Columns:
        """Read the named columns."""
        width = len(self.header.names)
        # Equal cells share one string, which saves more time in the steps that follow than it costs here.
        readers: list[tuple[str, int, list[str], dict[str, str]]]
        readers = [(header, self.header.names.index(header), [], {}) for header in headers]
        lines: list[int] = []
        surplus: dict[int, list[str]] = {}
        rows = self._filled(self.all_rows())
        while batch := list(islice(rows, _BATCH)):
            numbers, full_rows = zip(*batch, strict=True)
            for index, row in enumerate(full_rows if max(map(len, full_rows)) > width else (), len(lines)):
                if not is_blank(row[width:]):
                    surplus[index] = [cell_text(cell) for cell in row[width:] if cell != ""]
            lines += numbers
            for _, position, cells, seen in readers:
                values = list(map(itemgetter(position), full_rows))
                values = values if self.separator else list(map(cell_text, values))
                cells += map(seen.setdefault, values, values) if len(seen) < _MOST_SHARED else values
            if len(lines) > MOST_ROWS:
                raise InputError(f"the table has more than the limit of {MOST_ROWS:,} rows.")
        if not lines:
            raise InputError(f"the table has no rows below its header on line {self.header.line}.")
        arrays = {header: np.fromiter(cells, object, len(cells)) for header, _, cells, _ in readers}
        return Columns(arrays, np.array(lines), surplus)

    def first_rows(self) -> dict[str, Texts]:
        """The top of every column."""
        rows = [cells for _, cells in islice(self._filled(self.all_rows()), 100)]
        return {
            header: np.array([cell_text(cells[position]) for cells in rows], dtype=object)
            for position, header in enumerate(self.header.names)
        }

    def texts(self, lines: Collection[int]) -> Iterator[list[str]]:
        """All cells of the rows that start on these ascending lines."""
        if isinstance(self.all_rows, Delimited):
            rows = self.all_rows.rows_at(lines)
        else:
            rows = islice((row for row in self.all_rows() if row[0] in lines), len(lines))
        return ([cell_text(cell) for cell in cells] for _, cells in self._filled(rows))

    def _filled(self, rows: Iterator[Row]) -> Iterator[Row]:
        """The rows below the header that are not blank, none shorter than the header."""
        width, header_line = len(self.header.names), self.header.line
        for row in rows:
            line, cells = row
            if line > header_line and cells and (str(cells[0])[:1].isalnum() or not is_blank(cells)):
                yield row if len(cells) >= width else (line, [*cells, *[""] * (width - len(cells))])


def open_table(data: bytes, vocabulary: Vocabulary, options: ReadingOptions, remarks: Remarks) -> Table:
    """Find the table in the content of a file."""
    refuse_other_files(data)
    if is_workbook(data):
        rows, header = workbook_rows(data, options.sheet, vocabulary, LIMIT_MB, remarks)
    else:
        if options.sheet is not None:
            remarks.warnings.append("--sheet has no effect: the file is not a workbook.")
        encoding = find_encoding(data, options.encoding, vocabulary, remarks)
        if is_web_page(data, encoding):
            rows, header = web_page_table(data, encoding, vocabulary, remarks)
        elif is_json(data, encoding):
            rows, header = json_table("".join(text_lines(data, encoding)), vocabulary, remarks)
        else:
            rows, header = delimited_rows(data, encoding, vocabulary)
    if header is None:
        raise InputError(
            f"no table found. A {vocabulary.table} has a header row and a row for each {vocabulary.row}, "
            "in a workbook or with commas, semicolons, tabs or bars between the cells."
        )
    return Table(header, rows)


def refuse_other_files(data: bytes) -> None:
    """Stop at a file that is empty, or of a kind that holds no table."""
    if not data[:4096].strip(b" \t\r\n\xef\xbb\xbf\xff\xfe") and len(data) <= 4096:
        raise InputError("the file is empty.")
    for start, kind in _NOT_TABLES.items():
        if data.startswith(start):
            raise InputError(f"this is not a table but {kind}. Give a CSV file or a workbook.")
