"""`pso` against the simple rules, under default settings. With no part named, all are run: half an hour.

python -m benchmarks.policy [headline] [quays] [grid] [ablation] [steadiness] [hindsight] [replanning]
"""

import argparse
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import berthwise
from berthwise.studies.statistics.estimates import estimate

Summary = Mapping[str, Any]
Quay = str | Path | Mapping[str, Any]

_SEED = 1  # the policy's constants were tuned with seeds from 1000 up
_QUAY = "six-berths"
_SIMPLE_RULES = ("fcfs", "spt")
_OCCUPANCY, _ETA_ERROR = "arrivals.occupancy", "uncertainty.eta_error_hours"
_LOOKAHEAD = "planning.lookahead_hours"
_CENTRE = {_OCCUPANCY: 0.85, _ETA_ERROR: 7, _LOOKAHEAD: 48}
_AWAY = {_OCCUPANCY: (0.6, 0.75, 0.95), _ETA_ERROR: (0, 24), _LOOKAHEAD: (0, 96)}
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


def _against_rules(label: str, quay: Quay, changes: Mapping[str, Any], replications: int) -> str:
    summary = _compared(quay, changes, replications, *_SIMPLE_RULES, "pso")
    gaps = summary["differences"]
    return _row(
        label + ("" if summary["state"]["fcfs"] == "steady" else f" ({summary['state']['fcfs']})"),
        _means(summary, "mean_wait_h", ".2f"),
        _interval(gaps["pso"]["mean_wait_h"]["ratio"]),
        _means(summary, "max_wait_h", ".0f"),
        f"{gaps['spt']['mean_turnaround_h']['mean']:+.2f}",
        _interval(gaps["pso"]["mean_turnaround_h"], "+.2f"),
    )


_AGAINST_RULES = _row(
    "Case",
    "Mean wait, h",
    "`pso` over `fcfs`",
    "Longest wait, h",
    "Turnaround: `spt` less `fcfs`, h",
    "`pso` less `fcfs`, h",
)


def headline(log: Path) -> Iterator[str]:
    yield _AGAINST_RULES
    yield _against_rules(_QUAY, _QUAY, {}, 40)
    for key, value in ((_ETA_ERROR, 0), (_ETA_ERROR, 14), (_OCCUPANCY, 0.5)):
        yield _against_rules(f"{key}={value}", _QUAY, {key: value}, 40)
    yield _against_rules(log.stem, log, {}, 20)


def quays(folder: Path) -> Iterator[str]:
    """The turnaround is against that of the better simple rule."""
    yield _row("Case", "Mean wait, h", "`pso` over `fcfs`", "Longest wait, h", "Turnaround", "Median plan")
    for name in ("long-quay", "barcelona-2021", "crane-quay", "tidal-port"):
        policies = (*_SIMPLE_RULES, "pso")
        results = berthwise.compare(folder / f"{name}.toml", policies=policies, replications=10, seed=_SEED)
        summary, calls, epochs = results.summary, results.calls, results.epochs
        counted = calls[calls["warmup"] == 0]
        turnaround = counted.pivot_table("turnaround_h", "replication", "policy")
        rule = min(_SIMPLE_RULES, key=lambda rule: turnaround[rule].mean())
        change = (turnaround["pso"] - turnaround[rule]) / turnaround[rule].mean()
        yield _row(
            name,
            _means(summary, "mean_wait_h", ".2f"),
            _interval(summary["differences"]["pso"]["mean_wait_h"]["ratio"]),
            _means(summary, "max_wait_h", ".0f"),
            f"{_interval(estimate(change.tolist()), '+.1%')} against `{rule}`",
            f"{1000 * epochs.loc[epochs['planned'] > 0, 'seconds'].median():.1f} ms",
        )


def grid() -> Iterator[str]:
    """One key at a time, from a common centre, at each quay."""
    quays: dict[str, Quay] = {name: name for name in (_QUAY, "feeder-port", "liner-hub")}
    for name, quay in (quays | {"alike": _ALIKE}).items():
        yield f"\n{name}\n{_AGAINST_RULES}"
        yield _against_rules("centre", quay, _CENTRE, 20)
        for key, values in _AWAY.items():
            for value in values:
                yield _against_rules(f"{key}={value}", quay, _CENTRE | {key: value}, 20)


def ablation() -> Iterator[str]:
    variants = {
        "no-futures": {"use": "pso", "futures": 0},
        "no-search": {"use": "pso", "moves": 0},
        "plain": {"use": "pso", "objective": "plain"},
    }
    for policies, replications in ((("pso", *variants), 20), (("pso-classic",), 4)):
        summary = _compared(_QUAY, {"policies": variants}, replications, "fcfs", *policies)
        for policy, gaps in summary["differences"].items():
            longest = f"{summary['statistics'][policy]['max_wait_h']['mean']:.0f}"
            yield _row(policy, replications, _interval(gaps["mean_wait_h"]["ratio"]), longest)


def steadiness() -> Iterator[str]:
    for changes in ({}, {"planning.change_cost_hours": 2}, {"planning.freeze_hours": 12}):
        summary = _compared(_QUAY, changes, 10, "fcfs", "pso")
        own = summary["statistics"]["pso"]
        yield _row(
            changes or "default",
            *(f"{own[f'{kind}_changes_per_call']['mean']:.2f}" for kind in ("berth", "start")),
            _interval(summary["differences"]["pso"]["mean_wait_h"]["ratio"]),
        )


def hindsight(log: Path) -> Iterator[str]:
    for quay, replications in ((_QUAY, 10), (log, 2)):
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


def replanning() -> Iterator[str]:
    """Only epochs at which a plan was made count. The others take microseconds."""
    epochs = berthwise.run(_QUAY, replications=4, seed=_SEED, workers=1).epochs
    taken_ms = 1000 * epochs.loc[epochs["planned"] > 0, "seconds"]
    yield (
        f"{len(taken_ms):,} plans: median {taken_ms.median():.2f} ms, "
        f"99th percentile {taken_ms.quantile(0.99):.2f} ms"
    )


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
        "hindsight": hindsight(log),
        "replanning": replanning(),
    }
    if unknown := set(arguments.parts) - parts.keys():
        parser.error(f"unknown part {min(unknown)!r}")
    for part in arguments.parts or parts:
        for line in parts[part]:
            print(line, flush=True)
