from dataclasses import replace

import numpy as np
import pytest

from terminal.model.advice import advised_arrival_min
from terminal.model.berths import Berth
from terminal.model.forecasts import REPORT_EVERY_MIN, EtaReports
from terminal.model.view import Briefing, Decision, Slot
from terminal.policies.fcfs_advised import AdvisedFcfs
from terminal.simulation.audit import AuditError, audit
from terminal.simulation.port import simulate
from tests.terminal.by_hand import ONE_BERTH, Spy, calls_of, served_in

ADVISING = Briefing(ONE_BERTH, advises_arrivals=True)


class Promising(Spy):
    """A user's FCFS that gives every announced ship the start that a function of the time gives."""

    def __init__(self, start_at):
        super().__init__()
        self.start_at = start_at

    def decide(self, view):
        start = self.start_at(view.now_min)
        plan = [Slot(ship.id, 0, start, start + 10) for ship in view.announced]
        return Decision(super().decide(view).starts, plan)


def test_advice_allows_for_the_approach_and_is_never_before_the_eta():
    plain = advised_arrival_min(ADVISING, 0, 3000, 1000)
    assert 1000 < plain < 3000
    assert advised_arrival_min(ADVISING._replace(approach_min=120), 0, 3000, 1000) <= plain - 100
    assert advised_arrival_min(ADVISING, 0, 1001, 1000) == 1000


@pytest.mark.parametrize(("share", "slowed"), [(0.7, 600), (0.5, 1400), (1, 0)])
def test_a_ship_slows_down_no_further_than_it_can(share, slowed):
    calls = replace(calls_of([(1400, 10)]), slowest_speed_share=np.array([share]))
    records = simulate(calls, ADVISING, Promising(lambda _: 99_000))
    assert records.slowing.slowed_min.tolist() == [slowed]
    assert records.slowing.fuel_saved_min[0] == pytest.approx(1400 * (1 - share**2))
    # The berth was free all along: the time is lost, and counts as waiting, but not at anchor.
    assert (records.start_min.tolist(), records.anchor_min.tolist()) == ([1400 + slowed], [0])


def test_time_given_up_is_not_regained():
    records = served_in(ADVISING, [(1400, 10)], Promising(lambda now: 99_000 if now < 720 else 0))
    assert records.start_min.tolist() == [1400 + 216]  # 720 minutes at 0.7 of its speed


def test_without_the_key_or_without_a_plan_nobody_slows_down():
    assert served_in(Briefing(ONE_BERTH), [(1400, 10)], Promising(lambda _: 99_000)).start_min == [1400]
    assert served_in(ADVISING, [(1400, 10)], Spy()).start_min == [1400]


def test_a_ship_that_obeys_keeps_its_place_and_its_plan_does_not_creep():
    berths = Berth("long", length_m=400), Berth("short", length_m=200)
    ships = [(0, 2400), (0, 9000), (1500, 100), (1510, 100)]
    calls = calls_of(ships, length_m=[300, 200, 300, 300])
    calls = replace(calls, slowest_speed_share=np.array([1, 1, 0.7, 1]))
    records = simulate(calls, ADVISING._replace(berths=berths), AdvisedFcfs(), keep_plans=True)
    assert records.slowing.slowed_min[2] > 500  # so it anchors long after the last ship
    assert records.start_min.tolist() == [0, 0, 2400, 2500]
    assert set(records.plan_frame().query("call == 's2'")["start_h"]) == {40}


def test_a_users_policy_sees_the_queue_in_the_order_without_advice():
    calls = calls_of([(0, 4000), (1400, 10), (1500, 10)])
    calls = replace(calls, slowest_speed_share=np.array([1, 0.7, 1]))
    policy = Promising(lambda _: 99_000)
    assert simulate(calls, ADVISING, policy).start_min.tolist() == [0, 4000, 4010]
    (view,) = [view for view in policy.views if view.now_min == 4000]
    assert [ship.arrival_min for ship in view.waiting] == [1400, 1500]


def test_advising_reveals_nothing_that_the_reports_do_not():
    """Two ships make the same reports, and one is then 20 h late. Until the other is in, they look alike."""
    seen, came = [], []
    for late in (0, 1200):
        calls = calls_of([(2000 + late, 10)])
        last = 1900 + late // REPORT_EVERY_MIN * REPORT_EVERY_MIN
        calls = replace(calls, etas=EtaReports(np.array([last]), np.full((1, 20), 2300)))
        policy = Promising(lambda _: 4000)
        came += simulate(calls, ADVISING._replace(replan_every_min=50), policy).start_min.tolist()
        seen.append([view for view in policy.views if view.now_min < came[0]])
    assert came[0] > 2400  # it was at sea long after its unadvised arrival
    assert seen[0] == seen[1]
    assert came[1] > came[0] + 1200  # its own delay comes on top


def test_wrong_forecasts_leave_every_eta_ahead_and_every_ship_in_view_once():
    class Watched(AdvisedFcfs):
        def decide(self, view):
            ids = [ship.id for ship in view.waiting + view.held + view.announced]
            assert len(set(ids)) == len(ids)
            assert all(ship.arrival_min > view.now_min for ship in view.announced)
            return super().decide(view)

    calls = calls_of([(minute, 700) for minute in range(3000, 30000, 600)], eta_error_min=600)
    records = simulate(calls, ADVISING._replace(approach_min=90, eta_error_min=600), Watched())
    assert (records.slowing.slowed_min > 0).mean() > 0.6


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"slowed_min": -1}, "sailed faster"),
        ({"from_min": 1400}, "slowed unadvised"),
        ({"from_min": 10}, "slower than it can"),
        ({"slowed_min": 601}, "time that it had given up"),
        ({"fuel_saved_min": 715}, "more fuel"),
    ],
)
def test_the_audit_notices_a_broken_rule_of_advice(change, cause):
    records = served_in(ADVISING, [(1400, 10)], Promising(lambda _: 99_000))
    slowing = records.slowing._replace(**{key: np.array([value]) for key, value in change.items()})
    with pytest.raises(AuditError, match=cause):
        audit(records.calls, ADVISING, (), records.stays, slowing)
