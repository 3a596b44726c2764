import subprocess
import sys
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings

from berthwise.studies.execution.runs import Run
from berthwise.studies.hindsight import at_quays
from berthwise.studies.hindsight.carrying_out import carried_out
from scenarios.traffic.case import Replication
from terminal.model.quays import Quay
from terminal.model.rules import Timing
from terminal.model.tides import Channel
from terminal.model.view import Briefing, Ship
from terminal.policies.dispatch import ShortestFirst
from terminal.simulation.audit import audit
from terminal.simulation.port import simulate
from tests.scenarios.quays import case_of, queue
from tests.terminal.by_hand import ONE_BERTH, calls_of
from tests.terminal.random_ports import TIDE, ports


@pytest.mark.parametrize("seed", range(3))
def test_hindsight_finds_the_best_order_through_the_tide_and_bounds_it(seed):
    rng = np.random.default_rng(seed)
    ships = sorted(zip(rng.integers(0, 150, 5).tolist(), rng.integers(5, 70, 5).tolist(), strict=True))
    drafts = [13, 8, 13, 12, 8]
    briefing = Briefing(ONE_BERTH, approach_min=4, changeover_min=7, channel=Channel(10, tide=TIDE))
    timing = Timing(briefing)

    def turnaround_h(order):
        free = total = 0
        for (arrival, handling), draft_m in order:
            ship = Ship(0, "", arrival, (), draft_m=draft_m)
            end = timing.sailing(ship, 0, timing.berthing(ship, 0, free), handling)
            free, total = end + 7, total + end - arrival
        return total / 5 / 60

    best = min(map(turnaround_h, permutations(zip(ships, drafts, strict=True))))
    found = at_quays.hindsight_metrics(Replication(calls_of(ships, draft_m=drafts), (), briefing), 0)
    assert found["mean_turnaround_h"] == pytest.approx(best)
    assert 0.8 * best < found["turnaround_bound_h"] <= best + 1e-9


def test_hindsight_keeps_cranes_for_a_short_ship_that_is_about_to_come():
    # Both rules give the first ship both cranes: 300 + 305 minutes. Waiting for the second costs 307 + 6.
    quay = Quay("Q", 500, cranes=2, crane_moves_per_hour=60, crane_exponent=1)
    calls = calls_of([(0, 1), (1, 1)], length_m=[100, 100], crane_work=[(600, 1, 2), (12, 1, 2)])
    found = at_quays.hindsight_metrics(Replication(calls, (), Briefing((), quays=(quay,))), 0)
    assert found["mean_turnaround_h"] == pytest.approx(313 / 2 / 60)
    assert 306 / 2 / 60 < found["turnaround_bound_h"] <= 313 / 2 / 60


@settings(max_examples=20)
@given(ports())
def test_in_any_port_the_bound_is_below_the_schedule_and_that_below_a_rule(drawn):
    arrival = drawn.calls.arrival_min
    counted = arrival >= arrival[len(arrival) // 3]
    rule = simulate(drawn.calls, drawn.briefing, ShortestFirst(), disruptions=drawn.disruptions).stays
    again = carried_out(drawn, at_quays._as_schedule(rule))
    audit(drawn.calls, drawn.briefing, drawn.disruptions, again)
    assert (again.end_min <= rule.end_min).all()
    with pytest.MonkeyPatch.context() as patch:
        for name, value in (("_SHIPS_AT_ONCE", 4), ("_SHIPS_PER_BOUND", 6), ("_SEARCH_WORK_PER_SHIP", 3000)):
            patch.setattr(at_quays, name, value)
        found = at_quays.hindsight_metrics(drawn, arrival[counted][0])
    assert found["turnaround_bound_h"] <= found["mean_turnaround_h"] + 1e-9
    assert found["mean_turnaround_h"] <= (rule.end_min - arrival)[counted].mean() / 60


def test_hindsight_at_plain_berths_does_not_load_the_search_for_quays():
    solver = Run(case_of(queue()), None, 0).hindsight_solver
    code = f"import sys, {solver}; sys.exit(any('quays.search' in name for name in sys.modules))"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
