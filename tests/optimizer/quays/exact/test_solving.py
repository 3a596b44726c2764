import math
import os
import random
import signal
import sys
import threading
from functools import cache

import pytest

from optimizer.errors import ProblemError
from optimizer.quays import bounded_search as pso
from optimizer.quays import check
from optimizer.quays.exact import cp_sat, solving
from optimizer.quays.problem import Mode, Quay, QuayProblem, Ship
from optimizer.swarm.budget import Budget
from optimizer.swarm.result import Status
from tests.optimizer.quays.reference import brute_force, random_problem


def crowded(ships):
    """Far too hard to prove."""
    draw = random.Random(0)
    fleet = [Ship(n, (Mode(0, 0, draw.randint(5, 40)),), draw.randint(10, 45)) for n in range(ships)]
    return QuayProblem([Quay(100)], fleet)


@cache
def solved(seed):
    problem = random_problem(seed, ships=2 + seed % 3)
    return problem, brute_force(problem)


@pytest.mark.parametrize("seed", range(60))
def test_cp_sat_agrees_with_brute_force(seed):
    problem, least = solved(seed)
    for solve in (solving.solve_without_swarm, solving.solve):
        result = solve(problem, seconds=60, seed=0)
        if least == math.inf:
            assert result.status == Status.INFEASIBLE
            continue
        assert check.violations(problem, result.schedule) == []
        assert result.objective == check.objective(problem, result.schedule) == pytest.approx(least)
        assert (result.status, result.bound) == (Status.OPTIMAL, result.objective)
        assert result.trace[-1][1:] == (result.objective, result.bound)


@pytest.mark.parametrize("seed", range(60))
def test_pso_agrees_with_brute_force(seed):
    problem, least = solved(seed)
    result = pso.solve(problem, Budget(work=200_000), seed=seed)
    assert result.feasible == (least < math.inf)
    if result.feasible:
        assert check.violations(problem, result.schedule) == []
        assert check.objective(problem, result.schedule) == pytest.approx(least)
        assert result.objective == pytest.approx(least)


@pytest.mark.parametrize("weights", [(1, 1 + 1e-9), (1e-7, 2e-7), (math.e, math.pi), (1e-30, 1e30)])
def test_awkward_rates_give_no_false_proof(weights):
    # One ship at a time, for 3 each: the heavier should go first, and FCFS takes it last.
    problem = QuayProblem([Quay(10)], [Ship(0, (Mode(0, 0, 3),), 10, weight=weight) for weight in weights])
    result = solving.solve_without_swarm(problem, seconds=60, seed=0)
    assert result.schedule.start.tolist() == [3, 0]
    assert result.objective * (1 - 1e-12) <= result.bound <= result.objective


def test_a_rate_lost_in_rounding_gives_no_proof():
    # Beside the first ship's rate those of the others round to nothing, so their order is left to chance.
    ships = [Ship(0, (Mode(0, 0, 3),), 10, weight=0, wait_cost=rate) for rate in (1e12, 1e-12, 2e-12)]
    result = solving.solve_without_swarm(QuayProblem([Quay(10)], ships), seconds=60, seed=0)
    assert result.status == Status.FEASIBLE
    assert result.bound <= 3 * 2e-12 + 6 * 1e-12


@pytest.mark.parametrize("seconds", [0, 0.5])
def test_when_the_time_is_up_the_best_so_far_is_returned(seconds):
    problem = crowded(40)
    result = solving.solve(problem, seconds=seconds, seed=0, threads=2)
    assert result.status == Status.FEASIBLE
    assert check.violations(problem, result.schedule) == []


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_ctrl_c_stops_the_search(monkeypatch):
    once = threading.Lock()

    def interrupt(watcher):
        if once.acquire(blocking=False):
            os.kill(os.getpid(), signal.SIGINT)

    monkeypatch.setattr(cp_sat._Watcher, "on_solution_callback", interrupt)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            solving.solve_without_swarm(crowded(40), seconds=3600, seed=0)
    finally:
        signal.signal(signal.SIGINT, before)


def test_what_is_too_large_is_refused():
    with pytest.raises(ProblemError, match="251 ships, and the limit is 250"):
        solving.refuse_if_too_large(crowded(251))
    with pytest.raises(ProblemError, match="coarser unit"):
        solving.refuse_if_too_large(QuayProblem([Quay(100_000)], [Ship(0, (Mode(0, 0, 2**50),), 10)]))


def test_without_or_tools_it_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "ortools.sat.python.cp_model", None)
    with pytest.raises(ProblemError, match="pip install ortools"):
        solving.refuse_if_too_large(crowded(2))
