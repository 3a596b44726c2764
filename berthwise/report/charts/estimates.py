"""Two ways of drawing estimates with their intervals: bars in named rows, and lines with bands."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from berthwise.display.summary import Summary
from berthwise.report.charts.chart import GRID, INK, Spec, axis, figure, named_axis
from berthwise.report.charts.colours import PolicyStyle

Value = Mapping[str, Any] | None
_BAR_PX = 17


class LabelledEstimate(NamedTuple):
    """An estimate and its wording. Where there is no estimate, the words say why."""

    value: Value
    text: str


def intervals(summary: Summary, drawn_as: str = "Thin lines") -> str:
    """A caption's sentence about the intervals."""
    if all(case["replications"] == 1 for case in summary.get("cells", [summary])):
        return "One replication gives no intervals."
    return f"{drawn_as} are 95% intervals."


def bars(
    rows: Sequence[str],
    series: Sequence[tuple[PolicyStyle, Sequence[LabelledEstimate]]],
    title: str,
    of: str = "",
    *,
    signed: bool = False,
) -> Spec:
    """A bar for each series in each row, with its figure at its end. `of` says what the rows are."""
    width, traces = 0.8 / len(series), []
    for number, (style, marks) in enumerate(series):
        places = [round(row - 0.4 + (number + 0.5) * width, 4) for row in range(len(rows))]
        traces += _bar_traces(style, marks, places, width)
    ends = [0.0] + [end for _, marks in series for mark in marks for end in _ends(mark.value) if end]
    low = min(ends) if signed else 0.0
    # The figures need room beyond the longest bar.
    room = 0.045 * min(20, 2 + max(len(mark.text) for _, marks in series for mark in marks))
    return figure(
        traces,
        116 + len(rows) * max(30, _BAR_PX * len(series) + 10),
        xaxis=axis(title, range=[1.05 * low, max(ends) + room * (max(ends) - low or 1)], nticks=7),
        yaxis=named_axis(of, rows),
        shapes=[_rule(row + 0.5) for row in range(len(rows) - 1)],
    )


def _rule(y: float) -> Spec:
    where = {"xref": "x domain", "x0": 0, "x1": 1, "y0": y, "y1": y}
    return {"type": "line", **where, "line": {"color": GRID, "width": 1}, "layer": "below"}


def _bar_traces(
    style: PolicyStyle, marks: Sequence[LabelledEstimate], places: list[float], width: float
) -> list[Spec]:
    lows, means, highs = zip(*(_ends(mark.value) for mark in marks), strict=True)
    both = {"y": places, "name": style.name, "legendgroup": style.name, "hoverinfo": "skip"}
    whiskers = {
        "array": [None if high is None else high - mean for mean, high in zip(means, highs, strict=True)],
        "arrayminus": [None if low is None else mean - low for mean, low in zip(means, lows, strict=True)],
    }
    bar = {
        "type": "bar",
        "orientation": "h",
        "x": list(means),
        "width": width,
        "marker": {"color": style.colour, "line": {"color": "white", "width": 1}},
    }
    if any(whiskers["array"]):
        bar["error_x"] = whiskers | {"color": INK, "thickness": 1, "width": 0}
    words = {
        "type": "scatter",
        "mode": "text",
        "x": [max(0, mean or 0, high or 0) for mean, high in zip(means, highs, strict=True)],
        "text": [f" {mark.text}" for mark in marks],
        "textposition": "middle right",
        "textfont": {"size": 11},
        "cliponaxis": False,
        "showlegend": False,
    }
    return [bar | both, words | both]


def lines(
    x: Sequence[Any],
    series: Iterable[tuple[PolicyStyle, Sequence[LabelledEstimate]]],
    where: str,
    *,
    points: bool = False,
) -> list[Spec]:
    """Lines above their bands. Both break where there is no estimate. `where` words x for hovering."""
    bands, curves = [], []
    for style, marks in series:
        both = {"type": "scatter", "name": style.name, "legendgroup": style.name}
        bands.append(both | _band(style, x, marks))
        curves.append(both | _curve(style, x, marks, where, points))
    return [band for band in bands if band["x"]] + curves


def _band(style: PolicyStyle, x: Sequence[Any], marks: Sequence[LabelledEstimate]) -> Spec:
    outline: list[tuple[Any, float | None]] = []
    points = [(at, *_ends(mark.value)) for at, mark in zip(x, marks, strict=True)]
    for known, group in groupby(points, lambda point: point[1] is not None):
        if known:
            stretch = list(group)
            outline += [(at, low) for at, low, _, _ in stretch]
            outline += [(at, high) for at, _, _, high in stretch[::-1]] + [(None, None)]
    return {
        "x": [at for at, _ in outline],
        "y": [end for _, end in outline],
        "mode": "lines",
        "fill": "toself",
        "fillcolor": style.tint(0.16),
        "line": {"width": 0, "color": style.colour},
        "hoverinfo": "skip",
        "showlegend": False,
    }


def _curve(
    style: PolicyStyle, x: Sequence[Any], marks: Sequence[LabelledEstimate], where: str, points: bool
) -> Spec:
    ends = [_ends(mark.value) for mark in marks]
    curve = {
        "x": list(x),
        "y": [mean for _, mean, _ in ends],
        "mode": "lines+markers" if points else "lines",
        "line": {"color": style.colour, "dash": style.dash, "width": 2 if points else 1.6},
        "marker": {"symbol": style.symbol, "size": 7},
        "hovertext": [mark.text for mark in marks],
        "hovertemplate": f"{where}<br>{style.name}: %{{hovertext}}<extra></extra>",
    }
    if points:  # a point between two gaps has no band
        halves = [None if high is None else high - mean for _, mean, high in ends]
        curve["error_y"] = {"array": halves, "color": style.tint(0.5), "thickness": 1, "width": 0}
    return curve


def value_axis(title: str, traces: Sequence[Spec], *, signed: bool = False) -> Spec:
    """From 0 up, unless `signed`: a rough interval may reach below 0, but a wait or a queue cannot."""
    top = max((y for trace in traces for y in trace["y"] if y is not None), default=0)
    return axis(title, rangemode="tozero") if signed else axis(title, range=[0, 1.12 * top or 1])


def _ends(value: Value) -> tuple[Any, Any, Any]:
    low, mean, high = (value[end] if value else None for end in ("low", "mean", "high"))
    return low and round(low, 4), mean and round(mean, 4), high and round(high, 4)
