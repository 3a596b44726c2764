"""Where a noisy curve crosses a limit, and how sure that is."""

import numpy as np
import pytest
from scipy import stats

from berthwise.studies.statistics.crossing import crossing, distance

NOISE = np.array([0.97, 1.03, 0.99, 1.01, 1.0])


def curve(at, noise=NOISE):
    """Reaches 1 at the point `at`."""
    return {point: np.exp(0.3 * (point - at)) * noise for point in (3, 4, 5, 6)}


def test_a_sure_slope_gives_the_interval_of_the_mean_over_that_slope():
    place = crossing(curve(4.5), 4, 1.0, 20).place
    half = stats.t.ppf(0.975, 4) * stats.sem(NOISE) / 0.3
    assert [place["low"], place["mean"], place["high"]] == pytest.approx(
        [4.5 - half, 4.5, 4.5 + half], abs=0.01
    )


def test_one_replication_gives_no_interval():
    found = crossing(curve(4.5, np.ones(1)), 4, 1.0, 20)
    assert found.place == {"mean": pytest.approx(4.5, abs=0.01), "low": None, "high": None}
    assert distance(found, found) == {"mean": 0, "low": None, "high": None}


def test_a_slope_that_could_be_flat_rules_nothing_out():
    values = {4: np.array([0.5, 1.4, 0.9]), 5: np.array([1.5, 0.6, 1.1])}
    found = crossing(values, 4, 1.0, 20)
    assert (found.place["low"], found.place["high"]) == (0, 20)
    assert distance(found, crossing(curve(4.5, NOISE[:3]), 4, 1.0, 20))["low"] < -4


def test_shared_noise_cancels_in_a_distance():
    one, other = crossing(curve(5.5), 5, 1.0, 20), crossing(curve(4.5), 4, 1.0, 20)
    assert list(distance(one, other).values()) == pytest.approx([1, 1, 1], abs=0.02)
    opposed = distance(one, crossing(curve(4.5, 2 - NOISE), 4, 1.0, 20))
    assert opposed["high"] - opposed["mean"] == pytest.approx(one.place["high"] - one.place["low"], abs=0.02)


def test_the_interval_covers_even_where_noise_blurs_the_slope():
    random, covered = np.random.default_rng(1), 0
    for _ in range(400):
        values = {point: np.exp(0.2 * (point - 9.3)) * random.normal(1, 0.3, 10) for point in range(4, 15)}
        holds = next(point for point in values if values[point + 1].mean() > 1)
        place = crossing({point: values[point] for point in (holds, holds + 1)}, holds, 1.0, 20).place
        covered += place["low"] <= 9.3 <= place["high"]
    assert 0.92 < covered / 400 < 0.995
