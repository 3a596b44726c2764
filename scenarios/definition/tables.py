"""The plain tables of a scenario file. docs/scenario-reference.md explains each key."""

import math
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from scenarios.call_logs.options import LogOptions
from scenarios.definition.arrivals import Pattern
from scenarios.definition.durations import Duration
from scenarios.definition.table import Hours, Name, NonNegative, Positive, PositiveHours, Table, fault
from terminal.model.berths import Berth

MOST_SCALE = 20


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


class BerthTable(Table):
    name: Name
    length_m: Positive | None = None
    depth_m: Positive | None = None
    speed: float = Field(1.0, ge=0.01, le=100)
    terminal: Name | None = None

    def berth(self) -> Berth:
        length_m, depth_m = self.length_m or math.inf, self.depth_m or math.inf
        return Berth(self.name, self.speed, length_m, depth_m, self.terminal or "")


class Terms(Table):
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


class CallsTable(Table, LogOptions):
    file: Annotated[str, Field(min_length=1)]
    scale: float = Field(1.0, gt=0, le=MOST_SCALE)
    jitter_hours: Hours = 0


class Uncertainty(Table):
    eta_error_hours: float = Field(0, ge=0, le=240)
    handling_cv: float = Field(0, ge=0, le=3)


class Planning(Table):
    lookahead_hours: float = Field(48, ge=0, le=720)
    replan_every_hours: float = Field(6, ge=0.1, le=8760)
    change_cost_hours: Hours = 0
    freeze_hours: Hours = 0
