"""A small swarm in one compiled call, for the fraction of a millisecond that an epoch has.

This is the one search that does not use `swarm.particles`: with that loop's Python between its steps, the
same search takes half as long again.
"""

import numpy as np

from optimizer.berths.greedy import place_in_order
from optimizer.berths.moves.annealing import CHOICES, Choices, affinity_by_speed, fill_choices, try_moves
from optimizer.berths.moves.positions import PLACE, SCORE, beats, copy_position, decode, encode
from optimizer.berths.moves.pulling import pull
from optimizer.berths.moves.sequences import Sequences, new_sequences
from optimizer.berths.options import cost_scale, lateness_penalty, tabulate
from optimizer.berths.parameters import SHORT_SEARCH
from optimizer.berths.problem import Problem
from optimizer.berths.schedule import UNPLANNED, Schedule, WarmStart
from optimizer.kernels.arrays import Integers, Reals, RecordArray
from optimizer.kernels.compiling import kernel, signed
from optimizer.kernels.randomness import RandomState, random_below, random_state
from optimizer.swarm.result import Result, Status

_PARTICLES = SHORT_SEARCH.particles


def short_search(
    problem: Problem, work: int, seed: int, start: WarmStart | Schedule | None
) -> Result[Schedule]:
    """The best schedule that a small swarm finds in `work` moves."""
    options = tabulate(problem)
    # Rows: the personal bests, then the current positions.
    positions = np.zeros((2 * _PARTICLES, problem.ships), PLACE)
    scores = np.empty(_PARTICLES, SCORE)
    first = positions[0]
    if start is None:
        first["berth"] = UNPLANNED
    else:
        first["berth"], first["start"], first["end"] = start[0], start[1], start[-1]
    _search(
        options,
        affinity_by_speed(options),
        np.empty((problem.ships, CHOICES), np.int32),
        new_sequences(problem.ships, problem.berths),
        problem.arrival.argsort(kind="stable"),
        np.arange(problem.berths),
        positions,
        scores,
        random_state(seed),
        work,
    )
    bests = positions[:_PARTICLES]
    berths, starts, ends = (
        bests["berth"].copy(),
        bests["start"] + problem.origin,
        bests["end"] + problem.origin,
    )
    ranked = sorted(zip(scores.tolist(), range(_PARTICLES), strict=True))
    schedules = [Schedule(berths[index], starts[index], ends[index]) for _, index in ranked]
    late, cost = ranked[0][0]
    return Result(schedules[0], cost, Status.NOT_FOUND if late else Status.FEASIBLE, alternatives=schedules)


@kernel
def _search(
    options: RecordArray,
    affinity: Reals,
    choices: Choices,
    sequences: Sequences,
    order: Integers,
    berths: Integers,
    positions: RecordArray,
    scores: RecordArray,
    random: RandomState,
    work: int,
) -> None:
    """`positions[0]` is the warm start. Each particle anneals it, or FCFS if that is better.

    Then each in turn takes the global best up to a random time and its own best after, and anneals again.
    """
    totals, scale = sequences.totals[0], cost_scale(options)
    totals["penalty"] = lateness_penalty(options, scale)
    fill_choices(affinity, order, berths, choices)
    place_in_order(options, order, sequences.stop, positions[1])
    for particle in range(2):
        decode(options, positions[particle], sequences, order)
        encode(sequences, positions[particle], scores[particle])
    leader = signed(beats(scores[1], scores[0]))
    for particle in range(_PARTICLES):
        copy_position(positions[leader], positions[particle])
        copy_position(positions[leader], positions[_PARTICLES + particle])
        scores[particle] = scores[leader]
    for step in range(SHORT_SEARCH.steps):
        particle = step % _PARTICLES
        position, temperature = positions[_PARTICLES + particle], SHORT_SEARCH.first_temperature * scale
        if step >= _PARTICLES:
            attractor = positions[leader]
            copy_position(positions[particle], position)
            pull(position, attractor, berths, attractor[random_below(random, len(order))]["start"])
            temperature = SHORT_SEARCH.later_temperature * scale
        decode(options, position, sequences, order)
        for stage in range(SHORT_SEARCH.stages):
            cooling = 1 - stage / SHORT_SEARCH.stages
            try_moves(
                options,
                sequences,
                order,
                choices,
                random,
                temperature * cooling * cooling,
                work // (SHORT_SEARCH.steps * SHORT_SEARCH.stages),
            )
            if beats(totals, scores[particle]):
                encode(sequences, positions[particle], scores[particle])
        encode(sequences, position, totals)
        if totals["late"]:
            totals["penalty"] *= SHORT_SEARCH.penalty_growth
        if beats(scores[particle], scores[leader]):
            leader = particle
