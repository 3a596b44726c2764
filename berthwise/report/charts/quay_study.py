"""What a study's berth chart gains from quays and a channel: metres, cranes, the tide, and why ships wait."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from berthwise.display.wording import CAUSES
from berthwise.report.charts.anchorage import lanes
from berthwise.report.charts.berths import BerthChart
from berthwise.report.charts.chart import Spec, literal
from berthwise.report.charts.clock import Clock
from berthwise.report.charts.quays import Band, QuayAxis, axes, idle_bars
from berthwise.report.charts.spells import hatched
from berthwise.report.charts.strips import WATER, CranePool, Strip, TideCurve, crane_pools
from berthwise.report.reading.chart_data import ChartData
from berthwise.report.reading.port import SavedPort

_SCALE = 0.6
"""Against the chart of a single schedule, so that two policies fit a screen."""
_ALONGSIDE = "#b8430a"
_NO_WATER, _TIDE_BOUND = "No water to come in", "No water to sail"


def quay_axis(data: ChartData) -> QuayAxis | None:
    """None for separate berths alone, with no approach, changeover or channel."""
    if not data.port.quays and not data.cause_means:
        return None
    return QuayAxis([_band(name, data.port.quays.get(name)) for name in data.port.places], _SCALE)


def _band(name: str, quay: Any) -> Band:
    if quay is None:
        return Band(name)
    depths = [(min(own["to_m"], quay["length_m"]), own["depth_m"]) for own in quay.get("depths") or ()]
    whole = [(quay["length_m"], quay["depth_m"])] if quay.get("depth_m") else []
    return Band(name, quay["length_m"], depths or whole, quay.get("cranes"))


def how_to_read(quays: QuayAxis, port: SavedPort) -> str:
    text = "Each rectangle is a ship, over the metres that it takes" if port.quays else "Each bar is a ship"
    text += (
        ", from berthing to sailing. Above them, a thin bar is a ship's wait, from its arrival until it "
        "berths. Point at a ship to see what held it."
    )
    if len({depth_m for band in quays.bands for _, depth_m in band.depths}) > 1:
        text += " Sand marks the shallower water."
    if port.channel:
        text += (
            " A line over the tide is a ship without water, at the height that it needs. A ship that "
            "sailed as soon as it had water is hatched for the low water in which its handling ended."
        )
    return text


def at_quays(chart: BerthChart, quays: QuayAxis, port: SavedPort) -> BerthChart:
    """The chart against metres, with its strips."""
    clock, rows = chart.clock, pd.Index(chart.berths)
    calls = {}
    for policy, own in chart.calls.items():
        bound = port.tide_bound(own)
        idle_h = (bound["end_h"] - bound["start_h"]).astype(float).reindex(own.index, fill_value=0)
        calls[policy] = own.assign(
            row=rows.get_indexer(pd.Index(own["berth"])), idle_h=idle_h, remarks=_remarks
        )
    panels, spells = list(calls.values()), chart.spells
    of_cranes = spells["cranes"] > 0
    strips = [_crane_strip(pool, panels, spells[of_cranes], clock) for pool in crane_pools(quays.bands)]
    dry = [port.without_water(own) for own in panels]
    if len(port.tide):
        strips.append(_tide_strip(port, panels, dry, chart))
    in_front = [
        trace
        for panel, own in enumerate(panels)
        for trace in (
            *_at_anchor(panel, own, dry[panel], clock),
            *_hatching(panel, own, quays, clock),
        )
    ]
    return replace(
        chart, calls=calls, quays=quays, spells=spells[~of_cranes], strips=strips, in_front=in_front
    )


def _hatching(panel: int, calls: pd.DataFrame, quays: QuayAxis, clock: Clock) -> Iterator[Spec]:
    """Over the ships that the tide held alongside, in the colour of their lines over the tide."""
    for trace in idle_bars(calls, quays, clock, _TIDE_BOUND, panel):
        pattern = trace["marker"]["pattern"] | {"fgcolor": _ALONGSIDE, "fgopacity": 0.7, "solidity": 0.25}
        marker = trace["marker"] | {"color": "rgba(255,255,255,0.5)", "pattern": pattern}
        yield trace | {"marker": marker, "legendgroup": _TIDE_BOUND, "showlegend": False}


def _remarks(calls: pd.DataFrame) -> list[str]:
    """More lines for each ship's hover: what held it, and its size."""
    waits = calls.reindex(columns=[f"wait_{cause}_h" for cause in CAUSES]).to_numpy(float).tolist()
    details = zip(waits, calls["idle_h"], calls["class"], calls["length_m"], calls["draft_m"], strict=True)
    remarks = []
    for hours, idle_h, ship_class, length_m, draft_m in details:
        held = [
            f"{name} {own:,.1f} h" for name, own in zip(CAUSES.values(), hours, strict=True) if own >= 0.05
        ]
        size = [f"{length_m:.0f} m long"] * (length_m > 0) + [f"draft {draft_m:.1f} m"] * (draft_m > 0)
        lines = [
            f"Held by {', '.join(held)}" * bool(held),
            "Held alongside by the tide" * (idle_h > 0),
            ", ".join(filter(None, [literal(ship_class), *size])),
        ]
        remarks.append("".join(f"<br>{line}" for line in lines if line))
    return remarks


