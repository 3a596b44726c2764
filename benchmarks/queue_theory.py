"""FCFS against queueing theory, and how often the 95% intervals cover the known answers.

python -m benchmarks.queue_theory [--table FILE] [--seeds N] [--quay]

With --quay, the table is run on a continuous quay that holds exactly so many equal ships.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import Any

import pandas as pd
from scipy.stats import binomtest

import berthwise

HANDLING_H = 10
MM3_WAIT_H = 5.470
"""Erlang's delay formula at three berths and 70% occupancy."""


def queue_scenario(arrivals: str, handling: str, berths: int, occupancy: float, calls: int) -> dict[str, Any]:
    """Identical berths. Gaps and handling are each "exponential" or "erlang2"; `calls` are counted."""
    stages = {"exponential": 1, "erlang2": 2}
    days_per_call = HANDLING_H / 24 / (berths * occupancy)
    hours = {"distribution": "erlang", "k": stages[handling], "mean": HANDLING_H}
    return {
        "days": (calls + 200) * days_per_call,
        "warmup_days": 200 * days_per_call,
        "berths": [{"name": str(number)} for number in range(berths)],
        "ship_classes": [{"name": "ship", "handling_hours": hours}],
        "arrivals": {"pattern": "erlang", "k": stages[arrivals], "occupancy": occupancy},
    }


def as_quay(scenario: dict[str, Any]) -> dict[str, Any]:
    """Such a scenario with one quay instead of its berths. It holds as many ships, to the centimetre."""
    quay = {"name": "Quay", "length_m": 220 * len(scenario["berths"]) - 20, "clearance_m": 20}
    ships = [scenario["ship_classes"][0] | {"length_m": 200}]
    return {key: scenario[key] for key in scenario.keys() - {"berths"}} | {
        "quays": [quay],
        "ship_classes": ships,
    }


def compare_with_theory(table: str, on_quay: bool) -> None:
    theory, inside = pd.read_csv(table), 0
    for seed, (arrivals, handling, berths, occupancy, expected) in enumerate(theory.itertuples(index=False)):
        scenario = queue_scenario(arrivals, handling, berths, occupancy, calls=10_000)
        results = berthwise.run(
            as_quay(scenario) if on_quay else scenario, policy="fcfs", replications=10, seed=seed
        )
        wait = {
            key: hours / HANDLING_H
            for key, hours in results.summary["statistics"]["fcfs"]["mean_wait_h"].items()
        }
        agrees = wait["low"] <= expected <= wait["high"]
        inside += agrees
        print(
            f"{arrivals:12}{handling:12}{berths} {occupancy}  theory {expected:.4f}  "
            f"simulated {wait['mean']:.4f} ({wait['low']:.4f} to {wait['high']:.4f})"
            + ("" if agrees else "  outside")
        )
    print(f"{inside} of {len(theory)} within the 95% interval; by chance, one in twenty falls outside")


def covers_wait(seed: int) -> bool:
    scenario = queue_scenario("exponential", "exponential", 3, 0.7, calls=1000)
    summary = berthwise.run(scenario, policy="fcfs", seed=seed, workers=1).summary
    wait = summary["statistics"]["fcfs"]["mean_wait_h"]
    return bool(wait["low"] <= MM3_WAIT_H <= wait["high"])


def covers_capacity(seed: int) -> bool:
    # One berth has a mean wait of 10 h * load / (1 - load), which is 9 h at a load of 9/19.
    scenario = queue_scenario("exponential", "exponential", 1, 0.5, calls=500)
    results = berthwise.stress(scenario, policies="fcfs", service_level="mean_wait_h=9", seed=seed, workers=1)
    calls = results.summary["cells"][0]["capacity"]["fcfs"]["calls_per_year"]
    return bool(calls["low"] is not None and calls["low"] <= 9 / 19 * 365 * 24 / HANDLING_H <= calls["high"])


def measure_coverage(seeds: int) -> None:
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        for name, covers, count in (
            ("M/M/3 mean wait", covers_wait, seeds),
            ("M/M/1 capacity", covers_capacity, seeds // 2),
        ):
            hits = sum(pool.map(covers, range(count)))
            low, high = binomtest(hits, count).proportion_ci()
            print(
                f"{name}: covered with {hits} of {count} seeds, {hits / count:.1%} ({low:.1%} to {high:.1%})"
            )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--table", default="../shared/data/queue-theory.csv")
    parser.add_argument("--seeds", type=int, default=400)
    parser.add_argument("--quay", action="store_true")
    arguments = parser.parse_args()
    compare_with_theory(arguments.table, arguments.quay)
    if not arguments.quay:
        measure_coverage(arguments.seeds)
