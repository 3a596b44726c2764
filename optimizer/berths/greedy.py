"""The two readings of the paper's first-come-first-served rule, and a rule of our own for a start."""

import numpy as np

from optimizer.berths.moves.positions import PLACE, result_of
from optimizer.berths.options import tabulate
from optimizer.berths.problem import FORBIDDEN, NEVER, Problem
from optimizer.berths.schedule import Schedule
from optimizer.kernels.arrays import Integers, RecordArray
from optimizer.kernels.compiling import inline_kernel, kernel
from optimizer.swarm.result import Result

_LONGEST_QUEUE = 128  # ships looked at for each choice, so that a long queue does not take quadratic time


def fcfs(problem: Problem) -> Result[Schedule]:
    """Ships in order of arrival (ties: as listed), each to the berth that ends it first (ties: the first)."""
    position = np.empty(problem.ships, PLACE)
    order = problem.arrival.argsort(kind="stable")
    place_in_order(tabulate(problem), order, np.empty(problem.berths, np.int64), position)
    return result_of(problem, position)


def earliest_finish(problem: Problem) -> Result[Schedule]:
    """Whenever a berth is free and a ship is present, the pair of them that would end first."""
    position = np.empty(problem.ships, PLACE)
    order = problem.arrival.argsort(kind="stable")
    place_by_finish(tabulate(problem), order, np.empty(problem.berths, np.int64), position)
    return result_of(problem, position)


def by_backlog(options: RecordArray, arrival: Integers, thrift: float) -> RecordArray:
    """A position in which ships keep to their quick berths, and the short or weighty ones go first."""
    position, free = np.empty(len(options), PLACE), np.empty(options.shape[1], np.int64)
    order = arrival.argsort(kind="stable")
    _place_by_backlog(options, order, thrift, free, position)
    _reorder_by_ratio(options, order[position["berth"][order].argsort(kind="stable")], free, position)
    return position


@kernel
def place_in_order(options: RecordArray, order: Integers, free: Integers, position: RecordArray) -> None:
    """Fill `position` with the ships in the given order, each where it ends first. `free` is scratch."""
    free.fill(0)
    for ship in order:
        berth, end = _first_to_end(options[ship], free)
        _moor(options[ship], berth, end, free, position[ship])


@kernel
def place_by_finish(options: RecordArray, order: Integers, free: Integers, position: RecordArray) -> None:
    """`order` is by arrival. Throughout, `order[placed:]` holds the ships left, still in that order."""
    free.fill(0)
    for placed in range(len(order)):
        best, best_index, best_berth = (NEVER, NEVER), 0, 0
        for index in range(placed, min(len(order), placed + _LONGEST_QUEUE)):
            for berth in range(len(free)):
                option = options[order[index], berth]
                start = max(free[berth], option["ready"])
                if option["handling"] != FORBIDDEN and (start, start + option["handling"]) < best:
                    best, best_index, best_berth = (start, start + option["handling"]), index, berth
        ship = order[best_index]
        for index in range(best_index, placed, -1):
            order[index] = order[index - 1]
        _moor(options[ship], best_berth, best[1], free, position[ship])


@kernel
def _place_by_backlog(
    options: RecordArray, order: Integers, thrift: float, free: Integers, position: RecordArray
) -> None:
    """Give each ship, in `order`, the berth with the least wait plus `thrift` times its handling there.

    A slow berth also delays those who come later, which a `thrift` above 1 allows for.
    """
    free.fill(0)
    for ship in order:
        best, best_berth, best_end = np.inf, 0, 0
        for berth in range(len(free)):
            option = options[ship, berth]
            start = max(free[berth], option["ready"])
            if option["handling"] != FORBIDDEN and start + thrift * option["handling"] < best:
                best, best_berth = start + thrift * option["handling"], berth
                best_end = start + option["handling"]
        _moor(options[ship], best_berth, best_end, free, position[ship])


@kernel
def _reorder_by_ratio(options: RecordArray, order: Integers, free: Integers, position: RecordArray) -> None:
    """Let each berth serve next, of its ships that wait, the one with the most weight per handling time.

    `order` is by berth, then by arrival. Throughout, `order[placed:]` holds the ships left, in that order.
    """
    free.fill(0)
    for placed in range(len(order)):
        berth = position[order[placed]]["berth"]
        best, best_index = options[order[placed], berth], placed
        start = max(free[berth], best["ready"])
        for index in range(placed + 1, min(len(order), placed + _LONGEST_QUEUE)):
            option = options[order[index], berth]
            if position[order[index]]["berth"] != berth or option["ready"] > start:
                break
            if option["weight"] * best["handling"] > best["weight"] * option["handling"]:
                best, best_index = option, index
        ship = order[best_index]
        for index in range(best_index, placed, -1):
            order[index] = order[index - 1]
        _moor(options[ship], berth, start + best["handling"], free, position[ship])


@inline_kernel
def _first_to_end(choices: RecordArray, free: Integers) -> tuple[int, int]:
    """The berth where a ship is least late, and among those ends first; and that end."""
    best_berth, best_late, best_end = 0, NEVER, NEVER
    for berth in range(len(free)):
        option = choices[berth]
        if option["handling"] != FORBIDDEN:
            end = max(free[berth], option["ready"]) + option["handling"]
            late = max(0, end - option["due"])
            if late < best_late or (late == best_late and end < best_end):
                best_berth, best_late, best_end = berth, late, end
    return best_berth, best_end


@inline_kernel
def _moor(choices: RecordArray, berth: int, end: int, free: Integers, place: RecordArray) -> None:
    place["berth"], place["start"], place["end"] = berth, end - choices[berth]["handling"], end
    free[berth] = end
