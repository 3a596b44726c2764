"""A state as it stands, and the verdict on one ship's place and time."""

from datetime import datetime, timedelta

import pytest

from berthwise.live.judging import describe, judge
from berthwise.live.port import Port
from berthwise.live.situation import Situation
from berthwise.live.state import Closure, State
from scenarios.library.lookup import open_source
from scenarios.line_ups.port_calls import PortCall

NOW = datetime(2027, 3, 1, 8)
DEPTHS = [{"to_m": 200, "depth_m": 9}, {"to_m": 1000, "depth_m": 15}]
TABLES = {
    "berths": [{"name": "Jetty", "length_m": 150}],
    "quays": [{"name": "Main", "length_m": 1000, "clearance_m": 20, "cranes": 5, "depths": DEPTHS}],
    "port": {"approach_hours": 1, "changeover_hours": 2},
}


def at(hours):
    return NOW + timedelta(hours=hours)


def call(name, arrival=4, **more):
    return PortCall(**{"call": name, "arrival": at(arrival), "handling_hours": 10, "length_m": 200} | more)


def situation(*calls, tables=TABLES, closures=()):
    return Situation(Port(open_source(tables)), State(calls=calls, closures=closures), NOW)


LYING = call("A", -5, berth="Main", from_m=400, cranes=3, start=at(-2), end=at(8), berthed=True)


@pytest.mark.parametrize(
    ("berth", "from_m", "start", "cranes", "reason"),
    [
        ("Main", 620, 5, 2, None),
        ("Main", 400, 10, 3, None),
        ("Main", 619.99, 5, 2, "within the clearance"),
        ("Main", 500, 5, 2, "overlaps A"),
        ("Main", 400, 9.9, 2, "changeover of 2 h"),
        ("Main", 620, 3, 2, "does not arrive until"),
        ("Main", 620, 4.5, 2, "approach"),
        ("Main", 620, 5, 3, "6 cranes would be needed"),
        ("Main", 801, 5, 2, "past an end"),
        ("Main", 100, 5, 2, "too shallow"),
        ("Main", 700, 45, 2, "is closed from"),
        ("Main", 600, 45, 2, None),
        ("Jetty", None, 5, None, "does not fit berth Jetty"),
    ],
)
def test_each_rule_is_judged_to_the_minute_and_the_centimetre(berth, from_m, start, cranes, reason):
    closure = Closure(berth="Main", start=at(48), end=at(60), from_m=800, to_m=1000)
    known = situation(LYING, call("B", draft_m=12, moves=600), closures=(closure,))
    verdict = judge(known, "B", berth, from_m, at(start), cranes)
    assert verdict.allowed == (reason is None)
    assert [reason in own for own in verdict.reasons] == [True] * (reason is not None)


def test_a_ship_without_cranes_takes_the_most_that_are_free():
    verdict = judge(situation(LYING, call("B", moves=600)), "B", "Main", 700, at(6))
    assert (verdict.allowed, verdict.cranes, verdict.wait_h) == (True, 2, 2)


def test_conflicts_name_both_ships_and_sailed_ships_are_left_out():
    locked = call("B", berth="Main", from_m=500, start=at(6), locked=True)
    plan = describe(situation(LYING, locked, call("C", length_m=1200), call("D", sailed=True)))
    assert [(own.call, own.other) for own in plan.conflicts] == [("A", "B"), ("B", "A"), ("C", None)]
    assert [(own.call, own.state, own.berth) for own in plan.calls] == [
        ("A", "alongside", "Main"),
        ("B", "expected", "Main"),
        ("C", "expected", None),
    ]


def test_the_view_holds_overruns_changeovers_and_ships_on_their_approach():
    gone = call("D", -20, length_m=100, berth="Jetty", start=at(-9), end=at(-1), berthed=True, sailed=True)
    known = situation(
        LYING.changed(start=at(-11), end=at(-1)), gone, call("E", -3), call("F", -0.5), call("G")
    )
    view = known.view
    assert known.time(view.berths[0].free_at_min) == at(1)
    assert known.time(view.quays[0].moorings[0].end_min) == at(1)
    groups = view.waiting, view.held, view.announced
    assert [[known.calls[ship.id].call for ship in ships] for ships in groups] == [["E"], ["F"], ["G"]]


def test_a_tide_is_the_same_from_one_day_to_the_next():
    tide = {"mean_level_m": 2, "spring_range_m": 4, "neap_range_m": 3}
    port = Port(open_source({"berths": [{"name": "A"}], "port": {"channel_depth_m": 10}, "tide": tide}))
    state = State(calls=(call("B", 50, draft_m=13),))
    allowed = [
        [judge(Situation(port, state, now), "B", "A", None, at(hour)).allowed for hour in range(50, 75)]
        for now in (NOW, at(30))
    ]
    assert allowed[0] == allowed[1] and 0 < sum(allowed[0]) < 25


def test_advice_asks_no_more_than_a_ship_can_slow_down():
    [planned] = describe(situation(call("B", 7, berth="Main", from_m=300, start=at(40)))).calls
    assert planned.arrive_at == at(10)


def test_an_empty_state_is_an_empty_plan():
    assert describe(situation()).as_json()["calls"] == [] and not situation().view.announced
