"""The channel into the port, and when the tide lets a ship pass it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from terminal.errors import InputError

Window = tuple[int, int]
"""A span of whole minutes, with both ends included."""

# Windows are worked out for this long at a time, and so many such spans are remembered.
_SPAN_MIN = 16 * 24 * 60
_REMEMBERED_SPANS = 4096


class Tide(NamedTuple):
    """The water above the datum, which runs straight from each time to the next. Times ascend.

    A tide that `repeats` has its last height equal to its first, and goes on like that for ever. `source`
    names it in errors.
    """

    time_min: NDArray[np.float64]
    height_m: NDArray[np.float64]
    repeats: bool = False
    source: str = "the tide table"

    def between(self, since_min: float, until_min: float) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The times and heights that cover a span, as far as they are known."""
        times, heights = self.time_min, self.height_m
        if self.repeats:
            period = times[-1] - times[0]
            first, last = (math.floor((time - times[0]) / period) for time in (since_min, until_min))
            shifts = period * np.arange(first, last + 1)
            times = np.append(shifts[:, None] + times[:-1], shifts[-1] + times[-1])
            heights = np.append(np.tile(heights[:-1], len(shifts)), heights[-1])
        first = max(0, int(times.searchsorted(since_min, side="right")) - 1)
        stop = int(times.searchsorted(until_min)) + 1
        return times[first:stop], heights[first:stop]


@dataclass(frozen=True, eq=False)
class Channel:
    """A ship may be in the channel while `depth_m` and the tide together are at least `needed_m`."""

    depth_m: float
    under_keel_share: float = 0.0
    under_keel_m: float = 0.0
    tide: Tide | None = None
    _known: dict[tuple[float, int, int], list[Window]] = field(default_factory=dict, init=False, repr=False)

    def needed_m(self, draft_m: float) -> float:
        """A ship's draft and its under-keel clearance."""
        return draft_m + max(self.under_keel_share * draft_m, self.under_keel_m)

    def restricts(self, draft_m: float | None) -> bool:
        """Whether a ship ever lacks water. One whose draft is not known never does."""
        return draft_m is not None and self._level_m(draft_m) > self._lowest_m

    def passages(self, draft_m: float, passage_min: int, since_min: int) -> Iterator[Window]:
        """The windows from `since_min` on in which a ship may set out on a passage that takes so long.

        They end where the tide table does. A long window may come in parts, each following on the last.
        """
        if self.tide is None:
            return
        last = self.tide.time_min[-1]
        period = last - self.tide.time_min[0]
        dry_since = since_min
        for span in count(since_min // _SPAN_MIN):
            if span * _SPAN_MIN > (dry_since + period if self.tide.repeats else last):
                return
            for opens, closes in self._passages_in(draft_m, passage_min, span):
                if closes >= since_min:
                    dry_since = closes
                    yield max(opens, since_min), closes

    def next_passage(self, draft_m: float, passage_min: int, since_min: int) -> Window:
        """The first of `passages`, or an InputError that says why there is none."""
        for window in self.passages(draft_m, passage_min, since_min):
            return window
        ship = f"a ship of {draft_m:.2f} m draft, which needs {self.needed_m(draft_m):.2f} m of water"
        if self.tide is None or self.tide.repeats:
            raise InputError(f"the channel is never deep enough for {ship}")
        raise InputError(
            f"{self.tide.source} ends on day {self.tide.time_min[-1] / 1440:.1f} of the run, before {ship}, "
            f"has had enough after day {since_min / 1440:.1f}. Give a longer table, or simulate fewer days."
        )

    @cached_property
    def _lowest_m(self) -> float:
        return 0.0 if self.tide is None else float(self.tide.height_m.min())

    def _level_m(self, draft_m: float) -> float:
        return self.needed_m(draft_m) - self.depth_m - 1e-9

    def _passages_in(self, draft_m: float, passage_min: int, span: int) -> list[Window]:
        key = draft_m, passage_min, span
        if key not in self._known:
            assert self.tide is not None
            if len(self._known) >= _REMEMBERED_SPANS:
                self._known.clear()
            first, last = span * _SPAN_MIN, (span + 1) * _SPAN_MIN - 1
            times, heights = self.tide.between(first, last + passage_min)
            above = heights - self._level_m(draft_m)
            wet = above >= 0
            turns = np.flatnonzero(wet[1:] != wet[:-1])
            crossings = times[turns] + np.diff(times)[turns] * above[turns] / -np.diff(above)[turns]
            edges = np.concatenate([times[:1][wet[:1]], crossings, times[-1:][wet[-1:]]])
            opens = np.maximum(np.ceil(edges[0::2]), first).astype(np.int64).tolist()
            closes = np.minimum(np.floor(edges[1::2]) - passage_min, last).astype(np.int64).tolist()
            self._known[key] = [(a, b) for a, b in zip(opens, closes, strict=True) if a <= b]
        return self._known[key]
