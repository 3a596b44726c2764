"""A replay as a Plotly animation. The page draws its own frames into the same layout."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from berthwise.report.charts.chart import FAINT, INK, Spec, axis, figure, literal, named_axis, shade
from berthwise.report.charts.clock import Clock
from berthwise.report.charts.quays import DEPTH_LABELS_PX, QuayAxis, cranes_text
from berthwise.report.charts.replay_bars import NONE, BarKind
from berthwise.report.charts.sample import SPAN_H
from berthwise.report.charts.spells import SPELLS, hatched
from berthwise.report.charts.strips import WATER, CranePool, TideCurve, crane_pools, stacked

SPELL_NAMES = [name for name, _ in SPELLS.values()]
_MOST_FRAMES = 200
_MARGINS_PX = 116
_STYLES: dict[BarKind, tuple[str, float, Spec]] = {
    BarKind.DISRUPTION: ("Disruption", 1, hatched("/")),
    BarKind.KEPT_FREE: ("Berth kept free", 0.9, {"color": "#fbe0d0", "line": {"width": 0}}),
    BarKind.MOORED: ("Moored", 0.8, {"color": "#c3cad2", "line": {"color": "white", "width": 1}}),
    BarKind.ANNOUNCED: ("Announced", 0.56, {"color": "white", "line": {"color": FAINT, "width": 1}}),
    BarKind.WAITING: ("Waiting", 0.56, {"color": "#f3e58a", "line": {"color": FAINT, "width": 1}}),
    BarKind.HELD: ("Held back", 0.56, {"color": "#b8430a", "line": {"color": INK, "width": 1}}),
    BarKind.STARTING: ("Berths now", 0.8, {"color": INK, "line": {"color": "white", "width": 1}}),
    BarKind.APPROACHING: (
        "On its approach, or no water",
        0.56,
        {"color": "#bcdff5", "line": {"color": WATER, "width": 1}},
    ),
}
LANE_SHARES = [max(0.7, _STYLES[kind][1]) for kind in BarKind]
"""How much of a berth's lane each kind of bar covers on a `QuayAxis`: enough for a name."""
_NOW = {"text": "<b>now</b>", "x": 0, "y": 1, "yref": "paper", "yanchor": "bottom", "showarrow": False}


