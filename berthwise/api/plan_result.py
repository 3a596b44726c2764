"""What `plan` returns, and the files that it writes."""

import csv
import io
import json
import os
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from berthwise.api.logs import PathLike
from berthwise.display.console import Sheet, sheet_html, sheet_text
from berthwise.display.plan_tables import plan_headline, plan_tables, plan_verdict
from berthwise.live.dcsa import plan_events
from berthwise.live.plan import Plan, PlannedCall, Remark, Waiting
from berthwise.live.port import Port
from berthwise.live.writing import COLUMNS, plan_csv
from berthwise.report.plan_page import MARK, plan_page
from scenarios.files.atomic import write_text
from scenarios.files.remarks import Remarks, listed
from scenarios.files.spreadsheet_text import unguarded
from scenarios.logs.calls.writing import check_target
from terminal.errors import InputError

_TIMES = ("start", "end", "arrive_at", "arrival", "likely_from", "likely_until")
_NUMBERS = ("from_m", "length_m", "draft_m", "wait_h")
_IS_OURS: dict[str, Callable[[bytes], bool]] = {
    ".csv": lambda start: start.splitlines()[0] == ",".join(COLUMNS).encode(),
    ".html": lambda start: MARK.encode() in start,
    ".json": lambda start: (
        start.startswith(b'{\n  "events": [') and not re.search(rb'"classifierCode": "(?!REQ)', start)
    ),
}


class PlanResult:
    """A plan. `summary` is what `--json` prints, and `notes` say how the files were read."""

    def __init__(self, port: Port, plan: Plan, remarks: Remarks, inputs: Sequence[Path]) -> None:
        self.notes, self.warnings = remarks.notes, remarks.warnings + plan.warnings
        self._port, self._plan, self._inputs = port, replace(plan, warnings=self.warnings), inputs

    @cached_property
    def summary(self) -> dict[str, Any]:
        return self._plan.as_json() | {"notes": self.notes}

    @cached_property
    def calls(self) -> pd.DataFrame:
        """A row for each call that has not sailed, in order of start."""
        kinds = dict.fromkeys(_TIMES, "datetime64[ns]") | dict.fromkeys(_NUMBERS, "float64")
        frame = pd.DataFrame(self._plan.calls, columns=PlannedCall._fields)
        return frame.astype(kinds | {"cranes": "Int64", "locked": "bool"})

    @cached_property
    def changes(self) -> pd.DataFrame:
        """What differs from what ships were last told: `call`, `reason`, and any `other` call concerned."""
        return pd.DataFrame(self._plan.changes, columns=Remark._fields)

    @cached_property
    def conflicts(self) -> pd.DataFrame:
        """What the plan cannot mend, in the same columns."""
        return pd.DataFrame(self._plan.conflicts, columns=Remark._fields)

    @cached_property
    def waiting(self) -> pd.DataFrame:
        """The waits under this `plan`, under `fcfs`, and in the `line_up` as it was."""
        waiting = self._plan.waiting
        return pd.DataFrame(list(waiting.values()), index=list(waiting), columns=Waiting._fields)

    def save(self, file: PathLike) -> Path:
        """Write a `.csv` line-up, an `.html` page or `.json` DCSA events. Only a plan is ever replaced."""
        path = check_plan_target(file, self._inputs)
        kind = path.suffix.lower()
        if kind == ".csv":
            self._check_nothing_is_lost(path)
            text = plan_csv(self._plan)
        elif kind == ".html":
            text = plan_page(self._port, self._plan)
        else:
            text = json.dumps(plan_events(self._port, self._plan), indent=2, ensure_ascii=False) + "\n"
        write_text(path, text.encode(errors="replace").decode())
        return path

    def _check_nothing_is_lost(self, path: Path) -> None:
        """A plan may replace the plan that it was made from, if it has all of that plan's calls."""
        if not _is_among(path, self._inputs):
            return
        rows = csv.reader(io.StringIO(path.read_text(encoding="utf-8-sig", errors="replace"), newline=""))
        kept = {name for call in self._plan.state.calls for name in (call.call, call.vessel)}
        names = [unguarded(row[0] or "".join(row[1:2])) for row in list(rows)[1:] if any(row)]
        if lost := [name for name in names if name not in kept]:
            raise InputError(
                f"{path}: the new plan lacks {listed(lost)} of this file, which is left alone. Give another "
                "--out, and see what is said about these rows."
            )

    def _sheet(self, room: int | None = None) -> Sheet:
        return Sheet(plan_headline(self._plan), plan_tables(self._plan, room), [plan_verdict(self._plan)])

    def __repr__(self) -> str:
        return sheet_text(self._sheet(), self.warnings)

    def _repr_html_(self) -> str:
        return sheet_html(self._sheet(), self.warnings, self.notes)


def check_plan_target(file: PathLike, inputs: Sequence[Path]) -> Path:
    """Refuse a file of another kind, or one that is not ours to replace."""
    path = Path(os.path.expanduser(file))  # noqa: PTH111 - Path's fails on ~$plan.csv
    kind = path.suffix.lower()
    if kind not in _IS_OURS:
        raise InputError(
            f"{path}: give --out a name that ends in .csv (a line-up), .html (a page to print) or .json "
            "(DCSA events)."
        )
    if kind != ".csv" and _is_among(path, inputs):
        raise InputError(f"{path}: this is the line-up itself, which is never changed. Give another --out.")
    check_target(path, None, _IS_OURS[kind], "a plan as Berthwise writes them")
    return path


def _is_among(path: Path, inputs: Sequence[Path]) -> bool:
    return os.path.isfile(path) and any(os.path.isfile(one) and path.samefile(one) for one in inputs)  # noqa: PTH113
