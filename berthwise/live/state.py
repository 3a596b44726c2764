"""All that a planner has entered or accepted: the calls with what they were told, and what is closed."""

from typing import Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from scenarios.line_ups.port_calls import Metre, PortCall, Text, Time


class Closure(BaseModel):
    """A berth, a quay or a stretch of one that is out of use for a time."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    berth: Text
    start: Time
    end: Time
    from_m: Metre | None = None
    to_m: Metre | None = None
    reason: Text = ""

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.end <= self.start:
            raise ValueError("a closure must end after it starts")
        if self.from_m is not None and self.to_m is not None and self.to_m <= self.from_m:
            raise ValueError("a closed stretch must end at a higher metre than it starts")
        return self


class State(BaseModel):
    """No two calls have the same `call`."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    calls: tuple[PortCall, ...] = Field(())
    closures: tuple[Closure, ...] = ()
