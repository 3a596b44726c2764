"""Sorting calls into ship classes."""

import math
from itertools import pairwise

import numpy as np
import pandas as pd
from scipy import stats

from scenarios.files.cells import Floats
from scenarios.logs.fitting import tuning
from scenarios.logs.quay.terminals import natural_order


def class_names(calls: pd.DataFrame) -> "pd.Series[str]":
    """The class of each call of one terminal: the log's own if it has several, or a band of lengths."""
    counts = calls["class"].value_counts().drop("", errors="ignore")
    if len(counts) > 1:
        few = len(counts) <= 3 and len(calls) < 10 * tuning.FEWEST_IN_NAMED_CLASS
        kept = (
            counts.index
            if few
            else counts[counts >= tuning.FEWEST_IN_NAMED_CLASS].index[: tuning.MOST_NAMED_CLASSES]
        )
        return calls["class"].where(calls["class"].isin(kept), "other")
    name = str(counts.index[0]) if len(counts) else "ships"
    known = calls[calls["length_m"].notna()].sort_values("length_m")
    cuts = _length_cuts(known["length_m"].to_numpy(), np.log(known["handling_hours"].to_numpy()))
    if not cuts:
        return pd.Series(name, index=calls.index)
    bands = np.array([*(f"{name} to {cut} m" for cut in cuts), f"{name} over {cuts[-1]} m"])
    lengths = calls["length_m"].fillna(known["length_m"].median())
    return pd.Series(bands[np.searchsorted(cuts, lengths)], index=calls.index)


def ordered_classes(calls: pd.DataFrame, names: "pd.Series[str]") -> list[tuple[str, pd.DataFrame]]:
    """Each class with its calls, the smallest ships first."""
    classes = [(str(name), members) for name, members in calls.groupby(names)]
    return sorted(classes, key=lambda entry: (entry[1]["length_m"].fillna(0).mean(), natural_order(entry[0])))


def _length_cuts(lengths: Floats, log_hours: Floats) -> list[int]:
    """The whole metres that part the ascending lengths so that handling varies least within the parts."""
    count = len(lengths)
    fewest = max(tuning.FEWEST_TO_JUDGE, int(tuning.LEAST_BAND_SHARE * count))
    if count < 2 * fewest:
        return []
    # The best of many cuts explains something by chance alone, so a cut must earn well more than that.
    least_gain = float(log_hours.var()) * max(3 * math.log(count), tuning.LEAST_BAND_GAIN * count) + 1e-9
    edges = [0, count]
    while len(edges) <= tuning.MOST_LENGTH_CLASSES:
        parts = pairwise(edges)
        gain, edge = max(_best_cut(lengths, log_hours, start, end, fewest) for start, end in parts)
        if gain < least_gain:
            break
        edges = sorted([*edges, edge])
    return [math.ceil(lengths[edge - 1]) for edge in edges[1:-1]]


def _best_cut(lengths: Floats, log_hours: Floats, start: int, end: int, fewest: int) -> tuple[float, int]:
    values, size = log_hours[start:end] - log_hours[start:end].mean(), end - start
    left = np.arange(1, size)
    gain = np.cumsum(values)[:-1] ** 2 * size / (left * (size - left))
    step = np.diff(lengths[start:end])
    gain[
        (left < fewest)
        | (size - left < fewest)
        | (np.ceil(lengths[start : end - 1]) >= lengths[start + 1 : end])
    ] = 0
    # Of the cuts about as good as the best, the natural one lies in the widest gap between lengths.
    best = int(np.argmax(np.where(gain >= max(0.9 * gain.max(), 1e-12), step, -1)))
    return float(gain[best]), start + 1 + best


def size_range(sizes: "pd.Series[float]") -> list[float] | None:
    """The ends of the uniform distribution that stands in for a class's lengths or drafts."""
    known = sizes.dropna().to_numpy()
    if not len(known):
        return None
    low, high = known.min(), known.max()
    if high > low and stats.kstest(known, stats.uniform(low, high - low).cdf).pvalue < tuning.UNIFORM_P_VALUE:
        # The extremes would make a few outsize ships seem common, so the mean and spread are matched instead.
        mean = known.mean()
        reach = min(math.sqrt(3) * known.std(), mean - low, high - mean)
        low, high = max(low, round(mean - reach, 1)), min(high, round(mean + reach, 1))
    return sorted([float(low), float(high)])
