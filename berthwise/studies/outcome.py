"""What the replications of one case show. These types are the shape of summary.json."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Literal, NotRequired

import numpy as np
from pydantic import Field
from typing_extensions import TypedDict

from berthwise.studies.execution.runs import RunSummary
from berthwise.studies.statistics import overload
from berthwise.studies.statistics.estimates import (
    Difference,
    Estimate,
    differences,
    estimate,
    estimates,
    ratio,
)
from scenarios.traffic.case import Case
from terminal.errors import InputError


class Hindsight(TypedDict):
    """`captured` is each policy's share of the gap in mean turnaround between the baseline and hindsight.

    `most_to_win` is the share of each policy's mean turnaround that lies above the bound.
    """

    mean_wait_h: Estimate
    mean_turnaround_h: Estimate
    turnaround_bound_h: Estimate
    captured: dict[str, Estimate | None]
    most_to_win: NotRequired[dict[str, Estimate | None]]


class Observed(TypedDict):
    """The waits in the call log itself."""

    calls: int
    mean_wait_h: float
    p95_wait_h: float
    max_wait_h: float


StepName = Literal[
    "room", "approach", "changeover", "closures", "tide", "disruptions", "order", "unexplained"
]


class Step(TypedDict):
    """What a cause adds to the mean wait, given those before it, and the mean wait up to here."""

    step: StepName
    hours: float
    total_h: float


class Month(TypedDict):
    """The mean waits of the calls that arrived in a month."""

    month: Annotated[str, Field(pattern=r"^[1-9][0-9]{3}-(0[1-9]|1[0-2])$")]
    calls: int
    observed_h: float
    fcfs_h: float
    logged_h: float


class Correlations(TypedDict):
    """Of simulated with observed waits."""

    by_ship: float | None
    by_month: float | None


class AgainstLogged(TypedDict):
    """A policy minus `logged`: by figure over the replications, and in mean wait by the log's parts."""

    differences: dict[str, Difference]
    other_periods: Difference | None


class Explanation(TypedDict):
    """Where a log's waiting comes from. The steps end with the order and the unexplained rest.

    Steps, months and correlations are over the `calls` with a logged wait; the last two fields over all.
    """

    calls: int
    steps: Annotated[list[Step], Field(min_length=3)]
    unexplained_share: float | None
    months: Annotated[list[Month], Field(min_length=1)]
    correlations: dict[str, Correlations]
    logged: dict[str, Estimate]
    against_logged: dict[str, AgainstLogged]


class Outcome(TypedDict):
    """Every mapping is by policy first. Differences are from the baseline, which has none itself."""

    replications: int
    warmup_days: float
    calls_per_day: float
    load: float
    bottleneck: list[str]
    state: dict[str, overload.State]
    statistics: dict[str, dict[str, Estimate]]
    differences: dict[str, dict[str, Difference]]
    classes: dict[str, dict[str, dict[str, Estimate]]]
    class_differences: dict[str, dict[str, dict[str, Difference]]]
    berth_occupancy: dict[str, dict[str, Estimate]]
    hindsight: NotRequired[Hindsight]
    observed: NotRequired[Observed]
    other_periods: NotRequired[dict[str, Difference]]
    explanation: NotRequired[Explanation]


def conclude(
    case: Case,
    load: overload.Load,
    runs: Mapping[str, Sequence[RunSummary]],
    baseline: str,
    hindsight: Sequence[RunSummary] = (),
) -> Outcome:
    """The statistics of each policy's replications, which come in the same order for all."""
    figures = {policy: [run["figures"] for run in own] for policy, own in runs.items()}
    if not any(run["calls"] for run in figures[baseline]):
        raise InputError(f"{case.scenario.name}: no ship arrives after the warm-up. Simulate more days.")
    by_class = {
        policy: {name: [run["classes"][name] for run in own] for name in case.class_names}
        for policy, own in runs.items()
    }
    others = [policy for policy in runs if policy != baseline]
    berths = round(runs[baseline][0]["berths"])
    outcome = Outcome(
        replications=len(runs[baseline]),
        warmup_days=case.warmup_days,
        calls_per_day=case.calls_per_day,
        load=load.share,
        bottleneck=list(load.berths),
        state={
            policy: overload.state(load, [run["queue_thirds"] for run in own], berths)
            for policy, own in runs.items()
        },
        statistics={policy: estimates(figures[policy]) for policy in runs},
        differences={policy: differences(figures[policy], figures[baseline]) for policy in others},
        classes={policy: {name: estimates(own) for name, own in by_class[policy].items()} for policy in runs},
        class_differences={
            policy: {
                name: differences(own, by_class[baseline][name]) for name, own in by_class[policy].items()
            }
            for policy in others
        },
        berth_occupancy={
            policy: estimates([run["berth_occupancy"] for run in own]) for policy, own in runs.items()
        },
    )
    if hindsight:
        outcome["hindsight"] = _hindsight([run["figures"] for run in hindsight], figures, baseline)
    if observed := _observed(case):
        outcome["observed"] = observed
    if others and all(run["part_waits_h"] for own in runs.values() for run in own):
        outcome["other_periods"] = {policy: by_parts(runs[policy], runs[baseline]) for policy in others}
    return outcome


def by_parts(runs: Sequence[RunSummary], baseline: Sequence[RunSummary]) -> Difference:
    """The difference in mean wait by batch means: a log's parts stand in for replications of its traffic."""
    ours, theirs = (np.mean([run["part_waits_h"] for run in own], axis=0) for own in (runs, baseline))
    return differences([{"wait": wait} for wait in ours], [{"wait": wait} for wait in theirs])["wait"]


def _hindsight(
    solved: Sequence[Mapping[str, float]], figures: Mapping[str, Sequence[Mapping[str, float]]], baseline: str
) -> Hindsight:
    present = [number for number, run in enumerate(solved) if run]
    # What a policy achieved is a schedule too, so hindsight is never worse than any of them.
    best = [
        min((solved[n], *(own[n] for own in figures.values())), key=lambda run: run["mean_turnaround_h"])
        for n in present
    ]
    turnaround = {
        policy: np.array([own[n]["mean_turnaround_h"] for n in present]) for policy, own in figures.items()
    }
    least = [run["mean_turnaround_h"] for run in best]
    bound = [solved[n]["turnaround_bound_h"] for n in present]
    gap = (turnaround[baseline] - least).tolist()
    return Hindsight(
        mean_wait_h=estimate([run["mean_wait_h"] for run in best]),
        mean_turnaround_h=estimate(least),
        turnaround_bound_h=estimate(bound),
        captured={
            policy: ratio((turnaround[baseline] - own).tolist(), gap)
            for policy, own in turnaround.items()
            if policy != baseline
        },
        most_to_win={
            policy: ratio((own - bound).tolist(), own.tolist()) for policy, own in turnaround.items()
        },
    )


def _observed(case: Case) -> Observed | None:
    """Only a replay of the traffic as it was can be checked against what happened."""
    if case.observed_wait_min is None or case.log is None or case.scenario.calls is None:
        return None
    waits = case.observed_wait_min[case.log.arrival_min >= case.warmup_min] / 60
    waits = waits[~np.isnan(waits)]
    if not len(waits) or case.scenario.calls.scale != 1:
        return None
    return Observed(
        calls=len(waits),
        mean_wait_h=float(waits.mean()),
        p95_wait_h=float(np.quantile(waits, 0.95)),
        max_wait_h=float(waits.max()),
    )
