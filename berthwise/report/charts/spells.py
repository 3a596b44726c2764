"""Disruptions, drawn as hatched bars over the berths and quays that they strike."""

from collections.abc import Iterator, Sequence

import pandas as pd

from berthwise.report.charts.chart import FAINT, Spec
from berthwise.report.charts.clock import Clock
from berthwise.report.charts.quays import QuayAxis, axes

SPELLS = {
    "outage": ("Berth out of use", "x"),
    "closure": ("Port closed", "/"),
    "slowdown": ("Slow handling", "."),
    "blockage": ("Arrivals blocked", "|"),
}
"""The name and the hatching of each kind of disruption."""


def spell_traces(spells: pd.DataFrame, panel: int, clock: Clock, quays: QuayAxis | None) -> Iterator[Spec]:
    x, _, quay = axes(panel)
    for kind, own in spells.groupby("kind"):
        name, hatching = SPELLS[str(kind)]
        if quays and any(quays.bands[row].length_m for row in own["row"]):
            name = name.replace("Berth out", "Out")
        yield {
            "type": "bar",
            "orientation": "h",
            "xaxis": x,
            "yaxis": quay,
            "base": clock.at(own["start_h"]),
            "x": clock.lengths(own["end_h"] - own["start_h"]),
            "y": own["row"].tolist(),
            "customdata": (own["end_h"] - own["start_h"]).round(2).tolist(),
            "width": 1,
            "marker": hatched(hatching),
            "name": name,
            "legendgroup": name,
            "showlegend": panel == 0,
            "hovertemplate": f"{name} for {clock.duration('customdata')}<extra></extra>",
            "meta": {"panel": panel, "part": "disruption"},
            **(quays.stretches(own) if quays else {}),
        }


def hatched(shape: str) -> Spec:
    pattern = {"shape": shape, "fgcolor": FAINT, "bgcolor": "#eef0f2", "size": 6, "solidity": 0.2}
    return {"color": "#eef0f2", "line": {"width": 0}, "pattern": pattern}


def by_row(spells: pd.DataFrame, berths: Sequence[str]) -> pd.DataFrame:
    """Disruptions with the row of their berth. One that names no berth covers every row."""
    rows = {name: [row] for row, name in enumerate(berths)} | {"": list(range(len(berths)))}
    return spells.assign(row=spells["berth"].map(rows)).explode("row").astype({"row": int})
