"""What perfect knowledge of a replication's calls would allow: a schedule, and a bound below any schedule."""

import numpy as np

from berthwise.studies.hindsight.annealing import anneal
from optimizer.api import FORBIDDEN, UNPLANNED, Budget, Problem, WarmStart, prepare, search, search_with_bound
from scenarios.traffic.case import Replication
from terminal.model.calls import Minutes, handling_minutes
from terminal.model.disruptions import Calendar, Disruption
from terminal.policies.rolling.beliefs.periods import tabulate_periods
from terminal.simulation.audit import Stays, audit

_WORK_PER_SHIP = 50_000
# A stoppage enters the problem as a ship that fits one berth only and is too heavy to keep waiting.
_STOPPAGE_WEIGHT = 100


def hindsight_metrics(drawn: Replication, warmup_min: int) -> dict[str, float]:
    """The mean turnaround of the counted ships in the best schedule found, and a valid lower bound on it.

    The bound drops the warm-up ships and keeps of the disruptions only the first moment at which each ship
    could berth. The schedule serves every ship and respects every disruption. Both ignore weights and limits.
    """
    calls, berths, seed = drawn.calls, drawn.briefing.berths, drawn.briefing.seed
    counted = calls.arrival_min >= warmup_min
    if not counted.any():
        return {}
    handling = np.where(calls.fits(berths), handling_minutes(calls.work_min, berths), FORBIDDEN)
    calendar, budget = Calendar(drawn.disruptions), Budget(work=_WORK_PER_SHIP * len(calls))
    ready = _first_berthing(calendar, calls.arrival_min, handling) if drawn.disruptions else calls.arrival_min
    relaxed = search_with_bound(Problem(ready[counted], handling[counted]), budget, seed=seed)
    plan = relaxed.schedule
    stoppages = [disruption for disruption in drawn.disruptions if disruption.kind in ("outage", "slowdown")]
    if stoppages or not counted.all():
        problem, known = _with_stoppages(ready, handling, stoppages), np.flatnonzero(counted)
        berth, start = np.full((2, problem.ships), UNPLANNED)
        berth[known], start[known] = plan.berth, plan.start
        plan = search(problem, budget, seed=seed, start=WarmStart(berth, start)).schedule
    order = plan.start[: len(calls)].argsort(kind="stable")
    queues = [order[plan.berth[order] == berth].tolist() for berth in range(len(berths))]
    if at_berths := [disruption for disruption in drawn.disruptions if disruption.berths]:
        ends = sorted(
            {
                time
                for disruption in at_berths
                for time in (disruption.start_min, disruption.end_min)
                if time > 0
            }
        )
        periods = tabulate_periods(calendar, range(len(berths)), 0, ends)
        queues = anneal(calls.arrival_min, handling, periods, queues, seed)
    berth, start, end = _carried_out(calendar, calls.arrival_min, handling, queues)
    audit(calls, drawn.briefing, drawn.disruptions, Stays.at_berths(berth, start, end))
    assert relaxed.bound is not None
    bound = relaxed.bound + (ready - calls.arrival_min)[counted].sum()
    return {
        "mean_wait_h": float((start - calls.arrival_min)[counted].mean() / 60),
        "mean_turnaround_h": float((end - calls.arrival_min)[counted].mean() / 60),
        "turnaround_bound_h": float(bound / counted.sum() / 60),
    }


def _first_berthing(calendar: Calendar, arrival: Minutes, handling: Minutes) -> Minutes:
    return np.array(
        [
            min(calendar.next_berthing(berth, time) for berth in np.flatnonzero(fits).tolist())
            for time, fits in zip(arrival.tolist(), handling != FORBIDDEN, strict=True)
        ]
    )


def _with_stoppages(ready: Minutes, handling: Minutes, stoppages: list[Disruption]) -> Problem:
    """The calls, then one fixed job per berth and disruption for the time that the berth loses in it."""
    jobs = [(disruption, berth) for disruption in stoppages for berth in disruption.berths]
    lost = np.full((len(jobs), handling.shape[1]), FORBIDDEN)
    begins = np.zeros(len(jobs), np.int64)
    for row, (disruption, berth) in enumerate(jobs):
        share = 1 - disruption.factor if disruption.kind == "slowdown" else 1.0
        lost[row, berth] = round((disruption.end_min - disruption.start_min) * share)
        begins[row] = disruption.end_min - lost[row, berth]
    weight = np.repeat([1.0, _STOPPAGE_WEIGHT], [len(handling), len(jobs)])
    return Problem(np.append(ready, begins), np.vstack([handling, lost]), weight=weight)


def _carried_out(
    calendar: Calendar, arrival: Minutes, handling: Minutes, queues: list[list[int]]
) -> tuple[Minutes, Minutes, Minutes]:
    """The berth, start and end of each ship, if each berth serves its queue as early as it can."""
    berth_of, start, end = np.zeros((3, len(arrival)), np.int64)
    for berth, queue in enumerate(queues):
        free = 0
        for ship in queue:
            begins = calendar.next_berthing(berth, max(free, int(arrival[ship])))
            free = calendar.departure(berth, begins, int(handling[ship, berth]))
            berth_of[ship], start[ship], end[ship] = berth, begins, free
    return berth_of, start, end


def compile() -> None:
    """Compile the solvers."""
    problem = Problem([0, 0], [[1], [2]])
    prepare("pso", problem)
    search(problem, Budget(work=_WORK_PER_SHIP), seed=0)
    anneal(
        np.zeros(2, np.int64),
        np.ones((2, 1), np.int64),
        tabulate_periods(Calendar(()), [0], 0, []),
        [[0, 1]],
        0,
    )
