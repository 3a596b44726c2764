"""Simulated annealing whose move takes a few related ships off the quay, and puts them back one by one."""

from typing import NamedTuple

import numpy as np

from optimizer.kernels.arrays import Integers, Reals, Record, RecordArray
from optimizer.kernels.compiling import inline_kernel, kernel, signed, unsigned
from optimizer.kernels.randomness import RandomState, random_below, random_exponential, random_unit
from optimizer.quays.moves.insertion import BIAS, insert, occupy
from optimizer.quays.moves.layout import (
    SLOT,
    Layout,
    chain_of,
    link,
    new_layout,
    renew_ranges,
    slide_to_preferred,
    sort_along_quay,
    take_out,
)
from optimizer.quays.options import Options, Scales
from optimizer.quays.parameters import RUIN


class Annealing(NamedTuple):
    """A layout under search, with the best stays of its free ships so far.

    Attributes:
        kept: The free ships' slots before the move, for taking it back.
        least: Per free ship, its cost if it had the port to itself.
        score: How late the best stays are in all, and what they cost.
    """

    layout: Layout
    kept: RecordArray
    removed: Integers
    least: Reals
    bias: Record
    best: RecordArray
    score: Reals


def new_annealing(stays: RecordArray, pinned: int, least: Reals, penalty: float) -> Annealing:
    """Room for annealing these stays, which are overwritten with the best ones."""
    free, bias = len(stays), np.zeros(1, BIAS)
    bias["penalty"] = penalty
    memory = np.empty(free, SLOT), np.empty(free, np.int64)
    return Annealing(new_layout(free, pinned), memory[0], memory[1], least, bias, stays, np.full(2, np.inf))


@kernel
def lay_out(
    table: Options,
    state: Annealing,
    ships: Integers,
    pinned: RecordArray,
    fixed: Integers,
    random: RandomState,
) -> None:
    """Load the stays. Ships without one are inserted in the order given. `fixed` is by quay."""
    layout, slots = state.layout, state.layout.slots
    for number in range(len(slots)):
        slot = slots[number]
        stay = state.best[number] if number < layout.free else pinned[number - layout.free]
        slot["quay"], slot["start"], slot["end"] = stay["quay"], stay["start"], stay["end"]
        slot["clear"] = stay["end"] + table.changeover
        slot["x"] = slot["low"] = slot["high"] = stay["x"]
        slot["size"], slot["cranes"], slot["chain"] = (
            stay["size"],
            stay["cranes"],
            chain_of(stay["cranes"], fixed[stay["quay"]]),
        )
        slot["low_crane"], slot["high_crane"] = stay["crane"], stay["crane"] - min(0, slot["chain"])
        slot["left"] = slot["right"] = slot["preferred"] = 0
        slot["distance_cost"], slot["time_cost"], slot["late"] = 0.0, 0.0, stay["late"]
        if number < layout.free:
            slot["ship"], slot["quay"] = ships[number], -1
            if stay["option"] >= 0:
                occupy(table, slot, stay["option"], stay["start"], stay["end"], stay["x"])
    for number in range(layout.free):
        slot = slots[number]
        for other_number in range(number + 1, len(slots) if slot["quay"] >= 0 else 0):
            other = slots[other_number]
            if (
                other["quay"] == slot["quay"]
                and other["start"] < slot["clear"]
                and other["clear"] > slot["start"]
                and other["size"]
            ):
                link(layout, number, other_number, other["x"] < slot["x"])
    sort_along_quay(layout, signed(0))
    renew_ranges(layout)
    for number in range(layout.free):
        if slots[number]["quay"] < 0:
            insert(table, layout, number, state.bias[0], np.inf, random)
            sort_along_quay(layout, signed(0))
    slide_to_preferred(slots, (1 << layout.free) - 1)
    _note_if_best(state)


