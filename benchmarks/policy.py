"""The policies against FCFS, under default settings. With no part named, all are run.

python -m benchmarks.policy [headline] [quays] [grid] [ablation] [steadiness] [advice] [hindsight]
    [replanning]
"""

import argparse
import math
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import berthwise

Summary = Mapping[str, Any]
Quay = str | Path | Mapping[str, Any]

_SEED = 1  # the policy's constants were tuned with seeds from 1000 up
_QUAY = "six-berths"
_QUAYS = {"long-quay": 10, "barcelona-2021": 3, "crane-quay": 10, "tidal-port": 6}
"""Continuous quays, with the replications of each."""
_SIMPLE_RULES = ("fcfs", "spt")
_SWARMS = ("pso", "pso-fair")
_OCCUPANCY, _ETA_ERROR = "arrivals.occupancy", "uncertainty.eta_error_hours"
_LOOKAHEAD = "planning.lookahead_hours"
_CENTRE = {_OCCUPANCY: 0.85, _ETA_ERROR: 7, _LOOKAHEAD: 48}
_AWAY = {_OCCUPANCY: (0.6, 0.95), _ETA_ERROR: (0, 24), _LOOKAHEAD: (0,)}
_ALIKE = {
    "name": "alike",
    "warmup_days": 14,
    "berths": [{"name": name} for name in "ABC"],
    "ship_classes": [
        {"name": "ship", "handling_hours": {"distribution": "lognormal", "mean": 20, "cv": 0.15}}
    ],
    "arrivals": {"occupancy": 0.85},
    "uncertainty": {"handling_cv": 0.15},
}
"""Equal berths and nearly equal ships, where no order of service can gain much."""


def _compared(quay: Quay, changes: Mapping[str, Any], replications: int, *policies: str) -> Summary:
    return berthwise.compare(
        quay, policies=policies, set=changes, replications=replications, seed=_SEED
    ).summary


def _interval(estimate: Summary, style: str = ".2f") -> str:
    return f"{estimate['mean']:{style}} ({estimate['low']:{style}} to {estimate['high']:{style}})"


def _row(*cells: object) -> str:
    return "| " + " | ".join(map(str, cells)) + " |"


def _means(summary: Summary, figure: str, style: str) -> str:
    return " / ".join(f"{own[figure]['mean']:{style}}" for own in summary["statistics"].values())


def _worst_class(summary: Summary, policy: str) -> float:
    """The greatest mean wait of a class, over that class's under FCFS."""
    classes = summary["classes"]
    waits = [(own["mean_wait_h"]["mean"], classes["fcfs"][name]) for name, own in classes[policy].items()]
    return float(max((own / fcfs["mean_wait_h"]["mean"] for own, fcfs in waits), default=math.nan))


def _against_fcfs(label: str, quay: Quay, changes: Mapping[str, Any], replications: int) -> str:
    summary = _compared(quay, changes, replications, *_SIMPLE_RULES, *_SWARMS)
    figures, gaps = summary["statistics"], summary["differences"]
    return _row(
        label + ("" if summary["state"]["fcfs"] == "steady" else f" ({summary['state']['fcfs']})"),
        f"{figures['fcfs']['mean_wait_h']['mean']:.2f}",
        f"{gaps['spt']['mean_wait_h']['ratio']['mean']:.2f}",
        *(_interval(gaps[policy]["mean_wait_h"]["ratio"]) for policy in _SWARMS),
        _means(summary, "max_wait_h", ".0f"),
        " / ".join(f"{_worst_class(summary, policy):.2f}" for policy in _SWARMS),
        f"{figures['pso']['berth_changes_per_call']['mean']:.2f}",
        f"{gaps['pso']['mean_turnaround_h']['ratio']['mean']:.3f}",
    )


_AGAINST_FCFS = _row(
    "Case",
    "FCFS, h",
    "`spt`",
    "`pso`",
    "`pso-fair`",
    "Longest wait, h",
    "Worst class",
    "Changes",
    "Turnaround",
)


def headline(log: Path) -> Iterator[str]:
    yield _AGAINST_FCFS
    yield _against_fcfs(_QUAY, _QUAY, {}, 20)
    yield _against_fcfs(log.stem, log, {}, 4)


def quays(folder: Path) -> Iterator[str]:
    yield _AGAINST_FCFS
    for name, count in _QUAYS.items():
        yield _against_fcfs(name, folder / f"{name}.toml", {}, count)


