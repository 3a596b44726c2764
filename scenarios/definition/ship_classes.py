"""The `[[ship_classes]]` tables, and the `[terms]` that hold for classes with none of their own."""

import math
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from scenarios.definition.arrivals.patterns import Pattern
from scenarios.definition.durations import Duration
from scenarios.definition.validation import (
    Cranes,
    Hours,
    Name,
    NonNegative,
    Positive,
    PositiveHours,
    StrictTable,
    fault,
)
from terminal.model.advice import SLOWEST_SPEED_SHARE
from terminal.model.quays import Quay

METRES_PER_CRANE = 60
_CRANES_WITHOUT_LENGTH = 2


def _number_is_range(given: Any) -> Any:
    if isinstance(given, int | float):
        return given, given
    if not isinstance(given, list | tuple) or len(given) != 2:
        raise fault("give one number, or two as [smallest, largest]")
    return given


def _ascending(limits: tuple[float, float]) -> tuple[float, float]:
    if limits[0] > limits[1]:
        raise fault(f"give the smaller number first, not {list(limits)}")
    return limits


Range = Annotated[tuple[Positive, Positive], BeforeValidator(_number_is_range), AfterValidator(_ascending)]
CraneRange = Annotated[tuple[Cranes, Cranes], BeforeValidator(_number_is_range), AfterValidator(_ascending)]


class Terms(StrictTable):
    """What ships are promised and what their waiting costs: for the whole quay, or for one class."""

    weight: float | None = Field(None, ge=0.001, le=1000)
    wait_limit_hours: Hours | None = None
    turnaround_limit_hours: PositiveHours | None = None
    cost_per_wait_hour: NonNegative | None = None
    anchor_fuel_t_per_hour: NonNegative | None = None
    sea_fuel_t_per_hour: NonNegative | None = None
    slowest_speed_share: float | None = Field(None, ge=0.1, le=1)


class QuayTerms(Terms):
    slowest_speed_share: float = Field(SLOWEST_SPEED_SHARE, ge=0.1, le=1)
    currency: Name | None = None
    co2_t_per_fuel_t: NonNegative = 3.206  # marine gas oil


class ShipClass(Terms):
    name: Name
    share: NonNegative = 1.0
    handling_hours: Duration | None = None
    length_m: Range | None = None
    draft_m: Range | None = None
    terminal: Name | None = None
    arrivals: Pattern | None = None
    moves: Duration | None = None
    cranes: CraneRange | None = None

    @property
    def crane_range(self) -> tuple[int, int]:
        """The fewest and the most cranes that a ship takes. Without `cranes`, only moves need any."""
        if self.cranes or not self.moves:
            return self.cranes or (0, 0)
        if self.length_m is None:
            return 1, _CRANES_WITHOUT_LENGTH
        return 1, max(1, int(sum(self.length_m) / 2 / METRES_PER_CRANE))

    @property
    def mean_moves(self) -> float:
        """NaN for a class without moves."""
        return self.moves.mean if self.moves else math.nan

    @property
    def hours_per_move(self) -> float:
        """Where cranes are not counted: with its most cranes at the default rate, whatever the quays are."""
        return Quay("", 0).handling_min(0, 1, self.crane_range[1]) / 60

    @property
    def mean_handling_hours(self) -> float:
        """At a berth of speed 1."""
        if self.handling_hours:
            return self.handling_hours.mean
        return self.moves.mean * self.hours_per_move if self.moves else 0.0
