"""Columns are chosen by what they hold, and hints are tried before they are given."""

import re
from datetime import datetime, timedelta

import pytest

from scenarios.definition.call_log import log_options
from scenarios.logs.calls.reading import read_log
from terminal.errors import InputError

WAITS = [0.5, 7, 2, 30, 1, 11, 4, 0.75, 19, 3, 6, 1.5]
STAYS = [14, 22, 9, 31, 18, 12, 26, 16, 20, 11, 24, 13]


def times(hours, only=lambda n: True):
    """A column: `hours` after each ship berthed."""
    start = datetime(2025, 5, 13, 4)
    return [
        f"{start + timedelta(hours=17 * n + hours(n)):%Y-%m-%d %H:%M}" if only(n) else "" for n in range(12)
    ]


def came(only=lambda n: True):
    return times(lambda n: -WAITS[n], only)


def left(extra=0, only=lambda n: True):
    return times(lambda n: STAYS[n] + extra, only)


SHIPS = [f"MARLIN {letter}" for letter in "ABCDEFGHIJKL"]
BERTHS = ["N1", "N2"] * 6
BERTHED = times(lambda n: 0)
CUT_OFF = times(lambda n: -20 - 3 * (n % 5))


def table(headers, *columns):
    return "\n".join([headers, *map(";".join, zip(*columns, strict=True))])


def waits(log):
    calls = log.calls.sort_values("line")
    return ((calls["berthed"] - calls["arrival"]).dt.total_seconds() / 3600).tolist()


def stays(log):
    return log.calls.sort_values("line")["handling_hours"].tolist()


def hints(text):
    return re.findall(r'--map "([^"]+)"', str(text))


@pytest.mark.parametrize("header", ["Permit No. (Arrival)", "Lupa (Arrival)", "Arrival"])
def test_a_number_is_no_time_just_because_it_could_be_one(read, header):
    permits = [str(1_300_456_001 + n) for n in range(12)]
    log = read(table(f"Vessel;{header};ETA;ETD", SHIPS, permits, BERTHED, left()))
    assert log.mapping["arrival"] == "ETA" and stays(log) == STAYS


def test_unix_times_that_agree_with_the_dates_are_times(read):
    seconds = [f"{datetime.fromisoformat(time + 'Z').timestamp():.0f}" for time in came()]
    assert waits(read(table("Vessel;ATA;ATB;ATD", SHIPS, seconds, BERTHED, left()), timezone="UTC")) == WAITS


@pytest.mark.parametrize("delay", [lambda n: 2, lambda n: n % 3 == 0])
@pytest.mark.parametrize("headers", ["Navio;Atracação;Início;Término;Desatracação", "Ship;ATB;Start;End;ETD"])
def test_the_start_of_work_is_no_arrival(read, headers, delay):
    log = read(table(headers, SHIPS, BERTHED, times(delay), left(-1), left()))
    assert stays(log) == STAYS and not any(waits(log)) and not hints(log.warnings)


def test_start_and_end_serve_where_nothing_is_better_named(read):
    assert stays(read(table("Ship;Start;End", SHIPS, BERTHED, left()))) == STAYS
    assert waits(read(table("Ship;Arrival;Start;End", SHIPS, came(), BERTHED, left()))) == WAITS


@pytest.mark.parametrize(
    "headers",
    [
        "Vessel;ETA;ATA;ETB;ATB;ATD",
        "Navio;Previsão de chegada;Chegada;Atracação prevista;Atracação;Saída",
        "Schiff;Ankunft Soll;Ankunft Ist;Anlegen geplant;Anlegen;Abfahrt",
        "Gemi;Tahmini varış;Varış;Planlanan yanaşma;Yanaşma;Kalkış",
        "船名;预计到港时间;实际到港时间;计划靠泊时间;实际靠泊时间;离泊时间",
    ],
)
def test_an_estimate_stands_in_only_where_the_actual_time_is_missing(read, headers):
    eta = times(lambda n: -WAITS[n] - 5 * (n < 3))
    etb = times(lambda n: 1 * (n < 2))
    log = read(
        table(headers, SHIPS, eta, came(lambda n: n < 3), etb, times(lambda n: 0, lambda n: n < 2), left())
    )
    assert (waits(log), stays(log)) == (WAITS, STAYS)
    assert "9 rows (first on line 5)" in log.notes[2] and "stands in" in log.notes[2]
    kinds = log.time_kinds.loc[log.calls.sort_values("line").index]
    assert kinds["arrival"].tolist() == ["actual"] * 3 + ["planned"] * 9
    assert kinds["berthed"].tolist() == ["actual"] * 2 + ["planned"] * 10
    assert set(kinds["departed"]) == {"actual" if headers.endswith("ATD") else ""}


def test_a_cancelled_call_is_not_made_of_its_estimates(read):
    def happened(n):
        return n != 4

    status = ["Sailed" if happened(n) else "Cancelled" for n in range(12)]
    actuals = times(lambda n: 0, happened), left(0, happened)
    log = read(table("Vessel;ETB;ETD;ATB;ATD;Status", SHIPS, BERTHED, left(), *actuals, status))
    assert log.rejected_rows["Vessel"].tolist() == [SHIPS[4]]


