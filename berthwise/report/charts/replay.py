"""The replay of the rolling horizon: the quay and the plan as they stood at each epoch."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from berthwise.display.tables import Summary
from berthwise.report.charts.berths import SPELLS, by_row, hatched
from berthwise.report.charts.chart import FAINT, INK, Chart, Spec, axis, figure, literal, named_axis, shade
from berthwise.report.charts.clock import Clock
from berthwise.report.charts.replay_bars import NONE, BarKind, around, in_order, known_spells, replay_bars
from berthwise.report.charts.sample import SPAN_H
from berthwise.report.reading.chart_data import ChartData

MOST_ROWS = 50_000
"""Over all policies that plan."""
_MOST_FRAMES = 200
_SPELL_NAMES = [name for name, _ in SPELLS.values()]
_STYLES: dict[BarKind, tuple[str, float, Spec]] = {
    BarKind.DISRUPTION: ("Disruption", 1, hatched("/")),
    BarKind.KEPT_FREE: ("Berth kept free", 0.9, {"color": "#fbe0d0", "line": {"width": 0}}),
    BarKind.MOORED: ("Moored", 0.8, {"color": "#c3cad2", "line": {"color": "white", "width": 1}}),
    BarKind.ANNOUNCED: ("Announced", 0.56, {"color": "white", "line": {"color": FAINT, "width": 1}}),
    BarKind.WAITING: ("Waiting", 0.56, {"color": "#f3e58a", "line": {"color": FAINT, "width": 1}}),
    BarKind.HELD: ("Held back", 0.56, {"color": "#b8430a", "line": {"color": INK, "width": 1}}),
    BarKind.STARTING: ("Berths now", 0.8, {"color": INK, "line": {"color": "white", "width": 1}}),
}
_NOW = {"text": "<b>now</b>", "x": 0, "y": 1, "yref": "paper", "yanchor": "bottom", "showarrow": False}
_CAPTION = (
    "The planner plans again as news comes in, and only what berths now is binding. Bars to the right of "
    "“now” are the plan as it stood, with the ETAs and handling times believed then. A ship is held back "
    "when a berth that it fits stays empty, or goes to a ship that came later."
)


def replay_chart(summary: Summary, data: ChartData, focus_h: float) -> Iterator[Chart]:
    """A view for each policy that published plans. The page gets compact rows in place of the frames."""
    planners = {str(policy): plans for policy, plans in data.plans.groupby("policy", sort=False)}
    if not planners:
        return
    clock, calls = Clock.of(summary), data.sample[summary["baseline"]].calls
    berths, vessels = list(summary["berth_occupancy"][summary["baseline"]]), calls["vessel"].tolist()
    spells, most = by_row(data.disruptions, berths), MOST_ROWS // len(planners)
    views, compact, caption = {}, [], _CAPTION
    for policy, plans in planners.items():
        rows = around(replay_bars(plans, calls, berths), 60 * focus_h, most)
        rows = around(in_order(rows, known_spells(spells, rows["now"].unique())), 60 * focus_h, most)
        views[policy] = _animation(rows, vessels, berths, clock, focus_h)
        replans = 60 * data.replans.loc[data.replans["policy"] == policy, "time_h"]
        compact.append({"name": policy, **_compact(rows, replans.round(), vessels)})
        caption += _part(policy, rows["now"] / 60, plans["time_h"], calls["arrival_h"].max(), clock)
    speeds = {berth["name"]: berth["speed"] for berth in summary["scenario"]["berths"]}
    script = {
        "origin": clock.at([0])[0],
        "focus": round(60 * focus_h),
        "span": 60 * SPAN_H,
        "kinds": {kind.name: kind.value for kind in BarKind},
        "spells": _SPELL_NAMES,
        # Berths beyond those listed are copies of the last.
        "berths": [{"name": name, "speed": speeds.get(name, [*speeds.values()][-1])} for name in berths],
        "policies": compact,
    }
    yield Chart("replay", "What the planner saw, and what it decided", caption, views, True, script)


def _part(
    policy: str, shown_h: "pd.Series[float]", saved_h: "pd.Series[float]", last_arrival_h: float, clock: Clock
) -> str:
    """What the caption must say if the page lacks some of a policy's epochs."""
    text = ""
    if shown_h.nunique() < saved_h.nunique():
        dates = f"{clock.day(shown_h.min())} to {clock.day(shown_h.max())}"
        text += f" For {policy} this page holds {dates}; “berthwise report DIR --replay-day DAY” moves that."
    if saved_h.max() < last_arrival_h - 1:
        text += f" The plans of {policy} were saved only up to {clock.day(saved_h.max())}."
    return text


