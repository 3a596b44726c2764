"""Runs whose calls a seed fixes in every release. They use the public interface only."""

import hashlib
import random
from pathlib import Path

import pandas as pd

import berthwise

FILES = Path(__file__).with_name("format-1")
# Release 0.1.0 replayed a log without the delays that it shows, which was wrong. All else must be the same.
_NO_DELAYS = {"port": {}, "disruptions": []}
_PATTERNS = ("poisson", "erlang", "liner", "bunched", "seasonal", "surge")
_BUILT_IN = ("canal-reopening", "feeder-port", "liner-hub", "mixed-quay", "storm-closure")

CASES = {
    **{name: (name, {}) for name in _BUILT_IN},
    **{pattern: (FILES / "quay.toml", {"arrivals.pattern": pattern, "days": 30}) for pattern in _PATTERNS},
    "disruptions": (FILES / "disrupted.toml", {}),
    "log": (FILES / "export.csv", _NO_DELAYS),
    "scaled log": (FILES / "export.csv", {"calls.scale": 1.3, "calls.jitter_hours": 3} | _NO_DELAYS),
    "fitted": (FILES / "fitted.toml", {"days": 30}),
}


class Swayed:
    """A user's policy whose choices hang on its seed, the forecasts and the disruptions in view."""

    def begin(self, briefing):
        self.random = random.Random(briefing.seed)

    def decide(self, view):
        seen = view.now_min + sum(ship.arrival_min for ship in view.announced)
        seen += sum(berth.free_at_min + berth.work_done_min for berth in view.berths)
        seen += sum(disruption.end_min for disruption in view.disruptions)
        free = [berth.id for berth in view.berths if berth.free]
        for ship in sorted(view.waiting, key=lambda ship: self.random.random() * ship.weight):
            if fitting := [berth for berth in free if ship.handling_min[berth]]:
                berth = fitting[(seen + ship.handling_min[fitting[0]]) % len(fitting)]
                free.remove(berth)
                yield ship.id, berth


def digests(case, folder, columns=None):
    """By policy, the number of rows in calls.csv and a digest of their text in `columns`, or in all."""
    scenario, changes = CASES[case]
    policies = ["fcfs", "spt", Swayed]
    berthwise.compare(scenario, policies=policies, set=changes, seed=7, replications=2, workers=1, out=folder)
    calls = pd.read_csv(folder / "calls.csv", dtype=str, keep_default_na=False)
    return {
        policy: f"{len(rows)} calls, {_digest(rows[columns or calls.columns])}"
        for policy, rows in calls.groupby("policy")
    }


def _digest(rows):
    return hashlib.sha256(repr(rows.to_numpy().tolist()).encode()).hexdigest()[:16]
