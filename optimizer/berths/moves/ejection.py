"""Meeting tight time windows: late ships leave the schedule, and force their way back in one by one.

A ship that finds no room ejects others. Each ship counts how often it has found none, and those with the
least count are ejected first, so the ships that are hard to place come to keep their places. The idea is
that of Nagata and Bräysy (2009) for vehicle routing.
"""

import numpy as np

from optimizer.berths.moves.annealing import CHOICES, Choices, fill_choices, try_moves
from optimizer.berths.moves.positions import SCORE, decode, encode
from optimizer.berths.moves.sequences import Sequences, new_sequences, replace, slot_at
from optimizer.berths.options import cost_scale
from optimizer.berths.parameters import EJECTION
from optimizer.berths.problem import FORBIDDEN
from optimizer.kernels.arrays import Integers, Reals, RecordArray
from optimizer.kernels.compiling import inline_kernel, kernel, signed
from optimizer.kernels.randomness import RandomState, random_state, random_unit
from optimizer.swarm.meter import Meter

_NOBODY = 0  # the slot that never holds a ship


def make_room(
    options: RecordArray, position: RecordArray, affinity: Reals, seed: int, meter: Meter
) -> RecordArray | None:
    """A position near this one in which no ship is late, or None if the budget runs out first."""
    ships, berths = options.shape
    sequences, random, scale = new_sequences(ships, berths), random_state(seed), cost_scale(options)
    sequences.totals[0]["penalty"] = 1e6 * scale
    decode(options, position, sequences, position["start"].argsort(kind="stable"))
    choices = np.empty((ships, CHOICES), np.int32)
    fill_choices(affinity, np.arange(ships), np.arange(berths), choices)
    pool, failures = np.empty(ships, np.int64), np.ones(ships)
    placed = np.empty(ships, np.int64)
    size = _evict_late(options, sequences, pool)
    while size > 0 and meter.progress() < 1:
        for _ in range(8):
            size = _place_last(options, sequences, pool, size, failures, random)
            if size <= 0:
                break
            _anneal_placed(options, sequences, placed, choices, random, EJECTION.temperature * scale)
            meter.spent += EJECTION.moves + 50 * berths
    if size:
        return None
    found = np.empty_like(position)
    encode(sequences, found, np.empty(1, SCORE)[0])
    return found


@kernel
def _evict_late(options: RecordArray, sequences: Sequences, pool: Integers) -> int:
    """Move ships to the pool until none is late, and return their number."""
    size = signed(0)
    for berth in range(len(sequences.stop)):
        index = signed(1)
        while index < sequences.stop[berth]:
            if sequences.slots[berth, index]["late"]:
                size = _eject(options, sequences, berth, index, pool, size)
            else:
                index += 1
    return size


@inline_kernel
def _eject(
    options: RecordArray, sequences: Sequences, berth: int, index: int, pool: Integers, size: int
) -> int:
    pool[size] = sequences.slots[berth, index]["ship"]
    replace(options, sequences, berth, index, index + 1, signed(0), signed(0))
    return size + 1


@kernel
def _place_last(
    options: RecordArray,
    sequences: Sequences,
    pool: Integers,
    size: int,
    failures: Reals,
    random: RandomState,
) -> int:
    """Put in the pool's last ship, ejecting up to two others. Returns the pool's new size."""
    ship = pool[size - 1]
    least, best = np.inf, (signed(0), signed(0), signed(0), signed(0))
    for berth in range(len(sequences.stop)):
        option = options[ship, berth]
        if option["handling"] == FORBIDDEN or option["ready"] + option["handling"] > option["due"]:
            continue
        stop = min(slot_at(sequences, berth, option["due"]) + 1, sequences.stop[berth]) + 1
        for index in range(
            max(slot_at(sequences, berth, option["ready"]), stop - EJECTION.most_places), stop
        ):
            price, one, two = _cheapest_room(options, sequences, berth, ship, index, failures, least, random)
            if price < least:
                least, best = price, (berth, index, one, two)
    if least == np.inf:
        # No two ships make room. Another ship gets its turn first.
        pool[0], pool[size - 1] = ship, pool[0]
        failures[ship] += 1
        return size
    berth, index, one, two = best
    size -= 1
    for gone in (two, one):
        if gone != _NOBODY:
            size = _eject(options, sequences, berth, gone, pool, size)
            index -= gone < index
    failures[ship] += two != _NOBODY
    sequences.spare[0]["ship"] = ship
    replace(options, sequences, berth, index, index, signed(0), signed(1))
    return size


@inline_kernel
def _cheapest_room(
    options: RecordArray,
    sequences: Sequences,
    berth: int,
    ship: int,
    index: int,
    failures: Reals,
    least: float,
    random: RandomState,
) -> tuple[float, int, int]:
    """The price and slots of the ships to eject for one before slot `index`, if that is below `least`."""
    slots, best = sequences.slots[berth], (least, signed(_NOBODY), signed(_NOBODY))
    low, high = max(1, index - EJECTION.reach), min(sequences.stop[berth], index + EJECTION.reach)
    # The slot before `low` stands for nobody.
    for first in range(low - 1, high):
        for second in range(first + (first >= low), high):
            one, two = first * (first >= low), second * (second >= low)
            price = 0.0
            for gone in (one, two):
                if gone != _NOBODY:
                    price += failures[slots[gone]["ship"]]
            if price < best[0]:
                price += random_unit(random) / 2  # breaks ties
                if price < best[0] and _fits(options, sequences, berth, ship, index, one, two):
                    best = price, one, two
    return best


@inline_kernel
def _fits(
    options: RecordArray, sequences: Sequences, berth: int, ship: int, index: int, one: int, two: int
) -> bool:
    """Whether no ship is late with this one before slot `index`, and without those in slots `one` < `two`."""
    slots = sequences.slots[berth]
    first = min(index, one or two or index)
    free = slots[first - 1]["end"]
    for slot in range(first, sequences.stop[berth] + 1):
        if slot == index:
            free = max(free, options[ship, berth]["ready"]) + options[ship, berth]["handling"]
            if free > options[ship, berth]["due"]:
                return False
        if slot == sequences.stop[berth] or (slot >= index and free <= slots[slot]["start"]):
            break
        if slot != one and slot != two:
            option = options[slots[slot]["ship"], berth]
            free = max(free, option["ready"]) + option["handling"]
            if free > option["due"]:
                return False
    return True


@kernel
def _anneal_placed(
    options: RecordArray,
    sequences: Sequences,
    placed: Integers,
    choices: Choices,
    random: RandomState,
    temperature: float,
) -> None:
    count = 0
    for berth in range(len(sequences.stop)):
        for index in range(1, sequences.stop[berth]):
            placed[count] = sequences.slots[berth, index]["ship"]
            count += 1
    if count:
        try_moves(options, sequences, placed[:count], choices, random, temperature, signed(EJECTION.moves))
