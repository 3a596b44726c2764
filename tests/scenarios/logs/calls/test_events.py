"""Logs in which a call takes several rows: one for each event, or for each day."""

import json
import random

import pandas as pd
import pytest

# Alba comes twice. Bora shifts from berth 2 to berth 1.
EVENTS = [
    ("Alba", "A1", 0, "14 02:00", ""), ("Alba", "A1", 1, "14 04:00", "1"), ("Alba", "A1", 2, "14 14:00", "1"),
    ("Bora", "B1", 0, "14 03:00", ""), ("Bora", "B1", 1, "14 08:00", "2"), ("Bora", "B1", 1, "14 15:00", "1"),
    ("Bora", "B1", 2, "15 04:00", "1"),
    ("Alba", "A2", 0, "15 01:00", ""), ("Alba", "A2", 1, "15 05:00", "2"), ("Alba", "A2", 2, "15 11:00", "2"),
]  # fmt: skip
CALLS = [("Alba", 2, 10, "1"), ("Bora", 5, 20, "2"), ("Alba", 4, 6, "2")]


def seen(log):
    calls = log.calls
    waits = (calls["berthed"] - calls["arrival"]) / pd.Timedelta(hours=1)
    return list(zip(calls["vessel"], waits, calls["handling_hours"], calls["berth"], strict=True))


@pytest.mark.parametrize(
    "words",
    ["Arrived,Berthed,Sailed", "ATA,ATB,ATD", "ARR,BER,DEP", "Llegada,Atraque,Desatraque", "입항,접안,출항",
     "Mouillage,Accostage,Appareillage", "VESSEL_ARRIVED,20 - All fast,Last line"],
)  # fmt: skip
@pytest.mark.parametrize("number", ["Call ID", "Remark"])
def test_events_in_any_order_become_calls(read, words, number):
    rows = [
        f"{ship},{call},{words.split(',')[kind]},2026-03-{at},{berth}"
        for ship, call, kind, at, berth in EVENTS
    ]
    random.Random(words).shuffle(rows)
    log = read("\n".join([f"Vessel,{number},Event,Time,Berth", *rows]))
    assert seen(log) == CALLS
    assert log.counts == {"rows": 10, "calls": 3, "filtered": 0, "merged": 7, "rejected": 0}
    assert not log.warnings


def test_events_in_unknown_words_can_be_mapped(read):
    rows = [f"{ship};{'XYZ'[kind]}1;{at[:2]}/03/2026;{at[3:]};{berth}" for ship, _, kind, at, berth in EVENTS]
    text = "\n".join(["Ship;Code;Date;Time;Berth", *rows])
    assert seen(read(text, map=["arrival=X1", "berthed=Y1", "departed=Z1"])) == CALLS


def test_estimates_other_events_and_unfinished_calls(read):
    log = read("""
        Vessel,Event,Time,Berth,LOA
        Alba,ETA,2026-03-13 20:00,,n/a
        Alba,ATA,2026-03-14 02:00,,n/a
        Alba,Pilot on board,2026-03-14 03:00,,
        Alba,ATB,2026-03-14 04:00,1,
        Alba,ETD,2026-03-14 12:00,,
        Alba,ETD,2026-03-14 14:00,,200
        Bora,ATA,2026-03-15 02:00,,
        Bora,ATB,2026-03-15 04:00,2,
        Bora,ATA,2026-03-22 02:00,,
        Bora,ATB,2026-03-22 03:00,2,
        Bora,ATD,2026-03-22 08:00,2,
    """)
    assert seen(log) == [("Alba", 2, 10, "1"), ("Bora", 1, 5, "2")]
    assert log.calls["length_m"][0] == 200
    assert log.rejected_rows[["line", "reason"]].values.tolist() == [[n, "no departure time"] for n in (8, 9)]
    assert any("estimate stands in for 1 event" in warning for warning in log.warnings)


def test_arrivals_and_departures_are_told_apart_by_their_place(read):
    log = read("""
        Ship,Type,Location,Timestamp
        Alba,Arrival,Outer Anchorage,2026-03-14 02:00
        Alba,Departure,Outer Anchorage,2026-03-14 05:00
        Alba,Arrival,North,2026-03-14 06:00
        Alba,Departure,North,2026-03-14 16:00
    """)
    assert seen(log) == [("Alba", 4, 10, "North")]


