"""Quays on a chart's upright axis, so that a ship is a rectangle of time and metres."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from berthwise.report.charts.chart import FAINT, INK, Spec, axis, literal
from berthwise.report.charts.clock import Clock

_LANE_PX, _HEADING_PX, _TICK_PX = 32, 30, 36
_PX_PER_M, _LEAST_PX, _MOST_PX, _LEAST_BAND_PX = 0.42, 340, 760, 90
_SAND = "190,150,70"
DEPTH_LABELS_PX = 78
"""The margin that the depths need on the right."""


class Band(NamedTuple):
    """A quay, or without a length a separate berth. `depths` holds each stretch's upper end and depth."""

    name: str
    length_m: float | None = None
    depths: Sequence[tuple[float, float]] = ()
    cranes: int | None = None


class QuayAxis:
    """A band for each quay, all to one scale, and a lane for each berth. It counts pixels from the top.

    The stays that it places have the columns `row` (the band's number), `from_m`, `length_m` and `cranes`,
    and may have `first_crane`. What does not apply is NaN. `scale` shrinks the quays.
    """

    def __init__(self, bands: Sequence[Band], scale: float = 1) -> None:
        self.bands = bands
        lengths = [band.length_m for band in bands if band.length_m]
        metres = sum(lengths) or 1
        quays_px = max(
            _LEAST_BAND_PX * len(lengths), scale * min(_MOST_PX, max(_LEAST_PX, _PX_PER_M * metres))
        )
        self._px_per_m = quays_px / metres
        self._separate = np.array([not band.length_m for band in bands])
        self._heights = np.array([self._px_per_m * (band.length_m or 0) or _LANE_PX for band in bands])
        ends = np.cumsum(self._heights + np.where(self._separate, 0, _HEADING_PX))
        self._tops = ends - self._heights
        self.height_px: int = math.ceil(ends[-1]) + 2

    def rectangles(self, stays: pd.DataFrame) -> Spec:
        """The `y` and `width` of a level bar for each stay."""
        rows = stays["row"].to_numpy(int)
        in_lane = self._separate[rows]
        width = np.where(in_lane, 0.8 * _LANE_PX, self._px_per_m * stays["length_m"].to_numpy(float))
        middle = np.where(in_lane, _LANE_PX / 2, self._px_per_m * stays["from_m"].to_numpy(float) + width / 2)
        return {"y": (self._tops[rows] + middle).round(2).tolist(), "width": width.round(2).tolist()}

    def stretches(self, spans: pd.DataFrame) -> Spec:
        """The same for bars that each cover a band, or of a quay the part from any `from_m` to any `to_m`."""
        rows = spans["row"].to_numpy(int)
        from_px, to_px = self._px_per_m * spans.reindex(columns=["from_m", "to_m"]).to_numpy(float).T
        whole = self._separate[rows]
        bottom = np.where(whole, _LANE_PX, np.fmin(to_px, self._heights[rows]))
        top = np.where(whole, 0, np.fmin(np.fmax(from_px, 0), bottom))
        middle = self._tops[rows] + (top + bottom) / 2
        return {"y": middle.round(2).tolist(), "width": (bottom - top).round(2).tolist()}

    def scale(self) -> Spec:
        """What the page's script needs to place bars itself."""
        return {"tops": self._tops.tolist(), "heights": self._heights.tolist(), "perMetre": self._px_per_m}

    def places(self, stays: pd.DataFrame) -> list[str]:
        """Where each ship lies, in words."""
        return [
            literal(self.bands[row].name, 40)
            + ("" if self._separate[row] else f", {from_m:,.8g} to {from_m + length_m:,.8g} m")
            for row, from_m, length_m in zip(stays["row"], stays["from_m"], stays["length_m"], strict=True)
        ]

    def axis(self, **more: Any) -> Spec:
        ticks = dict(self._ticks())
        title = "Berth" if self._separate.all() else "Along the quay"
        marks = {"tickvals": list(ticks), "ticktext": list(ticks.values()), "ticklabelstandoff": 4}
        return axis(title, range=[self.height_px, 0], showgrid=False, zeroline=False, **marks, **more)

    def _ticks(self) -> Iterator[tuple[float, str]]:
        least_m = _TICK_PX / self._px_per_m
        power = 10 ** math.floor(math.log10(least_m))
        step_m = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least_m)
        for band, top in zip(self.bands, self._tops.tolist(), strict=True):
            if not band.length_m:
                yield top + _LANE_PX / 2, literal(band.name, 16)
                continue
            for metre in np.arange(0, band.length_m + step_m / 1000, step_m).tolist():
                yield round(top + self._px_per_m * metre, 2), f"{metre:,g} m"

    def shapes(self, yref: str) -> Iterator[Spec]:
        """Each band's outline, and its stretches in sand that is the darker the shallower they are."""
        across = {"type": "rect", "xref": "paper", "x0": 0, "x1": 1, "yref": yref, "layer": "below"}
        depths = [depth_m for *_, depth_m in self._depths()]
        for top, bottom, depth_m in self._depths():
            if shallowness := (max(depths) - depth_m) / (max(depths) - min(depths) or 1):
                sand = f"rgba({_SAND},{0.06 + 0.14 * shallowness:.2f})"
                yield across | {"y0": top, "y1": bottom, "fillcolor": sand, "line": {"width": 0}}
        for top, height in zip(self._tops.tolist(), self._heights.tolist(), strict=True):
            yield across | {"y0": top, "y1": top + height, "line": {"color": "#a9b3bd", "width": 1}}

    def annotations(self, yref: str) -> Iterator[Spec]:
        """A heading over each quay, and the depths beside it."""
        beside = {"xref": "paper", "xanchor": "left", "yref": yref, "showarrow": False}
        for band, top in zip(self.bands, self._tops.tolist(), strict=True):
            if band.length_m:
                facts = [
                    f"<b>{literal(band.name, 40)}</b>",
                    f"{band.length_m:,.8g} m",
                    cranes_text(band.cranes),
                ]
                yield beside | {
                    "x": 0,
                    "y": top,
                    "yanchor": "bottom",
                    "yshift": 1,
                    "bgcolor": "white",
                    "text": " · ".join(filter(None, facts)),
                }
        for top, bottom, depth_m in self._depths():
            if bottom - top >= 12:
                look = {"text": f"{depth_m:g} m deep", "font": {"size": 11, "color": FAINT}}
                yield beside | {"x": 1, "y": (top + bottom) / 2, **look}

    def _depths(self) -> Iterator[tuple[float, float, float]]:
        """The top, bottom and depth of each stretch."""
        for band, top in zip(self.bands, self._tops.tolist(), strict=True):
            from_m = 0.0
            for to_m, depth_m in band.depths:
                yield top + self._px_per_m * from_m, top + self._px_per_m * to_m, depth_m
                from_m = to_m


