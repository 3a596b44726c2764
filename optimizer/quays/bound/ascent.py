"""Raising the bound: the prices move along a running mean of how far the limits were exceeded.

At first every trial is kept, which is fastest on large problems. Once the step is short, only gains are: that
is the volume algorithm (Barahona and Anbil 2000), which ends higher.
"""

import math

import numpy as np

from optimizer.kernels.arrays import Reals
from optimizer.kernels.compiling import kernel, unsigned
from optimizer.quays.bound.grid import Grid
from optimizer.quays.bound.packing import pack
from optimizer.quays.bound.parameters import BOUND
from optimizer.quays.bound.pricing import Market, choose, new_market
from optimizer.quays.options import Options
from optimizer.swarm.meter import WORK_PER_CALL, Meter


class Ascent:
    """The prices on one grid. An iteration that a meter cuts short goes on in the next call.

    Attributes:
        prices: The last that were kept, by period and column, for a whole share and a unit of time.
        value: The best bound so far, less a generous allowance for rounding error.
    """

    def __init__(self, table: Options, grid: Grid, earlier: "Ascent | None") -> None:
        self.table, self.grid = table, grid
        self.prices: Reals = np.zeros_like(grid.room)
        if earlier is not None:
            self.prices[:-1] = earlier.prices[
                np.searchsorted(earlier.grid.times, grid.times[:-2], "right") - 1
            ]
        self.value = self._kept = -math.inf
        self.step, self._climbing = BOUND.roaming.first_step, False
        self._knapsack = np.zeros((BOUND.ships + 1, BOUND.length_units + 1))
        self._market = new_market(grid)
        self._trial, self._direction = np.zeros_like(grid.room), np.zeros_like(grid.room)
        self._income = _post(grid, self._market, self.prices, self._direction, 0.0, self._trial)
        self._ship, self._paid = 0, 0.0

    def converged(self) -> bool:
        """Whether more iterations are of no use."""
        return self.step < BOUND.climbing.last_step

    def iterate(self, target: float, meter: Meter) -> None:
        """Do a few milliseconds of an iteration. `target` is a value above the bound, to aim for."""
        self._ship, paid, work = choose(self.table, self.grid, self._market, self._ship, WORK_PER_CALL)
        self._paid += paid
        meter.spent += work + 100
        if self._ship < len(self.table.offsets) - 1:
            return
        earnings, work = pack(self.grid, self._trial, self._market.taken, self._knapsack)
        value = self._paid - self._income - earnings
        value -= 1e-10 * (abs(self._paid) + float(self._market.totals[-1].sum()))
        blend = self._judge(value)
        norm = _turn(self.grid, self._market.taken, self.prices, self._direction, blend)
        if (
            norm == 0 and blend == 1
        ):  # the ships' choices keep every limit, and leave nothing that has a price
            self.step = 0.0
        length = self.step * max(0.0, target - self.value) / norm if norm > 1e-12 else 0.0
        self._income = _post(self.grid, self._market, self.prices, self._direction, length, self._trial)
        self._ship, self._paid = 0, 0.0
        meter.spent += 100 + work + self.prices.size // 20

    def _judge(self, value: float) -> float:
        """Keep or drop a trial of this value, and adapt the step. Returns its share in the new direction."""
        is_first, gained = self._kept == -math.inf, value > self._kept
        pace = BOUND.climbing if self._climbing else BOUND.roaming
        if gained or not self._climbing:
            self._kept, self.prices, self._trial = value, self._trial, self.prices
        self.value = max(self.value, value)
        self.step = min(BOUND.largest_step, self.step * (pace.growth if gained else pace.shrinkage))
        if not self._climbing and self.step < pace.last_step:
            self._climbing, self.step = True, BOUND.climbing.first_step
        return 1.0 if is_first else max(pace.least_blend, min(pace.most_blend, self.step))


@kernel
def _turn(grid: Grid, taken: Reals, prices: Reals, direction: Reals, blend: float) -> float:
    """Blend the excess into the direction, and clear `taken`. Returns the direction's squared length."""
    norm = 0.0
    for period in range(len(prices) - 1):
        width = grid.times[period + 1] - grid.times[period]
        per_time, squares = 1 / width, 0.0
        for column in range(prices.shape[1]):
            excess = taken[period, column] * per_time - grid.room[period, column]
            mean = direction[period, column] + blend * (excess - direction[period, column])
            direction[period, column], taken[period, column] = mean, 0.0
            squares += grid.speeds[column] * mean * mean * ((mean > 0) | (prices[period, column] > 0))
        norm += width * squares
    return norm


@kernel
def _post(grid: Grid, market: Market, prices: Reals, direction: Reals, length: float, trial: Reals) -> float:
    """Set the trial prices and their totals. Returns what the limits and points earn at them."""
    income, totals = 0.0, market.totals
    for period in range(len(prices)):
        width = grid.times[period + 1] - grid.times[period] if period < len(prices) - 1 else 0
        for column in range(prices.shape[1]):
            price = max(
                0.0, prices[period, column] + length * grid.speeds[column] * direction[period, column]
            )
            trial[period, column] = price
            totals[period + 1, column] = totals[period, column] + width * price
        for columns in grid.columns:
            for column in range(columns["metres"], columns["stop"]):
                income += width * trial[period, unsigned(column)] * grid.room[period, unsigned(column)]
            if columns["points"] < columns["stop"]:
                below = 0.0
                for column in range(columns["points"], columns["stop"] + 1):
                    totals[period + 1, column] = totals[period, column] + width * below
                    below += trial[period, column]
    return income