def test_movements_with_a_start_and_an_end(read):
    log = read("""
        Ship,Job,Start time,End time,From,To
        Alba,ARR,2026-03-14 02:00,2026-03-14 04:00,Sea,North
        Alba,Shift,2026-03-14 09:00,2026-03-14 10:00,North,South
        Alba,DEP,2026-03-14 16:00,2026-03-14 18:00,South,Sea
    """)
    assert seen(log) == [("Alba", 2, 12, "North")]


def test_a_status_beside_whole_calls_is_no_event(read):
    log = read("""
        Vessel,Status,Start,End
        Alba,Sailed,2026-03-14 02:00,2026-03-14 12:00
        Bora,Berthed,2026-03-15 02:00,2026-03-15 08:00
    """)
    assert log.calls["handling_hours"].tolist() == [10, 6]


@pytest.mark.parametrize("blank", ["", "-", "Overnight"])
def test_a_row_for_each_day(read, blank):
    log = read(f"""
        Date,Ship,Arrival,Departure
        2026-03-16,Bora,{blank},15:00
        2026-03-14,Alba,07:00,17:00
        2026-03-14,Bora,09:00,{blank}
        2026-03-15,Bora,{blank},{blank}
        2026-03-17,Alba,07:00,17:00
        2026-03-18,Duna,07:00,17:00
        2026-03-19,Este,07:00,17:00
        2026-03-20,Faro,08:00,{blank}
        2026-03-30,Faro,{blank},18:00
    """)
    assert log.calls["handling_hours"].tolist() == [10, 54, 10, 10, 10]
    assert (log.counts["merged"], log.rejected_rows["line"].tolist()) == (2, [9, 10])


@pytest.mark.parametrize(
    "stray",
    [
        "2049-12-31 00:00,2049-12-31 09:00",
        "2026-03-15 06:00,2099-01-01 00:00",
        "2016-03-15 06:00,2016-03-15 16:00",
    ],
)
def test_a_stray_date_is_named_and_left_out(read, stray):
    rows = [f"V{day},2026-03-{day} 06:00,2026-03-{day} 16:00" for day in range(14, 20)]
    log = read("\n".join(["Vessel,ATA,ATD", *rows, f"Odd,{stray}"]))
    assert (len(log.calls), log.rejected_rows["line"].tolist()) == (6, [8])
    assert "stray date: 'Odd'" in log.warnings[0]


def test_two_seasons_years_apart_are_both_kept(read):
    days = [f"{year}-03-{day}" for year, last in ((2020, 16), (2026, 31)) for day in range(11, last)]
    assert (
        len(read("\n".join(["Vessel,ATA,ATD", *(f"V,{day} 06:00,{day} 16:00" for day in days)])).calls) == 25
    )


def test_coded_events_with_a_classifier_and_a_kind_of_place(read):
    events = [("02", "ACT", "ARRI", "PBPL"), ("05", "ACT", "ARRI", "BRTH"), ("15", "ACT", "DEPA", "BRTH")]
    records = [
        {"createdAt": "2026-03-13T08:00", "eventDateTime": f"2026-03-14T{hour}:00", "classifier": classifier}
        | {"type": kind, "facility type": place, "transportCall": {"vessel": {"vesselName": "Alba"}}}
        for hour, classifier, kind, place in [*events, ("12", "EST", "DEPA", "BRTH")]
    ]
    assert seen(read(json.dumps(records))) == [("Alba", 3, 10, "")]


def test_events_supersede_the_estimates_that_each_row_repeats(read):
    plan = "2026-03-14 00:00,2026-03-14 23:00"
    rows = [
        f"{ship},{('ATA', 'ATB', 'ATD')[kind]},2026-03-{at},{berth},{plan}"
        for ship, _, kind, at, berth in EVENTS
    ]
    assert seen(read("\n".join(["Vessel,Event,Time,Berth,ETA,ETD", *rows]))) == CALLS
