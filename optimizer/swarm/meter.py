"""Keeping account of a budget while it is spent."""

import math
import threading
import time

from optimizer.swarm.budget import Budget

WORK_PER_SECOND = 10_000_000
"""About what one core does. Only for planning: a time limit is held by the clock."""

WORK_PER_CALL = 20_000
"""Compiled code sees neither the clock nor Ctrl-C, so it is given a few milliseconds at a time."""


class Meter:
    """The work and time allowed for a task. Parts of it can be handed to subtasks, on any thread."""

    def __init__(self, work: float, deadline: float, stopped: threading.Event) -> None:
        self.work, self.deadline, self.stopped = work, deadline, stopped
        self.spent = 0
        self.began = time.perf_counter()

    @classmethod
    def of(cls, budget: Budget) -> "Meter":
        """Start on a budget now."""
        deadline = math.inf if budget.seconds is None else time.perf_counter() + budget.seconds
        return cls(math.inf if budget.work is None else budget.work, deadline, threading.Event())

    def part(self, share: float = 1.0, at_most: float = math.inf) -> "Meter":
        """A share of what is left, with a cap on work. Add what it has spent to `spent` afterwards."""
        now = time.perf_counter()
        work = min(at_most, share * max(0, self.work - self.spent))
        return Meter(work, now + share * (self.deadline - now), self.stopped)

    def seconds(self) -> float:
        """The time since the start."""
        return time.perf_counter() - self.began

    def left(self) -> float:
        """An estimate of the work that can still be done."""
        return max(0, min(self.work - self.spent, (self.deadline - time.perf_counter()) * WORK_PER_SECOND))

    def interrupted(self) -> bool:
        """Whether the time is up, or the whole solve has been stopped."""
        return self.stopped.is_set() or time.perf_counter() >= self.deadline

    def progress(self) -> float:
        """The share used, of work or of time, whichever is more: 1 when nothing is left."""
        if self.spent >= self.work or self.interrupted():
            return 1.0
        return min(1.0, max(self.spent / self.work, self.seconds() / (self.deadline - self.began)))

    def geometric(self, first: float, last: float) -> float:
        """A value that goes geometrically from `first` to `last` as the budget is used."""
        # Rounded, so that no machine's power function changes a decision.
        return first * round(math.pow(last / first, self.progress()), 7)
