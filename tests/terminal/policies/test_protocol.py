from types import SimpleNamespace

import numpy as np
import pytest

from terminal.model.berths import Berth
from terminal.model.disruptions import Disruption
from terminal.model.quays import Quay
from terminal.model.view import Briefing, Decision, Placement, Slot
from terminal.policies.protocol import PolicyError
from terminal.simulation.port import simulate
from tests.terminal.by_hand import ONE_BERTH, calls_of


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


def run_at_quay(starts, places_ships=True):
    """Ships 0 and 1 of 200 m wait at minute 10, and 2 is on its approach. Id 0 is a berth, 2 too short."""
    columns = {"length_m": [200] * 3, "draft_m": [12] * 3, "crane_work": [(100, 2, 3)] * 3}
    quays = Quay("Q", 900, 20, ((700, 14), (900, 10)), cranes=5), Quay("short", 100)
    policy = SimpleNamespace(decide=lambda view: starts if view.waiting else [], places_ships=places_ships)
    outage = Disruption("outage", 0, 99, (1,), 0, from_m=650, to_m=660)
    calls, briefing = (
        calls_of([(0, 50), (0, 50), (5, 50)], **columns),
        Briefing(ONE_BERTH, quays=quays, approach_min=10),
    )
    return simulate(calls, briefing, policy, name="mine", disruptions=[outage])


@pytest.mark.parametrize(
    ("starts", "cause"),
    [
        ([(0, 1)], "without a place"),
        ([Placement(0, 0, 0, 2)], "no quay has that id"),
        ([Placement(0, 2, 0)], "does not fit that quay"),
        ([Placement(2, 1, 0, 2)], "on its approach"),
        ([Placement(0, 1, -0.01, 2)], "past an end"),
        ([Placement(0, 1, 700.01, 2)], "past an end"),
        ([Placement(0, 1, 660, 2)], "too shallow"),
        ([Placement(0, 1, 450.01, 2)], "out of use"),
        ([Placement(0, 1, 0, 1)], "takes 2 to 3 cranes there, not 1"),
        ([Placement(0, 1, 0, 2), Placement(1, 1, 219.99, 2)], "overlap ship 0, or lie within the clearance"),
        ([Placement(0, 1, 0, 3), Placement(1, 1, 220, 3)], "3 cranes, with 2 free"),
        ([Placement(0, 1, float("nan"), 2)], "must return"),
        ([Placement(0, 1, 1e308, 2)], "must return"),
        ([Placement(0, 1, "0", 2)], "must return"),
    ],
)
def test_an_illegal_placement_stops_the_policy(starts, cause):
    with pytest.raises(PolicyError, match=f"policy 'mine' was stopped at hour 0.17.*{cause}"):
        run_at_quay(starts)


def test_a_policy_for_berths_is_refused_at_a_quay():
    with pytest.raises(PolicyError, match=r"cannot place ships along the quay 'Q'.*places_ships = True"):
        run_at_quay([], places_ships=False)
