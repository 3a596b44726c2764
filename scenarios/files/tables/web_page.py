"""Rows of an HTML table or an Excel 2003 XML sheet, which many web systems save under the name `.xls`."""

import email
import email.policy
import re
from collections import Counter
from dataclasses import dataclass, field
from functools import partial
from html.parser import HTMLParser

from scenarios.files.cells import folded
from scenarios.files.decoding import text_lines
from scenarios.files.remarks import Remarks
from scenarios.files.tables.header_search import Header, Row, Rows, find_header
from scenarios.files.vocabulary import Vocabulary
from terminal.errors import InputError

_WIDEST = 1000
_MOST_CELLS = 50_000_000
_DEEPEST = 100
_START = re.compile(r"(?i)[\s\ufeff]*<(\?xml|!|(html|head|body|meta|style|script|link|title|div|table)\b)")
_LATE_START = re.compile(r"(?im)^\s*<(!doctype html|html|table)\b")
_ARCHIVE = re.compile(r"(?is)(?=.*^MIME-Version:).*^Content-Type:\s*multipart/related", re.MULTILINE)
_HIDDEN = re.compile(r"(?i)display\s*:\s*none")


def is_web_page(data: bytes, encoding: str) -> bool:
    """Whether the file is markup, which may follow a server's message or be packed as a web archive."""
    start = data[:4000].decode(encoding, "ignore")
    if _START.match(start) or _ARCHIVE.match(start):
        return True
    if start.lstrip("\ufeff \t\r\n").startswith("<"):
        return re.search(r"(?i)<t[dh][\s>]", data[:2_000_000].decode(encoding, "ignore")) is not None
    late = _LATE_START.search(start)
    return late is not None and start.count('"', 0, late.start()) % 2 == 0


def web_page_rows(data: bytes, encoding: str) -> list[Row]:
    """The rows of all the page's tables, numbered as a spreadsheet would show them."""
    return sorted((row for table in _tables(data, encoding) for row in table), key=lambda row: row[0])


def web_page_table(
    data: bytes, encoding: str, vocabulary: Vocabulary, remarks: Remarks
) -> tuple[Rows, Header | None]:
    """The table with most known headers, continued by those that have the same header, or none."""
    tables = [(rows, find_header(iter(rows), vocabulary)) for rows in _tables(data, encoding) if rows]
    headed = [(found.known, len(rows), -at, found) for at, (rows, found) in enumerate(tables) if found]
    if not headed:
        return partial(iter, ()), None
    *_, header = max(headed, key=lambda entry: (entry[0], entry[1] if entry[0] < 2 else 0, entry[2]))
    first = next(at for at, (_, found) in enumerate(tables) if found is header)
    body = list(tables[first][0])
    width = len(body[-1][1]) if body[-1][0] == header.line else _usual_width(body)
    for at, (rows, found) in enumerate(tables):
        if at > first and found and list(map(folded, found.names)) == list(map(folded, header.names)):
            body += [row for row in rows if row[0] > found.line]
        elif at != first and found and found.known >= 3:
            remarks.warnings.append(
                f"Only the table from line {header.line} is read, though that from line {found.line} may "
                f"hold {vocabulary.row}s too. It has other columns: save it as a file of its own."
            )
        elif at > first and _usual_width(rows) == width and re.search(r"\d\d", "".join(rows[0][1])):
            # A grid that scrolls has its header in one table and its rows in the next.
            body += rows
    return partial(iter, sorted(body, key=lambda row: row[0])), header


def _usual_width(rows: list[Row]) -> int:
    return Counter(len(cells) for _, cells in rows).most_common(1)[0][0]


def _tables(data: bytes, encoding: str) -> list[list[Row]]:
    text = "".join(text_lines(data, encoding))
    if _ARCHIVE.match(text[:4000]):
        text = _unpacked(data, encoding)
    parser = _PageParser()
    try:
        parser.feed(text)
        parser.close()
    except AssertionError:  # how the parser of older Pythons refuses a marked section such as `<![x`
        raise InputError(f"line {parser.getpos()[0]} is not HTML. Save the table as a CSV file.") from None
    return [table.rows for table in parser.tables]


def _unpacked(data: bytes, encoding: str) -> str:
    """The pages in a web archive (`.mht`)."""
    parts = email.message_from_bytes(data.lstrip(), policy=email.policy.compat32).walk()
    pages = (part.get_payload(decode=True) for part in parts if part.get_content_type() == "text/html")
    return "".join(page.decode(encoding, "replace") for page in pages if isinstance(page, bytes))


