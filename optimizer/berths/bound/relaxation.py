"""The Lagrangian lower bound of the time-indexed model, with "each ship exactly once" relaxed.

Any prices give a valid bound. So where time is fine, they are found cheaply on coarse grids that only
resemble the problem, and then polished and evaluated on a grid that is a true relaxation.
"""

import math

import numpy as np

from optimizer.berths.bound.ascent import Ascent, ascend, new_ascent, with_periods
from optimizer.berths.bound.diving import Guide
from optimizer.berths.bound.grid import Grid, lay_grid, likely_pairs
from optimizer.berths.bound.narrowing import narrowed
from optimizer.berths.options import cost_scale, time_step
from optimizer.berths.parameters import ADJACENCY, BOUND, DIVE
from optimizer.berths.problem import FORBIDDEN, Problem
from optimizer.kernels.arrays import Integers, Reals, RecordArray
from optimizer.swarm.meter import WORK_PER_CALL, Meter

_MOST_STEPS = 2_000_000
_MOST_STEPS_PER_STAY = 2_000


class Relaxation:
    """A lower bound that can be raised in stages.

    Attributes:
        bound: No feasible schedule costs less. Infinite once there is proof that none exists.
        unit: Every schedule without needless idling costs a multiple of this; 0 if there is no such number.
        has_settled: Whether the prices were last raised on the exact grid, with budget to spare.
    """

    def __init__(self, problem: Problem, options: RecordArray) -> None:
        self.options = options
        handling, ready = options["handling"], options["ready"]
        self.allowed = (handling != FORBIDDEN) & (ready + handling <= options["due"])
        self.exact_step = time_step(options)
        self.unit = self._cost_unit() if problem.has_whole_costs() else 0
        self.scale = cost_scale(options)
        quickest = np.where(handling == FORBIDDEN, np.inf, handling).min(axis=1)
        self.stay = max(1.0, float(quickest.mean()))
        self.sizes: Reals = quickest / self.stay
        self.cheapest: Reals = np.where(self.allowed, options["base"], np.inf).min(axis=1)
        self.bound = -math.inf
        self.record(math.fsum(self.cheapest), 1e-15 * float(abs(self.cheapest).sum()))
        self.prices: Reals | None = None
        self.has_settled = False
        self._coarse: tuple[Grid, int, Ascent] | None = None
        self._exact: tuple[Grid, Ascent, float] | None = None

    def closes_gap(self, objective: float) -> bool:
        """Whether the bound proves a feasible schedule of this cost optimal."""
        return objective <= self.bound + (0 if self.unit else 1e-9 * abs(objective))

    def tighten(self, position: RecordArray, iterations: int, meter: Meter) -> None:
        """Raise the bound with up to so many iterations. `position` is a good schedule."""
        if meter.left() < 4 * self.options.size or self.bound == math.inf:
            return
        until = min(int(position["end"].max() * 1.05 + 2 * self.stay), int(self.options["due"].max()))
        first, last = (
            (BOUND.first_step if self.prices is None else BOUND.later_step),
            BOUND.last_step / iterations,
        )
        prices = self._guess_prices(position) if self.prices is None else self.prices
        finest = self._on_exact_steps(max(self._span(until) / _MOST_STEPS, self.stay / _MOST_STEPS_PER_STAY))
        step = max(finest, self._on_exact_steps(self.stay / BOUND.steps_per_stay / 2))
        self._coarse = None
        is_hurried = meter.left() < iterations * self.options.size
        pairs = likely_pairs(self.options, position["berth"]) if is_hurried else None
        while not meter.interrupted():
            is_last = step == finest and pairs is None
            grid = lay_grid(self.options, step, until, nearest=not is_last, pairs=pairs)
            part = meter.part(1.0 if is_last else 0.5 if pairs is None else 0.75)
            ascent = self._ascent(grid, step, prices, position["start"] / step)
            value, cost = self._climb(
                grid, ascent, first, last if is_last else max(last, first / 25), iterations, part
            )
            meter.spent += part.spent + self.options.size
            self.prices = prices = ascent.trends["price"].copy()
            self._coarse = self._coarse or (grid, step, ascent)
            if is_last:
                self.record(value, self.rounding_error(prices, until))
                self._exact = (grid, ascent, value) if step == self.exact_step else None
                self.has_settled = step == self.exact_step and not is_hurried
                return
            # The last grid is as fine as leaves room for a few iterations, whose cost grows with its steps.
            finest = max(finest, self._on_exact_steps(min(step, 4 * cost * step / (1 + meter.left()))))
            step = finest if step <= 8 * finest or first < 0.1 else self._on_exact_steps(step / 4)
            first, iterations = max(min(first / 3, BOUND.finer_step), 2 * last), max(20, iterations // 3)
            if pairs is not None:
                pairs, step, first = None, finest, 2 * last

    def tighten_by_adjacency(self, meter: Meter) -> Guide | None:
        """Raise the bound by the rules on adjacent ships. Returns a guide that keeps them, if they matter.

        `prices` stay those of the plain relaxation, on which narrowing and branching rest.
        """
        if self._exact is None or self.prices is None or not self.options["handling"].all():
            return None
        (grid, plain, plain_value), step = self._exact, self.exact_step
        arcs = grid.arcs
        gain = self.prices[arcs["ship"]] - arcs["base"]
        last = np.minimum(arcs["last"], gain / np.maximum(arcs["slope"], 1e-100))
        starts = np.maximum(0, last - arcs["first"]).sum() + grid.steps * self.options.shape[1]
        if meter.left() < ADJACENCY.least_work_per_start * starts:
            return None
        core = narrowed(grid, self.prices, ADJACENCY.core * self.scale, meter)
        ascent = self._ascent(core, step, self.prices, plain.trends["start"], ordered=True)
        part = meter.part(0.8)
        self._climb(core, ascent, *ADJACENCY.price_steps, ADJACENCY.iterations, part)
        meter.spent += part.spent
        if meter.interrupted():
            return None
        # Only the whole grid gives a bound.
        prices = ascent.trends["price"].copy()
        value, work = self._value(grid, new_ascent(grid, prices, ordered=True))
        meter.spent += work
        self.record(value, self.rounding_error(prices, grid.steps * step))
        if value < plain_value + ADJACENCY.least_rise * self.scale * len(prices):
            return None
        core = narrowed(core, self.prices, ADJACENCY.dive_core * self.scale, meter)
        starts = ascent.trends["start"].copy()
        return Guide(core, step, prices, starts, self.stay / step, self.scale, ordered=True)

    def guide(self, meter: Meter) -> Guide | None:
        """What the last stage learnt, for dives. None if there was no time for one."""
        if self._coarse is None:
            return None
        grid, step, ascent = self._coarse
        prices = ascent.trends["price"].copy()
        core = narrowed(grid, prices, DIVE.core * self.scale, meter)
        return Guide(core, step, prices, ascent.trends["start"].copy(), self.stay / step, self.scale)

    def narrow(
        self, first: Integers, last: Integers, objective: float, meter: Meter
    ) -> tuple[Integers, Integers]:
        """Per ship and berth, the part of a span of starts that a schedule within `objective` could use."""
        step, until = self.exact_step, int(last.max())
        if self.prices is None or self._span(until) // step > _MOST_STEPS:
            return first, last
        grid = lay_grid(self.options, step, until)
        value, _ = self._value(grid, new_ascent(grid, self.prices))
        grid = narrowed(
            grid, self.prices, objective - value + 4 * self.rounding_error(self.prices, until), meter
        )
        pairs = grid.arcs["ship"], grid.berths()
        new_first, new_last = first.copy(), np.where(self.options["handling"] == 0, last, first - 1)
        new_first[pairs] = step * grid.arcs["first"].astype(np.int64)
        new_last[pairs] = np.minimum(last[pairs], step * grid.arcs["last"].astype(np.int64))
        return new_first, new_last

    def seek_infeasibility(self, meter: Meter) -> None:
        """Look for prices at which the ships are worth more than the berths could ever earn from them."""
        until = int(self.options["due"].max())
        if meter.left() < 4 * self.options.size or self.bound == math.inf:
            return
        step = self._on_exact_steps(max(self._span(until) / 20_000, self.stay / 128))
        grid = lay_grid(self.options, step, until)
        grid.arcs["base"] = grid.arcs["slope"] = 0.0
        grid.bypass[np.isfinite(grid.bypass)] = 0.0
        ascent = new_ascent(grid, np.zeros(len(self.options)))
        if self._climb(grid, ascent, 1.0, 0.01, 1000, meter)[0] > 1e-6 * (
            self.scale + abs(ascent.prices).sum()
        ):
            self.bound = math.inf

    def _ascent(
        self, grid: Grid, step: int, prices: Reals, starts: Reals, *, ordered: bool = False
    ) -> Ascent:
        ascent = new_ascent(grid, prices, ordered=ordered)
        return with_periods(ascent, starts, self.sizes, self.stay / step, BOUND.shortfall_gain)

    def _value(self, grid: Grid, ascent: Ascent) -> tuple[float, int]:
        """The Lagrangian value of an ascent's prices, and the work of finding it."""
        ships, free = np.arange(len(self.options)), np.zeros(self.options.shape[1], np.int64)
        return ascend(grid, ascent, ships, free, 1.0, 1.0, 1)

    def _climb(
        self, grid: Grid, ascent: Ascent, first: float, last: float, iterations: int, meter: Meter
    ) -> tuple[float, int]:
        """The best value met as the price step shrinks from `first` to `last`, and an iteration's work."""
        ships, free = np.arange(len(self.options)), np.zeros(self.options.shape[1], np.int64)
        largest = BOUND.largest_change * self.scale
        best, cost = ascend(grid, ascent, ships, free, first * self.scale, largest, 1)
        climb = meter.part(at_most=cost * iterations)
        climb.spent = cost
        while climb.progress() < 1 and climb.left() > 2 * cost:
            count = 1 + min(iterations // 40, WORK_PER_CALL // cost)
            step = climb.geometric(first, last) * self.scale
            value, work = ascend(grid, ascent, ships, free, step, largest, count)
            best, cost = max(best, value), 1 + work // count
            climb.spent += work
            climb.work = min(meter.work, cost * iterations)
        if not meter.interrupted():  # the running mean of the prices is usually better than any of them
            ascent.prices[:] = ascent.trends["price"]
            best = max(best, ascend(grid, ascent, ships, free, last * self.scale, largest, 1)[0])
        meter.spent += climb.spent + cost
        return best, cost

    def _guess_prices(self, position: RecordArray) -> Reals:
        """A ship's own cost, and about half of the delay that it causes to those directly behind it."""
        chosen = self.options[np.arange(len(position)), position["berth"]]
        order = np.lexsort((position["start"], position["berth"]))
        ranked, total = position[order], chosen["weight"][order].cumsum()
        gap = (ranked["berth"][1:] != ranked["berth"][:-1]) | (ranked["start"][1:] > ranked["end"][:-1])
        run_ends = np.flatnonzero(np.append(gap, True))
        behind = np.empty(len(position))
        behind[order] = total[run_ends[np.searchsorted(run_ends, np.arange(len(order)))]] - total
        own = chosen["base"] + chosen["weight"] * (position["start"] - chosen["ready"])
        return np.asarray(own + 0.55 * behind * chosen["handling"])

    def _span(self, until: int) -> int:
        """The time that a grid must cover for starts up to `until`."""
        return until + int(self.options["handling"][self.allowed].max())

    def _on_exact_steps(self, step: float) -> int:
        return self.exact_step * max(1, math.ceil(step / self.exact_step))

    def _cost_unit(self) -> int:
        costs = np.append(self.options["base"][self.allowed], self.options["weight"][:, 0] * self.exact_step)
        return max(1, int(np.gcd.reduce(costs.astype(np.int64)))) if abs(costs).max() < 2**53 else 1

    def rounding_error(self, prices: Reals, until: int) -> float:
        """A generous limit on what floating point can add to a Lagrangian value."""
        return float(1e-11 * abs(prices).sum() + 1e-14 * self.options["weight"][:, 0].sum() * until)

    def record(self, value: float, rounding_error: float) -> None:
        """Take note that no schedule costs less than a value."""
        if value == math.inf:
            self.bound = value
        elif self.unit:
            self.bound = max(self.bound, -(-math.ceil(value - rounding_error) // self.unit) * self.unit)
        else:
            self.bound = max(self.bound, value - rounding_error)
