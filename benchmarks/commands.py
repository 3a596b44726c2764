"""How long a user waits: for help, the first compilation, the default studies, and Ctrl-C.

python -m benchmarks.commands
"""

import os
import signal
import statistics
import subprocess
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

from benchmarks.processes import BERTHWISE, CHECKOUT, copy_source, timed


def first_compilation_seconds() -> float:
    """A tiny comparison by a fresh copy of the source, less the same once that is compiled."""
    with TemporaryDirectory() as copy:
        copy_source(CHECKOUT, Path(copy))
        env = os.environ | {"PYTHONPATH": copy, "NUMBA_CACHE_DIR": copy}
        cold, warm = (timed("compare", "--set", "days=12", "--workers", 1, env=env) for _ in range(2))
    if "Compiling" not in cold.output or "Compiling" in warm.output:
        raise RuntimeError("the compilation must be announced when it happens, and only then")
    return cold.seconds - warm.seconds


def interruption_seconds() -> float:
    """From Ctrl-C in the middle of a study until the command and all its workers are gone."""
    with TemporaryDirectory() as out:
        words = [BERTHWISE, "compare", "--set", "days=3000", "--out", out]
        study = psutil.Popen(words, start_new_session=True, stderr=subprocess.DEVNULL)
        time.sleep(8)
        family = [study, *study.children(recursive=True)]
        began = time.perf_counter()
        os.killpg(study.pid, signal.SIGINT)
        while any(map(_runs, family)):
            time.sleep(0.01)
        return time.perf_counter() - began


def _runs(process: psutil.Process) -> bool:
    try:
        return bool(process.status() != psutil.STATUS_ZOMBIE)
    except psutil.NoSuchProcess:
        return False


if __name__ == "__main__":
    print(f"--help: {statistics.median(timed('--help').seconds for _ in range(9)):.2f} s (median of 9)")
    print(f"first compilation: {first_compilation_seconds():.1f} s")
    timed("compare", "--set", "days=12")  # fills the usual cache
    with TemporaryDirectory() as folder:
        print(f"compare --out: {timed('compare', '--out', folder).seconds:.1f} s")
    for quay in "container-quay", "tidal-port":
        timed("compare", quay, "--replications", 1)
        print(f"compare {quay}: {timed('compare', quay).seconds:.1f} s")
    print(f"Ctrl-C: {interruption_seconds():.2f} s")
    print(f"stress: {timed('stress').seconds:.0f} s")
