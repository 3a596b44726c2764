"""The channel's windows against a reference that looks at the water minute by minute."""

import numpy as np
import pytest

from terminal.errors import InputError
from terminal.model.tides import Channel, Tide

DAY = 1440


def random_tide(seed, repeats):
    """Turns fall on whole minutes, so the lowest water of a passage does too."""
    rng = np.random.default_rng(seed)
    times = np.cumsum(rng.integers(20, 700, 30 if repeats else 160)) - 800.0
    heights = rng.uniform(0, 4, len(times))
    if repeats:
        heights[-1] = heights[0]
    return Tide(times, heights, repeats)


def may_set_out(tide, level_m, passage_min, until_min):
    minutes = np.arange(until_min + passage_min)
    if tide.repeats:
        minutes = tide.time_min[0] + (minutes - tide.time_min[0]) % np.ptp(tide.time_min)
    wet = np.interp(minutes, tide.time_min, tide.height_m, right=-np.inf) >= level_m
    return np.lib.stride_tricks.sliding_window_view(wet, passage_min + 1).all(axis=1)


@pytest.mark.parametrize("repeats", [False, True])
@pytest.mark.parametrize("passage_min", [0, 1, 60, 400])
@pytest.mark.parametrize("seed", range(4))
def test_passages_are_the_minutes_with_water_all_the_way(seed, passage_min, repeats):
    tide, until = random_tide(seed, repeats), 50 * DAY
    channel = Channel(10, under_keel_share=0.1, under_keel_m=1.05, tide=tide)
    for draft_m, level_m in ((8.0, -0.95), (10.0, 1.05), (11.0, 2.1)):
        expected = may_set_out(tide, level_m, passage_min, until)
        found = np.zeros(until, bool)
        for opens, closes in channel.passages(draft_m, passage_min, 0):
            if opens >= until:
                break
            assert opens <= closes and not found[opens:].any()
            found[opens : closes + 1] = True
        assert np.array_equal(found, expected)
        open_minutes = np.flatnonzero(expected)
        for since in (0, 777, 16 * DAY - 1, 16 * DAY, 20 * DAY + 3):
            assert (
                channel.next_passage(draft_m, passage_min, since)[0] == open_minutes[open_minutes >= since][0]
            )


def test_exactly_enough_water_is_enough():
    channel = Channel(10, tide=Tide(np.array([0.0, 100, 200]), np.array([0.0, 2, 0])))
    assert channel.next_passage(11, 30, 0) == (50, 120)
    assert channel.next_passage(12, 0, 0) == (100, 100)


@pytest.mark.parametrize(("repeats", "cause"), [(True, "never deep enough"), (False, "ends on day")])
def test_a_ship_without_a_window_is_an_error(repeats, cause):
    with pytest.raises(InputError, match=cause):
        Channel(10, tide=random_tide(0, repeats)).next_passage(14.5, 60, 0)


def test_only_a_ship_that_lacks_water_at_times_is_restricted():
    channel = Channel(10, under_keel_m=1, tide=Tide(np.array([0.0, 100]), np.array([0.5, 2])))
    assert [channel.restricts(draft_m) for draft_m in (None, 9.5, 9.6)] == [False, False, True]
