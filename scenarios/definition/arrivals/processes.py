"""Arrival times in the patterns that do not depend on the ships: all at the same long-run rate."""

import math
from datetime import datetime
from typing import NamedTuple

import numpy as np

from scenarios.definition.arrivals.patterns import Pattern
from terminal.model.calls import Numbers

# Without any profile of the user's: busier by day than by night, and quiet at the weekend.
_USUAL_HOURS = tuple(1 + 0.4 * math.cos((hour - 10) * math.pi / 12) for hour in range(24))
_USUAL_WEEKDAYS = (1.3, 1.3, 1.2, 1.1, 0.9, 0.6, 0.6)
_MONTH_DAYS = (31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)


class Span(NamedTuple):
    """The days over which ships arrive."""

    start: datetime
    days: float
    warmup_days: float = 0.0


def arrival_days(pattern: Pattern, per_day: float, span: Span, rng: np.random.Generator) -> Numbers:
    """Ascending times within the span, in days, for any pattern but `liner`."""
    if pattern.pattern == "bunched":
        return _convoys(pattern, per_day, span.days, rng)
    if pattern.pattern == "seasonal":
        return _at_varying_rate(*_seasons(pattern, span), per_day, rng)
    if pattern.pattern == "surge":
        return _at_varying_rate(*_surge(pattern, span), per_day, rng)
    return renewals(per_day * span.days, pattern.k if pattern.pattern == "erlang" else 1, rng) / per_day


def renewals(until: float, stages: int, rng: np.random.Generator) -> Numbers:
    """Points below `until`, with Erlang gaps of mean 1. A larger `until` only adds more."""
    # The first gap is already under way, so that the rate is the same from the very start.
    points = [np.array([rng.gamma(rng.integers(1, stages, endpoint=True), 1 / stages)])]
    while points[-1][-1] < until:
        points.append(points[-1][-1] + np.cumsum(rng.gamma(stages, 1 / stages, 1024)))
    joined = np.concatenate(points)
    return joined[joined < until]


def _convoys(pattern: Pattern, per_day: float, days: float, rng: np.random.Generator) -> Numbers:
    """Convoys come at random, each with one ship and a Poisson number more, spread over `convoy_hours`."""
    timing, sizing, spreading = rng.spawn(3)
    spread, convoys_per_day = pattern.convoy_hours / 24, per_day / pattern.convoy_size
    heads = renewals(convoys_per_day * (days + spread), 1, timing) / convoys_per_day - spread
    times = np.repeat(heads, 1 + sizing.poisson(pattern.convoy_size - 1, len(heads)))
    times = np.sort(times + spread * spreading.random(len(times)))
    return times[(times >= 0) & (times < days)]


def _at_varying_rate(edges: Numbers, level: Numbers, per_day: float, rng: np.random.Generator) -> Numbers:
    """A Poisson process whose rate is `level` times the mean between each two edges."""
    expected = np.concatenate([[0], np.cumsum(level * np.diff(edges) * per_day)])
    points = renewals(expected[-1], 1, rng)
    step = np.searchsorted(expected, points, side="right") - 1
    times: Numbers = edges[step] + (points - expected[step]) / (level[step] * per_day)
    return times


def _seasons(pattern: Pattern, span: Span) -> tuple[Numbers, Numbers]:
    """Each profile is scaled to a mean of 1 over its own cycle."""
    by_hour, by_weekday = pattern.by_hour, pattern.by_weekday
    if not (by_hour or by_weekday or pattern.by_month):
        by_hour, by_weekday = _USUAL_HOURS, _USUAL_WEEKDAYS
    steps = np.arange(math.ceil(span.days * 24) + 2)
    edges = np.clip((steps - span.start.minute / 60) / 24, 0, span.days)
    clock = np.datetime64(span.start, "h") + steps[:-1].astype("timedelta64[h]")
    hour = clock.astype(np.int64)
    level = np.ones(len(hour))
    for profile, position, lengths in (
        (by_hour, hour % 24, None),
        (by_weekday, (hour // 24 + 3) % 7, None),  # NumPy's day 0 was a Thursday
        (pattern.by_month, clock.astype("datetime64[M]").astype(np.int64) % 12, _MONTH_DAYS),
    ):
        if profile:
            level *= np.array(profile)[position] / np.average(profile, weights=lengths)
    return edges, level


def _surge(pattern: Pattern, span: Span) -> tuple[Numbers, Numbers]:
    """The counted days are quieter outside the surge, so that their mean rate is the stated one."""
    first, last = pattern.surge_span_days(span.warmup_days, span.days)
    edges = np.unique([0, span.warmup_days, first, last, span.days])
    level = np.where((edges[:-1] >= first) & (edges[:-1] < last), pattern.surge_factor, 1.0)
    for part in (edges[:-1] < span.warmup_days, edges[:-1] >= span.warmup_days):
        if part.any():
            level[part] /= np.average(level[part], weights=np.diff(edges)[part])
    return edges, level
