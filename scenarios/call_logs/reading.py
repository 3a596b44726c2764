"""Reading a call log."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from scenarios.call_logs.options import LogOptions


@dataclass(frozen=True)
class CallLog:
    """The calls of a log, and an account of every row."""

    path: Path
    calls: pd.DataFrame
    rows: int
    filtered: int
    merged: int
    rejected_rows: pd.DataFrame
    mapping: dict[str, str]
    notes: list[str]
    warnings: list[str]

    @property
    def rejected(self) -> int:
        return len(self.rejected_rows)


def read_log(path: Path, options: LogOptions) -> CallLog:
    """Read a clean log."""
    raw = pd.read_csv(path, dtype=str, keep_default_na=False)
    blank = pd.Series("", index=raw.index)
    calls = pd.DataFrame(
        {name: raw.get(name, blank) for name in ("call", "vessel", "berth", "terminal", "class")}
    )
    calls["line"] = raw.index + 2
    if "call" not in raw:
        calls["call"] = calls["line"].astype(str)
    for name in ("arrival", "berthed", "departed", "latest_departure"):
        calls[name] = pd.to_datetime(raw.get(name, blank))
    for name in ("handling_hours", "length_m", "draft_m", "weight"):
        calls[name] = pd.to_numeric(raw.get(name, blank)).astype(float)
    stay = (calls["departed"] - calls["berthed"]) / pd.Timedelta(hours=1)
    calls["handling_hours"] = calls["handling_hours"].fillna(stay)
    calls = calls.sort_values("arrival", kind="stable", ignore_index=True)
    return CallLog(path, calls, len(raw), 0, 0, pd.DataFrame(), {name: name for name in raw}, [], [])
