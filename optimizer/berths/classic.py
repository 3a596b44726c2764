"""The swarm of Ting, Wu and Chou (2014), as published. docs/method.md lists the choices that it leaves open.

A particle holds one real number in [0, berths) per ship. The whole part is the ship's berth, and the ships of
a berth are served by ascending fraction.
"""

import time
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from optimizer.berths import greedy
from optimizer.berths.moves.positions import PLACE, SCORE, beats, encode, result_of
from optimizer.berths.moves.sequences import Sequences, clear, new_sequences, put, replacement_cost, retime
from optimizer.berths.options import tabulate
from optimizer.berths.problem import FORBIDDEN, Problem
from optimizer.berths.schedule import Schedule
from optimizer.kernels.arrays import Reals, RecordArray
from optimizer.kernels.compiling import inline_kernel, kernel, signed
from optimizer.kernels.randomness import RandomState, random_below, random_state, random_unit
from optimizer.swarm.budget import Budget
from optimizer.swarm.result import Progress, Result

PARTICLES = 20
ITERATIONS = 200
INERTIA = 0.9
LEARNING = 2.0
TOP_SPEED = 0.15  # of the range of a key; the paper cites 10 to 20%

_WORK_PER_CALL = 200_000  # a few milliseconds between looks at the clock and at Ctrl-C


class _Swarm(NamedTuple):
    """A row per particle. `best_keys` and `scores` have one more row, the last, for the global best."""

    keys: Reals
    velocity: Reals
    best_keys: Reals
    scores: RecordArray
    leader: RecordArray  # the global best, decoded


