"""The port's own order binds among ships that compete for room, and only among those."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from terminal.model.berths import Berth
from terminal.model.quays import Quay
from terminal.model.view import Briefing
from terminal.policies.dispatch import FirstComeFirstServed
from terminal.policies.logged import LoggedOrder
from terminal.simulation.announcements import ships_on_arrival
from terminal.simulation.port import simulate
from tests.terminal.by_hand import ONE_BERTH, calls_of
from tests.terminal.random_ports import ports


def replayed(order, calls, briefing, disruptions=()):
    policy = LoggedOrder()
    policy.follow(order, ships_on_arrival(calls, briefing))
    return simulate(calls, briefing, policy, disruptions=disruptions).start_min.tolist()


def starts(order, ships, berths=ONE_BERTH, quays=(), **columns):
    return replayed(order, calls_of(ships, **columns), Briefing(berths, quays=quays))


def test_waiting_ships_berth_in_the_logged_order():
    assert starts([0, 3, 1, 2], [(0, 100), (10, 20), (20, 30), (30, 40)]) == [0, 140, 160, 100]


def test_a_berth_is_kept_for_a_ship_at_sea():
    assert starts([1, 0], [(0, 100), (50, 20)]) == [70, 50]


def test_a_ship_does_not_wait_while_there_is_room_for_all():
    assert starts([1, 0], [(0, 50), (50, 20)]) == [0, 50]
    assert starts([1, 0], [(0, 100), (50, 20)], (Berth("A"), Berth("B"))) == [0, 50]


def test_a_terminal_does_not_wait_for_another_terminals_ship():
    berths = Berth("A", terminal="a"), Berth("B", terminal="b")
    assert starts([0, 1, 2], [(0, 100), (5, 10), (10, 500)], berths, terminal=["a", "a", "b"]) == [0, 100, 10]


def test_a_small_ship_leaves_the_only_long_berth_to_the_ship_before_it():
    berths = Berth("long", length_m=300), Berth("short", length_m=150)
    assert starts([1, 0], [(0, 100), (50, 20)], berths, length_m=[100, 250]) == [0, 50]


def test_on_a_quay_a_ship_gives_way_only_if_both_do_not_fit():
    ships, quays = [(0, 100), (50, 20)], (Quay("Q", 400, clearance_m=20),)
    assert starts([1, 0], ships, (), quays, length_m=[180, 200]) == [0, 50]
    assert starts([1, 0], ships, (), quays, length_m=[181, 200]) == [70, 50]


def test_a_ship_outside_the_order_is_served_as_it_came():
    assert starts([0, 3, 2], [(0, 100), (10, 20), (20, 30), (30, 40)]) == [0, 100, 160, 120]


@settings(max_examples=60, derandomize=True, deadline=None)
@given(ports(), st.randoms(use_true_random=False))
def test_any_order_serves_every_ship_by_the_rules(drawn, random):
    order = random.sample(range(len(drawn.calls)), len(drawn.calls))
    # The simulation audits the run.
    assert (replayed(order, drawn.calls, drawn.briefing, drawn.disruptions) >= drawn.calls.arrival_min).all()


def test_the_order_of_a_run_under_fcfs_gives_that_run_again():
    rng = np.random.default_rng(0)
    ships = list(zip(np.cumsum(rng.integers(1, 60, 300)), rng.integers(20, 140, 300), strict=True))
    calls = calls_of(ships, length_m=rng.integers(100, 300, 300))
    briefing = Briefing((Berth("A", length_m=200),), quays=(Quay("Q", 600, 10),), changeover_min=5)
    fcfs = simulate(calls, briefing, FirstComeFirstServed()).start_min
    assert (np.diff(fcfs) < 0).any()
    assert replayed(np.argsort(fcfs, kind="stable").tolist(), calls, briefing) == fcfs.tolist()
