"""The shapes of a plan's chart, in pixels: places run across and time runs down."""

import math
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from berthwise.live.plan import Plan
from terminal.model.berths import Berth
from terminal.model.quays import Quay

WIDTH = 720
_LEFT, _TOP, _GAP = 76, 34, 6
_MOST_HEIGHT = 800
"""So that a chart fits on A4 or Letter below the heading."""
_MOST_PER_HOUR = 12
_DAYS_PER_CHART = 7
_MOST_M_PER_CHART = 4500
_BERTH_M = 350
"""Berths are all drawn as if they were so long."""
_NARROW = 42
"""A narrower ship has its name run down."""
_HOUR, _DAY = timedelta(hours=1), timedelta(days=1)


class Box(NamedTuple):
    """A place, a closure or a ship. `kind` holds its CSS classes."""

    x: float
    y: float
    width: float
    height: float
    kind: str
    name: str
    detail: str = ""


class Mark(NamedTuple):
    """A line across or down the chart."""

    at: float
    label: str
    kind: str = ""


class PlanChart(NamedTuple):
    height: float
    places: list[Box]
    metres: list[Mark]
    times: list[Mark]
    boxes: list[Box]


class _Column(NamedTuple):
    x: float
    width: float
    length_m: float | None

    def stretch(self, from_m: float | None, to_m: float | None) -> tuple[float, float]:
        """The left edge and the width. What reaches past the quay is cut off, but never to nothing."""
        if self.length_m is None:
            return self.x + 2, self.width - 4
        ends = (from_m or 0, self.length_m if to_m is None else to_m)
        low, high = (min(max(end / self.length_m, 0), 1) * self.width for end in ends)
        return self.x + min(low, self.width - 4), max(4, high - low)


def plan_charts(places: Sequence[Berth | Quay], plan: Plan) -> list[PlanChart]:
    """A chart for each week and each group of places that has ships."""
    stays = [(call.start, call.end) for call in plan.calls if call.berth and call.start and call.end]
    if not stays:
        return []
    begin = plan.now.replace(hour=plan.now.hour // 6 * 6, minute=0) - 6 * _HOUR
    last = max(end for _, end in stays)
    week = _DAYS_PER_CHART * _DAY
    # A ship that lies for months does not draw out the charts.
    weeks = sorted({max(0, (start - begin) // week) for start, _ in stays})
    per_hour = min(_MOST_PER_HOUR, _MOST_HEIGHT / (min(last + 2 * _HOUR - begin, week) / _HOUR))
    charts = [
        _chart(group, plan, begin + at * week, min(last + 2 * _HOUR, begin + (at + 1) * week), per_hour)
        for at in sorted({*weeks, *(at + 1 for at in weeks if begin + (at + 1) * week < last)})
        for group in _groups(places)
    ]
    return [chart for chart in charts if any("ship" in box.kind for box in chart.boxes)]


def _drawn_m(place: Berth | Quay) -> float:
    return max(place.length_m, _BERTH_M) if isinstance(place, Quay) else _BERTH_M


def _groups(places: Sequence[Berth | Quay]) -> list[list[Berth | Quay]]:
    total = sum(map(_drawn_m, places))
    share, so_far = total / math.ceil(total / _MOST_M_PER_CHART), 0.0
    groups: dict[int, list[Berth | Quay]] = {}
    for place in places:
        groups.setdefault(int((so_far + _drawn_m(place) / 2) / share), []).append(place)
        so_far += _drawn_m(place)
    return list(groups.values())


def _chart(
    places: list[Berth | Quay], plan: Plan, begin: datetime, end: datetime, per_hour: float
) -> PlanChart:
    def y(time: datetime) -> float:
        return round(_TOP + (min(max(time, begin), end) - begin) / _HOUR * per_hour, 1)

    per_m = (WIDTH - _LEFT - _GAP * len(places)) / sum(map(_drawn_m, places))
    columns, x = {}, float(_LEFT)
    for place in places:
        columns[place.name] = _Column(
            x, _drawn_m(place) * per_m, place.length_m if isinstance(place, Quay) else None
        )
        x += _drawn_m(place) * per_m + _GAP

    boxes = []
    for closure in plan.state.closures:
        if closure.berth in columns and closure.start < end and closure.end > begin:
            left, width = columns[closure.berth].stretch(closure.from_m, closure.to_m)
            top = y(closure.start)
            boxes.append(Box(left, top, width, y(closure.end) - top, "closed", "Closed", closure.reason))
    flagged = {
        "changed": {own.call for own in plan.changes},
        "conflict": {own.call for own in plan.conflicts},
    }
    for call in plan.calls:
        if call.berth in columns and call.start and call.end and call.start < end and call.end > begin:
            left, width = columns[call.berth].stretch(call.from_m, (call.from_m or 0) + (call.length_m or 0))
            kinds = ["ship", call.state, *(name for name, calls in flagged.items() if call.call in calls)]
            kinds += ["locked"] * call.locked + ["narrow"] * (width < _NARROW)
            detail = f"{call.start:%a}\xa0{call.start:%H:%M} to\xa0{call.end:%a}\xa0{call.end:%H:%M}"
            detail += f", {call.cranes}\xa0crane{'s' * (call.cranes > 1)}" if call.cranes else ""
            top, name = y(call.start), call.vessel or call.call
            boxes.append(Box(left, top, width, max(2, y(call.end) - top), " ".join(kinds), name, detail))

    hours = [begin + step * 6 * _HOUR for step in range((end - begin) // (6 * _HOUR) + 1)]
    times = [
        Mark(y(time), f"{time:%H:%M}") if time.hour else Mark(y(time), f"{time:%a %d %b}", "day")
        for time in hours
    ]
    times += [Mark(y(plan.now), "", "now")] * (begin <= plan.now)
    frames = [Box(own.x, _TOP, own.width, y(end) - _TOP, "place", name) for name, own in columns.items()]
    return PlanChart(
        y(end) + 6, frames, [mark for own in columns.values() for mark in _metres(own)], times, boxes
    )


def _metres(column: _Column) -> list[Mark]:
    if column.length_m is None:
        return []
    per_m = column.width / column.length_m
    step = next((step for step in (50, 100, 200, 500, 1000, 5000) if step * per_m >= 36), 20_000)
    metres = [metre for metre in range(0, int(column.length_m), step) if metre * per_m < column.width - 24]
    return [Mark(round(column.x + metre * per_m, 1), str(metre or "0 m")) for metre in metres]