def _crane_strip(pool: CranePool, panels: list[pd.DataFrame], spells: pd.DataFrame, clock: Clock) -> Strip:
    traces, struck = [], spells[spells["row"].isin(pool.rows)]
    for panel, calls in enumerate(panels):
        own = calls[calls["row"].isin(pool.rows)]
        times, cranes = pool.in_use(own["start_h"], own["end_h"], own["cranes"])
        traces.append([*_struck_cranes(pool, struck, clock, panel), pool.trace(clock.at(times), cranes)])
    return pool.strip()._replace(traces=traces)


def _struck_cranes(pool: CranePool, spells: pd.DataFrame, clock: Clock, panel: int) -> Iterator[Spec]:
    for kind, name, hatching in (("outage", "Cranes out of use", "x"), ("slowdown", "Slow cranes", ".")):
        if len(own := spells[spells["kind"] == kind]):
            cranes = own["cranes"].clip(upper=pool.cranes)
            yield _spans(name, own, clock, panel, "disruption") | {
                "y": (pool.cranes - cranes / 2).tolist(),
                "width": cranes.tolist(),
                "customdata": cranes.tolist(),
                "marker": hatched(hatching),
                "hovertemplate": f"{name}: %{{customdata}}<extra></extra>",
            }


def _tide_strip(
    port: SavedPort, panels: list[pd.DataFrame], dry: list[pd.DataFrame], chart: BerthChart
) -> Strip:
    clock, last_h = chart.clock, max(calls["end_h"].max() for calls in panels)
    curve = TideCurve.of(port.tide, panels[0]["arrival_h"].min() - 2, last_h + 2, chart.view[0])
    strip, traces = curve.strip(), []
    thickness = round(2.5 * np.ptp(strip.axis["range"]).item() / strip.height_px, 3)
    for panel, calls in enumerate(panels):
        traces.append([curve.trace(clock.at([curve.first_h])[0], clock.lengths([curve.step_h])[0])])
        if not port.channel:
            continue
        idle = calls[calls["idle_h"] > 0]
        alongside = pd.DataFrame({"start_h": idle["end_h"] - idle["idle_h"], "end_h": idle["end_h"]})
        for name, spans, colour in ((_NO_WATER, dry[panel], WATER), (_TIDE_BOUND, alongside, _ALONGSIDE)):
            if len(spans):
                ships = calls.loc[spans.index]
                needs: Spec = {
                    "y": port.tide_needed_m(ships["draft_m"]),
                    "width": thickness,
                    "customdata": [literal(vessel, 40) for vessel in ships["vessel"]],
                    "marker": {"color": colour, "line": {"width": 0}},
                    "hovertemplate": f"<b>%{{customdata}}</b> needs %{{y}} m<br>{name}<extra></extra>",
                }
                needs["showlegend"] = all(trace["name"] != name for own in traces for trace in own)
                traces[-1].append(_spans(name, spans, clock, panel, "water") | needs)
    return strip._replace(traces=traces)


def _at_anchor(panel: int, calls: pd.DataFrame, dry: pd.DataFrame, clock: Clock) -> Iterator[Spec]:
    """The part of each wait that is for water."""
    if len(dry):
        x, anchorage, _ = axes(panel)
        yield _spans(_NO_WATER, dry, clock, panel, "water") | {
            "xaxis": x,
            "yaxis": anchorage,
            "y": lanes(calls)[calls.index.get_indexer(dry.index)].tolist(),
            "width": 0.8,
            "marker": {"color": WATER, "line": {"width": 0}},
            "hoverinfo": "skip",
            "showlegend": False,
        }


def _spans(name: str, spans: pd.DataFrame, clock: Clock, panel: int, part: str) -> Spec:
    return {
        "type": "bar",
        "orientation": "h",
        "base": clock.at(spans["start_h"]),
        "x": clock.lengths(spans["end_h"] - spans["start_h"]),
        "name": name,
        "legendgroup": name,
        "showlegend": panel == 0,
        "meta": {"panel": panel, "part": part},
    }
