"""The constraint program: a ship's variables and costs. `conflicts` keeps the ships apart."""

from bisect import bisect_right
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from optimizer.quays.exact.conflicts import Rectangle, add_conflicts
from optimizer.quays.exact.scaling import Scaling
from optimizer.quays.problem import QuayProblem, Ship, Windows, places
from optimizer.quays.schedule import QuaySchedule
from optimizer.swarm.result import Result


class _Variables(NamedTuple):
    """A ship's. `modes` has a literal for each of its modes."""

    modes: list[Any]
    start: Any
    end: Any
    place: Any
    first_crane: Any


class Model:
    """The schedules of a problem that cost no more than a known one, if that is feasible.

    Each ship is a rectangle of time and metres, with one of its modes. All numbers are those of `scaling`.
    """

    def __init__(self, problem: QuayProblem, known: Result[QuaySchedule]) -> None:
        self.problem, self.scaling = problem, Scaling(problem, known.schedule)
        self.program = cp_model.CpModel()
        self.ships: list[_Variables] = []
        self._rectangles: list[list[Rectangle]] = [[] for _ in problem.quays]
        self._known = list(zip(*(column.tolist() for column in known.schedule), strict=True))
        self._hinted = known.feasible

    def build(self) -> Iterator[None]:
        """Add the variables and constraints, pausing often so that the caller can watch the clock."""
        numbers = range(len(self.problem.ships))
        least = [self._least_cost(number, 0) for number in numbers]
        ceiling = sum(map(self._known_cost, numbers)) if self._hinted else None
        costs = []
        for number in numbers:
            costs.append(
                self._add_ship(number, None if ceiling is None else ceiling - sum(least) + least[number])
            )
            yield
        for quay, rectangles in enumerate(self._rectangles):
            yield from add_conflicts(self.program, self.problem, self.scaling, quay, rectangles)
        if ceiling is not None:
            self.program.add(sum(costs) <= ceiling)
        self.program.minimize(sum(costs))

    def schedule(self, value: Callable[[Any], int]) -> QuaySchedule:
        """The schedule that the variables' values stand for."""
        rows = []
        for ship, variables in zip(self.problem.ships, self.ships, strict=True):
            mode = next(mode for mode, used in zip(ship.modes, variables.modes, strict=True) if value(used))
            quay, scaling = self.problem.quays[mode.quay], self.scaling
            start, end = (
                scaling.origin + scaling.time_step * value(v) for v in (variables.start, variables.end)
            )
            numbered = quay.fixed_cranes and quay.cranes is not None and mode.cranes
            first_crane = value(variables.first_crane) if numbered else 0
            rows.append(
                (mode.quay, start, end, scaling.step_cm * value(variables.place), mode.cranes, first_crane)
            )
        return QuaySchedule(*np.array(rows, np.int64).T.copy())

    def _time_cost(self, number: int, start: int, end: int) -> int:
        ship, rates, step = self.problem.ships[number], self.scaling.rates[number], self.scaling.step
        cost = rates.weight * (end - step(ship.arrival)) + rates.wait * (start - step(ship.arrival))
        return cost + rates.late * max(0, end - step(ship.due))

    def _least_cost(self, number: int, start: int) -> int:
        """No stay of this ship costs less, if it starts no sooner than this."""
        ship = self.problem.ships[number]
        start = max(start, self.scaling.step(ship.arrival))
        quickest = min(mode.handling for mode in ship.modes) // self.scaling.time_step
        return self._time_cost(number, start, start + quickest)

    def _known_cost(self, number: int) -> int:
        ship, rates, scaling = self.problem.ships[number], self.scaling.rates[number], self.scaling
        quay, start, end, from_cm, cranes, _ = self._known[number]
        cost = self._time_cost(number, scaling.step(start), scaling.step(end))
        if not self.problem.quays[quay].separate:
            cost += rates.distance * (abs(from_cm - ship.preferred_cm) // scaling.step_cm)
        return cost + rates.modes[[mode[:2] for mode in ship.modes].index((quay, cranes))]

    def _variable(self, ranges: list[tuple[int, int]], hint: int | None = None) -> Any:
        """A variable with a value in one of these ranges. If all are empty, the program has no solution."""
        intervals = [[low, high] for low, high in ranges if low <= high]
        if not intervals:
            self.program.add_bool_or([])
        variable = self.program.new_int_var_from_domain(
            cp_model.Domain.from_intervals(intervals or [[0, 0]]), ""
        )
        if self._hinted and hint is not None:
            self.program.add_hint(variable, hint)
        return variable

    def _within(self, windows: Windows | None, first: int, last: int) -> list[tuple[int, int]]:
        if windows is None:
            return [(first, last)]
        step = self.scaling.step
        ranges = ((max(first, step(begin)), min(last, step(end))) for begin, end in windows)
        return [(low, high) for low, high in ranges if low <= high]

    def _add_ship(self, number: int, most_cost: int | None) -> Any:
        """Add a ship that need not cost more than so much, and return its cost."""
        ship, program, scaling = self.problem.ships[number], self.program, self.scaling
        known_quay, known_start, known_end, known_cm, known_cranes, known_first = self._known[number]
        handling = [mode.handling // scaling.time_step for mode in ship.modes]
        first = scaling.step(ship.arrival)
        last = scaling.horizon if ship.latest is None else min(scaling.horizon, scaling.step(ship.latest))
        last_start = last - min(handling)
        if most_cost is not None:
            starts = range(last_start + 1)
            last_start = (
                bisect_right(starts, most_cost, key=lambda start: self._least_cost(number, start)) - 1
            )
        # A handled ship need wait only for the next sailing window.
        sailing = self._within(ship.sailing_windows, first + min(handling), last)
        ranges = [(0, first + min(handling) - 1), *sailing]
        idle = max((after[0] - before[1] - 1 for before, after in pairwise(ranges)), default=0)
        last = min(last, last_start + max(handling) + idle)
        start = self._variable(
            self._within(ship.berthing_windows, first, last_start), scaling.step(known_start)
        )
        end = self._variable([(low, min(high, last)) for low, high in sailing], scaling.step(known_end))
        stay = self._variable(
            [(h, h + idle) for h in handling], (known_end - known_start) // scaling.time_step
        )
        modes = [self._variable([(0, 1)], int(mode[:2] == (known_quay, known_cranes))) for mode in ship.modes]
        program.add_exactly_one(modes)
        program.add_linear_constraint(stay - cp_model.LinearExpr.weighted_sum(modes, handling), 0, idle)
        program.add(start + stay == end)
        quays = sorted({mode.quay for mode in ship.modes})
        place = self._variable([r for q in quays for r in self._places(ship, q)], known_cm // scaling.step_cm)
        counts = [mode.cranes for mode in ship.modes]
        cranes = self._variable([(count, count) for count in counts], known_cranes)
        program.add(cranes == cp_model.LinearExpr.weighted_sum(modes, counts))
        pool = max(
            self.problem.quays[q].cranes or 1 if self.problem.quays[q].fixed_cranes else 1 for q in quays
        )
        first_crane = self._variable([(1, pool)], max(1, known_first))
        self.ships.append(_Variables(modes, start, end, place, first_crane))
        at_berth = []
        for quay in quays:
            here = {mode: used for mode, used in zip(ship.modes, modes, strict=True) if mode.quay == quay}
            present = self._variable([(int(len(quays) == 1), 1)], int(quay == known_quay))
            program.add(present == sum(here.values()))
            size = 1 if self.problem.quays[quay].separate else self._size(ship, quay)
            craneless = [used for mode, used in here.items() if not mode.cranes]
            rectangle = Rectangle(
                present, start, stay, end, place, size, first_crane, cranes, craneless, first, last
            )
            self._add_quay(ship, quay, rectangle)
            at_berth += [present] if self.problem.quays[quay].separate else []
        rates = scaling.rates[number]
        cost = rates.weight * (end - first) + rates.wait * (start - first)
        cost += cp_model.LinearExpr.weighted_sum(modes, rates.modes)
        if rates.late and (due := scaling.step(ship.due)) < last:
            late = self._variable([(0, last - due)], max(0, scaling.step(known_end) - due))
            program.add(late >= end - due)
            cost += rates.late * late
        if rates.distance and len(at_berth) < len(quays):
            preferred = ship.preferred_cm // scaling.step_cm
            farthest = abs(preferred) + max(self.problem.quays[q].length_cm for q in quays) // scaling.step_cm
            known = (
                0 if self.problem.quays[known_quay].separate else abs(known_cm // scaling.step_cm - preferred)
            )
            distance = self._variable([(0, farthest)], known)
            for offset in (place - preferred, preferred - place):
                program.add(distance >= offset).only_enforce_if([~present for present in at_berth])
            cost += rates.distance * distance
        return cost

    def _places(self, ship: Ship, quay: int) -> list[tuple[int, int]]:
        ranges = places(self.problem.quays[quay], ship.length_cm, ship.draft_cm)
        return [(low // self.scaling.step_cm, high // self.scaling.step_cm) for low, high in ranges]

    def _size(self, ship: Ship, quay: int) -> int:
        return (ship.length_cm + self.problem.quays[quay].clearance_cm) // self.scaling.step_cm

    def _add_quay(self, ship: Ship, number: int, rectangle: Rectangle) -> None:
        """The limits that hold if the ship is at this quay."""
        quay, program, scaling = self.problem.quays[number], self.program, self.scaling
        allowed = cp_model.Domain.from_intervals([list(ends) for ends in self._places(ship, number)])
        limits = [program.add_linear_expression_in_domain(rectangle.place, allowed)]
        if quay.opens is not None:
            limits.append(program.add(rectangle.start >= max(0, scaling.step(quay.opens))))
        if quay.closes is not None:
            limits.append(
                program.add(rectangle.end <= max(-1, min(scaling.horizon, scaling.step(quay.closes))))
            )
        if quay.fixed_cranes and quay.cranes is not None:
            limits.append(program.add(rectangle.first_crane + rectangle.cranes <= quay.cranes + 1))
        for limit in limits:
            limit.only_enforce_if(rectangle.present)
        self._rectangles[number].append(rectangle)
