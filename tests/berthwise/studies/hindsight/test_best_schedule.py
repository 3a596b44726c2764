from itertools import permutations

import numpy as np
import pytest

import berthwise
from berthwise.studies.hindsight.best_schedule import hindsight_metrics
from scenarios.traffic.case import Replication
from terminal.model.disruptions import Calendar, Disruption
from terminal.model.view import Briefing
from tests.terminal.by_hand import ONE_BERTH, calls_of


def hindsight(ships, disruptions=(), warmup_min=0):
    return hindsight_metrics(Replication(calls_of(ships), disruptions, Briefing(ONE_BERTH)), warmup_min)


@pytest.mark.parametrize("seed", range(5))
def test_hindsight_finds_the_best_order_and_bounds_it(seed):
    rng = np.random.default_rng(seed)
    ships = sorted(zip(rng.integers(0, 2000, 6).tolist(), rng.integers(60, 900, 6).tolist(), strict=True))

    def turnaround_h(order):
        free = total = 0
        for arrival, handling in order:
            free = max(free, arrival) + handling
            total += free - arrival
        return total / 6 / 60

    best, found = min(map(turnaround_h, permutations(ships))), hindsight(ships)
    assert found["mean_turnaround_h"] == pytest.approx(best)
    assert 0.9 * best < found["turnaround_bound_h"] <= best + 1e-9


def test_the_schedule_obeys_what_the_bound_leaves_out():
    # The warm-up ship stays until 60, and an outage stops the counted one from 90 to 150.
    found = hindsight([(0, 60), (50, 60)], (Disruption("outage", 90, 150, (0,), 90),), warmup_min=10)
    assert found["turnaround_bound_h"] <= 1
    assert found["mean_turnaround_h"] >= 2


@pytest.mark.parametrize("kind", ["outage", "closure", "slowdown"])
@pytest.mark.parametrize("seed", range(4))
def test_hindsight_finds_the_best_order_around_a_disruption(seed, kind):
    rng = np.random.default_rng(seed)
    ships = sorted(zip(rng.integers(0, 2000, 6).tolist(), rng.integers(60, 900, 6).tolist(), strict=True))
    spells = (Disruption(kind, 700, 1900, (0,), 700, 0.5),)
    calendar = Calendar(spells)

    def turnaround_h(order):
        free = total = 0
        for arrival, handling in order:
            free = calendar.departure(0, calendar.next_berthing(0, max(free, arrival)), handling)
            total += free - arrival
        return total / 6 / 60

    best, found = min(map(turnaround_h, permutations(ships))), hindsight(ships, spells)
    assert found["mean_turnaround_h"] == pytest.approx(best)
    assert hindsight(ships)["turnaround_bound_h"] - 0.1 <= found["turnaround_bound_h"] <= best + 1e-9


def test_a_policy_captures_a_share_of_the_gap():
    summary = berthwise.compare(
        policies="fcfs,spt", hindsight=True, set={"days": 30}, replications=3, workers=1
    ).summary
    fcfs, spt = (summary["statistics"][policy]["mean_turnaround_h"]["mean"] for policy in ("fcfs", "spt"))
    best, bound = (summary["hindsight"][key]["mean"] for key in ("mean_turnaround_h", "turnaround_bound_h"))
    assert bound <= best < spt < fcfs
    assert summary["hindsight"]["captured"]["spt"]["mean"] == pytest.approx((fcfs - spt) / (fcfs - best))
