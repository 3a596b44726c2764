"""The berth chart: for each policy the ships at anchor and at the berths, over one time axis."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from berthwise.report.charts.anchorage import lanes
from berthwise.report.charts.chart import FAINT, Chart, Spec, axis, figure, literal, named_axis, shade
from berthwise.report.charts.clock import Clock
from berthwise.report.charts.colours import CLASS_COLOURS, OTHER_CLASSES, PolicyStyles
from berthwise.report.charts.quays import DEPTH_LABELS_PX, QuayAxis, axes, cranes_text
from berthwise.report.charts.spells import spell_traces
from berthwise.report.charts.strips import Strip, stacked

MOST_STAYS = 15_000
"""Over all policies. With the replay this keeps a page under 10 MB."""
HOW_TO_READ = (
    "Each bar is a ship at a berth. Above the berths, a thinner bar is a ship's wait, from its arrival until "
    "it berths: the higher the stack, the longer the queue."
)
_MOST_NAMED_BARS = 400
_NAME_PX, _ANCHORAGE_PX, _GAP_PX, _TICKS_PX = 26, 84, 6, 46


@dataclass(frozen=True)
class BerthChart:
    """`calls` holds the same ships in the same order for each policy, with the columns of calls.csv.

    A bar's `customdata` is the ship's number, vessel, call, arrival, wait and time at the berth. A trace's
    `meta` gives its panel and whether it holds waits, stays or disruptions.

    Attributes:
        quays: Draws the stays against metres. `customdata` then goes on with the place, the cranes, the
            start, the end and any `remarks` for the hover.
        colours: By class. Without them the most frequent classes get the first colours.
        behind, in_front: More traces, under and over the ships.
        strips: Under the berths of each panel.
    """

    calls: Mapping[str, pd.DataFrame]
    berths: Sequence[str]
    styles: PolicyStyles
    clock: Clock
    view: tuple[float, float]
    spells: pd.DataFrame = field(default_factory=lambda: pd.DataFrame({"kind": []}))
    warmup_h: float = 0.0
    quays: QuayAxis | None = None
    colours: Mapping[str, str] | None = None
    behind: Sequence[Spec] = ()
    in_front: Sequence[Spec] = ()
    strips: Sequence[Strip] = ()

    def chart(self, caption: str) -> Chart:
        script = {"policies": list(self.calls)}
        return Chart(
            "berth_chart", "Where and when each ship lay", caption, {"": self._figure()}, True, script
        )

    def _figure(self) -> Spec:
        stacks = [lanes(calls) for calls in self.calls.values()]
        traces = [
            trace
            for panel, calls in enumerate(self.calls.values())
            for trace in (
                *spell_traces(self.spells, panel, self.clock, self.quays),
                *self._ship_traces(panel, calls.assign(lane=stacks[panel])),
                *self._strip_traces(panel),
            )
        ]
        in_view = [
            own[(calls["start_h"] > self.view[0]) & (calls["arrival_h"] < self.view[1])].max(initial=0)
            for own, calls in zip(stacks, self.calls.values(), strict=True)
        ]
        drawn = figure(
            [*self.behind, *traces, *self.in_front],
            self._panel_px * len(stacks) + 62,
            dragmode="zoom",
            uniformtext={"minsize": 10, "mode": "hide"},
            **self._panels(int(max(in_view))),
        )
        if self.quays and any(band.depths for band in self.quays.bands):
            drawn["layout"]["margin"]["r"] = DEPTH_LABELS_PX
        return drawn

    @property
    def _panel_px(self) -> int:
        return _NAME_PX + _ANCHORAGE_PX + _GAP_PX + self._berths_px + sum(stacked(self.strips)) + _TICKS_PX

    @property
    def _berths_px(self) -> int:
        if self.quays:
            return self.quays.height_px
        return len(self.berths) * (26 if len(self.berths) <= 8 else 20 if len(self.berths) <= 20 else 14)

    def _panels(self, deepest_queue: int) -> Spec:
        total = self._panel_px * len(self.calls) - _TICKS_PX
        layout: Spec = {"annotations": [], "shapes": []}
        for panel, policy in enumerate(self.calls):
            x, anchorage, quay = axes(panel)
            steps = [panel * self._panel_px + _NAME_PX, _ANCHORAGE_PX, _GAP_PX, self._berths_px]
            top, shore, first, last, *edges = (1 - np.cumsum(steps + stacked(self.strips)) / total).tolist()
            below = self._strip_axes(panel)
            for strip, name, upper, lower in zip(self.strips, below, edges[::2], edges[1::2], strict=True):
                layout[f"yaxis{name[1:]}"] = strip.axis | {"domain": [lower, upper], "anchor": x}
            time = self.clock.axis(
                range=self.clock.at(self.view), anchor=[quay, *below][-1], fixedrange=False
            )
            if panel < len(self.calls) - 1:
                del time["title"]
            layout[f"xaxis{x[1:]}"] = time | ({"matches": "x"} if panel else {})
            layout[f"yaxis{anchorage[1:]}"] = axis(
                "Ships<br>waiting",
                domain=[shore, top],
                anchor=x,
                range=[0.5, max(3, deepest_queue) + 0.5],
                nticks=4,
                showgrid=False,
                showline=False,
            )
            if self.quays:
                layout[f"yaxis{quay[1:]}"] = self.quays.axis(domain=[last, first], anchor=x)
                layout["shapes"] += self.quays.shapes(quay)
                layout["annotations"] += self.quays.annotations(quay)
            else:
                names = [literal(name, 16) for name in self.berths]
                layout[f"yaxis{quay[1:]}"] = named_axis("Berth", names, domain=[last, first], anchor=x)
            layout["annotations"].append(self._name(policy, top))
            if self.warmup_h:
                layout["shapes"].append(shade(self.clock.at([0, self.warmup_h]), "warm-up", x, anchorage))
        return layout

    def _strip_axes(self, panel: int) -> list[str]:
        first = 2 * len(self.calls) + panel * len(self.strips) + 1
        return [f"y{first + number}" for number in range(len(self.strips))]

    def _strip_traces(self, panel: int) -> Iterator[Spec]:
        for strip, name in zip(self.strips, self._strip_axes(panel), strict=True):
            yield from (trace | {"xaxis": axes(panel)[0], "yaxis": name} for trace in strip.traces[panel])

    def _name(self, policy: str, top: float) -> Spec:
        style = self.styles[policy]
        where = {"xref": "paper", "x": 0, "xanchor": "left", "yref": "paper", "y": top, "yanchor": "bottom"}
        text = f'<span style="color:{style.colour}">■</span> <b>{style.name}</b>'
        return {"text": text, **where, "showarrow": False, "font": {"size": 14}}

    def _ship_traces(self, panel: int, calls: pd.DataFrame) -> Iterator[Spec]:
        x, anchorage, quay = axes(panel)
        calls = calls.assign(row=pd.Index(self.berths).get_indexer(pd.Index(calls["berth"])))
        for name, colour, own in _by_class(calls, self.colours):
            waited = own[own["lane"] > 0]
            both = {
                "type": "bar",
                "orientation": "h",
                "xaxis": x,
                "name": name,
                "legendgroup": name,
                "hovertemplate": self._hover(name),
            }
            yield both | {
                **self._bars(waited, "arrival_h", "wait_h", "lane"),
                "yaxis": anchorage,
                "width": 0.8,
                "marker": {"color": colour, "line": {"width": 0}},
                "showlegend": False,
                "meta": {"panel": panel, "part": "wait"},
            }
            yield both | {
                **self._bars(own, "start_h", "handling_h", "row"),
                "yaxis": quay,
                "width": 0.74,
                "marker": {"color": colour, "line": {"color": "white", "width": 0.6}},
                "texttemplate": "%{customdata[1]}",
                "textposition": "inside" if len(calls) <= _MOST_NAMED_BARS else "none",
                "textangle": 0,
                "textfont": {"size": 10},
                "insidetextanchor": "middle",
                "showlegend": panel == 0 and bool(name),
                "meta": {"panel": panel, "part": "stay"},
                **(self._rectangles(self.quays, own, colour) if self.quays else {}),
            }

    def _rectangles(self, quays: QuayAxis, calls: pd.DataFrame, colour: str) -> Spec:
        label = "%{customdata[1]}" + "<br>%{customdata[7]}" * bool(calls["cranes"].any())
        marker = {"color": colour, "line": {"color": FAINT, "width": 0.8}}
        return quays.rectangles(calls) | {"texttemplate": label, "marker": marker}

    def _hover(self, ship_class: str) -> str:
        clock = self.clock
        lines = [
            f"<b>%{{customdata[1]}}</b> %{{customdata[2]}}{f', {ship_class}' * bool(ship_class)}",
            f"Arrived {clock.moment('customdata[3]')}",
            f"Waited {clock.duration('customdata[4]')}",
            f"At the berth for {clock.duration('customdata[5]')}",
        ]
        if self.quays:
            lines[1:] = [
                "%{customdata[6]}",
                f"Arrives {clock.moment('customdata[3]')}, and waits {clock.duration('customdata[4]')}",
                f"Berths {clock.moment('customdata[8]')}",
                f"Sails {clock.moment('customdata[9]')}, after {clock.duration('customdata[5]')} alongside"
                "%{customdata[10]}",
            ]
            lines[0] = "<b>%{customdata[1]}</b> %{customdata[2]} %{customdata[7]}"
        return "<br>".join(lines) + "<extra></extra>"

    def _bars(self, calls: pd.DataFrame, start: str, duration: str, row: str) -> Spec:
        details = [
            calls.index.tolist(),
            [literal(name, 40) for name in calls["vessel"]],
            [literal(name) for name in calls["call"]],
            self.clock.at(calls["arrival_h"]),
            calls["wait_h"].round(2).tolist(),
            calls["handling_h"].round(2).tolist(),
        ]
        if self.quays:
            details += [
                self.quays.places(calls),
                list(map(cranes_text, calls["cranes"], calls.get("first_crane", [None] * len(calls)))),
                self.clock.at(calls["start_h"]),
                self.clock.at(calls["end_h"]),
                list(calls.get("remarks", [""] * len(calls))),
            ]
        return {
            "base": self.clock.at(calls[start]),
            "x": self.clock.lengths(calls[duration]),
            "y": calls[row].tolist(),
            "customdata": list(zip(*details, strict=True)),
        }


def _by_class(
    calls: pd.DataFrame, colours: Mapping[str, str] | None
) -> Iterator[tuple[str, str, pd.DataFrame]]:
    """The most frequent classes each with a colour, then the rest together."""
    if colours:
        for name, colour in colours.items():
            if len(own := calls[calls["class"] == name]):
                yield name, colour, own
        return
    counts = calls["class"].value_counts().sort_index().sort_values(ascending=False, kind="stable")
    names = counts.index[: len(CLASS_COLOURS)]
    for name, colour in zip(names, CLASS_COLOURS, strict=False):
        yield literal(name or "no class" * (len(names) > 1)), colour, calls[calls["class"] == name]
    if len(counts) > len(names):
        yield "other classes", OTHER_CLASSES, calls[~calls["class"].isin(names)]
