"""The format of the files in a study's results folder, for writing and for reading back."""

import csv
import io
import json
import math
from collections.abc import Iterable, Iterator, Mapping
from itertools import repeat
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from berthwise.studies.results.results_folder import FORMAT, SUMMARY
from scenarios.files.spreadsheet_text import guarded, unguard
from scenarios.files.text import read_text
from terminal.errors import InputError


class TableColumns(NamedTuple):
    """The columns of a table after `policy` and `replication`. A stress study adds one per varied key."""

    columns: tuple[str, ...]
    text: tuple[str, ...] = ()
    timestamps: tuple[str, ...] = ()
    may_be_empty: tuple[str, ...] = ()


_PIECE_ROWS = 100_000
_CALL = ("call", "vessel", "class", "berth")
_STAMPS = ("arrival", "berthed", "departed")
_COUNTS = ("waiting", "announced", "planned", "started", "berth_changes", "start_changes")
TABLES = {
    "calls.csv": TableColumns(
        (*_CALL, "arrival_h", "start_h", "end_h", "wait_h", "handling_h", "warmup", *_STAMPS, "turnaround_h"),
        text=_CALL,
        timestamps=_STAMPS,
    ),
    "epochs.csv": TableColumns(("time_h", *_COUNTS, "objective_h", "seconds"), may_be_empty=("objective_h",)),
    "plans.csv": TableColumns(
        ("time_h", "call", "state", "eta_h", "berth", "start_h", "end_h", "free_berth"),
        text=("call", "state", "berth", "free_berth"),
        may_be_empty=("start_h", "end_h"),
    ),
    "disruptions.csv": TableColumns(
        ("kind", "berth", "start_h", "end_h", "notice_h", "factor"), ("kind", "berth")
    ),
}


def header(name: str, varied_keys: list[str]) -> bytes:
    """The first line of a table."""
    return _lines([["policy", "replication", *TABLES[name].columns, *varied_keys]])


def rows(name: str, frame: pd.DataFrame, policy: str, replication: int, varied: Mapping[str, Any]) -> bytes:
    """One run's lines of a table. For the many small runs of a study, this is far quicker than `to_csv`."""
    layout = TABLES[name]
    before = [repeat(guarded(policy)), repeat(replication)]
    after = [repeat(value if _is_number(value) else guarded(str(value))) for value in varied.values()]
    columns = [_cells(frame[column].to_numpy(), column, layout) for column in layout.columns]
    return _lines(zip(*before, *columns, *after, strict=False))


def _cells(values: np.ndarray, column: str, layout: TableColumns) -> Iterable[object]:
    if column in layout.text:
        return map(guarded, values)
    if column in layout.timestamps:
        return (text.replace("T", " ") for text in np.datetime_as_string(values, unit="m").tolist())
    numbers = values.round(6).tolist() if len(values) else []
    return (
        ("" if math.isnan(number) else number for number in numbers)
        if column in layout.may_be_empty
        else numbers
    )


def _lines(cells: Iterable[Iterable[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(cells)
    return text.getvalue().encode()


def read_summary(folder: Path) -> dict[str, Any]:
    """The summary of a results folder of any kind, or an InputError if this is none that can be read."""
    path = folder / SUMMARY
    if not path.is_file():
        raise InputError(f"{folder}: this is not a results folder: it holds no {SUMMARY}")
    try:
        summary = json.loads(read_text(path, limit_mb=1000))
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: the file is damaged: {error.msg}") from None
    if not isinstance(summary, dict) or not {"format", "kind"} <= summary.keys():
        raise InputError(f"{path}: this is not a summary written by Berthwise")
    if summary["format"] != FORMAT:
        raise InputError(f"{path}: this Berthwise reads format {FORMAT}, not {summary['format']!r}")
    return summary


def read_table(folder: Path, name: str, summary: Mapping[str, Any]) -> pd.DataFrame:
    """A table of a study, checked against its summary so that a cut or foreign file is never used."""
    return pd.concat(read_pieces(folder, name, summary))


def read_pieces(folder: Path, name: str, summary: Mapping[str, Any]) -> Iterator[pd.DataFrame]:
    """A table of any size, a piece at a time. It is known to be whole only after the last piece."""
    path, layout = folder / name, TABLES[name]
    worded = [key for key, values in summary.get("vary", {}).items() if not all(map(_is_number, values))]
    text = ["policy", *layout.text, *worded]
    count = total_wait_min = 0
    for frame in _raw_pieces(path, layout, text):
        for column in ("policy", "replication", *layout.columns, *summary.get("vary", {})):
            if column not in frame:
                raise InputError(f"{path}, line 1: the column '{column}' is missing")
            if column not in text:
                frame[column] = _parsed(frame[column], layout, path)
        count += len(frame)
        total_wait_min += np.rint(60 * frame["wait_h"]).sum() if name == "calls.csv" else 0
        yield unguard(frame, text)
    recorded = summary.get("records", {})
    if count != recorded.get(name):
        raise InputError(f"{path}: it has {count} rows, but {SUMMARY} counts {recorded.get(name)}")
    if name == "calls.csv" and total_wait_min != recorded.get("total_wait_min"):
        raise InputError(f"{path}: its waits do not add up to those that {SUMMARY} was made from")


def _raw_pieces(path: Path, layout: TableColumns, text: list[str]) -> Iterator[pd.DataFrame]:
    try:
        with pd.read_csv(
            path,
            dtype=dict.fromkeys([*text, *layout.timestamps], str),
            keep_default_na=False,
            na_values={column: [""] for column in layout.may_be_empty},
            low_memory=False,
            chunksize=_PIECE_ROWS,
        ) as pieces:
            yield from pieces
    except OSError as error:
        raise InputError(f"{path}: cannot read the file: {error.strerror}") from None
    except ValueError as error:
        raise InputError(f"{path}: the file is damaged: {str(error).strip()}") from None


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _parsed(cells: "pd.Series[Any]", layout: TableColumns, path: Path) -> "pd.Series[Any]":
    values: pd.Series[Any]
    if cells.name in layout.timestamps:
        values, wanted = pd.to_datetime(cells, format="ISO8601", errors="coerce"), "a time"
    else:
        values, wanted = pd.to_numeric(cells, errors="coerce"), "a number"
        values = values.mask(np.isinf(values))
    bad = np.flatnonzero(values.isna() & (cells.notna() | (cells.name not in layout.may_be_empty)))
    if len(bad):
        line, cell = cells.index[bad[0]] + 2, str(cells.iloc[bad[0]])
        raise InputError(f"{path}, line {line}: {cells.name} is {cell!r}, not {wanted}")
    return values
