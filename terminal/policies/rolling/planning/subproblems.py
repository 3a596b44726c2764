"""Dividing a horizon among the sectors of the quay, whose decisions do not touch each other."""

from typing import NamedTuple

import numpy as np

from optimizer.api import FORBIDDEN
from optimizer.kernels.arrays import Integers
from terminal.policies.rolling.beliefs.traffic import Sector
from terminal.policies.rolling.planning.horizon import Horizon

# Beyond the patience, each further share of it adds the mean weight to the cost of an hour of waiting.
_STEEPNESS_SHARE = 0.1
HANDLING_SHARE = 0.5
"""What an hour alongside costs a ship, next to an hour at anchor. Its cost to other ships comes on top."""


class Division(NamedTuple):
    """A sector, the indices of its ships in the horizon, and the wait from which an hour costs ever more."""

    sector: Sector
    members: Integers
    patience_min: float

    @property
    def steepness_min(self) -> float:
        """The further wait that raises the cost of an hour by the mean weight."""
        return _STEEPNESS_SHARE * max(self.patience_min, self.sector.stay_min)


def divide(horizon: Horizon, sectors: list[Sector], patience_min: list[float]) -> list[Division]:
    """A division for each sector that has ships in the horizon."""
    fits = horizon.handling != FORBIDDEN
    members = [np.flatnonzero(fits[:, sector.berths].any(1)) for sector in sectors]
    return [Division(*parts) for parts in zip(sectors, members, patience_min, strict=True) if len(parts[1])]
