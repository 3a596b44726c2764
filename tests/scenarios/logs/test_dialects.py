"""A random log, written in a random dialect, reads back equal."""

import csv
import io
import tempfile
from datetime import UTC, datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import openpyxl
import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

from scenarios.definition.call_log import log_options
from scenarios.logs.calls.reading import read_log
from scenarios.logs.calls.writing import write_log
from scenarios.logs.quay.inference import infer_quay
from terminal.errors import InputError

FIELDS = ["vessel", "arrival", "berthed", "departed", "berth", "length_m"]
HEADERS = [
    FIELDS,
    ["Vessel Name", "ATA", "ATB", "ATD", "Berth No", "LOA (m)"],
    ["Navire", "Arrivee", "Accostage", "Appareillage", "Poste", "Longueur"],
]
NAMES = {
    "utf-8": ["부산호", "Ærø 中"], "utf-8-sig": ["부산호"], "utf-16": ["Ærø 中"],
    "cp1252": ["SEÑORA", "Méditerranée"], "cp949": ["현대 부산"], "gbk": ["中远之星"],
}  # fmt: skip
AWKWARD = ["MSC ANNA", "=1+1", "O'NEIL, JR", 'THE "STAR"', "A;B|C", "NA", "007", "-X", "@home"]
DATES = {
    "%Y-%m-%d": None, "%Y/%m/%d": None, "%d %b %Y": None, "%B %d, %Y": None, "%d/%m/%Y": "day-first",
    "%d.%m.%y": "day-first", "%m/%d/%Y": "month-first", "%m-%d-%y": "month-first", "serial": None,
}  # fmt: skip


@st.composite
def logs(draw, names):
    moment = datetime(2023, 12, 1) + timedelta(days=draw(st.integers(0, 400)))
    minutes = st.integers(1, 4000).map(lambda count: timedelta(minutes=count))
    calls = []
    for number in range(draw(st.integers(1, 8))):
        moment += draw(minutes)
        berthed = moment + draw(minutes)
        vessel = draw(st.sampled_from(names)) + " I" * number
        berth = draw(st.sampled_from(["51", "007", "B2", "North 1"]))
        calls.append(
            [vessel, moment, berthed, berthed + draw(minutes), berth, draw(st.integers(5000, 40000)) / 100]
        )
    return calls


def written_time(moment, date_format, clock_format):
    if date_format == "serial":
        days = (moment - datetime(1899, 12, 30)) / timedelta(days=1)
        return [f"{int(days)}", f"{days % 1:.8f}"[1:]], ""
    return [moment.strftime(date_format), moment.strftime(clock_format)], " "


def as_csv(rows, draw, encoding):
    text = io.StringIO()
    csv.writer(
        text,
        delimiter=draw(st.sampled_from(",;\t|")),
        quoting=draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])),
        lineterminator=draw(st.sampled_from(["\n", "\r\n"])),
    ).writerows(rows)
    return text.getvalue().encode(encoding)


def as_workbook(rows):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for cells in book.active.iter_rows():
        for cell in cells:
            cell.data_type = "s" if cell.value else cell.data_type
    book.save(content)
    return content.getvalue()


def read_bytes(content, **options):
    with tempfile.TemporaryDirectory() as folder:
        path, out = Path(folder, "log"), Path(folder, "clean.csv")
        path.write_bytes(content)
        log = read_log(path, log_options(**options))
        write_log(log, out)
        again = read_log(out, log_options())
    pd.testing.assert_frame_equal(again.calls.drop(columns="line"), log.calls.drop(columns="line"))
    return log


@settings(max_examples=80)
@given(st.data())
def test_a_random_log_in_a_random_dialect_reads_back_equal(data):
    def one_of(choices):
        return data.draw(st.sampled_from(list(choices)))

    encoding, date_format = one_of(NAMES), one_of(DATES)
    clock_format, split = one_of(["%H:%M", "%H:%M:%S", "%I:%M %p", "%Hh%M"]), one_of([False, True])
    mark, pad, case = one_of(".,"), one_of(["", " "]), one_of([str, str.upper, str.lower])
    calls = data.draw(logs(AWKWARD + NAMES[encoding]))

    vessel, *times, berth, length = map(case, one_of(HEADERS))
    rows = [
        [
            vessel,
            *(name + part for name in times for part in ([" date", " time"] if split else [""])),
            berth,
            length,
        ]
    ]
    for vessel, *moments, berth, length in calls:
        cells = [vessel]
        for moment in moments:
            parts, joint = written_time(moment, date_format, clock_format)
            cells += parts if split else [joint.join(parts)]
        rows.append([*cells, berth, str(length).replace(".", mark)])
    order = data.draw(st.permutations(range(len(rows[0]))))
    rows = [[pad + row[column] + pad for column in order] for row in rows]
    rows[1:] = data.draw(st.permutations(rows[1:] + [[]] * one_of([0, 2])))
    rows = one_of([[], [["Vessel calls"], ["Printed", "today"], []]]) + rows
    content = as_workbook(rows) if one_of([False] * 4 + [True]) else as_csv(rows, data.draw, encoding)

    try:
        log = read_bytes(content)
    except InputError as refusal:
        # The one refusal allowed is of dates that really are open: none past the 12th, or short years.
        days = {moment.day for call in calls for moment in call[1:4]}
        assert "--date-order" in str(refusal) and (max(days) <= 12 or date_format == "%d.%m.%y")
        log = read_bytes(content, date_order=DATES[date_format])
    assert log.calls[FIELDS].to_numpy().tolist() == calls
    assert log.counts["rows"] == len(calls)


@settings(max_examples=25)
@given(logs(["A"]), st.sampled_from(["Europe/Madrid", "America/New_York", "Australia/Lord_Howe"]))
def test_durations_do_not_depend_on_the_zone_in_which_times_are_written(calls, zone):
    rows = [
        [call[0], *(m.replace(tzinfo=UTC).astimezone(ZoneInfo(zone)).isoformat() for m in call[1:4])]
        for call in calls
    ]
    log = read_bytes("\n".join(map(",".join, [FIELDS[:4], *rows])).encode())
    shifts = log.calls[FIELDS[1:4]].to_numpy() - pd.DataFrame(calls).iloc[:, 1:4].to_numpy()
    assert len(set(shifts.ravel())) == 1


SAMPLE = (
    "call,vessel,arrival,berthed,departed,handling_hours,berth,terminal,length_m\n"
    "1-1,A,13/03/2024 08:00,13/03/2024 09:00,13/03/2024 19:00,10,1,T,200\n"
    "1-2,A,13/03/2024 08:00,13/03/2024 20:00 | 14/03/2024 08:00,14/03/2024 02:00 | 14/03/2024 12:00,,2,,210\n"
    "2,B,14/03/2024 08:00,,,7.5,,U,\n"
)


@settings(max_examples=80)
@given(
    st.lists(
        st.tuples(
            st.integers(0, len(SAMPLE)), st.integers(0, 9), st.text('",;|\n 019:-+/.eZé\0', max_size=4)
        ),
        max_size=4,
    )
)
def test_a_damaged_log_is_refused_or_accounted_for(edits):
    text = SAMPLE
    for position, removed, added in edits:
        text = text[:position] + added + text[position + removed :]
    try:
        log = read_bytes(text.encode())
    except InputError as refusal:
        assert "clean.csv" not in str(refusal)
        return
    rows, *fates = log.counts.values()
    assert rows == sum(fates) and min(fates) >= 0
    assert (log.calls["handling_hours"] > 0).all() and log.calls["arrival"].is_monotonic_increasing
    assert infer_quay(log).berths
