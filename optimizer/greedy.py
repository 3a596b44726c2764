"""The two readings of the paper's first-come-first-served rule."""

import numpy as np

from optimizer.compiled import inline_kernel, kernel
from optimizer.problem import FORBIDDEN, NEVER, Integers, Problem
from optimizer.result import Result
from optimizer.schedule import UNPLANNED
from optimizer.search.positions import PLACE, result_of
from optimizer.search.tables import Records, tabulate


def fcfs(problem: Problem) -> Result:
    """Ships in order of arrival (ties: as listed), each to the berth that ends it first (ties: the first)."""
    position = np.empty(problem.ships, PLACE)
    order = problem.arrival.argsort(kind="stable")
    place_in_order(tabulate(problem), order, np.empty(problem.berths, np.int64), position)
    return result_of(problem, position)


def earliest_finish(problem: Problem) -> Result:
    """Again and again, of all ships left and all berths, the pair that would end first."""
    position = np.empty(problem.ships, PLACE)
    order = problem.arrival.argsort(kind="stable")
    place_by_finish(tabulate(problem), order, np.empty(problem.berths, np.int64), position)
    return result_of(problem, position)


@kernel
def place_in_order(options: Records, order: Integers, free: Integers, position: Records) -> None:
    """Fill `position` with the ships in the given order, each where it ends first. `free` is scratch."""
    free.fill(0)
    for ship in order:
        berth, end = _first_to_end(options[ship], free)
        _moor(options[ship], berth, end, free, position[ship])


@kernel
def place_by_finish(options: Records, order: Integers, free: Integers, position: Records) -> None:
    """Fill `position` by the earliest-finish rule. `order` is by arrival, and `free` is scratch."""
    free.fill(0)
    for place in position:
        place["berth"] = UNPLANNED
    first = 0
    for _ in range(len(order)):
        while position[order[first]]["berth"] != UNPLANNED:
            first += 1
        best_ship, best_berth, best_end, seen = 0, 0, NEVER, 0
        for ship in order[first:]:
            if position[ship]["berth"] == UNPLANNED:
                berth, end = _first_to_end(options[ship], free)
                if end < best_end:
                    best_ship, best_berth, best_end = ship, berth, end
                seen += 1
                if seen == _LONGEST_QUEUE:
                    break
        _moor(options[best_ship], best_berth, best_end, free, position[best_ship])


_LONGEST_QUEUE = 256


@inline_kernel
def _first_to_end(choices: Records, free: Integers) -> tuple[int, int]:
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
def _moor(choices: Records, berth: int, end: int, free: Integers, place: Records) -> None:
    place["berth"], place["start"], place["end"] = berth, end - choices[berth]["handling"], end
    free[berth] = end
