"""Plain Python that says what the compiled code must compute, and small problems to try it on."""

import math
from functools import cache

import numpy as np

from optimizer.berths.problem import FORBIDDEN, Problem


def random_problem(seed, ships=None, berths=None, unit=1, windows=True):
    """Ties, zero handling, zero and fractional weights, forbidden berths and often no feasible schedule."""
    random = np.random.default_rng(seed)
    ships, berths = ships or random.integers(1, 8), berths or random.integers(1, 4)
    handling = random.integers(0 if seed % 3 == 0 else 1, 9 * unit, (ships, berths))
    barred = random.random(handling.shape) < 0.25
    barred[np.arange(ships), random.integers(berths, size=ships)] = False
    arrival = random.integers(-3 * unit, (3 + 2 * ships // berths) * unit, ships)
    span = (10 + 5 * ships // berths) * unit
    return Problem(
        arrival,
        np.where(barred, FORBIDDEN, handling),
        opens=random.integers(-5 * unit, 5 * unit, berths),
        closes=random.integers(span, 2 * span, berths) if windows else None,
        latest=arrival + random.integers(6 * unit, span, ships) if windows else None,
        weight=random.integers(0, 5, ships) * (1 if seed % 4 else 0.3),
        berth_cost=random.integers(-4, 9, handling.shape) * unit if seed % 5 == 0 else None,
    )


def score(problem, queues):
    """The lateness and cost of serving a list of ships at each berth."""
    late = cost = 0
    for berth, queue in enumerate(queues):
        free = problem.opens[berth]
        for ship in queue:
            free = max(free, problem.arrival[ship]) + problem.handling[ship, berth]
            due = max(min(problem.latest[ship], problem.closes[berth], problem.horizon), problem.origin - 1)
            late += max(0, free - due)
            cost += problem.weight[ship] * (free - problem.arrival[ship]) + problem.berth_cost[ship, berth]
    return late, cost


def brute_force(problem):
    """The least cost over every order at every berth, or infinity if none meets the windows."""

    @cache
    def least(left, berth, free):
        if not left:
            return 0
        best = least(left, berth + 1, problem.opens[berth + 1]) if berth + 1 < problem.berths else math.inf
        for ship in left:
            handling = problem.handling[ship, berth]
            end = max(free, problem.arrival[ship]) + handling
            if handling != FORBIDDEN and end <= min(problem.latest[ship], problem.closes[berth]):
                cost = problem.weight[ship] * (end - problem.arrival[ship]) + problem.berth_cost[ship, berth]
                best = min(best, cost + least(left - {ship}, berth, end))
        return best

    return least(frozenset(range(problem.ships)), 0, problem.opens[0])