def idle_bars(
    calls: pd.DataFrame, quays: QuayAxis, clock: Clock, name: str, panel: int = 0
) -> Iterator[Spec]:
    """Hatching over the last `idle_h` of each stay."""
    if len(idle := calls[calls["idle_h"] > 0]):
        pattern = {"shape": "/", "fgcolor": INK, "fgopacity": 0.3, "size": 7, "solidity": 0.12}
        x, _, quay = axes(panel)
        yield {
            "type": "bar",
            "orientation": "h",
            "xaxis": x,
            "yaxis": quay,
            "base": clock.at(idle["end_h"] - idle["idle_h"]),
            "x": clock.lengths(idle["idle_h"]),
            **quays.rectangles(idle),
            "name": name,
            "legendgroup": "idle",
            "legendrank": 2000,
            "showlegend": panel == 0,
            "hoverinfo": "skip",
            "marker": {
                "color": "rgba(255,255,255,0.25)",
                "line": {"width": 0},
                "pattern": pattern | {"fillmode": "overlay"},
            },
            "meta": {"panel": panel, "part": "idle"},
        }


def axes(panel: int) -> tuple[str, str, str]:
    """Plotly's names for the time, anchorage and berth axes of a berth chart's panel."""
    return f"x{panel + 1 if panel else ''}", f"y{2 * panel + 1 if panel else ''}", f"y{2 * panel + 2}"


def cranes_text(cranes: float | None, first_crane: float | None = None) -> str:
    """How many cranes, or where they are fixed, which. Empty without any."""
    if pd.isna(cranes) or not cranes:
        return ""
    if pd.isna(first_crane) or not first_crane:
        return f"{cranes:g} crane{'s' * (cranes != 1)}"
    return f"crane {first_crane:g}" if cranes == 1 else f"cranes {first_crane:g}–{first_crane + cranes - 1:g}"
