"""The answer and the table for the results of `solve`."""

from collections.abc import Iterator

import pandas as pd

from berthwise.display.tables import Summary, TextTable


def solve_headline(summary: Summary) -> str:
    ships, berths = len(summary["ships"]), len(summary["berths"])
    size = f"{ships:,} ship{'s' * (ships != 1)} at {berths:,} berth{'s' * (berths != 1)}"
    return f"{size}, solved with {summary['method']}"


def solve_verdict(summary: Summary) -> str:
    if summary["status"] == "infeasible":
        return "No schedule can meet every time window. That is proved."
    if summary["status"] == "no_feasible_found":
        return "No schedule was found that meets every time window, though one may exist."
    cost = f"The schedule costs {_cost(summary, summary['objective'])} in weighted waiting and handling."
    if summary["status"] == "optimal":
        return f"{cost} It is proved that none costs less."
    if summary["gap"] is None:
        return f"{cost} No bound says how much better a schedule could be."
    return f"{cost} That is at most {summary['gap']:.3%} above the best possible."


def solve_tables(summary: Summary, calls: pd.DataFrame) -> Iterator[TextTable]:
    rows = [
        ["Objective", _cost(summary, summary["objective"])],
        ["Lower bound", _cost(summary, summary["lower_bound"])],
        ["Gap", "" if summary["gap"] is None else f"{summary['gap']:.3%}"],
    ]
    if len(calls):
        unit, waits = ", h" if summary["time_zero"] else "", calls["wait_h"]
        rows.append([f"Mean wait{unit}", f"{waits.mean():,.2f}"])
        rows.append([f"Longest wait{unit}", f"{waits.max():,.2f}"])
        rows.append([f"Mean handling{unit}", f"{calls['handling_h'].mean():,.2f}"])
    rows.append(["Search time, s", f"{summary['seconds']:,.3f}"])
    note = "" if summary["time_zero"] else "Waits and the objective are in the problem's own unit of time."
    yield TextTable("", ["", summary["method"]], [row for row in rows if row[1]], note)
    if len(summary["runs"]) > 1:
        runs = [
            [str(run["seed"]), _cost(summary, run["objective"]) or "none found", f"{run['seconds']:,.3f}"]
            for run in summary["runs"]
        ]
        yield TextTable(
            "Each run", ["Seed", "Objective", "Search time, s"], runs, "The charts show the best."
        )


def _cost(summary: Summary, value: float | None) -> str:
    return "" if value is None else f"{round(value, 4):,.15g}" + " minutes" * bool(summary["time_zero"])
