import numpy as np
import pytest
from scipy import stats

from berthwise.studies.statistics.estimates import differences, estimate, ratio
from berthwise.studies.statistics.warmup import mser5


def test_intervals_and_significance_are_those_of_the_paired_t_test():
    rng, verdicts = np.random.default_rng(1), set()
    for _ in range(100):
        base = rng.normal(10, 2, 8)
        ours = base + rng.normal(-0.7, 1, 8)
        gap = differences([{"wait": value} for value in ours], [{"wait": value} for value in base])["wait"]
        reference = stats.ttest_rel(ours, base)
        assert (gap["low"], gap["high"]) == pytest.approx(tuple(reference.confidence_interval()))
        assert gap["significant"] == (reference.pvalue < 0.05)
        assert gap["significant"] == (not gap["ratio"]["low"] <= 1 <= gap["ratio"]["high"])
        verdicts.add(gap["significant"])
    assert verdicts == {True, False}


def test_the_ends_of_a_ratios_interval_are_just_rejected():
    above, below = np.array([7, 9, 6, 12, 8.0]), np.array([10, 11, 9, 15, 12.0])
    found = ratio(above.tolist(), below.tolist())
    for end in ("low", "high"):
        assert stats.ttest_1samp(above - found[end] * below, 0).pvalue == pytest.approx(0.05)


def test_what_cannot_be_estimated_is_left_open():
    assert estimate([3.0]) == {"mean": 3, "low": None, "high": None}
    assert estimate([0.1] * 7) == {"mean": 0.1, "low": 0.1, "high": 0.1}
    assert ratio([1, 2], [0, 0]) is None
    assert ratio([1, 2, 3], [0, 0, 9])["low"] is None
    assert not differences([{"wait": 1}], [{"wait": 9}])["wait"]["significant"]


def test_mser_cuts_a_transient_and_little_else():
    noise = np.random.default_rng(1).normal(10, 1, 2000)
    assert mser5(noise) < 100
    assert 170 <= mser5(noise * np.minimum(1, np.arange(2000) / 200)) <= 260
    assert mser5(np.arange(2000.0)) == 1000
