from itertools import pairwise

import numpy as np
import pytest

from terminal.errors import InputError
from terminal.model.berths import Berth
from terminal.model.disruptions import Calendar, Disruption
from terminal.model.view import BerthState, Briefing, Decision, Ship, View
from terminal.policies.pso import PsoPolicy
from terminal.policies.registry import PolicySpec
from terminal.simulation.metrics import plan_metrics, ship_metrics
from tests.terminal.by_hand import served
from tests.terminal.policies.busy_port import OUTAGES, Recorder, drawn, run, waits_h

TWO_BERTHS = (Berth("A"), Berth("B", 0.8))
PLANNERS = [("pso", {}), ("pso", {"objective": "plain"}), ("pso", {"futures": 0}), ("pso-classic", {})]


def first_decision(waiting, announced=(), **facts):
    policy = PsoPolicy()
    policy.begin(Briefing((Berth("A"),), **facts))
    return policy.decide(View(0, tuple(waiting), tuple(announced), (BerthState(0, True),)))


def total(figure, draws, policy):
    return sum(ship_metrics(run(draw, policy), np.ones(len(draw.calls), bool))[figure] for draw in draws)


def test_it_waits_less_than_the_simple_rules_and_starves_no_ship():
    draws = [drawn(replication=number, days=60) for number in range(4)]
    fcfs, spt, pso = (waits_h(draws, name) for name in ("fcfs", "spt", "pso"))
    assert pso.mean() < min(0.85 * fcfs.mean(), spt.mean())
    assert pso.max() < 2 * fcfs.max() < spt.max()


def test_it_holds_a_berth_for_a_short_ship_that_is_about_to_come():
    # Holding costs the long ship 30 + 60 minutes; not holding costs the short one 1200 - 30.
    decision = first_decision([Ship(0, "", 0, (1200,))], [Ship(1, "", 30, (60,))])
    assert not decision.starts and decision.review_at_min > 0
    assert [slot[2:4] for slot in decision.plan] == [(90, 1290), (30, 90)]
    assert decision.objective_h == (1290 + 60) / 60


@pytest.mark.parametrize(("eta_error_h", "starts"), [(0, []), (14, [(0, 0)])])
def test_it_holds_only_if_the_eta_can_be_trusted(eta_error_h, starts):
    ships = [Ship(0, "long", 0, (1500,))], [Ship(1, "short", 400, (120,))]
    assert first_decision(*ships, eta_error_min=60 * eta_error_h).starts == starts


def test_it_does_not_plan_when_nothing_could_start_unless_a_disruption_is_news():
    policy, ship = PsoPolicy(), Ship(0, "", 0, (60,))
    policy.begin(Briefing((Berth("A"),)))
    view = View(0, (ship,), (), (BerthState(0, False, 50, Ship(1, "", 0, (50,))),))
    outage = Disruption("outage", 50, 200, (0,), 0)
    assert policy.decide(view) == Decision()
    assert policy.decide(view._replace(disruptions=(outage,))).plan[0].start_min == 200
    assert policy.decide(view._replace(disruptions=(outage,))) == Decision()
    assert policy.decide(view).plan[0].start_min == 50


def test_it_keeps_the_scarce_berth_for_the_ship_that_needs_it():
    berths = (Berth("long", 1.0, 400), Berth("short", 0.9, 200))
    records = served([(0, 600), (60, 600)], berths, PsoPolicy(), length_m=[150, 350])
    assert records.berth.tolist() == [1, 0] and records.start_min.tolist() == [0, 60]


@pytest.mark.parametrize(("name", "options"), PLANNERS)
@pytest.mark.parametrize(
    "terms",
    [{"weight": [10, 1]}, {"wait_limit_min": [100, np.inf]}, {"latest_departure_min": [700, np.inf]}],
)
def test_a_weight_or_limit_puts_the_longer_ship_first(name, options, terms):
    ships, spec = [(0, 600), (0, 200)], PolicySpec(name, name, options)
    assert served(ships, policy=spec.create()).start_min.tolist() == [200, 0]
    assert served(ships, policy=spec.create(), **terms).start_min.tolist() == [0, 600]


