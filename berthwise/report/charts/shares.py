"""Who gains and who pays: waits by their length and by class, the berths' load, and what is left to win."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

import numpy as np

from berthwise.display.summary import Summary, has_cranes, quay_names
from berthwise.display.wording import FIGURES, with_interval
from berthwise.report.charts.chart import FAINT, Chart, Spec, literal
from berthwise.report.charts.colours import PolicyStyle, policy_styles
from berthwise.report.charts.estimates import LabelledEstimate, Value, bars, intervals
from berthwise.studies.statistics.estimates import around
from terminal.model.calls import Minutes

MOST_CLASSES = 20
_WAIT_EDGES_H = (0, 2, 6, 12, 24, 48, 96, 192)
_CHANGE_EDGES_H = (1, 6, 24, 96)


def wait_distribution(summary: Summary, waits_min: Mapping[str, Minutes]) -> Chart:
    """Bands double in length, so that a few very long waits show beside the many short ones."""
    longest_h = max(own.max() for own in waits_min.values()) / 60
    edges = [edge for edge in _WAIT_EDGES_H if edge < longest_h or edge == 0]
    rows = ["none", *(f"{a} to {b}" for a, b in pairwise(edges)), f"over {edges[-1]}"]
    series = [
        (style, _shares(np.searchsorted(60 * np.array(edges), waits_min[policy]), len(rows)))
        for policy, style in policy_styles(summary["policies"], summary).items()
    ]
    caption = f"All {len(waits_min[summary['baseline']]):,} counted calls of all replications."
    drawn = bars(rows, series, "Share of ships, %", "Wait, h")
    return Chart("wait_distribution", "How long ships wait", caption, {"": drawn})


def wait_change(summary: Summary, waits_min: Mapping[str, Minutes]) -> Iterator[Chart]:
    """Every policy meets the same ships, so each ship can be set against itself."""
    baseline, styles = summary["baseline"], policy_styles(summary["policies"], summary)
    changes = {policy: own - waits_min[baseline] for policy, own in waits_min.items() if policy != baseline}
    if not changes:
        return
    largest_h = max(np.abs(own).max() for own in changes.values()) / 60
    edges = [edge for edge in _CHANGE_EDGES_H if edge < largest_h or edge == 1]
    sizes = [*(f"{a} to {b}" for a, b in pairwise(edges)), f"over {edges[-1]}"]
    rows = [*(f"{size} less" for size in sizes[::-1]), "within 1", *(f"{size} more" for size in sizes)]
    series, tallies = [], []
    for policy, own in changes.items():
        band = np.sign(own) * np.searchsorted(60 * np.array(edges), np.abs(own))
        series.append((styles[policy], _shares(band + len(edges), len(rows))))
        tallies.append(
            f"Under {policy}, {(band < 0).mean():.0%} of ships wait over an hour less, "
            f"and {(band > 0).mean():.0%} over an hour more."
        )
    drawn = bars(rows, series, "Share of ships, %", f"Wait against {literal(baseline)}, h")
    yield Chart(
        "wait_change", f"Each ship against its own wait under {baseline}", " ".join(tallies), {"": drawn}
    )


def _shares(bands: Minutes, count: int) -> list[LabelledEstimate]:
    shares = (100 * np.bincount(bands, minlength=count) / len(bands)).tolist()
    return [
        LabelledEstimate(around(share, None), "under 0.1" if 0 < share < 0.05 else f"{share:.1f}")
        for share in shares
    ]


def wait_by_class(summary: Summary, case: Summary) -> Iterator[Chart]:
    classes = case["classes"][summary["baseline"]]
    present = [name for name, figures in classes.items() if "mean_wait_h" in figures]
    if len(present) < 2:
        return
    frequent = sorted(present, key=lambda name: -classes[name]["calls"]["mean"])[:MOST_CLASSES]
    names = [name for name in present if name in frequent]
    series = [
        (style, [hours(case["classes"][policy][name]["mean_wait_h"]) for name in names])
        for policy, style in policy_styles(summary["policies"], case).items()
    ]
    caption = intervals(summary)
    if len(names) < len(present):
        caption += f" These are the {len(names)} most frequent of {len(present)} classes."
    drawn = bars([literal(name or "no class", 20) for name in names], series, "Mean wait, h", "Class")
    yield Chart("wait_by_class", "Which classes wait", caption, {"": drawn})


def occupancy(summary: Summary, case: Summary) -> Chart:
    """The use of each berth's time and of each quay's metres, and of all cranes."""
    quays, styles = quay_names(summary), policy_styles(summary["policies"], case)
    places = list(case["berth_occupancy"][summary["baseline"]])
    cranes = has_cranes(case)
    rows = [literal(name, 20) + ", metres" * (name in quays) for name in places] + ["Cranes"] * cranes
    series = []
    for policy, style in styles.items():
        shares = [case["berth_occupancy"][policy][name] for name in places]
        shares += [case["statistics"][policy]["crane_use"]] if cranes else []
        series.append((style, [percent(share) for share in shares]))
    title, caption, axes = "How busy each berth is", "", ("Time with a ship alongside, %", "Berth")
    if quays:
        title, axes = "How much of the quay is in use", ("In use, %", "")
        caption = (
            "A ship takes its length and one clearance"
            + ", and keeps its cranes for its stay" * cranes
            + ". "
        )
    drawn = bars(rows, series, *axes)
    drawn["layout"]["xaxis"]["tickvals"] = list(range(0, 101, 20))
    return Chart("occupancy", title, caption + intervals(summary), {"": drawn})


def percent(value: Mapping[str, float | None]) -> LabelledEstimate:
    scaled = {end: number and 100 * number for end, number in value.items()}
    return LabelledEstimate(scaled, f"{scaled['mean']:.0f}")


def hours(value: Value) -> LabelledEstimate:
    return LabelledEstimate(value, with_interval(value))


def hindsight(summary: Summary, cases: Mapping[str, Summary], note: str = "") -> Iterator[Chart]:
    views = {
        label: _hindsight(summary["policies"], case) for label, case in cases.items() if "hindsight" in case
    }
    caption = (
        "Turnaround is waiting plus handling. Hindsight knows every arrival and handling time, which no "
        f"planner does, and no schedule can beat the lower bound. {intervals(summary)}"
    )
    if views:
        yield Chart("hindsight", "How much is left to win", caption + note, views)


def _hindsight(policies: Sequence[str], case: Summary) -> Spec:
    styles, best = policy_styles(policies, case), case["hindsight"]
    rows = [
        (style.name, style.colour, case["statistics"][p]["mean_turnaround_h"]) for p, style in styles.items()
    ]
    rows += [
        ("with hindsight", FAINT, best["mean_turnaround_h"]),
        ("lower bound", "#c3cad2", best["turnaround_bound_h"]),
    ]
    names, colours, values = zip(*rows, strict=True)
    title = FIGURES["mean_turnaround_h"].label
    drawn = bars(names, [(PolicyStyle(title, FAINT, "", ""), [hours(value) for value in values])], title)
    drawn["data"][0]["marker"]["color"] = list(colours)
    drawn["layout"]["showlegend"] = False
    return drawn
