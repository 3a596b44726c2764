"""The other peer: the time-indexed model in HiGHS, started from FCFS, with no help from the swarm."""

import math
from unittest.mock import patch

from optimizer.berths import greedy
from optimizer.berths.exact import time_indexed
from optimizer.berths.exact.solving import improve
from optimizer.berths.problem import Problem
from optimizer.berths.schedule import Schedule
from optimizer.swarm.budget import Budget
from optimizer.swarm.meter import Meter
from optimizer.swarm.result import Result


def solve(problem: Problem, seconds: float) -> tuple[Result[Schedule], float]:
    """The result and the seconds taken. Building the model is not counted, and no size is refused."""
    hint = greedy.fcfs(problem)
    windows = time_indexed.plain_windows(problem, hint.objective if hint.feasible else math.inf)
    with patch.object(time_indexed, "MOST_STARTS", math.inf):
        model = time_indexed.TimeIndexed(problem, windows)
    meter = Meter.of(Budget(seconds=seconds))
    return improve(model, hint, meter), meter.seconds()
