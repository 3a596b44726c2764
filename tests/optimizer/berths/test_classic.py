import numpy as np

from optimizer.berths import check, classic, greedy
from optimizer.berths.moves.sequences import new_sequences
from optimizer.berths.options import tabulate
from optimizer.berths.problem import FORBIDDEN, Problem
from optimizer.kernels.randomness import random_state, random_unit
from optimizer.swarm.budget import Budget
from tests.optimizer.berths.reference import random_problem


def decoded(handling, keys):
    problem = Problem([0] * len(keys), handling)
    sequences = new_sequences(problem.ships, problem.berths)
    classic.decode_keys(tabulate(problem), np.array(keys), sequences)
    return [
        slots["ship"][1:stop].tolist() for slots, stop in zip(sequences.slots, sequences.stop, strict=True)
    ]


def test_keys_decode_as_in_figure_1_of_the_paper():
    # Berth 1 serves d, e, a and berth 2 serves b, f, c.
    assert decoded([[1, 1]] * 6, [0.8, 1.1, 1.9, 0.2, 0.5, 1.4]) == [[3, 4, 0], [1, 5, 2]]


def test_a_key_at_a_forbidden_berth_goes_to_the_nearest_allowed_one():
    assert decoded([[1, FORBIDDEN, 1]] * 2, [1.2, 1.8]) == [[0], [], [1]]


def test_the_step_is_the_papers():
    problem = random_problem(1, ships=200, berths=3)
    swarm = classic.new_swarm(problem, [], random_state(0))
    swarm.best_keys[:] = np.random.default_rng(0).uniform(0, 3, swarm.best_keys.shape)
    random, expected = random_state(7), []
    for x, v, own, best in zip(swarm.keys[0], swarm.velocity[0], *swarm.best_keys[[0, -1]], strict=True):
        v = 0.9 * v + 2 * random_unit(random) * (own - x) + 2 * random_unit(random) * (best - x)
        x += np.clip(v, -0.45, 0.45)
        expected.append(random_unit(random) if x < 0 else 3 - random_unit(random) if x >= 3 else x)
    classic.step(swarm, 0, 3, random_state(7))
    np.testing.assert_allclose(swarm.keys[0], expected)


def test_results_are_valid_repeatable_and_usually_better_than_the_greedy_seeds():
    gains = 0
    for seed in range(20):
        problem = random_problem(seed, ships=15, berths=3, windows=False)
        result = classic.solve(problem, seed=seed)
        seeds = min(greedy.fcfs(problem).objective, greedy.earliest_finish(problem).objective)
        assert check.violations(problem, result.schedule) == []
        assert result.objective <= seeds + 1e-9
        assert result.objective == classic.solve(problem, seed=seed).objective
        assert classic.solve(problem, seed=seed, budget=Budget(work=0)).objective >= result.objective
        gains += result.objective < seeds
    assert gains >= 15
