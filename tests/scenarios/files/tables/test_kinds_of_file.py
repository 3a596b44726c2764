"""Saved web pages, JSON records, and what workbooks store in their own way."""

import io
import json
import quopri
import zipfile
from datetime import datetime

import pytest

from scenarios.definition.berths import BerthTable
from scenarios.definition.call_log import log_options
from scenarios.instances.reading import read_instance
from scenarios.logs.calls.reading import read_log

NAMES = ["Vessel", "Berth", "ATB", "ATD"]
ROWS = [
    ["A", "P1", "2026-03-14 06:00", "2026-03-14 16:00"],
    ["B", "P1", "2026-03-15 06:00", "2026-03-15 11:00"],
]
HEAD, FIRST, SECOND = ("<tr><td>" + "<td>".join(row) for row in (NAMES, *ROWS))
TABLE = f"<table>{HEAD}{FIRST}{SECOND}</table>"
RECORDS = [dict(zip(NAMES, row, strict=True)) for row in ROWS]
NESTED = [{"vessel": {"name": a}, "berth": {"id": b}, "times": {"atb": c, "atd": d}} for a, b, c, d in ROWS]
EVENTS = [
    {"vessel": a, "berth": b, "events": [{"type": "berthed", "at": c}, {"type": "sailed", "at": d}]}
    for a, b, c, d in ROWS
]
FILES = {
    "script first": f"<script>a(1, '<td>', 2)</script>{TABLE}",
    "message first": f"Notice: undefined index, line 4\n{TABLE}",
    "menu and footer": f"<table><tr><td rowspan=6>Menu</table>{TABLE}<table><tr><td>Tel<td>555</table>",
    "layout table": f"<table><tr><td rowspan=3>Menu<td>{TABLE}<tr><td>Footer</table>",
    "rowspan": TABLE.replace("<td>P1", "<td rowspan=2>P1", 1).replace("<td>P1", ""),
    "pages": f"<table>{HEAD}{FIRST}</table><table>{HEAD}{SECOND}</table>",
    "header apart": f"<table>{HEAD}</table><table>{FIRST}{SECOND}</table>",
    "hidden text": TABLE.replace("<td>2026", '<td><script>x</script><span hidden>9</span>2026'),
    "cut off": TABLE.removesuffix("</table>"),
    "web archive": 'MIME-Version: 1.0\nContent-Type: multipart/related; boundary="b"\n\n--b\n'
    "Content-Type: text/html\nContent-Transfer-Encoding: quoted-printable\n\n"
    f"{quopri.encodestring(TABLE.encode()).decode()}\n--b--",
    "list": json.dumps(RECORDS),
    "wrapper": json.dumps({"links": [{"a": 1, "b": 2}] * 5, "result": {"n": 2, "items": RECORDS}}, indent=1),
    "fenced": f"```json\n// calls\n{json.dumps(RECORDS)}\n```",
    "lines": "\n".join(map(json.dumps, RECORDS)),
    "nested": json.dumps({"features": [{"properties": record} for record in NESTED]}),
    "by key": json.dumps(dict(zip("xy", RECORDS, strict=True))),
    "by day": json.dumps({"14": RECORDS[:1], "15": RECORDS[1:]}),
    "columns and data": json.dumps({"columns": NAMES, "data": ROWS}),
    "by column": json.dumps({name: {"0": a, "1": b} for name, a, b in zip(NAMES, *ROWS, strict=True)}),
    "inner events": json.dumps(EVENTS),
}  # fmt: skip


@pytest.mark.parametrize("name", FILES)
def test_the_same_calls_in_any_page_or_json(read, name):
    log = read(FILES[name])
    assert log.calls[["vessel", "berth", "handling_hours"]].values.tolist() == [
        ["A", "P1", 10],
        ["B", "P1", 5],
    ]
    assert log.counts["rejected"] == 0


def test_a_later_table_with_other_columns_is_not_read_under_the_first_header(read):
    log = read(f"{TABLE}<table><tr><td>Berth<td>Vessel<td>ATB<td>ATD{FIRST}</table>")
    assert len(log.calls) == 2 and "Only the table from line 1" in log.warnings[0]


def test_durations_that_a_workbook_shows_as_dates(read, workbook):
    def as_days(book):
        for cell in book["s"]["C"][1:]:
            cell.number_format = "d hh:mm"

    hours = [10, 24, 26.5, 300]
    rows = [[f"V{at}", datetime(2026, 3, 14, 8), at / 24] for at in hours]
    log = read(workbook(as_days, s=[["Vessel", "Arrival", "Handling time"], *rows]))
    assert log.calls["handling_hours"].tolist() == hours


def test_a_decimal_comma_applies_only_to_the_text_of_a_workbook(read, workbook):
    rows = [[f"V{at}", "2026-03-14 08:00", hours] for at, hours in enumerate([10.125, "8,250"])]
    log = read(workbook(s=[["Vessel", "Arrival", "Handling hours"], *rows]), decimal="comma")
    assert log.calls["handling_hours"].tolist() == [10.125, 8.25]


def test_merged_cells_and_durations_in_an_open_document(read):
    def row(*cells):
        return f"<table:table-row>{''.join(cells)}</table:table-row>"

    def text(words, more=""):
        return (
            f'<table:table-cell office:value-type="string" {more}><text:p>{words}</text:p></table:table-cell>'
        )

    rest = (
        text("2026-03-14 08:00"),
        '<table:table-cell office:value-type="time" office:time-value="PT26H30M00S"/>',
    )
    rows = [
        '<table:table-row table:number-rows-repeated="2"><table:table-cell/></table:table-row>',
        row(*map(text, ["Vessel", "Berth", "Arrival", "Handling time"])),
        row(text("A"), text("B1", 'table:number-rows-spanned="2"'), *rest),
        row(text("B"), "<table:covered-table-cell/>", *rest),
    ]
    spaces = " ".join(
        f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text")
    )
    with zipfile.ZipFile(data := io.BytesIO(), "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest/>")
        sheet = f'<table:table table:name="s">{"".join(rows)}</table:table>'
        book.writestr("content.xml", f"<office:document-content {spaces}>{sheet}</office:document-content>")
    assert read(data.getvalue()).calls[["berth", "handling_hours"]].values.tolist() == [["B1", 26.5]] * 2


def test_a_name_that_would_break_a_row_of_the_results_is_refused():
    with pytest.raises(ValueError, match="a name cannot hold the control character"):
        BerthTable(name="Quai\r1")


@pytest.mark.parametrize(
    ("name", "hours", "berths", "others"),
    [
        *(
            (f"{page}.html", [20] * 8, "P1 P2 " * 4, (0, 0))
            for page in ("script-first", "rowspan-loud", "rowspan-silent")
        ),
        ("row-per-day.csv", [10, 34, 10, 54, 10], "", (3, 0)),
        ("placeholder-date.csv", [20] * 8, "P1 P2 " * 4, (0, 1)),
        *(
            (f"long-durations.{kind}", [*range(10, 39, 4)], "B1 B1 B2 B2 " * 2, (0, 0))
            for kind in ("xlsx", "ods")
        ),
    ],
)
def test_the_shared_faulty_logs(shared, name, hours, berths, others):
    log = read_log(shared / "faults" / name, log_options())
    assert log.calls["handling_hours"].tolist() == hours
    assert " ".join(log.calls["berth"]).split() == berths.split()
    assert (log.counts["merged"], log.counts["rejected"]) == others


def test_the_shared_instance_in_another_layout(shared):
    assert "assumed to be in Kramer's" in read_instance(shared / "faults/other-layout-same-count.txt").name