@kernel
def anneal(
    table: Options, state: Annealing, temperature: float, moves: int, scales: Scales, random: RandomState
) -> int:
    """Try moves at one temperature, and return the work done."""
    layout, slots, bias = state.layout, state.layout.slots, state.bias[0]
    current, inserted, by_place = 0.0, 0, False
    for number in range(layout.free):
        state.kept[number] = slots[number]
        current += _penalised(slots[number], bias)
        by_place |= slots[number]["distance_cost"] > 0
    for move in range(moves):
        lean = signed(0) if by_place else signed(1 if move & 16 else -1)
        ceiling = current + temperature * random_exponential(random)
        sort_along_quay(layout, lean)
        count = _ruin(table, state, scales, random)
        bias["noise"], bias["blink"] = (
            scales.cost * (RUIN.noise * random_unit(random) ** 2 + 1e-6),
            RUIN.blink,
        )
        bias["crane_price"] = (
            scales.cost / scales.stay * RUIN.crane_price * max(0.0, 2 * random_unit(random) - 1)
        )
        cost, tried = _recreate(table, state, count, lean, ceiling, random)
        inserted += tried + 1
        if cost <= ceiling:
            if cost < current or state.score[0] == np.inf:
                _note_if_best(state)
            current = cost
            for number in range(layout.free):
                state.kept[number] = slots[number]
        else:
            for number in range(layout.free):
                slots[number] = state.kept[number]
    return inserted * (4 + len(slots) // 4)


@inline_kernel
def _penalised(slot: Record, bias: Record) -> float:
    cost: float = slot["time_cost"] + slot["distance_cost"] * abs(slot["x"] - slot["preferred"])
    return cost + float(bias["penalty"] * slot["late"])


@kernel
def _ruin(table: Options, state: Annealing, scales: Scales, random: RandomState) -> int:
    """Take out the ships near a costly one, list them in an order for putting back, and count them."""
    layout, slots, bias = state.layout, state.layout.slots, state.bias[0]
    seed, rival = random_below(random, layout.free), random_below(random, layout.free)
    if (
        _penalised(slots[rival], bias) - state.least[rival]
        > _penalised(slots[seed], bias) - state.least[seed]
    ):
        seed = rival
    count = _list_near(table, state, seed, scales, random)
    _order_for_insertion(table, state, count, seed, scales, random)
    chosen = neighbours = 0
    for number in state.removed[:count]:
        chosen |= 1 << number
    waited = slots[seed]["start"] - table.options[slots[seed]["option"]]["ready"]
    if waited > RUIN.long_wait * scales.stay and random_unit(random) < RUIN.closing_up:
        since, later = slots[seed]["start"] - scales.stay * random_unit(random), 0
        for number in range(layout.free):
            if slots[number]["start"] >= since and not chosen >> number & 1:
                _sift(layout.keys, state.removed[count:], later, float(slots[number]["start"]), number)
                later += 1
        count += later if later <= RUIN.most_closed_up else 0
    for number in state.removed[:count]:
        neighbours |= take_out(slots, number)
    renew_ranges(layout)
    slide_to_preferred(slots, neighbours)
    return count


@inline_kernel
def _list_near(table: Options, state: Annealing, seed: int, scales: Scales, random: RandomState) -> int:
    """List the ships nearest to a moment of the seed's time in port, and at times its place. Count them."""
    slots, keys = state.layout.slots, state.layout.keys
    arrival = table.options[slots[seed]["option"]]["arrival"]
    time = arrival + (slots[seed]["end"] - arrival) * random_unit(random)
    second = float(slots[seed]["end"]) if random_unit(random) < RUIN.two_times else time
    place = slots[seed]["x"] + slots[seed]["size"] * random_unit(random)
    count = min(state.layout.free, RUIN.fewest + random_below(random, RUIN.most + 1 - RUIN.fewest))
    by_place, by_time = max(0.0, 2 * random_unit(random) - 1) / scales.size, 1 / scales.stay
    with_waiting, blur, listed = random_unit(random) < RUIN.with_waiting, 0.05 + random_unit(random), 0
    for number in range(state.layout.free):
        slot = slots[number]
        begin = table.options[unsigned(slot["option"])]["arrival"] if with_waiting else slot["start"]
        apart = min(max(begin - time, time - slot["end"]), max(begin - second, second - slot["end"]))
        key = by_time * max(apart, 0.0) + by_place * max(
            slot["x"] - place, place - slot["x"] - slot["size"], 0.0
        )
        if listed < count or key < keys[unsigned(count - 1)] or number == seed:
            key = -1.0 if number == seed else key + blur * random_unit(random)
            if listed < count or key < keys[unsigned(count - 1)]:
                listed = min(listed + 1, count)
                _sift(keys, state.removed, listed - 1, key, number)
    return count


@inline_kernel
def _order_for_insertion(
    table: Options, state: Annealing, count: int, seed: int, scales: Scales, random: RandomState
) -> None:
    """At random, or roughly by arrival, start, end or size."""
    rule, blur, turn = random_below(random, 6), 2 * random_unit(random), random_unit(random)
    for index in range(count):
        number = state.removed[index]
        slot, key = state.layout.slots[number], random_unit(random)
        option = table.options[slot["option"]]
        if number == seed and turn < RUIN.first_in + RUIN.last_in:
            key = -np.inf if turn < RUIN.first_in else np.inf
        elif rule == 5:
            key = -(1 + blur * key) * slot["size"] * option["handling"]
        elif rule:
            time = option["arrival"] if rule == 1 else slot["end"] if rule == 2 else slot["start"]
            key = time / scales.stay + blur * key
        _sift(state.layout.keys, state.removed, index, key, number)


@inline_kernel
def _sift(keys: Reals, numbers: Integers, index: int, key: float, number: int) -> None:
    """Put an entry in its place among the sorted ones before `index`."""
    while index and keys[unsigned(index - 1)] > key:
        keys[unsigned(index)], numbers[unsigned(index)] = (
            keys[unsigned(index - 1)],
            numbers[unsigned(index - 1)],
        )
        index -= 1
    keys[unsigned(index)], numbers[unsigned(index)] = key, number


@kernel
def _recreate(
    table: Options, state: Annealing, count: int, lean: int, ceiling: float, random: RandomState
) -> tuple[float, int]:
    """Put the ships back. Returns the penalised cost, infinite if over the ceiling, and the tries."""
    layout, slots, bias = state.layout, state.layout.slots, state.bias[0]
    for index in range(count + 1):
        cost = 0.0
        for number in range(layout.free):
            cost += _penalised(slots[number], bias) if slots[number]["quay"] >= 0 else state.least[number]
        if cost > ceiling or index == count:
            return cost if index == count else np.inf, index
        number = state.removed[index]
        sort_along_quay(layout, lean)
        moved = insert(table, layout, number, bias, ceiling - cost + state.least[number], random)
        if not moved:
            break
        if not lean:
            slide_to_preferred(slots, moved)
    return np.inf, index + 1


@kernel
def _note_if_best(state: Annealing) -> None:
    slots, late, cost = state.layout.slots, 0.0, 0.0
    for slot in slots[: state.layout.free]:
        late += slot["late"]
        cost += slot["time_cost"] + slot["distance_cost"] * abs(slot["x"] - slot["preferred"])
    if late < state.score[0] or (late == state.score[0] and cost <= state.score[1]):
        state.score[0], state.score[1] = late, cost
        for number in range(len(state.best)):
            slot, stay = slots[number], state.best[number]
            stay["option"], stay["quay"], stay["start"], stay["end"] = (
                slot["option"],
                slot["quay"],
                slot["start"],
                slot["end"],
            )
            stay["x"], stay["size"], stay["cranes"], stay["late"] = (
                slot["x"],
                slot["size"],
                slot["cranes"],
                slot["late"],
            )
            stay["crane"] = (slot["lowest_crane"] + slot["highest_crane"]) // 2 * (slot["chain"] > 0)
            stay["cost"] = slot["time_cost"] + slot["distance_cost"] * abs(slot["x"] - slot["preferred"])
