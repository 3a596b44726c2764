"""The format of the files in a study's results folder, for writing and for reading back."""

import json
import re
from collections.abc import Iterator, Mapping
from itertools import repeat
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from berthwise.studies.results.results_folder import FORMAT, SUMMARY
from scenarios.files.spreadsheet_text import guarded, unguard
from scenarios.files.text import read_text
from terminal.errors import InputError
from terminal.simulation.waits import CAUSES


class TableColumns(NamedTuple):
    """The columns of a table after `policy` and `replication`. A stress study adds one per varied key.

    `added` follow `columns`, and older folders lack them. `optional` come last, in studies that have them.
    Both kinds hold numbers, or nothing.
    """

    columns: tuple[str, ...]
    text: tuple[str, ...] = ()
    timestamps: tuple[str, ...] = ()
    may_be_empty: tuple[str, ...] = ()
    added: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()

    def written(self, with_optional: bool = False) -> tuple[str, ...]:
        return (*self.columns, *self.added, *(self.optional if with_optional else ()))

    @property
    def blanks(self) -> tuple[str, ...]:
        """The columns of numbers in which a cell may be empty."""
        return (*self.may_be_empty, *self.added, *self.optional)


_PIECE_ROWS = 100_000
_ROWS_AT_ONCE = 20_000
"""As Python strings, cells take ten times the memory of their text."""
_NEEDS_QUOTES = re.compile('[,"\r\n]')
_CALL = ("call", "vessel", "class", "berth")
_STAMPS = ("arrival", "berthed", "departed")
_COUNTS = ("waiting", "announced", "planned", "started", "berth_changes", "start_changes")
WAIT_COLUMNS = tuple(f"wait_{cause}_h" for cause in CAUSES)
TABLES = {
    "calls.csv": TableColumns(
        (*_CALL, "arrival_h", "start_h", "end_h", "wait_h", "handling_h", "warmup", *_STAMPS, "turnaround_h"),
        text=_CALL,
        timestamps=_STAMPS,
        added=("length_m", "draft_m", "from_m", "to_m", "cranes", "anchor_h"),
        optional=WAIT_COLUMNS,
    ),
    "epochs.csv": TableColumns(("time_h", *_COUNTS, "objective_h", "seconds"), may_be_empty=("objective_h",)),
    "plans.csv": TableColumns(
        ("time_h", "call", "state", "eta_h", "berth", "start_h", "end_h", "free_berth"),
        text=("call", "state", "berth", "free_berth"),
        may_be_empty=("start_h", "end_h"),
        added=("from_m", "cranes"),
    ),
    "disruptions.csv": TableColumns(
        ("kind", "berth", "start_h", "end_h", "notice_h", "factor"),
        text=("kind", "berth"),
        added=("from_m", "to_m", "cranes"),
    ),
}
"""The tables of every study."""
TIDE = "tide.csv"
"""The table that a comparison or a run has besides, where there is a tide."""
LAYOUTS = {**TABLES, TIDE: TableColumns(("time_h", "height_m"))}


def tables_of(summary: Mapping[str, Any]) -> list[str]:
    """The names of the tables that belong to a summary."""
    return [name for name in LAYOUTS if name in TABLES or name in summary.get("records", {})]


def header(name: str, varied_keys: list[str], with_optional: bool = False) -> bytes:
    """The first line of a table."""
    names = "policy", "replication", *LAYOUTS[name].written(with_optional), *varied_keys
    return (",".join(map(_quoted, names)) + "\n").encode()


def rows(name: str, frame: pd.DataFrame, policy: str, replication: int, varied: Mapping[str, Any]) -> bytes:
    """One run's lines of a table. For the many small runs of a study, this is far quicker than `to_csv`."""
    layout = LAYOUTS[name]
    names = layout.written(any(column in frame for column in layout.optional))
    before = repeat(f"{_text(policy)},{replication}")
    after = [repeat(str(value) if _is_number(value) else _text(str(value))) for value in varied.values()]
    arrays, parts = {column: frame[column].to_numpy() for column in names}, []
    for first in range(0, len(frame), _ROWS_AT_ONCE):
        columns = [_cells(own[first : first + _ROWS_AT_ONCE], key, layout) for key, own in arrays.items()]
        parts.append("\n".join([*map(",".join, zip(before, *columns, *after, strict=False)), ""]).encode())
    return b"".join(parts)


def _cells(values: np.ndarray, column: str, layout: TableColumns) -> list[str]:
    if column in layout.text:
        cells = values.tolist()
        written = {cell: _text(cell) for cell in set(cells)}
        return [written[cell] for cell in cells]
    if column in layout.timestamps:
        return ",".join(np.datetime_as_string(values, unit="m").tolist()).replace("T", " ").split(",")
    if column not in layout.blanks:
        return list(map(str, values.round(6).tolist()))
    known, texts = ~np.isnan(values), np.full(len(values), "", object)
    numbers = values[known].astype(np.int64) if column == "cranes" else values[known].round(6)
    texts[known] = list(map(str, numbers.tolist()))
    return list(texts.tolist())


def _text(cell: str) -> str:
    """A user's text as a cell, which no spreadsheet runs and no reader of CSV splits."""
    return _quoted(guarded(cell))


def _quoted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"' if _NEEDS_QUOTES.search(cell) else cell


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
    path, layout = folder / name, LAYOUTS[name]
    worded = [key for key, values in summary.get("vary", {}).items() if not all(map(_is_number, values))]
    text = ["policy", *layout.text, *worded]
    count = total_wait_min = 0
    for frame in _raw_pieces(path, layout, text):
        for column in layout.added:
            if column not in frame:
                frame[column] = frame.get("wait_h") if column == "anchor_h" else np.nan
        names = layout.written(any(column in frame for column in layout.optional))
        for column in ("policy", "replication", *names, *summary.get("vary", {})):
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
            na_values={column: [""] for column in layout.blanks},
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
    bad = np.flatnonzero(values.isna() & (cells.notna() | (cells.name not in layout.blanks)))
    if len(bad):
        line, cell = cells.index[bad[0]] + 2, str(cells.iloc[bad[0]])
        raise InputError(f"{path}, line {line}: {cells.name} is {cell!r}, not {wanted}")
    return values
