"""Strips under a quay, on its time axis: the cranes in use, and the tide."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from berthwise.report.charts.chart import FAINT, Spec, axis, literal
from berthwise.report.charts.quays import Band
from terminal.model.calls import Numbers

_GAP_PX = 16
WATER = "#0b3d91"
_MOST_CRANE_STRIPS = 3
_MOST_HEIGHTS = 40_000
_LONGEST_STEP_H = 2
"""Beyond this, a line through the heights no longer looks like a tide."""


class Strip(NamedTuple):
    """`traces` holds those of each panel, without their axes."""

    axis: Spec
    height_px: int
    traces: Sequence[Sequence[Spec]] = ()


def stacked(strips: Sequence[Strip]) -> list[int]:
    """The gap above each strip and its height, in turn."""
    return [pixels for strip in strips for pixels in (_GAP_PX, strip.height_px)]


class CranePool(NamedTuple):
    """The cranes that a strip counts: those of the bands in `rows`."""

    name: str
    rows: list[int]
    cranes: int

    def strip(self) -> Strip:
        marks = {"range": [0, 1.08 * self.cranes], "tickvals": [0, self.cranes], "gridcolor": "#a9b3bd"}
        return Strip(axis("Cranes" + f"<br>{literal(self.name, 9)}" * bool(self.name), **marks), 44)

    def in_use(self, starts: ArrayLike, ends: ArrayLike, cranes: ArrayLike) -> tuple[Numbers, list[int]]:
        """Each time at which the stays take or give back cranes, and how many they hold from then on."""
        times, which = np.unique(np.append(starts, ends), return_inverse=True)
        changes = np.bincount(which, np.nan_to_num(np.append(cranes, np.negative(cranes))), len(times))
        return times, changes.cumsum().astype(int).tolist()

    def trace(self, x: list[Any], y: list[int]) -> Spec:
        return _area("Cranes in use", FAINT, "rgba(86,98,112,0.25)", "hv") | {
            "x": x,
            "y": y,
            "fill": "tozeroy",
            "hovertemplate": f"%{{y}} of {self.cranes} cranes in use<extra></extra>",
        }


def crane_pools(bands: Sequence[Band]) -> Iterator[CranePool]:
    """One for each quay with cranes, or where those are many, one for them all."""
    counts = {row: band.cranes for row, band in enumerate(bands) if band.cranes}
    if len(counts) > _MOST_CRANE_STRIPS:
        yield CranePool("in all", list(counts), sum(counts.values()))
    else:
        several = sum(bool(band.length_m) for band in bands) > 1
        yield from (CranePool(bands[row].name * several, [row], cranes) for row, cranes in counts.items())


class TideCurve(NamedTuple):
    """Heights at even steps, which a page holds in far less room than a table of times."""

    first_h: float
    step_h: float
    heights_m: list[float]

    @classmethod
    def of(cls, tide: pd.DataFrame, first_h: float, last_h: float, focus_h: float) -> "TideCurve":
        """Of a span of very many years, it covers those around `focus_h`."""
        first_h, last_h = max(first_h, tide["time_h"].min()), min(last_h, tide["time_h"].max())
        step_h = min(_LONGEST_STEP_H, max(1, math.ceil(2 * (last_h - first_h) / _MOST_HEIGHTS)) / 2)
        most_h = step_h * _MOST_HEIGHTS
        first_h = math.ceil(max(first_h, min(focus_h - most_h / 3, last_h - most_h)))
        times = np.arange(first_h, min(last_h, first_h + most_h), step_h)
        return cls(first_h, step_h, np.interp(times, tide["time_h"], tide["height_m"]).round(2).tolist())

    def strip(self) -> Strip:
        low, high = min(self.heights_m, default=0), max(self.heights_m, default=1)
        room = (high - low) / 20 or 1
        return Strip(axis("Tide, m", range=[low - room, high + room], nticks=4, zeroline=False), 72)

    def between(self, first_h: float, last_h: float) -> "TideCurve":
        first, last = (max(0, math.floor((hour - self.first_h) / self.step_h)) for hour in (first_h, last_h))
        return TideCurve(self.first_h + first * self.step_h, self.step_h, self.heights_m[first : last + 2])

    def trace(self, x0: Any, dx: float) -> Spec:
        """`x0` and `dx` are the first time and the step, as the axis counts them."""
        hover = "Tide %{y:.2f} m<extra></extra>"
        return _area("Tide", "#4a9fd0", "") | {
            "x0": x0,
            "dx": dx,
            "y": self.heights_m,
            "hovertemplate": hover,
        }


def _area(name: str, colour: str, fill: str, shape: str = "linear") -> Spec:
    line = {"color": colour, "width": 1.2, "shape": shape}
    look = {"type": "scatter", "mode": "lines", "name": name, "line": line, "showlegend": False}
    return look | ({"fillcolor": fill} if fill else {}) | {"meta": {"part": name.split()[0].lower()}}
