"""The schedule in the summary of `solve`."""

from pathlib import Path

import pandas as pd

from berthwise.display.tables import Summary
from berthwise.report.reading.summary import damaged


def read_schedule(folder: Path, summary: Summary) -> pd.DataFrame:
    """With the columns of calls.csv. A problem without dates keeps its own unit in place of hours."""
    if (summary["objective"] is None) != (summary["status"] in ("no_feasible_found", "infeasible")):
        raise damaged(folder, "objective", f"it does not go with the status '{summary['status']}'")
    if summary["objective"] is not None and len(summary["schedule"]) != len(summary["ships"]):
        raise damaged(folder, "schedule", f"it does not place each of the {len(summary['ships'])} ships once")
    rows = []
    for number, stay in enumerate(summary["schedule"]):
        for key, listed in (("ship", "ships"), ("ship", "arrivals"), ("berth", "berths")):
            if not 0 <= stay[key] < len(summary[listed]):
                raise damaged(folder, f"schedule.{number}.{key}", f"'{listed}' has no number {stay[key]}")
        arrival, start, end = summary["arrivals"][stay["ship"]], stay["start"], stay["end"]
        names = summary["ships"][stay["ship"]], "", "", summary["berths"][stay["berth"]]
        times = arrival, start, end, start - arrival, end - start
        rows.append((*names, *(time / 60 if summary["time_zero"] else time for time in times)))
    hours = [f"{name}_h" for name in ("arrival", "start", "end", "wait", "handling")]
    return pd.DataFrame(rows, columns=["vessel", "call", "class", "berth", *hours])
