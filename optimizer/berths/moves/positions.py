"""A particle's position: a berth and a start time for each ship, with the score of that schedule."""

import numpy as np

from optimizer.berths import check
from optimizer.berths.moves.sequences import Sequences, clear, insert_cheapest, put, retime
from optimizer.berths.problem import FORBIDDEN, Problem
from optimizer.berths.schedule import UNPLANNED, Schedule
from optimizer.kernels.arrays import Integers, RecordArray
from optimizer.kernels.compiling import inline_kernel, kernel, signed
from optimizer.swarm.result import Result, Status

PLACE = np.dtype([("berth", np.int64), ("start", np.int64), ("end", np.int64)])
SCORE = np.dtype([("late", np.float64), ("cost", np.float64)])


def schedule_of(problem: Problem, position: RecordArray) -> Schedule:
    """A position in the problem's own times."""
    return Schedule(
        position["berth"].copy(), position["start"] + problem.origin, position["end"] + problem.origin
    )


def result_of(problem: Problem, position: RecordArray) -> Result[Schedule]:
    """A position as a result, with its objective in exact arithmetic."""
    schedule = schedule_of(problem, position)
    late = (schedule.end > np.minimum(problem.latest, problem.closes[schedule.berth])).any()
    return Result(schedule, check.objective(problem, schedule), Status.NOT_FOUND if late else Status.FEASIBLE)


@kernel
def decode(options: RecordArray, position: RecordArray, sequences: Sequences, order: Integers) -> None:
    """Line ships up at their berths by start, then end. Those without an allowed berth go where cheapest.

    `order` lists all ships, and sorting is quickest if that is roughly by time.
    """
    clear(sequences)
    for ship in order:
        place = position[ship]
        berth = place["berth"]
        if not 0 <= berth < len(sequences.stop) or options[ship, berth]["handling"] == FORBIDDEN:
            sequences.berth[ship] = UNPLANNED
            continue
        slots, index = sequences.slots[berth], sequences.stop[berth]
        while index > 1 and _precedes(place, position[slots[index - 1]["ship"]]):
            put(sequences, berth, index, signed(slots[index - 1]["ship"]))
            index -= 1
        put(sequences, berth, index, ship)
        sequences.stop[berth] += 1
    for berth in range(len(sequences.stop)):
        retime(options, sequences, berth, signed(1), sequences.stop[berth])
    for ship in order:
        if sequences.berth[ship] == UNPLANNED:
            insert_cheapest(options, sequences, ship)


@inline_kernel
def _precedes(place: RecordArray, other: RecordArray) -> bool:
    return bool(
        place["start"] < other["start"] or (place["start"] == other["start"] and place["end"] < other["end"])
    )


@kernel
def encode(sequences: Sequences, position: RecordArray, score: RecordArray) -> None:
    """Write a schedule as a position. The score is summed afresh, so no rounding error builds up."""
    cost = late = 0.0
    for berth in range(len(sequences.stop)):
        for index in range(1, sequences.stop[berth]):
            slot = sequences.slots[berth, index]
            place = position[slot["ship"]]
            place["berth"], place["start"], place["end"] = berth, slot["start"], slot["end"]
            cost += slot["cost"]
            late += slot["late"]
    score["cost"] = sequences.totals[0]["cost"] = cost
    score["late"] = sequences.totals[0]["late"] = late


@inline_kernel
def beats(score: RecordArray, other: RecordArray) -> bool:
    """Whether a score is less late than another, or as late and cheaper."""
    return bool(
        score["late"] < other["late"] or (score["late"] == other["late"] and score["cost"] < other["cost"])
    )


@kernel
def copy_position(source: RecordArray, target: RecordArray) -> None:
    """`target[:] = source`, which kernels cannot write."""
    for ship in range(len(source)):
        target[ship] = source[ship]