def solve(problem: Problem, *, seed: int, budget: Budget | None = None) -> Result[Schedule]:
    """Run the published 200 iterations, or fewer if a budget is given and runs out first."""
    began = time.perf_counter()
    seeds = [greedy.fcfs(problem), greedy.earliest_finish(problem)]
    if not problem.ships:
        return seeds[0]
    options, random = tabulate(problem), random_state(seed)
    sequences = new_sequences(problem.ships, problem.berths)
    # One unit of lateness outweighs delaying every ship by a hundred.
    sequences.totals["penalty"] = 100 * problem.weight.sum() + 1
    swarm = new_swarm(problem, [result.schedule for result in seeds], random)
    work = problem.ships * (PARTICLES + 1 + problem.ships // problem.berths)
    iterations = ITERATIONS if budget is None or budget.work is None else min(ITERATIONS, budget.work // work)
    seconds = np.inf if budget is None or budget.seconds is None else budget.seconds
    trace: list[Progress] = []
    done, batch = 0, 1
    while done <= iterations and (not done or time.perf_counter() - began < seconds):
        _iterate(options, sequences, swarm, random, done, min(done + batch, iterations + 1))
        done, batch = done + batch, 1 + _WORK_PER_CALL // work
        late, cost = swarm.scores[-1].tolist()
        if not late and (not trace or cost != trace[-1].objective):
            trace.append(Progress(time.perf_counter() - began, cost, None))
    result = result_of(problem, swarm.leader)
    return replace(result, alternatives=[result.schedule], trace=trace)


def new_swarm(problem: Problem, seeds: list[Schedule], random: RandomState) -> _Swarm:
    shape = (PARTICLES, problem.ships)
    swarm = _Swarm(
        np.empty(shape),
        np.empty(shape),
        np.empty((PARTICLES + 1, problem.ships)),
        np.full(PARTICLES + 1, np.inf, SCORE),
        np.empty(problem.ships, PLACE),
    )
    _scatter(swarm.keys, swarm.velocity, problem.berths, random)
    for keys, schedule in zip(swarm.keys, seeds, strict=False):
        rank = np.lexsort((schedule.end, schedule.start)).argsort()
        keys[:] = schedule.berth + (rank + 0.5) / problem.ships
    return swarm


@kernel
def _scatter(keys: Reals, velocity: Reals, berths: int, random: RandomState) -> None:
    for particle in range(PARTICLES):
        for ship in range(keys.shape[1]):
            keys[particle, ship] = berths * random_unit(random)
            velocity[particle, ship] = TOP_SPEED * berths * (2 * random_unit(random) - 1)


@kernel
def _iterate(
    options: RecordArray, sequences: Sequences, swarm: _Swarm, random: RandomState, first: int, stop: int
) -> None:
    """Run iterations [first, stop). Iteration 0 scores the particles where they start."""
    totals = sequences.totals[0]
    for iteration in range(first, stop):
        best, least = 0, (np.inf, np.inf)
        for particle in range(PARTICLES):
            if iteration:
                step(swarm, particle, len(sequences.stop), random)
            decode_keys(options, swarm.keys[particle], sequences)
            _remember(swarm, particle, particle, sequences)
            if (totals["late"], totals["cost"]) < least:
                best, least = particle, (totals["late"], totals["cost"])
        keys = swarm.keys[best]
        decode_keys(options, keys, sequences)
        _lead(swarm, best, sequences)
        _swap_within_berths(options, keys, sequences)
        decode_keys(options, keys, sequences)
        _swap_between_berths(options, keys, sequences, random)
        decode_keys(options, keys, sequences)
        _remember(swarm, best, best, sequences)
        _lead(swarm, best, sequences)


@kernel
def _remember(swarm: _Swarm, particle: int, row: int, sequences: Sequences) -> bool:
    totals = sequences.totals[0]
    if not beats(totals, swarm.scores[row]):
        return False
    swarm.scores[row]["late"], swarm.scores[row]["cost"] = totals["late"], totals["cost"]
    for ship in range(swarm.keys.shape[1]):
        swarm.best_keys[row, ship] = swarm.keys[particle, ship]
    return True


@inline_kernel
def _lead(swarm: _Swarm, particle: int, sequences: Sequences) -> None:
    if _remember(swarm, particle, len(swarm.keys), sequences):
        encode(sequences, swarm.leader, swarm.scores[-1])


@kernel
def step(swarm: _Swarm, particle: int, berths: int, random: RandomState) -> None:
    """Equations 12 and 13 of the paper, with its speed limit and its rule at the boundary."""
    top_speed = TOP_SPEED * berths
    for ship in range(swarm.keys.shape[1]):
        key = swarm.keys[particle, ship]
        speed = INERTIA * swarm.velocity[particle, ship]
        speed += LEARNING * random_unit(random) * (swarm.best_keys[particle, ship] - key)
        speed += LEARNING * random_unit(random) * (swarm.best_keys[-1, ship] - key)
        speed = max(-top_speed, min(top_speed, speed))
        key += speed
        if key < 0:
            key = random_unit(random)
        elif key >= berths:
            key = berths - max(random_unit(random), 1e-9)
        swarm.velocity[particle, ship], swarm.keys[particle, ship] = speed, key


@kernel
def decode_keys(options: RecordArray, keys: Reals, sequences: Sequences) -> None:
    """Line the ships up by their keys. A key at a forbidden berth first moves to the nearest allowed one."""
    clear(sequences)
    for ship in range(len(keys)):
        berth = int(keys[ship])
        if options[ship, berth]["handling"] == FORBIDDEN:
            allowed = _nearest_allowed(options[ship], keys[ship])
            keys[ship] = allowed + min(keys[ship] - berth, 1 - 1e-9)
            berth = allowed
        slots, index = sequences.slots[berth], sequences.stop[berth]
        while index > 1 and keys[ship] < keys[slots[index - 1]["ship"]]:
            put(sequences, berth, index, signed(slots[index - 1]["ship"]))
            index -= 1
        put(sequences, berth, index, ship)
        sequences.stop[berth] += 1
    for berth in range(len(sequences.stop)):
        retime(options, sequences, berth, signed(1), sequences.stop[berth])


@inline_kernel
def _nearest_allowed(choices: RecordArray, key: float) -> int:
    nearest, least = 0, np.inf
    for berth in range(len(choices)):
        if choices[berth]["handling"] != FORBIDDEN and abs(berth + 0.5 - key) < least:
            nearest, least = berth, abs(berth + 0.5 - key)
    return nearest


@kernel
def _swap_within_berths(options: RecordArray, keys: Reals, sequences: Sequences) -> None:
    """At each berth, exchange the keys of the pair of ships that gains most, if any gains."""
    row = sequences.spare
    for berth in range(len(sequences.stop)):
        slots = sequences.slots[berth]
        least, one, other = 0.0, 0, 0
        for first in range(1, sequences.stop[berth]):
            for last in range(first + 1, min(sequences.stop[berth], first + len(row))):
                for index in range(first + 1, last):
                    row[index - first]["ship"] = slots[index]["ship"]
                row[0]["ship"], row[last - first]["ship"] = slots[last]["ship"], slots[first]["ship"]
                change = replacement_cost(
                    options, sequences, berth, first, last + 1, row, signed(0), last + 1 - first
                )
                if change < least:
                    least, one, other = change, signed(slots[first]["ship"]), signed(slots[last]["ship"])
        keys[one], keys[other] = keys[other], keys[one]


@kernel
def _swap_between_berths(
    options: RecordArray, keys: Reals, sequences: Sequences, random: RandomState
) -> None:
    """Draw as many pairs of ships as there are ships; exchange the keys of the pair that gains most."""
    least, one, other = 0.0, 0, 0
    for _ in range(len(keys)):
        berth, second = (
            sequences.berth[random_below(random, len(keys))],
            sequences.berth[random_below(random, len(keys))],
        )
        if berth == second:
            continue
        here = 1 + random_below(random, sequences.stop[berth] - 1)
        there = 1 + random_below(random, sequences.stop[second] - 1)
        row, second_row = sequences.slots[berth], sequences.slots[second]
        change = replacement_cost(options, sequences, berth, here, here + 1, second_row, there, there + 1)
        change += replacement_cost(options, sequences, second, there, there + 1, row, here, here + 1)
        if change < least:
            least, one, other = change, signed(row[here]["ship"]), signed(second_row[there]["ship"])
    keys[one], keys[other] = keys[other], keys[one]
