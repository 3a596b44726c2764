"""Each policy's mean wait against its longest: what a shorter mean is paid for with."""

from collections.abc import Iterator, Mapping

from berthwise.display.summary import Summary
from berthwise.display.wording import with_interval
from berthwise.report.charts.chart import Chart, Spec, axis, figure
from berthwise.report.charts.colours import PolicyStyle, policy_styles
from berthwise.report.charts.estimates import intervals

_FIGURES = {"x": "mean_wait_h", "y": "max_wait_h"}


def mean_against_longest(summary: Summary, cases: Mapping[str, Summary], note: str = "") -> Iterator[Chart]:
    """A point for each policy, if there are several, and a view for each case."""
    if len(summary["policies"]) < 2:
        return
    caption = (
        f"In the shaded corner a policy beats {summary['baseline']} on both. The longest wait is the mean of "
        f"each replication's longest. {intervals(summary)}"
    )
    if any(case["replications"] > 1 for case in cases.values()):
        caption += " Policies meet the same ships, so a difference can be significant where these overlap."
    views = {label: _points(summary, case) for label, case in cases.items()}
    yield Chart("mean_against_longest", "Mean wait against longest wait", caption + note, views)


def _points(summary: Summary, case: Summary) -> Spec:
    figures, styles = case["statistics"], policy_styles(summary["policies"], case)
    ends = {
        side: max(figures[policy][key]["high"] or figures[policy][key]["mean"] for policy in styles)
        for side, key in _FIGURES.items()
    }
    corner = {f"{side}1": figures[summary["baseline"]][key]["mean"] for side, key in _FIGURES.items()}
    look = {"fillcolor": "rgba(86,98,112,0.1)", "line": {"width": 0}, "layer": "below"}
    return figure(
        [_point(style, figures[policy]) for policy, style in styles.items()],
        380,
        xaxis=axis("Mean wait, h", range=[0, 1.08 * ends["x"] or 1]),
        yaxis=axis("Longest wait, h", range=[0, 1.08 * ends["y"] or 1]),
        shapes=[{"type": "rect", "x0": 0, "y0": 0, **corner, **look}],
    )


def _point(style: PolicyStyle, figures: Summary) -> Spec:
    mean, longest = (with_interval(figures[key]) for key in _FIGURES.values())
    point = {
        "type": "scatter",
        "mode": "markers",
        "name": style.name,
        "marker": {"color": style.colour, "symbol": style.symbol, "size": 11},
        "hovertemplate": f"{style.name}<br>Mean wait, h: {mean}<br>Longest wait, h: {longest}<extra></extra>",
        "cliponaxis": False,
    }
    for side, key in _FIGURES.items():
        value = figures[key]
        point[side] = [round(value["mean"], 4)]
        if value["high"] is not None:
            # A rough interval may reach below 0, but a wait cannot.
            above, below = value["high"] - value["mean"], value["mean"] - max(0, value["low"])
            whiskers = {"array": [round(above, 4)], "arrayminus": [round(below, 4)]}
            point[f"error_{side}"] = whiskers | {"color": style.colour, "thickness": 1, "width": 0}
    return point
