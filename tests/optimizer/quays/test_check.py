import numpy as np
import pytest

from optimizer.quays.check import objective, violations
from optimizer.quays.problem import FixedStay, Mode, Quay, QuayProblem, Ship
from optimizer.quays.schedule import QuaySchedule

QUAYS = [
    Quay(1000, 10, ((300, 900), (600, 1200), (1000, 1500)), cranes=5, opens=2, closes=90),
    Quay(1000, cranes=5, fixed_cranes=True),
    Quay(separate=True),
]
MODES = (Mode(0, 2, 10), Mode(0, 3, 7), Mode(1, 2, 10), Mode(2, 0, 10))
TIDAL = Ship(5, MODES, 200, 1200, 70, ((0, 10), (20, 80)), ((15, 40), (50, 80)))
SHIPS = [Ship(0, MODES, 200), TIDAL]
FIRST, SECOND = (0, 5, 15, 0, 3, 0), (0, 5, 15, 500, 2, 0)  # quay, start, end, from_cm, cranes, first_crane


def schedule(*rows):
    return QuaySchedule(*np.array(rows).T)


@pytest.mark.parametrize(
    "rows",
    [
        [FIRST, SECOND],  # over two depths, with all cranes in use, and one ship stays after its handling
        [(0, 5, 15, 90, 3, 0), (0, 10, 20, 300, 2, 0)],  # just clear, just deep enough, as a window shuts
        [(0, 2, 17, 800, 3, 0), (0, 20, 30, 800, 3, 0)],  # just after the changeover, at the quay's end
        [(0, 2, 20, 0, 3, 0), (0, 20, 30, 800, 3, 0)],  # cranes need no changeover
        [(1, 5, 15, 0, 2, 2), (1, 5, 15, 200, 2, 4)],
        [(1, 5, 20, 0, 2, 4), (1, 20, 30, 200, 2, 1)],  # nor do fixed cranes
        [(2, 0, 17, 0, 0, 0), (2, 20, 70, 0, 0, 0)],
    ],
)
def test_a_good_schedule_passes(rows):
    assert violations(QuayProblem(QUAYS, SHIPS, changeover=3), schedule(*rows)) == []


@pytest.mark.parametrize(
    ("rows", "broken"),
    [
        ([FIRST], "the schedule does not hold exactly 2 ships"),
        ([(0, 5, 15, 0, 1, 0), SECOND], "ship 0 may not use quay 0 with 1 cranes"),
        ([(-1, 5, 15, 0, 0, 0), SECOND], "ship 0 may not use quay -1 with 0 cranes"),
        ([FIRST, (0, 4, 15, 500, 2, 0)], "ship 1 starts before it arrives"),
        ([(0, 1, 15, 0, 3, 0), SECOND], "ship 0 starts before its quay opens"),
        ([(0, 5, 91, 0, 3, 0), SECOND], "ship 0 ends after its quay closes"),
        ([(0, 5, 11, 0, 3, 0), SECOND], "ship 0 ends before it is handled"),
        ([FIRST, (0, 11, 21, 500, 2, 0)], "ship 1 starts outside its berthing windows"),
        ([FIRST, (0, 5, 49, 500, 2, 0)], "ship 1 ends outside its sailing windows"),
        ([FIRST, (0, 5, 71, 500, 2, 0)], "ship 1 ends after its latest departure"),
        ([(0, 5, 15, -1, 3, 0), SECOND], "ship 0 lies beyond an end of its quay"),
        ([FIRST, (0, 5, 15, 801, 2, 0)], "ship 1 lies beyond an end of its quay"),
        ([FIRST, (0, 5, 15, 299, 2, 0)], "ship 1 lies in water that is too shallow"),
        ([(0, 5, 15, 301, 3, 0), SECOND], "ship 0 and ship 1 overlap at quay 0"),
        ([(0, 5, 15, 291, 3, 0), SECOND], "ship 0 and ship 1 do not keep the clearance at quay 0"),
        (
            [(0, 5, 18, 500, 3, 0), (0, 20, 30, 500, 3, 0)],
            "ship 0 and ship 1 leave no time for the changeover at quay 0",
        ),
        ([(0, 5, 21, 0, 3, 0), (0, 20, 30, 500, 3, 0)], "quay 0 needs 6 cranes at time 20, and has 5"),
        ([(0, 5, 15, 0, 3, 1), SECOND], "ship 0 has a first crane, but no fixed cranes"),
        ([(1, 5, 15, 0, 2, 0), SECOND], "ship 0 uses a crane that does not exist"),
        ([(1, 5, 15, 0, 2, 5), SECOND], "ship 0 uses a crane that does not exist"),
        ([(1, 5, 15, 0, 2, 1), (1, 5, 15, 500, 2, 2)], "ship 0 and ship 1 share a crane at quay 1"),
        (
            [(1, 5, 15, 0, 2, 3), (1, 5, 15, 500, 2, 1)],
            "ship 0 and ship 1 have their cranes out of order at quay 1",
        ),
        ([(2, 5, 15, 1, 0, 0), SECOND], "ship 0 does not lie at the start of its berth"),
        ([(2, 0, 10, 0, 0, 0), (2, 9, 19, 0, 0, 0)], "ship 0 and ship 1 overlap at quay 2"),
    ],
)
def test_each_rule_is_enforced(rows, broken):
    assert violations(QuayProblem(QUAYS, SHIPS, changeover=3), schedule(*rows)) == [broken]


