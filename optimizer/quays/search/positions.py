"""Between schedules and particles' positions."""

import numpy as np

from optimizer.kernels.arrays import Integers, RecordArray
from optimizer.kernels.compiling import kernel
from optimizer.quays.options import Options
from optimizer.quays.problem import QuayProblem
from optimizer.quays.schedule import QuaySchedule
from optimizer.swarm.particles import Point


def point_of(position: RecordArray) -> Point:
    """A position with its score."""
    return Point((float(position["late"].sum()), float(position["cost"].sum())), position)


def schedule_of(problem: QuayProblem, table: Options, position: RecordArray) -> QuaySchedule:
    """A position in the problem's own terms."""
    options = table.options[position["option"]]
    times = position["start"] + problem.origin, position["end"] + problem.origin
    first_crane = (position["crane"] + 1) * (options["fixed"] * options["cranes"] > 0)
    return QuaySchedule(
        position["quay"].copy(), *times, position["x"].copy(), options["mode_cranes"], first_crane
    )


def options_of(table: Options, schedule: QuaySchedule) -> Integers:
    """Per ship, its option at its quay that is nearest to its cranes and place, or -1 if it has none."""
    chosen = np.empty(len(schedule.quay), np.int64)
    quay, cranes, x = (
        np.array(column, np.int64) for column in (schedule.quay, schedule.cranes, schedule.from_cm)
    )
    _find_options(table, quay, cranes, x, chosen)
    return chosen


@kernel
def _find_options(table: Options, quay: Integers, cranes: Integers, x: Integers, chosen: Integers) -> None:
    for ship in range(len(chosen)):
        chosen[ship], least = -1, np.inf
        for index in range(table.offsets[ship], table.offsets[ship + 1]):
            option = table.options[index]
            away = max(0, option["low"] - x[ship], x[ship] - option["high"])
            misfit = abs(option["mode_cranes"] - cranes[ship]) + away / (away + 1)
            if option["quay"] == quay[ship] and misfit < least:
                chosen[ship], least = index, misfit
