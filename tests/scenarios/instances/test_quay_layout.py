"""Files with quays, cranes, windows and costs."""

import tomllib

import pytest

from optimizer.api import Mode, Problem, Quay, QuayProblem, Ship
from scenarios.instances.named_layout import read_named
from scenarios.instances.reading import read_instance
from terminal.errors import InputError

DATED = """
sailing_windows = [[2027-01-04T12:00:00, 2027-01-04T14:00:00]]
berths = [{ name = "Jetty", length_m = 150, opens = 2027-01-04T01:00:00 }]
[[quays]]
name = "Main"
length_m = 700
clearance_m = 12.5
depths = [{ to_m = 250, depth_m = 12 }, { to_m = 700, depth_m = 16.5 }]
cranes = 4
fixed_cranes = true
[[ships]]
name = "Atlas"
arrival = 2027-01-04T02:00:00
length_m = 332.15
draft_m = 15
handling_hours_by_cranes = { 4 = 7.5, 3 = 10, 5 = 6 }
weight = 0
wait_cost = 2
due = 2027-01-04T10:00:00
late_cost = 3
preferred_m = 300
distance_cost = 0.5
latest_departure = 2027-01-05T00:00:00
"""
SHALLOW_MIDDLE = [{"to_m": 100, "depth_m": 15}, {"to_m": 200, "depth_m": 9}, {"to_m": 300, "depth_m": 15}]


def read(ship=(), quay=(), **top):
    ships = [{"name": "Atlas", "arrival": 0, "length_m": 200, "handling": 5} | dict(ship)]
    content = {"quays": [{"name": "Main", "length_m": 300} | dict(quay)], "ships": ships}
    return read_named("port.json", content | top, "port").problem


def by_cranes(table):
    return {"handling": None, "handling_by_cranes": table}


@pytest.mark.parametrize("key", ["handling_hours_by_cranes", "handling_by_cranes_hours"])
def test_every_key_reaches_the_problem_in_minutes_and_centimetres(key):
    instance = read_named("port", tomllib.loads(DATED.replace("handling_hours_by_cranes", key)), "port")
    assert instance.berths == ["Jetty", "Main"]
    assert instance.problem.quays == (
        Quay(separate=True, opens=60),
        Quay(70_000, 1250, ((25_000, 1200), (70_000, 1650)), cranes=4, fixed_cranes=True),
    )
    modes = Mode(1, 3, 600), Mode(1, 4, 450)  # too long for the jetty, and there is no fifth crane
    costs = {
        "weight": 0,
        "wait_cost": 2,
        "due": 600,
        "late_cost": 3,
        "preferred_cm": 30_000,
        "distance_cost": 0.5,
    }
    assert instance.problem.ships == (Ship(120, modes, 33_215, 1500, 1440, None, ((720, 840),), **costs),)


def test_berths_are_the_plain_problem_until_a_key_needs_more():
    berths = {"quays": None, "berths": [{"name": "A"}]}
    assert type(read({"length_m": None}, **berths)) is Problem
    assert type(read({"length_m": None, "wait_cost": 1}, **berths)) is QuayProblem
    windowed = read({"length_m": None}, **berths, berthing_windows=[[3, 4]])
    assert windowed.quays == (Quay(separate=True),)
    assert windowed.ships == (Ship(0, (Mode(0, 0, 5),), berthing_windows=((3, 4),)),)


@pytest.mark.parametrize(
    ("ship", "modes"),
    [
        ({}, [(0, 0, 5), (1, 0, 5)]),
        ({"cranes": 2}, [(0, 2, 5), (1, 2, 5)]),
        ({"cranes": 4}, [(0, 4, 5)]),
        ({"draft_m": 10.01}, [(1, 0, 5)]),
        ({"berths": ["Main"]}, [(1, 0, 5)]),
        ({"berths": ["A"], "length_m": None}, [(0, 0, 5)]),
        ({"handling": {"Main": 7, "A": 6}}, [(0, 0, 6), (1, 0, 7)]),
        (by_cranes({"5": 4, "2": 9, "4": 4}), [(0, 4, 4), (1, 2, 9)]),
    ],
)
def test_the_ways_to_serve_a_ship_at_a_berth_and_a_quay_of_three_cranes(ship, modes):
    problem = read(ship, {"cranes": 3}, berths=[{"name": "A", "depth_m": 10}])
    assert problem.ships[0].modes == tuple(Mode(*mode) for mode in modes)


