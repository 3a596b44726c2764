"""Where a call log's waiting comes from: the log replayed with the port's rules switched on one by one."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from berthwise.studies.cell import Cell
from berthwise.studies.execution.runner import Runner
from berthwise.studies.execution.runs import Run, RunSummary
from berthwise.studies.outcome import (
    AgainstLogged,
    Correlations,
    Explanation,
    Month,
    Step,
    StepName,
    by_parts,
)
from berthwise.studies.statistics.estimates import differences, estimate, estimates
from berthwise.studies.statistics.likeness import Likeness, ObservedCalls, correlation, observed_calls
from scenarios.traffic.case import Case
from terminal.policies.registry import PolicySpec

_CAUSES: tuple[StepName, ...] = ("room", "approach", "changeover", "closures", "tide", "disruptions")
_LISTED_EVEN_IF_ABSENT = _CAUSES[:4]
_FIGURES = ("mean_wait_h", "p95_wait_h", "max_wait_h", "mean_turnaround_h")
_LEAST_CALLS_PER_MONTH = 10
"""A month with fewer, such as the few days at an end of a log, is left out of the correlation by month."""


def explain(cell: Cell, runner: Runner) -> Explanation | None:
    """None unless the cell replays a log with observed waits, as it was."""
    observed = observed_calls(cell.case)
    if observed is None:
        return None
    stages = {cause: _runs(cell, case, "fcfs") for cause, case in _built_up(cell.case)}
    stages["order"] = _runs(cell, cell.case, "logged")
    runner.summaries([run for runs in stages.values() for run in runs])
    done = {cause: runner.summaries(runs) for cause, runs in stages.items()}
    *_, fcfs, logged = done.values()

    observed_h = float(observed.wait_h.mean())
    totals = {cause: _mean_wait_h(runs) for cause, runs in done.items()}
    totals["unexplained"] = observed_h
    hours = np.diff([0, *totals.values()]).tolist()
    months = _months(observed, fcfs, logged)
    return Explanation(
        calls=len(observed.wait_h),
        steps=[
            Step(step=step, hours=own, total_h=total)
            for (step, total), own in zip(totals.items(), hours, strict=True)
        ],
        unexplained_share=hours[-1] / observed_h if observed_h > 0 else None,
        months=months,
        correlations={
            "fcfs": _correlations(fcfs, months, [month["fcfs_h"] for month in months]),
            "logged": _correlations(logged, months, [month["logged_h"] for month in months]),
        },
        logged=estimates([_figures(run) for run in logged]),
        against_logged={
            policy.label: _against(runner.summaries(_own_runs(cell, policy)), logged)
            for policy in cell.policies
            if policy.use != "logged"
        },
    )


def _built_up(case: Case) -> Iterator[tuple[StepName, Case]]:
    """Each cause, with the case that has it and those before it. The last is the case itself."""
    scenario = case.scenario
    kinds = {table.kind for table in scenario.disruptions}
    present = {
        "approach": case.briefing.approach_min,
        "changeover": case.briefing.changeover_min,
        "closures": "closure" in kinds,
        "tide": case.channel and case.channel.tide,
        "disruptions": kinds - {"closure"},
    }
    for number, cause in enumerate(_CAUSES):
        if cause in _LISTED_EVEN_IF_ABSENT or present[cause]:
            yield cause, _without(case, {later for later in _CAUSES[number + 1 :] if present[later]})


def _without(case: Case, causes: set[str]) -> Case:
    if not causes:
        return case
    scenario = case.scenario
    port = {f"{cause}_hours": None for cause in causes & {"approach", "changeover"}}
    # A table that is switched off keeps its place, so that the others keep their random streams.
    disruptions = tuple(
        table.model_copy(update={"start_day": None, "per_year": 0.0})
        if ("closures" if table.kind == "closure" else "disruptions") in causes
        else table
        for table in scenario.disruptions
    )
    changes = {"port": scenario.port.model_copy(update=port), "disruptions": disruptions}
    channel = None if "tide" in causes else case.channel
    return replace(case, scenario=scenario.model_copy(update=changes), channel=channel)


def _runs(cell: Cell, case: Case, rule: str) -> list[Run]:
    """A run per replication of the cell: its own if it has them, and one for all if nothing is random."""
    for policy in cell.policies:
        if case is cell.case and policy.use == rule:
            return _own_runs(cell, policy)
    policy = PolicySpec(rule, rule)
    if _is_random(case, rule):
        return [Run(case, policy, replication) for replication in range(cell.replications)]
    return [Run(case, policy, 0)] * cell.replications


def _own_runs(cell: Cell, policy: PolicySpec) -> list[Run]:
    return [run for run in cell.runs() if run.policy is policy]


def _is_random(case: Case, rule: str) -> bool:
    """Whether a rule's waits can differ between replications. FCFS reads estimates only to choose a place."""
    briefing = case.briefing
    equal_places = not briefing.quays and len({berth.speed for berth in briefing.berths}) == 1
    if briefing.handling_cv and not (rule == "fcfs" and equal_places):
        return True
    return any(
        table.per_year
        or (
            table.start_day is not None
            and (table.hours.distribution != "fixed" or (table.kind == "outage" and not table.berths))
        )
        for table in case.scenario.disruptions
    )


def _likenesses(runs: Sequence[RunSummary]) -> list[Likeness]:
    return [run["likeness"] for run in runs if run["likeness"]]


def _mean_wait_h(runs: Sequence[RunSummary]) -> float:
    return estimate([own["mean_wait_h"] for own in _likenesses(runs)])["mean"]


def _months(observed: ObservedCalls, *rules: Sequence[RunSummary]) -> list[Month]:
    simulated = (np.mean([own["monthly_waits_h"] for own in _likenesses(runs)], 0).tolist() for runs in rules)
    columns = np.bincount(observed.month).tolist(), observed.by_month(observed.wait_h), *simulated
    return [
        Month(month=month, calls=calls, observed_h=observed_h, fcfs_h=fcfs_h, logged_h=logged_h)
        for month, calls, observed_h, fcfs_h, logged_h in zip(observed.months, *columns, strict=True)
    ]


def _correlations(runs: Sequence[RunSummary], months: list[Month], simulated_h: list[float]) -> Correlations:
    by_ship = [found for own in _likenesses(runs) if (found := own["correlation_by_ship"]) is not None]
    full = [month["calls"] >= _LEAST_CALLS_PER_MONTH for month in months]
    observed_h = np.array([month["observed_h"] for month in months])
    return Correlations(
        by_ship=estimate(by_ship)["mean"] if by_ship else None,
        by_month=correlation(observed_h[full], np.array(simulated_h)[full]),
    )


def _figures(run: RunSummary) -> dict[str, float]:
    return {name: run["figures"][name] for name in _FIGURES if name in run["figures"]}


def _against(runs: Sequence[RunSummary], logged: Sequence[RunSummary]) -> AgainstLogged:
    return AgainstLogged(
        differences=differences([*map(_figures, runs)], [*map(_figures, logged)]),
        other_periods=by_parts(runs, logged) if all(run["part_waits_h"] for run in runs) else None,
    )
