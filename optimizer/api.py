"""The optimizer's front: all that other packages may use of it, besides `optimizer.kernels`.

| To | Call |
|---|---|
| Solve a problem by a method's name, with the independent check | `prepare`, then `run` |
| Improve a plan within a budget, as at an epoch | `search` |
| The same, with a lower bound | `search_with_bound` |
| Run the swarm as it was published | `search_classic` |

The searches on quays are in `quay_api`, so that a port of berths does not wait for them to load.
"""

from optimizer.berths.bounded_search import solve as search_with_bound
from optimizer.berths.classic import solve as search_classic
from optimizer.berths.problem import FORBIDDEN, NEVER, Problem
from optimizer.berths.schedule import UNPLANNED, Schedule, WarmStart
from optimizer.berths.solving import solve as search
from optimizer.errors import ProblemError
from optimizer.methods import METHODS, prepare, run
from optimizer.quays.problem import (
    LONGEST_SPAN,
    MOST_MODES,
    MOST_SHIPS,
    FixedStay,
    Mode,
    Quay,
    QuayProblem,
    Ship,
    Windows,
    places,
)
from optimizer.quays.schedule import QuaySchedule
from optimizer.swarm.budget import Budget
from optimizer.swarm.result import Result, Status

__all__ = [
    "FORBIDDEN",
    "LONGEST_SPAN",
    "METHODS",
    "MOST_MODES",
    "MOST_SHIPS",
    "NEVER",
    "UNPLANNED",
    "Budget",
    "FixedStay",
    "Mode",
    "Problem",
    "ProblemError",
    "Quay",
    "QuayProblem",
    "QuaySchedule",
    "Result",
    "Schedule",
    "Ship",
    "Status",
    "WarmStart",
    "Windows",
    "places",
    "prepare",
    "run",
    "search",
    "search_classic",
    "search_with_bound",
]  # fmt: skip
