"""The tables of a study's summary."""

from collections.abc import Iterator

from berthwise.display.observed_tables import observed_tables
from berthwise.display.stress_tables import stress_tables
from berthwise.display.summary import Summary, has_cranes, quay_names
from berthwise.display.text_table import PLUS_MINUS, TextTable, hindsight_table
from berthwise.display.wording import (
    CAUSES,
    FIGURES,
    FigureFormat,
    advice_note,
    difference,
    with_interval,
)
from scenarios.definition.overrides import short_key


def _figures(summary: Summary) -> Iterator[tuple[str, FigureFormat]]:
    """The rows of a comparison. The mean wait is followed by those of its causes that occur."""
    first = ["mean_turnaround_h", "mean_handling_h"] * has_cranes(summary)
    for key in dict.fromkeys([*first, *FIGURES]):
        if key != "occupancy" or not quay_names(summary):
            yield key, FIGURES[key]
        elif summary["scenario"].get("berths"):
            yield key, FIGURES[key]._replace(label="Occupancy of berths and quays, %")
        if key == "mean_wait_h":
            for cause, name in CAUSES.items():
                part = f"mean_wait_{cause}_h"
                if any(part in own and own[part]["mean"] for own in summary["statistics"].values()):
                    yield part, FigureFormat(f"– from {name}")


def tables(summary: Summary) -> list[TextTable]:
    """The main table first."""
    if summary["kind"] != "stress":
        return list(_comparison_tables(summary))
    found = list(stress_tables(summary))
    if case := next((cell for cell in summary["cells"] if "explanation" in cell), None):
        name = ", ".join(f"{short_key(key)} {value}" for key, value in case["vary"].items())
        found += observed_tables(case, summary["baseline"], name and f", with {name}")
    return found


def _comparison_tables(summary: Summary) -> Iterator[TextTable]:
    policies, baseline = summary["policies"], summary["baseline"]
    statistics, differences = summary["statistics"], summary["differences"]
    currency = summary["scenario"]["terms"].get("currency")
    levels, gaps = [], []
    for key, figure in _figures(summary):
        if any(key in figures for figures in statistics.values()):
            label = (
                f"{figure.label}, {currency}" if currency and key == "wait_cost_per_year" else figure.label
            )
            levels.append(
                [label, *(with_interval(statistics[policy].get(key), figure) for policy in policies)]
            )
            gaps.append([label, *(difference(figures.get(key), figure) for figures in differences.values())])
    for name in summary["classes"][baseline]:
        label = f"Mean wait of {name or 'no class'}, h"
        waits = [with_interval(summary["classes"][policy][name].get("mean_wait_h")) for policy in policies]
        if len(summary["classes"][baseline]) > 1 and any(waits):
            levels.append([label, *waits])
            own = summary["class_differences"].values()
            gaps.append([label, *(difference(classes[name].get("mean_wait_h")) for classes in own)])
    names = [
        policy + ("" if summary["state"][policy] == "steady" else f" ({summary['state'][policy]})")
        for policy in policies
    ]
    versus = [f"{policy} - {baseline}" for policy in differences]
    note = PLUS_MINUS if differences else PLUS_MINUS.partition(" Diff")[0]
    note += advice_note(statistics[baseline])
    if len(policies) <= 2:
        rows = [level + gap[1:] for level, gap in zip(levels, gaps, strict=True)]
        yield TextTable("", ["", *names, *versus], rows, note)
    else:
        yield TextTable("", ["", *names], levels)
        yield TextTable(f"Against {baseline}", ["", *versus], [row for row in gaps if any(row[1:])], note)
    if "hindsight" in summary:
        yield hindsight_table([summary], [], baseline)
    yield from observed_tables(summary, baseline)
