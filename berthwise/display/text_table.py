"""A table as text, and the parts that comparisons and stress tests share."""

from typing import NamedTuple

from berthwise.display.summary import Summary
from berthwise.display.wording import (
    FIGURES,
    with_interval,
)
from scenarios.definition.overrides import short_key

PLUS_MINUS = "± is half the 95% interval over replications. Differences are paired: same ships, same errors."


class TextTable(NamedTuple):
    """The first `labels` columns name a row; the others hold numbers."""

    title: str
    header: list[str]
    rows: list[list[str]]
    note: str = ""
    labels: int = 1


def hindsight_table(cells: list[Summary], keys: list[str], baseline: str) -> TextTable:
    rows = []
    for cell in cells:
        hindsight, own = cell["hindsight"], []
        for policy, figures in cell["statistics"].items():
            share = hindsight["captured"].get(policy)
            captured = "" if share is None else f"{share['mean']:z.0%}"
            if share and share["low"] is not None:
                captured += f" ({share['low']:z.0%} to {share['high']:z.0%})"
            own.append([policy, with_interval(figures["mean_turnaround_h"]), captured])
        own.append(["best with hindsight", with_interval(hindsight["mean_turnaround_h"]), ""])
        own.append(["lower bound", with_interval(hindsight["turnaround_bound_h"]), ""])
        rows += under_case(cell, keys, own)
    header = [
        *short_keys(keys),
        "",
        FIGURES["mean_turnaround_h"].label,
        f"Share of the gap from {baseline} to hindsight",
    ]
    note = (
        "Hindsight knows every arrival and handling time, and lets single ships wait any time. "
        "No schedule beats the bound."
    )
    return TextTable("How much is left to win", header, rows, note, len(keys) + 1)


def short_keys(keys: list[str]) -> list[str]:
    return [short_key(key) for key in keys]


def under_case(cell: Summary, keys: list[str], rows: list[list[str]]) -> list[list[str]]:
    """The rows of one case, with its varied values before the first."""
    values = [str(cell["vary"][key]) for key in keys]
    return [(values if number == 0 else [""] * len(keys)) + row for number, row in enumerate(rows)]
