"""How long a solver may search."""

import math
from dataclasses import dataclass

from optimizer.errors import ProblemError


@dataclass(frozen=True, slots=True)
class Budget:
    """A limit on work, on time, or on both, in which case the first to run out ends the search.

    Attributes:
        work: The number of moves to try, or their equivalent in other steps. With this limit alone, a seed
            gives the same answer on any machine and with any number of threads.
        seconds: Time on the clock.
    """

    work: int | None = None
    seconds: float | None = None

    def __post_init__(self) -> None:
        if self.work is None and self.seconds is None:
            raise ProblemError("a budget needs a limit on work or on time")
        if self.work is not None and self.work < 0:
            raise ProblemError(f"the work budget must not be negative, got {self.work}")
        if self.seconds is not None and not 0 <= self.seconds < math.inf:
            raise ProblemError(f"the time limit must be a number of seconds from 0 up, got {self.seconds}")
