"""The runs in calls.csv, one at a time, so that a study of any size can be reported."""

from collections.abc import Collection, Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from berthwise.display.summary import Summary
from berthwise.studies.results.result_files import read_pieces
from berthwise.studies.results.results_folder import SUMMARY
from terminal.errors import InputError
from terminal.model.calls import Numbers


class SavedRun(NamedTuple):
    """`case` is the place in the summary's cells, and `varied` its values as the tables give them."""

    case: int
    varied: tuple[Any, ...]
    policy: str
    replication: int
    calls: pd.DataFrame

    def queue_at(self, hours: Numbers) -> Numbers:
        """The number of ships waiting at each of the times."""
        arrived, berthed = (times.searchsorted(hours, side="right") for times in self._changes())
        return np.asarray(arrived - berthed, np.float64)

    def mean_queue(self, edges_h: Numbers) -> Numbers:
        """The number of ships waiting, averaged over the time between each edge and the next."""
        arrived, berthed = (_hours_since(times, edges_h) for times in self._changes())
        return np.asarray(np.diff(arrived - berthed) / np.diff(edges_h))

    def _changes(self) -> tuple[Numbers, Numbers]:
        return np.sort(self.calls["arrival_h"].to_numpy()), np.sort(self.calls["start_h"].to_numpy())


def _hours_since(times: Numbers, moments: Numbers) -> Numbers:
    """For each moment, the sum of the hours since each earlier time."""
    count = times.searchsorted(moments)
    return np.asarray(count * moments - np.append(0, times.cumsum())[count])


def read_runs(folder: Path, summary: Summary) -> Iterator[SavedRun]:
    """Every run in which a ship came. The cases stand in the file in the summary's order."""
    keys = ["policy", "replication", *summary.get("vary", {})]
    cases: dict[tuple[Any, ...], int] = {}
    for calls in _stretches(read_pieces(folder, "calls.csv", summary), keys):
        policy, replication, *varied = (calls[key].iloc[0] for key in keys)
        case = cases.setdefault(tuple(varied), len(cases))
        if policy not in summary["policies"] or case >= len(summary.get("cells", [summary])):
            raise InputError(f"{folder / 'calls.csv'}, line {calls.index[0] + 2}: {SUMMARY} has no such run")
        yield SavedRun(case, tuple(varied), policy, int(replication), calls)


def _stretches(pieces: Iterator[pd.DataFrame], keys: list[str]) -> Iterator[pd.DataFrame]:
    """Each stretch of rows with equal keys, wherever the pieces were cut."""
    rest = None
    for piece in pieces:
        rows: pd.DataFrame = piece if rest is None else pd.concat([rest, piece])
        starts = np.flatnonzero(rows[keys].ne(rows[keys].shift()).any(axis=1))
        yield from (rows.iloc[first:last] for first, last in pairwise(starts))
        rest = rows.iloc[starts[-1] :] if len(starts) else None
    if rest is not None:
        yield rest


def check_names(path: Path, rows: pd.DataFrame, column: str, known: Collection[str]) -> None:
    """Refuse rows that name a berth, call or the like which the rest of the results lack."""
    strange = rows[~rows[column].isin(known)]
    if len(strange):
        line, name = strange.index[0] + 2, strange[column].iloc[0]
        raise InputError(f"{path}, line {line}: the {column} {name!r} is unknown to the other results")
