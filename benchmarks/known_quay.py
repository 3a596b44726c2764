"""How well a quay's length and clearance are recovered from logs that were simulated on it.

python -m benchmarks.known_quay
"""

from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd

import berthwise
from scenarios.definition.call_log import log_options
from scenarios.logs.calls.reading import read_log
from scenarios.logs.quay.inference import InferredQuay, infer_quay

_QUAYS = ((500, 10), (800, 25), (1200, 40), (1800, 15))
_BERTHS = (2, 3, 6)
_FLEETS = ([110, 240], [140, 400])
_HIDDEN = {"positions": [], "one name": ["from_m", "to_m"], "no name": ["from_m", "to_m", "berth"]}
_COLUMNS = ["call", "vessel", "berth", "arrival", "berthed", "departed", "length_m", "from_m", "to_m"]


def _inferred(folder: Path, places: dict[str, Any], fleet: list[int], load: float) -> dict[str, InferredQuay]:
    """From 200 days under FCFS, with all the ships logged at one name, for each set of hidden columns."""
    hours = {"distribution": "gamma", "mean": 18, "cv": 0.4}
    scenario = places | {
        "days": 200,
        "port": {"approach_hours": 1.5, "changeover_hours": 1},
        "ship_classes": [{"name": "ship", "length_m": fleet, "handling_hours": hours}],
        "arrivals": {"occupancy": load},
    }
    calls = berthwise.run(scenario, policy="fcfs", replications=1, workers=1, seed=7).calls
    found = {}
    for shown, hidden in _HIDDEN.items():
        log = calls.reindex(columns=_COLUMNS).assign(berth="Main").drop(columns=hidden)
        log.to_csv(folder / "log.csv", index=False)
        found[shown] = infer_quay(read_log(folder / "log.csv", log_options()))
    return found


def main(folder: Path) -> None:
    """Print the errors at quays, and how often berths stay as many berths."""
    quays, berths = [], []
    for load, fleet in product((0.35, 0.6, 0.9), _FLEETS):
        for length_m, clearance_m in _QUAYS:
            places = {"quays": [{"name": "Main", "length_m": length_m, "clearance_m": clearance_m}]}
            for shown, found in _inferred(folder, places, fleet, load).items():
                errors = [
                    (100 * abs(quay["length_m"] / length_m - 1), abs(quay["clearance_m"] - clearance_m))
                    for quay in found.quays
                ]
                quays.append((shown, load, *(errors[0] if errors else (None, None))))
        for count in _BERTHS:
            places = {"berths": [{"name": f"B{number}"} for number in range(count)]}
            for shown, found in _inferred(folder, places, fleet, load).items():
                berths.append((shown, load, not found.quays, len(found.berths) == count))
    table = pd.DataFrame(quays, columns=["log", "load", "length, %", "clearance, m"])
    print(table.groupby(["log", "load"]).agg(["count", "mean", "max"]).round(1))
    table = pd.DataFrame(berths, columns=["log", "load", "berths", "as many"])
    print(table.query("log != 'positions'").groupby(["log", "load"]).agg(["sum", "count"]))


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        main(Path(scratch))
