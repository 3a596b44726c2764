"""Means and paired differences over replications, with 95% intervals from Student's t."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from scipy.special import stdtrit
from typing_extensions import TypedDict

Figures = Mapping[str, float]


class Estimate(TypedDict):
    """A mean and its interval. One replication gives no interval."""

    mean: float
    low: float | None
    high: float | None


class Difference(Estimate):
    """A policy minus the baseline, and the policy over the baseline, on the same replications."""

    significant: bool
    ratio: Estimate | None


def t_quantile(samples: int, confidence: float = 0.95) -> float:
    return float(stdtrit(samples - 1, (1 + confidence) / 2))


def estimate(values: Sequence[float], confidence: float = 0.95) -> Estimate:
    """The mean of independent replications."""
    if len(values) > 1 and min(values) == max(values):  # spare equal values a spread made of rounding
        return around(values[0], 0.0)
    mean = math.fsum(values) / len(values)
    if len(values) < 2:
        return around(mean, None)
    return around(
        mean, t_quantile(len(values), confidence) * float(np.std(values, ddof=1)) / len(values) ** 0.5
    )


def around(mean: float, half: float | None) -> Estimate:
    if half is None:
        return {"mean": float(mean), "low": None, "high": None}
    return {"mean": float(mean), "low": float(mean - half), "high": float(mean + half)}


def half_width(value: Estimate) -> float | None:
    return None if value["low"] is None or value["high"] is None else (value["high"] - value["low"]) / 2


def excludes_zero(value: Estimate) -> bool:
    return value["low"] is not None and value["high"] is not None and (value["low"] > 0 or value["high"] < 0)


def ratio(above: Sequence[float], below: Sequence[float]) -> Estimate | None:
    """The ratio of two paired means, with Fieller's interval.

    That interval leaves out 1 exactly when the paired difference is significant. It does not exist where
    the denominator cannot be told from 0.
    """
    top, bottom = math.fsum(above) / len(above), math.fsum(below) / len(below)
    if bottom == 0:
        return None
    point = top / bottom
    if len(above) < 2:
        return around(point, None)
    # Centred on the point estimate, the quadratic keeps its digits when the two series are nearly equal.
    residual = np.subtract(above, point * np.array(below))
    spread = np.cov(residual, below) * t_quantile(len(above)) ** 2 / len(above)
    curvature = bottom**2 - spread[1, 1]
    if curvature <= 0:
        return around(point, None)
    root = math.sqrt(spread[0, 1] ** 2 + curvature * spread[0, 0])
    low, high = (float(point + (sign * root - spread[0, 1]) / curvature) for sign in (-1, 1))
    return {"mean": point, "low": low, "high": high}


def estimates(runs: Sequence[Figures]) -> dict[str, Estimate]:
    """Each figure over the replications in which it is defined."""
    names = dict.fromkeys(name for run in runs for name in run)
    return {name: estimate([run[name] for run in runs if name in run]) for name in names}


def differences(runs: Sequence[Figures], baseline: Sequence[Figures]) -> dict[str, Difference]:
    """Each figure against the baseline, over the replications in which both have it."""
    found: dict[str, Difference] = {}
    for name in dict.fromkeys(name for run in runs for name in run if name != "calls"):
        pairs = [(a[name], b[name]) for a, b in zip(runs, baseline, strict=True) if name in a and name in b]
        if pairs:
            gap = estimate([ours - theirs for ours, theirs in pairs])
            found[name] = {
                **gap,
                "significant": excludes_zero(gap),
                "ratio": ratio(*zip(*pairs, strict=True)),
            }
    return found
