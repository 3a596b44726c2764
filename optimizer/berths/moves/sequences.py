"""The schedule under search: the ships of each berth in order, each starting as early as it can.

A run is a stretch of ships at one berth with no idle time between them. Each slot sums up the rest of its
run, so that the cost of shifting all of that run takes one step, and a delay is followed only until idle
time absorbs it.
"""

from typing import NamedTuple

import numpy as np

from optimizer.berths.problem import FORBIDDEN
from optimizer.kernels.arrays import Integers, RecordArray
from optimizer.kernels.compiling import inline_kernel, kernel, signed, unsigned

SLOT = np.dtype(
    [
        ("ship", np.uint32),
        ("run_length", np.int32),  # this and the next three cover the run from this slot on
        ("run_weight", np.float64),
        ("room_earlier", np.int64),
        ("room_later", np.int64),
        ("start", np.int64),
        ("end", np.int64),
        ("cost", np.float64),
        ("late", np.float64),
    ]
)
TOTALS = np.dtype([("cost", np.float64), ("late", np.float64), ("penalty", np.float64)])

LONGEST_ROW = 32
"""The most ships that one move may put into a berth."""


class Sequences(NamedTuple):
    """Invariant: the slots and totals agree with the order of ships in the slots.

    Attributes:
        slots: Per berth, a `SLOT` for each ship there. Slot 0 is an empty one that ends at time 0.
        stop: Per berth, the index after its last slot.
        berth: Per ship, where it is.
        totals: One `TOTALS`: the cost, the time by which ships are late, and the price of a unit of that.
        spare: Slots in which a move arranges the ships that it is about to put in.
    """

    slots: RecordArray
    stop: Integers
    berth: Integers
    totals: RecordArray
    spare: RecordArray


def new_sequences(ships: int, berths: int) -> Sequences:
    """Room for the sequences of all berths. `clear` them before use."""
    return Sequences(
        np.empty((berths, ships + 2), SLOT),
        np.empty(berths, np.int64),
        np.empty(ships, np.int64),
        np.zeros(1, TOTALS),
        np.empty(2 * LONGEST_ROW, SLOT),
    )


@kernel
def clear(sequences: Sequences) -> None:
    """Take out every ship."""
    for berth in range(len(sequences.stop)):
        sequences.stop[berth] = 1
        sequences.slots[berth, 0]["end"] = 0
    sequences.totals[0]["cost"] = 0.0
    sequences.totals[0]["late"] = 0.0


@inline_kernel
def slot_at(sequences: Sequences, berth: int, time: int) -> int:
    """The first slot that ends after `time`, or the berth's stop."""
    low, count = 0, sequences.stop[berth]
    while count > 1:
        half = count >> 1
        low += half * (sequences.slots[unsigned(berth), unsigned(low + half)]["end"] <= time)
        count -= half
    return low + 1


@inline_kernel
def replacement_cost(
    options: RecordArray,
    sequences: Sequences,
    berth: int,
    first: int,
    stop: int,
    row: RecordArray,
    low: int,
    high: int,
) -> float:
    """The change in penalised cost if the ships of `row[low:high]` took the place of slots [first, stop)."""
    slots, penalty = sequences.slots[unsigned(berth)], sequences.totals[0]["penalty"]
    change = 0.0
    free = slots[unsigned(first - 1)]["end"]
    while low < high:
        option = options[row[unsigned(low)]["ship"], unsigned(berth)]
        if option["handling"] == FORBIDDEN:
            return np.inf
        start = max(free, option["ready"])
        free = start + option["handling"]
        change += option["base"] + option["weight"] * (start - option["ready"])
        change += penalty * max(0, free - option["due"])
        low += 1
    while first < stop:
        change -= slots[unsigned(first)]["cost"] + penalty * slots[unsigned(first)]["late"]
        first += 1
    index = stop
    while index < sequences.stop[unsigned(berth)]:
        slot = slots[unsigned(index)]
        option = options[slot["ship"], unsigned(berth)]
        shift = max(free, option["ready"]) - slot["start"]
        if shift == 0:
            break
        if -slot["room_earlier"] <= shift <= slot["room_later"] and slot["room_later"] >= 0:
            change += shift * slot["run_weight"]
            index += slot["run_length"]
        else:
            late = max(0, slot["end"] + shift - option["due"])
            change += shift * option["weight"] + penalty * (late - slot["late"])
            index += 1
        free = slots[unsigned(index - 1)]["end"] + shift
    return change


