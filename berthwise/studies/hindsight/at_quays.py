"""Hindsight in a port with a quay, an approach, a changeover or a channel."""

import math
from contextlib import suppress

import numpy as np

from berthwise.studies.hindsight.carrying_out import carried_out
from berthwise.studies.hindsight.quay_problems import QuayProblems
from optimizer.api import Budget, FixedStay, QuaySchedule
from optimizer.quay_api import lower_bound, prepare, search
from scenarios.traffic.case import Replication
from terminal.errors import InputError
from terminal.model.calls import Minutes
from terminal.policies.dispatch import FirstComeFirstServed, ShortestFirst
from terminal.simulation.audit import Stays, audit
from terminal.simulation.port import simulate

_SEARCH_WORK_PER_SHIP = 100_000
_BOUND_WORK_PER_SHIP = 50_000
# A long run is solved so many ships at a time. The search sees some of the next ones too.
_SHIPS_AT_ONCE = 600
_SHIPS_AHEAD = 60
_SHIPS_PER_BOUND = 600


def hindsight_metrics(drawn: Replication, warmup_min: int) -> dict[str, float]:
    """The mean turnaround of the counted ships in the best schedule found, and a valid lower bound on it.

    The schedule serves every ship, and obeys every rule. The bound drops the warm-up ships, outages and
    slowdowns, and what the parts of a long run do to each other. Both ignore weights and limits.
    """
    arrival = drawn.calls.arrival_min
    counted = np.flatnonzero(arrival >= warmup_min)
    if not len(counted):
        return {}

    def total_end(stays: Stays) -> int:
        return int(stays.end_min[counted].sum())

    rules = FirstComeFirstServed(), ShortestFirst()
    runs = [simulate(drawn.calls, drawn.briefing, rule, disruptions=drawn.disruptions) for rule in rules]
    best = min((run.stays for run in runs), key=total_end)
    problems = QuayProblems(drawn, best.end_min)
    plan = _improved(drawn, problems, _as_schedule(best))
    with suppress(InputError):  # the plan may put a ship off until after the tide table's end
        best = min(best, carried_out(drawn, plan), key=total_end)
    audit(drawn.calls, drawn.briefing, drawn.disruptions, best)
    bound = drawn.briefing.approach_min * len(counted) + sum(
        _bound(problems, part, _as_schedule(best))
        for part in np.array_split(counted, math.ceil(len(counted) / _SHIPS_PER_BOUND))
    )
    return {
        "mean_wait_h": float((best.start_min - arrival)[counted].mean() / 60),
        "mean_turnaround_h": float((best.end_min - arrival)[counted].mean() / 60),
        "turnaround_bound_h": float(bound / len(counted) / 60),
    }


def _as_schedule(stays: Stays) -> QuaySchedule:
    from_cm = np.rint(100 * np.nan_to_num(stays.from_m))
    columns = stays.berth, stays.start_min, stays.end_min, from_cm, stays.cranes, np.zeros(len(from_cm))
    return QuaySchedule(*np.array(columns, np.int64))


def _part(schedule: QuaySchedule, calls: Minutes) -> QuaySchedule:
    return QuaySchedule(*(column[calls] for column in schedule))


def _improved(drawn: Replication, problems: QuayProblems, plan: QuaySchedule) -> QuaySchedule:
    """The plan, searched part by part in order of arrival. Each part lies around those before it."""
    arrival, length_m = drawn.calls.arrival_min, np.nan_to_num(drawn.calls.length_m)
    fixed = list(problems.outages())
    for first in range(0, len(arrival), _SHIPS_AT_ONCE):
        calls = np.arange(first, min(len(arrival), first + _SHIPS_AT_ONCE + _SHIPS_AHEAD))
        fixed = [stay for stay in fixed if stay.end + drawn.briefing.changeover_min > arrival[first]]
        last = 2 * plan.end[calls].max() - arrival[first]
        problem = problems.of(calls.tolist(), [stay for stay in fixed if stay.start < last])
        budget = Budget(work=_SEARCH_WORK_PER_SHIP * len(calls))
        found = search(problem, budget, seed=drawn.briefing.seed, start=_part(plan, calls)).schedule
        for column, values in zip(plan, found, strict=True):
            column[calls] = values
        for call in calls[:_SHIPS_AT_ONCE].tolist():
            quay, start, end, from_cm, cranes, _ = (column.item(call) for column in plan)
            fixed.append(FixedStay(quay, start, end, from_cm, round(100 * length_m.item(call)), cranes))
    return plan


def _bound(problems: QuayProblems, calls: Minutes, best: QuaySchedule) -> float:
    problem, known = problems.of(calls.tolist()), _part(best, calls)
    upper = int(known.end.sum()) - sum(ship.arrival for ship in problem.ships)
    return lower_bound(problem, upper, Budget(work=_BOUND_WORK_PER_SHIP * len(calls)), known)


def compile() -> None:
    """Compile the search and the bound."""
    prepare()
