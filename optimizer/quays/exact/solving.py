"""The exact method: a short run of the swarm, and then CP-SAT from there."""

from dataclasses import replace
from importlib import import_module

from optimizer.errors import ProblemError
from optimizer.quays import bounded_search as pso
from optimizer.quays import check, greedy
from optimizer.quays.problem import QuayProblem
from optimizer.quays.schedule import QuaySchedule
from optimizer.swarm.budget import Budget
from optimizer.swarm.meter import Meter
from optimizer.swarm.result import Result, Status

MOST_STAYS = 250
"""Ships and fixed stays together. The model grows with the square of this."""

MOST_MODES = 10_000
_LARGEST_AREA = 2**60  # CP-SAT adds up the rectangles of time and length in 64 bits


def refuse_if_too_large(problem: QuayProblem) -> None:
    """Refuse at once what is out of reach, and anything if OR-Tools is missing. Else load that."""
    stays = len(problem.ships) + len(problem.fixed)
    for size, limit, what in (
        (stays, MOST_STAYS, "ships and fixed stays" if problem.fixed else "ships"),
        (sum(len(ship.modes) for ship in problem.ships), MOST_MODES, "ways to serve the ships"),
    ):
        if size > limit:
            raise ProblemError(
                f"too large for the exact method: {size:,} {what}, and the limit is {limit:,}. "
                "Use the method pso, which also reports a lower bound."
            )
    longest_cm = max((quay.length_cm + quay.clearance_cm for quay in problem.quays), default=0)
    if (span := problem.horizon - problem.origin) * max(100, longest_cm) * stays > _LARGEST_AREA:
        raise ProblemError(
            f"too large for the exact method: a schedule could take {span:,} units of time. "
            "Use a coarser unit, or the method pso, which also reports a lower bound."
        )
    try:
        import_module("ortools.sat.python.cp_model")
    except ModuleNotFoundError:
        raise ProblemError(
            "for quays and windows the exact method needs OR-Tools: pip install ortools, "
            "or install Berthwise with its extra [exact]"
        ) from None


def solve(problem: QuayProblem, *, seconds: float, seed: int, threads: int = 1) -> Result[QuaySchedule]:
    """The optimum, or the best schedule and bound when the time is up."""
    refuse_if_too_large(problem)
    meter = Meter.of(Budget(seconds=seconds))
    budget = Budget(work=20_000 + 3_000 * len(problem.ships) ** 2, seconds=0.2 * seconds)
    known = pso.solve(problem, budget, seed=seed, threads=threads)
    known = replace(known, objective=check.objective(problem, known.schedule))
    return _improve(problem, known, meter, seed, threads)


def solve_without_swarm(
    problem: QuayProblem, *, seconds: float, seed: int, threads: int = 1
) -> Result[QuaySchedule]:
    """CP-SAT with no more help than the schedule of FCFS, to compare the swarm with."""
    refuse_if_too_large(problem)
    meter = Meter.of(Budget(seconds=seconds))
    return _improve(problem, greedy.fcfs(problem), meter, seed, threads)


def _improve(
    problem: QuayProblem, known: Result[QuaySchedule], meter: Meter, seed: int, threads: int
) -> Result[QuaySchedule]:
    from optimizer.quays.exact import cp_sat  # only here, as OR-Tools is optional

    if not problem.ships:
        return replace(known, status=Status.OPTIMAL, bound=0)
    if known.status in (Status.OPTIMAL, Status.INFEASIBLE):
        return known
    return cp_sat.improve(problem, known, meter, seed=seed, threads=threads)
