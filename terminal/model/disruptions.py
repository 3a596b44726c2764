"""Disruptions: times at which the port does not work as usual, and what they do to a ship's stay."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable
from typing import Literal, NamedTuple


class Disruption(NamedTuple):
    """A disruption from `start_min` to just before `end_min`, known to the planner from `notice_min`.

    outage    The berths take no ship, and work on a moored one stops.
    closure   No ship berths or sails. Work goes on.
    slowdown  Work at the berths goes at `factor` times its speed.
    blockage  Ships are held far from the port. It moves arrivals and leaves the berths alone.
    """

    kind: Literal["outage", "closure", "slowdown", "blockage"]
    start_min: int
    end_min: int
    berths: tuple[int, ...]
    notice_min: int
    factor: float = 1.0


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
        by_berth: defaultdict[int, list[Disruption]] = defaultdict(list)
        for disruption in disruptions:
            for berth in disruption.berths:
                by_berth[berth].append(disruption)
        self._periods = {berth: _periods(at_berth) for berth, at_berth in by_berth.items()}

    def next_berthing(self, berth: int, time: int) -> int:
        """The first minute from `time` on at which a ship may moor."""
        if berth not in self._periods:
            return time
        return next(int(start) for start, _, period in self._from(berth, time) if period.can_berth)

    def departure(self, berth: int, start: int, work_min: float) -> int:
        """When a ship sails that has `work_min` of undisturbed handling left at `start`."""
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
        return next(int(begin) for begin, _, period in self._from(berth, done) if period.can_sail)

    def work_done(self, berth: int, start: int, until: int) -> float:
        """Minutes of undisturbed handling that the berth gets through between two times."""
        if berth not in self._periods:
            return until - start
        total = 0.0
        for begin, end, period in self._from(berth, start):
            total += (min(end, until) - begin) * period.pace
            if end >= until:
                break
        return total

    def _from(self, berth: int, time: float) -> Iterable[tuple[float, float, _Period]]:
        periods = self._periods[berth]
        first = bisect_right(periods, time, key=lambda period: period.start_min) - 1
        for index in range(first, len(periods)):
            end = periods[index + 1].start_min if index + 1 < len(periods) else math.inf
            yield max(time, periods[index].start_min), end, periods[index]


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
