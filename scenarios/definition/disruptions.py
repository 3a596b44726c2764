"""The `[[disruptions]]` tables."""

from collections.abc import Sequence
from typing import Literal, Self

from pydantic import Field, model_validator

from scenarios.definition.durations import Duration
from scenarios.definition.validation import Cranes, Hours, Metres, Name, NonNegative, StrictTable, fault
from terminal.errors import did_you_mean
from terminal.model.berths import Berth
from terminal.model.quays import Quay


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
    from_m: Metres | None = None
    to_m: Metres | None = None
    cranes: Cranes | None = None
    stops_work: bool | None = None

    @property
    def part_keys(self) -> list[str]:
        """The keys that confine it to a part of a quay."""
        return [key for key in ("from_m", "to_m", "cranes") if getattr(self, key) is not None]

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
        if self.kind != "closure" and self.stops_work is not None:
            raise fault("only a closure has stops_work", "stops_work")
        if self.kind in ("closure", "blockage") and self.berths is not None:
            raise fault(f"a {self.kind} concerns the whole port; use an outage for single berths", "berths")
        if self.kind in ("closure", "blockage") and self.part_keys:
            cause = f"a {self.kind} concerns the whole port; use an outage for a part of a quay"
            raise fault(cause, self.part_keys[0])
        if self.cranes and len(self.part_keys) > 1:
            raise fault("give either a stretch or cranes; for both, write two disruptions", "cranes")
        if self.to_m is not None and self.to_m <= (self.from_m or 0):
            raise fault(f"must be more than from_m, which is {self.from_m or 0:g}", "to_m")
        return self

    def check_places(self, places: Sequence[Berth | Quay], *key: str | int) -> None:
        """Refuse a name, a stretch or cranes that the port does not have. `key` leads to this table."""
        by_name = {place.name: place for place in places}
        quays = [place.name for place in places if isinstance(place, Quay)]
        for name in self.berths or ():
            if name not in by_name:
                what = "berth or quay" if quays else "berth"
                raise fault(f"there is no {what} '{name}'. {did_you_mean(name, by_name)}", *key, "berths")
        if not self.part_keys:
            return
        if not quays:
            raise fault("this is for a part of a quay, and there are no [[quays]]", *key, self.part_keys[0])
        if not self.berths and len(quays) > 1:
            raise fault(f'say which quay it strikes, such as berths = ["{quays[0]}"]', *key)
        for name in self.berths or quays:
            quay = by_name[name]
            if not isinstance(quay, Quay):
                raise fault(f"'{name}' is a berth, which is struck as a whole", *key, self.part_keys[0])
            if (self.cranes or 0) > (quay.cranes or 0):
                raise fault(f"the quay '{name}' has {quay.cranes or 'no'} cranes", *key, "cranes")
            if (self.from_m or 0) >= quay.length_m or (self.to_m or 0) > quay.length_m:
                cause = f"the quay '{name}' ends at {quay.length_m:g} m"
                raise fault(cause, *key, "from_m" if self.to_m is None else "to_m")
