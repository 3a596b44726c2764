import subprocess
import sys
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from terminal.model.berths import Berth
from terminal.model.quays import Quay
from terminal.model.rules import Timing
from terminal.model.tides import Channel, Tide
from terminal.model.view import Briefing
from terminal.policies.pso import PsoPolicy
from terminal.policies.rolling.quays.fcfs_reference import QuayFcfsReference
from tests.terminal.by_hand import served_in
from tests.terminal.policies.busy_port import OUTAGES, QUAY, Recorder, drawn, run, waits_h
from tests.terminal.random_ports import ports


def both(briefing, ships, **columns):
    """The records under FCFS and under `pso`."""
    return [served_in(briefing, ships, policy, **columns) for policy in (None, PsoPolicy())]


def test_it_waits_less_than_fcfs_and_no_longer_at_worst():
    draws = [drawn(replication=number, days=50, **QUAY) for number in range(2)]
    fcfs, pso = waits_h(draws, "fcfs"), waits_h(draws)
    assert pso.mean() < 0.85 * fcfs.mean() and pso.max() < 1.2 * fcfs.max()


def test_it_leaves_the_deep_water_to_the_ship_that_needs_it():
    port = Briefing((), quays=(Quay("Q", 500, depths=((250, 16), (500, 10))),))
    fcfs, pso = both(port, [(0, 600), (60, 600)], length_m=[200, 240], draft_m=[8, 15])
    assert fcfs.start_min.tolist() == [0, 600]
    assert pso.start_min.tolist() == [0, 60] and pso.from_m[0] >= 240


def test_it_waits_a_little_for_more_cranes():
    # The second ship needs 10 hours with one crane, and 2.5 with four, which are free after half an hour.
    port = Briefing((), quays=(Quay("Q", 500, cranes=4, crane_exponent=1),))
    fcfs, pso = both(port, [(0, 60), (30, 60)], length_m=[100, 100], crane_work=[(90, 3, 3), (300, 1, 4)])
    assert fcfs.end_min.tolist() == [60, 630]
    assert pso.end_min.tolist() == [60, 210] and pso.cranes.tolist() == [3, 4]


def test_it_keeps_the_berth_for_a_deep_ship_that_would_miss_its_tide():
    # The deep ship has water from minute 60 to 180 of each day, and is done within that.
    tide = Tide(np.array([0.0, 120, 240, 1440]), np.array([0.0, 4, 0, 0]), repeats=True)
    port = Briefing((Berth("A"),), channel=Channel(10, tide=tide))
    fcfs, pso = both(port, [(0, 300), (0, 60)], draft_m=[8, 12])
    assert fcfs.start_min.tolist() == [0, 1500]
    assert pso.start_min.tolist() == [120, 60]


@pytest.mark.parametrize(
    "terms",
    [{"weight": [10, 1]}, {"wait_limit_min": [100, np.inf]}, {"latest_departure_min": [700, np.inf]}],
)
def test_a_weight_or_limit_puts_the_longer_stay_first(terms):
    port, ships = Briefing((), quays=(Quay("Q", 300),)), [(0, 600), (0, 200)]
    assert served_in(port, ships, PsoPolicy(), length_m=[200, 200]).start_min.tolist() == [200, 0]
    assert served_in(port, ships, PsoPolicy(), length_m=[200, 200], **terms).start_min.tolist() == [0, 600]


@pytest.mark.parametrize("name", ["pso", "pso-classic"])
def test_at_separate_berths_the_plan_allows_for_approach_and_changeover(name):
    port, recorder = Briefing((Berth("A"),), approach_min=30, changeover_min=20), Recorder(name)
    records = served_in(port, [(0, 600), (0, 200)], recorder)
    assert records.start_min.tolist() == [250, 30]
    decision = next(decision for _, decision in recorder.epochs if decision.plan)
    assert sorted(slot[2:4] for slot in decision.plan) == [(30, 230), (250, 850)]
    assert decision.objective_h == pytest.approx((230 + 850) / 60)


