"""A mixed integer program, and solving it in another process.

HiGHS looks at its clock only now and then, and not at Ctrl-C. A process can be stopped at any moment.
"""

import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.kernels.arrays import Integers, Reals

Block = tuple[Integers, Integers, float]
"""The rows and columns of some entries that have one value."""


@dataclass(frozen=True)
class Program:
    """Minimise `cost @ x` for `0 <= x <= upper` and `row_lower <= A @ x <= row_upper`.

    Attributes:
        whole: Which variables are integers.
        entries: The rows, columns and values of the entries of `A`.
        start: A feasible `x`, if one is known.
    """

    cost: Reals
    upper: Reals
    whole: NDArray[np.bool_]
    entries: tuple[Integers, Integers, Reals]
    row_lower: Reals
    row_upper: Reals
    start: Reals | None

    @classmethod
    def of(cls, blocks: list[Block], **fields: Any) -> "Program":
        """A program whose entries are given in blocks."""
        rows, columns = (
            np.concatenate([block[0] for block in blocks]),
            np.concatenate([block[1] for block in blocks]),
        )
        values = np.concatenate([np.full(len(rows), value, float) for rows, _, value in blocks])
        return cls(entries=(rows, columns, values), **fields)


class Report(NamedTuple):
    """News from HiGHS: its lower bound, and the variables' values if it has a new best solution."""

    state: Literal["running", "optimal", "infeasible"]
    bound: float
    values: Reals | None


def run_highs(program: Program, deadline: float) -> Iterator[Report]:
    """The reports of HiGHS until it finishes or `time.perf_counter` reaches the deadline."""
    if not len(program.cost):  # no start at all is possible, and HiGHS takes no empty model
        yield Report("infeasible", np.inf, None)
        return
    # -P keeps the script's folder, and so our module names, off its import path.
    command = [sys.executable, "-P", str(Path(__file__).with_name("highs_process.py"))]
    process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True)
    assert process.stdin is not None and process.stdout is not None
    alarm = threading.Timer(min(deadline - time.perf_counter(), threading.TIMEOUT_MAX), process.kill)
    try:
        alarm.start()
        with suppress(EOFError, OSError, pickle.UnpicklingError):  # how a stopped process shows
            pickle.dump(vars(program), process.stdin)
            process.stdin.flush()
            while True:
                yield Report(*pickle.load(process.stdout))
        if process.wait() and time.perf_counter() < deadline - 0.05:
            raise RuntimeError(f"HiGHS stopped with exit status {process.returncode}")
    finally:
        alarm.cancel()
        process.kill()
        with suppress(OSError), process:
            pass  # closes the pipes and waits
