"""The CPU time of `pso` here over that of another checkout, run by turns on fresh copies.

python -m benchmarks.policy_speed CHECKOUT
"""

import json
import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.processes import CHECKOUT, copy_source

_TURNS = 3
_SIX_BERTHS = Path("../shared/scenarios/mixed-quay.toml").resolve()
_MEASURING = """
import json, sys, time, berthwise

def cost(policy, **options):
    began = time.process_time()
    study = berthwise.run(sys.argv[1], policy=policy, workers=1, seed=int(sys.argv[2]), **options)
    seconds = time.process_time() - began
    wait_h = study.summary["statistics"][policy]["mean_wait_h"]["mean"]
    return seconds, 1000 * seconds / len(study.calls), wait_h

short = {"replications": 1, "set": {"days": 15, "warmup_days": 0}}
cost("fcfs", **short)
first, again = (cost("pso", **short)[0] for _ in range(2))
print(json.dumps([first - again, *cost("pso", replications=4)[1:], *cost("fcfs", replications=4)[1:]]))
"""


def _measured(folder: Path, scenario: str, seed: int) -> list[float]:
    """Seconds to compile or load, then milliseconds per call and the mean wait under `pso` and `fcfs`."""
    command = [sys.executable, "-c", _MEASURING, scenario, str(seed)]
    environment = os.environ | {"PYTHONPATH": str(folder)}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, check=True)
    figures: list[float] = json.loads(done.stdout)
    return figures


def main(scratch: Path, other: Path) -> None:
    copies = [scratch / "here", scratch / "there"]
    for copy, checkout in zip(copies, (CHECKOUT, other), strict=True):
        copy_source(checkout, copy)
    for number, scenario in enumerate(("mixed-quay", _SIX_BERTHS)):
        turns = np.array(
            [[_measured(copy, str(scenario), 1 + turn) for copy in copies] for turn in range(_TURNS)]
        )
        _, pso_ms, pso_h, fcfs_ms, fcfs_h = turns.mean(axis=0).T
        rows = {"ms per call, pso": pso_ms, "ms per call, fcfs": fcfs_ms, "wait over fcfs": pso_h / fcfs_h}
        if not number:
            rows["s to compile"] = turns[0, :, 0]
        for label, (here, there) in rows.items():
            print(f"{scenario}, {label}: {here:.3f} against {there:.3f}, a ratio of {here / there:.2f}")


if __name__ == "__main__":
    with TemporaryDirectory() as name:
        main(Path(name), Path(sys.argv[1]))
