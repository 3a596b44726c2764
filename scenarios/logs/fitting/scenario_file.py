"""A fitted scenario as a commented TOML file."""

import hashlib
import json
import textwrap
from pathlib import Path
from typing import Any

from scenarios.definition.scenario import DEFAULT_DAYS, FORMAT
from scenarios.files.cells import tidy
from scenarios.files.remarks import counted
from scenarios.logs.calls.writing import check_target
from scenarios.logs.fitting import tuning
from scenarios.logs.fitting.fitted_scenario import FittedClass, FittedScenario

_WIDTH = 110
_CHECKSUM_LINE = "# Written by berthwise fit, which replaces this file only while it is unedited. Checksum: "


def scenario_text(fitted: FittedScenario) -> str:
    """The file's content."""
    log, name = fitted.log, _printable(fitted.log.path.name)
    lines = [
        *_comment(f"Fitted to {name}: {log.notes[0]}"),
        f"format = {FORMAT}",
        f"name = {_toml(_printable(log.path.stem)[:190] + '-fitted')}",
        f"days = {_days(fitted)}  # ships arrive during this span",
        f"warmup_days = {tuning.WARMUP_DAYS}  # the first days are left out of the statistics",
        "",
        *(line for text in fitted.assumptions for line in _comment(text)),
        *(
            ["berths = [", *(f"  {_toml(berth)}," for berth in fitted.berths), "]"]
            if fitted.berths
            else ["berths = []"]
        ),
        *(line for quay in fitted.quays for line in _table_lines("[[quays]]", quay)),
        *(_table_lines("[port]", fitted.port) if fitted.port else []),
        *(line for kind in fitted.disruptions for line in _table_lines("[[disruptions]]", kind)),
        *(line for ships in fitted.classes for line in _class_lines(ships)),
        *_arrivals_lines(fitted),
        "",
        "# A log does not say how good the forecasts were, so the planner is told the truth. To change that:",
        "# [uncertainty]",
        "# eta_error_hours = 7  # mean absolute error 48 h before arrival",
        "# handling_cv = 0.15   # error of the handling time that the planner is told",
        "",
        *(line for text in (*log.warnings, *fitted.warnings) for line in _comment(f"Warning: {text}")),
    ]
    body = "\n".join(lines).rstrip() + "\n"
    return f"{body}\n{_CHECKSUM_LINE}{_checksum(body.encode())}\n"


def check_scenario_target(out: Path, log: Path) -> None:
    """Refuse an `--out` that holds anything but an unedited fit: edits are the user's work."""

    def is_unedited(content: bytes) -> bool:
        body, marker, checksum = content.rpartition(b"\n" + _CHECKSUM_LINE.encode())
        return bool(marker) and checksum.strip() == _checksum(body).encode()

    check_target(out, log, is_unedited, "an unedited scenario from berthwise fit")


def _checksum(body: bytes) -> str:
    return hashlib.sha256(body).hexdigest()[:12]


def _days(fitted: FittedScenario) -> int:
    arrivals = fitted.arrivals.table
    if "by_month" in arrivals:
        return 365 + tuning.WARMUP_DAYS
    return min(max(DEFAULT_DAYS, round(tuning.FEWEST_CALLS_SIMULATED / arrivals["per_day"])), 3650)


def _table_lines(header: str, table: dict[str, Any]) -> list[str]:
    return ["", header, *(f"{key} = {_toml(value)}" for key, value in table.items())]


def _class_lines(ships: FittedClass) -> list[str]:
    fit = ships.handling
    return [
        "",
        *_comment(
            f"{counted(fit.quality.observations, 'call')}. Mean handling {fit.table['mean']:g} h, "
            f"within {fit.margin_hours:.1f} h at 95%. Fit: {fit.quality}."
        ),
        "[[ship_classes]]",
        *(
            f"{key} = {_toml(value)}" + "  # uniform between the two" * (key == "length_m")
            for key, value in ships.table.items()
        ),
    ]


def _arrivals_lines(fitted: FittedScenario) -> list[str]:
    fit = fitted.arrivals
    text = f"{counted(fit.quality.observations, 'arrival')} in {fit.days:,.0f} days: {fit.reason}."
    text += f" Fit of the gaps: {fit.quality}."
    if fit.weekly_spread:
        text += " Calls per week have a standard deviation of {:.1f} in the log and {:.1f} here.".format(
            *fit.weekly_spread
        )
    remarks = {"per_day": f"  # an occupancy of {fitted.occupancy:.2f}", "by_weekday": "  # from Monday"}
    return [
        "",
        *_comment(text),
        "[arrivals]",
        *(f"{key} = {_toml(value)}{remarks.get(key, '')}" for key, value in fit.table.items()),
    ]


def _printable(text: str) -> str:
    """A file's name can hold bytes that are not text."""
    return tidy(text.encode(errors="replace").decode())


def _comment(text: str) -> list[str]:
    return textwrap.wrap(
        tidy(text), _WIDTH, initial_indent="# ", subsequent_indent="#   ", break_on_hyphens=False
    )


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_toml(item)}" for key, item in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(_toml, value)) + "]"
    # JSON's strings and truth values are TOML's too.
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str | bool) else f"{value:.10g}"
