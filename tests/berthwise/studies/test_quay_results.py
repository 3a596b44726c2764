"""Whole studies of ports with quays, cranes and tides: their figures, their files and their verdicts."""

import pickle

import pandas as pd
import pytest

import berthwise
from benchmarks.queue_theory import MM3_WAIT_H, as_quay, queue_scenario
from berthwise.studies.results.result_files import WAIT_COLUMNS
from tests.scenarios.quays import queue

PORT = {
    "days": 20,
    "warmup_days": 2,
    "quays": [{"name": "Main", "length_m": 900, "clearance_m": 20, "cranes": 6}],
    "ship_classes": [
        {"name": "ship", "length_m": [150, 300], "draft_m": [9, 13], "cranes": [1, 6], "moves": 1000}
    ],
    "arrivals": {"per_day": 2.5},
    "port": {"approach_hours": 1, "changeover_hours": 1, "channel_depth_m": 10},
    "tide": {"mean_level_m": 2.5, "spring_range_m": 4, "neap_range_m": 3},
}


class OneCraneEach:
    places_ships = True

    def begin(self, briefing):
        self.briefing = briefing

    def decide(self, view):
        room = berthwise.Room(self.briefing, view)
        for ship in view.waiting:
            if start := room.best_fit(ship):
                room.take(ship, start._replace(cranes=1))
                yield start._replace(cranes=1)


def test_a_quay_that_holds_three_equal_ships_agrees_with_erlang():
    scenario = as_quay(queue_scenario("exponential", "exponential", 3, 0.7, calls=1000))
    figures = berthwise.run(scenario, policy="fcfs", replications=6, workers=1).summary["statistics"]["fcfs"]
    assert 0.6 * MM3_WAIT_H < figures["mean_wait_h"]["low"] < MM3_WAIT_H < figures["mean_wait_h"]["high"]
    assert figures["metre_use"]["mean"] == pytest.approx(0.7, abs=0.02)
    assert "crane_use" not in figures


def test_the_results_hold_places_causes_and_the_tide(tmp_path):
    berthwise.run(PORT, policy="fcfs", replications=2, workers=1, out=tmp_path)
    results = pickle.loads(pickle.dumps(berthwise.load_results(tmp_path)))
    calls, figures = results.calls, results.summary["statistics"]["fcfs"]
    assert calls[list(WAIT_COLUMNS)].sum(axis=1).tolist() == pytest.approx(calls["wait_h"].tolist(), abs=1e-5)
    assert (calls["to_m"] - calls["from_m"]).tolist() == pytest.approx(calls["length_m"].tolist())
    assert calls["cranes"].between(1, 6).all()
    means = calls.query("warmup == 0").groupby("replication")[list(WAIT_COLUMNS)].mean().mean()
    assert [figures[f"mean_{name}"]["mean"] for name in WAIT_COLUMNS] == pytest.approx(
        means.tolist(), abs=1e-5
    )
    assert min(means["wait_tide_h"], means["wait_cranes_h"]) > 0
    results.save(tmp_path / "copy")
    tide = pd.read_csv(tmp_path / "copy/tide.csv")
    assert tide["time_h"].iloc[-1] > calls["end_h"].max()
    assert tide["height_m"].max() == pytest.approx(4.5)


def test_waits_are_split_in_all_cases_of_a_study_or_in_none():
    options = {"policies": "fcfs", "replications": 1, "workers": 1}
    plain = berthwise.stress(queue(days=20), vary={"port.approach_hours": [0]}, **options).calls
    assert "wait_room_h" not in plain and plain[["from_m", "cranes"]].isna().all(axis=None)
    mixed = berthwise.stress(queue(days=20), vary={"port.approach_hours": [0, 2]}, **options).calls
    assert (mixed["wait_approach_h"] == mixed["port.approach_hours"]).all()


def test_a_shorter_wait_that_costs_turnaround_is_not_sold_as_a_saving():
    light = PORT | {"port": {}, "tide": None, "arrivals": {"per_day": 1}, "days": 40}
    light["quays"] = [PORT["quays"][0] | {"length_m": 3000}]
    options = {"policies": ["fcfs", OneCraneEach], "replications": 5, "workers": 1}
    [verdict] = berthwise.compare(light, **options).summary["verdicts"]
    assert "OneCraneEach saves" in verdict and "turnaround, which rises by" in verdict
    verdicts = berthwise.stress(light, vary={"seed": [1, 2]}, **options).summary["verdicts"]
    assert "turnaround, which is shorter in 0 of 2 cases, and longer in 2." in verdicts[-1]


def test_hindsight_says_how_much_there_is_to_win():
    options = {"replications": 2, "workers": 1, "set": {"days": 6}}
    summary = berthwise.run(PORT, policy="fcfs", hindsight=True, **options).summary
    fcfs, hindsight = summary["statistics"]["fcfs"]["mean_turnaround_h"]["mean"], summary["hindsight"]
    most = 1 - hindsight["turnaround_bound_h"]["mean"] / fcfs
    assert hindsight["most_to_win"]["fcfs"]["mean"] == pytest.approx(most)
    assert 0 < 1 - hindsight["mean_turnaround_h"]["mean"] / fcfs <= most + 1e-9
    assert f"none can save more than {most:.1%}" in summary["verdicts"][-1]