@kernel
def replace(
    options: RecordArray, sequences: Sequences, berth: int, first: int, stop: int, low: int, high: int
) -> None:
    """Put the ships of `sequences.spare[low:high]` in the place of slots [first, stop)."""
    slots, totals = sequences.slots[berth], sequences.totals[0]
    for index in range(first, stop):
        totals["cost"] -= slots[index]["cost"]
        totals["late"] -= slots[index]["late"]
    growth = (high - low) - (stop - first)
    if growth > 0:
        for index in range(sequences.stop[berth] - 1, stop - 1, -1):
            slots[index + growth] = slots[index]
    elif growth < 0:
        for index in range(stop, sequences.stop[berth]):
            slots[index + growth] = slots[index]
    sequences.stop[berth] += growth
    for index in range(high - low):
        put(sequences, berth, first + index, signed(sequences.spare[low + index]["ship"]))
    retime(options, sequences, berth, first, stop + growth)


@inline_kernel
def put(sequences: Sequences, berth: int, index: int, ship: int) -> None:
    """Write a ship into a vacant slot. `retime` must follow."""
    slot = sequences.slots[berth, index]
    slot["ship"] = ship
    slot["cost"] = 0.0
    slot["late"] = 0.0
    sequences.berth[ship] = berth


@kernel
def retime(options: RecordArray, sequences: Sequences, berth: int, first: int, stop: int) -> None:
    """Restore the invariant after slots [first, stop) were written."""
    slots, totals = sequences.slots[berth], sequences.totals[0]
    index = first
    while index < sequences.stop[berth]:
        slot = slots[index]
        option = options[slot["ship"], berth]
        start = max(slots[index - 1]["end"], option["ready"])
        if index >= stop and start == slot["start"]:
            break
        cost = option["base"] + option["weight"] * (start - option["ready"])
        late = max(0, start + option["handling"] - option["due"])
        totals["cost"] += cost - slot["cost"]
        totals["late"] += late - slot["late"]
        slot["start"], slot["end"] = start, start + option["handling"]
        slot["cost"], slot["late"] = cost, late
        index += 1
    _sum_up_runs(options, slots, berth, first, index, sequences.stop[berth])


@inline_kernel
def _sum_up_runs(
    options: RecordArray, slots: RecordArray, berth: int, first: int, stop: int, last_stop: int
) -> None:
    for index in range(stop - 1, 0, -1):
        slot, following = slots[index], slots[index + 1]
        joined = index + 1 < last_stop and following["start"] == slot["end"]
        if index < first - 1 and not joined:
            break
        option = options[slot["ship"], berth]
        earlier, later = slot["start"] - option["ready"], option["due"] - slot["end"]
        if joined:
            slot["run_length"] = following["run_length"] + 1
            slot["run_weight"] = following["run_weight"] + option["weight"]
            slot["room_earlier"] = min(earlier, following["room_earlier"])
            slot["room_later"] = min(later, following["room_later"])
        else:
            slot["run_length"], slot["run_weight"] = 1, option["weight"]
            slot["room_earlier"], slot["room_later"] = earlier, later


@kernel
def insert_cheapest(options: RecordArray, sequences: Sequences, ship: int) -> None:
    """Add a ship where it raises the penalised cost least: soon after it is ready, or last at a berth."""
    sequences.spare[0]["ship"] = ship
    least, best_berth, best_index = np.inf, 0, 0
    for berth in range(len(sequences.stop)):
        if options[ship, berth]["handling"] == FORBIDDEN:
            continue
        first = slot_at(sequences, berth, options[ship, berth]["ready"])
        for turn in range(min(LONGEST_ROW, sequences.stop[berth] - first) + 1):
            index = first + turn if turn < LONGEST_ROW else sequences.stop[berth]
            change = replacement_cost(
                options, sequences, berth, index, index, sequences.spare, signed(0), signed(1)
            )
            if change < least:
                least, best_berth, best_index = change, berth, index
    replace(options, sequences, best_berth, best_index, best_index, signed(0), signed(1))
