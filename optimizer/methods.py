"""The ways to solve a problem, by the names that users know."""

import time
from collections.abc import Callable

from optimizer.berths import bounded_search, check, classic, greedy
from optimizer.berths.exact import solving as exact
from optimizer.berths.problem import Problem
from optimizer.berths.schedule import Schedule
from optimizer.swarm.budget import Budget
from optimizer.swarm.result import Result

METHODS = ("pso", "pso-classic", "fcfs", "exact")
EXACT_SECONDS = 300.0

_TINY = Problem([0, 0], [[1], [2]])


def prepare(method: str, problem: Problem) -> None:
    """Refuse a method that is hopeless for this problem; else compile or load its kernels."""
    if method == "exact":
        exact.refuse_if_too_large(problem)
    if method in ("pso", "exact"):
        bounded_search.prepare()
    else:
        run(method, _TINY, seconds=None, seed=0, threads=1)


def run(
    method: str, problem: Problem, *, seconds: float | None, seed: int, threads: int
) -> tuple[Result[Schedule], float]:
    """A result that has passed the independent check, and the seconds that the method took."""
    clock = None if seconds is None else Budget(seconds=seconds)
    solvers: dict[str, Callable[[], Result[Schedule]]] = {
        "pso": lambda: bounded_search.solve(
            problem, clock or default_budget(problem), seed=seed, threads=threads
        ),
        "pso-classic": lambda: classic.solve(problem, seed=seed, budget=clock),
        "fcfs": lambda: greedy.fcfs(problem),
        "exact": lambda: exact.solve(
            problem, seconds=EXACT_SECONDS if seconds is None else seconds, seed=seed, threads=threads
        ),
    }
    began = time.perf_counter()
    result = solvers[method]()
    taken = time.perf_counter() - began
    if result.feasible and (broken := check.violations(problem, result.schedule)):
        raise RuntimeError(f"a fault in Berthwise: the method {method} gave a schedule in which {broken[0]}")
    return result, taken


def default_budget(problem: Problem) -> Budget:
    """Work, not time, so that a seed gives one answer everywhere. At most about ten seconds on one core."""
    return Budget(work=min(200_000_000, 1_000_000 + 3_000 * problem.ships**2))
