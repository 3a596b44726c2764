"""The options of `pso`, which a scenario gives under `[policies]`."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field


class PsoOptions(BaseModel):
    """See docs/policy.md."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    objective: Literal["robust", "plain"] = "robust"
    moves: int = Field(1000, ge=0, le=10_000_000)
    futures: int = Field(60, ge=0, le=100_000)
    patience_hours: float | None = Field(None, ge=0, le=1_000_000)
