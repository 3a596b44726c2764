"""The most that a quay can earn in each period from ships that fit together: a knapsack problem.

With a price for each ship and period, this implies every limit on metres that holds at a single time, such as
"not all of these three".
"""

from optimizer.kernels.arrays import Reals
from optimizer.kernels.compiling import kernel, unsigned
from optimizer.quays.bound.grid import Grid


@kernel
def pack(grid: Grid, prices: Reals, taken: Reals, best: Reals) -> tuple[float, int]:
    """Set the room of each ship to 1 where it is in the best set, else to 0. Returns the earnings and work.

    `best` is scratch: by the number of ships considered and the length that they may fill, the most earned.
    """
    earnings, effort = 0.0, 0
    for columns in grid.columns:
        first, stop = columns["ships"], columns["ships_stop"]
        for period in range(len(prices) - 1 if first < stop else 0):
            sizes, price, room = grid.sizes[period], prices[period], grid.room[period]
            free = int(columns["units"] * room[columns["metres"]] + 1e-6)
            wanted = 0
            for column in range(first, stop):
                wanted += sizes[column] * (price[column] > 0)
            count, crowded = 0, wanted > free
            for column in range(first, stop if crowded else first):
                if price[column] > 0:
                    size, worth = int(sizes[column]), price[column]
                    before, after = best[count], best[count + 1]
                    for length in range(min(size, free + 1)):
                        after[unsigned(length)] = before[unsigned(length)]
                    for length in range(size, free + 1):
                        with_it = before[unsigned(length - size)] + worth
                        after[unsigned(length)] = max(before[unsigned(length)], with_it)
                    count += 1
            effort += 4 * (stop - first) + count * (20 + free // 3)
            earned = 0.0
            for column in range(stop - 1, first - 1, -1):
                chosen = price[column] > 0
                if chosen and crowded:
                    chosen = best[count, free] > best[count - 1, free]
                    count -= 1
                room[column] = chosen
                free -= chosen * sizes[column]
                earned += chosen * price[column]
            for column in range(first, stop):  # ships that pay nothing are let in too, so as to stay free
                if price[column] == 0 and taken[period, column] > 0 and sizes[column] <= free:
                    room[column] = 1.0
                    free -= sizes[column]
            earnings += earned * (grid.times[period + 1] - grid.times[period])
    return earnings, effort // 100
