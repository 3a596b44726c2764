"""The queue over time, and around a disruption."""

from collections.abc import Iterator, Mapping, Sequence

from berthwise.display.summary import Summary
from berthwise.display.wording import FigureFormat, with_interval
from berthwise.report.charts.chart import Chart, Spec, axis, figure, shade
from berthwise.report.charts.clock import Clock
from berthwise.report.charts.colours import policy_styles
from berthwise.report.charts.estimates import LabelledEstimate, Value, intervals, lines, value_axis
from berthwise.report.reading.chart_data import ChartData
from berthwise.report.reading.curves import Recovery
from berthwise.studies.statistics.estimates import around

_SHIPS = FigureFormat("Ships waiting", 1)
_HEIGHT = 320


def queues(summary: Summary, data: ChartData) -> Iterator[Chart]:
    """One replication shows how the queue comes and goes; the mean of all shows what is not chance."""
    step = f"{data.step_h} h" if data.step_h <= 24 else f"{data.step_h // 24} days"
    sampled = {
        policy: [around(queue, None) for queue in run.mean_queue(data.edges_h)]
        for policy, run in data.sample.items()
    }
    caption = f"The replication in the berth chart, averaged over steps of {step}."
    yield Chart("queue", "The queue over time", caption, {"": _over_time(summary, data, sampled)}, True)
    if summary["replications"] > 1:
        means = {policy: curve.estimates() for policy, curve in data.queues.items()}
        caption = (
            f"The mean of all {summary['replications']} replications, in which chance peaks even out. "
            "Bands are 95% intervals."
        )
        drawn = _over_time(summary, data, means)
        yield Chart("mean_queue", "The queue to expect", caption, {"": drawn}, True)


def _over_time(summary: Summary, data: ChartData, curves: Mapping[str, Sequence[Value]]) -> Spec:
    clock, edges = Clock.of(summary), data.edges_h
    times, styles = clock.at((edges[:-1] + edges[1:]) / 2), policy_styles(summary["policies"], summary)
    series = [(style, _marks(curves[policy])) for policy, style in styles.items()]
    traces = lines(times, series, clock.moment("x"), points=len(times) == 1)
    warmup_h = 24 * summary["warmup_days"]
    return figure(
        traces,
        _HEIGHT,
        xaxis=clock.axis(range=clock.at(edges[[0, -1]])),
        yaxis=value_axis(_SHIPS.label, traces),
        shapes=[shade(clock.at([0, warmup_h]), "warm-up")] if warmup_h else [],
    )


def recovery(
    summary: Summary, cases: Mapping[str, tuple[Summary, Recovery]], note: str = ""
) -> Iterator[Chart]:
    caption = (
        "The mean queue around the end of a disruption or surge, over all of them in all replications. "
        f"The shading has their mean length. {intervals(summary, 'Bands')}"
    )
    views = {label: _recovery(summary["policies"], *case) for label, case in cases.items()}
    if views:
        yield Chart("recovery", "How the queue recovers", caption + note, views, True)


def _recovery(policies: Sequence[str], case: Summary, recovered: Recovery) -> Spec:
    days, styles = (recovered.hours / 24).round(3).tolist(), policy_styles(policies, case)
    series = [(style, _marks(recovered.curves[policy].estimates())) for policy, style in styles.items()]
    traces = lines(days, series, "Day %{x:+.1f}")
    return figure(
        traces,
        _HEIGHT,
        xaxis=axis("Days since the disruption or surge ended", range=[days[0], days[-1]]),
        yaxis=value_axis(_SHIPS.label, traces),
        shapes=[shade([-recovered.lasts_h / 24, 0], "disruption or surge")],
    )


def _marks(values: Sequence[Value]) -> list[LabelledEstimate]:
    return [LabelledEstimate(value, f"{with_interval(value, _SHIPS)} ships") for value in values]