@pytest.mark.parametrize(
    ("fixed", "row", "broken"),
    [
        ([FixedStay(0, 0, 5, 0, 500, 4), FixedStay(0, 1, 5, 100, 500, 4)], (0, 5, 15, 800, 2, 0), []),
        ([FixedStay(0, 0, 20, 100, 0, 2)], FIRST, []),
        ([FixedStay(0, 14, 20, 0, 0, 3)], FIRST, ["quay 0 needs 6 cranes at time 14, and has 5"]),
        ([FixedStay(0, 14, 20, 100, 50)], FIRST, ["ship 0 and fixed stay 0 overlap at quay 0"]),
        (
            [FixedStay(0, 17, 20, 100, 50)],
            FIRST,
            ["ship 0 and fixed stay 0 leave no time for the changeover at quay 0"],
        ),
        (
            [FixedStay(1, 0, 20, 0, 50, 2, 2)],
            (1, 5, 15, 500, 2, 3),
            ["fixed stay 0 and ship 0 share a crane at quay 1"],
        ),
        ([FixedStay(2, 0, 20)], (2, 5, 15, 0, 0, 0), ["fixed stay 0 and ship 0 overlap at quay 2"]),
    ],
)
def test_fixed_stays_bind_the_ships_but_not_each_other(fixed, row, broken):
    assert violations(QuayProblem(QUAYS, SHIPS[:1], fixed, changeover=3), schedule(row)) == broken


def test_all_costs_add_up_to_an_exact_whole_number():
    rates = {"weight": 0.1, "wait_cost": 0.7, "due": 25, "late_cost": 3.0, "distance_cost": 20.0}
    ship = Ship(0, (Mode(0, 2, 10, -4.0), Mode(2, 0, 10)), 200, preferred_cm=535, **rates)
    problem = QuayProblem(QUAYS, [ship])
    cost = objective(problem, schedule((0, 10, 30, 500, 2, 0)))
    assert cost == -4 + 3 + 7 + 15 + 7 and isinstance(cost, int)
    assert objective(problem, schedule((0, 10, 30, 536, 2, 0))) == 21.2
    assert objective(problem, schedule((2, 10, 20, 0, 0, 0))) == 2 + 7  # no distance at a separate berth


def test_a_cost_beyond_floats_is_exact():
    problem = QuayProblem(QUAYS, [Ship(0, MODES, 200, weight=1_000_003.0)])
    assert objective(problem, schedule((2, 0, 2**51 + 1, 0, 0, 0))) == 1_000_003 * (2**51 + 1)
