"""The cranes of a fitted quay, and the moves and cranes of its classes."""

from typing import Any

import numpy as np
import pandas as pd

from scenarios.logs.fitting import tuning
from scenarios.logs.fitting.handling import fit_handling
from scenarios.logs.fitting.quality import rounded
from scenarios.logs.quay.alongside import stays, total_at
from scenarios.logs.quay.moves import MovesFit


def crane_keys(calls: pd.DataFrame, fit: MovesFit | None) -> dict[str, Any]:
    """The keys by which a quay with these calls works its ships, if moves and cranes explain their stays."""
    calls = calls[calls["berthed"].notna()]
    if fit is None or fit.crane_exponent is None or fit.r_squared < tuning.LEAST_MOVES_R_SQUARED:
        return {}
    if calls["cranes"].isna().all():
        return {}
    cranes = calls["cranes"].fillna(calls["cranes"].median()).to_numpy()
    starts, ends = stays(calls)
    at_once = np.quantile(total_at(starts, starts, ends, cranes), tuning.CRANES_AT_ONCE_SHARE)
    return {
        "cranes": int(np.clip(round(max(at_once, cranes.max())), 1, tuning.MOST_CRANES)),
        "crane_moves_per_hour": rounded(float(np.clip(1 / fit.hours_per_move, 0.1, 100_000))),
        "crane_exponent": fit.crane_exponent,
        "fixed_hours": round(fit.fixed_hours, 2),
    }


def work_keys(calls: pd.DataFrame, most_cranes: int) -> dict[str, Any]:
    """A class's `moves`, if most of its calls have them, and its `cranes` where a quay has so many."""
    moves, cranes = calls["moves"].dropna().to_numpy(), calls["cranes"].dropna().to_numpy()
    keys: dict[str, Any] = {}
    if 2 * len(moves) >= len(calls):
        keys["moves"] = fit_handling(moves).table
    if most_cranes and len(cranes):
        # Simulated ships take all the cranes that they may, so the most is the mean of what they had.
        usual = np.sort([np.quantile(cranes, tuning.ODD_CRANES_SHARE), cranes.mean()]).round()
        keys["cranes"] = usual.clip(1, most_cranes).astype(int).tolist()
    return keys
