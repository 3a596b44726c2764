"""The tables of a stress test: its cases, their capacity and their recovery."""

from collections.abc import Iterator

from berthwise.display.summary import Summary, has_cranes
from berthwise.display.text_table import PLUS_MINUS, TextTable, hindsight_table, short_keys, under_case
from berthwise.display.wording import (
    ADVICE_FIGURES,
    FIGURES,
    HOURS,
    NOT_SIGNIFICANT,
    NOT_SIGNIFICANT_MARK,
    WHOLE,
    FigureFormat,
    advice_note,
    difference,
    with_interval,
)
from berthwise.studies.capacity import MEASURES


def stress_tables(summary: Summary) -> Iterator[TextTable]:
    cells, keys, baseline = summary["cells"], list(summary["vary"]), summary["baseline"]
    level, compared = summary["service_level"], len(summary["policies"]) > 1
    shows_load = len({f"{cell['load']:.0%}" for cell in cells}) > 1
    cranes = any(map(has_cranes, cells))
    header = [
        *short_keys(keys),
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
        rows += under_case(cell, keys, own)
    note = PLUS_MINUS + _explain_marks(rows)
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
    if advised := [cell for cell in cells if "mean_anchor_h" in cell["statistics"][baseline]]:
        yield _advice_table(advised, keys)
    if "hindsight" in cells[0]:
        yield hindsight_table(cells, keys, baseline)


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
        rows += under_case(cell, keys, own)
    header = [*short_keys(keys), "Policy", peak.label, back.label, *[f"Against {baseline}, h"] * compared]
    note = "Counted from the end of the disruption or surge until the queue is down to its mean from before."
    note += _explain_marks(rows)
    return TextTable("Recovery", header, rows, note, len(keys) + 1)


def _advice_table(cells: list[Summary], keys: list[str]) -> TextTable:
    given = {key for cell in cells for figures in cell["statistics"].values() for key in figures}
    shown = [key for key in ADVICE_FIGURES if key in given]
    rows = []
    for cell in cells:
        own = []
        for policy, figures in cell["statistics"].items():
            steady = cell["state"][policy] == "steady"
            own.append([policy, *(with_interval(figures.get(key), FIGURES[key]) * steady for key in shown)])
        rows += under_case(cell, keys, own)
    header = [*short_keys(keys), "Policy", *(FIGURES[key].label for key in shown)]
    return TextTable("Arrival advice", header, rows, advice_note(given).strip(), len(keys) + 1)


def _brief(gap: Summary | None, figure: FigureFormat) -> str:
    """A difference for a table of many columns."""
    return difference(gap, figure).replace(NOT_SIGNIFICANT, NOT_SIGNIFICANT_MARK)


def _explain_marks(rows: list[list[str]]) -> str:
    marked = any(cell.endswith(NOT_SIGNIFICANT_MARK) for row in rows for cell in row)
    return f" {NOT_SIGNIFICANT_MARK} is {NOT_SIGNIFICANT}." if marked else ""
