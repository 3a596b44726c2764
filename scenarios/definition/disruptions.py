"""The `[[disruptions]]` tables."""

from typing import Literal, Self

from pydantic import Field, model_validator

from scenarios.definition.durations import Duration
from scenarios.definition.validation import Hours, Name, NonNegative, StrictTable, fault


class DisruptionTable(StrictTable):
    """One scheduled disruption, or a kind of them that strikes at random."""

    kind: Literal["outage", "closure", "slowdown", "blockage"]
    name: Name | None = None
    start_day: NonNegative | None = None
    per_year: float | None = Field(None, ge=0, le=1000)
    hours: Duration
    notice_hours: Hours = 0
    berths: tuple[Name, ...] | None = Field(None, min_length=1)
    factor: float | None = Field(None, ge=0.01, le=1)
    release_hours: Hours | None = None

    @model_validator(mode="after")
    def _check_kind(self) -> Self:
        if (self.start_day is None) == (self.per_year is None):
            raise fault("give either start_day or per_year")
        if self.kind == "slowdown" and self.factor is None:
            raise fault("a slowdown needs a factor, such as 0.5 for half speed")
        if self.kind != "slowdown" and self.factor is not None:
            raise fault("only a slowdown has a factor", "factor")
        if self.kind != "blockage" and self.release_hours is not None:
            raise fault("only a blockage has release_hours", "release_hours")
        if self.kind in ("closure", "blockage") and self.berths is not None:
            raise fault(f"a {self.kind} concerns the whole port; use an outage for single berths", "berths")
        return self