def _compact(rows: pd.DataFrame, replans: "pd.Series[float]", vessels: list[str]) -> Spec:
    """Columns of whole numbers. An epoch's rows run from its entry in `firsts` to the next."""
    epochs, firsts = np.unique(rows["now"], return_index=True)
    return {
        "epochs": epochs.tolist(),
        "firsts": [*firsts.tolist(), len(rows)],
        "replanned": np.isin(epochs, replans).astype(int).tolist(),
        "rows": {name: _whole(rows[name]) for name in rows if name != "now"},
        "vessels": {ship: literal(vessels[ship], 40) for ship in np.setdiff1d(rows["ship"], [NONE]).tolist()},
    }


def _whole(values: "pd.Series[float]") -> list[int | None]:
    return [None if math.isnan(value) else int(value) for value in values.tolist()]


def _animation(
    rows: pd.DataFrame, vessels: list[str], berths: Sequence[str], clock: Clock, focus_h: float
) -> Spec:
    epochs = rows["now"].unique()
    epochs = epochs[min(int(epochs.searchsorted(60 * focus_h)), len(epochs) - 1) :][:_MOST_FRAMES]
    epochs = epochs[epochs < epochs[0] + 60 * SPAN_H]
    frames = {now: [_no_bars() for _ in BarKind] for now in epochs.tolist()}
    drawn = rows[rows["now"].isin(epochs) & (rows["berth"] != NONE)].dropna()
    for row in drawn.to_dict("records"):
        trace, start, end = frames[row["now"]][row["kind"]], row["start"] / 60, row["end"] / 60
        name = literal(vessels[row["ship"]], 40) if row["ship"] != NONE else ""
        text = _SPELL_NAMES[row["free"]] if row["kind"] == BarKind.DISRUPTION else name or "kept free"
        for key, value in zip(trace, (start, end - start, row["berth"], text, [start, end]), strict=True):
            trace[key].append(value)
    # Room for about five stays at a berth, which leaves each wide enough for its name.
    stays = drawn[drawn["ship"] != NONE]
    ahead = float(np.fmax(6, 5 * (stays["end"] - stays["start"]).median() / 60))
    spec = figure(
        [_trace(kind) | bars for kind, bars in zip(BarKind, frames[epochs[0]], strict=True)],
        116 + len(berths) * (36 if len(berths) <= 10 else 24),
        xaxis=axis("Hours from now", range=[-ahead / 8, ahead], zeroline=False),
        yaxis=named_axis("Berth", [literal(name, 16) for name in berths]),
        uniformtext={"minsize": 10, "mode": "hide"},
        annotations=[_NOW],
        shapes=[shade([-ahead, 0], ""), _now()],
    )
    spec["layout"]["legend"]["y"] = 1 + 16 / (spec["layout"]["height"] - 116)
    names = [stamp.replace("T", " ") for stamp in clock.at(epochs / 60)]
    typed = [[bars | {"type": "bar"} for bars in frame] for frame in frames.values()]
    return spec | {"frames": [{"name": n, "data": d} for n, d in zip(names, typed, strict=True)]}


def _no_bars() -> Spec:
    return {"base": [], "x": [], "y": [], "text": [], "customdata": []}


def _now() -> Spec:
    where = {"x0": 0, "x1": 0, "yref": "y domain", "y0": 0, "y1": 1}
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
