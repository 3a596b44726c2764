"""Any input gives a log whose rows add up, which the `read` fixture checks, or an `InputError`."""

import json
from contextlib import suppress

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from terminal.errors import InputError

fuzz = settings(suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow])

ODD = st.sampled_from(
    ["", "-", "n/a", "0", "-1", "1e999", "1,250", '"', "=1", "2049-12-31", "24:00", "a | b"]
)
TIMES = st.builds("2026-03-{} {:02}:00".format, st.integers(13, 16), st.integers(0, 23))
CLOCKS = st.sampled_from(["07:00", "18:00", "-"])
COLUMNS = {
    "Vessel": st.sampled_from("AB"),
    "Call": st.sampled_from("12"),
    "Berth": st.sampled_from(["1", "2", "Anchorage", "1 | 2"]),
    "Event": st.sampled_from(["ATA", "Berthed", "Sailed", "ETD", "Shift", "Pilot"]),
    "Date": st.sampled_from(["14/03/2026", "15/03/2026"]),
    "Arrival": CLOCKS,
    "Departure": CLOCKS,
    "Handling": st.sampled_from(["5", "PT26H", "1:30"]),
    "LOA": st.sampled_from(["200", "90 ft"]),
    **dict.fromkeys(["ATA", "ATB", "ATD", "ETA", "Time"], TIMES),
}
LAYOUTS = [
    "Vessel ATA ATD",
    "Vessel Event Time",
    "Date Vessel Arrival Departure",
    "Vessel ATA Handling",
    "Berth",
]
MARKUP = [
    "<table>",
    "</table>",
    "<tr>",
    "<td>",
    "<td rowspan=0 colspan=3>",
    "<script>",
    "<![x",
    "Vessel",
    "ATA",
]
VALUES = st.recursive(
    st.none() | st.floats() | st.integers() | ODD | TIMES | st.just("\ud800"),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from([*COLUMNS, "", "columns"]), inner, max_size=4)
    ),
    max_leaves=12,
)


@st.composite
def tables(draw):
    names = draw(st.sampled_from(LAYOUTS)).split() + draw(
        st.lists(st.sampled_from(list(COLUMNS)), max_size=2)
    )
    rows = [names, *map(list, draw(st.lists(st.tuples(*map(COLUMNS.get, names)), min_size=2, max_size=10)))]
    for cell in draw(st.lists(ODD | st.text(max_size=5), max_size=2)):
        draw(st.sampled_from(rows))[draw(st.integers(0, len(names) - 1))] = cell
    return rows


def written(rows, kind):
    if kind == "json":
        return json.dumps([dict(zip(rows[0], row, strict=True)) for row in rows[1:]]).encode()
    start, mark = ("<table><tr><td>", "<td>") if kind == "html" else ("", kind)
    return (start + ("<tr><td>" if start else "\n").join(map(mark.join, rows))).encode()


def check(read, data):
    with suppress(InputError):
        calls = read(data).calls
        assert len(calls) and calls["arrival"].is_monotonic_increasing and calls["call"].is_unique
        assert (calls["handling_hours"] > 0).all()
        assert not (calls["berthed"] < calls["arrival"]).any()


@fuzz
@given(tables(), st.sampled_from([",", ";", "html", "json"]))
def test_any_table(read, rows, kind):
    check(read, written(rows, kind))


@fuzz
@given(st.binary(max_size=60) | VALUES.map(json.dumps).map(str.encode))
def test_any_bytes_or_json(read, data):
    check(read, data)


@fuzz
@given(st.lists(st.sampled_from(MARKUP) | TIMES, max_size=25))
def test_any_markup(read, parts):
    check(read, "".join(["<html>", *parts]).encode())


@settings(fuzz, max_examples=15)
@given(st.integers(0, 4000), st.binary(min_size=1, max_size=4))
def test_any_damage_to_a_workbook(read, workbook, at, noise):
    data = workbook(s=[["Vessel", "ATA", "Handling"], ["A", "2026-03-14 08:00", 5]])
    check(read, data[:at] + noise + data[at + len(noise) :])
