import pytest

from terminal.model.quays import Quay
from terminal.model.view import Briefing, Mode, QuayState, Ship, Slot, View
from terminal.policies.rolling.options import PsoOptions
from terminal.policies.rolling.quays.planner import QuayPlanner
from terminal.simulation.metrics import plan_metrics
from tests.terminal.policies.busy_port import QUAY, Recorder, drawn, run

PORT = Briefing((), quays=(Quay("Q", 450, clearance_m=20),))
# Two ships at a time, each for 10 hours, with two hours to spare before the next pair.
TOLD = [Slot(own, 0, 60 + own // 2 * 720, 660 + own // 2 * 720, own % 2 * 250.0) for own in range(6)]


def replanned(briefing, view, told, locked=()):
    planner = QuayPlanner(PsoOptions(), briefing)
    planner.recall(told, locked)
    return sorted(planner.decide(view).plan)


def line_up(etas_min):
    ships = [
        Ship(own.ship, "", etas_min.get(own.ship, own.start_min), (), length_m=200, modes=(Mode(0, 0, 600),))
        for own in TOLD
    ]
    return View(0, (), tuple(sorted(ships, key=lambda ship: ship.arrival_min)), (), quays=(QuayState(0),))


def test_it_changes_a_berth_about_once_a_call():
    records = run(drawn(days=40, **QUAY))
    assert plan_metrics(records, 0)["berth_changes_per_call"] <= 1


def test_with_no_news_its_own_plan_is_published_again():
    draw, recorder = drawn(days=15, **QUAY), Recorder()
    run(draw, recorder)
    views = [view for view, decision in recorder.epochs if decision.plan and not decision.starts]
    views = [view._replace(waiting=()) for view in views]
    assert len([view for view in views if len(view.announced) > 3]) > 3
    for view in (view for view in views if view.announced):
        plan = replanned(draw.briefing, view, [])
        assert replanned(draw.briefing, view, plan) == plan


@pytest.mark.parametrize(("eta_min", "moved"), [(60, []), (150, [0]), (210, [0, 2])])
def test_a_late_ship_moves_only_those_in_its_way(eta_min, moved):
    plan = replanned(PORT, line_up({0: eta_min}), TOLD)
    assert [new.ship for new, old in zip(plan, TOLD, strict=True) if new != old] == moved
    assert [slot.from_m for slot in plan] == [slot.from_m for slot in TOLD]


def test_a_locked_ship_neither_yields_nor_moves_up():
    plan = replanned(PORT, line_up({0: 210, 2: 10}), TOLD, locked=[2])
    assert plan[2] == TOLD[2]
    assert plan[0].from_m >= 220 or plan[0].start_min >= TOLD[2].end_min