def test_a_well_named_column_that_spoils_most_rows_is_passed_over_with_a_warning(read):
    log = read(table("Vessel;Arrival;ATB;ATD", SHIPS, left(48), BERTHED, left()))
    assert stays(log) == STAYS and "'Arrival' is not read as arrival" in log.warnings[0]


def test_headers_of_a_database_are_known_by_their_parts(read):
    headers = (
        "START_TIME;END_TIME;shipNameAtCall;STOP_REMARK;STOP_QUAY;STOP_QUAY_ATA;STOP_QUAY_ATD;PREV_PORT_ATD"
    )
    log = read(table(headers, CUT_OFF, left(4), SHIPS, SHIPS[::-1], BERTHS, BERTHED, left(), came()))
    assert stays(log) == STAYS and not any(waits(log))
    assert log.calls["vessel"].tolist() == SHIPS and log.calls["berth"].tolist() == BERTHS


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Cargo cut-off", came()),
        ("Takaraja", CUT_OFF),
        ("Takaraja", times(lambda n: -5)),
        ("Valmis", left(-1)),
        ("Tonnes", [f"{41250.5 + 900 * n}" for n in range(12)]),
        ("Tunnus", [str(142_007_000_311 + 1013 * n) for n in range(12)]),
        ("Redd", came(lambda n: n % 2)),
    ],
)
@pytest.mark.parametrize("known", ["ATB", "ATA"])
def test_no_hint_invents_a_wait_or_loses_calls(read, known, header, cells):
    log = read(table(f"Vessel;{header};{known};ATD", SHIPS, cells, BERTHED, left()))
    # Half the arrivals are worth having, and cost no call.
    assert hints(log.warnings) == (["arrival=Redd"] if (known, header) == ("ATB", "Redd") else [])
    assert stays(log) == STAYS


@pytest.mark.parametrize("headers", [";Hull;Note;Takaraja;Came;Went;Updated", ""])
def test_following_the_hints_gives_every_call(read, headers):
    numbers = list(map(str, range(12)))
    text = table(headers, numbers, SHIPS, ["Fine"] * 12, times(lambda n: -12), BERTHED, left(), left(72))
    with pytest.raises(InputError) as refusal:
        read(text)
    log = read(text, map=hints(refusal.value))
    assert stays(log) == STAYS and log.calls["vessel"].tolist() == SHIPS


def test_a_column_of_shipping_lines_merges_no_ships(read):
    columns = ["BLUE"] * 12, times(lambda n: -17 * (n % 2)), left()
    assert len(read(table("Carrier;ATA;ATD", *columns)).calls) == 12
    text = table("Varustamo;ATA;ATD", *columns)
    with pytest.raises(InputError) as refusal:
        read(text)
    assert hints(refusal.value) == ["vessel=HEADER", "vessel="]
    assert len(read(text, map=["vessel="]).calls) == 12
    assert "'Varustamo' may not be the ship" in read(text, map=["vessel=Varustamo"]).warnings[0]


def test_most_rows_rejected_is_an_error_that_names_the_columns(read):
    text = table("Vessel;ATB;ATD", SHIPS, BERTHED, left(0, lambda n: n < 5))
    with pytest.raises(InputError, match=r"7 of 12: no departure time.*taken: berthed=ATB, departed=ATD"):
        read(text)
    assert len(read(text, where=["ATD!="]).calls) == 5


@pytest.mark.parametrize(
    ("name", "calls", "wait", "stay"),
    [
        ("number-as-time.csv", 8, 0, 10),
        ("work-start-all.csv", 8, 0, 20),
        ("work-start-some.csv", 8, 0, 20),
        ("few-actuals-en.csv", 10, 2, 18),
        ("few-actuals-pt.csv", 10, 2, 18),
        ("unknown-headers.csv", 8, 0, 10),
        ("cargo-cut-off.csv", 8, 0, 20),
        ("ids-and-tonnes.csv", 8, 0, 20),
        ("database-headers.csv", 6, 0, 20),
        ("carrier-column.csv", 6, 0, 14.5),
        ("one-text-number.xlsx", 40, None, (10.125 + 8.25 + 38 * 9.5) / 40),
    ],
)
def test_the_known_faults(shared, name, calls, wait, stay):
    path = shared / "faults" / name
    if not path.exists():
        pytest.skip(f"{name} is not at hand")
    options = {"decimal": "comma"} if name.endswith("xlsx") else {}
    if name == "unknown-headers.csv":
        with pytest.raises(InputError) as refusal:
            read_log(path, log_options())
        options["map"] = hints(refusal.value)
    log = read_log(path, log_options(**options))
    assert (len(log.calls), log.counts["rejected"]) == (calls, 0)
    assert log.calls["handling_hours"].mean() == pytest.approx(stay)
    assert wait is None or (set(waits(log)) == {wait} and not hints(log.warnings))


def test_the_place_in_a_header_tells_the_berth_from_the_port(read):
    headers = "Schip;Aankomst haven;Aankomst ligplaats;Vertrek haven;Vertrek ligplaats"
    log = read(table(headers, SHIPS, came(), BERTHED, left(1), left()))
    assert (waits(log), stays(log)) == (WAITS, STAYS)
