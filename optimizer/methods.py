"""The ways to solve a problem, by the names that users know.

The quays' solvers are imported where they are called, so that a problem of berths does not wait for them.
"""

import math
import time
from dataclasses import replace

from optimizer.berths import bounded_search, check, classic, greedy
from optimizer.berths.exact import solving as exact
from optimizer.berths.problem import Problem
from optimizer.berths.schedule import Schedule
from optimizer.errors import ProblemError
from optimizer.quays import check as quay_check
from optimizer.quays import greedy as quay_greedy
from optimizer.quays.problem import Mode, Quay, QuayProblem, Ship
from optimizer.quays.schedule import QuaySchedule
from optimizer.swarm.budget import Budget
from optimizer.swarm.result import Result, Status

METHODS = ("pso", "pso-classic", "fcfs", "exact")
EXACT_SECONDS = 300.0
_FCFS_BOUND_WORK = 5_000_000

_TINY = Problem([0, 0], [[1], [2]])
_TINY_QUAY = QuayProblem([Quay(3, cranes=3)], [Ship(0, (Mode(0, 2, 2),), 2, distance_cost=100.0)] * 3)


def prepare(method: str, problem: Problem | QuayProblem) -> None:
    """Refuse a method that is hopeless for this problem; else compile or load the kernels that it needs."""
    if isinstance(problem, QuayProblem):
        _prepare_quays(method, problem)
        return
    if method == "exact":
        exact.refuse_if_too_large(problem)
    if method in ("pso", "exact"):
        bounded_search.prepare()
    else:
        run(method, _TINY, seconds=None, seed=0, threads=1)


def _prepare_quays(method: str, problem: QuayProblem) -> None:
    if method == "pso-classic":
        raise ProblemError(
            "pso-classic does not apply: the published swarm only deals ships out to separate berths, and "
            "knows nothing of metres, cranes, windows or costs beyond 'weight'. Use pso."
        )
    if method == "fcfs":
        _fcfs_with_bound(_TINY_QUAY, None)
        return
    from optimizer.quays import bounded_search as quay_search

    if method == "exact":
        from optimizer.quays.exact import solving as quay_exact

        quay_exact.refuse_if_too_large(problem)
    quay_search.prepare()


def run(
    method: str, problem: Problem | QuayProblem, *, seconds: float | None, seed: int, threads: int
) -> tuple[Result, float]:
    """A result that has passed the independent check, and the seconds that the method took."""
    began = time.perf_counter()
    result: Result
    if isinstance(problem, QuayProblem):
        result = _solve_quays(method, problem, seconds, seed, threads)
        taken = time.perf_counter() - began
        broken = quay_check.violations(problem, result.schedule) if result.feasible else []
    else:
        result = _solve_berths(method, problem, seconds, seed, threads)
        taken = time.perf_counter() - began
        broken = check.violations(problem, result.schedule) if result.feasible else []
    if broken:
        raise RuntimeError(f"a fault in Berthwise: the method {method} gave a schedule in which {broken[0]}")
    return result, taken


def _solve_berths(
    method: str, problem: Problem, seconds: float | None, seed: int, threads: int
) -> Result[Schedule]:
    clock = None if seconds is None else Budget(seconds=seconds)
    if method == "pso":
        return bounded_search.solve(problem, clock or default_budget(problem), seed=seed, threads=threads)
    if method == "pso-classic":
        return classic.solve(problem, seed=seed, budget=clock)
    if method == "fcfs":
        return greedy.fcfs(problem)
    limit = EXACT_SECONDS if seconds is None else seconds
    return exact.solve(problem, seconds=limit, seed=seed, threads=threads)


def _solve_quays(
    method: str, problem: QuayProblem, seconds: float | None, seed: int, threads: int
) -> Result[QuaySchedule]:
    if method == "fcfs":
        return _fcfs_with_bound(problem, seconds)
    if method == "pso":
        from optimizer.quays import bounded_search as quay_search

        budget = quay_search.default_budget(problem) if seconds is None else Budget(seconds=seconds)
        return quay_search.solve(problem, budget, seed=seed, threads=threads)
    from optimizer.quays.exact import solving as quay_exact

    limit = EXACT_SECONDS if seconds is None else seconds
    return quay_exact.solve(problem, seconds=limit, seed=seed, threads=threads)


def _fcfs_with_bound(problem: QuayProblem, seconds: float | None) -> Result[QuaySchedule]:
    from optimizer.quays.bound.relaxation import lower_bound

    result = quay_greedy.fcfs(problem)
    upper = result.objective if result.feasible else math.inf
    bound = lower_bound(problem, upper, Budget(_FCFS_BOUND_WORK, seconds))
    if bound == math.inf and not result.feasible:
        return replace(result, status=Status.INFEASIBLE)
    return replace(result, bound=bound)


def default_budget(problem: Problem) -> Budget:
    """Work, not time, so that a seed gives one answer everywhere. At most about ten seconds on one core."""
    return Budget(work=min(200_000_000, 1_000_000 + 3_000 * problem.ships**2))
