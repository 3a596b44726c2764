"""Rows of a sheet of an Excel or OpenDocument workbook."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from functools import partial
from typing import IO, Any
from xml.etree.ElementTree import ParseError

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from scenarios.files.cells import StoredNumber, folded
from scenarios.files.remarks import Remarks, listed, quoted
from scenarios.files.tables.header_search import Header, Row, Rows, find_header
from scenarios.files.tables.open_document import Range, merged_down
from scenarios.files.vocabulary import Vocabulary
from terminal.errors import InputError

MOST_CELLS = 50_000_000
_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_FAR_COLUMN = re.compile(rb' r="([A-Z]{2,3})\d+"[^>/]*>')
_CELL_ROW = re.compile(rb' r="[A-Z]*(\d+)"')


def is_workbook(data: bytes) -> bool:
    """Whether the content is that of a workbook, whatever the file's name."""
    return data.startswith((_ZIP, _OLD_EXCEL))


def workbook_rows(
    data: bytes, sheet: str | None, vocabulary: Vocabulary, limit_mb: int, remarks: Remarks
) -> tuple[Rows, Header | None]:
    """The rows and header of the named sheet, or else of the first sheet with most known headers."""
    with _refusing_damage():
        if data.startswith(_ZIP):
            _check_size(data, vocabulary.table, limit_mb)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        merged = merged_down(data) if data.startswith(_ZIP) else {}
        known: dict[str, int] = {}
        best: tuple[Rows, Header | None] = (partial(iter, ()), None)
        for name in _sheets_to_try(book, sheet):
            rows = partial(_rows, book.get_sheet_by_name(name), merged.get(name, []))
            if header := find_header(rows(), vocabulary):
                if header.known > max(known.values(), default=-1):
                    best = rows, header
                known[name] = header.known
    if known and len(book.sheet_names) > 1:
        chosen = max(known, key=lambda name: known[name])
        remarks.notes.append(f"Sheet {quoted(chosen)} is read.")
        if others := [name for name in known if name != chosen and known[name] >= 3]:
            remarks.warnings.append(
                f"Only sheet {quoted(chosen)} is read, though {listed(others)} may hold "
                f"{vocabulary.row}s too. Choose with --sheet."
            )
    return best


def cell_text(cell: Any) -> str:
    """A workbook's value as the text that a CSV file would hold."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float):
        text = f"{cell:.15g}"
        # Only with three decimals could the point be taken for a mark of thousands.
        return StoredNumber(text) if text[-4:-3] == "." else text
    if isinstance(cell, date) and cell.year < 1905:
        # A duration of a day or more, unless its format is [h]:mm, comes as a date just after day zero.
        return StoredNumber(cell_text(cell.replace(year=2000)).replace("2000", f"{cell.year:04}", 1))
    if isinstance(cell, datetime):
        # A spreadsheet keeps times as fractions of a day, so 08:00 can come back as 07:59:59.999.
        return (cell + timedelta(seconds=0.5) if cell.microsecond and cell.year < 9999 else cell).isoformat(
            " ", "seconds"
        )
    if isinstance(cell, date):
        return f"{cell} 00:00:00"
    if isinstance(cell, time):
        cell = datetime.combine(date.min, cell) - datetime.min
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(abs(cell.total_seconds())), 60)
        return f"{'-' * (cell.days < 0)}{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(cell)


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except BaseException as error:
        damage = (
            CalamineError,
            zipfile.BadZipFile,
            zlib.error,
            EOFError,
            RuntimeError,
            OSError,
            UnicodeError,
            ParseError,
        )
        # A panic in the Rust reader arrives as a class that cannot be imported.
        if not isinstance(error, damage) and type(error).__name__ != "PanicException":
            raise
        raise InputError(
            f"the workbook is damaged or has a password ({error}). Save it again, without a password."
        ) from None


def _check_size(data: bytes, table: str, limit_mb: int) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > limit_mb * 1_000_000:
            raise InputError(f"the workbook unpacks to more than the limit of {limit_mb} MB.")
        if not any(name.startswith("xl/") or name == "content.xml" for name in archive.namelist()):
            raise InputError(f"this is not a table but a ZIP archive or a document. Give the {table} itself.")
        # Unpacking each part also proves that it is no larger than the archive claims.
        for part in archive.infolist():
            with archive.open(part) as content:
                if _cells_spanned(content) > MOST_CELLS:
                    raise InputError(
                        f"a sheet spans more than the limit of {MOST_CELLS:,} cells. "
                        "Delete stray cells far below or to the right of the table."
                    )


def _cells_spanned(content: IO[bytes]) -> int:
    """About the area from A1 to the farthest value, all of which the reader would hold in memory."""
    rows, columns = 0, 26
    while chunk := content.read(1 << 22):
        for letters in set(_FAR_COLUMN.findall(chunk)):
            columns = max(
                columns, sum((letter - 64) * 26**place for place, letter in enumerate(letters[::-1]))
            )
        last_value = max(chunk.rfind(b"</v>"), chunk.rfind(b"</is>"), 0)
        if place := _CELL_ROW.match(chunk, max(chunk.rfind(b' r="', 0, last_value), 0)):
            rows = max(rows, int(place[1]))
    return rows * columns


def _sheets_to_try(book: CalamineWorkbook, sheet: str | None) -> list[str]:
    sheets = [entry for entry in book.sheets_metadata if entry.typ == SheetTypeEnum.WorkSheet]
    names = [entry.name for entry in sheets]
    if sheet is None:
        return [entry.name for entry in sheets if entry.visible == SheetVisibleEnum.Visible]
    if named := [name for name in names if folded(name) == folded(sheet)]:
        return named[:1]
    if sheet.isdecimal() and 1 <= int(sheet) <= len(names):
        return [names[int(sheet) - 1]]
    raise InputError(f"there is no sheet {quoted(sheet)}. The sheets are {listed(names, 30)}.")


def _rows(sheet: CalamineSheet, ranges: list[Range]) -> Iterator[Row]:
    """The rows, with a cell that is merged down the sheet repeated in each row that it covers."""
    if sheet.start is None:
        return
    merged: dict[int, list[int]] = {}
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ranges:
        for row in range(top + 1, min(bottom, sheet.total_height) + 1):
            merged.setdefault(row, []).append(left - sheet.start[1])
    above: list[Any] = []
    for row, cells in enumerate(sheet.iter_rows()):
        if row in merged and any(cell != "" for cell in cells):
            for column in merged[row]:
                if 0 <= column < min(len(above), len(cells)):
                    cells[column] = above[column]
        yield row + 1, cells
        above = cells
