"""The model in section 3 of Ting, Wu and Chou (2014): each berth is a vehicle that visits its ships.

Its relaxation is weak, so it serves only as a cross-check on small problems. It shares nothing with the
time-indexed model. The numbers in comments are those of the paper's constraints.
"""

from itertools import permutations

import numpy as np

from optimizer.berths.exact.program import Block, Program
from optimizer.berths.problem import FORBIDDEN, Problem
from optimizer.berths.schedule import Schedule
from optimizer.kernels.arrays import Reals

_DEPOT = -1  # both the paper's origin and its destination


class Routing:
    """Variables: a binary for each berth and pair of successive ships, then per ship its wait and its rank.

    The paper has a start time per ship and berth, of which only one counts; here a ship has just one. Ranks
    rule out cycles among ships that take no time, which the start times alone would allow.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.arcs = [
            (berth, ship, following)
            for berth in range(problem.berths)
            for ship, following in permutations(
                [_DEPOT, *np.flatnonzero(problem.handling[:, berth] != FORBIDDEN)], 2
            )
        ]
        self._rows: list[tuple[dict[int, float], float, float]] = []

    def program(self, start: Schedule | None) -> Program:
        """The model. It takes no start."""
        problem, arcs = self.problem, len(self.arcs)
        self._rows = []
        self._add_routes()
        self._add_times()
        cost = np.concatenate([np.zeros(arcs), problem.weight, np.zeros(problem.ships)])
        for column, (berth, ship, _) in enumerate(self.arcs):
            if ship != _DEPOT:  # (1)
                cost[column] = (
                    problem.weight[ship] * problem.handling[ship, berth] + problem.berth_cost[ship, berth]
                )
        blocks: list[Block] = [
            (np.array([row]), np.array([column]), value)
            for row, (terms, _, _) in enumerate(self._rows)
            for column, value in terms.items()
            if value
        ]
        return Program.of(
            blocks,
            cost=cost,
            upper=np.concatenate(
                [np.ones(arcs), problem.horizon - problem.arrival, np.full(problem.ships, problem.ships)]
            ),
            whole=np.arange(len(cost)) < arcs + problem.ships,
            row_lower=np.array([lower for _, lower, _ in self._rows], float),
            row_upper=np.array([upper for _, _, upper in self._rows], float),
            start=None,
        )

    def schedule(self, values: Reals) -> Schedule:
        """The schedule that a solution stands for."""
        ships = np.arange(self.problem.ships)
        berths = np.empty_like(ships)
        for (berth, ship, _), value in zip(self.arcs, values, strict=False):
            if value > 0.5 and ship != _DEPOT:
                berths[ship] = berth
        start = self.problem.arrival + np.rint(values[len(self.arcs) + ships]).astype(np.int64)
        return Schedule(berths, start, start + self.problem.handling[ships, berths])

    def _leaving(self, ship: int, berth: int | None = None) -> list[int]:
        return [column for column, arc in enumerate(self.arcs) if arc[1] == ship and berth in (None, arc[0])]

    def _add_routes(self) -> None:
        for ship in range(self.problem.ships):
            self._rows.append((dict.fromkeys(self._leaving(ship), 1), 1, 1))  # (3)
        for berth in range(self.problem.berths):
            self._rows.append((dict.fromkeys(self._leaving(_DEPOT, berth), 1), 0, 1))  # (4)
            for ship in range(self.problem.ships):
                entering = [
                    column for column, arc in enumerate(self.arcs) if arc[0] == berth and arc[2] == ship
                ]
                flow = dict.fromkeys(entering, 1.0) | dict.fromkeys(self._leaving(ship, berth), -1.0)
                self._rows.append((flow, 0, 0))  # (2)

    def _add_times(self) -> None:
        problem, wait, rank = self.problem, len(self.arcs), len(self.arcs) + self.problem.ships
        arrival, handling = problem.arrival.tolist(), problem.handling.tolist()
        big = 2 * (problem.horizon - problem.origin) + 1
        for column, (berth, ship, following) in enumerate(self.arcs):
            if ship == _DEPOT:  # (5) and (6); a wait is not negative, which is (8)
                opening = max(0, int(problem.opens[berth]) - arrival[following])
                self._rows.append(({wait + following: 1, column: -opening}, 0, np.inf))
                continue
            due = min(int(problem.latest[ship]), int(problem.closes[berth]), problem.horizon)
            room = max(-1, due - arrival[ship] - handling[ship][berth])
            self._rows.append(({wait + ship: 1, column: big}, -np.inf, big + room))  # (7) and (9)
            if following != _DEPOT:  # (5)
                gap = arrival[following] - arrival[ship] - handling[ship][berth]
                self._rows.append(({wait + ship: 1, wait + following: -1, column: big}, -np.inf, big + gap))
                order = {rank + ship: 1.0, rank + following: -1, column: problem.ships + 1}
                self._rows.append((order, -np.inf, problem.ships))
