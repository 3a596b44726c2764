"""What a change to a port buys: each case of a grid against the first, on the same ships."""

from collections.abc import Iterator, Mapping, Sequence

from berthwise.studies.cell import Cell
from berthwise.studies.execution.runner import Runner
from berthwise.studies.outcome import Outcome
from berthwise.studies.statistics.estimates import Difference, differences

_FIGURES = {"mean_wait_h": "the mean wait", "mean_turnaround_h": "mean turnaround"}
_MOST_CASES_IN_WORDS = 4

Gains = dict[str, dict[str, Difference]]
"""By policy and figure: a case minus the first."""


def against_first(cells: Sequence[Cell], runner: Runner) -> list[Gains]:
    """For each case after the first. Empty unless all that varies is quays, the port, its tide or depths."""
    keys = cells[0].varied
    if not all(key.startswith(("quays", "port.", "tide.")) or key.endswith(".depth_m") for key in keys):
        return []
    first, *others = (_figures(cell, runner) for cell in cells)
    return [{policy: _paired(own[policy], first[policy]) for policy in own} for own in others]


def _figures(cell: Cell, runner: Runner) -> dict[str, list[Mapping[str, float]]]:
    runs = cell.runs()
    found: dict[str, list[Mapping[str, float]]] = {}
    for run, summary in zip(runs, runner.summaries(runs), strict=True):
        if run.policy:
            found.setdefault(run.policy.label, []).append(summary["figures"])
    return found


def _paired(runs: list[Mapping[str, float]], first: list[Mapping[str, float]]) -> dict[str, Difference]:
    """Over the replications that both have, since `--precision` adds them case by case."""
    found = differences(runs[: len(first)], first[: len(runs)])
    return {name: found[name] for name in _FIGURES if name in found}


def answers(gains: Sequence[Gains], outcomes: Sequence[Outcome], names: Sequence[str]) -> Iterator[str]:
    """A sentence for each case and policy, in a small grid and where both cases keep up."""
    for number, own in enumerate(gains if len(gains) < _MOST_CASES_IN_WORDS else (), 1):
        for policy, gaps in own.items():
            steady = outcomes[0]["state"][policy] == outcomes[number]["state"][policy] == "steady"
            if steady and gaps and all(gap["low"] is not None for gap in gaps.values()):
                changes = " and ".join(f"{_FIGURES[name]} by {_hours(gap)}" for name, gap in gaps.items())
                yield f"Under {policy}, going from {names[0]} to {names[number]} changes {changes}."


def _hours(gap: Difference) -> str:
    doubt = "" if gap["significant"] else ", not significant"
    return f"{gap['mean']:+.2f} h (95% interval {gap['low']:+.2f} to {gap['high']:+.2f} h{doubt})"
