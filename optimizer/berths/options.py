"""A problem laid out for kernels: all that a move needs to know of a ship at a berth, side by side."""

import numpy as np

from optimizer.berths.problem import FORBIDDEN, Problem
from optimizer.kernels.arrays import Integers, Reals, RecordArray
from optimizer.kernels.compiling import kernel

OPTION = np.dtype(
    [
        ("ready", np.int64),  # the later of the ship's arrival and the berth's opening
        ("handling", np.int64),
        ("due", np.int64),  # the earlier of the ship's latest departure and the berth's closing
        ("weight", np.float64),
        ("base", np.float64),  # the cost if the ship starts when ready
    ]
)


def tabulate(problem: Problem) -> RecordArray:
    """An `OPTION` per ship and berth, with times counted from the problem's origin."""
    options = np.empty(problem.handling.shape, OPTION)
    _fill(
        options,
        problem.arrival,
        problem.handling,
        problem.opens,
        problem.closes,
        problem.latest,
        problem.weight,
        problem.berth_cost,
        problem.origin,
        problem.horizon,
    )
    return options


@kernel
def _fill(
    options: RecordArray,
    arrival: Integers,
    handling: Integers,
    opens: Integers,
    closes: Integers,
    latest: Integers,
    weight: Reals,
    berth_cost: Reals,
    origin: int,
    horizon: int,
) -> None:
    for ship in range(len(arrival)):
        for berth in range(len(opens)):
            option = options[ship, berth]
            ready = max(arrival[ship], opens[berth])
            due = min(latest[ship], closes[berth], horizon)
            option["ready"] = ready - origin
            option["handling"] = handling[ship, berth]
            option["due"] = due - origin if due >= origin else -1
            option["weight"] = weight[ship]
            stay = ready - arrival[ship] + handling[ship, berth]
            option["base"] = weight[ship] * stay + berth_cost[ship, berth]


def time_step(options: RecordArray) -> int:
    """The largest step of time on which every schedule without needless idling lies."""
    steps = np.gcd(options["handling"], options["ready"])[options["handling"] != FORBIDDEN]
    return max(1, int(np.gcd.reduce(steps)))


@kernel
def cost_scale(options: RecordArray) -> float:
    """The mean cost of waiting for one ship to be handled: the unit of temperatures and price steps."""
    ships, berths = options.shape
    weight = handling = spread = 0.0
    for ship in range(ships):
        shortest, cheapest, dearest = np.inf, np.inf, -np.inf
        for berth in range(berths):
            option = options[ship, berth]
            if option["handling"] != FORBIDDEN:
                shortest = min(shortest, option["handling"])
                cheapest, dearest = min(cheapest, option["base"]), max(dearest, option["base"])
        weight += options[ship, 0]["weight"] / ships
        handling += shortest / ships
        spread += (dearest - cheapest) / ships
    if weight * handling > 0:
        return weight * handling
    return spread if spread > 0 else 1.0


@kernel
def lateness_penalty(options: RecordArray, scale: float) -> float:
    """A first price for one unit of lateness: that of delaying some ships by as much."""
    weight = handling = 0.0
    for ship in range(len(options)):
        weight += options[ship, 0]["weight"]
        for option in options[ship]:
            handling = max(handling, option["handling"])
    return 10 * max(weight / len(options), scale / (1 + handling))