def check_plan(briefing, view, decision):
    """Every slot keeps the rules of time, and no two slots or ships alongside are in each other's way."""
    ships = {ship.id: ship for ship in view.waiting + view.held + view.announced}
    timing, stays = Timing(briefing, view.disruptions), []
    starting = {slot.ship for slot in decision.plan if slot.start_min == view.now_min}
    assert starting == {start[0] for start in decision.starts}
    for number, berth, start, end, from_m, cranes in decision.plan:
        ship = ships[number]
        place = timing.place(ship, berth, from_m)
        assert start == timing.berthing(ship, place, start) >= view.now_min
        assert end == timing.sailing(ship, place, start, ship.minutes_at(berth, cranes))
        stays.append((berth, start, end, from_m, ship.length_m, cranes))
    for quay in view.quays:
        stays += [
            (quay.id, own.since_min, own.end_min, own.from_m, own.ship.length_m, own.cranes)
            for own in quay.moorings
        ]
    for one, other in combinations(stays, 2):
        if one[0] == other[0] and max(one[1], other[1]) < min(one[2], other[2]) + briefing.changeover_min:
            low, high = sorted((one, other), key=lambda stay: stay[3])
            assert low[3] + low[4] + briefing.places[one[0]].clearance_m <= high[3] + 0.006
    for place, start, *_ in stays:
        at_work = sum(stay[5] for stay in stays if stay[0] == place and stay[1] <= start < stay[2])
        assert at_work <= (getattr(briefing.places[place], "cranes", None) or 0)


@settings(max_examples=60)
@given(
    ports(),
    st.sampled_from([{}, {}, {"futures": 0}, {"objective": "plain"}]),
    st.sampled_from([{}, {}, {"freeze_min": 20, "change_cost_min": 5.0}]),
)
def test_in_any_port_it_passes_the_audit_with_plans_that_could_be_carried_out(draw, options, planning):
    draw, recorder = draw._replace(briefing=draw.briefing._replace(**planning)), Recorder(**options)
    run(draw, recorder)
    planned = [(view, decision) for view, decision in recorder.epochs if decision.plan]
    assert planned
    for view, decision in planned:
        check_plan(draw.briefing, view, decision)


def test_no_place_changes_within_the_freeze_window():
    def late_changes(freeze_hours):
        recorder, told, changes = Recorder(), {}, 0
        run(drawn({"planning.freeze_hours": freeze_hours}, days=12, **QUAY), recorder)
        for view, decision in recorder.epochs:
            for slot in decision.plan or ():
                last = told.get(slot.ship, slot)
                changes += last.is_elsewhere(slot) and last.start_min <= view.now_min + 8 * 60
                told[slot.ship] = slot
        return changes

    assert late_changes(0) > 5 and late_changes(8) == 0


def test_a_long_queue_is_planned_in_part_and_all_are_served():
    epochs = run(drawn({"arrivals.occupancy": 2.5}, days=14, disruptions=OUTAGES, **QUAY)).epoch_frame()
    assert epochs["waiting"].max() > 60 and epochs["planned"].max() < 50


def test_fcfs_on_paper_is_fcfs_where_the_estimates_are_true():
    draw = drawn({"uncertainty.handling_cv": 0, "port.changeover_hours": 1}, days=15, **QUAY)
    recorder, paper = Recorder("fcfs"), QuayFcfsReference(draw.briefing)
    records = run(draw, recorder)
    waits = [(ship.id, wait) for view, _ in recorder.epochs for ship, wait in paper.new_waits_min(view)]
    true = records.start_min - draw.calls.arrival_min
    assert len(waits) >= len(true) - 3 and true.max() > 600
    assert all(wait == true[records.call_of_ship[ship]] for ship, wait in waits)


def test_a_port_of_berths_loads_no_search_for_quays():
    code = (
        "import sys, berthwise; berthwise.run(set={'days': 2, 'warmup_days': 0}, replications=1, workers=1);"
        "print([name for name in sys.modules if 'quays.moves' in name or 'rolling.quays' in name])"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "[]\n"
