"""The `[port]` and `[tide]` tables: the time between ships, the channel, and the water in it."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from scenarios.definition.validation import Hours, Name, StrictTable, fault
from scenarios.files.options import DateOrder, DecimalMark
from scenarios.files.units import unit_named

_SYNTHETIC_KEYS = ("mean_level_m", "spring_range_m", "neap_range_m")


class PortTable(StrictTable):
    """A key that is not given is None."""

    approach_hours: Hours | None = None
    changeover_hours: Hours | None = None
    channel_depth_m: float | None = Field(None, ge=-20, le=1000)
    """Below chart datum. A channel that dries has a negative depth."""
    under_keel_share: float | None = Field(None, ge=0, le=1)
    under_keel_m: float | None = Field(None, ge=0, le=100)
    timezone: Name | None = None
    """The clock of the scenario's times, if it is not that of the tide table."""


class TideTable(StrictTable):
    """A tide table in a file, with what the file does not say of itself, or else a synthetic tide."""

    file: Annotated[str, Field(min_length=1)] | None = None
    unit: Literal["m", "cm", "mm", "ft"] | None = None
    timezone: Name | None = None
    """The clock of the file's times."""
    datum_m: float | None = Field(None, ge=-1000, le=1000)
    """How far the file's zero lies above chart datum. It is added to every height."""
    column: Name | None = None
    """The header of the heights, where several columns could be meant."""
    sheet: str | None = None
    date_order: DateOrder | None = None
    decimal: DecimalMark | None = None
    encoding: str | None = None
    mean_level_m: float | None = Field(None, ge=-100, le=100)
    spring_range_m: float | None = Field(None, ge=0, le=30)
    neap_range_m: float | None = Field(None, ge=0, le=30)

    @field_validator("unit", mode="before")
    @classmethod
    def _any_spelling(cls, given: Any) -> Any:
        return (unit_named(given.strip().lower()) or given) if isinstance(given, str) else given

    @model_validator(mode="after")
    def _check_one_kind(self) -> Self:
        given = [key for key, value in self if value is not None]
        for key in given:
            if self.file and key in _SYNTHETIC_KEYS:
                raise fault("the file gives the heights. Leave out this key or the file", key)
            if not self.file and key not in _SYNTHETIC_KEYS:
                raise fault("this key describes a tide table, but no file is given", key)
        if not self.file and len(given) < len(_SYNTHETIC_KEYS):
            raise fault("give a file, or all of mean_level_m, spring_range_m and neap_range_m")
        if (self.neap_range_m or 0) > (self.spring_range_m or 0):
            raise fault("must not be more than spring_range_m", "neap_range_m")
        return self
