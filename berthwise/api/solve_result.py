"""What `solve` returns."""

import html
from datetime import datetime, timedelta
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any, Literal

from berthwise.display.solving import count_moorings, in_minutes
from berthwise.studies.results.results_folder import SUMMARY, to_json

if TYPE_CHECKING:
    import pandas as pd
    from plotly.graph_objects import Figure

SCHEDULE_COLUMNS = ("ship", "berth", "arrival", "start", "end", "wait", "handling")
QUAY_COLUMNS = ("from_m", "cranes", "first_crane")

_MEANINGS = {
    "optimal": "proved optimal",
    "feasible": "feasible",
    "no_feasible_found": "no feasible schedule found, though one may exist",
    "infeasible": "proved infeasible: no schedule meets every time window",
}


class SolveResult:
    """The best schedule found, and how good it is.

    Attributes:
        summary: What `--json` prints and `summary.json` holds.
        status: What is known about the schedule.
        objective: The schedule's cost, or None without a feasible schedule.
        lower_bound: No schedule costs less. None for methods that compute no bound.
        gap: `objective / lower_bound - 1`, or None.
        seconds: The time of all runs together, without compilation.
    """

    def __init__(self, summary: dict[str, Any]) -> None:
        self.summary = summary
        self.status: Literal["optimal", "feasible", "no_feasible_found", "infeasible"] = summary["status"]
        self.objective: float | None = summary["objective"]
        self.lower_bound: float | None = summary["lower_bound"]
        self.gap: float | None = summary["gap"]
        self.seconds: float = summary["seconds"]

    @cached_property
    def schedule(self) -> "pd.DataFrame":
        """A row per ship, in the order of the problem, or no rows without a feasible schedule."""
        rows, summary = [], self.summary
        for stay in summary["schedule"]:
            arrival, start, end = summary["arrivals"][stay["ship"]], stay["start"], stay["end"]
            names = summary["ships"][stay["ship"]], summary["berths"][stay["berth"]]
            rows.append((*names, arrival, start, end, start - arrival, end - start))
        frame = _frame(rows, SCHEDULE_COLUMNS)
        if "quays" in summary:
            frame["handling"] = summary["handling"]
            places = _frame(summary["schedule"], QUAY_COLUMNS)
            frame = frame.join(places.astype({"from_m": float, "cranes": "Int64", "first_crane": "Int64"}))
        if summary["time_zero"] is not None:
            zero = datetime.fromisoformat(summary["time_zero"])
            for column in ("arrival", "start", "end"):
                frame[f"{column}_time"] = [zero + timedelta(minutes=minute) for minute in frame[column]]
        return frame

    @cached_property
    def runs(self) -> "pd.DataFrame":
        """The seed, objective and seconds of each run."""
        return _frame(self.summary["runs"], ("seed", "objective", "seconds"))

    @cached_property
    def trace(self) -> "pd.DataFrame":
        """The objective and lower bound against seconds, for the best run."""
        return _frame(self.summary["trace"], ("seconds", "objective", "lower_bound"))

    def figures(self) -> "dict[str, Figure]":
        """The report's charts as Plotly figures, by name."""
        from berthwise.report.figures import figures

        with TemporaryDirectory() as folder:
            Path(folder, SUMMARY).write_text(to_json(self.summary), encoding="utf-8")
            return figures(Path(folder))

    def __repr__(self) -> str:
        return "\n".join(f"{label:12}{text}" for label, text in self._facts().items())

    def _repr_html_(self) -> str:
        rows = (
            f"<tr><th>{label}</th><td>{html.escape(text)}</td></tr>" for label, text in self._facts().items()
        )
        return f"<table>{''.join(rows)}</table>" + self.schedule.to_html(index=False, max_rows=40)

    def _facts(self) -> dict[str, str]:
        summary = self.summary
        name = "".join(letter if letter.isprintable() else " " for letter in summary["instance"])
        unit = " minutes" * in_minutes(summary)
        moorings = ", ".join(f"{kind}s: {count:,}" for kind, count in count_moorings(summary).items())
        facts = {
            "Problem": f"{name} (ships: {len(summary['ships']):,}, {moorings})",
            "Method": f"{summary['method']}, {self.seconds:.3f} s",
            "Status": _MEANINGS[self.status],
        }
        if self.objective is not None:
            facts["Objective"] = f"{_number(self.objective)}{unit}"
        if self.lower_bound is not None:
            facts["Lower bound"] = f"{_number(self.lower_bound)}{unit}"
        if self.gap is not None:
            facts["Gap"] = f"{self.gap:.3%}"
        if len(summary["runs"]) > 1:
            feasible = sum(run["objective"] is not None for run in summary["runs"])
            figures = [
                f"{key.replace('_', ' ')} {_number(value)}"
                for key, value in (summary["spread"] or {}).items()
            ]
            facts["Runs"] = ", ".join([f"{feasible} of {len(summary['runs'])} feasible", *figures])
        return facts


def _number(value: float) -> str:
    return str(value) if isinstance(value, int) else f"{value:.8g}"


def _frame(rows: list[Any], columns: tuple[str, ...]) -> "pd.DataFrame":
    import pandas as pd  # here, because it would double the time that `solve --json` takes to start

    return pd.DataFrame(rows, columns=list(columns))
