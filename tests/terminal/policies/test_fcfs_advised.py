import numpy as np
from hypothesis import given, settings

from terminal.model.berths import Berth
from terminal.model.view import Briefing
from terminal.policies.dispatch import FirstComeFirstServed
from terminal.policies.fcfs_advised import AdvisedFcfs
from terminal.simulation.port import simulate
from tests.terminal.by_hand import calls_of
from tests.terminal.random_ports import ports


def first_planned_starts(records):
    plans = records.plan_frame().query("time_h == 0").set_index("call")
    return np.rint(60 * plans["start_h"][records.calls.call]).tolist()


@settings(max_examples=25)
@given(ports())
def test_without_advice_it_decides_as_fcfs_does(drawn):
    own, usual = (
        simulate(drawn.calls, drawn.briefing, policy, disruptions=drawn.disruptions).stays
        for policy in (AdvisedFcfs(), FirstComeFirstServed())
    )
    np.testing.assert_equal(own, usual)


@settings(max_examples=40)
@given(ports(stretches=False))
def test_with_exact_forecasts_its_first_plan_comes_true(drawn):
    if len(set(drawn.calls.arrival_min)) == len(drawn.calls):  # or else the view cannot tell who is first
        records = simulate(
            drawn.calls, drawn.briefing, AdvisedFcfs(), disruptions=drawn.disruptions, keep_plans=True
        )
        assert first_planned_starts(records) == records.start_min.tolist()


def test_a_long_queue_is_planned_to_its_end():
    ships = [(minute, 100) for minute in range(1, 60)]
    calls = calls_of(ships)
    records = simulate(calls, Briefing((Berth("A"), Berth("B"))), AdvisedFcfs(), keep_plans=True)
    assert first_planned_starts(records) == records.start_min.tolist()
