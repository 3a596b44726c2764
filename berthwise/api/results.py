"""The results of a study."""

import os
import shutil
import weakref
from collections import deque
from functools import cached_property
from pathlib import Path
from tempfile import mkdtemp
from typing import TYPE_CHECKING, Any

import pandas as pd

from berthwise.api.saving import save_with_report
from berthwise.display.console import as_html, as_text
from berthwise.studies.results.result_files import read_pieces, read_summary, read_table, tables_of
from berthwise.studies.results.results_folder import SUMMARY
from terminal.errors import InputError

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


class Results:
    """What `compare`, `run` and `stress` return, and `load_results` reads back.

    `summary` is what `--json` prints. The records stay on disk, in a private folder, until asked for.
    """

    def __init__(self) -> None:
        self._folder = Path(mkdtemp(prefix="berthwise-"))
        weakref.finalize(self, shutil.rmtree, self._folder, ignore_errors=True)

    @cached_property
    def summary(self) -> dict[str, Any]:
        return read_summary(self._folder)

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row per policy and figure (and case, for `stress`), with the difference from the baseline."""
        rows = []
        for cell in self.summary.get("cells", [self.summary]):
            for policy, figures in cell["statistics"].items():
                for figure, value in figures.items():
                    gap = cell["differences"].get(policy, {}).get(figure, {})
                    rows.append(
                        {**cell.get("vary", {}), "policy": policy, "figure": figure, **value}
                        | {"difference": gap.get("mean")}
                        | {f"difference_{end}": gap.get(end) for end in ("low", "high")}
                        | {"significant": gap.get("significant"), "state": cell["state"][policy]}
                    )
        numbers = ["mean", "low", "high", "difference", "difference_low", "difference_high"]
        return pd.DataFrame(rows).astype(dict.fromkeys(numbers, "float64") | {"significant": "boolean"})

    @cached_property
    def calls(self) -> pd.DataFrame:
        """A row per ship, policy and replication, as in calls.csv."""
        return read_table(self._folder, "calls.csv", self.summary)

    @cached_property
    def epochs(self) -> pd.DataFrame:
        """A row per decision of a policy, as in epochs.csv."""
        return read_table(self._folder, "epochs.csv", self.summary)

    def figures(self) -> "dict[str, Figure]":
        """The report's charts as Plotly figures, by name."""
        from berthwise.report.figures import figures

        return figures(self._folder)

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write a results folder with its report. No file that Berthwise did not write is replaced."""
        save_with_report(Path(folder), self._files())

    def _files(self) -> dict[str, Path]:
        return {name: self._folder / name for name in (SUMMARY, *tables_of(read_summary(self._folder)))}

    def __repr__(self) -> str:
        return as_text(self.summary)

    def _repr_html_(self) -> str:
        return as_html(self.summary)

    def __reduce__(self) -> tuple[Any, ...]:
        # A copy needs a private folder of its own.
        return _restored, ({name: path.read_bytes() for name, path in self._files().items()},)


def _restored(files: dict[str, bytes]) -> Results:
    results = Results()
    for name, content in files.items():
        (results._folder / name).write_bytes(content)
    return results


def load_results(folder: str | os.PathLike[str]) -> Results:
    """Read back the results folder of `compare`, `run` or `stress`."""
    folder = Path(folder)
    summary = read_summary(folder)
    if summary["kind"] == "solve":
        raise InputError(f"{folder}: these are the results of solve, not of a simulation")
    try:
        as_text(summary)
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        raise InputError(
            f"{folder / SUMMARY}: the file is damaged ({type(error).__name__}: {error})"
        ) from None
    results = Results()
    for name in tables_of(summary):
        deque(read_pieces(folder, name, summary), maxlen=0)  # checks the file, and keeps none of it
    for name in (SUMMARY, *tables_of(summary)):
        shutil.copyfile(folder / name, results._folder / name)
    return results
