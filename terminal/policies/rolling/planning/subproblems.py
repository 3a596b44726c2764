"""Splitting a horizon into a subproblem per berth group. Groups share no ship, so they decide apart."""

from typing import NamedTuple

import numpy as np

from optimizer.api import FORBIDDEN
from optimizer.kernels.arrays import Integers
from terminal.policies.rolling.beliefs.traffic import BerthGroup
from terminal.policies.rolling.planning.horizon import Horizon


class Subproblem(NamedTuple):
    """A berth group, its ships' indices in the horizon, and the wait from which an hour costs ever more."""

    group: BerthGroup
    members: Integers
    patience_min: float
    steepness_share: float

    @property
    def steepness_min(self) -> float:
        """The further wait that raises the cost of an hour by the mean weight."""
        return self.steepness_share * max(self.patience_min, self.group.stay_min)


def decompose(
    horizon: Horizon, groups: list[BerthGroup], patience_min: list[float], steepness_share: float
) -> list[Subproblem]:
    """A subproblem for each berth group that has ships in the horizon."""
    if len(groups) == 1:
        return [Subproblem(groups[0], np.arange(len(horizon.ships)), patience_min[0], steepness_share)]
    fits = horizon.handling != FORBIDDEN
    members = [np.flatnonzero(fits[:, group.berths].any(1)) for group in groups]
    parts = zip(groups, members, patience_min, strict=True)
    return [Subproblem(*own, steepness_share) for own in parts if len(own[1])]
