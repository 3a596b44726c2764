"""How a study scales with workers, with the number of runs, and on quays with the number of calls.

python -m benchmarks.scaling [workers] [runs] [quays]
"""

import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.processes import timed

_REPLICATIONS = 100
_CALLS_PER_DAY = 3
_QUAY = f"""
format = 1
quays = [{{ name = "Main", length_m = 1200, clearance_m = 20, cranes = 10, fixed_hours = 2 }}]
ship_classes = [
  {{ name = "small", share = 0.7, length_m = [130, 250], draft_m = [8, 12], cranes = [1, 2], moves = 600 }},
  {{ name = "large", share = 0.3, length_m = [280, 400], draft_m = [13, 15], cranes = [3, 5], moves = 2500 }},
]
arrivals = {{ per_day = {_CALLS_PER_DAY} }}
port = {{ approach_hours = 1, changeover_hours = 1, channel_depth_m = 13.5, under_keel_share = 0.1 }}
tide = {{ mean_level_m = 2.5, spring_range_m = 4, neap_range_m = 2.5 }}
disruptions = [{{ kind = "closure", per_year = 6, hours = 12 }}]
"""


def with_workers() -> None:
    """Two unrelated half studies at once show what the machine's two cores can give at all."""

    def seconds(replications: int, workers: int, seed: int = 1) -> float:
        return timed("compare", "--replications", replications, "--workers", workers, "--seed", seed).seconds

    timed("compare", "--set", "days=12")  # compiles, if need be
    one, two = seconds(_REPLICATIONS, 1), seconds(_REPLICATIONS, 2)
    with ThreadPoolExecutor(2) as pool:
        apart = max(pool.map(lambda seed: seconds(_REPLICATIONS // 2, 1, seed), (1, 2)))
    print(
        f"{2 * _REPLICATIONS} runs: {one:.0f} s on one worker, {two:.0f} s on two: {one / two:.2f} times as "
        f"fast. Two separate halves at once: {apart:.0f} s, {one / apart:.2f} times"
    )


def with_runs() -> None:
    few, many = (timed("compare", "--policies", "fcfs,spt", "--replications", count) for count in (200, 2000))
    print(
        f"400 runs: {few.seconds:.1f} s, 4,000: {many.seconds:.1f} s: {many.seconds / few.seconds:.1f} times"
    )
    growth = 1000 * (many.megabytes - few.megabytes) / 3600
    print(f"coordinator: {few.megabytes:.0f} MB, then {many.megabytes:.0f} MB: {growth:.1f} kB per run")


def with_calls_on_a_quay() -> None:
    """One run with its report, on a quay with cranes, tide and closures. A run of 100 calls is taken off."""
    with TemporaryDirectory() as folder:
        scenario = Path(folder, "quay.toml")
        scenario.write_text(_QUAY, encoding="utf-8")
        for policy, calls in (("fcfs", 10_000), ("pso", 2_000)):
            command = "run", scenario, "--policy", policy, "--replications", 1, "--out", Path(folder, "out")
            # The first compiles, if need be.
            _, start, few, many = (
                timed(*command, "--set", f"days={count / _CALLS_PER_DAY}")
                for count in (100, 100, calls, 10 * calls)
            )
            growth = (many.seconds - start.seconds) / (few.seconds - start.seconds)
            print(
                f"{policy}, 100, {calls:,} and {10 * calls:,} calls: {start.seconds:.1f}, "
                f"{few.seconds:.1f} and {many.seconds:.1f} s ({growth:.1f} times beyond the first); "
                f"{start.megabytes:.0f}, {few.megabytes:.0f} and {many.megabytes:.0f} MB",
                flush=True,
            )


if __name__ == "__main__":
    parts = {"workers": with_workers, "runs": with_runs, "quays": with_calls_on_a_quay}
    if not parts.keys() >= set(sys.argv[1:]):
        sys.exit(__doc__)
    for part in sys.argv[1:] or parts:
        parts[part]()
