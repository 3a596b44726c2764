import gzip
import io
import random
import zipfile
from datetime import date, datetime, time, timedelta

import pytest

from scenarios.files.tables import opening
from scenarios.logs.calls import reading
from terminal.errors import InputError

HEADER = ["vessel", "arrival", "handling_hours"]
TEXT = "vessel,arrival,handling_hours\nA,2024-03-25 08:00,5\nB,2024-03-26 09:00,7\n"
ROWS = [["A", datetime(2024, 3, 25, 8), 5], ["B", datetime(2024, 3, 26, 9), 7]]


def content(log):
    return log.calls[HEADER].to_numpy().tolist()


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\n" + TEXT.replace(",", ";"),
        "Berth report, March\nTerminal:,North,Berth:,all\n\n" + TEXT,
        TEXT.replace("\n", ",,\r"),
        TEXT.replace(",", " , ") + "\n   \n,,\n\x1a",
        TEXT.replace("hours\n", "hours\n,,h\n"),
        "| vessel | arrival | handling_hours |\n|---|---|---|\n"
        "|A|2024-03-25 08:00|5|\n|B|2024-03-26 09:00|7|\n",
        "Vessel,Arrival,,Handling\n,Date,Time,\nA,2024-03-25,08:00,5\nB,2024-03-26,09:00,7\n",
        'vessel,arrival,handling_hours,note\nA,2024-03-25 08:00,5,"late, slow,\nwet, cold"\n'
        "B,2024-03-26 09:00,7\n",
        "<html><table><tr><th>Vessel<th>ATA<th>Handling<tr><td><b>A</b><td>2024-03-25<br>08:00<td>5</tr>\n"
        "<tr><td>B&nbsp;</td><td>2024-03-26 09:00</td><td>7</td></tr></table></html>",
    ],
)
def test_tables_laid_out_in_many_ways(read, text):
    log = read(text.encode())
    assert content(log) == ROWS
    assert log.counts["rows"] == 2


def test_spanning_cells_of_a_web_page(read):
    log = read(
        "<table><tr><th rowspan=2>Vessel<th colspan=2>Arrival<th rowspan=2>Handling<tr><th>Date<th>Time"
        "<tr><td>A<td>2024-03-25<td>08:00<td>5<tr><td>B<td>2024-03-26<td>09:00<td>7</table>"
    )
    assert content(log) == ROWS


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("utf-8", "現代 Ñ"), ("utf-8-sig", "現代 Ñ"), ("utf-16", "現代 Ñ"),
        ("utf-16-be", "現代 Ñ"), ("utf-32", "Ñ"),
        ("cp1252", "RIO NERVIÓN"), ("cp1252", "SØNDERBORG Æ"), ("cp1252", "CONCEIÇÃO"),
        ("cp1250", "ŁÓDŹ Śląsk"), ("cp1254", "ŞEHİT Doğan"), ("cp1251", "Капитан Иванов"),
        ("cp949", "현대 부산"), ("gbk", "中远海运天秤座"), ("cp932", "さくら丸"), ("cp950", "長榮海運陽明"),
    ],
)  # fmt: skip
def test_encodings_are_found(read, encoding, name):
    log = read(TEXT.replace("A", name).encode(encoding))
    assert log.calls["vessel"][0] == name
    assert any("--encoding" in warning for warning in log.warnings) == ("utf" not in encoding)


def test_known_headers_settle_a_code_page(read):
    log = read("船名,靠泊时间,离泊时间\nA,2024-03-25 08:00,2024-03-25 18:00\n".encode("gbk"))
    assert log.mapping["vessel"] == "船名"


def test_the_encoding_can_be_given(read):
    assert read(TEXT.replace("A", "SÜD").encode("cp850"), encoding="cp850").calls["vessel"][0] == "SÜD"
    with pytest.raises(InputError, match="line 2 is not utf-8"):
        read(TEXT.replace("A", "SÜD").encode("cp850"), encoding="utf-8")
    for name in ("klingon", "zip", "idna"):
        with pytest.raises(InputError, match=f"--encoding {name}"):
            read(TEXT, encoding=name)


