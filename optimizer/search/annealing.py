"""Simulated annealing over exchanges of short rows of ships."""

import numpy as np
from numpy.typing import NDArray

from optimizer.compiled import inline_kernel, kernel
from optimizer.problem import FORBIDDEN
from optimizer.randomness import RandomState, random_bits
from optimizer.search.lineup import LONGEST_PIECE, Lineup, replace, replacement_cost, slot_at
from optimizer.search.tables import Records

Choices = NDArray[np.int32]
"""Per ship, `CHOICES` berths to draw from. A berth appears as often as it deserves to be tried."""

CHOICES = 64

# Quantiles of the exponential distribution, rounded so that no machine's logarithm changes a decision.
_ALLOWANCE = np.round(-np.log((np.arange(256) + 0.5) / 256), 4)


@kernel
def favour_quick_berths(options: Records, choices: Choices) -> None:
    """Fill `choices` with each ship's allowed berths, the quicker ones more often."""
    for ship in range(len(options)):
        total = 0.0
        for option in options[ship]:
            if option["handling"] != FORBIDDEN:
                total += 1.0 / (1.0 + option["handling"]) ** 2
        filled, share = 0, 0.0
        for berth in range(options.shape[1]):
            if options[ship, berth]["handling"] != FORBIDDEN:
                share += 1.0 / (1.0 + options[ship, berth]["handling"]) ** 2
                while filled < CHOICES and (filled + 0.5) * total <= share * CHOICES:
                    choices[ship, filled] = berth
                    filled += 1


@inline_kernel
def _copy(lineup: Lineup, berth: int, first: int, stop: int, piece: int, count: int) -> int:
    for index in range(first, stop):
        lineup.pieces[piece, count + index - first] = lineup.slots[berth, index]["ship"]
    return count + stop - first


@kernel
def try_moves(
    options: Records, choices: Choices, lineup: Lineup, random: RandomState, temperature: float, moves: int
) -> None:
    """Try random moves at one temperature."""
    slots = lineup.slots
    zero = np.int64(0)
    one = zero + 1
    for _ in range(moves):
        bits, more = random_bits(random), random_bits(random)
        berth = lineup.berth[((bits & 0xFFFFFF) * len(options)) >> 24]
        first = 1 + ((((bits >> 24) & 0xFFFFFF) * (lineup.stop[berth] - 1)) >> 24)
        slot = slots[berth, first]
        other = np.int64(choices[slot["ship"], (bits >> 48) & (CHOICES - 1)])
        allowance = temperature * _ALLOWANCE[(bits >> 54) & 255]
        if other == berth:
            last = first + 1 + ((more & 7) * ((more >> 3) & 7) >> 3)
            if last >= lineup.stop[berth]:
                continue
            kind = (more >> 6) & 3
            if kind == 0:
                count = _copy(lineup, berth, first + 1, last + 1, zero, zero)
                count = _copy(lineup, berth, first, first + 1, zero, count)
            elif kind == 1:
                count = _copy(lineup, berth, last, last + 1, zero, zero)
                count = _copy(lineup, berth, first, last, zero, count)
            else:
                count = _copy(lineup, berth, first, last + 1, zero, zero)
                lineup.pieces[0, 0], lineup.pieces[0, count - 1] = slots[berth, last]["ship"], slot["ship"]
            if replacement_cost(options, lineup, berth, first, last + 1, zero, count) < allowance:
                replace(options, lineup, berth, first, last + 1, zero, count)
            continue
        target = slot_at(lineup, other, slot["start"]) + (more & 1) + ((more >> 1) & 1) * ((more >> 2) & 1)
        if (more >> 3) & 3 == 0:
            target += ((more >> 5) & 7) - 4
        target = max(1, min(target, lineup.stop[other]))
        kind = (more >> 8) & 15
        given, taken = 1, 1
        if kind < 4:
            taken = 0
        elif kind >= 14:
            given = taken = LONGEST_PIECE
            if lineup.stop[berth] - first > LONGEST_PIECE:
                given = taken = 4
        elif kind >= 9:
            given, taken = 1 + ((more >> 12) & 3) % 3, 1 + ((more >> 14) & 3) % 3
        stop = min(first + given, lineup.stop[berth])
        target_stop = min(target + taken, lineup.stop[other])
        given = _copy(lineup, berth, first, stop, zero, zero)
        taken = _copy(lineup, other, target, target_stop, one, zero)
        change = replacement_cost(options, lineup, berth, first, stop, one, taken)
        if change == np.inf:
            continue
        if change + replacement_cost(options, lineup, other, target, target_stop, zero, given) < allowance:
            replace(options, lineup, berth, first, stop, one, taken)
            replace(options, lineup, other, target, target_stop, zero, given)
