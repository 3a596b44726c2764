"""Simulated annealing over the order of the ships: for a backlog, where a move shifts all later ships.

A list is decoded in one pass: each ship starts as early as it can, as near to its target place as there is
room. It may start before a ship ahead of it by at most the list's lag, so that few stays can be in its way.
"""

from typing import NamedTuple

import numpy as np

from optimizer.kernels.arrays import Integers, Reals, Record, RecordArray
from optimizer.kernels.compiling import inline_kernel, kernel, signed, unsigned
from optimizer.kernels.randomness import RandomState, random_below, random_exponential, random_unit
from optimizer.quays.options import FAR, STAY, Options, time_cost, timing

ENTRY = np.dtype(
    [
        ("ship", np.int64),
        ("target", np.int64),
        ("earliest", np.int64),  # with `first_crane`, from 1, what a warm start asks for; else 0
        ("first_crane", np.int64),
        ("clock", np.int64),  # no later ship of the list starts before this
        *STAY.descr,
    ]
)
_PRESENT_PER_WORK = 4
_ALONGSIDE = np.dtype([(name, np.int64) for name in ("quay", "start", "end", "x", "size", "crane", "cranes")])


class PriorityList(NamedTuple):
    """Invariant between moves: `trial` equals `current`, whose stays are what its order decodes to.

    Attributes:
        pinned: The stays of other ships, by place.
        present: Working memory for the stays that have not ended, by place.
        lag: By how much a ship may start before one ahead of it.
        score: How late the `best` list is in all, and what it costs.
    """

    current: RecordArray
    trial: RecordArray
    best: RecordArray
    pinned: RecordArray
    present: RecordArray
    score: Reals
    lag: int


def new_list(
    ships: Integers, options: Integers, targets: Integers, pinned: RecordArray, lag: int
) -> PriorityList:
    """A list of these ships, in this order. `decode` it before use."""
    entries = np.zeros((3, len(ships)), ENTRY)
    entries["ship"], entries["option"], entries["target"] = ships, options, targets
    present = np.empty(len(ships) + len(pinned), _ALONGSIDE)
    return PriorityList(
        entries[0],
        entries[1],
        entries[2],
        pinned[pinned["x"].argsort(kind="stable")],
        present,
        np.full(2, np.inf),
        lag,
    )


def best_stays(state: PriorityList) -> RecordArray:
    """The stays of the best list, in its order."""
    return state.best[list(STAY.names or ())].astype(STAY)


@kernel
def decode(table: Options, state: PriorityList) -> None:
    """Give all ships their stays."""
    _decode_from(table, state, signed(0), len(state.trial), 0.0, np.inf, 0.0)
    for index in range(len(state.trial)):
        state.current[index] = state.trial[index]
    _note_if_best(state)


@kernel
def anneal(
    table: Options,
    state: PriorityList,
    temperature: float,
    moves: int,
    penalty: float,
    margin: float,
    random: RandomState,
) -> int:
    """Try moves at one temperature, and return the work done."""
    current, trial, work = state.current, state.trial, 0
    for _ in range(moves):
        low, high = _change(table, state, random)
        allowance = temperature * random_exponential(random)
        change, stop, effort = _decode_from(table, state, low, high, penalty, allowance, margin)
        work += 2 + effort // _PRESENT_PER_WORK
        source, target = (trial, current) if change <= allowance else (current, trial)
        for index in range(low, max(high, stop)):
            target[unsigned(index)] = source[unsigned(index)]
        if change < 0:
            _note_if_best(state)
    return work


@inline_kernel
def _change(table: Options, state: PriorityList, random: RandomState) -> tuple[int, int]:
    """Swap two ships, move a row of them, or aim one elsewhere. Returns the range that changed."""
    current, trial, kind = state.current, state.trial, random_below(random, 8)
    low = high = random_below(random, len(trial))
    if kind < 7:
        high = low + 1 + int(len(trial) * random_unit(random) ** 3)
        high = high if high < len(trial) else low
    if kind < 3:
        trial[low], trial[high] = current[high], current[low]
        trial[low]["target"], trial[high]["target"] = current[low]["target"], current[high]["target"]
    elif kind < 7:
        count = high + 1 - low
        turn = min(count - 1, 1 + random_below(random, 4) * random_below(random, 2))
        turn = turn if kind & 1 else count - turn
        for index in range(count):
            trial[unsigned(low + index)] = current[
                unsigned(low + index + turn - count * (index + turn >= count))
            ]
    if low == high or random_below(random, 3) == 0:
        entry = trial[high if kind & 1 else low]
        first = table.offsets[entry["ship"]]
        if random_below(random, 2):
            entry["option"] = first + random_below(random, table.offsets[entry["ship"] + 1] - first)
        option, draw = table.options[entry["option"]], random_unit(random)
        entry["target"] = option["low"] + int(
            min(1.0, max(0.0, 5 * draw - 2)) * (option["high"] - option["low"])
        )
        if option["distance_cost"] and random_below(random, 4):
            entry["target"] = option["preferred"]
    return low, high + 1


