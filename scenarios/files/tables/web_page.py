"""Rows of an HTML table or an Excel 2003 XML sheet, which many web systems save under the name `.xls`."""

import re
from collections.abc import Iterator
from html.parser import HTMLParser

from scenarios.files.decoding import text_lines
from scenarios.files.tables.header_search import Row

_WIDEST = 1000


def is_web_page(data: bytes, encoding: str) -> bool:
    """Whether the file starts as markup does."""
    start = data[:1000].decode(encoding, "ignore")
    return (
        re.match(r"[\s\ufeff]*<(\?xml|!|html|head|body|meta|style|div|table)", start, re.IGNORECASE)
        is not None
    )


def web_page_rows(data: bytes, encoding: str) -> Iterator[Row]:
    """The rows of the page's tables, numbered as a spreadsheet would show them."""
    parser = _TableParser()
    number = 1
    for line in text_lines(data, encoding):
        parser.feed(line)
        yield from enumerate(parser.rows, number)
        number += len(parser.rows)
        parser.rows = []


class _TableParser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self._cells: list[str] = []
        self._open: int | None = None
        self._spans: dict[int, tuple[int, list[str]]] = {}
        """By column: how many more rows a cell from above covers, and the row that holds its text."""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("tr", "row"):
            self._end_row()
        elif tag in ("td", "th", "cell"):
            sizes = {name: int(value) for name, value in attrs if value and re.fullmatch(r"\d{1,4}", value)}
            self._start_cell(sizes)
        elif tag == "br":
            self.handle_data("\n")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "cell"):
            self._open = None
        elif tag in ("tr", "row", "table"):
            self._end_row()

    def handle_data(self, data: str) -> None:
        if self._open is not None:
            self._cells[self._open] += data

    def _start_cell(self, sizes: dict[str, int]) -> None:
        self._fill_from_above()
        self._cells += [""] * (min(sizes.get("ss:index", 0), _WIDEST) - 1 - len(self._cells))
        self._open = len(self._cells)
        self._cells += [""] * min(max(sizes.get("colspan", 1), sizes.get("ss:mergeacross", 0) + 1), _WIDEST)
        if sizes.get("rowspan", 1) > 1:
            self._spans[self._open] = (sizes["rowspan"] - 1, self._cells)

    def _fill_from_above(self) -> None:
        while (column := len(self._cells)) in self._spans:
            left, source = self._spans.pop(column)
            self._cells.append(source[column])
            if left > 1:
                self._spans[column] = (left - 1, source)

    def _end_row(self) -> None:
        if self._cells:
            self._fill_from_above()
            self.rows.append(self._cells)
        self._cells, self._open = [], None
