"""The replay of the rolling horizon: the quay and the plan as they stood at each epoch."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from berthwise.display.summary import Summary
from berthwise.report.charts.chart import Chart, Spec, literal
from berthwise.report.charts.clock import Clock
from berthwise.report.charts.quay_study import quay_axis
from berthwise.report.charts.replay_bars import NONE, BarKind, around, in_order, known_spells, replay_bars
from berthwise.report.charts.replay_frames import LANE_SHARES, SPELL_NAMES, ReplayFrames
from berthwise.report.charts.sample import SPAN_H
from berthwise.report.charts.spells import by_row
from berthwise.report.charts.strips import TideCurve
from berthwise.report.reading.chart_data import ChartData

MOST_ROWS = 50_000
"""Over all policies that plan."""
_CAPTION = (
    "The planner plans again as news comes in, and only what berths now is binding. Bars to the right of "
    "“now” are the plan as it stood, with the ETAs and handling times believed then."
)
_HELD = " A ship is held back when a berth that it fits stays empty, or goes to a ship that came later."
_HELD_AT_QUAYS = (
    " A ship is held back when room and cranes for it stay unused, or go to a ship that came later."
)


def replay_chart(summary: Summary, data: ChartData, focus_h: float) -> Iterator[Chart]:
    """A view for each policy that published plans. The page gets compact rows in place of the frames."""
    planners = {str(policy): plans for policy, plans in data.plans.groupby("policy", sort=False)}
    if not planners:
        return
    clock, calls = Clock.of(summary), data.sample[summary["baseline"]].calls
    berths, vessels = data.port.places, calls["vessel"].tolist()
    quays, tide = len(data.port.quays), None
    if len(data.port.tide):
        tide = TideCurve.of(data.port.tide, 0, data.plans[["time_h", "end_h"]].max().max() + SPAN_H, focus_h)
    frames = ReplayFrames(vessels, berths, clock, quay_axis(data), tide)
    spells, most = by_row(data.disruptions, berths), MOST_ROWS // len(planners)
    views, compact, caption = {}, [], _CAPTION + _HELD * (not quays)
    caption += _HELD_AT_QUAYS * bool(quays and data.plans["free_berth"].ne("").any())
    for policy, plans in planners.items():
        rows = around(replay_bars(plans, calls, berths, quays), 60 * focus_h, most)
        rows = around(in_order(rows, known_spells(spells, rows["now"].unique(), quays)), 60 * focus_h, most)
        views[policy] = frames.animation(rows, focus_h)
        replans = 60 * data.replans.loc[data.replans["policy"] == policy, "time_h"]
        compact.append({"name": policy, **_compact(rows, replans.round(), vessels)})
        caption += _part(policy, rows["now"] / 60, plans["time_h"], calls["arrival_h"].max(), clock)
    speeds = {berth["name"]: berth["speed"] for berth in summary["scenario"].get("berths", ())}
    # Berths beyond those listed are copies of the last.
    last_speed = [1, *speeds.values()][-1]
    script = {
        "origin": clock.at([0])[0],
        "focus": round(60 * focus_h),
        "span": 60 * SPAN_H,
        "kinds": {kind.name: kind.value for kind in BarKind},
        "spells": SPELL_NAMES,
        "berths": [
            {"name": name, "metres": data.port.quays[name]["length_m"]}
            if name in data.port.quays
            else {"name": name, "speed": speeds.get(name, last_speed)}
            for name in berths
        ],
        "scale": frames.quays and frames.quays.scale(),
        "widths": LANE_SHARES,
        "pools": [pool._asdict() for pool in frames.pools],
        "tide": tide and tide._asdict(),
        "approach": data.port.approach_min,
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
    return [None if math.isnan(value) else round(value) for value in values.tolist()]
