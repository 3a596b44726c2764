"""The report as one page."""

import html
from pathlib import Path

from berthwise.display.console import as_html
from scenarios.storage.result_files import read_summary


def render(folder: Path, *, replay_day: float | None = None) -> str:
    """The page of a results folder."""
    summary = read_summary(folder)
    solved = summary["kind"] == "solve"
    body = html.escape(f"Objective: {summary['objective']}") if solved else as_html(summary)
    return f'<!doctype html><meta charset="utf-8"><title>Berthwise</title>{body}'
