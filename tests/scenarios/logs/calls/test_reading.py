from datetime import datetime, timedelta

import pandas as pd
import pytest

from terminal.errors import InputError


def at(hour):
    return f"{datetime(2024, 3, 1) + timedelta(hours=hour):%Y-%m-%d %H:%M}"


def stays(*rows):
    """Rows of call, vessel, berth, and the hours of berthing and departure."""
    lines = [f"{call},{vessel},{berth},{at(start)},{at(end)}" for call, vessel, berth, start, end in rows]
    return "\n".join(["call,vessel,berth,berthed,departed", *lines])


def test_every_row_is_accounted_for(read):
    log = read(f"""
        Calls of March

        Vessel,Type,ATA,ATB,ATD,Berth
        A,box,{at(0)},{at(2)},{at(10)},1
        A,box,{at(0)},{at(11)},{at(15)},2
        B,bulk,{at(1)},{at(2)},never,3

        C,Box,{at(5)},{at(4)},{at(10)},1
        D,BOX,{at(5)},{at(9)},{at(8)},1
        E,box,{at(5)},{at(9)}
        ,box,{at(5)},{at(9)},{at(20)},1
        F,box,{at(5)},soon,{at(20)},1
        G,box,,{at(30)},{at(40)},1
    """, where=["type=box"])  # fmt: skip
    assert log.counts == {"rows": 9, "calls": 2, "filtered": 1, "merged": 1, "rejected": 5}
    assert log.rejected_rows[["line", "reason", "Vessel"]].to_numpy().tolist() == [
        [8, "berthed before it arrived", "C"],
        [9, "departed before it berthed", "D"],
        [10, "no departure time", "E"],
        [11, "no vessel name", ""],
        [12, "berthed is not a date and time: 'soon' under 'ATB'", "F"],
    ]
    assert log.warnings[0].startswith("5 rows rejected")
    assert "no arrival time in 1 row (first on line 13)" in log.warnings[1]


def test_a_log_with_no_usable_row_is_refused_with_the_reason(read):
    with pytest.raises(
        InputError, match=r"no row is a usable call: handling_hours is not above zero: '-5'.*line 2"
    ):
        read(f"vessel,arrival,handling_hours\nA,{at(0)},-5\n")


def test_a_shift_is_one_call_whose_handling_is_its_time_alongside(read):
    log = read(stays(("", "A", "2", 11, 15), ("", "a ", "1", 2, 10)))
    call = log.calls.iloc[0]
    assert log.counts["merged"] == 1
    assert (call["berth"], call["berthed"].hour, call["departed"].hour, call["handling_hours"]) == (
        "1",
        2,
        15,
        12,
    )


def test_several_values_in_a_cell_follow_the_same_rule(read):
    log = read("""
        Vessel;Berth;Berthing date;Berthing time;Departure date;Departure time
        A;54 ,71;13/03/2024 | 14/03/2024;10:00 | 22:00;13/03/24 | 15/03/24;18:00 | 02:00
        B;71 ,54;16/03/2024;10:00;16/03/24;20:00
        C;54;17/03/2024 | 18/03/2024;10:00 | 09:00;18/03/24;20:00
    """)
    assert log.calls[["berth", "handling_hours"]].to_numpy().tolist() == [
        ["54", 8 + 4],
        ["71", 10],
        ["54", 34],
    ]


@pytest.mark.parametrize(
    ("second", "hours"),
    [
        (("7-1", "A", "2", 50, 60), [20]),  # the same number, after a wait
        (("7-1", "A", "1", 0, 10), [10]),  # the row twice
        (("7-1", "A", "2", 5, 15), [15]),  # overlapping time counts once
        (("7-2", "A", "2", 10.5, 15.5), [15]),  # the next stop of the call
        (("7-2", "A", "2", 168, 178), [10, 10]),  # next week's voyage
        (("8-1", "A", "2", 10.5, 15.5), [10, 5]),  # the port says that it is another call
        (("7-1", "B", "1", 10, 20), [10, 10]),  # the number was used twice
        (("7-1", "A", "1", 8760, 8770), [10, 10]),  # numbers start again each year
    ],
)
def test_the_merge_rule_with_call_numbers(read, second, hours):
    calls = read(stays(("7-1", "A", "1", 0, 10), second)).calls
    assert calls["handling_hours"].tolist() == hours
    assert calls["call"].is_unique


@pytest.mark.parametrize(("vessel", "berth", "start"), [("FERRY", "1", 11), ("A", "2", 13), ("TBN", "2", 10)])
def test_returns_and_unnamed_ships_are_not_shifts(read, vessel, berth, start):
    assert read(stays(("", vessel, "1", 0, 10), ("", vessel, berth, start, 20))).counts["calls"] == 2


def test_a_row_with_an_arrival_of_its_own_is_a_new_call(read):
    text = f"vessel,berth,ATA,ATB,ATD\nA,1,{at(0)},{at(1)},{at(10)}\nA,2,{at(10.5)},{at(11.5)},{at(20)}\n"
    assert read(text).counts["calls"] == 2