def test_of_limits_that_cannot_all_be_met_it_breaks_the_fewest():
    # The first ship alone could start in time, or else the three others, each of which may wait 450 minutes.
    ships = [(0, 500), (0, 200), (0, 200), (0, 200)]
    records = served(ships, policy=PsoPolicy(), wait_limit_min=[0, 450, 450, 450])
    assert records.start_min[0] == 600


@pytest.mark.parametrize(
    ("key", "hours", "figure"),
    [("wait_limit_hours", 18, "wait_limit_breaches"), ("turnaround_limit_hours", 36, "late_departures")],
)
def test_it_breaks_fewer_limits_than_the_simple_rules(key, hours, figure):
    draws = [drawn({f"terms.{key}": hours}, number, days=50) for number in range(8)]
    assert total(figure, draws, "pso") < 0.8 * min(total(figure, draws, name) for name in ("fcfs", "spt"))


def test_less_patience_shortens_the_longest_wait():
    draws = [drawn(replication=number, days=50) for number in range(2)]
    assert waits_h(draws, patience_hours=12).max() < 0.7 * waits_h(draws, patience_hours=1000).max()


def test_a_ship_of_no_weight_is_served_while_others_keep_coming():
    ships = [(0, 600)] + [(90 * number, 100) for number in range(150)]
    records = served(ships, policy=PsoPolicy(), weight=[0.001] + [1000] * 150)
    assert 0 < records.start_min[0] < ships[-1][0] / 4


def test_a_cost_of_change_steadies_the_plan():
    free, costly = (plan_metrics(run(drawn({"planning.change_cost_hours": hours})), 0) for hours in (0, 4))
    assert costly["berth_changes_per_call"] < 0.5 * free["berth_changes_per_call"]
    assert costly["start_changes_per_call"] < 0.8 * free["start_changes_per_call"]


def late_berth_changes(draw, name, options, window_min):
    """How often a ship got another berth although its start had come within the window."""
    recorder, told, changes = Recorder(name, **options), {}, 0
    run(draw, recorder)
    for view, decision in recorder.epochs:
        for slot in decision.plan or ():
            last = told.get(slot.ship, slot)
            changes += last.berth != slot.berth and last.start_min <= view.now_min + window_min
            told[slot.ship] = slot
    return changes


@pytest.mark.parametrize(("name", "options"), PLANNERS)
def test_no_berth_changes_within_the_freeze_window(name, options):
    free, frozen = (drawn({"planning.freeze_hours": hours}, days=12) for hours in (0, 8))
    assert late_berth_changes(free, name, options, 8 * 60) > 5
    assert late_berth_changes(frozen, name, options, 8 * 60) == 0


def test_an_outage_frees_a_frozen_ship():
    policy, ship = PsoPolicy(), Ship(0, "", 120, (600, 750))
    policy.begin(Briefing(TWO_BERTHS, freeze_min=600))
    view = View(0, (), (ship,), (BerthState(0, True), BerthState(1, True)))
    assert policy.decide(view).plan[0].berth == 0
    slowdown, outage = (
        Disruption("slowdown", 100, 5000, (0,), 0, 0.5),
        Disruption("outage", 100, 5000, (0,), 0),
    )
    assert policy.decide(view._replace(now_min=10, disruptions=(slowdown,))).plan[0].berth == 0
    assert policy.decide(view._replace(now_min=20, disruptions=(outage,))).plan[0].berth == 1


@pytest.mark.parametrize(("name", "options"), PLANNERS)
def test_it_avoids_a_berth_that_is_about_to_go_out(name, options):
    outage = Disruption("outage", 300, 3000, (0,), 0)
    records = served([(10, 600)], TWO_BERTHS, PolicySpec(name, name, options).create(), [outage])
    assert (records.berth[0], records.end_min[0]) == (1, 760)


