"""A whole scenario, and the rules that tie its tables together."""

from collections import Counter
from collections.abc import Sequence
from datetime import date, datetime
from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, ValidationInfo, field_validator, model_validator

from scenarios.definition import occupancy
from scenarios.definition.arrivals.patterns import Arrivals, Pattern
from scenarios.definition.berths import BerthTable
from scenarios.definition.call_log import CallsTable
from scenarios.definition.disruptions import DisruptionTable
from scenarios.definition.overrides import parse_value
from scenarios.definition.planning import Planning, Uncertainty
from scenarios.definition.port import PortTable, TideTable
from scenarios.definition.quays import QuayTable
from scenarios.definition.ship_classes import QuayTerms, ShipClass
from scenarios.definition.validation import Name, StrictTable, fault
from terminal.model.berths import Berth
from terminal.model.calls import fit_matrix
from terminal.model.quays import Quay

FORMAT = 1
MOST_BERTHS = 500
MOST_QUAYS = 50
MOST_DAYS = 365_000
MOST_REPLICATIONS = 100_000
DEFAULT_DAYS = 180
DEFAULT_START = datetime(2027, 1, 4)  # a Monday


class Scenario(StrictTable):
    """A port and its traffic, which is either generated from `ship_classes` or replayed from `calls`."""

    format: int
    name: Name
    description: str = ""
    start: datetime | None = None
    days: float | None = Field(None, ge=0.01, le=MOST_DAYS)
    warmup_days: float | Literal["auto"] = 0.0
    replications: int = Field(10, ge=1, le=MOST_REPLICATIONS)
    seed: int = Field(1, ge=0, lt=2**63)
    berths: tuple[BerthTable, ...] = Field((), max_length=MOST_BERTHS)
    berth_count: int | None = Field(None, ge=1, le=MOST_BERTHS)
    quays: tuple[QuayTable, ...] = Field((), max_length=MOST_QUAYS)
    port: PortTable = PortTable()
    tide: TideTable | None = None
    ship_classes: tuple[ShipClass, ...] = ()
    arrivals: Arrivals | None = None
    calls: CallsTable | None = None
    uncertainty: Uncertainty = Uncertainty()
    planning: Planning = Planning()
    terms: QuayTerms = QuayTerms()
    disruptions: tuple[DisruptionTable, ...] = ()
    policies: dict[Name, dict[str, Any]] = Field(default_factory=dict)

    @model_validator(mode="before")
    @classmethod
    def _check_first(cls, given: Any) -> Any:
        # These come first, since they would cause misleading complaints about other keys.
        if isinstance(given, dict) and given.get("format", FORMAT) not in (FORMAT, str(FORMAT)):
            raise fault(f"this Berthwise reads format {FORMAT}, not {given['format']!r}", "format")
        if isinstance(given, dict) and given.get("calls") and given.get("arrivals"):
            raise fault(
                "the ships come from a call log. Change calls.scale or calls.jitter_hours, "
                "or make a scenario with 'berthwise fit'",
                "arrivals",
            )
        return given

    @field_validator("start", mode="before")
    @classmethod
    def _check_start(cls, given: Any) -> Any:
        if not isinstance(given, str | date | None):
            raise fault("give a date such as 2027-01-04")
        return given

    @field_validator("start")
    @classmethod
    def _keep_local_clock(cls, start: datetime | None) -> datetime | None:
        if start is not None and not 1900 <= start.year <= 3000:
            raise fault("the year must lie between 1900 and 3000")
        return start and start.replace(tzinfo=None, second=0, microsecond=0)

    @field_validator("warmup_days", mode="before")
    @classmethod
    def _check_warmup(cls, given: Any) -> Any:
        given = parse_value(given.lower()) if isinstance(given, str) else given
        if given != "auto" and not (isinstance(given, int | float) and 0 <= given <= MOST_DAYS):
            raise fault(f'must be a number of days from 0 up, or "auto", not {given!r}')
        return given

    @model_validator(mode="after")
    def _check_together(self, info: ValidationInfo) -> Self:
        _check_unique("berths", self.berths)
        _check_unique("quays", self.places() if self.quays else ())
        _check_unique("ship_classes", self.ship_classes)
        if self.berth_count and self.quays and not self.berths:
            cause = f"there are no berths to count. Change quays.{self.quays[0].name}.length_m instead"
            raise fault(cause, "berth_count")
        if self.calls is None:
            if (info.context or {}).get("needs_traffic", True):
                self._check_generated_traffic()
        else:
            for number, ships in enumerate(self.ship_classes):
                for key in ("handling_hours", "moves", "length_m", "draft_m", "terminal", "arrivals"):
                    if getattr(ships, key) is not None:
                        raise fault("the call log gives this, not the class", "ship_classes", number, key)
        places = self.places()
        for number, disruption in enumerate(self.disruptions if places else ()):
            disruption.check_places(places, "disruptions", number)
        if self.days is not None:
            self._check_span(self.days)
        return self

    def _check_generated_traffic(self) -> None:
        if not self.berths and not self.quays:
            raise fault("list at least one berth, or a quay under [[quays]]", "berths")
        if not self.ship_classes or self.arrivals is None:
            raise fault("give [[ship_classes]] and [arrivals], or a call log under [calls]")
        if not any(ships.share for ships in self.ship_classes):
            raise fault("at least one class needs a share above 0", "ship_classes")
        for number, ships in enumerate(self.ship_classes):
            if ships.handling_hours is None and ships.moves is None:
                cause = "this key is required, unless the class has moves"
                raise fault(cause, "ship_classes", number, "handling_hours")
            self._check_fit(ships, "ship_classes", number)

    def _check_fit(self, ships: ShipClass, *key: str | int) -> None:
        length_m, draft_m = (limits[1] if limits else np.nan for limits in (ships.length_m, ships.draft_m))
        terminal = ships.terminal or ""
        if fit_matrix(self.quay(), np.array([length_m]), np.array([draft_m]), np.array([terminal])).any():
            return
        if self.quays and ships.length_m is None:
            raise fault("a ship needs a length to lie at a quay", *key, "length_m")
        holding = [quay for quay in self.continuous_quays() if quay.holds(length_m, draft_m, terminal)]
        if not holding:
            ship = describe_ship(length_m, draft_m, terminal)
            raise fault(f"its largest ships fit no {self.place_word} ({ship})", *key)
        if not any(quay.crane_choices(bool(ships.moves), *ships.crane_range) for quay in holding):
            most = max(quay.cranes or 0 for quay in holding)
            cause = f"it needs {ships.crane_range[0]} cranes, and no quay that holds it has more than {most}"
            raise fault(cause, *key, "cranes")

    def _check_span(self, days: float) -> None:
        if self.fixed_warmup_days >= days:
            raise fault(f"must be less than the {days:g} days of the scenario", "warmup_days")
        for number, disruption in enumerate(self.disruptions):
            if (disruption.start_day or 0) >= days:
                raise fault(
                    f"lies beyond the {days:g} days of the scenario", "disruptions", number, "start_day"
                )
        for place, pattern in self.patterns().items():
            if pattern.pattern == "surge" and (pattern.surge_start_day or 0) >= days:
                raise fault(f"lies beyond the {days:g} days of the scenario", *place, "surge_start_day")

    @property
    def fixed_warmup_days(self) -> float:
        """The warm-up, or 0 while it is still to be chosen."""
        return 0.0 if self.warmup_days == "auto" else self.warmup_days

    def patterns(self) -> dict[tuple[str | int, ...], Pattern]:
        """Every arrival pattern, by its place in the file."""
        found: dict[tuple[str | int, ...], Pattern] = {("arrivals",): self.arrivals} if self.arrivals else {}
        for number, ships in enumerate(self.ship_classes):
            if ships.arrivals:
                found["ship_classes", number, "arrivals"] = ships.arrivals
        return found

    def quay(self) -> tuple[Berth, ...]:
        """The berths in use: `berth_count` drops the last listed, or adds copies of the last."""
        berths = [table.berth() for table in self.berths[: self.berth_count]]
        while berths and len(berths) < (self.berth_count or 0):
            name = f"{self.berths[-1].name}+{len(berths) - len(self.berths) + 1}"
            berths.append(berths[-1]._replace(name=name))
        return tuple(berths)

    def continuous_quays(self) -> tuple[Quay, ...]:
        return tuple(table.quay() for table in self.quays)

    def places(self) -> tuple[Berth | Quay, ...]:
        """The berths in use and the quays, by their ids in a run."""
        return (*self.quay(), *self.continuous_quays())

    @property
    def place_word(self) -> str:
        """What ships lie at here, for a message."""
        return "berth" if not self.quays else "berth or quay" if self.berths else "quay"

    def shares(self) -> list[float]:
        """Each class's part of the generated calls."""
        total = sum(ships.share for ships in self.ship_classes)
        return [ships.share / total for ships in self.ship_classes]

    def mean_handling_hours(self) -> list[float]:
        """Each generated class's mean handling time at speed 1."""
        return [ships.mean_handling_hours for ships in self.ship_classes]

    def generated_per_day(self) -> float:
        """The long-run rate. An occupancy refers to the listed berths, so `berth_count` keeps the traffic."""
        assert self.arrivals is not None
        if self.arrivals.occupancy is None:
            return self.arrivals.per_day or 0.0
        quays = self.continuous_quays()
        return occupancy.calls_per_day(self.arrivals.occupancy, self.ship_classes, self.berths, quays)


def describe_ship(length_m: float, draft_m: float, terminal: str) -> str:
    """What is known of the things that decide where a ship fits."""
    facts = [f"{name} {size:g} m" for name, size in (("length", length_m), ("draft", draft_m)) if size > 0]
    return ", ".join(facts + ([f"terminal '{terminal}'"] if terminal else []))


def _check_unique(key: str, tables: Sequence[BerthTable | Berth | Quay | ShipClass]) -> None:
    for name, count in Counter(table.name for table in tables).items():
        if count > 1:
            raise fault(f"the name '{name}' is used {count} times", key)