def grid() -> Iterator[str]:
    """Other ports from a common centre, and one key at a time."""
    yield _AGAINST_FCFS
    for key, values in _AWAY.items():
        for value in values:
            yield _against_fcfs(f"{_QUAY}, {key}={value}", _QUAY, _CENTRE | {key: value}, 6)
    quays: dict[str, Quay] = {"feeder-port": "feeder-port", "liner-hub": "liner-hub", "alike": _ALIKE}
    for name, quay in quays.items():
        for load in (0.6, 0.85, 0.95):
            yield _against_fcfs(f"{name}, {_OCCUPANCY}={load}", quay, _CENTRE | {_OCCUPANCY: load}, 6)


def advice(folder: Path) -> Iterator[str]:
    """The whole wait and the hours at anchor, over FCFS's wait without advice."""
    for quay, replications in ((_QUAY, 10), (folder / "long-quay.toml", 4)):
        summary = _compared(
            quay, {"planning.advise_arrivals": True}, replications, "fcfs", "fcfs-advised", "pso"
        )
        fcfs_h = summary["statistics"]["fcfs"]["mean_wait_h"]["mean"]
        for policy, gaps in summary["differences"].items():
            at_anchor = summary["statistics"][policy]["mean_anchor_h"]["mean"] / fcfs_h
            yield _row(Path(quay).stem, policy, _interval(gaps["mean_wait_h"]["ratio"]), f"{at_anchor:.2f}")


def ablation() -> Iterator[str]:
    variants = {
        "no-futures": {"use": "pso", "futures": 0},
        "no-search": {"use": "pso", "moves": 0},
        "plain": {"use": "pso", "objective": "plain"},
    }
    for policies, replications in ((("pso", *variants), 10), (("pso-classic",), 4)):
        summary = _compared(_QUAY, {"policies": variants}, replications, "fcfs", *policies)
        for policy, gaps in summary["differences"].items():
            longest = f"{summary['statistics'][policy]['max_wait_h']['mean']:.0f}"
            yield _row(policy, replications, _interval(gaps["mean_wait_h"]["ratio"]), longest)


_STEADINESS = ("berth_changes_per_call", "start_changes_beyond_eta_per_call", "berthed_as_told")


def steadiness() -> Iterator[str]:
    for changes in ({}, {"planning.change_cost_hours": 2}, {"planning.freeze_hours": 12}):
        summary = _compared(_QUAY, changes, 10, "fcfs", "pso")
        own = summary["statistics"]["pso"]
        yield _row(
            changes or "default",
            *(f"{own[figure]['mean']:.2f}" for figure in _STEADINESS),
            _interval(summary["differences"]["pso"]["mean_wait_h"]["ratio"]),
        )


def hindsight(log: Path) -> Iterator[str]:
    for quay, replications in ((_QUAY, 6), (log, 2)):
        policies = (*_SIMPLE_RULES, "pso")
        summary = berthwise.compare(
            quay, policies=policies, replications=replications, seed=_SEED, hindsight=True
        ).summary
        best = summary["hindsight"]
        yield _row(
            Path(quay).stem,
            _means(summary, "mean_turnaround_h", ".2f"),
            *(f"{best[figure]['mean']:.2f}" for figure in ("mean_turnaround_h", "turnaround_bound_h")),
            *(f"{best['captured'][policy]['mean']:.0%}" for policy in policies[1:]),
        )


def replanning(folder: Path) -> Iterator[str]:
    """Only epochs at which a plan was made count. The others take microseconds."""
    for quay in [_QUAY, *(str(folder / f"{name}.toml") for name in _QUAYS)]:
        epochs = berthwise.run(quay, replications=2, seed=_SEED, workers=1).epochs
        taken_ms = 1000 * epochs.loc[epochs["planned"] > 0, "seconds"]
        yield _row(Path(quay).stem, f"{taken_ms.median():.1f}", f"{taken_ms.quantile(0.99):.1f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*")
    parser.add_argument("--scenarios", type=Path, default=Path("../shared/scenarios"))
    arguments = parser.parse_args()
    log = arguments.scenarios / "casablanca-2024.toml"
    parts = {
        "headline": headline(log),
        "quays": quays(arguments.scenarios),
        "grid": grid(),
        "ablation": ablation(),
        "steadiness": steadiness(),
        "advice": advice(arguments.scenarios),
        "hindsight": hindsight(log),
        "replanning": replanning(arguments.scenarios),
    }
    if unknown := set(arguments.parts) - parts.keys():
        parser.error(f"unknown part {min(unknown)!r}")
    for part in arguments.parts or parts:
        for line in parts[part]:
            print(line, flush=True)
