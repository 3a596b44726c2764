"""The answer and the table for the results of `solve`."""

from collections.abc import Iterator

import pandas as pd

from berthwise.display.solving import count_moorings, in_minutes
from berthwise.display.summary import Summary
from berthwise.display.text_table import TextTable


def solve_headline(summary: Summary) -> str:
    counts = {"ship": len(summary["ships"])} | count_moorings(summary)
    ships, *moorings = (f"{count:,} {kind}{'s' * (count != 1)}" for kind, count in counts.items())
    return f"{ships} at {' and '.join(moorings)}, solved with {summary['method']}"


def solve_verdict(summary: Summary) -> str:
    if summary["status"] == "infeasible":
        return "No schedule can meet every time window. That is proved."
    if summary["status"] == "no_feasible_found":
        return "No schedule was found that meets every time window, though one may exist."
    parts = "" if "quays" in summary else " in weighted waiting and handling"
    cost = f"The schedule costs {_cost(summary, summary['objective'])}{parts}."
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
        idle = calls.get("idle_h", 0)
        rows.append([f"Mean handling{unit}", f"{(calls['handling_h'] - idle).mean():,.2f}"])
        if "quays" in summary:
            rows += _quay_rows(summary, calls, unit)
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


def _quay_rows(summary: Summary, calls: pd.DataFrame, unit: str) -> Iterator[list[str]]:
    if any(ship["sailing_windows"] is not None for ship in summary["ship_details"]):
        yield [f"Mean wait to sail{unit}", f"{calls['idle_h'].mean():,.2f}"]
    if calls["late_h"].notna().any():
        yield ["Ships that sail after they are due", f"{(calls['late_h'] > 0).sum():,}"]
    if (away_m := (calls["from_m"] - calls["preferred_m"]).abs()).notna().any():
        yield ["Mean distance from the preferred place, m", f"{away_m.mean():,.1f}"]


def _cost(summary: Summary, value: float | None) -> str:
    return "" if value is None else f"{round(value, 4):,.15g}" + " minutes" * in_minutes(summary)
