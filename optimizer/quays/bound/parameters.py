"""The tuned constants of the lower bound. One set serves every problem, and no value affects validity."""

from typing import NamedTuple


class Pace(NamedTuple):
    """How the prices move in one phase of the ascent.

    Attributes:
        first_step, last_step: As shares of the step that would close the gap if the bound were linear.
        growth, shrinkage: The step's factors after a gain, and after an iteration without one.
        least_blend, most_blend: The range of the newest subgradient's share in the direction.
    """

    first_step: float
    last_step: float
    growth: float
    shrinkage: float
    least_blend: float
    most_blend: float


class BoundParameters(NamedTuple):
    """The size of the relaxation, and the steps of its ascent.

    Attributes:
        rounded_limits: Per quay, the most limits on metres, and on cranes, beside the plain ones.
        points: Per quay with distance costs, the most points that have prices of their own.
        point_step: How fast the prices of all points move together, against that of a limit.
        ships: Per quay, the most ships that have prices of their own at one time: the latest to arrive.
        ship_step: How fast such a price moves, against that of a limit.
        length_units: The knapsack problems count a quay as at most so many units, and round ships down.
        most_prices: Periods times columns. This bounds the memory.
        periods_per_stay: The finest grid has about so many periods in a mean handling time.
        iterations: A grid is coarse enough for a budget to allow about so many.
        largest_step: The most that a step of either phase may grow to.
        roaming, climbing: While every trial is kept, and then while only gains are.
    """

    rounded_limits: int = 4
    points: int = 128
    point_step: float = 6.0
    ships: int = 64
    ship_step: float = 0.3
    length_units: int = 128
    most_prices: int = 500_000
    periods_per_stay: int = 32
    iterations: int = 500
    largest_step: float = 2.0
    roaming: Pace = Pace(0.1, 3e-3, growth=1.02, shrinkage=0.9, least_blend=0.25, most_blend=0.25)
    climbing: Pace = Pace(0.03, 1e-4, growth=1.1, shrinkage=0.97, least_blend=0.01, most_blend=0.1)


BOUND = BoundParameters()
