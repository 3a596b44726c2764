from types import SimpleNamespace

import numpy as np
import pytest

from terminal.model.berths import Berth
from terminal.model.view import Briefing, Decision, Slot
from terminal.policies.protocol import PolicyError
from terminal.simulation.port import simulate
from tests.terminal.by_hand import calls_of


def run(decide):
    """Ships 0 and 1 wait at minute 0 and fit only A and B; ship 2 is announced."""
    calls = calls_of([(0, 50), (0, 50), (600, 50)], length_m=[200] * 3)
    berths = (Berth("A"), Berth("B"), Berth("tiny", length_m=10))
    return simulate(calls, Briefing(berths), SimpleNamespace(decide=decide), name="mine")


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ([(2, 0)], "ship 2, which is not waiting"),
        ([(0, 0), (0, 1)], "ship 0 twice"),
        ([(0, 0), (1, 0)], "berth 'A', which is not free"),
        ([(0, -1)], "berth -1"),
        ([(0, 2)], "berth 'tiny', which it does not fit"),
        (None, "must return"),
        ([(0, "A")], "must return"),
        ([(0.5, 0)], "must return"),
        (Decision(review_at_min=0), "not in the future"),
        (Decision(plan=[Slot(9, 0, 0, 1)]), "unknown ship or berth"),
        (Decision(plan=[Slot(0, 0, 0.5, 1)]), "whole numbers"),
        ([], "empty for a year"),
    ],
)
def test_an_illegal_decision_stops_the_policy_and_names_it(answer, cause):
    with pytest.raises(PolicyError, match=f"policy 'mine' was stopped at hour .*{cause}"):
        run(lambda view: answer)


def test_an_exception_is_reported_with_its_line():
    with pytest.raises(PolicyError, match=r"ZeroDivisionError.*test_protocol\.py, line \d+"):
        run(lambda view: 1 / 0)


def test_a_generator_of_numpy_integers_is_a_fine_answer():
    def decide(view):
        for ship, berth in zip(view.waiting, np.arange(2), strict=False):
            yield np.int64(ship.id), berth

    assert run(decide).start_min.tolist() == [0, 0, 600]
