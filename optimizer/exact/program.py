"""A mixed integer program, and solving it in another process.

HiGHS looks at its clock only now and then, and not at Ctrl-C. A process can be stopped at any moment.
"""

import pickle
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.problem import Integers, Reals


@dataclass(frozen=True)
class Program:
    """Minimise `offset + cost @ x` for `0 <= x <= upper` and `row_lower <= A @ x <= row_upper`.

    Attributes:
        whole: Which variables are integers.
        entries: The rows, columns and values of the entries of `A`.
        start: A feasible `x`, if one is known.
    """

    cost: Reals
    offset: float
    upper: Reals
    whole: NDArray[np.bool_]
    entries: tuple[Integers, Integers, Reals]
    row_lower: Reals
    row_upper: Reals
    start: Reals | None = None


class Report(NamedTuple):
    """News from HiGHS: its lower bound, and the variables' values if it has a new best solution."""

    state: Literal["running", "optimal", "infeasible"]
    bound: float
    values: Reals | None


def run_highs(program: Program, seconds: float | None) -> Iterator[Report]:
    """The reports of HiGHS until it finishes or the time is up."""
    # -P keeps the script's folder, and so our module names, off its import path.
    command = [sys.executable, "-P", str(Path(__file__).with_name("highs_process.py"))]
    process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True)
    assert process.stdin is not None and process.stdout is not None
    alarm = threading.Timer(min(seconds or 0, threading.TIMEOUT_MAX), process.kill)
    try:
        if seconds is not None:
            alarm.start()
        with suppress(EOFError, OSError, pickle.UnpicklingError):  # how a stopped process shows
            pickle.dump(vars(program), process.stdin)
            process.stdin.flush()
            while True:
                yield Report(*pickle.load(process.stdout))
        if process.wait() and not alarm.finished.wait(0.05):
            raise RuntimeError(f"HiGHS stopped with exit status {process.returncode}")
    finally:
        alarm.cancel()
        process.kill()
        with suppress(OSError), process:
            pass  # closes the pipes and waits
