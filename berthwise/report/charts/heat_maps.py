"""A stress study over two keys at once."""

from collections.abc import Iterator, Sequence

from berthwise.display.summary import Summary
from berthwise.display.wording import NOT_SIGNIFICANT, NOT_SIGNIFICANT_MARK
from berthwise.report.charts.chart import INK, Chart, Spec, figure, literal, named_axis
from berthwise.report.charts.estimates import LabelledEstimate
from berthwise.report.charts.grid import CaseGrid, Measure, for_menu, measures, with_unit

_WAITS = [[0, "#fdf6e3"], [0.5, "#e0a0a0"], [1, "#661133"]]
_SAVINGS = [[0, "#762a83"], [0.25, "#c2a5cf"], [0.5, "#f7f7f7"], [0.75, "#a6dba0"], [1, "#11602c"]]
_MOST_WORDED_COLUMNS = 10
_UNCOLOURED = f"A saving that is {NOT_SIGNIFICANT} ({NOT_SIGNIFICANT_MARK}) is left uncoloured."


def heat_maps(summary: Summary, grid: CaseGrid) -> Iterator[Chart]:
    """Over the two keys with the most values. All policies share one scale, so that maps can be compared."""
    varied = [key for key, values in grid.values.items() if len(values) > 1]
    keys = sorted(varied, key=lambda key: -len(grid.values[key]))[:2]
    if len(keys) < 2:
        return
    slices, note = for_menu(grid.slices(keys))
    for measure in measures(summary):
        values = [_coloured(measure.mark(case, p)) for case in summary["cells"] for p in measure.policies]
        top = max((abs(value) for value in values if value), default=0) or 1
        caption = "A grey case has no steady state: its queue keeps growing." * (None in values)
        caption = f"Hours per ship. {_UNCOLOURED * measure.signed} {caption}{note}"
        for policy in measure.policies:
            views = {
                label: _heat_map(grid, keys, [measure.mark(case, policy) for case in cases], measure, top)
                for label, cases in slices.items()
            }
            yield Chart(f"{measure.name}_map:{policy}", f"{measure.title}, under {policy}", caption, views)


def _heat_map(
    grid: CaseGrid, keys: Sequence[str], marks: list[LabelledEstimate], measure: Measure, top: float
) -> Spec:
    rows, columns = ([literal(name, 14) for name in grid.names(key)] for key in keys)
    table = [marks[first : first + len(columns)] for first in range(0, len(marks), len(columns))]
    cells = {
        "type": "heatmap",
        "z": [[_coloured(mark) for mark in row] for row in table],
        "text": [[mark.text for mark in row] for row in table],
        "zmin": -top if measure.signed else 0,
        "zmax": top,
        "colorscale": _SAVINGS if measure.signed else _WAITS,
        "colorbar": {
            "title": {"text": measure.label, "side": "right", "font": {"size": 12}},
            "thickness": 10,
            "outlinewidth": 0,
        },
        "xgap": 2,
        "ygap": 2,
        "hovertemplate": "%{y}, %{x}: %{text}<extra></extra>",
    }
    places = [divmod(number, len(columns)) for number in range(len(marks))]
    words = {
        "type": "scatter",
        "mode": "text",
        "y": [row for row, _ in places],
        "x": [column for _, column in places],
        "text": [_brief(mark, len(columns)) for mark in marks],
        "textfont": {"size": 11, "color": [_ink(mark, top) for mark in marks]},
        "hoverinfo": "skip",
    }
    return figure(
        [cells, words],
        max(240, 90 + len(rows) * (44 if len(rows) <= 10 else 30)),
        xaxis=named_axis(literal(with_unit(keys[1]), 60), columns, downwards=False),
        yaxis=named_axis(literal(with_unit(keys[0]), 60).replace(", ", ",<br>"), rows, downwards=False),
        showlegend=False,
        plot_bgcolor="#dfe3e7",
    )


def _coloured(mark: LabelledEstimate) -> float | None:
    """The hours that set a case's colour. To colour what may be chance would mislead."""
    if not mark.value:
        return None
    return 0.0 if mark.text.endswith(NOT_SIGNIFICANT_MARK) else round(float(mark.value["mean"]), 4)


def _brief(mark: LabelledEstimate, columns: int) -> str:
    if not mark.value:
        return mark.text.replace(" ", "<br>") if columns <= 4 else "×"
    unsure = f"<br>{NOT_SIGNIFICANT_MARK}" * mark.text.endswith(NOT_SIGNIFICANT_MARK)
    return f"{mark.value['mean']:z.1f}{unsure}" if columns <= _MOST_WORDED_COLUMNS else ""


def _ink(mark: LabelledEstimate, top: float) -> str:
    return "white" if abs(_coloured(mark) or 0) > 0.72 * top else INK
