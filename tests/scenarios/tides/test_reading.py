"""One made-up tide, written in many ways, must come back as the same water."""

import json
import re
from datetime import UTC, datetime, timedelta
from itertools import groupby
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from scenarios.definition.port import TideTable
from scenarios.tides.reading import read_tide
from terminal.errors import InputError

START = datetime(2024, 1, 14)
BERLIN = ZoneInfo("Europe/Berlin")
HEADER = "Time (UTC),Height (m)\n"


def water(step_min, start=START):
    """High waters of 4.5 m every 744 min, the first at `start`, from a day before it to five days after."""
    minutes = range(-1440 // step_min * step_min, 5 * 1440, step_min)
    return [(start + timedelta(minutes=m), round(2.5 + 2 * np.cos(m * np.pi / 372), 2)) for m in minutes]


TURNS, HOURLY = water(372), water(60)


def rows(form, readings=TURNS):
    def row(t, h):
        comma, kind = f"{h:.2f}".replace(".", ","), "H" if h > 2.5 else "L"
        return form.format(
            t=t, h=h, ft=h / 0.3048, cm=round(h * 100), comma=comma, kind=kind, up=h + 3, down=h - 2
        )

    return "".join(row(t, h) + "\n" for t, h in readings)


def daily(form, separator=",", readings=TURNS):
    days = groupby(readings, lambda reading: reading[0].date())
    return "".join(separator.join([str(day), *rows(form, group).splitlines()]) + "\n" for day, group in days)


ISO = "{t:%Y-%m-%d %H:%M},{h}"


@pytest.fixture
def read(tmp_path):
    def read(text, start=START, days=4, port=None, **keys):
        (tmp_path / "tide.csv").write_text(text, encoding="utf-8")
        return read_tide(tmp_path / "tide.csv", TideTable(file="tide.csv", **keys), port, start, days)

    return read


def assert_is_the_water(tide):
    minutes = np.arange(4 * 1440)
    # Straight lines between hourly readings cut 0.064 m off this tide.
    assert np.abs(np.interp(minutes, *tide[:2]) - 2.5 - 2 * np.cos(minutes * np.pi / 372)).max() < 0.07


GIVEN = {"unit": "m", "timezone": "UTC"}
LAYOUTS = {
    "plain": (HEADER + rows(ISO), {}),
    "preamble like a header": ("Time zone,UTC\nStation 7\nDate,SLEV(metres)\n" + rows(ISO), {}),
    "flags": ("Date Time, Water Level, O or I (for verified)\n" + rows(ISO + ",{t.hour}"), GIVEN),
    "day, weekday, month, year": (
        "Local Std or Daylight Time,Tidal heights in metres.\n" + rows("{t:%d,%a,%m,%Y,%H:%M},{h}"),
        {},
    ),
    "no header": (rows(ISO), GIVEN),
    "unsorted and twice": (HEADER + rows(ISO, TURNS[::-1] + TURNS[3:9]), {}),
    "footer": ("Time,Height\n" + rows(ISO) + "Mean,2.5\nHeights in metres. Times are GMT.\n", {}),
    "german": ("Datum;Uhrzeit (MEZ);Höhe [m]\n" + rows("{t:%d.%m.%Y};{t:%H:%M};{comma}"), {}),
    "units row": ("time,sea level\nUTC,cm\n" + rows("{t:%Y-%m-%dT%H:%M},{cm}"), {}),
    "unit in cells": ("When,Tide\n" + rows("{t:%Y-%m-%dT%H:%M}Z,{ft:.2f} ft"), {}),
    "unit in a column": ("Date,Value,Unit,Time zone\n" + rows("{t:%Y-%m-%d %H:%M},{cm},cm,CET"), {}),
    "two units": (
        "Time Zone: LST_LDT\nDatum: MLLW\n\nDate \t\tDay\tTime\t\tPred(Ft)\tPred(cm)\tHigh/Low\n"
        + rows("{t:%Y/%m/%d\t%a\t%I:%M %p}\t{ft:.2f}\t\t{cm}\t{kind}"),
        {},
    ),
    "spaces": (
        "Units: Feet\nDate  Day  Time  Pred  Type\n" + rows("{t:%d %b %Y  %a %I:%M %p}  {ft:.2f} {kind}"),
        {"timezone": "EST"},
    ),
    "hashes": (
        "A1#Zeitzone :#UTC+ 1h00min (MEZ)#\nC3#Höhenniveau:#PNP#\nC5#EinheitHöhe:# m#\n"
        "D3#SKN ü. PNP :#  3.00 #\nLLL#\n"
        + rows("VB2#X#{kind}#{t:%d. 1.%Y#%H:%M}# {up:.2f} #{t:%j}#+ 1:00#26{t:%j}#2460{t:%j.%H}#"),
        {},
    ),
    "row a day": ("Date" + ",Time,Height" * 4 + "\n" + daily("{t:%H:%M},{h}"), GIVEN),
    "row a day, hhmm": ("Date" + ",Time,m" * 4 + "\n" + daily("{t:%H%M},{h}"), GIVEN),
    "time and height in a cell": (
        "Date;1st;2nd;3rd;4th\n" + daily("{t:%H:%M} {h} m", ";"),
        {"timezone": "UTC"},
    ),
    "column an hour": ("Date," + ",".join(map(str, range(24))) + "\n" + daily("{h}", ",", HOURLY), GIVEN),
    "date once a day": (
        "Date,Time,Height\n" + re.sub(r"(-\d\d)\n", r"\1", daily("{t:%H:%M},{h}", "\n,")),
        GIVEN,
    ),
    "high and low apart": (
        "Time,High (m),Low (m)\n" + "".join(f"{t},{h},\n" if h > 2 else f"{t},,{h}\n" for t, h in TURNS),
        {"timezone": "+01:00"},
    ),
    "date in parts": (
        "Year,Month,Day,Hour,Minute,Level\n" + rows("{t.year},{t.month},{t.day},{t.hour},{t.minute},{h}"),
        GIVEN,
    ),
    "bare parts": (rows("{t.year},{t.month},{t.day},{t.hour},{cm}0", HOURLY), GIVEN | {"unit": "mm"}),
    "sun and coefficient": (
        "Date,Sunrise,Time,Height,Coef\n" + rows("{t:%Y-%m-%d},07:{t:%d},{t:%H:%M},{h},{cm}"),
        GIVEN,
    ),
    "chosen column": ("Time,Predicted,Verified\n" + rows(ISO + ",{up}"), GIVEN | {"column": "predicted"}),
    "other datum": ("Tijd (CET);Waterstand (m NAP)\n" + rows("{t};{down:.2f}"), {"datum_m": 2}),
    "json": (json.dumps({"units": "m", "data": [{"t": f"{t}Z", "v": h} for t, h in HOURLY]}), {}),
    "json in a fence": ("```json\n" + json.dumps([[str(t), h] for t, h in TURNS]) + "\n```\n", GIVEN),
    "json columns": (json.dumps({"time": [str(t) for t, _ in TURNS], "level": [h for _, h in TURNS]}), GIVEN),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts(read, name):
    text, keys = LAYOUTS[name]
    tide, told = read(text, **keys)
    assert_is_the_water(tide)
    assert any("approximate" in line for line in told) == (
        name not in ("column an hour", "bare parts", "json")
    )


@pytest.mark.parametrize("mark", ["", "NaN", "-999", "99.99", "-32767", "--", "MM"])
def test_a_missing_reading_is_bridged_with_a_warning(read, mark):
    lines = rows(ISO, water(10)).splitlines()
    lines[300] = lines[300].split(",")[0] + f",{mark}"
    tide, told = read(HEADER + "\n".join(lines))
    assert_is_the_water(tide)
    assert any("1 short gap, the first after line 301" in line for line in told)


@pytest.mark.parametrize("start", [datetime(2024, 3, 29), datetime(2024, 10, 25)])
@pytest.mark.parametrize("step_min", [10, 372])
def test_clock_changes_do_not_move_the_water(read, start, step_min):
    utc = water(step_min, start.replace(tzinfo=BERLIN).astimezone(UTC))
    local = [(t.astimezone(BERLIN), h) for t, h in utc]
    for order in (1, -1):
        assert_is_the_water(read("Time,m\n" + rows(ISO, local[::order]), start, timezone="Europe/Berlin")[0])
    assert_is_the_water(read("Time,m\n" + rows("{t},{h}", local), start)[0])
    assert_is_the_water(read(HEADER + rows(ISO, utc), start, port="Europe/Berlin")[0])
    with pytest.raises(InputError, match="clocks may change during the run"):
        read("Local time,m\n" + rows(ISO, local), start)


def test_standard_time_stays_so_in_summer(read):
    start = datetime(2024, 7, 14)
    text = "Time (LST),m\n" + rows(ISO, water(372, start - timedelta(hours=1)))
    assert_is_the_water(read(text, start, port="Europe/Berlin")[0])


def test_a_gap_outside_the_run_ends_the_table_there(read):
    tide, _ = read(HEADER + rows(ISO, HOURLY[:2] + HOURLY[10:125] + HOURLY[130:]))
    assert tide.time_min[[0, -1]].tolist() == [-14 * 60, 100 * 60]


def test_a_zero_at_mean_level_is_pointed_out(read):
    assert any("tide.datum_m" in line for line in read(HEADER + rows("{t},{down:.2f}"))[1])


REFUSALS = {
    "Give tide.unit": ("Time (UTC),Height\n" + rows(ISO), {}),
    "Give tide.timezone": ("Printed 2024-01-01 12:00 UTC\nTime,m\n" + rows(ISO), {}),
    "Give tide.datum_m": ("Datum: MSL\n" + HEADER + rows(ISO), {}),
    "Name one as tide.column": ("Time,Predicted,Verified\n" + rows(ISO + ",{up}"), GIVEN),
    "Give tide.date_order": (HEADER + rows("{t:%d/%m/%Y %H:%M},{h}", water(372, datetime(2024, 1, 3))), {}),
    "tide.unit is ft, but": (HEADER + rows(ISO), {"unit": "ft"}),
    "tide.timezone is 'CET', but": (HEADER + rows(ISO), {"timezone": "CET"}),
    "not a known zone": (HEADER + rows(ISO), {"timezone": "Mars"}),
    "Is tide.unit right": (rows("{t},{cm}"), GIVEN),
    "starts after the run": (HEADER + rows(ISO, TURNS[5:]), {}),
    "ends before the run": (HEADER + rows(ISO, TURNS[:-6]), {}),
    r"gap .*\(line 9\)": (HEADER + rows(ISO, TURNS[:8] + TURNS[9:]), {}),
    r"gap .*\(line 10\)": (HEADER + rows(ISO, TURNS[:9] + TURNS[11:]), {}),
    r"gap .*\(line 51\)": (HEADER + rows(ISO, HOURLY[:50] + HOURLY[53:]), {}),
    "two heights for one time": (HEADER + rows(ISO) + rows("{t},{up}"), {}),
    "only high waters": (rows(ISO + ",{kind}", TURNS[::2]), GIVEN),
    "line 26: 'deep'": (HEADER + rows(ISO) + "2024-01-19 09:00,deep\n", {}),
    "line 26 has a height of 45 m": (HEADER + rows(ISO) + "2024-01-19 09:00,45\n", {}),
    "line 26: '2024-01-32 09:00'": (HEADER + rows(ISO) + "2024-01-32 09:00,4\n", {}),
    "more cells than headers": (HEADER + rows("{t},{comma}"), {}),
    "is not JSON": ('{"data": [', {}),
    "no table found": ("Tides\nTime,Height\n", {}),
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_refusals_name_the_file_and_the_cause(read, cause):
    text, keys = REFUSALS[cause]
    with pytest.raises(InputError, match=rf"tide\.csv: .*{cause}"):
        read(text, **keys)
