"""What each choice loses against the berths' best paths at given prices. Times are in exact steps.

A schedule costs the Lagrangian bound plus its *loss*: what each berth's path costs beyond that berth's best.
"""

import math
from typing import NamedTuple

import numpy as np

from optimizer.berths.bound.relaxation import Relaxation
from optimizer.kernels.arrays import Reals, RecordArray
from optimizer.kernels.compiling import kernel
from optimizer.swarm.meter import Meter

_STAY = np.dtype([("first", "i8"), ("last", "i8"), ("length", "i8"), ("net", "f8"), ("slope", "f8")])
_MOST_CELLS = 8_000_000  # berths times steps times ships
_CELLS_PER_WORK = 25


class Losses(NamedTuple):
    """No ship can start at the last step.

    Attributes:
        floor: The Lagrangian bound.
        stays: By berth and ship, the steps at which it may start, and its cost at the first less its price.
        best: By berth and step, the net cost of the best path from there.
        detour: By berth, step and ship, what the best path from there loses if it must serve the ship.
    """

    floor: float
    stays: RecordArray
    best: Reals
    detour: Reals


def tabulate_losses(relaxation: Relaxation, prices: Reals, objective: float, meter: Meter) -> Losses | None:
    """The tables for schedules that cost less than `objective`, or None if they are not affordable."""
    floor = objective
    # The first pass has only the starts that gain. They give the floor, and so what else may matter.
    for is_last in (False, True):
        stays = _stays(relaxation, prices, objective - floor)
        steps = int((stays["last"] + stays["length"]).max()) + 2
        if steps * stays.size > min(_MOST_CELLS, meter.left() * _CELLS_PER_WORK / 2):
            return None
        best = np.zeros((len(stays), steps))
        detour = np.full((len(stays), steps, len(prices) * is_last), np.inf)
        for berth in range(len(stays)):
            if meter.interrupted():
                return None
            _sweep_back(stays[berth], objective - floor, best[berth], detour[berth])
        floor = min(objective, math.fsum([*prices, *best[:, 0]]))
    meter.spent += detour.size // _CELLS_PER_WORK
    return Losses(floor, stays, best, detour)


def _stays(relaxation: Relaxation, prices: Reals, allowance: float) -> RecordArray:
    """The starts whose net cost is within the allowance. A path loses at least the net cost of any start."""
    options, step = relaxation.options, relaxation.exact_step
    net, slope = options["base"] - prices[:, None], options["weight"] * step
    useful = relaxation.allowed & (net <= allowance)
    delay = np.divide(allowance - net, slope, np.full(net.shape, np.inf), where=slope > 0)
    first, latest = options["ready"] // step, (options["due"] - options["handling"]) // step
    last = np.minimum(latest, first + delay.clip(0, _MOST_CELLS).astype(np.int64) + 1)
    stays = np.zeros(net.T.shape, _STAY)
    stays["first"] = 1
    for name, values in zip(
        _STAY.names or (), (first, last, options["handling"] // step, net, slope), strict=True
    ):
        stays[name][useful.T] = values.T[useful.T]
    return stays


@kernel
def _sweep_back(stays: RecordArray, allowance: float, best: Reals, detour: Reals) -> None:
    """Fill in one berth's tables. Detours leave out the starts that alone lose more than the allowance."""
    for step in range(len(best) - 2, -1, -1):
        least = best[step + 1]
        for stay in stays:
            if stay["first"] <= step <= stay["last"]:
                net = stay["net"] + stay["slope"] * (step - stay["first"])
                least = min(least, net + best[step + stay["length"]])
        best[step], here = least, detour[step]
        _lower(here, detour[step + 1], best[step + 1] - least)
        for ship in range(len(here)):
            stay = stays[ship]
            if stay["first"] <= step <= stay["last"]:
                end = step + stay["length"]
                loss = stay["net"] + stay["slope"] * (step - stay["first"]) + best[end] - least
                if loss <= allowance:
                    _lower(here, detour[end], loss)
                    here[ship] = min(here[ship], loss)


@kernel
def _lower(values: Reals, others: Reals, extra: float) -> None:
    for index in range(len(values)):
        values[index] = min(values[index], others[index] + extra)
