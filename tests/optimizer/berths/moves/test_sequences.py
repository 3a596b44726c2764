import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from optimizer.berths.moves.annealing import CHOICES, affinity_by_speed, fill_choices, try_moves
from optimizer.berths.moves.positions import PLACE, decode
from optimizer.berths.moves.pulling import merge
from optimizer.berths.moves.sequences import new_sequences, replace, replacement_cost
from optimizer.berths.options import tabulate
from optimizer.berths.problem import FORBIDDEN
from optimizer.kernels.groups import GROUP
from optimizer.kernels.randomness import random_state
from tests.optimizer.berths.reference import random_problem, score

PENALTY = 7.0
seeds = st.integers(0, 10**6)


def shuffled(problem, seed, temperature=20.0):
    """A sequences after many random moves."""
    options, sequences, ships = (
        tabulate(problem),
        new_sequences(problem.ships, problem.berths),
        np.arange(problem.ships),
    )
    sequences.totals["penalty"] = PENALTY
    decode(options, np.zeros(problem.ships, PLACE), sequences, ships)
    choices = np.empty((problem.ships, CHOICES), np.int32)
    fill_choices(affinity_by_speed(options), ships, np.arange(problem.berths), choices)
    try_moves(options, sequences, ships, choices, random_state(seed), temperature, 3000)
    return options, sequences


def queues(sequences):
    return [
        slots["ship"][1:stop].tolist() for slots, stop in zip(sequences.slots, sequences.stop, strict=True)
    ]


def totals(sequences):
    return sequences.totals["late"][0], sequences.totals["cost"][0]


@given(seeds, st.integers(1, 90))
def test_totals_after_many_moves_equal_recomputed_ones(seed, ships):
    problem = random_problem(seed, ships=ships)
    _, sequences = shuffled(problem, seed)
    assert sorted(ship for queue in queues(sequences) for ship in queue) == list(range(ships))
    assert (problem.handling[np.arange(ships), sequences.berth] != FORBIDDEN).all()
    assert totals(sequences) == pytest.approx(score(problem, queues(sequences)), abs=1e-6)


@given(seeds, st.booleans())
def test_the_price_of_a_change_equals_the_recomputed_difference(seed, windows):
    problem, random = random_problem(seed, ships=25, windows=windows), np.random.default_rng(seed)
    options, sequences = shuffled(problem, seed, temperature=2.0)
    for _ in range(30):
        berth, before = int(random.integers(problem.berths)), queues(sequences)
        first = int(random.integers(1, sequences.stop[berth] + 1))
        stop = int(min(sequences.stop[berth], first + random.integers(4)))
        row = random.permutation(np.flatnonzero(problem.handling[:, berth] != FORBIDDEN))[
            : random.integers(4)
        ]
        after = [list(queue) for queue in before]
        after[berth][first - 1 : stop - 1] = row.tolist()
        if len(after[berth]) > problem.ships:
            continue
        sequences.spare["ship"][: len(row)] = row
        price = replacement_cost(options, sequences, berth, first, stop, sequences.spare, 0, len(row))
        late, cost = np.subtract(score(problem, after), score(problem, before))
        assert price == pytest.approx(cost + PENALTY * late, abs=1e-6)
        replace(options, sequences, berth, first, stop, 0, len(row))
        assert queues(sequences) == after


def test_a_merge_is_as_good_as_both_schedules_and_often_better():
    gains = 0
    for seed in range(1, 60, 3):
        problem = random_problem(seed, ships=60, berths=3, windows=False)
        problem = type(problem)(4 * problem.arrival, problem.handling)
        (options, one), (_, other) = shuffled(problem, 1, 2.0), shuffled(problem, 2, 2.0)
        position, best = np.empty(60, PLACE), min(totals(one), totals(other))
        merge(one, other, np.empty(60, GROUP), position)
        decode(options, position, one, np.arange(60))
        assert totals(one) <= best
        gains += totals(one) < best
    assert gains > 10
