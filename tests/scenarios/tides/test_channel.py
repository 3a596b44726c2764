from datetime import datetime
from pathlib import Path

import numpy as np
import pytest
from pydantic import ValidationError

from scenarios.definition.port import PortTable, TideTable
from scenarios.tides.channel import channel_of
from terminal.errors import InputError

START = datetime(2024, 1, 2)
PORT = PortTable(channel_depth_m=12)
SYNTHETIC = {"mean_level_m": 3, "spring_range_m": 5, "neap_range_m": 2}


def test_there_is_a_channel_only_with_a_depth():
    assert channel_of(PortTable(approach_hours=1), None, Path(), START, 10) == (None, [])
    channel, _ = channel_of(PortTable(channel_depth_m=0, under_keel_m=1), None, Path(), START, 10)
    assert (channel.tide, channel.needed_m(10)) == (None, 11)
    with pytest.raises(InputError, match="channel_depth_m"):
        channel_of(PortTable(), TideTable(**SYNTHETIC), Path(), START, 10)


def test_a_synthetic_tide_has_its_ranges_for_ever():
    tide = channel_of(PORT, TideTable(**SYNTHETIC), Path(), START, 10)[0].tide
    springs = 100 * 708 * 60
    for middle, range_m in ((springs, 5), (springs + 177 * 60, 2)):
        assert np.ptp(tide.between(middle - 400, middle + 400)[1]) == pytest.approx(range_m, abs=0.05)
    assert tide.height_m.mean() == pytest.approx(3, abs=0.01)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({}, "give a file"),
        (SYNTHETIC | {"file": "a.csv"}, "the file gives"),
        (SYNTHETIC | {"unit": "m"}, "no file"),
        (SYNTHETIC | {"neap_range_m": 6}, "not be more"),
    ],
)
def test_a_tide_is_a_file_or_synthetic(keys, cause):
    with pytest.raises(ValidationError, match=cause):
        TideTable(**keys)


@pytest.mark.parametrize(
    ("file", "keys", "start", "minute", "height_m"),
    [
        ("vancouver-2024.csv", {}, START, 3 * 60 + 52, 1.7),
        ("noaa-san-francisco-2022-01.txt", {}, datetime(2022, 1, 1, 9), 21, 7.13 * 0.3048),
        (
            "noaa-seattle-2015-01-6min.json",
            {"unit": "metres", "timezone": "UTC"},
            datetime(2015, 1, 1),
            6,
            1.718,
        ),
    ],
)
def test_published_tables(shared, file, keys, start, minute, height_m):
    channel, notes = channel_of(PORT, TideTable(file=file, **keys), shared / "data/tides", start, 28)
    assert np.interp(minute, *channel.tide[:2]) == pytest.approx(height_m)
    assert any("approximate" in note for note in notes) == ("6min" not in file)