@dataclass(frozen=True)
class ReplayFrames:
    """The traces are one for each kind of bar, then one for each strip: the cranes, and the tide."""

    vessels: list[str]
    berths: Sequence[str]
    clock: Clock
    quays: QuayAxis | None = None
    tide: TideCurve | None = None

    @cached_property
    def pools(self) -> list[CranePool]:
        return list(crane_pools(self.quays.bands)) if self.quays else []

    def animation(self, rows: pd.DataFrame, focus_h: float) -> Spec:
        epochs = rows["now"].unique()
        epochs = epochs[min(int(epochs.searchsorted(60 * focus_h)), len(epochs) - 1) :][:_MOST_FRAMES]
        epochs = epochs[epochs < epochs[0] + 60 * SPAN_H]
        drawn = rows[rows["now"].isin(epochs) & (rows["berth"] != NONE)].dropna(subset=["start", "end"])
        # Room for about five stays at a berth, which leaves each wide enough for its name.
        stays = drawn[drawn["ship"] != NONE]
        ahead = float(np.fmax(6, 5 * (stays["end"] - stays["start"]).median() / 60))
        kinds = [kind for kind in BarKind if self.quays or kind != BarKind.APPROACHING]
        frames = self._bars(drawn, epochs.tolist(), len(kinds))
        for now, frame in frames.items():
            frame += self._strips(stays, now, ahead)
        first = frames[epochs[0]]
        traces = [_trace(kind) | bars for kind, bars in zip(kinds, first, strict=False)] + first[len(kinds) :]
        if self.quays:
            for kind in (BarKind.DISRUPTION, BarKind.KEPT_FREE, BarKind.HELD, BarKind.APPROACHING):
                traces[kind]["showlegend"] = bool((rows["kind"] == kind).any())
        names = [stamp.replace("T", " ") for stamp in self.clock.at(epochs / 60)]
        named = [{"name": name, "data": frame} for name, frame in zip(names, frames.values(), strict=True)]
        return self._figure(traces, ahead) | {"frames": named}

    def _bars(self, drawn: pd.DataFrame, epochs: list[int], kinds: int) -> dict[int, list[Spec]]:
        keys = ["base", "x", "text", "customdata", "y", *["width"] * bool(self.quays)]
        frames: dict[int, list[Spec]] = {
            now: [{key: [] for key in keys} for _ in range(kinds)] for now in epochs
        }
        places = {"y": drawn["berth"].tolist()}
        if self.quays:
            places = self.quays.stretches(drawn.assign(row=drawn["berth"]))
        for row, *place in zip(drawn.to_dict("records"), *places.values(), strict=True):
            trace, start, end = frames[row["now"]][row["kind"]], row["start"] / 60, row["end"] / 60
            name = literal(self.vessels[row["ship"]], 40) if row["ship"] != NONE else "kept free"
            text = SPELL_NAMES[row["free"]] if row["kind"] == BarKind.DISRUPTION else name
            if cranes := cranes_text(row.get("cranes")):
                if row["kind"] == BarKind.DISRUPTION:
                    continue
                text += f"<br>{cranes}"
            if self.quays and not self.quays.bands[row["berth"]].length_m:
                place[1] *= LANE_SHARES[row["kind"]]
            for key, value in zip(keys, (start, end - start, text, [start, end], *place), strict=True):
                trace[key].append(value)
        return {now: [bars | {"type": "bar"} for bars in frame] for now, frame in frames.items()}

    def _strips(self, stays: pd.DataFrame, now: int, ahead: float) -> list[Spec]:
        traces = []
        for pool in self.pools:
            own = stays[(stays["now"] == now) & stays["berth"].isin(pool.rows)]
            minutes, cranes = pool.in_use(own["start"].clip(lower=0), own["end"].clip(lower=0), own["cranes"])
            traces.append(pool.trace((minutes / 60).round(3).tolist(), cranes))
        if self.tide:
            near = self.tide.between(now / 60 - ahead / 8, now / 60 + ahead)
            traces.append(near.trace(near.first_h - now / 60, near.step_h))
        return [trace | {"yaxis": f"y{number + 2}"} for number, trace in enumerate(traces)]

    def _figure(self, traces: list[Spec], ahead: float) -> Spec:
        strips = [own.strip() for own in (*self.pools, self.tide) if own]
        lanes_px = len(self.berths) * (36 if len(self.berths) <= 10 else 24)
        steps = [self.quays.height_px if self.quays else lanes_px, *stacked(strips)]
        shore, *edges = (1 - np.cumsum(steps) / sum(steps)).tolist()
        below = {
            f"yaxis{number + 2}": strip.axis | {"domain": [edges[2 * number + 1], edges[2 * number]]}
            for number, strip in enumerate(strips)
        }
        lowest = {"anchor": f"y{len(strips) + 1}"} if strips else {}
        spec = figure(
            traces,
            _MARGINS_PX + sum(steps),
            xaxis=axis("Hours from now", range=[-ahead / 8, ahead], zeroline=False, **lowest),
            yaxis=self.quays.axis(domain=[shore, 1])
            if self.quays
            else named_axis("Berth", [literal(name, 16) for name in self.berths]),
            uniformtext={"minsize": 10, "mode": "hide"},
            annotations=[_NOW, *(self.quays.annotations("y") if self.quays else ())],
            shapes=[shade([-ahead, 0], ""), _now(), *(self.quays.shapes("y") if self.quays else ())],
            **below,
        )
        spec["layout"]["legend"]["y"] = 1 + 16 / sum(steps)
        if self.quays and any(band.depths for band in self.quays.bands):
            spec["layout"]["margin"]["r"] = DEPTH_LABELS_PX
        return spec


def _now() -> Spec:
    where = {"x0": 0, "x1": 0, "yref": "paper", "y0": 0, "y1": 1}
    return {"type": "line", **where, "line": {"color": INK, "width": 2}}


def _trace(kind: BarKind) -> Spec:
    name, width, marker = _STYLES[kind]
    return {
        "type": "bar",
        "orientation": "h",
        "name": name,
        "width": width,
        "marker": marker,
        "textposition": "none" if kind == BarKind.DISRUPTION else "inside",
        "textangle": 0,
        "textfont": {"size": 11},
        "insidetextanchor": "end" if kind == BarKind.MOORED else "start",
        "hovertemplate": "<b>%{text}</b><br>%{customdata[0]:+.1f} to %{customdata[1]:+.1f} h<extra></extra>",
    }
