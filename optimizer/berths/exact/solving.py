"""The exact method: the swarm's schedule, the starts that the bound cannot rule out, and then HiGHS."""

import math
from dataclasses import replace

import numpy as np

from optimizer.berths import bounded_search, check
from optimizer.berths.exact.program import run_highs
from optimizer.berths.exact.routing import Routing
from optimizer.berths.exact.time_indexed import TimeIndexed, Windows, plain_windows
from optimizer.berths.problem import Problem
from optimizer.berths.schedule import Schedule
from optimizer.errors import ProblemError
from optimizer.swarm.budget import Budget
from optimizer.swarm.meter import Meter
from optimizer.swarm.result import Progress, Result, Status

_MOST_PAIRS = 20_000


def refuse_if_too_large(problem: Problem) -> None:
    """Refuse at once what is plainly out of reach. The model's true size is only known after the swarm."""
    if problem.handling.size > _MOST_PAIRS:
        raise ProblemError(
            f"too large for the exact method: {problem.ships:,} ships times {problem.berths:,} berths, and "
            f"the limit is {_MOST_PAIRS:,}. Use the method pso, which also reports a lower bound."
        )


def solve(problem: Problem, *, seconds: float, seed: int, threads: int = 1) -> Result[Schedule]:
    """The optimum, or the best schedule and bound when the time is up."""
    refuse_if_too_large(problem)
    if not problem.ships:
        return bounded_search.solve(problem, Budget(0), seed=seed)
    meter = Meter.of(Budget(seconds=seconds))
    work = min(30_000_000, 500_000 + 700 * problem.ships**2)
    search = bounded_search.BoundedSearch(problem, meter.part(0.3, at_most=work), seed, threads=threads)
    search.run()
    known = search.result()
    if known.status in (Status.OPTIMAL, Status.INFEASIBLE):
        return known
    windows = plain_windows(problem, known.objective if known.feasible else math.inf)
    if known.feasible:
        windows = Windows(*search.relaxation.narrow(*windows, known.objective, meter))
    # Building the model cannot be interrupted, and HiGHS needs this long to start.
    if meter.deadline - meter.began - meter.seconds() < 0.2 + 5e-7 * min(
        1e6, (windows.last - windows.first).clip(0).sum(dtype=float)
    ):
        return known
    return improve(TimeIndexed(problem, windows), known, meter)


def improve(model: TimeIndexed | Routing, known: Result[Schedule], meter: Meter) -> Result[Schedule]:
    """What HiGHS adds to a result before the meter's deadline."""
    problem, best, trace = model.problem, known, list(known.trace)
    whole = problem.has_whole_costs()
    for report in run_highs(model.program(known.schedule if known.feasible else None), meter.deadline):
        if report.state == "infeasible":
            return best if best.feasible else replace(best, status=Status.INFEASIBLE, bound=None)
        if report.values is not None:
            schedule = model.schedule(report.values)
            objective = check.objective(problem, schedule)
            if not best.feasible or objective < best.objective:
                best = replace(best, schedule=schedule, objective=objective, status=Status.FEASIBLE)
        if np.isfinite(report.bound):
            bound = report.bound - 1e-6 * (1 + abs(report.bound))  # within the tolerances of HiGHS
            best = replace(best, bound=max(math.ceil(bound) if whole else bound, best.bound or -math.inf))
        if best.feasible and (report.state == "optimal" or (best.bound or -math.inf) >= best.objective):
            best = replace(best, status=Status.OPTIMAL, bound=best.objective)
        state = (best.objective if best.feasible else None, best.bound)
        if not trace or trace[-1][1:] != state:
            trace.append(Progress(meter.seconds(), *state))
        if best.status == Status.OPTIMAL:
            break
    return replace(best, trace=trace)
