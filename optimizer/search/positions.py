"""A particle's position: a berth and a start time for each ship, with the score of that schedule."""

import numpy as np

from optimizer import check
from optimizer.compiled import inline_kernel, kernel, signed
from optimizer.problem import FORBIDDEN, Integers, Problem
from optimizer.result import Result, Status
from optimizer.schedule import UNPLANNED, Schedule
from optimizer.search.lineup import Lineup, clear, insert_cheapest, put, retime
from optimizer.search.tables import Records

PLACE = np.dtype([("berth", np.int64), ("start", np.int64), ("end", np.int64)])
SCORE = np.dtype([("late", np.float64), ("cost", np.float64)])


def schedule_of(problem: Problem, position: Records) -> Schedule:
    """A position in the problem's own times."""
    return Schedule(
        position["berth"].copy(), position["start"] + problem.origin, position["end"] + problem.origin
    )


def result_of(problem: Problem, position: Records) -> Result:
    """A position as a result, with its objective in exact arithmetic."""
    schedule = schedule_of(problem, position)
    late = (schedule.end > np.minimum(problem.latest, problem.closes[schedule.berth])).any()
    return Result(schedule, check.objective(problem, schedule), Status.NOT_FOUND if late else Status.FEASIBLE)


@kernel
def decode(options: Records, position: Records, lineup: Lineup, order: Integers) -> None:
    """Line ships up at their berths by start, then end. Those without an allowed berth go where cheapest.

    `order` lists all ships, and sorting is quickest if that is roughly by time.
    """
    clear(lineup)
    for ship in order:
        place = position[ship]
        berth = place["berth"]
        if not 0 <= berth < len(lineup.stop) or options[ship, berth]["handling"] == FORBIDDEN:
            lineup.berth[ship] = UNPLANNED
            continue
        slots, index = lineup.slots[berth], lineup.stop[berth]
        while index > 1 and _precedes(place, position[slots[index - 1]["ship"]]):
            put(lineup, berth, index, signed(slots[index - 1]["ship"]))
            index -= 1
        put(lineup, berth, index, ship)
        lineup.stop[berth] += 1
    for berth in range(len(lineup.stop)):
        retime(options, lineup, berth, signed(1), lineup.stop[berth])
    for ship in order:
        if lineup.berth[ship] == UNPLANNED:
            insert_cheapest(options, lineup, ship)


@inline_kernel
def _precedes(place: Records, other: Records) -> bool:
    return bool(
        place["start"] < other["start"] or (place["start"] == other["start"] and place["end"] < other["end"])
    )


@kernel
def encode(lineup: Lineup, position: Records, score: Records) -> None:
    """Write the lineup as a position. The score is summed afresh, so no rounding error builds up."""
    cost = late = 0.0
    for berth in range(len(lineup.stop)):
        for index in range(1, lineup.stop[berth]):
            slot = lineup.slots[berth, index]
            place = position[slot["ship"]]
            place["berth"], place["start"], place["end"] = berth, slot["start"], slot["end"]
            cost += slot["cost"]
            late += slot["late"]
    score["cost"] = lineup.totals[0]["cost"] = cost
    score["late"] = lineup.totals[0]["late"] = late


@inline_kernel
def beats(score: Records, other: Records) -> bool:
    """Whether a score is less late than another, or as late and cheaper."""
    return bool(
        score["late"] < other["late"] or (score["late"] == other["late"] and score["cost"] < other["cost"])
    )


@kernel
def copy_position(source: Records, target: Records) -> None:
    """`target[:] = source`, which kernels cannot write."""
    for ship in range(len(source)):
        target[ship] = source[ship]
