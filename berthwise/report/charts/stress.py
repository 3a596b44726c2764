"""A stress study against each varied key, and its capacities."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, pairwise

from berthwise.display.summary import Summary
from berthwise.display.wording import FIGURES, NOT_SIGNIFICANT, NOT_SIGNIFICANT_MARK, WHOLE, with_interval
from berthwise.report.charts.chart import Chart, Spec, axis, figure, literal, shade
from berthwise.report.charts.colours import PolicyStyle, PolicyStyles, policy_styles
from berthwise.report.charts.estimates import LabelledEstimate, bars, intervals, lines, value_axis
from berthwise.report.charts.grid import (
    CaseGrid,
    Measure,
    case_name,
    for_menu,
    is_steady,
    measures,
    varied_keys,
    with_unit,
)
from berthwise.report.charts.shares import percent
from berthwise.studies.capacity import MEASURES

_UNSURE = f" “{NOT_SIGNIFICANT_MARK}” is {NOT_SIGNIFICANT}."
_UNSTEADY = " Where the queue keeps growing there is no mean wait, and none is drawn."
_CASES_PER_VIEW, _MOST_ROWS = 12, 24


def against_keys(summary: Summary, grid: CaseGrid) -> Iterator[Chart]:
    """The other keys are held at values that the reader picks: a mean over them would describe no quay."""
    styles = policy_styles(summary["policies"])
    varied = [key for key, values in grid.values.items() if len(values) > 1]
    unsteady = not all(map(is_steady, summary["cells"]))
    for key in varied or [""]:
        slices, note = for_menu(grid.slices([key] if key else []))
        as_lines = bool(key) and grid.is_numeric(key)
        for measure in measures(summary):
            draw = _lines if as_lines else _bars
            views = {label: draw(key, cases, measure, styles) for label, cases in slices.items()}
            caption = intervals(summary, "Bands" if as_lines else "Thin lines")
            caption += f" The policies meet the same ships.{_UNSURE * (not as_lines)}" * measure.signed
            caption += _UNSTEADY * unsteady + note
            name, title = (f"{measure.name}:{key}", f"{measure.title}, by {key}") if key else measure[:2]
            yield Chart(name, title, caption, views)


def _bars(key: str, cases: Sequence[Summary], measure: Measure, styles: PolicyStyles) -> Spec:
    rows = [literal(str(case["vary"].get(key, "")), 20) for case in cases]
    series = [(styles[policy], [measure.mark(case, policy) for case in cases]) for policy in measure.policies]
    return bars(rows, series, measure.label, literal(key, 30), signed=measure.signed)


def _lines(key: str, cases: Sequence[Summary], measure: Measure, styles: PolicyStyles) -> Spec:
    values = [case["vary"][key] for case in cases]
    marks = {styles[policy]: [measure.mark(case, policy) for case in cases] for policy in measure.policies}
    traces = lines(values, marks.items(), f"{literal(key, 60)} = %{{x}}", points=True)
    margin = (values[-1] - values[0]) / 16
    edges = [values[0] - margin, *((a + b) / 2 for a, b in pairwise(values)), values[-1] + margin]
    ticks = {"tickvals": values} if len(values) <= 10 else {}
    return figure(
        traces,
        340,
        xaxis=axis(literal(with_unit(key), 60), range=[edges[0], edges[-1]], **ticks),
        yaxis=value_axis(measure.label, traces, signed=measure.signed),
        shapes=list(_unsteady_bands(edges, marks)),
    )


def _unsteady_bands(edges: list[float], marks: dict[PolicyStyle, list[LabelledEstimate]]) -> Iterator[Spec]:
    """A band, since any marker would be read as a number of hours."""

    def failing(place: int) -> list[str]:
        return [style.name for style, own in marks.items() if not own[place].value]

    for names, group in groupby(range(len(edges) - 1), failing):
        if names:
            places, whose = list(group), f": {', '.join(names)}" * (len(names) < len(marks))
            band = shade([edges[places[0]], edges[places[-1] + 1]], f"queue keeps growing{whose}")
            band["label"] |= {"textposition": "middle center", "textangle": -90}
            yield band


def use(summary: Summary, cases: Mapping[str, Summary]) -> Iterator[Chart]:
    """The use of the quays' metres and of their cranes in each case, by its label."""
    styles = policy_styles(summary["policies"])
    for key, title in (
        ("metre_use", "How many of the metres are in use"),
        ("crane_use", "How many of the cranes are in use"),
    ):
        having = {
            label: case for label, case in cases.items() if key in case["statistics"][summary["baseline"]]
        }
        if having:
            shown = list(having.values())[:_MOST_ROWS]
            series = [
                (style, [percent(case["statistics"][p][key]) for case in shown])
                for p, style in styles.items()
            ]
            caption = intervals(summary) + f" These are the first {_MOST_ROWS} cases." * (
                len(having) > _MOST_ROWS
            )
            drawn = bars(
                [case_name(case) for case in shown], series, FIGURES[key].label, varied_keys(summary)
            )
            yield Chart(key, title, caption, {"": drawn})


def capacity(summary: Summary) -> Iterator[Chart]:
    level, cases = summary["service_level"], summary["cells"]
    if not level:
        return
    styles, views = policy_styles(summary["policies"]), {}
    starts = range(0, len(cases), _CASES_PER_VIEW)
    pages, note = for_menu({f"Cases from number {n + 1}": cases[n : n + _CASES_PER_VIEW] for n in starts})
    for label, page in pages.items():
        rows = [case_name(case) for case in page]
        series = [(style, [_capacity(case["capacity"][p]) for case in page]) for p, style in styles.items()]
        views[label if len(starts) > 1 else ""] = bars(
            rows, series, "Capacity, calls a year", varied_keys(summary)
        )
    measure = MEASURES[level["measure"]]
    caption = f"The most traffic at which the {measure} is at most {level['limit']:g}. {intervals(summary)}"
    yield Chart("capacity", "How much traffic the quay can take", caption + note, views, True)


def _capacity(found: Summary) -> LabelledEstimate:
    calls = with_interval(found["calls_per_year"], WHOLE)
    words = {"within": calls, "above": f"at least {calls}", "below": "never met"}
    return LabelledEstimate(found["calls_per_year"], words[found["found"]])
