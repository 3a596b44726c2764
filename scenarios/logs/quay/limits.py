"""The largest ship that each berth takes."""

import math
from typing import Any

import numpy as np
import pandas as pd

from scenarios.files.cells import Floats
from scenarios.logs.quay import tuning

BerthEntry = dict[str, Any]
"""As a scenario file lists it."""

_SIZE_OF_LIMIT = {"length_m": "length_m", "depth_m": "draft_m"}


def limits_at(berth: str, calls: pd.DataFrame) -> dict[str, float]:
    """The largest sizes seen at a berth, if its terminal's larger ships avoid it too often for chance.

    Otherwise the berth takes the largest of `calls`, which are those of its terminal.
    """
    limits = {}
    for limit, size in _SIZE_OF_LIMIT.items():
        known = calls[size].notna()
        if known.any():
            here = calls["berth"][known] == berth
            seen = calls[size][known][here].max() if berth and here.any() else math.inf
            avoided = (1 - here.mean()) ** (calls[size] > seen).sum() < tuning.LIMIT_P_VALUE
            limits[limit] = float(seen if avoided else calls[size].max())
    return limits


def widen_to_fit(berths: list[BerthEntry], lengths: Floats, drafts: Floats) -> None:
    """Raise limits until each ship fits one of the berths, choosing the berth that is nearest to fitting."""
    ships = np.unique(np.nan_to_num(np.column_stack([lengths, drafts])), axis=0)
    while True:
        limits = np.array([[berth.get(limit, np.inf) for limit in _SIZE_OF_LIMIT] for berth in berths])
        for room in np.unique(limits, axis=0):
            ships = ships[(ships > room).any(axis=1)]
        if not len(ships):
            return
        nearest = berths[int((ships[-1] / limits).max(axis=1).argmin())]
        for limit, size in zip(_SIZE_OF_LIMIT, ships[-1].tolist(), strict=True):
            if limit in nearest:
                nearest[limit] = max(nearest[limit], size)
