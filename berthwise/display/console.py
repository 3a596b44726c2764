"""A summary on a terminal, as plain text, or as a notebook's HTML. Users' text is never taken for markup."""

import html
import io
import re
from typing import Literal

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


def show(summary: Summary, console: Console | None = None) -> None:
    """Print what was simulated, the tables, and the answer."""
    console = console or Console()
    if not console.is_terminal:
        console.width = _UNLIMITED

    def say(text: str, style: str = "") -> None:
        for line in _text(text, style).wrap(console, min(console.width, _PROSE_WIDTH)):
            line.rstrip()
            console.print(line)

    say(headline(summary), "bold")
    for table in tables(summary):
        console.print()
        if table.title:
            say(table.title, "bold")
        console.print(_rich_table(table, console.width))
        if table.note:
            say(table.note, "dim")
    console.print()
    for verdict in summary["verdicts"]:
        say(verdict, "bold")


def as_text(summary: Summary) -> str:
    buffer = io.StringIO()
    show(summary, Console(file=buffer, force_terminal=False, force_jupyter=False))
    return buffer.getvalue() + "".join(f"Warning: {warning}\n" for warning in summary["warnings"])


def as_html(summary: Summary) -> str:
    def tag(name: str, text: str) -> str:
        return f"<{name}>{html.escape(text)}</{name}>"

    parts = [
        tag("h4", headline(summary)),
        *(f"<p>{tag('b', verdict)}</p>" for verdict in summary["verdicts"]),
    ]
    for table in tables(summary):
        lines = ["".join(tag("th", cell) for cell in table.header)]
        lines += ["".join(tag("td", cell) for cell in row) for row in table.rows]
        body = "".join(f"<tr>{line}</tr>" for line in lines)
        parts += [f"<table>{tag('caption', table.title)}{body}</table>", tag("small", table.note)]
    parts += [tag("p", f"Warning: {warning}") for warning in summary["warnings"]]
    return "\n".join(parts + [tag("p", assumption) for assumption in summary["assumptions"]])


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
