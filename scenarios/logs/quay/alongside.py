"""Which ships lay alongside together."""

from typing import Any

import numpy as np
import pandas as pd

from scenarios.files.cells import Floats, groups
from scenarios.logs.calls.occupancy import ships_present
from scenarios.logs.quay import tuning


def seconds(times: "pd.Series[Any]") -> Floats:
    """Times as seconds since 1970; NaN where there is none."""
    return np.asarray((times - pd.Timestamp(0)).dt.total_seconds(), np.float64)


def stays(calls: pd.DataFrame) -> tuple[Floats, Floats]:
    """When each call took its berth and left it, in seconds, less a margin for loosely logged times.

    The margin is wider under a name that seldom has more than one ship: there a short overlap is a handover.
    """
    lasts = calls["handling_hours"].to_numpy() * 3600
    starts = seconds(calls["berthed"])
    starts = np.where(np.isnan(starts), seconds(calls["departed"]) - lasts, starts)
    ends = starts + lasts - np.minimum(tuning.HANDOVER_SECONDS, lasts / 10)
    early = starts + lasts - np.minimum(tuning.SHORT_OVERLAP_SECONDS, lasts / 4)
    for _, at in groups(calls["berth"].to_numpy()):
        if np.median(ships_present(starts[at], early[at])) <= 1:
            ends[at] = early[at]
    return starts, ends


def ready_times(calls: pd.DataFrame, starts: Floats) -> Floats:
    """When each call could have berthed: its arrival, plus the time that even the promptest ships took."""
    arrivals = seconds(calls["arrival"])
    return np.asarray(np.minimum(starts, arrivals + np.quantile(starts - arrivals, tuning.PROMPTEST_SHARE)))


def total_at(times: Floats, starts: Floats, ends: Floats, amounts: Floats | None = None) -> Floats:
    """At each time, the number of stays under way, or the sum of their amounts."""

    def so_far(events: Floats) -> Floats:
        order = np.argsort(events)
        sums = np.r_[0.0, np.cumsum(np.ones(len(events)) if amounts is None else amounts[order])]
        return np.asarray(sums[np.searchsorted(events[order], times, side="right")])

    return so_far(starts) - so_far(ends)


def time_shares(starts: Floats, ends: Floats) -> Floats:
    """For each number from 0 up, the share of the time during which at least so many stays were under way."""
    times = np.sort(np.r_[starts, ends])
    counts = total_at(times[:-1], starts, ends).astype(np.int64)
    spent = np.bincount(counts, np.diff(times), minlength=len(starts) + 1)
    return np.cumsum(spent[::-1])[::-1] / max(spent.sum(), 1)
