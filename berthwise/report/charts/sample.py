"""The berth chart of a study: which of its calls it shows, and where it opens."""

import numpy as np

from berthwise.display.summary import Summary
from berthwise.report.charts.berths import HOW_TO_READ, MOST_STAYS, BerthChart
from berthwise.report.charts.chart import Chart
from berthwise.report.charts.clock import Clock
from berthwise.report.charts.colours import policy_styles
from berthwise.report.charts.quay_study import at_quays, how_to_read, quay_axis
from berthwise.report.charts.spells import by_row
from berthwise.report.reading.chart_data import ChartData

SPAN_H = 5 * 24
"""The length of a span of the replay."""
_MOST_SPELLS = 5000
_MOST_AT_QUAYS = 8000
"""Stays over all policies. Each has more to tell than one at a plain berth."""


def busiest_hour(summary: Summary, data: ChartData) -> float:
    """The start of the span with the most waiting under the baseline, among those that can be replayed."""
    last_h = 24 * summary["scenario"]["days"]
    if len(data.plans):
        last_h = min(last_h, data.plans.groupby("policy")["time_h"].max().min())
    first_h = min(24 * summary["warmup_days"], max(0, last_h - SPAN_H))
    edges = np.arange(first_h, max(last_h, first_h + SPAN_H) + 1, 24)
    daily = data.sample[summary["baseline"]].mean_queue(edges)
    waited = np.convolve(daily, np.ones(SPAN_H // 24), "valid")
    starts = edges[: len(waited)]
    # A scenario that schedules a disruption is about that disruption.
    upsets_h = 24 * np.array([own.get("start_day", -1) for own in summary["scenario"]["disruptions"]])
    upset = ((upsets_h >= starts[:, None]) & (upsets_h < starts[:, None] + SPAN_H)).any(axis=1)
    return float(starts[np.where(upset | ~upset.any(), waited, -1).argmax()])


def berth_chart(summary: Summary, data: ChartData, focus_h: float) -> Chart:
    """The baseline comes first. Of a run too long to draw, the calls around `focus_h` are shown."""
    baseline, clock = summary["baseline"], Clock.of(summary)
    order = sorted(summary["policies"], key=lambda policy: policy != baseline)
    run, berths, quays = data.sample[baseline], data.port.places, quay_axis(data)
    total, most = len(run.calls), (_MOST_AT_QUAYS if quays else MOST_STAYS) // max(2, len(order))
    first = max(0, min(int((run.calls["arrival_h"] < focus_h).sum()) - most // 3, total - most))
    calls = {p: data.sample[p].calls.reset_index(drop=True).iloc[first : first + most] for p in order}
    arrivals = calls[baseline]["arrival_h"]
    begin, end = arrivals.min(), max(own["end_h"].max() for own in calls.values())
    spells = by_row(data.disruptions, berths).reset_index(drop=True)
    spells = spells[(spells["end_h"] > begin) & (spells["start_h"] < end)]
    nearest = (spells["start_h"] - focus_h).abs().nsmallest(_MOST_SPELLS // len(order)).index
    # Wide enough for about a dozen stays at a berth, whether those take hours or weeks.
    width = min(max(12 * calls[baseline]["handling_h"].median(), 24), end - begin)
    left = max(begin, min(focus_h - max(0, width - SPAN_H) / 2, end - width))
    chart = BerthChart(
        calls,
        berths,
        policy_styles(summary["policies"], summary),
        clock,
        (left, left + width),
        spells.loc[nearest.sort_values()],
        24 * summary["warmup_days"],
    )
    if quays:
        chart = at_quays(chart, quays, data.port)
    part = f"all {total:,} calls" if total > 1 else "the only call"
    if total > most:
        dates = f"from {clock.day(begin)} to {clock.day(arrivals.max())}"
        part = f"the {most:,} calls that arrive {dates}, out of the {total:,}"
    caption = how_to_read(quays, data.port) if quays else HOW_TO_READ
    caption += f" The chart holds {part} of replication {run.replication}"
    if summary["replications"] > 1:
        caption += f", one of {summary['replications']}"
    caption += ". The statistics use every call after the warm-up, in every replication."
    if len(nearest) < len(spells):
        caption += f" Of {len(spells):,} disruptions of a berth, the {len(nearest):,} nearest are shaded."
    return chart.chart(caption)
