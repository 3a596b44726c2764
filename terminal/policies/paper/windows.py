"""When the tide lets a ship pass, as a table."""

import math

import numpy as np

from optimizer.kernels.arrays import Reals
from terminal.model.view import Briefing


def passage_windows(briefing: Briefing, draft_m: float | None, since_min: int, until_min: int) -> Reals:
    """A row with the first and the last minute of each window to set out in. The last row never closes."""
    channel, rows = briefing.channel, []
    if channel and draft_m is not None and channel.restricts(draft_m):
        for window in channel.passages(draft_m, briefing.approach_min, since_min):
            rows.append(window)
            if window[1] > until_min:
                break
    return np.array([*rows, (rows[-1][1] + 1 if rows else -math.inf, math.inf)], np.float64)
