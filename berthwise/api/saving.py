"""Writing results folders and their reports."""

import os
from collections.abc import Mapping
from pathlib import Path

from berthwise.studies.results import results_folder


def save_with_report(folder: Path, files: Mapping[str, Path | str]) -> None:
    """The results go first, so that they are safe whatever becomes of the report."""
    results_folder.claim(folder, [*files, results_folder.REPORT])
    results_folder.publish(folder, files)
    write_report(folder)


def write_report(folder: str | os.PathLike[str], *, replay_day: float | None = None) -> Path:
    """Build `report.html` in a results folder from the results saved there, and return its path.

    `replay_day` is the day from the start at which the replay of the rolling horizon begins. By default
    it shows the busiest spell.
    """
    from berthwise.report.page import render

    results_folder.publish(Path(folder), {results_folder.REPORT: render(Path(folder), replay_day=replay_day)})
    return Path(folder) / results_folder.REPORT
