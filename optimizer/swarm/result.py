"""What a solver returns."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, Generic, NamedTuple

from typing_extensions import TypeVar

Schedule = TypeVar("Schedule", default=Any)


class Status(StrEnum):
    """What is known about a result."""

    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    NOT_FOUND = "no_feasible_found"
    INFEASIBLE = "infeasible"


class Progress(NamedTuple):
    """The best objective and bound known some seconds into a solve."""

    seconds: float
    objective: float | None
    bound: float | None


@dataclass(frozen=True, slots=True)
class Result(Generic[Schedule]):
    """The best schedule found, and what is known about it.

    Attributes:
        schedule: Always complete and free of overlaps. Unless `feasible`, some ships end after their latest
            departure or their berth's closing, by the least total that was found.
        objective: The cost of `schedule`, with no charge for lateness.
        bound: No feasible schedule costs less. None where no bound was computed.
        alternatives: The particles' personal bests, best first.
        trace: Each improvement of the objective or the bound, where the solver watched the clock.
    """

    schedule: Schedule
    objective: float
    status: Status
    bound: float | None = None
    alternatives: Sequence[Schedule] = ()
    trace: Sequence[Progress] = ()

    @property
    def feasible(self) -> bool:
        """Whether `schedule` meets every time window."""
        return self.status in (Status.OPTIMAL, Status.FEASIBLE)