def test_a_ships_own_windows_replace_the_files_and_are_sorted_and_joined():
    own = {"sailing_windows": [[30, 40], [1, 20], [5, 9], [20, 22]]}
    [ship] = read(own, berthing_windows=[[2, 2]], sailing_windows=[[50, 60]]).ships
    assert (ship.berthing_windows, ship.sailing_windows) == (((2, 2),), ((1, 22), (30, 40)))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"ship": {"length_m": 300.01}}, "ship 'Atlas': it is too long .*300.01 m, against 300 m"),
        ({"ship": {"draft_m": 14}, "quay": {"depth_m": 12}}, "ship 'Atlas': it is too deep .*14 m.* 12 m"),
        ({"ship": {"draft_m": 14}, "quay": {"depths": SHALLOW_MIDDLE}}, "too deep .*no stretch of 200 m"),
        ({"ship": by_cranes({4: 9, 5: 8}), "quay": {"cranes": 3}}, "'Atlas': it needs at least 4 cranes.* 3"),
        ({"ship": by_cranes({"two": 9})}, "'two' is not a number of cranes"),
        ({"ship": by_cranes({"2": 9, 2: 8})}, "one number of cranes twice"),
        ({"ship": by_cranes([9, 5])}, "must be a table of times by number of cranes"),
        ({"ship": {"handling_by_cranes": {2: 9}}}, "'handling_by_cranes' or 'handling', not both"),
        ({"ship": {"handling_hours_by_cranes": {2: 9}}}, "so use 'handling_by_cranes'"),
        ({"ship": {"handling": 0}}, "ship 'Atlas': its handling must take some time"),
        ({"ship": {"length_m": None}}, "ship 'Atlas': 'length_m' is missing"),
        ({"ship": {"length_m": float("nan")}}, "'length_m' must be a number"),
        ({"ship": {"late_cost": 1}}, "'late_cost' needs 'due'"),
        ({"ship": {"distance_cost": 1}}, "'distance_cost' needs 'preferred_m'"),
        ({"ship": {"wait_cost": -1}}, "'wait_cost' must be a number from 0 up"),
        ({"ship": {"berths": ["Mian"]}}, "unknown berth 'Mian'.*Main"),
        ({"ship": {"due": 2**60}}, "'due' is too large"),
        ({"ship": {"handling": 2**60}}, "the times are too large"),
        ({"ship": {"berthing_windows": [[9, 3]]}}, "'Atlas': window 1 of 'berthing_windows' runs backwards"),
        ({"sailing_windows": [[1, 2], [9, 3]]}, "window 2 of 'sailing_windows' runs backwards, from 9 to 3"),
        ({"sailing_windows": [1, 2]}, "must be a pair"),
        ({"sailing_windows": []}, "Leave it out to allow any time"),
        ({"sailing_windows": [[1, 2]] * 10_001}, "10,001 windows"),
        ({"quay": {"depth_m": -3}}, "quay 'Main': 'depth_m' must be a number"),
        ({"quay": {"depths": SHALLOW_MIDDLE[:2]}}, "'depths' end at 200 m, but the quay ends at 300 m"),
        ({"quay": {"depths": SHALLOW_MIDDLE[::-1]}}, "stretch 2 of 'depths': 'to_m' must be past 300 m"),
        ({"quay": {"depths": SHALLOW_MIDDLE, "depth_m": 9}}, "not both"),
        ({"quay": {"fixed_cranes": True}}, "'fixed_cranes' needs 'cranes'"),
        ({"quay": {"fixed_cranes": "no", "cranes": 2}}, "true or false"),
        ({"quay": {"cranes": 2.5}}, "'cranes' must be a whole number"),
        ({"berths": [{"name": "Main"}]}, "a berth has this name"),
        ({"berths": [{"name": n} for n in range(200)]}, "201 berths and quays"),
        ({"quays": []}, "fits no berth"),
        ({"ships": [{"name": n, "arrival": 0} for n in range(10_001)]}, "10,001 ships"),
    ],
)
def test_bad_input_names_the_file_the_place_and_the_cause(changes, message):
    with pytest.raises(InputError, match=f"^port.json.*{message}"):
        read(**changes)


def test_too_many_ways_to_serve_the_ships_are_refused(monkeypatch):
    monkeypatch.setattr("scenarios.instances.quay_ships.MOST_MODES", 2)
    with pytest.raises(InputError, match="more than 2 ways to serve"):
        read(by_cranes({1: 9, 2: 5, 3: 4}), {"cranes": 3})


def test_the_public_instances_read(shared):
    paths = sorted((shared / "data" / "quay-instances").glob("*.json"))
    assert {type(read_instance(path).problem) for path in paths} == {QuayProblem}
