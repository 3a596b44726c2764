"""Random lengths of time, such as a ship's handling."""

import math
from typing import Annotated, Any, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import BeforeValidator, Field, model_validator

from scenarios.definition.validation import PositiveHours, StrictTable, fault


class Distribution(StrictTable):
    """A distribution of hours, or of moves, given by its mean."""

    distribution: Literal["lognormal", "gamma", "erlang", "exponential", "fixed"]
    mean: PositiveHours
    cv: float | None = Field(None, ge=0, le=10)
    k: int | None = Field(None, ge=1, le=10_000)

    @model_validator(mode="after")
    def _check_shape(self) -> Self:
        needed = {"lognormal": "cv", "gamma": "cv", "erlang": "k"}.get(self.distribution)
        if needed and getattr(self, needed) is None:
            raise fault(f"the {self.distribution} distribution needs {needed}")
        return self

    @property
    def idle_keys(self) -> list[str]:
        """Keys that are set but mean nothing to this distribution."""
        used = {"lognormal": "cv", "gamma": "cv", "erlang": "k"}.get(self.distribution)
        return [key for key in ("cv", "k") if key != used and getattr(self, key) is not None]

    def draw_hours(self, size: int, rng: np.random.Generator) -> NDArray[np.float64]:
        cv = {"fixed": 0.0, "exponential": 1.0, "erlang": (self.k or 1) ** -0.5}.get(
            self.distribution, self.cv
        )
        if not cv or cv < 1e-9:
            return np.full(size, self.mean)
        if self.distribution == "lognormal":
            variance = math.log1p(cv**2)
            return self.mean * rng.lognormal(-variance / 2, math.sqrt(variance), size)
        return rng.gamma(cv**-2, self.mean * cv**2, size)


def _number_is_fixed(given: Any) -> Any:
    return {"distribution": "fixed", "mean": given} if isinstance(given, int | float) else given


Duration = Annotated[Distribution, BeforeValidator(_number_is_fixed)]
