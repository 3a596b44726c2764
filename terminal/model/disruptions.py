"""Disruptions: times at which the port does not work as usual, and what they do to a ship's stay."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable
from typing import Literal, NamedTuple

from terminal.model.quays import centimetres


class Disruption(NamedTuple):
    """A disruption from `start_min` to just before `end_min`, known to the planner from `notice_min`.

    outage    The berths take no ship, and work on a moored one stops.
    closure   No ship berths or sails. Work goes on.
    slowdown  Work at the berths goes at `factor` times its speed.
    blockage  Ships are held far from the port. It moves arrivals and leaves the berths alone.

    `berths` holds the ids of berths and of quays. At a quay, an outage or a slowdown may strike only the
    stretch from `from_m` to `to_m`, and so the ships that overlap it; or only so many `cranes`. Cranes that
    are out are given to no ship, while ships alongside keep theirs. Slow cranes slow all work there by their
    share.
    """

    kind: Literal["outage", "closure", "slowdown", "blockage"]
    start_min: int
    end_min: int
    berths: tuple[int, ...]
    notice_min: int
    factor: float = 1.0
    from_m: float | None = None
    to_m: float | None = None
    cranes: int = 0

    @property
    def is_partial(self) -> bool:
        """Whether it strikes only a stretch, or some cranes."""
        return bool(self.cranes) or self.from_m is not None or self.to_m is not None

    @property
    def stretch_cm(self) -> tuple[float, float]:
        """What it strikes of a quay."""
        begin = -math.inf if self.from_m is None else centimetres(self.from_m)
        return begin, math.inf if self.to_m is None else centimetres(self.to_m)


Place = int | tuple[int, tuple[tuple[float, float], ...]]
"""The id of a berth or a whole quay, or what `Calendar.stretch` gives for a part of a quay."""


class _Period(NamedTuple):
    """How a berth works from `start_min` until the next period."""

    start_min: float
    pace: float
    can_berth: bool
    can_sail: bool


_NORMAL = _Period(-math.inf, 1.0, True, True)


class Calendar:
    """When each berth can take a ship, and when that ship gets away, under a set of disruptions."""

    def __init__(self, disruptions: Iterable[Disruption]) -> None:
        self._whole: defaultdict[int, list[Disruption]] = defaultdict(list)
        self._partial: dict[int, dict[tuple[float, float], list[Disruption]]] = {}
        for disruption in disruptions:
            for berth in disruption.berths:
                if not disruption.is_partial:
                    self._whole[berth].append(disruption)
                elif disruption.kind == "slowdown" or not disruption.cranes:
                    parts = self._partial.setdefault(berth, {})
                    parts.setdefault(disruption.stretch_cm, []).append(disruption)
        self._periods: dict[Place, list[_Period]] = {
            berth: _periods(at_berth) for berth, at_berth in self._whole.items()
        }

    def stretch(self, quay: int, from_cm: int, to_cm: int, cranes: int | None) -> Place:
        """The place of a ship that lies there, at a quay that has so many cranes in all."""
        parts = self._partial.get(quay)
        if not parts:
            return quay
        struck = tuple([part for part in parts if part[0] < to_cm and from_cm < part[1]])
        if (quay, struck) not in self._periods:
            own = [_by_share(disruption, cranes) for part in struck for disruption in parts[part]]
            self._periods[quay, struck] = _periods(self._whole[quay] + own)
        return quay, struck

    def next_berthing(self, berth: Place, time: int) -> int:
        """The first minute from `time` on at which a ship may moor."""
        if berth not in self._periods:
            return time
        return next(int(start) for start, _, period in self._from(berth, time) if period.can_berth)

    def departure(self, berth: Place, start: int, work_min: float) -> int:
        """When a ship sails that has `work_min` of undisturbed handling left at `start`."""
        if berth not in self._periods:
            return start + math.ceil(work_min)
        done = self.work_ends(berth, start, work_min) if work_min else start
        return next(int(begin) for begin, _, period in self._from(berth, done) if period.can_sail)

    def work_ends(self, berth: Place, start: int, work_min: float) -> int:
        """When the handling of such a ship is done."""
        if berth not in self._periods:
            return start + math.ceil(work_min)
        done = float(start)
        for begin, end, period in self._from(berth, start):
            if period.pace > 0:
                # The tolerance keeps 10 / 0.1 from being rounded up to 101.
                done = begin + math.ceil(work_min / period.pace - 1e-6)
                if done <= end:
                    break
                work_min -= (end - begin) * period.pace
        return int(done)

    def work_done(self, berth: Place, start: int, until: int) -> float:
        """Minutes of undisturbed handling that the berth gets through between two times."""
        if berth not in self._periods:
            return until - start
        total = 0.0
        for begin, end, period in self._from(berth, start):
            total += (min(end, until) - begin) * period.pace
            if end >= until:
                break
        return total

    def _from(self, berth: Place, time: float) -> Iterable[tuple[float, float, _Period]]:
        periods = self._periods[berth]
        first = bisect_right(periods, time, key=lambda period: period.start_min) - 1
        for index in range(first, len(periods)):
            end = periods[index + 1].start_min if index + 1 < len(periods) else math.inf
            yield max(time, periods[index].start_min), end, periods[index]


def _by_share(disruption: Disruption, cranes: int | None) -> Disruption:
    """A slowdown of some of a quay's cranes, as a lesser one of them all."""
    if not disruption.cranes or not cranes:
        return disruption
    return disruption._replace(factor=1 - min(1, disruption.cranes / cranes) * (1 - disruption.factor))


def _periods(disruptions: list[Disruption]) -> list[_Period]:
    coming = sorted(disruptions, key=lambda disruption: disruption.start_min, reverse=True)
    active: list[Disruption] = []
    periods = [_NORMAL]
    for time in sorted(
        {time for disruption in disruptions for time in (disruption.start_min, disruption.end_min)}
    ):
        while coming and coming[-1].start_min <= time:
            active.append(coming.pop())
        active = [disruption for disruption in active if disruption.end_min > time]
        kinds = {disruption.kind for disruption in active}
        slowed = math.prod(disruption.factor for disruption in active if disruption.kind == "slowdown")
        pace = 0.0 if "outage" in kinds else slowed
        periods.append(_Period(time, pace, not kinds & {"outage", "closure"}, "closure" not in kinds))
    return periods
