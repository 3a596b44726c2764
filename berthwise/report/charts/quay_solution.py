"""The schedule that `solve` found for quays: time against metres, with the windows shaded."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from berthwise.display.summary import Summary
from berthwise.report.charts.berths import BerthChart
from berthwise.report.charts.chart import Chart, Spec
from berthwise.report.charts.clock import Clock
from berthwise.report.charts.colours import policy_styles
from berthwise.report.charts.quays import Band, QuayAxis, idle_bars

_HOW_TO_READ = (
    "Each rectangle is a ship, from berthing to sailing, over the metres or the berth that it takes. Above "
    "them, a thin bar is a ship's wait, from its arrival until it berths."
)
_COLOURS = {"No wait": "#88CCEE", "Waits": "#F2C14E", "Sails after it is due": "#E08A97"}
_WINDOWS = {
    "berthing_windows": ("Berthing windows", "rgba(17,119,51,0.14)"),
    "sailing_windows": ("Sailing windows", "rgba(70,80,170,0.15)"),
}
_STAYS_ACROSS = 18
_MOST_OWN_WINDOWS = 8


def quay_chart(summary: Summary, calls: pd.DataFrame) -> Chart:
    """`calls` is the schedule as `read_schedule` gives it."""
    method, clock = summary["method"], Clock.of(summary)
    quays = QuayAxis(
        [
            Band(
                name,
                quay["length_m"],
                [(own["to_m"], own["depth_m"]) for own in quay["depths"]],
                quay["cranes"],
            )
            for name, quay in zip(summary["berths"], summary["quays"], strict=True)
        ]
    )
    first, last = calls["arrival_h"].min(), calls["end_h"].max()
    legible = _STAYS_ACROSS * calls["handling_h"].median()
    view = first, last if last - first < 1.5 * legible else first + legible
    states = np.where(calls["late_h"] > 0, 2, calls["wait_h"] > 0)
    calls = calls.assign(
        **{"class": np.array(list(_COLOURS))[states]},
        remarks=[_remarks(call, clock) for call in calls.itertuples()],
    )
    windows = _Windows(summary, calls, quays)
    caption = _HOW_TO_READ + windows.caption()
    if len({stretch["depth_m"] for quay in summary["quays"] for stretch in quay["depths"]}) > 1:
        caption += " Sand marks the shallower water."
    chart = BerthChart(
        {method: calls},
        summary["berths"],
        policy_styles([method]),
        clock,
        view,
        _closed(summary, first, last),
        quays=quays,
        colours=_COLOURS,
        behind=list(windows.traces()),
        in_front=list(idle_bars(calls, quays, clock, "Handled, waits to sail")),
    ).chart(caption)
    return chart._replace(
        title="Where and when each ship lies", script={**(chart.script or {}), "windows": windows.own()}
    )


def _hours(summary: Summary, times: Any) -> Any:
    """The summary's times on the chart's clock."""
    return np.asarray(times) / 60 if summary["time_zero"] else np.asarray(times)


def _remarks(call: Any, clock: Clock) -> str:
    """More lines for a ship's hover."""

    def duration(time: float) -> str:
        return f"{time:,.1f} h" if clock.origin else f"{time:,.0f}"

    lines = []
    if call.idle_h > 0:
        lines.append(f"Once handled, it waits {duration(call.idle_h)} to sail")
    if call.late_h > 0:
        lines.append(f"Sails {duration(call.late_h)} after it is due")
    if (away_m := abs(call.from_m - call.preferred_m)) >= 0:
        lines.append(f"{away_m:,.6g} m from its preferred place" if away_m else "At its preferred place")
    if size := [
        f"{name} {m:g} m" for name, m in (("length", call.length_m), ("draft", call.draft_m)) if m > 0
    ]:
        lines.append(", ".join(size).capitalize())
    return "".join(f"<br>{line}" for line in lines)


