"""The `[[ship_classes]]` tables, and the `[terms]` that hold for classes with none of their own."""

from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from scenarios.definition.arrivals.patterns import Pattern
from scenarios.definition.durations import Duration
from scenarios.definition.validation import (
    Hours,
    Name,
    NonNegative,
    Positive,
    PositiveHours,
    StrictTable,
    fault,
)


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


class Terms(StrictTable):
    """What ships are promised and what their waiting costs: for the whole quay, or for one class."""

    weight: float | None = Field(None, ge=0.001, le=1000)
    wait_limit_hours: Hours | None = None
    turnaround_limit_hours: PositiveHours | None = None
    cost_per_wait_hour: NonNegative | None = None
    anchor_fuel_t_per_hour: NonNegative | None = None


class QuayTerms(Terms):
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
