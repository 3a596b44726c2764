"""The `[[quays]]` tables."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from scenarios.definition.validation import Cranes, Hours, Metres, Name, Positive, StrictTable, fault
from terminal.model.quays import Quay

_DEFAULTS = Quay("", 0)
CRANE_KEYS = ("crane_moves_per_hour", "crane_exponent", "fixed_hours")


class Stretch(StrictTable):
    """The depth from the end of the stretch before, or from metre 0, up to `to_m`."""

    to_m: Annotated[Metres, Field(gt=0)]
    depth_m: Positive


class QuayTable(StrictTable):
    name: Name
    length_m: Annotated[Metres, Field(ge=1)]
    clearance_m: Metres = 0
    depth_m: Positive | None = None
    depths: tuple[Stretch, ...] | None = Field(None, min_length=1, max_length=100)
    cranes: Cranes | None = None
    crane_moves_per_hour: float = Field(_DEFAULTS.crane_moves_per_hour, ge=0.1, le=100_000)
    crane_exponent: float = Field(_DEFAULTS.crane_exponent, gt=0, le=1)
    fixed_hours: Hours = 0
    speed: float = Field(1.0, ge=0.01, le=100)
    terminal: Name | None = None

    @model_validator(mode="after")
    def _check_depths(self) -> Self:
        if self.depths is None:
            return self
        if self.depth_m is not None:
            raise fault("give either depth_m or depths", "depths")
        ends = [stretch.to_m for stretch in self.depths]
        for lower, upper in pairwise(ends):
            if upper <= lower:
                raise fault(f"to_m must rise along the quay, but {upper:g} follows {lower:g}", "depths")
        if ends[-1] != self.length_m:
            cause = f"the last stretch ends at {ends[-1]:g} m, and the quay at {self.length_m:g} m"
            raise fault(cause, "depths")
        return self

    def quay(self) -> Quay:
        depths = [(stretch.to_m, stretch.depth_m) for stretch in self.depths or ()]
        return Quay(
            self.name,
            self.length_m,
            self.clearance_m,
            ((self.length_m, self.depth_m),) if self.depth_m else tuple(depths),
            self.cranes,
            self.crane_moves_per_hour,
            self.crane_exponent,
            self.fixed_hours,
            self.speed,
            self.terminal or "",
        )