def _closed(summary: Summary, first: float, last: float) -> pd.DataFrame:
    """The times before a quay opens and after it closes."""
    spells = []
    for row, quay in enumerate(summary["quays"]):
        if quay["opens"] is not None and (opens := _hours(summary, quay["opens"]).item()) > first:
            spells.append(("outage", row, first, min(opens, last)))
        if quay["closes"] is not None and (closes := _hours(summary, quay["closes"]).item()) < last:
            spells.append(("outage", row, max(closes, first), last))
    return pd.DataFrame(spells, columns=["kind", "row", "start_h", "end_h"])


def _scenery(name: str, clock: Clock, starts: Any, ends: Any) -> Spec:
    """Bars that the pointer passes through."""
    spans = {"base": clock.at(starts), "x": clock.lengths(ends - starts)}
    where = {"type": "bar", "orientation": "h", "xaxis": "x", "yaxis": "y2"}
    return {**where, **spans, "name": name, "hoverinfo": "skip", "showlegend": True, "legendrank": 2000}


class _Windows:
    """Of each kind, the windows that most ships share are shaded, until a ship with others is picked."""

    def __init__(self, summary: Summary, calls: pd.DataFrame, quays: QuayAxis) -> None:
        self._summary, self._quays, self._clock = summary, quays, Clock.of(summary)
        self._lists = [_hours(summary, own).reshape(-1, 2) for own in summary["windows"]]
        self._calls = calls
        self._looks = _WINDOWS
        if all(ship["berthing_windows"] == ship["sailing_windows"] for ship in summary["ship_details"]):
            self._looks = {
                "sailing_windows": ("Berthing and sailing windows", _WINDOWS["sailing_windows"][1])
            }
        self._shaded = {
            kind: counts.most_common(1)[0]
            for kind in self._looks
            if (counts := Counter(ship[kind] for ship in summary["ship_details"] if ship[kind] is not None))
        }

    def caption(self) -> str:
        if all(ships == len(self._calls) for _, ships in self._shaded.values()):
            return ""
        return " The ships differ in their windows: pick one to see its own."

    def traces(self) -> Iterator[Spec]:
        height, everyone = self._quays.height_px, len(self._calls)
        for kind, (number, ships) in self._shaded.items():
            name, colour = self._looks[kind]
            spans = self._between(number, self._calls["arrival_h"].min(), self._calls["end_h"].max())
            whose = f" of {ships:,} ship{'s' * (ships != 1)}" * (ships < everyone)
            yield _scenery(name + whose, self._clock, *spans.T) | {
                "y": [height / 2] * len(spans),
                "width": height,
                # The line shows a window of one moment.
                "marker": {"color": colour, "line": {"color": colour, "width": 1}},
                "meta": {"panel": 0, "part": kind, "name": name},
            }

    def own(self) -> Spec:
        """By kind and ship, the bars of the windows around its call, where these are not the shaded ones."""
        found: Spec = {kind: {} for kind in self._shaded}
        calls = zip(self._calls["ship"], self._calls["arrival_h"], self._calls["end_h"], strict=True)
        for row, (ship, arrival, end) in enumerate(calls):
            for kind, (shaded, _) in self._shaded.items():
                if (number := self._summary["ship_details"][ship][kind]) is None:
                    found[kind][row] = {"base": [], "x": []}
                elif number != shaded:
                    starts, ends = self._between(number, arrival, end)[-_MOST_OWN_WINDOWS:].T
                    found[kind][row] = {
                        "base": self._clock.at(starts),
                        "x": self._clock.lengths(ends - starts),
                    }
        return found

    def _between(self, number: int, first: float, last: float) -> Any:
        """The windows that touch a span, cut off well beyond it, since one may be open for ever."""
        spans = self._lists[number]
        touching = spans[bisect_left(spans[:, 1], first) : bisect_right(spans[:, 0], last)]
        return touching.clip(first - 10 * (last - first), last + 10 * (last - first))
