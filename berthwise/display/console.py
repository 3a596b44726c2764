"""A summary on a terminal, as plain text, or as a notebook's HTML. Users' text is never taken for markup."""

import html
import io
import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

from berthwise.display.summary import Summary, headline
from berthwise.display.tables import tables
from berthwise.display.text_table import TextTable

_PROSE_WIDTH = 100
# In a file or a pipe, a table is never squeezed.
_UNLIMITED = 1000
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


class Sheet(NamedTuple):
    """What was done, the tables, and the answer."""

    headline: str
    tables: Sequence[TextTable]
    verdicts: Sequence[str]


def _sheet(summary: Summary) -> Sheet:
    return Sheet(headline(summary), tables(summary), summary["verdicts"])


def show(summary: Summary, console: Console | None = None) -> None:
    """Print what was simulated, the tables, and the answer."""
    show_sheet(_sheet(summary), console)


def as_text(summary: Summary) -> str:
    return sheet_text(_sheet(summary), summary["warnings"])


def as_html(summary: Summary) -> str:
    return sheet_html(_sheet(summary), summary["warnings"], summary["assumptions"])


def show_sheet(sheet: Sheet, console: Console | None = None) -> None:
    console = console or Console()
    if not console.is_terminal:
        console.width = _UNLIMITED

    def say(text: str, style: str = "") -> None:
        for line in _text(text, style).wrap(console, min(console.width, _PROSE_WIDTH)):
            line.rstrip()
            console.print(line)

    say(sheet.headline, "bold")
    for table in sheet.tables:
        console.print()
        if table.title:
            say(table.title, "bold")
        console.print(_rich_table(table, console.width))
        if table.note:
            say(table.note, "dim")
    console.print()
    for verdict in sheet.verdicts:
        say(verdict, "bold")


def sheet_text(sheet: Sheet, warnings: Sequence[str]) -> str:
    buffer = io.StringIO()
    show_sheet(sheet, Console(file=buffer, force_terminal=False, force_jupyter=False))
    return buffer.getvalue() + "".join(f"Warning: {warning}\n" for warning in warnings)


def sheet_html(sheet: Sheet, warnings: Sequence[str], notes: Sequence[str]) -> str:
    def tag(name: str, text: str) -> str:
        return f"<{name}>{html.escape(text)}</{name}>"

    parts = [
        tag("h4", sheet.headline),
        *(f"<p>{tag('b', verdict)}</p>" for verdict in sheet.verdicts),
    ]
    for table in sheet.tables:
        lines = ["".join(tag("th", cell) for cell in table.header)]
        lines += ["".join(tag("td", cell) for cell in row) for row in table.rows]
        body = "".join(f"<tr>{line}</tr>" for line in lines)
        parts += [f"<table>{tag('caption', table.title)}{body}</table>", tag("small", table.note)]
    parts += [tag("p", f"Warning: {warning}") for warning in warnings]
    return "\n".join(parts + [tag("p", note) for note in notes])


def _rich_table(table: TextTable, room: int) -> Table:
    """Where room is short the headers are wrapped, so that each row can stay on one line."""
    columns = list(zip(table.header, *table.rows, strict=True))
    gaps = 2 * (len(columns) - 1)
    roomy = [max(map(cell_len, column)) for column in columns]
    tight = [max(map(cell_len, [*column[0].split(), *column[1:]])) for column in columns]
    widths = tight if sum(tight) + gaps <= room < sum(roomy) + gaps else [None] * len(columns)
    drawn = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for number, (name, width) in enumerate(zip(table.header, widths, strict=True)):
        side: Literal["left", "right"] = "left" if number < table.labels else "right"
        drawn.add_column(_text(name), justify=side, overflow="fold", width=width)
    for row in table.rows:
        drawn.add_row(*map(_text, row))
    return drawn


def _text(text: str, style: str = "") -> Text:
    return Text(_CONTROL.sub(" ", text), style)
