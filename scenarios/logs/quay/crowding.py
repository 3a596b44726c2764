"""Continuous quays from the lengths of the ships that lay together, where the log has no positions."""

import numpy as np
import pandas as pd

from scenarios.files.cells import Floats
from scenarios.logs.quay import tuning
from scenarios.logs.quay.alongside import stays, total_at


def _crowds(calls: pd.DataFrame) -> tuple[Floats, Floats]:
    """Just after each berthing, the number of ships alongside and the sum of their lengths."""
    starts, ends = stays(calls)
    return total_at(starts, starts, ends), total_at(starts, starts, ends, calls["length_m"].to_numpy())


def measure(calls: pd.DataFrame) -> tuple[float, float, bool]:
    """The length that held the ships, their clearance, and whether the log shows that clearance.

    On a quay that is often full, the metres taken pile up just under its length, most sharply when they are
    counted with the right clearance. Without such an edge, the very fullest moments may be wrong times.
    """
    ships, metres = _crowds(calls)
    fullest = int(tuning.FULLEST_SHARE * len(calls))
    if fullest >= tuning.FEWEST_FULLEST:
        tried = np.array(tuning.CLEARANCES_TRIED_M, np.float64)
        tops = np.array([np.sort(metres + clearance * (ships - 1))[-fullest:] for clearance in tried])
        blur = np.maximum(tops[:, -1] - tops.mean(axis=1), 0.01)
        if blur.min() <= tuning.SHARP_EDGE_SHARE * tops[blur.argmin(), -1]:
            # An exponential tail's likelihood, with half the weight since successive crowds share ships.
            weights = (blur.min() / blur) ** (fullest / 2)
            weights *= np.exp(-(((tried - tuning.LIKELY_CLEARANCE_M) / tuning.CLEARANCE_SPREAD_M) ** 2) / 2)
            clearance = float(round(np.average(tried, weights=weights)))
            doubt = np.sqrt(np.average((tried - clearance) ** 2, weights=weights))
            shown = bool(doubt < tuning.CLEARANCE_SPREAD_M / 2)
            return float((metres + clearance * (ships - 1)).max()), clearance, shown
    taken = np.sort(metres + tuning.USUAL_CLEARANCE_M * (ships - 1))
    return float(taken[-1 - int(tuning.SHARE_UNPLACED * len(calls))]), tuning.USUAL_CLEARANCE_M, False


def is_continuous(calls: pd.DataFrame, named: bool) -> bool:
    """Whether metres, and not a number of berths, limit the ships that lay at a place together.

    One name that ships of many lengths share is a quay unless their number shows a limit. Without a name it
    takes more: the largest crowds must be of shorter ships.
    """
    lengths = calls["length_m"].to_numpy()
    if len(calls) < tuning.FEWEST_CALLS_AT_QUAY or np.isnan(lengths).any():
        return False
    short, long = np.quantile(lengths, [0.1, 0.9])
    ships, metres = _crowds(calls)
    if long < tuning.LEAST_LENGTH_RATIO * short or (ships > 1).mean() < tuning.LEAST_SHARE_BESIDE:
        return False
    most = np.sort(ships)[-1 - int(tuning.SHARE_UNPLACED * len(calls))]
    taken = metres + tuning.USUAL_CLEARANCE_M * ships
    room = np.quantile(taken, 1 - tuning.SHARE_UNPLACED) - taken
    roomy = int(((ships == most) & (room >= short + tuning.USUAL_CLEARANCE_M)).sum())
    # Often there were metres for one more ship, and yet one more hardly ever came.
    often = roomy >= max(tuning.FEWEST_ROOMY, tuning.LEAST_SHARE_ROOMY * len(calls))
    if often and (ships > most).sum() <= tuning.MOST_SHARE_EXCEEDING * roomy:
        return False
    crowded = ships >= most
    others = (ships > 1) & ~crowded if most > 2 else ~crowded
    if named or not others.any():
        return named
    shorter = (metres / ships)[others].mean() - (metres / ships)[crowded].mean()
    # A ship is seen in several crowds, so each crowd counts as one ship.
    return bool(shorter > tuning.SHORTER_BY_ERRORS * lengths.std() / np.sqrt(crowded.sum()))
