import re
from datetime import datetime

import pytest

from scenarios.definition.call_log import log_options
from scenarios.files.remarks import Remarks
from scenarios.library.lookup import open_source
from scenarios.line_ups.reading import read_line_ups
from terminal.errors import InputError
from tests.scenarios.dcsa.carrier import body, event

NOW = datetime(2026, 3, 14, 12)
BERTHS = {"berths": [{"name": "T1"}, {"name": "T2"}, {"name": "T3", "speed": 2}]}
QUAY = {"quays": [{"name": "North", "length_m": 900}]}
HEADER = "call,vessel,arrival,berthed,departed,berth"


def at(day, hour):
    return datetime(2026, 3, day, hour)


def state(call):
    return next((name for name in ("cancelled", "sailed", "berthed") if getattr(call, name)), "due")


@pytest.fixture
def read(tmp_path):
    """Files are given as text, in which `@14 08` is 08:00 on 14 March."""

    def read(*texts, port=BERTHS, now=NOW, known=(), **options):
        paths = [tmp_path / f"{number}.csv" for number in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(re.sub(r"@(\d\d) (\d\d)", r"2026-03-\1 \2:00", text), encoding="utf-8")
        scenario, remarks = open_source(port).scenario({}, needs_traffic=False), Remarks()
        calls = read_line_ups(paths, log_options(**options), scenario, now, known, remarks)
        read.notes, read.warnings = " ".join(remarks.notes), " ".join(remarks.warnings)
        return {call.call: call for call in calls}

    return read


def test_times_up_to_now_have_happened_and_later_ones_were_told(read):
    calls = read(
        f"{HEADER},locked\nA,Alba,@13 01,@13 02,@13 20,T1,\nB,Bora,@14 01,@14 12,@14 20,T1,\n"
        "C,Cleo,@14 09,@14 21,@15 03,T1,yes\nD,Dana,@16 09,@15 01,@15 09,T2,no\nE,Elba,@15 01,@15 02,@15 06,,"
    )
    assert [state(call) for call in calls.values()] == ["sailed", "berthed", "due", "due", "due"]
    assert [call.locked for call in calls.values()] == [False, False, True, False, False]
    slipped, placeless = calls["D"], calls["E"]
    assert (slipped.arrival, slipped.start, slipped.handling_hours) == (at(16, 9), at(15, 1), 8)
    assert (placeless.berth, placeless.start, placeless.handling_hours) == (None, at(15, 2), 4)
    assert not read.warnings


@pytest.mark.parametrize(
    ("columns", "cells", "expected"),
    [
        ("ETA,ETB,ATB,ETD", "@14 01,@14 02,,@14 20", "due"),
        ("ETA,ETB,ATB,ETD", "@14 01,@14 02,@14 03,@14 10", "berthed"),
        ("ETA,ETB,ATB,ETD,ATD", "@14 01,@14 02,@14 03,@14 20,@14 11", "sailed"),
        ("ETA,ATA,ETB,ETD", "@14 01,@14 01,@14 02,@14 20", "due"),
        ("ETA,ATA,ETD", "@14 01,,@14 20", "due"),
        ("ETA,ETB,ETD", "@14 01,@14 02,@14 20", "berthed"),
        ("ETA,ETB,ETD", "@14 01,@14 02,@14 10", "sailed"),
        ("ETA,ETB,ETD", "@14 05,@14 02,@14 20", "due"),
        ("arrival,berthed,departed", "@14 15,@14 02,@14 10", "due"),
        ("ETB,ETD,Status", "@14 02,@14 10,PLANNED", "due"),
        ("ETB,ETD,Status", "@14 02,@14 10,ARRIVED", "berthed"),
        ("ETB,ETD,Status", "@14 14,@14 20,ARRIVED", "due"),
        ("ETB,ETD,Status", "@14 02,@14 20,DEPARTED", "sailed"),
        ("ETB,ETD,Status", "@15 02,@15 20,DEPARTED", "due"),
        ("ETB,ETD,Status", "@14 02,@14 20,Cancelled", "cancelled"),
        ("ETB,ATB,ETD,Status", "@14 02,,@14 20,Arrived", "due"),
        ("Berthing,Departure,Status", "@14 02,@14 20,At anchor", "due"),
    ],
)
def test_only_actual_times_count_where_a_row_tells_them_from_planned_ones(read, columns, cells, expected):
    (call,) = read(f"Vessel,Berth,{columns}\nAlba,T1,{cells}").values()
    assert (state(call), call.berth) == (expected, "T1")


def test_the_stay_comes_from_whatever_a_row_has(read):
    calls = read(
        "call,vessel,ETA,ETB,ETD,handling_hours,moves,cranes,berth\nA,Alba,@15 01,@15 02,@15 09,5,,,T1\n"
        "B,Bora,@15 01,,,,300,1,\nC,Cleo,@14 01,,@14 21,,,,\nD,Dana,@15 01,@15 02,@15 05,,,,T3\n"
        "E,Elba,@16 01,,@15 09,,,,"
    )
    # One crane makes 30 moves an hour; T3 is twice as fast; Elba gets the median of the others.
    assert [call.handling_hours for call in calls.values()] == [5, 10, 20, 6, 8]
    assert state(calls["C"]) == "due"
    assert "usual one is assumed, for 1 call ('Elba')" in read.warnings


def test_every_rejected_row_is_named(read):
    calls = read(
        f"{HEADER},locked\nA,Alba,@15 01,,@15 09,,\nB,Bora,soon 3,,@15 09,,\nC,Cleo,,,,,\n"
        "D,Dana,@15 01,,@15 09,,perhaps\nE,Elba,@15 01,,@15 09,,"
    )
    assert list(calls) == ["A", "E"]
    for named in ("Line 3 ('Bora')", "Line 4 ('Cleo')", "Line 5 ('Dana')"):
        assert named in read.warnings
    with pytest.raises(InputError, match=r"0\.csv.*no handling time"):
        read("vessel,ETA,ETD\nAlba,@15 09,@15 01")


def test_berths_are_matched_tolerantly(read):
    names = ["T2(S)", "t 1", "Berth 03", "Anchorage", "T9"]
    rows = "".join(f"{at},V{at},@15 01,@15 02,@15 09,{name}\n" for at, name in enumerate(names))
    assert [call.berth for call in read(f"{HEADER}\n{rows}").values()] == ["T2", "T1", "T3", None, "T9"]
    assert "no place called 'T9'" in read.warnings


def test_a_numbered_berth_lies_on_its_terminals_quay(read):
    calls = read(
        "Site,call,vessel,berth,berthed,departed,LOA,from_m,to_m\nNORTH,A,Alba,2,@15 02,@15 09,,300,450\n"
        "NORTH,B,Bora,1,@15 02,@15 09,12,10,210\nNORTH,C,Cleo,1,@16 02,@16 09,180,10,190\n"
        "NORTH,D,Dana,1,@17 02,@17 09,180,10,190\nSouth,E,Elba,1,@15 02,@15 09,180,10,190",
        port=QUAY,
    )
    assert list(calls) == ["A", "B", "C", "D"]
    assert [(calls[one].berth, calls[one].from_m, calls[one].length_m) for one in "AB"] == [
        ("North", 300, 150),
        ("North", 10, 200),
    ]
    assert "1 row of 'South'" in read.notes


def test_a_later_file_keeps_what_it_does_not_give(read):
    first = f"{HEADER},locked,draft\nA,Alba,@15 01,@15 02,@15 09,T1,yes,9\nB,Bora,@15 01,@15 02,@15 09,T2,,8"
    before = read(first)
    assert read(first, "call,ETA\nA,@15 05") == before | {"A": before["A"].changed(arrival=at(15, 5))}
    assert read(first, "vessel,ETA\nBORA,@16 05")["B"].arrival == at(16, 5)
    assert read(first, "call,status\nB,cancelled")["B"].cancelled
    assert not read(first, "call,Fixed?\nA,no")["A"].locked
    assert read("call,Firm\nB,x", known=list(before.values()), map={"locked": "Firm"})["B"].locked

    moved = read(first, f"{HEADER}\nA,Alba,@15 01,@15 04,@15 11,T2\nB,Bora,@15 01,@15 04,@15 11,T1")
    assert (moved["A"], moved["B"].berth, moved["B"].start) == (before["A"], "T1", at(15, 4))
    assert "lock holds" in read.warnings


def test_an_old_export_revives_no_call_but_a_new_eta_undoes_a_presumption(read):
    first = f"{HEADER}\nA,Alba,@14 01,@14 02,@14 09,T1"
    assert state(read(first, "call,ETA\nA,@15 05")["A"]) == "due"
    known = list(read(first).values())
    assert state(read(f"{HEADER}\nA,Alba,@14 13,@14 14,@14 22,T2", known=known)["A"]) == "sailed"
    lying = [known[0].changed(sailed=False, end=at(14, 20))]
    assert read("call,ETA,ETB,ETD,berth\nA,@14 13,@14 14,@14 20,T2", known=lying)["A"].start == at(14, 2)
    longer = read("call,ETD\nA,@15 02", known=lying)["A"]
    assert (state(longer), longer.end, longer.handling_hours) == ("berthed", at(15, 2), 24)


def test_without_numbers_a_call_is_its_vessel_at_a_time_nearby(read):
    calls = read(
        "vessel,ETA,handling_hours\nAlba,@15 01,5\nAlba,@22 01,6\nAlba,@22 01,6",
        "vessel,ETA,handling_hours\nALBA,@23 08,\nAlba,@16 09,\nAlba,@30 01,7",
    )
    assert {name: (call.arrival, call.handling_hours) for name, call in calls.items()} == {
        "Alba 2026-03-15": (at(16, 9), 5),
        "Alba 2026-03-22": (at(23, 8), 6),
        "Alba 2026-03-30": (at(30, 1), 7),
    }


def test_a_repeated_number_is_one_call_only_for_one_stay(read):
    text = (
        f"{HEADER}\nA,Alba,@15 01,@15 02,@15 09,T1\nA,Alba,@15 03,@15 04,@15 11,T1\n"
        "A,Alba,@18 01,@18 02,@18 09,T1\nA,Bora,@15 01,@15 02,@15 09,T2"
    )
    calls = read(text)
    assert [(name, call.start) for name, call in calls.items()] == [
        ("A", at(15, 4)),
        ("A #2", at(18, 2)),
        ("A #3", at(15, 2)),
    ]
    assert read(text, text) == calls


def test_calls_that_an_export_drops_have_sailed_or_are_kept(read):
    header = "call,vessel,berth,ETB,ETD,status\n"
    others = "".join(f"{day},V{day},T2,@{day} 02,@{day} 09,PLANNED\n" for day in range(15, 21))
    dropped = (
        "A,Alba,T1,@13 02,@13 20,ARRIVED\nB,Bora,T1,@13 22,@14 08,PLANNED\nC,Cleo,T1,@16 02,@16 09,PLANNED\n"
    )
    calls = read(header + dropped + others, header + others)
    assert [state(calls[name]) for name in "ABC"] == ["sailed", "sailed", "due"]
    assert "kept in the plan: 1 call ('Cleo')" in read.warnings
    assert state(read(header + dropped + others, header + others.partition("\n")[0])["B"]) == "due"


def test_a_few_days_dates_are_read_in_the_order_that_is_near_now(read):
    text = "vessel,ETA,ETD\nAlba,03/04/2026 08:00,03/05/2026 08:00"
    assert read(text, now=at(3, 0))["Alba 2026-03-04"].handling_hours == 24
    with pytest.raises(InputError, match="--date-order"):
        read(text, now=datetime(2026, 8, 1))


def test_times_stay_on_the_wall_clock_across_a_clock_change(read):
    text = "call,vessel,ETA,handling_hours\nA,Alba,@28 08,5\nB,Bora,@30 08,5\nC,Cleo,2026-03-30T08:00Z,5"
    calls = read(text, port=BERTHS | {"port": {"timezone": "Europe/Madrid"}})
    assert [call.arrival for call in calls.values()] == [at(28, 8), at(30, 8), at(30, 10)]


@pytest.mark.parametrize(
    ("news", "expected", "berth", "end"),
    [
        ("call,handling_hours\nA,20", "berthed", "T1", at(14, 22)),
        ("call,departed\nA,@14 23", "berthed", "T1", at(14, 23)),
        ("call,departed\nA,@14 11", "sailed", "T1", at(14, 11)),
        ("call,berth\nA,T2", "berthed", "T2", at(14, 18)),
        ("call,ETA\nA,@14 01", "berthed", "T1", at(14, 18)),
        (body([event("A")]).decode(), "berthed", "T1", at(14, 18)),
    ],
)
def test_a_ship_stays_alongside_through_news_that_is_silent_on_its_berthing(read, news, expected, berth, end):
    call = read(f"{HEADER}\nA,Alba,@14 01,@14 02,@14 18,T1", news)["A"]
    assert (state(call), call.berth, call.start, call.end) == (expected, berth, at(14, 2), end)


def test_a_new_berthing_time_stands_in_for_the_eta_only_where_none_was_given(read):
    news = "call,berthed\nA,@15 08"
    assert read(f"{HEADER}\nA,Alba,@15 01,@15 02,@15 09,T1", news)["A"].arrival == at(15, 1)
    assert read("call,berthed,departed\nA,@15 02,@15 09", news)["A"].arrival == at(15, 8)
    early = read(f"{HEADER}\nA,Alba,@15 01,@15 02,@15 09,T1", "call,berthed\nA,@14 10")["A"]
    assert (state(early), early.arrival) == ("berthed", at(14, 10))


def test_names_and_stays_are_not_needed_unless_an_unknown_header_may_hide_them(read):
    assert len(read("arrival,handling_hours\n@15 01,5\n@15 01,5")) == 2
    port = BERTHS | {"ship_classes": [{"name": "feeder", "handling_hours": 7}]}
    assert read("call,arrival\nA,@15 01", port=port)["A"].handling_hours == 7
    for text in "Kahn,arrival,handling_hours\nAlba,@15 01,5", "call,arrival,Zeitraum\nA,@15 01,5":
        with pytest.raises(InputError, match="missing"):
            read(text, port=port)


def test_the_cranes_of_a_ship_that_was_told_nothing_are_the_most_that_it_can_use(read):
    assert read("call,arrival,moves,length_m,cranes\nA,@15 01,900,360,2", port=QUAY)["A"].most_cranes == 2


def test_a_doubt_that_the_next_file_of_events_settles_is_not_told(read):
    eta, etd = (
        body([event("A", kind, hours)]).decode() for kind, hours in (("EST ARRI", 300), ("EST DEPA", 305))
    )
    assert read(eta, etd, timezone="UTC")["A"].handling_hours == 5
    assert not read.warnings
