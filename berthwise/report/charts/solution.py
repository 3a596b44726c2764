"""The schedule that `solve` found, and the course of its search."""

import math
from collections.abc import Iterator

import pandas as pd

from berthwise.display.solving import in_minutes
from berthwise.display.summary import Summary
from berthwise.report.charts.berths import HOW_TO_READ, MOST_STAYS, BerthChart
from berthwise.report.charts.chart import FAINT, Chart, Spec, axis, figure
from berthwise.report.charts.clock import Clock
from berthwise.report.charts.colours import policy_styles
from berthwise.report.charts.quay_solution import quay_chart

_MOST_STEPS = 2000
_STAYS_IN_VIEW = 40
_SHIPS_IN_VIEW = 600


def schedule_chart(summary: Summary, calls: pd.DataFrame) -> Iterator[Chart]:
    if calls.empty:
        return
    if "quays" in summary:
        yield quay_chart(summary, calls)
        return
    method, berths, caption = summary["method"], summary["berths"], HOW_TO_READ
    if len(calls) > MOST_STAYS:
        caption += f" The chart holds the first {MOST_STAYS:,} of {len(calls):,} ships to arrive."
        calls = calls.nsmallest(MOST_STAYS, "arrival_h")
    first, last = calls["arrival_h"].min(), calls["end_h"].max()
    width = (last - first) * min(1, _STAYS_IN_VIEW * len(berths) / len(calls), _SHIPS_IN_VIEW / len(calls))
    view = first, first + (width or 1)
    yield BerthChart({method: calls}, berths, policy_styles([method]), Clock.of(summary), view).chart(caption)


def progress_chart(summary: Summary) -> Iterator[Chart]:
    steps = summary["trace"][:: 1 + len(summary["trace"]) // _MOST_STEPS]
    # The summary's own seconds are those of all runs together.
    ended = max([min(run["seconds"] for run in summary["runs"]), *(step["seconds"] for step in steps)])
    steps = [
        *steps,
        {"seconds": ended, "objective": summary["objective"], "lower_bound": summary["lower_bound"]},
    ]
    colour = policy_styles([summary["method"]])[summary["method"]].colour
    curves = [("objective", "Best schedule", colour, "solid"), ("lower_bound", "Lower bound", FAINT, "dash")]
    traces = [trace for curve in curves if (trace := _steps(steps, *curve))["x"]]
    if not traces or not summary["ships"]:
        return
    caption = "The best possible schedule lies between the two lines. " * (len(traces) == 2)
    caption += "Time is on a logarithmic scale, as most is won early."
    unit = "minutes" if in_minutes(summary) else "in the problem's unit"
    powers = [math.log10(seconds) for trace in traces for seconds in trace["x"]]
    # The first bounds are far too low, and would squeeze the rest into the top of the chart.
    top, settled = max(max(trace["y"]) for trace in traces), min(trace["y"][-1] for trace in traces)
    room = (top - settled) or max(1, top / 100)
    drawn = figure(
        traces,
        340,
        xaxis=axis(
            "Search time, s",
            type="log",
            range=[math.floor(min(powers)) - 0.05, max(powers) + 0.3],
            dtick=1,
            exponentformat="none",
        ),
        yaxis=axis(f"Objective, {unit}", range=[settled - room / 3, top + room / 10], tickformat=",~f"),
    )
    yield Chart("progress", "Objective and bound against time", caption, {"": drawn}, True)


def _steps(steps: list[Summary], key: str, name: str, colour: str, dash: str) -> Spec:
    known = [step for step in steps if step[key] is not None]
    return {
        "type": "scatter",
        "name": name,
        "x": [max(0.001, round(step["seconds"], 4)) for step in known],
        "y": [step[key] for step in known],
        "mode": "lines+markers",
        "line": {"shape": "hv", "color": colour, "dash": dash},
        "marker": {"size": 4},
        "hovertemplate": f"{name}: %{{y:,.10~g}} after %{{x:.3~f}} s<extra></extra>",
    }
