"""What every plan must keep, on random ports, and what it does in cases small enough to work out."""

import random
from functools import cache

import pytest

from berthwise.live.planning import make_plan, prepare
from berthwise.live.port import Port
from berthwise.live.state import Closure, State
from scenarios.library.lookup import open_source
from scenarios.line_ups.port_calls import PortCall
from terminal.errors import InputError
from terminal.model.view import Decision, Slot
from tests.berthwise.live.random_ports import HOUR, NOW, later, random_line_up, random_port, with_call

CASES = [*(("pso", seed) for seed in range(9)), ("pso-fair", 10), ("pso-fair", 12), ("pso-classic", 9)]
CASES += [("fcfs", 11), ("fcfs", 15), ("spt", 13), ("fcfs-advised", 14), ("logged", 20)]
on_random_ports = pytest.mark.parametrize(("policy", "seed"), CASES)


@cache
def planned(policy, seed):
    port = random_port(seed)
    return port, make_plan(port, random_line_up(port, seed, 24), NOW, policy)


def slots(plan):
    return {call.call: (call.berth, call.from_m, call.cranes, call.start, call.end) for call in plan.calls}


def port_of(*berths, **tables):
    return Port(open_source({"berths": [{"name": name, "length_m": 300} for name in berths]} | tables))


def call(name, arrival, hours=10, berth=None, start=None, **more):
    told = {"berth": berth, "start": NOW + start * HOUR} if berth else {}
    return PortCall(call=name, arrival=NOW + arrival * HOUR, handling_hours=hours, **told, **more)


def plan_of(port, *calls, policy="pso", closures=()):
    return make_plan(port, State(calls=calls, closures=closures), NOW, policy)


def starts(plan):
    return {own.call: (own.berth, (own.start - NOW) / HOUR) for own in plan.calls if own.start}


@on_random_ports
def test_every_ship_gets_a_feasible_slot(policy, seed):
    plan = planned(policy, seed)[1]
    assert not plan.conflicts and not plan.changes
    assert len([call for call in plan.calls if call.berth and call.start >= NOW]) == 24


@on_random_ports
def test_without_news_nothing_changes_under_another_seed_or_later(policy, seed):
    port, plan = planned(policy, seed)
    assert make_plan(port, plan.state, NOW, policy, seed=99).state == plan.state
    for now in NOW + HOUR / 3, NOW + 20 * HOUR:
        again = make_plan(port, later(plan.state, now), now, policy, seed=5)
        assert not again.changes and not again.conflicts
        assert slots(again).items() <= slots(plan).items()


@on_random_ports
def test_a_muddled_line_up_is_mended_around_what_is_fixed(policy, seed):
    (port, plan), draw, now = planned(policy, seed), random.Random(seed), NOW + 10 * HOUR
    state = later(plan.state, now)
    coming = [call for call in state.calls if not call.berthed]
    for own in draw.sample(coming, 4):
        state = with_call(state, own.call, locked=True, start=own.start + draw.choice([0, 5, -5]) * HOUR)
    for own in draw.sample(coming, 3):
        state = with_call(state, own.call, berth=draw.choice(port.places).name, from_m=draw.randrange(600))
    state = with_call(state, draw.choice(coming).call, start=None, berth=None, locked=False)
    fixed = {own.call: own for own in state.calls if own.is_open and (own.locked or own.berthed)}

    mended = make_plan(port, state, now, policy)
    assert {conflict.call for conflict in mended.conflicts} <= fixed.keys()
    for name, own in fixed.items():
        assert slots(mended)[name][::3] == (own.berth, own.start)
    assert not make_plan(port, mended.state, now, policy, seed=1).changes


def test_the_same_input_and_seed_give_the_same_plan_in_any_order_of_calls():
    for seed in range(3):
        port, plan = planned("pso", seed)
        state = random_line_up(port, seed, 24)
        assert (
            make_plan(port, State(calls=state.calls[::-1], closures=state.closures), NOW).calls == plan.calls
        )


def test_ships_wait_no_longer_than_under_fcfs_and_mostly_less():
    waits = [planned(*case)[1].waiting for case in CASES if case[0] == "pso"]
    assert all(own["plan"].mean_wait_h <= own["fcfs"].mean_wait_h for own in waits)
    assert sum(own["plan"].mean_wait_h for own in waits) < 0.9 * sum(own["fcfs"].mean_wait_h for own in waits)
    waiting = planned("fcfs", 11)[1].waiting
    assert waiting["plan"] == waiting["fcfs"]


