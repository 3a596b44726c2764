"""Simulated annealing over exchanges of short rows of ships."""

import numpy as np
from numpy.typing import NDArray

from optimizer.berths.moves.sequences import LONGEST_ROW, Sequences, replace, replacement_cost, slot_at
from optimizer.berths.problem import FORBIDDEN
from optimizer.kernels.arrays import Integers, Reals, RecordArray
from optimizer.kernels.compiling import inline_kernel, kernel, signed, unsigned
from optimizer.kernels.randomness import EXPONENTIAL, RandomState, random_bits

Choices = NDArray[np.int32]
"""Per ship, `CHOICES` berths to draw from. A berth appears as often as it deserves to be tried."""

CHOICES = 64

# How many slots from the same moment an exchange aims, and how many ships it gives and takes.
_OFFSETS = np.array([0] * 9 + [1, -1] * 2 + [1, 2, -2])
_ROWS = np.array([(1, 0)] * 4 + [(1, 1)] * 6 + [(2, 1), (1, 2), (2, 2), (3, 2)] + [(LONGEST_ROW,) * 2] * 2)
# How many slots apart two ships of one berth are when they are reordered.
_REACHES = np.array([1] * 8 + [2] * 3 + [3, 3, 4, 6, 9])


def affinity_by_speed(options: RecordArray) -> Reals:
    """Per ship and berth, how much the pair deserves to be tried: more where handling is quick."""
    affinity = np.empty(options.shape)
    _rate_by_speed(options, affinity)
    return affinity


@kernel
def _rate_by_speed(options: RecordArray, affinity: Reals) -> None:
    for ship in range(options.shape[0]):
        total = 0.0
        for berth in range(options.shape[1]):
            handling = options[ship, berth]["handling"]
            affinity[ship, berth] = 0.0 if handling == FORBIDDEN else 1 / (1.0 + handling) / (1.0 + handling)
            total += affinity[ship, berth]
        for berth in range(options.shape[1]):
            affinity[ship, berth] /= total


@kernel
def fill_choices(affinity: Reals, ships: Integers, berths: Integers, choices: Choices) -> None:
    """Let each of the ships choose among the berths, in proportion to its affinity."""
    for ship in ships:
        total = 0.0
        for berth in berths:
            total += affinity[ship, berth]
        filled, share = 0, 0.0
        for berth in berths:
            share += affinity[ship, berth]
            while filled < CHOICES and (filled + 0.5) * total < share * CHOICES:
                choices[ship, filled] = berth
                filled += 1


@kernel
def try_moves(
    options: RecordArray,
    sequences: Sequences,
    ships: Integers,
    choices: Choices,
    random: RandomState,
    temperature: float,
    moves: int,
) -> None:
    """Try random moves at the berths of `ships`. Each move takes its choices from the bits of two draws."""
    for _ in range(moves):
        bits, shape = random_bits(random), random_bits(random)
        berth = sequences.berth[unsigned(ships[unsigned(((bits & 0xFFFFFF) * len(ships)) >> 24)])]
        first = 1 + ((((bits >> 24) & 0xFFFFFF) * (sequences.stop[unsigned(berth)] - 1)) >> 24)
        ship = sequences.slots[unsigned(berth), unsigned(first)]["ship"]
        other = signed(choices[ship, (bits >> 48) & (CHOICES - 1)])
        allowance = temperature * EXPONENTIAL[(bits >> 54) & 255]
        if other == berth:
            _try_reordering(options, sequences, berth, first, shape, allowance)
        else:
            _try_exchange(options, sequences, berth, first, other, shape, allowance)


@inline_kernel
def _try_reordering(
    options: RecordArray, sequences: Sequences, berth: int, first: int, shape: int, allowance: float
) -> None:
    """Within a berth: swap a ship with a later one, or move either next to the other."""
    slots, spare = sequences.slots[unsigned(berth)], sequences.spare
    last = first + _REACHES[shape & 15]
    if last >= sequences.stop[berth]:
        return
    count, turn = last + 1 - first, ((((shape >> 9) & 255) * 3) >> 8) - 1
    for index in range(1, count - 1):
        spare[unsigned(index)]["ship"] = slots[unsigned(first + index + turn)]["ship"]
    spare[0]["ship"] = slots[first + 1 if turn > 0 else last]["ship"]
    spare[count - 1]["ship"] = slots[last - 1 if turn < 0 else first]["ship"]
    if replacement_cost(options, sequences, berth, first, last + 1, spare, signed(0), count) < allowance:
        replace(options, sequences, berth, first, last + 1, signed(0), count)


@inline_kernel
def _try_exchange(
    options: RecordArray,
    sequences: Sequences,
    berth: int,
    first: int,
    other: int,
    shape: int,
    allowance: float,
) -> None:
    """Between berths: trade a row of ships for a row, perhaps empty, at about the same time."""
    here, there = sequences.slots[unsigned(berth)], sequences.slots[unsigned(other)]
    slot = here[unsigned(first)]
    time = slot["start"] + (slot["end"] - slot["start"]) // 2
    target = slot_at(sequences, other, time) + _OFFSETS[shape & 15]
    target = max(1, min(target, sequences.stop[unsigned(other)]))
    given, taken = _ROWS[(shape >> 4) & 15, 0], _ROWS[(shape >> 4) & 15, 1]
    # Trading whole tails is only cheap, and likely to help, near the end.
    if given == LONGEST_ROW and max(sequences.stop[berth] - first, sequences.stop[other] - target) > given:
        given = taken = 3 + ((shape >> 8) & 3)
    stop, target_stop = (
        min(first + given, sequences.stop[unsigned(berth)]),
        min(target + taken, sequences.stop[unsigned(other)]),
    )
    change = replacement_cost(options, sequences, berth, first, stop, there, target, target_stop)
    if change == np.inf:
        return
    if (
        change + replacement_cost(options, sequences, other, target, target_stop, here, first, stop)
        < allowance
    ):
        given, taken = stop - first, target_stop - target
        for index in range(given):
            sequences.spare[index]["ship"] = here[first + index]["ship"]
        for index in range(taken):
            sequences.spare[given + index]["ship"] = there[target + index]["ship"]
        replace(options, sequences, berth, first, stop, given, given + taken)
        replace(options, sequences, other, target, target_stop, signed(0), given)
