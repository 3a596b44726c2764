"""A lower bound that can be raised in stages. No cost may fall with time or with distance."""

import math

import numpy as np

from optimizer.kernels.arrays import Integers, Reals
from optimizer.kernels.compiling import kernel
from optimizer.quays.bound.ascent import Ascent
from optimizer.quays.bound.grid import Layout
from optimizer.quays.bound.parameters import BOUND
from optimizer.quays.options import FAR, Options, fixed_stays, tabulate, time_cost, timing
from optimizer.quays.problem import QuayProblem
from optimizer.quays.schedule import QuaySchedule
from optimizer.swarm.budget import Budget
from optimizer.swarm.meter import Meter

_DECIMALS = 10_000
"""Costs with up to four decimals have a common unit."""


class Relaxation:
    """The problem with its limits priced. `table` is `tabulate(problem)`, for a caller that has it.

    Attributes:
        bound: No feasible schedule costs less. Infinite once there is proof that none exists.
        unit: Some best schedule costs a multiple of this; 0 if no such number is known.
    """

    def __init__(self, problem: QuayProblem, table: Options | None = None) -> None:
        self._problem, self._fixed = problem, fixed_stays(problem)
        self._table = tabulate(problem) if table is None else table
        self._steps = self._common_steps()
        self._layout: Layout | None = None
        self._ascent: Ascent | None = None
        count = len(problem.ships)
        least, most, self._soonest = (
            np.full(count, np.inf),
            np.full(count, -np.inf),
            np.zeros(count, np.int64),
        )
        _alone(self._table, problem.horizon - problem.origin, least, most, self._soonest)
        self._ceiling, self._magnitude = math.fsum(most), float(abs(least).sum())
        self.unit = self._cost_unit()
        self.bound = -math.inf
        self._record(math.fsum(least))
        self._floor = self.bound

    def closes_gap(self, objective: float) -> bool:
        """Whether the bound proves a feasible schedule of this cost optimal."""
        margin = 1e-9 * abs(objective)
        return objective < math.inf and objective <= self.bound + (min(margin, self.unit / 2) or margin)

    def tighten(self, schedule: QuaySchedule | None, upper: float, meter: Meter) -> None:
        """Raise the bound until the meter runs out, the prices converge or the gap is closed.

        `schedule` is the best so far and `upper` its cost, or infinity if it is infeasible. Both only guide
        the search for prices: the bound is valid whatever they are.
        """
        if self._settled(upper) or meter.left() < 10_000 + 10 * len(self._table.options):
            return
        ascent = self._ascent_for(schedule, BOUND.iterations, meter)
        while meter.progress() < 1 and not self._settled(upper):
            if ascent.converged():  # a finer grid sets out from good prices, and needs fewer iterations
                ascent = self._ascent_for(schedule, BOUND.iterations // 3, meter)
                if ascent.converged():
                    return
            # Without a good schedule, aim a little beyond what has been gained so far.
            reach = 2 * (self.bound - self._floor) + (self._ceiling - self._floor) / len(self._soonest) ** 2
            reach = (reach + 1e-3 * self._magnitude + self.unit) or 1.0
            ascent.iterate(upper if upper < math.inf else self.bound + reach, meter)
            self._record(ascent.value)

    def _settled(self, upper: float) -> bool:
        return self.bound == math.inf or not self._problem.ships or self.closes_gap(upper)

    def _ascent_for(self, schedule: QuaySchedule | None, iterations: int, meter: Meter) -> Ascent:
        """The ascent so far, or its prices on a new grid if this schedule and budget call for one."""
        start, end = self._stays(schedule)
        if self._layout is None:
            self._layout = Layout(self._problem, self._table, self._fixed, self._steps, end)
            meter.spent += 5_000 + 5 * len(self._table.options)
        times = self._layout.times(start, end, meter.left() / iterations)
        old = self._ascent
        if old is None or len(times) > 1.5 * len(old.grid.times) or times[-2] > 1.5 * old.grid.times[-2]:
            old = self._ascent = Ascent(self._table, self._layout.grid(times), old)
            meter.spent += old.prices.size // 4
        meter.spent += 1_000 + 2 * len(self._table.options) + len(times)
        return old

    def _stays(self, schedule: QuaySchedule | None) -> tuple[Integers, Integers]:
        """The starts and ends since the origin. Without a schedule, as if the quays were one fluid queue."""
        problem, options = self._problem, self._table.options[self._table.offsets[:-1]]
        if schedule is not None:
            last = problem.horizon - problem.origin
            end = np.maximum(np.minimum(schedule.end - problem.origin, last), self._soonest)
            return np.clip(schedule.start - problem.origin, 0, last), end
        quays = len(np.unique(self._table.options["quay"]))
        share = options["size"] / (options["high"] + options["size"] - options["low"])
        share = np.minimum(1, 1.5 * np.maximum(share, options["cranes"] / np.maximum(1, options["pool"])))
        order = self._soonest.argsort(kind="stable")
        load = (share * (options["handling"] + problem.changeover) / quays)[order].cumsum().astype(np.int64)
        end = np.empty_like(self._soonest)
        end[order] = load + np.maximum.accumulate(self._soonest[order] - load)
        return options["ready"], end

    def _common_steps(self) -> tuple[int, int]:
        """The greatest common divisors of the times, and of the places."""
        options, fixed = self._table.options, self._fixed
        times = [options[name] for name in ("arrival", "ready", "handling", "latest")]
        times += [options["due"][options["late_cost"] != 0], self._table.windows.ravel()]
        times += [fixed["start"], fixed["end"], np.array([self._table.changeover])]
        if self._table.changeover:  # a stay that ended before the origin may still hold its place
            times.append(fixed["end"] + self._table.changeover)
        joined = np.concatenate(times)
        along = options[options["distance_cost"] != 0]
        along = options[np.isin(options["quay"], along["quay"])]
        stays = fixed[np.isin(fixed["quay"], along["quay"])]
        places = [along[name] for name in ("size", "low", "high", "preferred")] + [stays["x"], stays["size"]]
        time_step = np.gcd.reduce(joined[(joined > 0) & (joined < FAR)])
        return max(1, int(time_step)), max(1, int(np.gcd.reduce(np.concatenate(places))))

    def _cost_unit(self) -> float:
        options, (time_step, place_step) = self._table.options, self._steps
        rates = [options[name] * time_step for name in ("weight", "wait_cost", "late_cost")]
        overdue = options["late_cost"] * np.minimum(0, options["due"])
        parts = [*rates, options["base"], options["distance_cost"] * place_step, overdue]
        costs = abs(np.concatenate(parts)) * _DECIMALS
        if (costs >= 2**46).any() or (abs(costs - costs.round()) > 1e-15 * costs).any():
            return 0.0
        return int(np.gcd.reduce(costs.round().astype(np.int64))) / _DECIMALS

    def _record(self, value: float) -> None:
        """Take note that no schedule costs less than a value, but for rounding error in the ships' costs."""
        if value == math.inf or value > self._ceiling + 1e-9 * (abs(self._ceiling) + self._magnitude):
            self.bound = math.inf
        elif value > self.bound:
            value -= 1e-13 * (abs(value) + self._magnitude)
            if self.unit:
                value = math.ceil(value / self.unit) * self.unit
                value -= 0 if self.unit.is_integer() else 1e-13 * abs(value)
            self.bound = max(self.bound, value)


def lower_bound(
    problem: QuayProblem, upper: float, budget: Budget, schedule: QuaySchedule | None = None
) -> float:
    """No feasible schedule costs less. `upper` is the cost of one, or infinity if none is known.

    That schedule, if given, guides the search for prices.
    """
    meter = Meter.of(budget)
    relaxation = Relaxation(problem)
    relaxation.tighten(schedule, upper, meter)
    return relaxation.bound


@kernel
def _alone(table: Options, horizon: int, least: Reals, most: Reals, soonest: Integers) -> None:
    """Each ship's least cost on empty quays with its end then, and its greatest cost up to the horizon."""
    for ship in range(len(least)):
        for index in range(table.offsets[ship], table.offsets[ship + 1]):
            option = table.options[index]
            start, end, late = timing(option, table.windows, option["ready"])
            below, above = option["low"] - option["preferred"], option["preferred"] - option["high"]
            cost = time_cost(option, start, end) + option["distance_cost"] * max(0, below, above)
            if late == 0 and cost < least[ship]:
                least[ship], soonest[ship] = cost, end
            last: int = min(option["latest"], horizon)
            cost = time_cost(option, last, last) - option["distance_cost"] * min(below, above)
            most[ship] = max(most[ship], cost)
