"""How a study scales with workers and with the number of runs.

python -m benchmarks.scaling [workers] [runs]
"""

import sys
from concurrent.futures import ThreadPoolExecutor

from benchmarks.processes import timed

_REPLICATIONS = 100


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


if __name__ == "__main__":
    parts = {"workers": with_workers, "runs": with_runs}
    if not parts.keys() >= set(sys.argv[1:]):
        sys.exit(__doc__)
    for part in sys.argv[1:] or parts:
        parts[part]()
