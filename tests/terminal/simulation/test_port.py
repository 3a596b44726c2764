import gc
from datetime import datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from terminal.model.berths import Berth
from terminal.model.view import Briefing, Decision, Slot
from terminal.policies.dispatch import ShortestFirst
from terminal.simulation.metrics import plan_metrics, port_metrics, ship_metrics
from terminal.simulation.port import simulate
from tests.terminal.by_hand import ONE_BERTH, Spy, calls_of, served


def test_fcfs_takes_the_fastest_free_berth_and_the_first_of_equals():
    berths = [Berth("slow", 0.5), Berth("fast 1"), Berth("fast 2")]
    records = served([(0, 100), (0, 100), (0, 100), (10, 100)], berths)
    assert records.berth.tolist() == [1, 2, 0, 1]
    assert records.end_min.tolist() == [100, 100, 200, 200]


def test_fcfs_passes_over_a_ship_that_fits_no_free_berth():
    berths = [Berth("long", length_m=400), Berth("short", length_m=200)]
    records = served([(0, 100), (1, 50), (2, 50)], berths, length_m=[300, 300, 200])
    assert records.start_min.tolist() == [0, 100, 2]


def test_spt_goes_by_the_estimate_not_the_truth():
    records = served([(0, 100), (1, 10), (2, 90)], policy=ShortestFirst(), estimate_min=[100, 80, 20])
    assert records.start_min.tolist() == [0, 190, 100]


def test_all_events_of_a_minute_come_before_one_decision():
    spy = Spy()
    served([(0, 100), (100, 50), (100, 20)], policy=spy)
    (view,) = [view for view in spy.views if view.now_min == 100]
    assert view.berths[0].free
    assert len(view.waiting) == 2


def test_epochs_are_arrivals_departures_and_every_six_hours():
    spy = Spy()
    served([(5, 500), (20, 10), (900, 10)], policy=spy)
    assert [view.now_min for view in spy.views] == [0, 5, 20, 360, 505, 515, 720, 900]


def test_a_ship_that_overruns_keeps_its_berth_and_gets_a_later_estimate():
    spy = Spy()
    records = served([(0, 1000), (10, 10)], policy=spy, estimate_min=[100, 10])
    assert records.start_min.tolist() == [0, 1000]
    assert {view.now_min: view.berths[0].free_at_min for view in spy.views if 0 < view.now_min < 1000} == {
        10: 100,
        360: 370,
        720: 730,
    }


def test_ships_are_announced_by_their_eta_which_never_lies_in_the_past():
    spy = Spy()
    ships = [(minute, 30) for minute in range(3000, 30000, 100)]
    simulate(calls_of(ships, eta_error_min=14 * 60), Briefing(ONE_BERTH), spy)
    leads = [[ship.arrival_min - view.now_min for ship in view.announced] for view in spy.views]
    assert all(lead == sorted(lead) for lead in leads)
    assert min(min(lead, default=1) for lead in leads) > 0
    assert 47 * 60 < max(max(lead, default=0) for lead in leads) <= 48 * 60


def test_a_view_leads_to_nothing_but_plain_values():
    spy = Spy()
    served([(0, 100), (10, 50), (500, 10)], policy=spy)
    reached = list(spy.views)
    for value in reached:
        assert isinstance(value, tuple | int | float | str | None)
        reached += [item for item in gc.get_referents(value) if not isinstance(item, type)]
    assert len(reached) > 50


def test_ids_and_deadlines_do_not_give_away_the_true_arrival():
    ships = [(minute, 30) for minute in range(6000, 12000, 60)]
    spy = Spy()
    calls = calls_of(ships, eta_error_min=14 * 60, turnaround_limit_min=[500] * len(ships))
    records = simulate(calls, Briefing(ONE_BERTH), spy)
    assert list(records.call_of_ship) != sorted(records.call_of_ship)
    assert {ship.latest_departure_min - ship.arrival_min for v in spy.views for ship in v.announced} == {500}


def test_a_policy_can_ask_for_an_epoch():
    class Patient:
        def decide(self, view):
            return Decision([(0, 0)]) if view.now_min == 77 else Decision(review_at_min=77)

    assert served([(0, 10)], policy=Patient()).start_min.tolist() == [77]


