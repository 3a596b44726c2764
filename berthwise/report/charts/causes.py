"""What held the ships: each wait split by its causes."""

from collections.abc import Iterator, Mapping, Sequence

from berthwise.display.summary import Summary
from berthwise.display.wording import CAUSES, with_interval
from berthwise.report.charts.chart import Chart, Spec, axis, figure, literal, named_axis
from berthwise.report.charts.colours import policy_styles
from berthwise.report.charts.grid import case_name, for_menu, is_steady, varied_keys
from berthwise.report.charts.shares import MOST_CLASSES
from berthwise.report.charts.strips import WATER

_COLOURS = dict(zip(CAUSES, ("#c3cad2", WATER, "#566270", "#DDCC77", "#44AA99", "#b8430a"), strict=True))
_CASES_PER_VIEW = 8
_CAPTION = (
    "Each minute of a wait counts once, for the first cause in the legend that held the ship. What is left "
    "is the policy's choice: the ship could have berthed."
)
_Row = tuple[str, str, Mapping[str, float]]
"""A group, a policy, and the mean hours by cause."""


def wait_causes(summary: Summary, cases: Mapping[str, Summary]) -> Iterator[Chart]:
    """`cases` are by their labels. A stress study's cases in which a queue keeps growing are left out."""
    labels = [
        label for label, case in cases.items() if _is_split(case) and (is_steady(case) or "vary" not in case)
    ]
    left_out, views = " Cases in which a queue keeps growing are left out." * (len(labels) < len(cases)), {}
    for first in range(0, len(labels), _CASES_PER_VIEW):
        rows, texts = [], []
        for label in labels[first : first + _CASES_PER_VIEW]:
            for policy, style in policy_styles(summary["policies"], cases[label]).items():
                own = {
                    cause: cases[label]["statistics"][policy].get(f"mean_wait_{cause}_h") for cause in CAUSES
                }
                means = {cause: value["mean"] if value else 0 for cause, value in own.items()}
                rows.append((case_name(cases[label]) if label else "", style.name, means))
                texts.append({cause: with_interval(value) for cause, value in own.items()})
        views[f"Cases from number {first + 1}" * (len(labels) > _CASES_PER_VIEW)] = _stacks(
            rows, texts, varied_keys(summary) if any(labels) else ""
        )
    if views:
        views, note = for_menu(views)
        yield Chart("wait_causes", "What ships wait for", _CAPTION + left_out + note, views)


def causes_by_class(
    summary: Summary, means: Mapping[tuple[str, str], Mapping[str, float]]
) -> Iterator[Chart]:
    """`means` is by policy and class."""
    classes, styles = summary["classes"][summary["baseline"]], policy_styles(summary["policies"], summary)
    present = [name for name in classes if all((policy, name) in means for policy in styles)]
    frequent = sorted(present, key=lambda name: -classes[name]["calls"]["mean"])[: MOST_CLASSES // 2]
    rows = [
        (literal(name or "no class", 20), style.name, means[policy, name])
        for name in present
        if name in frequent
        for policy, style in styles.items()
    ]
    if len(present) > 1:
        caption = "The same split, as means over all replications."
        if len(frequent) < len(present):
            caption += f" These are the {len(frequent)} most frequent of {len(present)} classes."
        texts = [{cause: f"{hours:,.2f}" for cause, hours in own.items()} for *_, own in rows]
        yield Chart("wait_causes_by_class", "What each class waits for", caption, {"": _stacks(rows, texts)})


def _is_split(case: Summary) -> bool:
    return all("mean_wait_choice_h" in figures for figures in case["statistics"].values())


def _stacks(rows: Sequence[_Row], texts: Sequence[Mapping[str, str]], of: str = "") -> Spec:
    groups = list(dict.fromkeys(group for group, *_ in rows))
    places = [row + 0.5 * groups.index(group) for row, (group, *_) in enumerate(rows)]
    totals = [sum(hours.values()) for *_, hours in rows]
    longest = max(totals) or 1
    traces: list[Spec] = [
        {
            "type": "bar",
            "orientation": "h",
            "name": name.capitalize(),
            "x": [round(hours[cause], 4) for *_, hours in rows],
            "y": places,
            "width": 0.8,
            "marker": {"color": _COLOURS[cause], "line": {"color": "white", "width": 1}},
            "text": [f"{hours[cause]:,.1f}" * (hours[cause] > longest / 11) for *_, hours in rows],
            "textposition": "inside",
            "insidetextanchor": "middle",
            "textangle": 0,
            "textfont": {"size": 11},
            "hovertext": [own[cause] for own in texts],
            "hovertemplate": f"{name.capitalize()}: %{{hovertext}} h<extra></extra>",
        }
        for cause, name in CAUSES.items()
        if any(hours[cause] for *_, hours in rows)
    ]
    sums = {"x": totals, "y": places, "text": [f" {total:,.2f}" for total in totals]}
    look = {"textposition": "middle right", "textfont": {"size": 11}, "cliponaxis": False}
    traces.append(
        {"type": "scatter", "mode": "text", **sums, **look, "hoverinfo": "skip", "showlegend": False}
    )
    names = [f"{group} · {policy}" if group else policy for group, policy, _ in rows]
    drawn = figure(
        traces,
        130 + round(max(72, 26 * (places[-1] + 1))),
        barmode="stack",
        xaxis=axis("Mean wait, h", range=[0, 1.14 * longest], nticks=7),
        yaxis=named_axis(of, names) | {"tickvals": places, "range": [places[-1] + 0.6, -0.6]},
    )
    drawn["layout"]["legend"]["traceorder"] = "normal"
    return drawn