@dataclass
class _Table:
    rows: list[Row] = field(default_factory=list)
    cells: list[str] = field(default_factory=list)
    """Those of the row that is being read."""
    open: int | None = None
    spans: dict[int, tuple[int, list[str]]] = field(default_factory=dict)
    """By column: the last row that a cell from above covers, and the row that holds its text."""

    def start_cell(self, sizes: dict[str, int]) -> None:
        while (
            self._is_covered(len(self.cells)) or len(self.cells) < min(sizes.get("ss:index", 0), _WIDEST) - 1
        ):
            self._pass_cell()
        self.open = len(self.cells)
        across = min(max(sizes.get("colspan", 1), sizes.get("ss:mergeacross", 0) + 1), _WIDEST)
        self.cells += [""] * across
        # A rowspan of 0 reaches to the end of its group of rows.
        if down := max((sizes.get("rowspan", 1) or _MOST_CELLS) - 1, sizes.get("ss:mergedown", 0)):
            columns = range(self.open, min(self.open + across, _WIDEST))
            self.spans |= dict.fromkeys(columns, (len(self.rows) + down, self.cells))

    def end_row(self, number: int) -> int:
        """Returns the number of cells in the row, which is left out if it has none."""
        if self.cells:
            last = max(filter(self._is_covered, self.spans), default=-1)
            while len(self.cells) <= last:
                self._pass_cell()
            self.rows.append((number, self.cells))
        count, self.cells, self.open = len(self.cells), [], None
        return count

    def _is_covered(self, column: int) -> bool:
        return column in self.spans and self.spans[column][0] >= len(self.rows)

    def _pass_cell(self) -> None:
        column = len(self.cells)
        self.cells.append(self.spans[column][1][column] if self._is_covered(column) else "")


class _PageParser(HTMLParser):
    """A table inside a cell is a table of its own, and the text of a small one is that cell's too."""

    def __init__(self) -> None:
        super().__init__()
        self.tables = [_Table()]
        self._nested = self.tables[:]
        self._unseen: list[str] = []
        """The open tags of a script or of hidden text, such as a key to sort by."""
        self._rows = self._cells = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag = tag.removeprefix("ss:")
        if tag in ("td", "th", "cell"):
            self._unseen = []
            sizes = {
                name: int(value) for name, value in attrs if value and re.fullmatch(r" *\d{1,4} *", value)
            }
            self._nested[-1].start_cell(sizes)
            self._check_size()
        elif tag in ("tr", "row", "thead", "tbody", "tfoot"):
            self._end_row(ends_group=tag not in ("tr", "row"))
        elif tag == "table":
            if self._nested[-1].open is None or len(self._nested) > _DEEPEST:
                self._end_table()
            self.tables.append(_Table())
            self._nested.append(self.tables[-1])
        elif tag in ("script", "style", "comment") or self._unseen[:1] == [tag] or _is_hidden(tag, attrs):
            self._unseen.append(tag)
        elif tag in ("br", "p", "div", "li"):
            self._break_line()

    def handle_endtag(self, tag: str) -> None:
        tag = tag.removeprefix("ss:")
        if tag in ("td", "th", "cell"):
            self._nested[-1].open = None
        elif tag in ("tr", "row"):
            self._end_row()
        elif tag == "table":
            self._end_table()
        elif self._unseen[-1:] == [tag]:
            self._unseen.pop()

    def handle_data(self, data: str) -> None:
        table = self._nested[-1]
        if table.open is not None and not self._unseen:
            table.cells[table.open] += data

    def close(self) -> None:
        super().close()
        for _ in range(len(self._nested)):
            self._end_table()

    def _break_line(self) -> None:
        table = self._nested[-1]
        if table.open is not None and table.cells[table.open]:
            self.handle_data("\n")

    def _end_row(self, ends_group: bool = False) -> None:
        if count := self._nested[-1].end_row(self._rows + 1):
            self._rows += 1
            self._cells += count
        if ends_group:
            self._nested[-1].spans = {}

    def _end_table(self) -> None:
        self._end_row(ends_group=True)
        if len(self._nested) > 1:
            rows = self._nested.pop().rows
            if sum(len(cells) for _, cells in rows) <= 3:
                self.handle_data(" ".join(cell for _, cells in rows for cell in cells))

    def _check_size(self) -> None:
        if self._cells + len(self._nested[-1].cells) > _MOST_CELLS:
            raise InputError(f"the page spans more than the limit of {_MOST_CELLS:,} cells.")


def _is_hidden(tag: str, attrs: list[tuple[str, str | None]]) -> bool:
    return tag in ("span", "div") and any(
        name == "hidden" or (name == "style" and _HIDDEN.search(value or "")) for name, value in attrs
    )
