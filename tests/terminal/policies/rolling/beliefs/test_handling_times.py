import numpy as np
import pytest

from terminal.model.forecasts import draw_estimates
from terminal.policies.rolling.beliefs.handling_times import HandlingTimes


def test_exact_estimates_are_believed():
    assert HandlingTimes(0.0).learn("feeder", 600) == (1.0, 0.0)


def test_where_ships_are_all_alike_it_sees_through_the_errors_of_their_estimates():
    estimates = draw_estimates(np.full(2000, 600.0), 0.3, np.random.default_rng(0))
    times = HandlingTimes(0.3)
    expected = np.array([estimate * times.learn("feeder", estimate)[0] for estimate in estimates])[1000:]
    assert expected.mean() == pytest.approx(600, rel=0.02)
    assert expected.std() < 0.1 * estimates.std()
