import numpy as np
import pytest

from terminal.model.berths import Berth
from terminal.model.view import START_CHANGE_MIN, BerthState, Briefing, Ship, Slot, View
from terminal.policies.rolling.options import PsoOptions
from terminal.policies.rolling.parameters import CHANGE_STAYS
from terminal.policies.rolling.robust_planner import RobustPlanner
from terminal.simulation.metrics import plan_metrics
from tests.terminal.policies.busy_port import Recorder, drawn, run

TWINS = Briefing((Berth("A"), Berth("B")))
EMPTY = (BerthState(0, True), BerthState(1, True))


def decided(briefing, view, told=()):
    """What a fresh planner decides, given what ships were last told."""
    planner = RobustPlanner(PsoOptions())
    planner.begin(briefing)
    planner.recall(told)
    return planner.decide(view)


@pytest.fixture(scope="module")
def line_ups():
    """A briefing, and views of a busy port with at least six ships to plan."""
    draw, recorder = drawn(days=30), Recorder()
    run(draw, recorder)
    views = [view for view, _ in recorder.epochs if len(view.waiting + view.announced) >= 6]
    return draw.briefing, views[::4]


def test_it_is_far_steadier_than_publishing_the_schedule():
    draw = drawn(days=60)
    steady, plain = (plan_metrics(run(draw, objective=objective), 0) for objective in ("robust", "plain"))
    assert steady["berth_changes_per_call"] < min(1, plain["berth_changes_per_call"] / 2)
    assert steady["start_changes_beyond_eta_per_call"] < 0.7 * plain["start_changes_beyond_eta_per_call"]


def test_a_change_gets_cheaper_where_there_are_few_and_dearer_where_there_are_many():
    def final_cost(occupancy, **tables):
        planner = RobustPlanner(PsoOptions())
        run(drawn({"arrivals.occupancy": occupancy}, **tables), planner)
        return planner._promises.change_stays

    equal_berths = [{"name": name} for name in "ABCDEF"]
    assert final_cost(0.3) < CHANGE_STAYS < final_cost(1.0, berths=equal_berths, days=15)


def test_without_news_the_told_plan_is_published_again(line_ups):
    briefing, views = line_ups
    plans = [decided(briefing, view).plan for view in views]
    same = [decided(briefing, view, plan).plan == plan for view, plan in zip(views, plans, strict=True)]
    assert len(same) > 30 and np.mean(same) > 0.95


def test_one_late_ship_moves_few_others(line_ups):
    briefing, views = line_ups
    moved = []
    for view in filter(lambda view: view.announced, views):
        told, (late, *others) = decided(briefing, view).plan, view.announced
        announced = sorted(
            [late._replace(arrival_min=late.arrival_min + 240), *others], key=lambda ship: ship.arrival_min
        )
        plan = decided(briefing, view._replace(announced=tuple(announced)), told).plan
        moved += [
            new.berth != old.berth or abs(new.start_min - old.start_min) > START_CHANGE_MIN
            for new, old in zip(sorted(plan), sorted(told), strict=True)
            if new.ship != late.id
        ]
    assert np.mean(moved) < 0.15


@pytest.mark.parametrize("berth", [0, 1])
def test_of_equal_berths_a_ship_gets_the_told_one(berth):
    view = View(0, (Ship(0, "", 0, (600, 600)),), (), EMPTY)
    assert decided(TWINS, view, [Slot(0, berth, 0, 600)]).starts == [(0, berth)]


@pytest.mark.parametrize(("told_min", "start_min"), [(1530, 1530), (2400, 1500), (1000, 1500)])
def test_a_told_start_stands_unless_it_is_far_off_or_impossible(told_min, start_min):
    view = View(0, (), (Ship(0, "", 1500, (600, 600)),), EMPTY)
    plan = decided(TWINS, view, [Slot(0, 1, told_min, told_min + 600)]).plan
    assert plan == [Slot(0, 1, start_min, start_min + 600)]


@pytest.mark.parametrize(("told_min", "starts"), [(300, []), (100, [(0, 0)])])
def test_a_frozen_ship_keeps_its_turn_unless_it_is_late(told_min, starts):
    # The waiting ship would keep the berth until minute 400, and the frozen one is due at 300.
    briefing = Briefing((Berth("A"),), freeze_min=360)
    view = View(0, (Ship(0, "", 0, (400,)),), (Ship(1, "", 300, (900,)),), EMPTY[:1])
    assert decided(briefing, view, [Slot(1, 0, told_min, told_min + 900)]).starts == starts


def test_it_plans_again_just_before_a_ship_freezes():
    view = View(0, (), (Ship(0, "", 1500, (600, 600)),), EMPTY)
    assert decided(TWINS._replace(freeze_min=720), view).review_at_min == 1500 - 720 - 1
