"""The schedule in the summary of `solve`."""

from pathlib import Path

import pandas as pd

from berthwise.display.summary import Summary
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
    calls = pd.DataFrame(rows, columns=["vessel", "call", "class", "berth", *hours])
    return calls.join(_on_quays(folder, summary)) if rows and "quays" in summary else calls


def _on_quays(folder: Path, summary: Summary) -> pd.DataFrame:
    """Each stay's place and cranes, its time alongside after the handling, and how late it ends."""
    for key, other in (("quays", "berths"), ("ship_details", "ships"), ("handling", "ships")):
        if len(summary[key]) != len(summary[other]):
            raise damaged(folder, key, f"it is not as long as '{other}'")
    rows, per_hour = [], 60 if summary["time_zero"] else 1
    for number, stay in enumerate(summary["schedule"]):
        ship = summary["ship_details"][stay["ship"]]
        for key in ("berthing_windows", "sailing_windows"):
            if ship[key] is not None and not 0 <= ship[key] < len(summary["windows"]):
                place = f"ship_details.{stay['ship']}.{key}"
                raise damaged(folder, place, f"'windows' has no number {ship[key]}")
        if summary["quays"][stay["berth"]]["length_m"] and None in (stay["from_m"], ship["length_m"]):
            raise damaged(folder, f"schedule.{number}", "a ship at a quay needs 'from_m' and 'length_m'")
        rows.append(
            {key: stay[key] for key in ("ship", "from_m", "cranes", "first_crane")}
            | {"row": stay["berth"]}
            | {key: ship[key] for key in ("length_m", "draft_m", "preferred_m")}
            | {"idle_h": (stay["end"] - stay["start"] - summary["handling"][stay["ship"]]) / per_hour}
            | {"late_h": None if ship["due"] is None else max(0, stay["end"] - ship["due"]) / per_hour}
        )
    return pd.DataFrame(rows, dtype=float).astype({"ship": int, "row": int})
