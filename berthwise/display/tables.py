"""The tables of a study's summary."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from berthwise.display.wording import (
    CAUSES,
    FIGURES,
    HOURS,
    NOT_SIGNIFICANT,
    NOT_SIGNIFICANT_MARK,
    WHOLE,
    FigureFormat,
    difference,
    with_interval,
)
from berthwise.studies.capacity import MEASURES
from scenarios.definition.overrides import short_key

Summary = Mapping[str, Any]
_PLUS_MINUS = "± is half the 95% interval over replications. Differences are paired: same ships, same errors."


class TextTable(NamedTuple):
    """The first `labels` columns name a row; the others hold numbers."""

    title: str
    header: list[str]
    rows: list[list[str]]
    note: str = ""
    labels: int = 1


def headline(summary: Summary) -> str:
    """What was simulated, in a line."""
    scenario, cells = summary["scenario"], summary.get("cells", [summary])
    counts = sorted({cell["replications"] for cell in cells})
    replications = f"{counts[0]}" if len(counts) == 1 else f"{counts[0]} to {counts[-1]}"
    runs = f"{replications} replication{'s' * (counts != [1])}, seed {summary['seed']}"
    if summary["kind"] == "stress":
        return f"{scenario['name']}: {len(cells)} case{'s' * (len(cells) > 1)}, {runs}"
    calls = summary["statistics"][summary["baseline"]]["calls"]["mean"]
    days = round(scenario["days"] - summary["warmup_days"], 2)
    return (
        f"{scenario['name']}: {calls:,.0f} calls in {days:g} days at "
        f"{_places(summary)}, load {summary['load']:.0%}, {runs}"
    )


def _places(summary: Summary) -> str:
    quays = summary["scenario"].get("quays", ())
    berths = len(summary["berth_occupancy"][summary["baseline"]]) - len(quays)
    if not quays:
        return f"{berths} berths"
    metres, cranes = (sum(quay.get(key) or 0 for quay in quays) for key in ("length_m", "cranes"))
    text = (
        f"a quay of {metres:,.0f} m" if len(quays) == 1 else f"{len(quays)} quays of {metres:,.0f} m in all"
    )
    text += f" with {cranes} crane{'s' * (cranes != 1)}" * bool(cranes)
    return f"{berths} berth{'s' * (berths != 1)} and " * bool(berths) + text


def quay_names(summary: Summary) -> list[str]:
    return [quay["name"] for quay in summary["scenario"].get("quays", ())]


def has_cranes(case: Summary) -> bool:
    """Whether cranes are counted. They trade waiting for handling, so turnaround is what counts."""
    return any("crane_use" in figures for figures in case["statistics"].values())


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
    return list(_stress_tables(summary) if summary["kind"] == "stress" else _comparison_tables(summary))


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
    note = _PLUS_MINUS if differences else _PLUS_MINUS.partition(" Diff")[0]
    if len(policies) <= 2:
        rows = [level + gap[1:] for level, gap in zip(levels, gaps, strict=True)]
        yield TextTable("", ["", *names, *versus], rows, note)
    else:
        yield TextTable("", ["", *names], levels)
        yield TextTable(f"Against {baseline}", ["", *versus], [row for row in gaps if any(row[1:])], note)
    if "hindsight" in summary:
        yield _hindsight_table([summary], [], baseline)
    if "observed" in summary:
        yield _observed_table(summary)


def _hindsight_table(cells: list[Summary], keys: list[str], baseline: str) -> TextTable:
    rows = []
    for cell in cells:
        hindsight, own = cell["hindsight"], []
        for policy, figures in cell["statistics"].items():
            share = hindsight["captured"].get(policy)
            captured = "" if share is None else f"{share['mean']:z.0%}"
            if share and share["low"] is not None:
                captured += f" ({share['low']:z.0%} to {share['high']:z.0%})"
            own.append([policy, with_interval(figures["mean_turnaround_h"]), captured])
        own.append(["best with hindsight", with_interval(hindsight["mean_turnaround_h"]), ""])
        own.append(["lower bound", with_interval(hindsight["turnaround_bound_h"]), ""])
        rows += _under_case(cell, keys, own)
    header = [
        *_short(keys),
        "",
        FIGURES["mean_turnaround_h"].label,
        f"Share of the gap from {baseline} to hindsight",
    ]
    note = (
        "Hindsight knows every arrival and handling time, and lets single ships wait any time. "
        "No schedule beats the bound."
    )
    return TextTable("How much is left to win", header, rows, note, len(keys) + 1)


def _observed_table(summary: Summary) -> TextTable:
    baseline = summary["baseline"]
    rows = []
    for key in ("mean_wait_h", "p95_wait_h", "max_wait_h"):
        figure = FIGURES[key]
        simulated = with_interval(summary["statistics"][baseline][key], figure)
        rows.append([figure.label, f"{summary['observed'][key]:,.{figure.digits}f}", simulated])
    note = (
        "This difference is not a saving: "
        "the model knows nothing of weather, tides or a ship's own reasons to wait."
    )
    return TextTable("Check on the model", ["", "observed in the log", f"simulated {baseline}"], rows, note)


def _stress_tables(summary: Summary) -> Iterator[TextTable]:
    cells, keys, baseline = summary["cells"], list(summary["vary"]), summary["baseline"]
    level, compared = summary["service_level"], len(summary["policies"]) > 1
    shows_load = len({f"{cell['load']:.0%}" for cell in cells}) > 1
    cranes = any(map(has_cranes, cells))
    header = [
        *_short(keys),
        *["Load"] * shows_load,
        "Policy",
        "Mean wait, h",
        *["Turnaround, h"] * cranes,
        *[f"{'Turnaround against' if cranes else 'Against'} {baseline}, h"] * compared,
    ]
    header += (
        ["Capacity, calls/year", *["Extra calls/year"] * compared] if level else ["95th pct, h", "Longest, h"]
    )
    rows = []
    for cell in cells:
        own = [_stress_row(cell, policy, baseline, compared, cranes) for policy in summary["policies"]]
        if shows_load:
            own = [[f"{cell['load']:.0%}" if number == 0 else "", *row] for number, row in enumerate(own)]
        rows += _under_case(cell, keys, own)
    note = _PLUS_MINUS + _explain_marks(rows)
    if level:
        measure = MEASURES[level["measure"]]
        note += f" Capacity is the most traffic at which the {measure} is at most {level['limit']:g}"
        note += ", with its 95% interval."
        if len({round(cell["calls_per_day"], 6) for cell in cells}) == 1:
            note += (
                f" The waits are those at the scenario's {365 * cells[0]['calls_per_day']:,.0f} calls a year."
            )
    yield TextTable("", header, rows, note, len(keys) + shows_load + 1)
    upset = [cell for cell in cells if "recovery_h" in cell["statistics"][baseline]]
    if upset and (summary["scenario"]["disruptions"] or not level or len(upset) == len(cells)):
        yield _recovery_table(upset, keys, baseline, compared)
    if "hindsight" in cells[0]:
        yield _hindsight_table(cells, keys, baseline)


def _stress_row(cell: Summary, policy: str, baseline: str, compared: bool, cranes: bool) -> list[str]:
    """A queue that keeps growing has no mean, so its waits give way to a label."""
    figures, state = cell["statistics"][policy], cell["state"][policy]
    steady = state == "steady"
    keys = ["mean_wait_h", *["mean_turnaround_h"] * cranes]
    row = [policy, *(with_interval(figures[key]) * steady for key in keys)]
    if not steady:
        row[1] = "overloaded" if state == "overloaded" else "queue grows"
    if compared:
        comparable = steady and cell["state"][baseline] == "steady"
        row.append(_brief(cell["differences"].get(policy, {}).get(keys[-1]), HOURS) if comparable else "")
    if "capacity" not in cell:
        return row + [
            with_interval(figures[key], WHOLE) if steady else "" for key in ("p95_wait_h", "max_wait_h")
        ]
    capacity = cell["capacity"][policy]
    calls = with_interval(capacity["calls_per_year"], WHOLE)
    row.append({"within": calls, "above": f"at least {calls}", "below": "never met"}[capacity["found"]])
    extra = capacity["extra_calls_per_year"]
    return row + [_brief(extra and extra | {"significant": capacity["significant"]}, WHOLE)] * compared


def _recovery_table(cells: list[Summary], keys: list[str], baseline: str, compared: bool) -> TextTable:
    peak, back = FigureFormat("Peak queue, ships", 1), FIGURES["recovery_h"]
    rows = []
    for cell in cells:
        own = []
        for policy, figures in cell["statistics"].items():
            hours = "over " * bool(figures["unrecovered"]["mean"]) + with_interval(
                figures["recovery_h"], back
            )
            gap = _brief(cell["differences"].get(policy, {}).get("recovery_h"), back)
            own.append([policy, with_interval(figures["peak_queue"], peak), hours, *[gap] * compared])
        rows += _under_case(cell, keys, own)
    header = [*_short(keys), "Policy", peak.label, back.label, *[f"Against {baseline}, h"] * compared]
    note = "Counted from the end of the disruption or surge until the queue is down to its mean from before."
    note += _explain_marks(rows)
    return TextTable("Recovery", header, rows, note, len(keys) + 1)


def _brief(gap: Summary | None, figure: FigureFormat) -> str:
    """A difference for a table of many columns."""
    return difference(gap, figure).replace(NOT_SIGNIFICANT, NOT_SIGNIFICANT_MARK)


def _explain_marks(rows: list[list[str]]) -> str:
    marked = any(cell.endswith(NOT_SIGNIFICANT_MARK) for row in rows for cell in row)
    return f" {NOT_SIGNIFICANT_MARK} is {NOT_SIGNIFICANT}." if marked else ""


def _short(keys: list[str]) -> list[str]:
    return [short_key(key) for key in keys]


def _under_case(cell: Summary, keys: list[str], rows: list[list[str]]) -> list[list[str]]:
    """The rows of one case, with its varied values before the first."""
    values = [str(cell["vary"][key]) for key in keys]
    return [(values if number == 0 else [""] * len(keys)) + row for number, row in enumerate(rows)]
