"""Importing a terminal's call log, and fitting a scenario to it."""

import os
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any, TypedDict, Unpack

import pandas as pd

from scenarios.definition.call_log import log_options
from scenarios.files.atomic import write_text
from scenarios.logs.calls.reading import read_log
from scenarios.logs.calls.writing import check_clean_target, write_log

PathLike = str | os.PathLike[str]


class ReadingOptions(TypedDict, total=False):
    """The keywords that say how to read a log. Each is the command's option of the same name."""

    map: Mapping[str, str] | Sequence[str] | None
    where: Mapping[str, str | Sequence[str]] | Sequence[str] | None
    sheet: str | int | None
    date_order: str | None
    decimal: str | None
    encoding: str | None
    timezone: str | None
    anchorage: str | Sequence[str] | None
    since: str | date | None
    until: str | date | None
    spacing_m: float | None


@dataclass(frozen=True)
class ImportResult:
    """A log's calls, and an account of its rows."""

    calls: pd.DataFrame = field(repr=False)
    """The columns of a clean log, and the `line` on which each call starts in the source."""
    counts: dict[str, int]
    """`rows`, which is the sum of `calls`, `filtered`, `merged` and `rejected`."""
    rejected_rows: pd.DataFrame = field(repr=False)
    """`line`, `reason`, and the row's own cells."""
    rejected_file: Path | None
    mapping: dict[str, str]
    notes: list[str]
    warnings: list[str]


@dataclass(frozen=True)
class FitResult:
    """A scenario that generates traffic like a log's."""

    scenario: dict[str, Any]
    """The tables of the scenario, which `compare` and `stress` take in place of a file."""
    text: str = field(repr=False)
    """The same as a commented TOML file."""
    quality: pd.DataFrame = field(repr=False)
    """A row for each class's handling and one for the arrivals: `part`, `name`, `calls`, `model`,
    `ks_distance`, `p_value` and `verdict`."""
    counts: dict[str, int]
    notes: list[str]
    warnings: list[str]


def import_log(
    log: PathLike, *, out: PathLike | None = None, **options: Unpack[ReadingOptions]
) -> ImportResult:
    """Read a CSV file or a workbook of port calls.

    With `out`, write the clean log there, and any rejected rows beside it as `NAME.rejected.csv`.
    Raises InputError if the file cannot be understood, or if `out` holds anything but an earlier import.
    """
    path, target = _path(log), None if out is None else _path(out)
    if target:
        check_clean_target(target, path)
    read = read_log(path, log_options(**options))
    rejected_file = write_log(read, target) if target else None
    return ImportResult(
        read.calls, read.counts, read.rejected_rows, rejected_file, read.mapping, read.notes, read.warnings
    )


def fit(log: PathLike, *, out: PathLike | None = None, **options: Unpack[ReadingOptions]) -> FitResult:
    """Fit berths, ship classes, handling distributions and an arrival pattern to a log.

    With `out`, write the scenario file there. Raises InputError as `import_log` does; a fitted file that has
    since been edited is never replaced.
    """
    # SciPy takes longer to load than most logs take to import.
    from scenarios.logs.fitting.fitted_scenario import fit_scenario, quality_table
    from scenarios.logs.fitting.scenario_file import check_scenario_target, scenario_text

    path, target = _path(log), None if out is None else _path(out)
    if target:
        check_scenario_target(target, path)
    read = read_log(path, log_options(**options))
    fitted = fit_scenario(read)
    text = scenario_text(fitted)
    if target:
        write_text(target, text)
    notes, warnings = read.notes + fitted.assumptions, read.warnings + fitted.warnings
    return FitResult(tomllib.loads(text), text, quality_table(fitted), read.counts, notes, warnings)


def _path(given: PathLike) -> Path:
    return Path(os.path.expanduser(given))  # noqa: PTH111 - Path.expanduser raises for Excel's lock files, ~$log.xlsx
