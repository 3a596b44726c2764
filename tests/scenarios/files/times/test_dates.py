from datetime import datetime

import pandas as pd
import pytest

from terminal.errors import InputError


def log_of(*arrivals):
    return "vessel\tarrival\thandling_hours\n" + "".join(
        f"S{n}\t{text}\t5\n" for n, text in enumerate(arrivals)
    )


def arrivals(log):
    return [f"{moment:%Y-%m-%d %H:%M}" for moment in log.calls.sort_values("line")["arrival"]]


@pytest.mark.parametrize(
    "text",
    [
        "2024-03-25 14:30", "2024-03-25T14:30:00", "2024-03-25T14:30:00.000Z", "2024-03-25 14:30:00+09:00",
        "2024-03-25 14:30 -0500", "2024-03-25 14:30:00-05", "2024/3/25 14:30", "2024.03.25. 14:30",
        "25/03/2024 14:30", "25.03.2024 14.30", "25-03-2024 1430", "25/03/2024 14h30", "25/03/2024-14:30",
        "25/03/2024 1430 hrs", "25/03/2024 14:30 LT", "25/03/2024, 14:30", "14:30 25/03/2024",
        "3/25/2024 2:30 PM", "3/25/2024 2:30:00 p.m.", "3/25/24 14:30", "25 Mar 2024 14:30",
        "25-MAR-24 14:30", "25MAR2024:14:30:00", "25-MAR-24 02.30.00.000000 PM",
        "March 25th, 2024 at 2:30pm", "Mar 25, 2024 14:30",
        "Mon, 25 Mar 2024 14:30:00 GMT", "Mon Mar 25 14:30:00 CET 2024", "lundi 25 mars 2024 à 14h30",
        "25 de marzo de 2024 14:30", "25. März 2024 14:30 Uhr", "25 марта 2024 г. 14:30", "2024-Mar-25 14:30",
        "2024년 3월 25일 오후 2:30", "2024年3月25日 14時30分", "2024-03-25(월) 14:30",
        "２０２４/０３/２５ １４:３０",
        "٢٠٢٤-٠٣-٢٥ ١٤:٣٠", "202403251430", "20240325 1430", "20240325T143000Z", "45376.6041666667",
        "45376,6042", "1711377000", "1711377000000", "(2024-03-25 14:30)", '"25/03/2024\n14:30"',
    ],
)  # fmt: skip
def test_one_moment_in_many_spellings(read, text):
    assert read(log_of(text)).calls["arrival"][0] == datetime(2024, 3, 25, 14, 30)


@pytest.mark.parametrize(
    "text",
    [
        "2024-02-30 10:00", "2024-13-01 10:00", "2024-03-25 25:00", "2024-03-25 10:61", "2024-03-25 1",
        "25/03 14:30", "25 Mar 14:30", "14:30", "12.5", "2.02403E+11", "soon", "9999-12-31 00:00",
        "2024-03-25 13:00 AM", "2024-03-25 10:00 or so", "2024-03-25 10:00-18:00",
    ],
)  # fmt: skip
def test_what_is_no_moment_is_rejected_with_its_text(read, text):
    log = read(log_of("2024-03-20 08:00", text, "2024-03-21 08:00"))
    assert log.rejected_rows["line"].tolist() == [3]
    assert text in log.rejected_rows["reason"][0]


def test_midnight_and_noon(read):
    log = read(log_of("2024-03-25 24:00", "2024-03-25 12:00 AM", "2024-03-25 12:10 PM"))
    assert arrivals(log) == ["2024-03-26 00:00", "2024-03-25 00:00", "2024-03-25 12:10"]


@pytest.mark.parametrize(
    ("last", "first"), [("13/02/2024 10:00", "2024-02-01"), ("02/13/2024 10:00", "2024-01-02")]
)
def test_the_last_date_settles_the_first(read, last, first):
    assert arrivals(read(log_of(*["01/02/2024 10:00"] * 300, last)))[0] == f"{first} 10:00"


def test_an_open_order_is_refused_until_it_is_given(read):
    text = log_of("01/02/2024 10:00", "03/02/2024 10:00")
    with pytest.raises(InputError, match=r"log.csv: line 2.*01/02/2024.*ambiguous.*--date-order day-first"):
        read(text)
    assert arrivals(read(text, date_order="month-first")) == ["2024-01-02 10:00", "2024-03-02 10:00"]


def test_a_given_order_that_the_dates_contradict_draws_a_warning(read):
    log = read(log_of("01/02/2024 10:00", "13/02/2024 10:00"), date_order="month-first")
    assert "the dates look day-first" in log.warnings[1]


def test_filtered_rows_and_unused_columns_settle_the_order(read):
    head = "vessel,arrival,handling_hours,type,cut-off\nA,01/02/2024 10:00,5,box,"
    assert arrivals(read(head + "\nB,02/13/2024 10:00,5,bulk,\n", where=["type=box"])) == ["2024-01-02 10:00"]
    assert arrivals(read(head + "30/01/2024\n")) == ["2024-02-01 10:00"]