@given(st.lists(st.tuples(st.integers(0, 500), st.integers(1, 200)), max_size=30), st.integers(1, 4))
def test_fcfs_at_equal_berths_follows_the_textbook_recursion(ships, berths):
    ships = sorted(ships, key=lambda ship: ship[0])
    free, expected = [0] * berths, []
    for arrival, handling in ships:
        expected.append(max(arrival, min(free)))
        free[free.index(min(free))] = expected[-1] + handling
    assert served(ships, [Berth(str(number)) for number in range(berths)]).start_min.tolist() == expected


def test_figures_of_a_run_worked_by_hand():
    # Served 0-120, 120-180 and 180-300, so the waits are 0, 1 and 1.5 h.
    ships = [(0, 120), (60, 60), (90, 120)]
    records = served(
        ships, weight=[1, 1, 2], wait_limit_min=[0, 60, 60], latest_departure_min=[119, 180, 400]
    )
    assert ship_metrics(records, np.ones(3, bool)) == pytest.approx(
        {
            "calls": 3,
            "mean_wait_h": 2.5 / 3,
            "p95_wait_h": 1.45,
            "max_wait_h": 1.5,
            "weighted_wait_h": 1.0,
            "mean_handling_h": 5 / 3,
            "mean_turnaround_h": 2.5,
            "berthed_on_arrival": 1 / 3,
            "wait_limit_breaches": 1,
            "late_departures": 1,
        }
    )
    # From minute 100 to 500 the berth works for 200, and ships wait for 20 + 80.
    assert port_metrics(records, 100, 500) == {"occupancy": 0.5, "mean_queue": 0.25, "max_queue": 2}
    frame = records.call_frame(datetime(2027, 1, 4), warmup_min=60)
    assert frame["warmup"].tolist() == [1, 0, 0]
    assert frame["departed"].iloc[-1] == datetime(2027, 1, 4, 5)
    assert records.epoch_frame()["time_h"].tolist() == [0, 2, 3]


class Telling:
    """Starts the ship when it comes, and until then tells it the start that a function gives."""

    def __init__(self, start_of):
        self.start_of = start_of

    def decide(self, view):
        if view.waiting:
            return [(view.waiting[0].id, 0)]
        starts = {ship.id: self.start_of(view.now_min, ship) for ship in view.announced}
        return Decision(plan=[Slot(ship, 0, start, start + 10) for ship, start in starts.items()])


def test_a_start_that_follows_the_eta_is_not_held_against_the_policy():
    calls = calls_of([(minute, 10) for minute in range(5000, 30000, 1000)], eta_error_min=7 * 60)
    figures = plan_metrics(simulate(calls, Briefing(ONE_BERTH), Telling(lambda _, s: s.arrival_min)), 0)
    assert figures["start_changes_per_call"] > 2
    assert figures["start_changes_beyond_eta_per_call"] == 0


@pytest.mark.parametrize(
    ("arrival", "told", "share"),
    [(2160, {720: 2280}, 1), (2160, {720: 2281}, 0), (2159, {720: 2159}, 0), (1000, {0: 1000}, 0)],
)
def test_a_ship_berths_as_told_by_the_last_word_a_day_before(arrival, told, share):
    policy = Telling(lambda now, _: told.get(now, 9000))
    records = simulate(calls_of([(arrival, 10)]), Briefing(ONE_BERTH), policy)
    assert plan_metrics(records, 0)["berthed_as_told"] == share


def test_changes_of_plan_are_counted_and_kept():
    class Fickle:
        """Promises berth A at 1000, then B at 1030, then B at 1200; the ship starts at A at 1000."""

        def decide(self, view):
            if view.waiting:
                return [(0, 0)]
            berth, start = {0: (0, 1000), 360: (1, 1030), 720: (1, 1200)}[view.now_min]
            return Decision(plan=[Slot(0, berth, start, start + 10)])

    records = simulate(calls_of([(1000, 10)]), Briefing((Berth("A"), Berth("B"))), Fickle(), keep_plans=True)
    assert plan_metrics(records, 0) == {
        "berth_changes_per_call": 2,
        "start_changes_per_call": 2,
        "start_changes_beyond_eta_per_call": 2,
        "berthed_as_told": 0,
    }
    plans = records.plan_frame()
    assert plans["berth"].tolist() == ["A", "B", "B", "A"]
    assert plans["state"].tolist() == ["announced"] * 3 + ["starting"]
