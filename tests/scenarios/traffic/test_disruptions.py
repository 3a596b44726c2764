from itertools import pairwise

import numpy as np
import pytest

from scenarios.library.lookup import open_source
from scenarios.traffic.preparing import CaseMaker
from terminal.model.disruptions import Disruption
from terminal.model.forecasts import draw_end_estimates
from terminal.model.view import Briefing
from terminal.simulation.port import simulate
from tests.terminal.by_hand import ONE_BERTH, Spy, calls_of


def drawn(name, cv):
    return CaseMaker(open_source(name), {"uncertainty.disruption_cv": cv, "days": 50}).case().draw(0)


def test_estimates_have_the_stated_error_and_are_revised_before_they_run_out():
    storm, rng = Disruption("closure", 1000, 5000, (0,), 400), np.random.default_rng(0)
    series = [draw_end_estimates(storm, 0.3, rng) for _ in range(1000)]
    first = np.array([own[0][1] - 1000 for own in series]) / 4000
    assert (first.mean(), first.std()) == pytest.approx((1, 0.3), abs=0.03)
    for own in series:
        assert own[0][0] == 400 and own[-1][1] >= 5000
        assert all(time < later <= end for (time, end), (later, _) in pairwise(own))


def test_the_error_changes_neither_the_ships_nor_the_disruptions():
    exact, rough = drawn("storm-closure", 0), drawn("storm-closure", 0.4)
    assert not any(exact.end_estimates) and all(rough.end_estimates)
    assert (exact.disruptions, exact.briefing) == (rough.disruptions, rough.briefing)
    np.testing.assert_equal(vars(exact.calls.etas), vars(rough.calls.etas))


@pytest.mark.parametrize("kind", ["closure", "outage", "slowdown"])
def test_no_view_shows_the_true_end_before_it_comes(kind):
    seen, estimates = [], ((50, 900), (900, 2000), (2000, 4000))
    for end in (2500, 3500):
        spy, struck = Spy(), Disruption(kind, 100, end, (0,), 50, 0.01)
        calls = calls_of([(0, 300), (10, 50)])
        records = simulate(calls, Briefing(ONE_BERTH), spy, disruptions=[struck], end_estimates=[estimates])
        seen.append([view for view in spy.views if view.now_min < 2500])
        assert end <= records.start_min[1] <= end + 200
        assert not any(view.disruptions for view in spy.views if view.now_min >= end)
    assert seen[0] == seen[1]
    assert {own.end_min for view in seen[0] for own in view.disruptions} == {900, 2000, 4000}


def test_ships_behind_a_blockage_report_by_its_estimated_end():
    exact, rough = drawn("canal-reopening", 0), drawn("canal-reopening", 0.4)
    (canal,), (estimates,) = rough.disruptions, rough.end_estimates
    now = canal.end_min - 24 * 60
    ships = slice(int(exact.calls.arrival_min.searchsorted(now)), len(exact.calls))
    shifts = set(rough.calls.etas.current(ships, now)[1] - exact.calls.etas.current(ships, now)[1])
    recent = {end - canal.end_min for time, end in estimates if now - 12 * 60 <= time <= now}
    assert 0 in shifts and shifts & recent - {0}  # ships that it does not hold, and those that it does
