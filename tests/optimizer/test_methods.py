"""Every method on the cases at the edges."""

import numpy as np
import pytest

from optimizer import methods
from optimizer.berths.problem import NEVER, Problem

FAR, LONG = 2**63 - 100, 2**58
CASES = {
    "no ships": (Problem([], np.empty((0, 2))), 0),
    "no ships and no berths": (Problem([], np.empty((0, 0))), 0),
    "one ship": (Problem([3], [[7, 4]], opens=[0, 5]), 6),
    "one berth": (Problem([0, 0, 0], [[1], [2], [3]]), 1 + 3 + 6),
    "zero handling": (Problem([0, 0, 4], [[0], [0], [0]]), 0),
    "zero handling in a queue": (Problem([0, 1], [[3], [0]], weight=[2, 1]), 2 * 3 + 2),
    "zero weights": (Problem([0, 0], [[3], [4]], weight=[0, 0]), 0),
    "past 32 bits": (Problem([0, 0], [[2**31], [2**32]]), 2**31 + 2**31 + 2**32),
    "late times": (Problem([FAR, FAR + 1], [[3], [4]], latest=[NEVER, FAR + 7]), 3 + 6),
    "early times": (Problem([-FAR, -FAR + 1], [[3], [4]], opens=[-NEVER], closes=[NEVER]), 3 + 6),
    "far apart": (Problem([0, 1, 2**61], [[3], [4], [5]]), 3 + 6 + 5),
    "a cost past 64 bits": (Problem([0, 0], [[LONG], [2 * LONG]], weight=[64, 64]), 64 * 4 * LONG),
}


@pytest.mark.parametrize("method", methods.METHODS)
@pytest.mark.parametrize("case", CASES)
def test_edge_cases(case, method):
    problem, optimum = CASES[case]
    result, _ = methods.run(method, problem, seconds=None, seed=0, threads=2)
    assert result.feasible
    assert result.objective == optimum
    assert result.bound is None or result.bound <= optimum


@pytest.mark.parametrize(
    ("method", "status"),
    [
        ("pso", "infeasible"),
        ("exact", "infeasible"),
        ("fcfs", "no_feasible_found"),
        ("pso-classic", "no_feasible_found"),
    ],
)
def test_only_methods_with_a_proof_say_infeasible(method, status):
    problem = Problem([5], [[3]], latest=[-NEVER])
    assert methods.run(method, problem, seconds=None, seed=0, threads=1)[0].status == status