def test_one_stray_byte_does_not_garble_a_utf8_file(read):
    log = read(TEXT.replace("A", "현대").encode().replace(b"B", b"\xc9"))
    assert log.calls["vessel"].tolist() == ["현대", "É"]
    assert "Line 3" in log.warnings[0]


def test_an_open_quotation_mark_does_not_swallow_rows(read):
    with pytest.raises(InputError, match="line 2 opens a quotation mark"):
        read(TEXT.replace("A", '"A'))


def test_surplus_cells(read):
    log = read(TEXT.replace(",5", ",5,25").replace(",7", ",7,late"))
    assert log.rejected_rows["line"].tolist() == [2]
    assert content(log) == ROWS[1:]
    assert any("past the last header" in warning for warning in log.warnings)


def test_the_sheet_with_the_calls_is_found_and_others_are_named(read, workbook):
    book = workbook(
        Notes=[["Made by", "planning"]], March=[[], ["Title"], HEADER, *ROWS], April=[HEADER, ROWS[1]]
    )
    log = read(book)
    assert content(log) == ROWS
    assert log.calls["line"].tolist() == [4, 5]
    assert "'April'" in log.warnings[0]
    assert content(read(book, sheet="april")) == content(read(book, sheet=3)) == ROWS[1:]
    with pytest.raises(InputError, match=r"no sheet 'May'. The sheets are 'Notes', 'March', 'April'"):
        read(book, sheet="May")


def test_a_workbooks_own_dates_times_durations_and_numbers(read, workbook):
    rows = [
        [None, "vessel", "arrival date", "arrival time", "handling_hours", "berth"],
        [None, "A", date(2024, 3, 25), time(8), timedelta(hours=30, minutes=30), 51],
        [None, None, date(2024, 4, 25), time(0), 1.125, "007"],
    ]
    calls = read(workbook(lambda book: book["calls"].merge_cells("B2:B3"), calls=rows)).calls
    assert calls[[*HEADER, "berth"]].to_numpy().tolist() == [
        ["A", datetime(2024, 3, 25, 8), 30.5, "51"],
        ["A", datetime(2024, 4, 25), 1.125, "007"],
    ]


def zipped(name, data):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, data)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n", "empty"),
        (b"vessel,arrival,handling_hours\n", "no rows below its header"),
        (b"Dear planner\nthe ships came and went\n", "no table"),
        (random.Random(1).randbytes(5000), "not a table"),
        (b"%PDF-1.7 and so on", "PDF"),
        (b'[{"vessel": "A", "arrival": 1]', "line 1, column 30 is not JSON"),
        (gzip.compress(TEXT.encode()), "gzip"),
        (zipped("log.csv", TEXT), "ZIP archive"),
        (zipped("xl/workbook.xml", "nonsense"), "damaged"),
        (zipped("xl/workbook.xml", "nonsense")[:60], "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_table_is_refused(read, data, cause):
    with pytest.raises(InputError, match=f"log.csv: .*{cause}"):
        read(data)


def test_limits_are_named(read, workbook, monkeypatch):
    with pytest.raises(InputError, match="limit of 50,000,000 cells"):
        read(workbook(lambda book: book["calls"].cell(1_000_000, 16_000, "stray"), calls=[HEADER, *ROWS]))
    monkeypatch.setattr(reading, "LIMIT_MB", 1)
    monkeypatch.setattr(opening, "LIMIT_MB", 1)
    monkeypatch.setattr(opening, "MOST_ROWS", 1)
    with pytest.raises(InputError, match="larger than the limit of 1 MB"):
        read(TEXT.encode() + b" " * 1_000_000)
    with pytest.raises(InputError, match="unpacks to more than the limit of 1 MB"):
        read(zipped("xl/worksheets/sheet1.xml", " " * 2_000_000))
    with pytest.raises(InputError, match="limit of 1 rows"):
        read(TEXT)
