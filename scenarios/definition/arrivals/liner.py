"""Weekly liner services: fixed windows, lateness that persists, and skipped sailings."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scenarios.definition.arrivals.patterns import Pattern
from terminal.model.calls import Numbers

# Lateness is lognormal with this shape: one ship in twenty is over three times as late as the mean.
_LATENESS_SIGMA = 1.0
# Sailings due this long before the start may be late enough to arrive after it.
_WEEKS_BEFORE = 52


class Sailings(NamedTuple):
    """Arrivals in ascending order: the class and service of each, and when it was due."""

    day: Numbers
    ship_class: NDArray[np.int64]
    service: NDArray[np.int64]
    due_day: Numbers


def sailings(
    pattern: Pattern,
    per_day: Sequence[float],
    handling_hours: Sequence[float],
    days: float,
    rng: np.random.Generator,
) -> Sailings:
    """The calls of as many services per class as its rate needs."""
    ship_class, number, window, chance = _timetable(pattern, per_day, handling_hours)
    weeks = np.arange(-_WEEKS_BEFORE, math.ceil(days / 7))
    delaying, skipping = rng.spawn(2)
    form = delaying.standard_normal((len(weeks), len(window)))
    for week in range(1, len(weeks)):
        form[week] = pattern.persistence * form[week - 1] + math.sqrt(1 - pattern.persistence**2) * form[week]
    due = 7.0 * weeks[:, None] + window
    day = due + pattern.lateness_hours / 24 * np.exp(_LATENESS_SIGMA * form - _LATENESS_SIGMA**2 / 2)
    comes = (skipping.random(day.shape) < chance) & (day >= 0) & (day < days)
    order = np.argsort(day[comes], kind="stable")
    service = np.nonzero(comes)[1][order]
    return Sailings(day[comes][order], ship_class[service], number[service], due[comes][order])


def _timetable(
    pattern: Pattern, per_day: Sequence[float], handling_hours: Sequence[float]
) -> tuple[NDArray[np.int64], NDArray[np.int64], Numbers, Numbers]:
    """Each service's class, number, window in days into the week, and chance of sailing in a week.

    A class's last service sails only some weeks, so that its rate is exact. The classes are interleaved,
    and each window is followed by a gap in proportion to its work, as a terminal would sell them.
    """
    sails = 1 - pattern.skip_share
    services = []
    for ship_class, rate in enumerate(per_day):
        needed = 7 * rate / sails
        count = math.ceil(needed - 1e-9)
        for number in range(count):
            services.append(((number + 0.5) / count, ship_class, number + 1, sails * min(1, needed - number)))
    _, classes, numbers, chances = np.array(sorted(services)).reshape(-1, 4).T
    work = chances * np.array(handling_hours)[classes.astype(np.int64)]
    window = 7 * (np.cumsum(work) - work) / max(work.sum(), 1e-12)
    return classes.astype(np.int64), numbers.astype(np.int64), window, chances
