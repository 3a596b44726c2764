import numpy as np
import pytest
from scipy import stats

from terminal.model.forecasts import draw_estimates, draw_etas

ARRIVAL = np.full(100_000, 100_000)


def errors_at(reports, lead_min):
    """The error of the reports made closest to a lead."""
    back = np.rint((lead_min - (ARRIVAL - reports.last_report_min)) / 360).astype(int)
    return reports.eta_min[np.arange(len(ARRIVAL)), back] - ARRIVAL


@pytest.mark.parametrize("hours", [7, 24])
def test_eta_errors_have_the_stated_size_and_heavy_tails_and_shrink(hours):
    reports = draw_etas(ARRIVAL, 60 * hours, 48 * 60, np.random.default_rng(1))
    far, near = errors_at(reports, 48 * 60), errors_at(reports, 12 * 60)
    assert np.abs(far).mean() == pytest.approx(60 * hours, rel=0.02)
    assert np.abs(near).mean() == pytest.approx(15 * hours, rel=0.02)
    assert stats.kurtosis(far) > 3
    assert 0.05 < np.corrcoef(far, near)[0, 1] < 0.6


def test_without_error_every_eta_is_the_arrival():
    assert (draw_etas(ARRIVAL, 0, 2880, np.random.default_rng(1)).eta_min == 100_000).all()


def test_a_longer_lookahead_only_adds_earlier_reports():
    short, long = (
        draw_etas(ARRIVAL[:50], 400, ahead, np.random.default_rng(1)).eta_min for ahead in (0, 5760)
    )
    assert (long[:, : short.shape[1]] == short).all()


def test_an_overdue_ship_gets_a_new_eta():
    reports = draw_etas(ARRIVAL[:1000], 14 * 60, 2880, np.random.default_rng(1))
    assert (reports.eta_min[:, 0] < 99_999).sum() > 300
    assert reports.current(slice(0, 1000), 99_999)[1].min() >= 100_000


def test_handling_estimates_are_unbiased_with_the_stated_spread():
    factor = draw_estimates(np.ones(100_000), 0.15, np.random.default_rng(1))
    assert (factor.mean(), factor.std()) == pytest.approx((1, 0.15), abs=0.002)
