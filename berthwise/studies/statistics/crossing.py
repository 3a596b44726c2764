"""Where a rising curve, known from replications at a few points, crosses a limit."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from berthwise.studies.statistics.estimates import Estimate, around, t_quantile
from terminal.model.calls import Numbers

_PLACES = 4001  # tried on each side of the crossing


@dataclass(frozen=True)
class Crossing:
    """`without_each` is the place again, with each replication left out in turn."""

    place: Estimate
    without_each: Numbers


def crossing(values: Mapping[float, Numbers], holds: float, limit: float, last: float) -> Crossing:
    """The crossing between the point `holds` and the next, with a 95% interval within 0 and `last`.

    The interval runs on each side until the curve differs significantly from the limit. Unlike a multiple of
    the place's own standard error, that allows for the error in the curve's slope.
    """
    points = sorted(values)
    curves = np.array([_logs(values[point], limit) for point in points])
    index = points.index(holds)
    lower, upper = curves[index : index + 2]
    places = holds - (points[index + 1] - holds) * lower / np.where(upper > lower, upper - lower, np.nan)
    place, count = float(places[0]), len(places) - 1
    if count < 2:
        return Crossing(around(place, None), places[1:])

    def end(farthest: float) -> float:
        tried = np.linspace(place, farthest, _PLACES)
        heights = _through(np.array(points), curves, tried)
        margin = t_quantile(count) * np.sqrt((count - 1) * heights[:, 1:].var(axis=1))
        differs = abs(heights[1:, 0]) > margin[1:]
        return float(tried[differs.argmax()] if differs.any() else farthest)

    return Crossing({"mean": place, "low": end(0), "high": end(last)}, places[1:])


def distance(one: Crossing, other: Crossing) -> Estimate:
    """One place less the other, on the same replications.

    The interval joins the two lopsided ones by their correlation: the method of variance estimates recovery.
    """
    gap = one.place["mean"] - other.place["mean"]
    if (sides := _sides(one.place)) is None or (others := _sides(other.place)) is None:
        return around(gap, None)
    spread = np.cov(one.without_each, other.without_each)
    both = spread[0, 0] * spread[1, 1]  # not a number if a curve falls without some replication
    correlation = spread[0, 1] / math.sqrt(both) if both > 0 else 0.0
    below, above = (
        math.sqrt(max(0, a * a + b * b - 2 * correlation * a * b))
        for a, b in zip(sides, others[::-1], strict=True)
    )
    return {"mean": gap, "low": gap - below, "high": gap + above}


def _logs(values: Numbers, limit: float) -> Numbers:
    """The log of the mean over the limit: of all replications, then with each one left out."""
    # Waits grow about exponentially with traffic. The offset keeps a wait of 0 finite.
    means = np.append(values.mean(), (values.sum() - values) / max(1, len(values) - 1))
    return np.asarray(np.log((np.maximum(means, 0) / limit + 0.01) / 1.01))


def _through(points: Numbers, curves: Numbers, places: Numbers) -> Numbers:
    """Straight lines from point to point, carried on past both ends."""
    left = np.clip(points.searchsorted(places) - 1, 0, len(points) - 2)
    share = ((places - points[left]) / np.diff(points)[left])[:, None]
    return np.asarray((1 - share) * curves[left] + share * curves[left + 1])


def _sides(place: Estimate) -> tuple[float, float] | None:
    if place["low"] is None or place["high"] is None:
        return None
    return place["mean"] - place["low"], place["high"] - place["mean"]