def test_one_late_ship_moves_few_others():
    moved = []
    for seed in range(9):
        port, plan = planned("pso", seed)
        late = plan.calls[8]
        again = make_plan(port, with_call(plan.state, late.call, arrival=late.start + 5 * HOUR), NOW)
        assert not again.conflicts
        assert "its ETA has slipped" in next(own.reason for own in again.changes if own.call == late.call)
        moved.append(len(again.changes) - 1)
    assert sum(moved) <= 2 * len(moved)


def test_no_start_is_padded_for_likely_delays():
    port = port_of("A", uncertainty={"eta_error_hours": 8, "handling_cv": 0.3})
    plan = plan_of(port, call("a", 30), call("b", 35), call("c", 900))
    assert starts(plan) == {"a": ("A", 30), "b": ("A", 40), "c": ("A", 900)}


@pytest.mark.parametrize("policy", ["pso", "fcfs", "spt"])
def test_a_long_needless_wait_is_mended_and_a_short_one_is_not(policy):
    plan = plan_of(port_of("A", "B"), call("a", 2, 10, "A", 3), call("b", 2, 10, "B", 14), policy=policy)
    assert starts(plan) == {"a": ("A", 3), "b": ("B", 2)}
    assert [(own.call, own.reason.split(": ")[-1]) for own in plan.changes] == [
        ("b", "that saves it 12.0 h of waiting")
    ]
    assert [plan.waiting[name].mean_wait_h for name in ("plan", "fcfs", "line_up")] == [0.5, 0, 6.5]


def test_a_short_stay_goes_first_and_the_other_ship_is_told_why():
    plan = plan_of(port_of("A"), call("long", 1, 40, "A", 1), call("short", 1, 2, "A", 41))
    assert starts(plan) == {"short": ("A", 1), "long": ("A", 3)}
    assert plan.changes[0].reason.endswith("it makes way for short, which waits 40.0 h less")
    assert plan.changes[0].other == "short"


@pytest.mark.parametrize("policy", ["pso", "fcfs"])
def test_a_closure_moves_the_ship_that_would_lie_in_it(policy):
    closure = Closure(berth="A", start=NOW + 8 * HOUR, end=NOW + 30 * HOUR)
    plan = plan_of(port_of("A", "B"), call("a", 2, 10, "A", 2), policy=policy, closures=[closure])
    assert starts(plan) == {"a": ("B", 2)}
    assert plan.changes[0].reason.startswith("moves from A to B: that berth is closed from")


@pytest.mark.parametrize("policy", ["pso", "fcfs"])
def test_clashing_locks_and_a_misfit_are_reported_and_stop_nobody(policy):
    locks = call("x", 0, 10, "A", 5, locked=True), call("y", 0, 10, "A", 9, locked=True)
    plan = plan_of(
        port_of("A"), *locks, call("big", 0, 5, "A", 30, length_m=400), call("a", 0), policy=policy
    )
    assert starts(plan) == {"x": ("A", 5), "y": ("A", 9), "a": ("A", 19)}
    assert {own.call for own in plan.conflicts} == {"x", "y", "big"}
    assert [own.call for own in plan.changes] == ["big"]


def test_an_empty_line_up_has_an_empty_plan():
    prepare(port := port_of("A"), NOW)
    assert plan_of(port).calls == []


class LastBerthOnly:
    def decide(self, view):
        last = view.berths[-1]
        return [(view.waiting[-1].id, last.id)] if view.waiting and last.free else []


class Daily:
    """Publishes one ship a day, and starts none."""

    def decide(self, view):
        ships = enumerate(view.waiting + view.announced, 1)
        return Decision(plan=[Slot(ship.id, 0, view.now_min + 1440 * day, 0) for day, ship in ships])


class Idle:
    def decide(self, view):
        return []


@pytest.mark.parametrize(
    ("policy", "expected"),
    [
        ("LastBerthOnly", {"a": ("B", 0), "c": ("B", 10), "b": ("B", 20)}),
        ("Daily", {"a": ("A", 24), "b": ("A", 48), "c": ("A", 72)}),
    ],
)
def test_a_users_policy_has_its_way_and_keeps_it(policy, expected):
    port = port_of("A", "B", policies={"mine": {"use": f"{__name__}:{policy}"}})
    plan = plan_of(port, call("a", 0), call("b", 1), call("c", 2), policy="mine")
    assert (plan.policy, starts(plan)) == ("mine", expected)
    assert not make_plan(port, plan.state, NOW, "mine").changes


