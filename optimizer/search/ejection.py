"""Meeting tight time windows: late ships leave the schedule, and force their way back in one by one.

A ship that finds no room ejects others. Each ship counts how often it has found none, and those with the
least count are ejected first, so the ships that are hard to place come to keep their places. The idea is
that of Nagata and Bräysy (2009) for vehicle routing.
"""

import numpy as np

from optimizer.compiled import inline_kernel, kernel, signed
from optimizer.meter import Meter
from optimizer.problem import FORBIDDEN, Integers, Reals
from optimizer.randomness import RandomState, random_state, random_unit
from optimizer.search.annealing import CHOICES, Choices, fill_choices, try_moves
from optimizer.search.lineup import Lineup, new_lineup, replace, slot_at
from optimizer.search.positions import SCORE, decode, encode
from optimizer.search.tables import Records, cost_scale

_HEAT, _MOVES = 0.8, 300  # the annealing after each ejection, which makes no ship late
_REACH = 5  # how many slots from the newcomer an ejected ship may lie
_MOST_PLACES = 20  # tried at each berth, back from the ship's latest departure
_NOBODY = 0  # the slot that never holds a ship


def make_room(
    options: Records, position: Records, affinity: Reals, seed: int, meter: Meter
) -> Records | None:
    """A position near this one in which no ship is late, or None if the budget runs out first."""
    ships, berths = options.shape
    lineup, random, scale = new_lineup(ships, berths), random_state(seed), cost_scale(options)
    lineup.totals[0]["penalty"] = 1e6 * scale
    decode(options, position, lineup, position["start"].argsort(kind="stable"))
    choices = np.empty((ships, CHOICES), np.int32)
    fill_choices(affinity, np.arange(ships), np.arange(berths), choices)
    pool, failures = np.empty(ships, np.int64), np.ones(ships)
    placed = np.empty(ships, np.int64)
    size = _evict_late(options, lineup, pool)
    while size > 0 and meter.progress() < 1:
        for _ in range(8):
            size = _place_last(options, lineup, pool, size, failures, random)
            if size <= 0:
                break
            _stir(options, lineup, placed, choices, random, _HEAT * scale)
            meter.spent += _MOVES + 50 * berths
    if size:
        return None
    found = np.empty_like(position)
    encode(lineup, found, np.empty(1, SCORE)[0])
    return found


@kernel
def _evict_late(options: Records, lineup: Lineup, pool: Integers) -> int:
    """Move ships to the pool until none is late, and return their number."""
    size = signed(0)
    for berth in range(len(lineup.stop)):
        index = signed(1)
        while index < lineup.stop[berth]:
            if lineup.slots[berth, index]["late"]:
                size = _eject(options, lineup, berth, index, pool, size)
            else:
                index += 1
    return size


@inline_kernel
def _eject(options: Records, lineup: Lineup, berth: int, index: int, pool: Integers, size: int) -> int:
    pool[size] = lineup.slots[berth, index]["ship"]
    replace(options, lineup, berth, index, index + 1, signed(0), signed(0))
    return size + 1


@kernel
def _place_last(
    options: Records, lineup: Lineup, pool: Integers, size: int, failures: Reals, random: RandomState
) -> int:
    """Put in the pool's last ship, ejecting up to two others. Returns the pool's new size."""
    ship = pool[size - 1]
    least, best = np.inf, (signed(0), signed(0), signed(0), signed(0))
    for berth in range(len(lineup.stop)):
        option = options[ship, berth]
        if option["handling"] == FORBIDDEN or option["ready"] + option["handling"] > option["due"]:
            continue
        stop = min(slot_at(lineup, berth, option["due"]) + 1, lineup.stop[berth]) + 1
        for index in range(max(slot_at(lineup, berth, option["ready"]), stop - _MOST_PLACES), stop):
            price, one, two = _cheapest_room(options, lineup, berth, ship, index, failures, least, random)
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
            size = _eject(options, lineup, berth, gone, pool, size)
            index -= gone < index
    failures[ship] += two != _NOBODY
    lineup.spare[0]["ship"] = ship
    replace(options, lineup, berth, index, index, signed(0), signed(1))
    return size


@inline_kernel
def _cheapest_room(
    options: Records,
    lineup: Lineup,
    berth: int,
    ship: int,
    index: int,
    failures: Reals,
    least: float,
    random: RandomState,
) -> tuple[float, int, int]:
    """The price and slots of the ships to eject for one before slot `index`, if that is below `least`."""
    slots, best = lineup.slots[berth], (least, signed(_NOBODY), signed(_NOBODY))
    low, high = max(1, index - _REACH), min(lineup.stop[berth], index + _REACH)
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
                if price < best[0] and _fits(options, lineup, berth, ship, index, one, two):
                    best = price, one, two
    return best


@inline_kernel
def _fits(options: Records, lineup: Lineup, berth: int, ship: int, index: int, one: int, two: int) -> bool:
    """Whether no ship is late with this one before slot `index`, and without those in slots `one` < `two`."""
    slots = lineup.slots[berth]
    first = min(index, one or two or index)
    free = slots[first - 1]["end"]
    for slot in range(first, lineup.stop[berth] + 1):
        if slot == index:
            free = max(free, options[ship, berth]["ready"]) + options[ship, berth]["handling"]
            if free > options[ship, berth]["due"]:
                return False
        if slot == lineup.stop[berth] or (slot >= index and free <= slots[slot]["start"]):
            break
        if slot != one and slot != two:
            option = options[slots[slot]["ship"], berth]
            free = max(free, option["ready"]) + option["handling"]
            if free > option["due"]:
                return False
    return True


@kernel
def _stir(
    options: Records, lineup: Lineup, placed: Integers, choices: Choices, random: RandomState, heat: float
) -> None:
    count = 0
    for berth in range(len(lineup.stop)):
        for index in range(1, lineup.stop[berth]):
            placed[count] = lineup.slots[berth, index]["ship"]
            count += 1
    if count:
        try_moves(options, lineup, placed[:count], choices, random, heat, signed(_MOVES))