@pytest.mark.parametrize(("place", "options"), [("Outer Anchorage", {}), ("Z9", {"anchorage": ["z9"]})])
def test_time_at_an_anchorage_is_waiting(read, place, options):
    log = read(stays(("", "A", place, 0, 6), ("", "A", "1", 7, 17), ("", "B", place, 0, 6)), **options)
    call = log.calls.iloc[0]
    assert (call["arrival"].hour, call["berthed"].hour, call["handling_hours"], call["berth"]) == (
        0,
        7,
        10,
        "1",
    )
    assert log.rejected_rows["reason"].tolist() == ["lay only at an anchorage"]


def test_an_anchorage_is_recognised_by_its_use_and_that_can_be_overruled(read):
    rows = [
        ("", f"S{n}", *stay)
        for n in range(12)
        for stay in (("Z", n, 20 + 5 * n), ("1", 20 + 5 * n, 25 + 5 * n))
    ]
    log = read(stays(*rows))
    assert set(log.calls["handling_hours"]) == {5}
    assert "'Z' looks like an anchorage" in log.warnings[0]
    assert read(stays(*rows), anchorage="none").calls["handling_hours"][0] == 25


def test_without_an_anchorage_time_waiting_is_said_to_be_invisible(read):
    log = read(f"Vessel,ATA,ATD\nA,{at(0)},{at(10)}\n")
    assert log.calls["arrival"].equals(log.calls["berthed"])
    assert "invisible" in log.warnings[0] and "understated" in log.warnings[0]
    assert not read(f"Vessel,ATA,ATB,ATD\nA,{at(0)},{at(1)},{at(10)}\n").warnings


def test_a_ship_may_berth_before_its_eta(read):
    log = read(f"Vessel,ETA,ATB,ATD\nA,{at(5)},{at(3)},{at(10)}\nB,{at(5)},{at(10)},{at(20)}\n")
    assert log.calls["arrival"].dt.hour.tolist() == [3, 5]


def test_berth_names_stay_text_and_spellings_are_joined(read):
    names = ["007", "51.0", "51", "T3(S)", "t3(P)", "T3", '"Quay 3, North"', "4/5", "n/a", '"=""09"""']
    log = read(stays(*[("", f"S{n}", name, n, n + 1) for n, name in enumerate(names)]))
    assert log.calls["berth"].tolist() == [
        "007",
        "51",
        "51",
        "T3",
        "T3",
        "T3",
        "Quay 3, North",
        "4/5",
        "",
        "09",
    ]
    compass = read(stays(("", "A", "5(N)", 0, 1), ("", "B", "5(S)", 0, 1)))
    assert compass.calls["berth"].tolist() == ["5(N)", "5(S)"]


@pytest.mark.parametrize(
    ("options", "vessels"),
    [
        ({"where": ["berth=b1", "Berth=C1"]}, "AC"),
        ({"where": ["berth=B*", "vessel!=a"]}, "B"),
        ({"where": {"berth": "B2"}}, "B"),
        ({"since": "2024-03-02"}, "BC"),
        ({"until": "2024-03-02"}, "AB"),
    ],
)
def test_filters(read, options, vessels):
    log = read(stays(("", "A", "B1", 0, 30), ("", "B", "B2", 47, 50), ("", "C", "C1", 48, 50)), **options)
    assert "".join(log.calls["vessel"]) == vessels
    assert log.counts["filtered"] == 3 - len(vessels)


def test_cancelled_calls_and_a_mistyped_year_draw_warnings(read):
    rows = [f"S{n},{at(n)},{at(n + 1)},{at(n + 9)},Sailed" for n in range(5)]
    odd = [f"X,{at(0)},{at(1)},{at(8770)},Sailed", f"Y,{at(0)},{at(1)},{at(9)},Cancelled"]
    warnings = read("\n".join(["Vessel,ATA,ATB,ATD,Status", *rows, *odd])).warnings
    assert "stray date: 'X' has 2025-03-01" in warnings[0] and "line 7" in warnings[0]
    assert '--where "Status!=Cancelled"' in warnings[1]


def test_only_one_run_of_a_study_is_read(read):
    rows = [f"{policy},0,C1,A,{at(0)},{hours}" for policy, hours in (("fcfs", 5), ("pso", 6))]
    text = "\n".join(["policy,replication,call,vessel,arrival,handling_hours", *rows])
    assert read(text).calls["handling_hours"].tolist() == [5]
    assert read(text, where=["policy=pso"]).calls["handling_hours"].tolist() == [6]


def test_the_columns_are_always_the_same(read):
    calls = read(f"vessel,arrival,handling_hours\nA,{at(0)},10.1234\n").calls
    assert calls.iloc[0].dropna().to_dict() == {
        "call": "C0001", "vessel": "A", "arrival": pd.Timestamp(at(0)),
        "handling_hours": pytest.approx(10.1234, abs=1e-12),
        "berth": "", "terminal": "", "class": "", "line": 2,
    }  # fmt: skip
    assert [calls[name].dtype.kind for name in ("berthed", "latest_departure", "weight")] == ["M", "M", "f"]