def test_two_orders_are_refused_but_one_typing_error_is_only_rejected(read):
    with pytest.raises(InputError, match=r"two orders: line 2 .* line 3"):
        read(log_of("13/02/2024 10:00", "02/14/2024 10:00"))
    assert read(log_of(*["13/02/2024 10:00"] * 30, "02/14/2024 10:00")).rejected_rows["line"].tolist() == [32]


def test_a_two_digit_year_is_found_by_varying_least(read):
    expected = ["2024-03-14 10:00", "2024-03-28 10:00"]
    assert arrivals(read(log_of("14/03/24 10:00", "28/03/24 10:00"))) == expected
    assert arrivals(read(log_of("24/03/14 10:00", "24/03/28 10:00"))) == expected
    with pytest.raises(InputError, match="year-first"):
        read(log_of("24/03/14 10:00"))


def test_dates_that_a_spreadsheet_half_converted_are_swapped_back(read, workbook):
    days = list(pd.date_range("2024-03-01 10:00", "2024-04-30 10:00"))
    cells = [
        f"{day:%d/%m/%Y %H:%M}" if day.day > 12 else datetime(2024, day.day, day.month, 10) for day in days
    ]
    log = read(workbook(calls=[["vessel", "arrival", "handling_hours"], *[["A", cell, 5] for cell in cells]]))
    assert log.calls["arrival"].tolist() == days
    assert any("swapped back" in warning for warning in log.warnings)


@pytest.mark.parametrize(
    ("day", "clock"),
    [
        ("25/03/2024", "8:05"), ("25/03/2024", "0805"), ("25/03/2024", "805"), ("25/03/2024", "8h05"),
        ("25/03/2024", "8.05"), ("25/03/2024", "8:05 AM"), ("25/03/2024 00:00", "08:05:00"),
        ("45376", "0.336805556"), ("20240325", "080500"), ("2024-03-25", "1899-12-30 08:05:00"),
    ],
)  # fmt: skip
def test_date_and_time_in_separate_columns(read, day, clock):
    rows = f",handling_hours\nA,{day},{clock},5\n"
    assert arrivals(read("vessel,Tag,Uhr" + rows, map=["arrival=tag + UHR"])) == ["2024-03-25 08:05"]
    assert arrivals(read("vessel,Arrival date,Arrival time" + rows)) == ["2024-03-25 08:05"]


def test_a_blank_time_beside_a_date_is_not_midnight(read):
    log = read("vessel,ATA date,ATA time,handling_hours\nA,2024-03-25,08:00,5\nB,2024-03-25,,5\n")
    assert log.rejected_rows["line"].tolist() == [3]


def test_dates_without_a_time_of_day_draw_a_warning(read):
    assert "no time of day in 2 rows" in read(log_of("2024-03-25", "2024-03-26")).warnings[0]


def test_one_date_column_for_two_times(read):
    log = read("Date,Ship,Time in,Time out\n2024-03-25,A,08:00,18:00\n2024-03-25,B,22:00,04:00\n")
    assert log.calls["handling_hours"].tolist() == [10, 6]
    assert any("next day" in warning for warning in log.warnings)


def stay(berthed, departed):
    return f"vessel,berthed,departed\nA,{berthed},{departed}\n"


@pytest.mark.parametrize(
    ("berthed", "departed", "options"),
    [
        ("2024-03-30 22:00+01:00", "2024-03-31 10:00+02:00", {}),
        ("2024-03-30 22:00 CET", "2024-03-31 10:00 CEST", {}),
        ("2024-03-30 22:00 CST", "2024-03-31 10:00 CDT", {}),
        ("2024-03-30 22:00", "2024-03-31 10:00", {"timezone": "Europe/Madrid"}),
        ("2024-03-30 21:00Z", "2024-03-31 10:00", {"timezone": "madrid"}),
    ],
)
def test_a_stay_over_a_clock_change_has_its_true_length(read, berthed, departed, options):
    # Twelve hours on the wall clock, which was put forward by one.
    call = read(stay(berthed, departed), **options).calls.iloc[0]
    assert (call["berthed"], call["departed"]) == (datetime(2024, 3, 30, 22), datetime(2024, 3, 31, 9))
    assert call["handling_hours"] == 11


def test_the_repeated_hour_is_read_as_its_first_pass_with_a_warning(read):
    log = read(stay("2024-10-27 02:30", "2024-10-27 06:30"), timezone="Europe/Madrid")
    assert log.calls["handling_hours"][0] == 5
    assert "repeats the hour of 1 time" in log.warnings[0]


@pytest.mark.parametrize(
    "text",
    [
        stay("2024-03-30 21:00Z", "2024-03-31 10:00"),
        "vessel,ATB (UTC),ATD (LT)\nA,2024-03-30 21:00,2024-03-31 10:00\n",
    ],
)
def test_zoned_beside_local_times_need_the_zone(read, text):
    with pytest.raises(InputError, match="--timezone"):
        read(text)
    assert read(text, timezone="Asia/Seoul").calls["handling_hours"][0] == 4


@pytest.mark.parametrize("zone", ["Mars/Olympus", "GMT+2", "../etc"])
def test_an_unknown_zone_is_refused(read, zone):
    with pytest.raises(InputError, match="not a known zone"):
        read(log_of("2024-03-25 14:30"), timezone=zone)
