"""What perfect knowledge of a replication's calls would allow: a schedule, and a bound below any schedule."""

import numpy as np

from optimizer import bounded_swarm, swarm
from optimizer.budget import Budget
from optimizer.problem import FORBIDDEN, Problem
from optimizer.schedule import UNPLANNED, Schedule, WarmStart
from scenarios.traffic.case import Replication
from terminal.audit import audit
from terminal.calls import Minutes, handling_minutes
from terminal.disruptions import Calendar

_WORK_PER_SHIP = 50_000
# A stoppage enters the problem as a ship that fits one berth only and is too heavy to keep waiting.
_STOPPAGE_WEIGHT = 100


def hindsight_metrics(drawn: Replication, warmup_min: int) -> dict[str, float]:
    """The mean turnaround of the counted ships in the best schedule found, and a valid lower bound on it.

    The bound drops the warm-up ships and the disruptions, which can only delay the others. The schedule
    serves every ship and respects every disruption, but like the bound it ignores weights and limits.
    """
    calls, berths, seed = drawn.calls, drawn.briefing.berths, drawn.briefing.seed
    counted = calls.arrival_min >= warmup_min
    if not counted.any():
        return {}
    handling = np.where(calls.fits(berths), handling_minutes(calls.work_min, berths), FORBIDDEN)
    budget = Budget(work=_WORK_PER_SHIP * len(calls))
    relaxed = bounded_swarm.solve(Problem(calls.arrival_min[counted], handling[counted]), budget, seed=seed)
    plan = relaxed.schedule
    if drawn.disruptions or not counted.all():
        problem = _with_stoppages(drawn, handling)
        berth, start = np.full((2, len(problem.arrival)), UNPLANNED)
        known = np.flatnonzero(counted)
        berth[known], start[known] = plan.berth, plan.start
        plan = swarm.solve(problem, budget, seed=seed, start=WarmStart(berth, start)).schedule
    berth, start, end = _carried_out(drawn, handling, plan)
    audit(calls, berths, drawn.disruptions, berth, start, end)
    assert relaxed.bound is not None
    return {
        "mean_wait_h": float((start - calls.arrival_min)[counted].mean() / 60),
        "mean_turnaround_h": float((end - calls.arrival_min)[counted].mean() / 60),
        "turnaround_bound_h": float(relaxed.bound / counted.sum() / 60),
    }


def _with_stoppages(drawn: Replication, handling: Minutes) -> Problem:
    """The calls, then one fixed job per berth and spell for the time that the berth loses in it."""
    spells = [(spell, berth) for spell in drawn.disruptions for berth in spell.berths]
    lost = np.full((len(spells), handling.shape[1]), FORBIDDEN)
    begins = np.zeros(len(spells), np.int64)
    for row, (spell, berth) in enumerate(spells):
        share = 1 - spell.factor if spell.kind == "slowdown" else 1.0
        lost[row, berth] = round((spell.end_min - spell.start_min) * share)
        begins[row] = spell.end_min - lost[row, berth]
    weight = np.repeat([1.0, _STOPPAGE_WEIGHT], [len(handling), len(spells)])
    return Problem(np.append(drawn.calls.arrival_min, begins), np.vstack([handling, lost]), weight=weight)


def _carried_out(drawn: Replication, handling: Minutes, plan: Schedule) -> tuple[Minutes, Minutes, Minutes]:
    """The plan's berths and order, with the times that the real disruptions allow."""
    ships, calendar = len(handling), Calendar(drawn.disruptions)
    berth_of, start, end = plan.berth[:ships], np.zeros(ships, np.int64), np.zeros(ships, np.int64)
    free = [0] * handling.shape[1]
    for ship in np.argsort(plan.start[:ships], kind="stable").tolist():
        berth = int(berth_of[ship])
        start[ship] = calendar.next_berthing(berth, max(free[berth], int(drawn.calls.arrival_min[ship])))
        end[ship] = free[berth] = calendar.departure(berth, int(start[ship]), int(handling[ship, berth]))
    return berth_of, start, end


def compile() -> None:
    """Compile the solvers, on a problem that their shortcuts for easy ones do not settle."""
    rng = np.random.default_rng(0)
    problem = Problem(rng.integers(0, 6000, 60), rng.integers(300, 1200, (60, 4)))
    bounded_swarm.solve(problem, Budget(work=60 * _WORK_PER_SHIP), seed=0)
    swarm.solve(problem, Budget(work=_WORK_PER_SHIP), seed=0)
