"""The `[arrivals]` table: how many ships come, and in what rhythm."""

from typing import Literal, Self

from pydantic import Field, model_validator

from scenarios.definition.validation import Hours, NonNegative, Positive, StrictTable, fault

KEYS_OF_PATTERN = {
    "poisson": (),
    "erlang": ("k",),
    "liner": ("lateness_hours", "persistence", "skip_share"),
    "bunched": ("convoy_size", "convoy_hours"),
    "seasonal": ("by_hour", "by_weekday", "by_month"),
    "surge": ("surge_factor", "surge_start_day", "surge_days"),
}
_PROFILE_LENGTHS = {"by_hour": 24, "by_weekday": 7, "by_month": 12}


class Pattern(StrictTable):
    """A rhythm of arrivals. The keys of all patterns may stand together, so that a study can vary it."""

    pattern: Literal["poisson", "erlang", "liner", "bunched", "seasonal", "surge"] = "poisson"
    k: int = Field(2, ge=1, le=10_000)
    lateness_hours: float = Field(12, ge=0, le=336)
    persistence: float = Field(0.6, ge=0, lt=1)
    skip_share: float = Field(0.08, ge=0, le=0.9)
    convoy_size: float = Field(4, ge=1, le=1000)
    convoy_hours: Hours = 6
    by_hour: tuple[NonNegative, ...] | None = None
    by_weekday: tuple[NonNegative, ...] | None = None
    by_month: tuple[NonNegative, ...] | None = None
    surge_factor: float = Field(1.5, ge=1, le=100)
    surge_start_day: NonNegative | None = None
    surge_days: Positive | None = None

    @model_validator(mode="after")
    def _check_profiles(self) -> Self:
        for key, length in _PROFILE_LENGTHS.items():
            profile = getattr(self, key)
            if profile is not None and len(profile) != length:
                raise fault(f"needs {length} numbers, not {len(profile)}", key)
            if profile is not None and not any(profile):
                raise fault("needs at least one number above 0", key)
        return self

    @property
    def idle_keys(self) -> list[str]:
        """Keys that were changed from their default but belong to another pattern."""
        others = [key for name, keys in KEYS_OF_PATTERN.items() if name != self.pattern for key in keys]
        return [key for key in others if getattr(self, key) != Pattern.model_fields[key].default]

    def surge_span_days(self, warmup_days: float, days: float) -> tuple[float, float]:
        """When a surge begins and ends. By default it takes a tenth of the counted days, a third in."""
        counted = days - warmup_days
        first = warmup_days + counted / 3 if self.surge_start_day is None else self.surge_start_day
        return first, min(days, first + (self.surge_days or counted / 10))


class Arrivals(Pattern):
    """The long-run rate, and the pattern of every class that has none of its own."""

    occupancy: float | None = Field(None, gt=0, le=5)
    per_day: Positive | None = None

    @model_validator(mode="after")
    def _check_rate(self) -> Self:
        if (self.occupancy is None) == (self.per_day is None):
            raise fault("give either occupancy or per_day")
        return self
