"""The problem in the smallest whole numbers that lose nothing, since CP-SAT takes no others."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from optimizer.quays.problem import QuayProblem, Ship
from optimizer.quays.schedule import QuaySchedule

_LARGEST_COST = 2**50  # CP-SAT reports its bound as a float


class Rates(NamedTuple):
    """A ship's costs for each step of time or length, and what each mode costs more than the cheapest."""

    weight: int
    wait: int
    late: int
    distance: int
    modes: list[int]


class Scaling:
    """Steps of time and length that divide all of a problem's and a schedule's, and a unit of cost.

    Some best schedule lies on that grid, because all limits and all corners of the costs do.

    Attributes:
        horizon: The last step of time.
        lossless: Whether the rates are the problem's. If not they are rounded down, so a bound stays valid.
    """

    def __init__(self, problem: QuayProblem, schedule: QuaySchedule) -> None:
        self.origin = problem.origin
        last = max([problem.horizon, *schedule.end.tolist()])
        moments = [*_moments(problem), *schedule.start.tolist(), *schedule.end.tolist()]
        self.time_step = math.gcd(
            problem.changeover,
            *(mode.handling for ship in problem.ships for mode in ship.modes),
            *(moment - self.origin for moment in moments if self.origin < moment <= last),
            *(ship.due - self.origin for ship in problem.ships if ship.late_cost),
        )
        self.step_cm = math.gcd(*_lengths_cm(problem), *schedule.from_cm.tolist()) or 1
        self.horizon = (last - self.origin) // self.time_step
        self._cheapest = sum(_fraction(min(mode.cost for mode in ship.modes)) for ship in problem.ships)
        rates = [self._exact_rates(ship) for ship in problem.ships]
        longest_cm = max(quay.length_cm for quay in problem.quays)
        largest = sum(
            (weight + wait) * self.horizon
            + late * (self.horizon + max(0, -self.step(ship.due)))
            + distance * ((longest_cm + abs(ship.preferred_cm)) // self.step_cm)
            + sum(modes)
            for ship, (weight, wait, late, distance, *modes) in zip(problem.ships, rates, strict=True)
        )
        every = [rate for row in rates for rate in row]
        self._unit = Fraction(
            math.gcd(*(rate.numerator for rate in every)) or 1,
            math.lcm(*(rate.denominator for rate in every)),
        )
        self.lossless = largest <= _LARGEST_COST * self._unit
        if not self.lossless:
            self._unit = Fraction(largest) / _LARGEST_COST
        whole = [[rate // self._unit for rate in row] for row in rates]
        self.rates = [
            Rates(weight, wait, late, distance, modes) for weight, wait, late, distance, *modes in whole
        ]

    def _exact_rates(self, ship: Ship) -> list[Fraction]:
        cheapest = _fraction(min(mode.cost for mode in ship.modes))
        return [
            *(_fraction(rate) * self.time_step for rate in (ship.weight, ship.wait_cost, ship.late_cost)),
            _fraction(ship.distance_cost) * self.step_cm / 100,
            *(_fraction(mode.cost) - cheapest for mode in ship.modes),
        ]

    def step(self, time: int) -> int:
        """A time in steps from the origin."""
        return (time - self.origin) // self.time_step

    def cost(self, units: int) -> float:
        """What a value of the model's objective stands for."""
        cost = self._cheapest + units * self._unit
        return int(cost) if cost.denominator == 1 else float(cost)


def _fraction(rate: float) -> Fraction:
    """The simple fraction that a float stands for, such as 1/60, or else the decimal that it prints as."""
    decimal = Fraction(str(rate))
    simple = decimal.limit_denominator(10**6)
    return simple if abs(simple - decimal) <= 2 * math.ulp(rate) else decimal


def _moments(problem: QuayProblem) -> Iterator[int]:
    limits = [time for quay in problem.quays for time in (quay.opens, quay.closes)]
    limits += [
        time for stay in problem.fixed for time in (stay.start, stay.end, stay.end + problem.changeover)
    ]
    for ship in problem.ships:
        limits += [ship.arrival, ship.latest]
    yield from (time for time in limits if time is not None)
    for windows in {w for ship in problem.ships for w in (ship.berthing_windows, ship.sailing_windows) if w}:
        yield from (time for window in windows for time in window)


def _lengths_cm(problem: QuayProblem) -> Iterator[int]:
    for quay in problem.quays:
        yield from (quay.length_cm, quay.clearance_cm, *(end for end, _ in quay.depths))
    for ship in problem.ships:
        yield from (ship.length_cm, ship.preferred_cm if ship.distance_cost else 0)
    for stay in problem.fixed:
        yield from (stay.from_cm, stay.length_cm)
