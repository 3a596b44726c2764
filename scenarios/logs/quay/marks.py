"""Continuous quays from the positions at which ships lay."""

import numpy as np
import pandas as pd

from scenarios.files.cells import Floats, Integers
from scenarios.logs.quay import tuning
from scenarios.logs.quay.alongside import stays
from scenarios.logs.quay.lengths import spare_m
from scenarios.logs.quay.terminals import natural_order


def placed(calls: pd.DataFrame) -> pd.DataFrame:
    """The calls with a position and a time at it, at the berths where most have one."""
    known = (calls["to_m"] > calls["from_m"]) & calls["berthed"].notna()
    usual = known.groupby(calls["berth"]).transform("mean") >= tuning.LEAST_SHARE_PLACED
    return calls[known & usual]


def lines(calls: pd.DataFrame) -> list[list[str]]:
    """The berths of placed calls, grouped by the line along which their marks are counted.

    Two berths count their marks separately if their ships share metres at once as often as by chance.
    """
    names = sorted(set(calls["berth"]), key=natural_order)
    if not 1 < len(names) <= tuning.MOST_BERTHS_GROUPED:
        return [[name] for name in names]
    codes = pd.Index(names).get_indexer(pd.Index(calls["berth"]))
    # Less an eighth at each end, since neighbours' marks may be rounded into one another.
    end = (calls["to_m"] - calls["from_m"]).to_numpy() / 8
    low, high = calls["from_m"].to_numpy() + end, calls["to_m"].to_numpy() - end
    one, other = _together(calls)
    met, clashed = np.zeros((2, len(names), len(names)))
    np.add.at(met, (codes[one], codes[other]), 1)
    np.add.at(clashed, (codes[one], codes[other]), (low[one] < high[other]) & (low[other] < high[one]))
    met, clashed = met + met.T, clashed + clashed.T
    at = [np.flatnonzero(codes == code) for code in range(len(names))]

    def apart(berth: int, line: list[int]) -> bool:
        if (clashes := clashed[berth, line].sum()) < tuning.FEWEST_CLASHES:
            return False
        lows, highs = np.sort(low[at[berth]]), np.sort(high[at[berth]])
        crossing = [
            (np.searchsorted(lows, high[at[n]]) - np.searchsorted(highs, low[at[n]], side="right")).mean()
            for n in line
        ]
        return bool(clashes > tuning.CLASHES_OVER_CHANCE * (met[berth, line] @ crossing) / len(lows))

    # Berths are numbered along a quay, so one that would suit several lines joins that of the berth before.
    found: list[list[int]] = []
    for code in range(len(names)):
        line = next((line for line in reversed(found) if not apart(code, line)), None)
        if line is None:
            found.append([code])
        else:
            line.append(code)
    return [[names[code] for code in line] for line in found]


def _together(calls: pd.DataFrame) -> tuple[Integers, Integers]:
    """The pairs of calls of which the second berthed during the first one's stay."""
    starts, ends = stays(calls)
    order = np.argsort(starts, kind="stable")
    after = np.arange(1, len(order) + 1)
    counts = np.clip(np.searchsorted(starts[order], ends[order]) - after, 0, tuning.MOST_MET)
    steps = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
    return np.repeat(order, counts), order[np.repeat(after, counts) + steps]


def from_zero(calls: pd.DataFrame) -> pd.DataFrame:
    """The placed calls of one line, with marks from 0, less the stretches that ships hardly used.

    These are the ends, and gaps that would hold a ship. The few ships that lay there are moved inside.
    """
    low, high = calls["from_m"].to_numpy(), calls["to_m"].to_numpy()
    order = np.argsort(low)
    gaps = np.r_[0, low[order][1:] - np.maximum.accumulate(high[order])[:-1]]
    gaps[gaps < np.median(high - low)] = 0
    closed, part = np.empty(len(low)), np.empty(len(low), np.int64)
    closed[order], part[order] = np.cumsum(gaps), np.cumsum(gaps > 0)
    low, high = low - closed, high - closed
    sizes = np.bincount(part)
    # A ship far from all the others has a wrong mark.
    regular = sizes[part] >= min(sizes.max(), tuning.LEAST_SHARE_OF_LINE * len(low))
    rare = int(tuning.SHARE_PAST_END * len(low))
    first, last = np.sort(low[regular])[rare], np.sort(high[regular])[-1 - rare]
    width = np.minimum(high - low, last - first)
    low = np.clip(low, first, last - width) - first
    return calls.assign(from_m=low.round(2), to_m=(low + width).round(2))


def measure(calls: pd.DataFrame) -> tuple[float, float, bool] | None:
    """The length and clearance of a line with marks from 0, and whether the log shows that clearance.

    None if no ships lay there side by side. What a ship is allotted beyond its length is clearance, of which
    the ends of a quay need none.
    """
    low, high = calls["from_m"].to_numpy(), calls["to_m"].to_numpy()
    one, other = _together(calls)
    gaps: Floats = np.maximum(low[one] - high[other], low[other] - high[one])
    beside = gaps > -np.minimum((high - low)[one], (high - low)[other]) / 4
    if len(np.unique(other[beside])) < max(1, tuning.LEAST_SHARE_BESIDE * len(calls)):
        return None
    spare = spare_m(calls)
    close = gaps[(gaps >= 0) & (gaps + spare <= tuning.WIDEST_CLEARANCE_M)]
    if len(close) < tuning.FEWEST_GAPS:
        return float(high.max() - spare), spare or tuning.USUAL_CLEARANCE_M, spare > 0
    gap = float(np.quantile(close, tuning.CLOSEST_SHARE, method="lower"))
    return float(high.max() - spare), gap + spare, True
