"""The audit's own arithmetic of disruptions and tides, for many ships at once."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from terminal.model.calls import Minutes, Numbers
from terminal.model.disruptions import Disruption
from terminal.model.tides import Channel

# Water within this of what a ship needs may count either way, for rounding's sake.
_TOLERANCE_M = 1e-7


def in_force(times: Minutes, begins: Minutes, ends: Minutes, amounts: Minutes) -> Minutes:
    """At each time, the sum of the amounts of the spans that have begun and not ended."""
    edges = np.concatenate([begins, ends])
    order = edges.argsort(kind="stable")
    totals = np.append(0, np.concatenate([amounts, -amounts])[order].cumsum())
    return totals[edges[order].searchsorted(times, side="right")]


def during(times: Minutes, disruptions: Sequence[Disruption]) -> NDArray[np.bool_]:
    """Whether any of the disruptions is under way at each time."""
    if not disruptions:
        return np.zeros(len(times), np.bool_)
    begun = np.searchsorted(sorted(disruption.start_min for disruption in disruptions), times, side="right")
    ended = np.searchsorted(sorted(disruption.end_min for disruption in disruptions), times, side="right")
    return begun > ended


def next_free(times: Minutes, disruptions: Sequence[Disruption]) -> Minutes:
    """The first minute from each time on at which none of the disruptions is under way."""
    if not disruptions:
        return times
    ends = np.sort([disruption.end_min for disruption in disruptions])
    ends, within, free = ends[~during(ends, disruptions)], during(times, disruptions), times.copy()
    free[within] = ends[ends.searchsorted(times[within])]
    return free


def work_ends(start: Minutes, work_min: Numbers, disruptions: Sequence[Disruption]) -> Minutes:
    """The first whole minute by which each ship has had so much undisturbed handling."""
    stops = [disruption for disruption in disruptions if disruption.kind in ("outage", "slowdown")]
    if not stops:
        return start + np.ceil(work_min).astype(np.int64)
    edges = np.unique([0, *(time for stop in stops for time in (stop.start_min, stop.end_min))])
    pace = np.ones(len(edges))
    for stop in stops:
        first, last = np.searchsorted(edges, (stop.start_min, stop.end_min))
        pace[first:last] *= stop.factor if stop.kind == "slowdown" else 0.0
    worked = np.append(0, np.cumsum(pace[:-1] * np.diff(edges)))
    at = edges.searchsorted(start, side="right") - 1
    total = worked[at] + pace[at] * (start - edges[at]) + work_min
    at = worked.searchsorted(total) - 1
    ends: Minutes = edges[at] + np.ceil((total - worked[at]) / pace[at]).astype(np.int64)
    return ends


class Water:
    """The least water in the channel during a passage, against what each call needs.

    Attributes:
        matters: Whether a call needs more than there is at the lowest tide.
    """

    def __init__(self, channel: Channel | None, draft_m: Numbers, passage_min: int, until_min: int) -> None:
        self._passage_min = passage_min
        self._times, self._heights = np.array([-1.0, until_min + passage_min + 1.0]), np.zeros(2)
        self._level_m = np.full(len(draft_m), np.nan)
        if channel is not None:
            under_keel_m = np.maximum(channel.under_keel_m, channel.under_keel_share * draft_m)
            self._level_m = draft_m + under_keel_m - channel.depth_m
        if channel is not None and (tide := channel.tide) is not None:
            self._times, self._heights = tide.time_min, tide.height_m
            if tide.repeats:
                begin, period = tide.time_min[0], tide.time_min[-1] - tide.time_min[0]
                rounds = np.arange(-begin // period - 1, (until_min + passage_min - begin) // period + 2)
                self._times = (period * rounds[:, None] + tide.time_min[:-1]).ravel()
                self._heights = np.tile(tide.height_m[:-1], len(rounds))
        self.matters: NDArray[np.bool_] = self._level_m > self._heights.min() + _TOLERANCE_M

    def lacks(self, ships: Minutes, sets_out: Minutes) -> NDArray[np.bool_]:
        """Whether each ship is short of water at some moment of a passage."""
        return ~self._stays_above(self._level_m[ships] - _TOLERANCE_M, sets_out)

    def suffices(self, ships: Minutes, sets_out: Minutes) -> NDArray[np.bool_]:
        """Whether each ship has water at every moment of a passage."""
        return self._stays_above(self._level_m[ships] + _TOLERANCE_M, sets_out)

    def _stays_above(self, level_m: Numbers, sets_out: Minutes) -> NDArray[np.bool_]:
        """The tide runs straight between its points, so it is lowest at one of them or at an end."""
        times, heights, ends = self._times, self._heights, sets_out + self._passage_min
        at_ends = [np.interp(moment, times, heights, -np.inf, -np.inf) for moment in (sets_out, ends)]
        above: NDArray[np.bool_] = np.minimum(*at_ends) >= level_m
        rows = np.flatnonzero(above)
        point = times.searchsorted(sets_out[rows])
        while (within := times[point] < ends[rows]).any():
            rows, point = rows[within], point[within]
            above[rows] &= heights[point] >= level_m[rows]
            point += 1
        return above
