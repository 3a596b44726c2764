import numpy as np
import pytest

from optimizer.berths.check import objective, violations
from optimizer.berths.problem import FORBIDDEN, Problem
from optimizer.berths.schedule import Schedule

PROBLEM = Problem([0, 2, 0], [[4, 5], [3, FORBIDDEN], [0, 0]], [0, 1], [20, 9], [30, 12, 30], [1, 2, 1])


def schedule(*rows):
    return Schedule(*np.array(rows).T)


def test_a_good_schedule_passes_and_is_priced():
    good = schedule((0, 0, 4), (0, 4, 7), (0, 4, 4))
    assert violations(PROBLEM, good) == []
    assert objective(PROBLEM, good) == 1 * 4 + 2 * (7 - 2) + 1 * 4


@pytest.mark.parametrize(
    ("rows", "broken"),
    [
        ([(0, 0, 4), (0, 3, 6), (1, 1, 1)], "ships 0 and 1 overlap at berth 0"),
        ([(0, 0, 4), (0, 4, 7), (0, 2, 2)], "ships 0 and 2 overlap at berth 0"),
        ([(0, 4, 8), (0, 1, 4), (1, 1, 1)], "ship 1 starts before it arrives"),
        ([(1, 0, 5), (0, 4, 7), (0, 0, 0)], "ship 0 starts before berth 1 opens"),
        ([(1, 5, 10), (0, 4, 7), (0, 0, 0)], "ship 0 ends after berth 1 closes"),
        ([(0, 0, 4), (0, 10, 13), (0, 0, 0)], "ship 1 ends after its latest departure"),
        ([(0, 0, 3), (0, 4, 7), (0, 0, 0)], "ship 0 does not stay for its handling time"),
        ([(0, 0, 4), (1, 4, 7), (0, 0, 0)], "ship 1 may not use berth 1"),
        ([(-1, 1, 6), (0, 4, 7), (0, 0, 0)], "ship 0 may not use berth -1"),
        ([(0, 0, 4), (0, 4, 7)], "the schedule does not hold exactly 3 ships"),
    ],
)
def test_each_rule_is_enforced(rows, broken):
    assert violations(PROBLEM, schedule(*rows)) == [broken]