@pytest.mark.parametrize(
    "disruptions", [OUTAGES, [{"kind": "closure", "start_day": 8, "hours": 60, "notice_hours": 24}]]
)
def test_it_beats_fcfs_under_disruptions(disruptions):
    draws = [drawn({"arrivals.occupancy": 0.7}, number, disruptions=disruptions) for number in range(3)]
    assert waits_h(draws).mean() < 0.92 * waits_h(draws, "fcfs").mean()


@pytest.mark.parametrize(("name", "options"), PLANNERS)
@pytest.mark.parametrize("changes", [{}, {"planning.freeze_hours": 6, "planning.change_cost_hours": 2}])
def test_every_plan_could_be_carried_out_and_begins_with_the_starts(name, options, changes):
    recorder = Recorder(name, **options)
    run(drawn(changes, days=10, disruptions=OUTAGES), recorder)
    planned = [(view, decision) for view, decision in recorder.epochs if decision.plan]
    assert len(planned) > 30
    for view, (starts, plan, objective_h, *_) in planned:
        ships, calendar = (
            {ship.id: ship for ship in view.waiting + view.announced},
            Calendar(view.disruptions),
        )
        assert {slot[:2] for slot in plan if slot.start_min == view.now_min} == set(starts)
        for ship, berth, start, end, *_ in plan:
            assert start >= max(view.now_min, ships[ship].arrival_min, view.berths[berth].free_at_min)
            assert start == calendar.next_berthing(berth, start)
            assert end == calendar.departure(berth, start, ships[ship].handling_min[berth])
        for one, other in pairwise(sorted(slot[1:] for slot in plan)):
            assert one[0] != other[0] or one[2] <= other[1]
        assert objective_h == pytest.approx(
            sum(slot.end_min - ships[slot.ship].arrival_min for slot in plan) / 60
        )


def test_a_long_queue_is_planned_in_part_and_still_no_ship_starves():
    draw = drawn({"arrivals.occupancy": 2.5}, days=30)
    records = run(draw)
    epochs = records.epoch_frame()
    assert epochs["waiting"].max() > 150 and epochs["planned"].max() < 90
    assert (records.start_min - draw.calls.arrival_min).max() / 60 < 2 * waits_h([draw], "fcfs").max()


def test_a_crowded_terminal_does_not_hide_the_ships_of_another():
    berths = (Berth("A", terminal="a"), Berth("B", terminal="b"))
    ships = [(0, 100)] * 60 + [(1, 900)] + [(2, 100)] * 60
    records = served(ships, berths, PsoPolicy(), terminal=["a"] * 60 + ["b"] + ["a"] * 60)
    assert records.start_min[60] == 1


@pytest.mark.parametrize(
    "changes",
    [
        {"planning.lookahead_hours": 0},
        {"planning.lookahead_hours": 720, "planning.freeze_hours": 720},
        {"planning.lookahead_hours": 0.02, "uncertainty.eta_error_hours": 240, "uncertainty.handling_cv": 3},
        {"uncertainty.eta_error_hours": 0, "uncertainty.handling_cv": 0},
        {"planning.replan_every_hours": 8760, "planning.change_cost_hours": 1000},
        {"terms.wait_limit_hours": 0, "terms.turnaround_limit_hours": 0.1},
        {"berth_count": 1, "arrivals.occupancy": 0.3},
        {"berth_count": 50},
    ],
)
def test_at_the_edges_of_a_scenario_every_ship_is_served_in_reasonable_time(changes):
    draws = [drawn(changes, days=12)]
    assert waits_h(draws).max() <= 3 * waits_h(draws, "fcfs").max() + 48


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("pso", {"future": 3}, "policies.mine.future: unknown option.*futures"),
        ("pso", {"moves": -1}, "policies.mine.moves"),
        ("pso", {"patience_hours": float("nan")}, "policies.mine.patience_hours"),
        ("pso", {"objective": "fair"}, "'robust' or 'plain'"),
        ("pso-classic", {"moves": 1}, "unknown option"),
    ],
)
def test_a_bad_option_is_named(name, options, message):
    with pytest.raises(InputError, match=message):
        PolicySpec("mine", name, options).create()
