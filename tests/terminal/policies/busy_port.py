"""A small, busy port of unequal berths with wrong forecasts, on which policies have much to decide."""

import numpy as np

from scenarios.library.lookup import open_source
from scenarios.traffic.preparing import CaseMaker
from terminal.policies.registry import PolicySpec
from terminal.simulation.port import simulate

OUTAGES = [{"kind": "outage", "per_year": 60, "hours": 20, "notice_hours": 6}]


def _ships(name, share, length_m, hours):
    handling = {"distribution": "lognormal", "mean": hours, "cv": 0.35}
    return {"name": name, "share": share, "length_m": length_m, "handling_hours": handling}


def drawn(changes=None, replication=0, **tables):
    """One replication, after changes by dotted key and with whole tables replaced."""
    scenario = {
        "days": 25,
        "berths": [
            {"name": "A", "length_m": 400},
            {"name": "B", "length_m": 400, "speed": 0.9},
            {"name": "C", "length_m": 250, "speed": 0.75},
        ],
        "ship_classes": [_ships("small", 0.7, 200, 8), _ships("large", 0.3, 350, 22)],
        "arrivals": {"pattern": "poisson", "occupancy": 0.85},
        "uncertainty": {"eta_error_hours": 7, "handling_cv": 0.15},
    }
    return CaseMaker(open_source(scenario | tables), changes).case().draw(replication)


QUAY = {
    "berths": [],
    "quays": [{"name": "Q", "length_m": 800, "clearance_m": 20}],
    "ship_classes": [_ships("small", 0.7, [120, 210], 8), _ships("large", 0.3, [280, 400], 22)],
    "arrivals": {"pattern": "poisson", "occupancy": 0.7},
}
"""Tables that turn the port into one continuous quay."""


def run(draw, policy="pso", **options):
    """The records of a run. `policy` is a built-in name or an instance."""
    if isinstance(policy, str):
        policy = PolicySpec(policy, policy, options).create()
    return simulate(draw.calls, draw.briefing, policy, disruptions=draw.disruptions)


def waits_h(draws, policy="pso", **options):
    """The wait of every ship of these replications."""
    return (
        np.concatenate([run(draw, policy, **options).start_min - draw.calls.arrival_min for draw in draws])
        / 60
    )


class Recorder:
    """A built-in policy whose views and decisions are kept."""

    def __init__(self, name="pso", **options):
        self._policy = PolicySpec(name, name, options).create()
        self.places_ships = getattr(self._policy, "places_ships", False)
        self.epochs = []

    def begin(self, briefing):
        if hasattr(self._policy, "begin"):
            self._policy.begin(briefing)

    def decide(self, view):
        self.epochs.append((view, self._policy.decide(view)))
        return self.epochs[-1][1]
