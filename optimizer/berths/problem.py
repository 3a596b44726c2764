"""The discrete dynamic berth allocation problem."""

from typing import NoReturn

import numpy as np
from numpy.typing import ArrayLike, NDArray

from optimizer.errors import ProblemError
from optimizer.kernels.arrays import Integers, Reals

FORBIDDEN = -1
"""The handling time of a ship at a berth that it may not use."""

NEVER = 2**63 - 1
"""The closing time of a berth that stays open, and the latest departure of a ship that has none."""

# Sums of two durations must fit in 64 bits, and weighted sums of them in a float.
_LONGEST_SPAN = 2**62
_LARGEST_COST = 1e30


class Problem:
    """Ships to be served one at a time at each berth, without interruption, at the least total cost.

    A ship costs `weight * (end - arrival) + berth_cost`. Times are whole numbers in any one unit. The arrays
    are not copied where they already have the right type, and must not change while a solver runs.

    Attributes:
        arrival: Per ship, the earliest start.
        handling: Per ship and berth, the time alongside, or `FORBIDDEN`.
        opens: Per berth, the earliest start. By default the first arrival.
        closes: Per berth, the latest end.
        latest: Per ship, the latest end.
        weight: Per ship, the cost of one unit of time in port. By default 1.
        berth_cost: Per ship and berth, a cost of either sign for using that berth. By default 0.
        origin: The first arrival.
        horizon: A time by which any schedule without needless idling has ended.
    """

    def __init__(
        self,
        arrival: ArrayLike,
        handling: ArrayLike,
        opens: ArrayLike | None = None,
        closes: ArrayLike | None = None,
        latest: ArrayLike | None = None,
        weight: ArrayLike | None = None,
        berth_cost: ArrayLike | None = None,
    ) -> None:
        self.handling = _times("handling", handling, None)
        if self.handling.ndim != 2:
            raise ProblemError("handling: expected a row per ship and a column per berth")
        self.ships: int = self.handling.shape[0]
        self.berths: int = self.handling.shape[1]
        per_ship, per_berth = (self.ships,), (self.berths,)
        self.arrival = _times("arrival", arrival, per_ship)
        arrivals = self.arrival.tolist()
        self.origin: int = min(arrivals, default=0)
        self.opens = _filled(per_berth, self.origin) if opens is None else _times("opens", opens, per_berth)
        self.closes = _filled(per_berth, NEVER) if closes is None else _times("closes", closes, per_berth)
        self.latest = _filled(per_ship, NEVER) if latest is None else _times("latest", latest, per_ship)
        self.weight = np.ones(per_ship) if weight is None else _costs("weight", weight, per_ship, 0.0)
        self.berth_cost = (
            np.zeros(self.handling.shape)
            if berth_cost is None
            else _costs("berth_cost", berth_cost, self.handling.shape, -_LARGEST_COST)
        )
        self.horizon: int = max(arrivals + self.opens.tolist(), default=0) + self._longest_handling()
        if self.horizon >= NEVER or self.horizon - self.origin >= _LONGEST_SPAN:
            raise ProblemError(
                f"the times are too large: a schedule could run from {self.origin} to {self.horizon}, past "
                "what 64-bit integers hold. Use a coarser unit of time."
            )

    @classmethod
    def unchecked(
        cls,
        arrival: Integers,
        handling: Integers,
        opens: Integers,
        latest: Integers,
        weight: Reals,
        berth_cost: Reals,
    ) -> "Problem":
        """From contiguous arrays that are known to be right. An epoch has no time to check them again."""
        problem, arrivals = cls.__new__(cls), arrival.tolist()
        problem.arrival, problem.handling, problem.opens, problem.latest = arrival, handling, opens, latest
        problem.weight, problem.berth_cost = weight, berth_cost
        problem.ships, problem.berths = handling.shape
        problem.closes, problem.origin = _filled(opens.shape, NEVER), min(arrivals)
        problem.horizon = max(arrivals + opens.tolist()) + sum(map(max, handling.tolist()))
        return problem

    def has_whole_costs(self) -> bool:
        """Whether every schedule costs a whole number."""
        return not (self.weight % 1).any() and not (self.berth_cost % 1).any()

    def _longest_handling(self) -> int:
        if self.handling.min(initial=0) < FORBIDDEN:
            _refuse("handling", self.handling, self.handling < FORBIDDEN, "is negative")
        longest: list[int] = self.handling.max(axis=1, initial=FORBIDDEN).tolist()
        if FORBIDDEN in longest:
            raise ProblemError(f"ship {longest.index(FORBIDDEN)} fits no berth: all are forbidden to it")
        return sum(longest)


def _filled(shape: tuple[int, ...], time: int) -> Integers:
    times = np.empty(shape, np.int64)
    times.fill(time)
    return times


def _times(name: str, values: ArrayLike, shape: tuple[int, ...] | None) -> Integers:
    given = _array(name, values, shape)
    if given.dtype.kind != "i":
        wrong = ~((given % 1 == 0) & (np.abs(given) < 2**63))
        if wrong.any():
            _refuse(name, given, wrong, "is not a whole number that fits in 64 bits")
    return np.array(given, np.int64, order="C", copy=None if given.flags.writeable else True)


def _costs(name: str, values: ArrayLike, shape: tuple[int, ...], lowest: float) -> Reals:
    costs = np.array(_array(name, values, shape), np.float64, order="C")
    if not (costs.min(initial=0) >= lowest and costs.max(initial=0) <= _LARGEST_COST):
        wrong = ~((costs >= lowest) & (costs <= _LARGEST_COST))
        _refuse(name, costs, wrong, f"is not between {lowest:g} and {_LARGEST_COST:g}")
    return costs


def _array(name: str, values: ArrayLike, shape: tuple[int, ...] | None) -> NDArray[np.number]:
    try:
        array = np.asarray(values)
    except ValueError:
        raise ProblemError(f"{name}: the rows differ in length") from None
    if array.dtype.kind not in "iuf":
        raise ProblemError(f"{name}: expected numbers that fit in 64 bits")
    if shape is not None and array.shape != shape:
        raise ProblemError(f"{name}: expected the shape {shape}, got {array.shape}")
    return array


def _refuse(name: str, values: NDArray[np.number], wrong: NDArray[np.bool_], cause: str) -> NoReturn:
    place = np.argwhere(wrong)[0].tolist()
    raise ProblemError(f"{name}{place}: {values[tuple(place)]} {cause}")
