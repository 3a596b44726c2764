"""The tuned constants of the lower bound. One set serves every problem, and no value affects validity."""

from typing import NamedTuple


class BoundParameters(NamedTuple):
    """The size of the relaxation, and the steps of the volume algorithm.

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
        first_step, largest_step: As shares of the step that would close the gap if the bound were linear.
        last_step: At this share the prices have converged.
        growth, shrinkage: The step's factors after a gain, and after an iteration without one.
        least_blend, most_blend: The range of the newest subgradient's share in the direction.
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
    first_step: float = 0.1
    largest_step: float = 2.0
    last_step: float = 1e-4
    growth: float = 1.1
    shrinkage: float = 0.97
    least_blend: float = 0.01
    most_blend: float = 0.1


BOUND = BoundParameters()
