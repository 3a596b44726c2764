"""Random problems of several shapes, so that the solver is not judged on thirteen files alone."""

import numpy as np

from optimizer.berths.problem import FORBIDDEN, Problem
from optimizer.kernels.arrays import Integers


def terminal(
    ships: int, berths: int, load: float, seed: int, *, unit: int = 1, weighted: bool = False
) -> Problem:
    """Ships that are quickest at one place on the quay, and up to twice as slow far from it.

    Args:
        load: Work that arrives per unit of time over what the berths could do at best. The Kramer files
            have about 2.
        unit: Units of time per hour.
        weighted: Whether ships have weights from 1 to 5.
    """
    random = np.random.default_rng(seed)
    quickest = random.uniform(6, 34, ships) * unit
    home = random.integers(berths, size=ships)
    distance = abs(np.arange(berths) - home[:, None]) / max(1, berths - 1)
    handling: Integers = np.rint(quickest[:, None] * (1 + np.minimum(1, 2 * distance))).astype(np.int64)
    handling[(random.random(handling.shape) < 0.15) & (distance > 0)] = FORBIDDEN
    arrival = random.integers(int(quickest.sum() / berths / load) + 1, size=ships)
    return Problem(arrival, handling, weight=random.integers(1, 6, ships) if weighted else None)


def paper_sized() -> list[Problem]:
    """Ten problems of each of the five sizes of the paper's set I2."""
    sizes = [(25, 5), (25, 7), (25, 10), (35, 7), (35, 10)]
    return [
        terminal(ships, berths, 0.7 + 0.1 * number, 100 * index + number)
        for index, (ships, berths) in enumerate(sizes)
        for number in range(10)
    ]


def tight(ships: int, berths: int, slack: int, seed: int) -> Problem:
    """Latest departures at most `slack` after those of a hidden schedule that leaves no berth idle."""
    random = np.random.default_rng(seed)
    handling = terminal(ships, berths, 1, seed).handling
    free, arrival, latest = np.zeros(berths, np.int64), np.empty(ships, np.int64), np.empty(ships, np.int64)
    for ship in random.permutation(ships):
        berth = np.where(handling[ship] == FORBIDDEN, np.inf, free + 2 * handling[ship]).argmin()
        arrival[ship] = max(0, free[berth] - random.integers(60))
        free[berth] += handling[ship, berth]
        latest[ship] = free[berth] + random.integers(slack + 1)
    return Problem(arrival, handling, latest=latest)