def test_a_policy_that_cannot_plan_is_refused_in_words():
    with pytest.raises(InputError, match="left the port empty"):
        plan_of(port_of("A"), call("a", 0), policy=Idle)
    with pytest.raises(InputError, match="cannot place ships"):
        plan_of(random_port(1), policy=LastBerthOnly)
    with pytest.raises(InputError, match="unknown policy"):
        plan_of(port_of("A"), policy="pos")


def likely_h(plan):
    return {own.call: ((own.likely_from - NOW) / HOUR, (own.likely_until - NOW) / HOUR) for own in plan.calls}


def test_without_errors_every_start_is_certain():
    for case in CASES:
        assert all(own.likely_from == own.start == own.likely_until for own in planned(*case)[1].calls)


def test_likely_starts_follow_the_scenarios_errors():
    # Student's t with 4 degrees has its 90% quantile at 1.53, so 4 h at 48 h ahead gives 6.1 h either way.
    port = port_of("A", "B", uncertainty={"eta_error_hours": 4})
    ranges = likely_h(plan_of(port, call("a", 48), call("held", 1, 5, "B", 30, locked=True)))
    assert ranges["a"] == pytest.approx((41.9, 54.1), abs=1.5)
    assert ranges["held"] == (30, 30)
    # A lognormal stay with a mean of 10 h and a cv of 0.2 has those quantiles at 7.6 and 12.6 h.
    ranges = likely_h(plan_of(port_of("A", uncertainty={"handling_cv": 0.2}), call("a", 0), call("b", 0, 30)))
    assert ranges["a"] == (0, 0)
    assert ranges["b"] == pytest.approx((7.6, 12.6), abs=0.6)


def test_a_late_ship_is_not_put_back_by_days_to_spare_the_others():
    queue = [call(f"s{number}", 12 * number, 12, "A", 12 * number) for number in range(1, 8)]
    plan = plan_of(port_of("A"), call("late", 4, 12, "A", 0), *queue, policy="fcfs")
    assert starts(plan)["late"] == ("A", 4)


def crane_quay():
    return Port(open_source({"quays": [{"name": "Q", "length_m": 900, "cranes": 6, "crane_exponent": 1}]}))


def test_fixed_ships_whose_cranes_are_not_given_share_those_that_there_are():
    work = {"length_m": 360, "moves": 900}
    lying = call("a", -1, 5, "Q", -1, from_m=0, berthed=True, **work)
    plan = plan_of(
        crane_quay(), lying, call("b", 0, 5, "Q", 1, from_m=400, locked=True, **work), policy="fcfs"
    )
    # 900 moves take three cranes ten hours.
    assert [(own.cranes, own.end - own.start) for own in plan.calls] == [(3, 10 * HOUR)] * 2
    assert not plan.conflicts


def test_a_ship_that_was_told_no_cranes_gets_those_that_keep_its_departure():
    told = call("a", 1, 5, "Q", 1, from_m=0, length_m=360, moves=900, end=NOW + 17 * HOUR, locked=True)
    assert plan_of(crane_quay(), told, policy="fcfs").calls[0].cranes == 2


def test_a_plan_warns_of_uncounted_cranes_and_a_missed_departure():
    ship = call("a", 0, length_m=100, latest_departure=NOW + HOUR)
    cranes, departure = plan_of(crane_quay(), ship, policy="fcfs").warnings
    assert "no cranes are set aside" in cranes and "latest departure is missed by 1 call ('a')" in departure


@pytest.mark.parametrize("policy", ["pso", "fcfs"])
def test_a_time_told_without_a_metre_mark_is_kept_or_its_change_is_listed(policy):
    port = Port(open_source({"quays": [{"name": "Q", "length_m": 500}]}))
    ships = [call("a", 1, 10, "Q", 2), call("b", 1, 10, "Q", 3), call("c", 30, 10, "Q", 50, locked=True)]
    plan = plan_of(port, *(own.changed(length_m=300) for own in ships), policy=policy)
    assert starts(plan) == {"a": ("Q", 2), "b": ("Q", 12), "c": ("Q", 50)}
    assert [(own.call, own.reason[:18]) for own in plan.changes] == [("b", "starts 9.0 h later")]
    assert (plan.waiting["line_up"].calls, plan.conflicts, plan.warnings) == (3, [], [])
