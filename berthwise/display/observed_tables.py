"""The tables that hold a replayed call log against what really happened."""

from collections.abc import Iterator

from berthwise.display.summary import Summary
from berthwise.display.text_table import TextTable
from berthwise.display.wording import FIGURES, STEPS, difference, with_interval


def observed_tables(case: Summary, baseline: str, of: str = "") -> Iterator[TextTable]:
    """`of` ends each title, to name a case of a grid."""
    explanation = case.get("explanation")
    if explanation:
        yield _steps(explanation, of)
    if "observed" in case:
        yield _check(case, baseline, of)
    if explanation and explanation["against_logged"] and baseline != "logged":
        yield _against_logged(explanation, of)


def correlations(explanation: Summary, key: str) -> list[str]:
    """Those of FCFS and of the logged order, as text."""
    found = (explanation["correlations"][rule][key] for rule in ("fcfs", "logged"))
    return ["none" if own is None else f"{own:z.2f}" for own in found]


def _steps(explanation: Summary, of: str) -> TextTable:
    steps = explanation["steps"]
    observed_h = steps[-1]["total_h"]
    rows, shown_h = [], 0.0
    for step in steps:
        # Each step is the difference of the rounded totals, so that the column adds up as it is printed.
        total_h = round(step["total_h"], 2)
        share = f"{step['hours'] / observed_h:z.0%}" if observed_h > 0 else ""
        rows.append([STEPS[step["step"]], f"{total_h - shown_h:+z,.2f}", share, f"{total_h:z,.2f}"])
        shown_h = total_h
    for row, what in zip(rows[-3:], ("FCFS", "logged", "observed"), strict=True):
        row[-1] = f"{what} {row[-1]}"
    note = (
        f"Over the {explanation['calls']:,} calls with a logged wait. Each step adds one cause to those "
        "above it. The unexplained part is not a saving"
    )
    note += (
        "; it is negative because the model makes ships wait longer than they did."
        if (steps[-1]["hours"] <= -0.005)
        else "."
    )
    header = ["", "Adds, h", "Share of observed", "Mean wait so far, h"]
    return TextTable(f"Where the observed waiting comes from{of}", header, rows, note)


def _check(case: Summary, baseline: str, of: str) -> TextTable:
    explanation = case.get("explanation")
    simulated = {baseline: case["statistics"][baseline]}
    if explanation:
        simulated.setdefault("logged", explanation["logged"])
    rows = []
    for key in ("mean_wait_h", "p95_wait_h", "max_wait_h"):
        figure = FIGURES[key]
        own = [with_interval(figures[key], figure) for figures in simulated.values()]
        rows.append([figure.label, f"{case['observed'][key]:,.{figure.digits}f}", *own])
    note = "The gap between observed and simulated is not a saving."
    if explanation:
        by_ship, by_month = (correlations(explanation, key) for key in ("by_ship", "by_month"))
        note += (
            f" Correlation with the observed waits, by ship and by month: {by_ship[0]} and {by_month[0]} "
            f"under FCFS, {by_ship[1]} and {by_month[1]} under logged."
        )
    header = ["", "observed in the log", *(f"simulated {policy}" for policy in simulated)]
    return TextTable(f"Check on the model{of}", header, rows, note)


def _against_logged(explanation: Summary, of: str) -> TextTable:
    against = explanation["against_logged"]
    rows = [
        [
            FIGURES[key].label,
            *(difference(own["differences"].get(key), FIGURES[key]) for own in against.values()),
        ]
        for key in explanation["logged"]
        if key in FIGURES
    ]
    if any(long_run := [difference(own["other_periods"]) for own in against.values()]):
        rows.insert(1, ["– for such traffic in the long run", *long_run])
    note = (
        "logged is the port's own order of berthing, simulated under the same rules. What another order "
        "saves can be had only where the port was free to choose, not bound by berth windows or late cargo."
    )
    header = ["", *(f"{policy} - logged" for policy in against)]
    return TextTable(f"Against the logged order{of}", header, rows, note)