@kernel
def _decode_from(
    table: Options, state: PriorityList, low: int, high: int, penalty: float, allowance: float, margin: float
) -> tuple[float, int, int]:
    """Decode the trial, of which [low, high) changed, until it agrees with the current list again.

    Returns the change in penalised cost, where it stopped, and the effort. It gives up, with an infinite
    change, once the loss so far passes the allowance by the margin, since that seldom turns into a gain.
    """
    current, trial, present = state.current, state.trial, state.present
    clock, count = trial[low - 1]["clock"] if low else 0, signed(0)
    for stay in state.pinned:
        if stay["end"] + table.changeover > clock:
            count = _add(present, count, stay)
    for entry in trial[:low]:
        if entry["end"] + table.changeover > clock:
            count = _add(present, count, entry)
    change, differs_until, effort = 0.0, 0, 0
    for index in range(low, len(trial)):
        entry, before = trial[unsigned(index)], current[unsigned(index)]
        clock, effort = max(clock, entry["earliest"]), effort + 1 + count + count * count // 16
        _place(table, present, count, entry, clock)
        clock, kept = max(clock, entry["start"] - state.lag), signed(0)
        entry["clock"] = clock
        change += entry["cost"] - before["cost"] + penalty * (entry["late"] - before["late"])
        same = (
            (entry["start"] == before["start"])
            & (entry["x"] == before["x"])
            & (entry["crane"] == before["crane"])
        )
        if not same or entry["option"] != before["option"]:
            differs_until = max(differs_until, entry["end"], before["end"])
        if index + 1 >= high:
            if differs_until + table.changeover <= clock == before["clock"] and same:
                return change, index + 1, effort
            if change > allowance + margin:
                return np.inf, index + 1, effort
        for other in range(count):
            present[unsigned(kept)] = present[unsigned(other)]
            kept += present[unsigned(other)]["end"] + table.changeover > clock
        count = _add(present, kept, entry)
    return change, len(trial), effort


@inline_kernel
def _add(present: RecordArray, count: int, stay: Record) -> int:
    index = count
    while index and present[unsigned(index - 1)]["x"] > stay["x"]:
        present[unsigned(index)] = present[unsigned(index - 1)]
        index -= 1
    added = present[unsigned(index)]
    added["quay"], added["start"], added["end"] = stay["quay"], stay["start"], stay["end"]
    added["x"], added["size"], added["crane"], added["cranes"] = (
        stay["x"],
        stay["size"],
        stay["crane"],
        stay["cranes"],
    )
    return count + 1


@inline_kernel
def _place(table: Options, present: RecordArray, count: int, entry: Record, clock: int) -> None:
    """Fill in an entry's earliest stay from `clock` on."""
    option = table.options[unsigned(entry["option"])]
    ready, x, crane = max(clock, option["ready"]), -1, 0
    start = end = late = 0
    while x < 0:
        start, end, late = timing(option, table.windows, ready)
        low, ready, nearest = option["low"], FAR, FAR
        for index in range(count + 1):
            high, above = option["high"], low
            if index < count:
                other = present[unsigned(index)]
                if not _overlaps(other, option["quay"], start - table.changeover, end + table.changeover):
                    continue
                ready = min(
                    ready, other["end"] + table.changeover * (other["end"] <= start or not other["cranes"])
                )
                if not other["size"]:
                    continue
                high, above = min(high, other["x"] - option["size"]), max(low, other["x"] + other["size"])
            if low <= high:
                place = max(low, min(high, entry["target"]))
                if abs(place - entry["target"]) < nearest:
                    first = (
                        _first_crane(present[:count], option, start, end, place, entry["first_crane"])
                        if option["cranes"]
                        else 0
                    )
                    if first >= 0:
                        x, crane, nearest = place, first, abs(place - entry["target"])
            low = above
    entry["quay"], entry["start"], entry["end"], entry["late"] = option["quay"], start, end, late
    entry["x"], entry["size"], entry["crane"], entry["cranes"] = x, option["size"], crane, option["cranes"]
    entry["cost"] = time_cost(option, start, end) + option["distance_cost"] * abs(x - option["preferred"])


@inline_kernel
def _overlaps(stay: Record, quay: int, start: int, end: int) -> bool:
    return bool((stay["quay"] == quay) & (stay["start"] < end) & (stay["end"] > start))


@kernel
def _first_crane(present: RecordArray, option: Record, start: int, end: int, x: int, wanted: int) -> int:
    """The first of a ship's cranes at a place (0 unless they are fixed), or -1 if there are too few."""
    low, high = 0, option["pool"] - option["cranes"]
    for stay in present:
        if not stay["cranes"] or not _overlaps(stay, option["quay"], start, end):
            continue
        if not option["fixed"]:
            time, used = max(start, stay["start"]), option["cranes"]
            for other in present:
                used += other["cranes"] * _overlaps(other, option["quay"], time, time + 1)
            if used > option["pool"]:
                return -1
        elif stay["x"] < x:
            low = max(low, stay["crane"] + stay["cranes"])
        else:
            high = min(high, stay["crane"] - option["cranes"])
    if low > high:
        return -1
    wanted = wanted - 1 if wanted else high if 2 * x > option["high"] else low
    return max(low, min(high, wanted)) if option["fixed"] else 0


@kernel
def _note_if_best(state: PriorityList) -> None:
    late = cost = 0.0
    for entry in state.current:
        late, cost = late + entry["late"], cost + entry["cost"]
    if late < state.score[0] or (late == state.score[0] and cost < state.score[1]):
        state.score[0], state.score[1] = late, cost
        for index in range(len(state.best)):
            state.best[index] = state.current[index]
