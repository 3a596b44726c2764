"""The `[uncertainty]` and `[planning]` tables: what the planner is told, and when it plans."""

from pydantic import Field

from scenarios.definition.validation import Hours, StrictTable


class Uncertainty(StrictTable):
    eta_error_hours: float = Field(0, ge=0, le=240)
    handling_cv: float = Field(0, ge=0, le=3)
    disruption_cv: float = Field(0, ge=0, le=3)


class Planning(StrictTable):
    lookahead_hours: float = Field(48, ge=0, le=720)
    replan_every_hours: float = Field(6, ge=0.1, le=8760)
    change_cost_hours: Hours = 0
    freeze_hours: Hours = 0
    advise_arrivals: bool = False
