"""The time-indexed model: a binary per ship, berth and start, and a flow through each berth's time."""

from typing import NamedTuple

import numpy as np

from optimizer.berths.exact.program import Program
from optimizer.berths.options import tabulate, time_step
from optimizer.berths.problem import FORBIDDEN, Problem
from optimizer.berths.schedule import Schedule
from optimizer.errors import ProblemError
from optimizer.kernels.arrays import Integers, Reals

MOST_STARTS = 1_000_000


class Windows(NamedTuple):
    """Per ship and berth, the first and last start to consider, counted from the problem's origin."""

    first: Integers
    last: Integers


def plain_windows(problem: Problem, objective: float = np.inf) -> Windows:
    """Every start that a schedule without needless idling could use, if it costs no more than `objective`."""
    options = tabulate(problem)
    allowed = options["handling"] != FORBIDDEN
    first, handling = options["ready"], np.where(allowed, options["handling"], 0)
    last = np.minimum(options["due"], first.max(axis=0) + handling.sum(axis=0)) - handling
    if objective < np.inf:
        cheapest = np.where(allowed, options["base"], np.inf).min(axis=1, keepdims=True)
        spare = objective - cheapest.sum() + cheapest - options["base"] + 1e-9 * abs(cheapest).sum()
        with np.errstate(divide="ignore", invalid="ignore"):
            wait = np.nan_to_num(spare / options["weight"], nan=np.inf)
        last = first + np.minimum(last - first, np.clip(wait + 1, -1, 2**62).astype(np.int64))
    return Windows(first.copy(), np.where(allowed, last, first - 1))


class TimeIndexed:
    """The model of a problem within windows.

    A berth's flow leaves each moment either along a ship's stay or along the idle time to the next moment.
    This has the relaxation of the usual set-packing model, with three entries in a column, not one per step.
    """

    def __init__(self, problem: Problem, windows: Windows) -> None:
        self.problem, options = problem, tabulate(problem)
        step = time_step(options)
        counts = np.maximum(0, (windows.last - windows.first) // step + 1).ravel()
        if (size := counts.sum(dtype=float)) > MOST_STARTS:
            raise ProblemError(
                f"too large for the exact method: {size:,.0f} possible starts, and the limit is "
                f"{MOST_STARTS:,}. Use a coarser unit of time, or the method pso, which also gives a bound."
            )
        pair = np.repeat(np.arange(len(counts)), counts)
        self.ship, self.berth = np.divmod(pair, problem.berths)
        self.start = windows.first.ravel()[pair] + step * (
            np.arange(len(pair)) - (counts.cumsum() - counts)[pair]
        )
        chosen = options.ravel()[pair]
        self.end = self.start + chosen["handling"]
        self.cost = chosen["base"] + chosen["weight"] * (self.start - chosen["ready"])
        # The nodes are each berth's moments at which something may start or end, and one more at the end.
        times, rank = np.unique(np.concatenate([self.start, self.end]), return_inverse=True)
        keys = np.tile(self.berth, 2) * (len(times) + 1) + rank
        closing = (np.arange(problem.berths) + 1) * (len(times) + 1) - 1
        nodes = np.union1d(keys, closing)
        self.tail, self.head = nodes.searchsorted(keys).reshape(2, -1)
        self.sinks = nodes.searchsorted(closing)
        self.idle = np.setdiff1d(np.arange(len(nodes)), self.sinks)

    def program(self, start: Schedule | None) -> Program:
        """Rows: each ship once, then the flow at each node, then a row for each stay of no length."""
        ships, stays, nodes = self.problem.ships, len(self.ship), self.sinks[-1] + 1
        columns = np.arange(stays + len(self.idle))
        tail, head = np.append(self.tail, self.idle), np.append(self.head, self.idle + 1)
        moving, instant = columns[tail != head], columns[tail == head]
        # A stay of no length needs the flow to pass its node: it cannot be in the middle of another stay.
        leaving = moving[tail[moving].argsort(kind="stable")]
        low, high = tail[leaving].searchsorted([tail[instant], tail[instant] + 1])
        extra = ships + nodes + np.arange(len(instant))
        blocks = [
            (self.ship, columns[:stays], 1.0),
            (ships + tail[moving], moving, 1.0),
            (ships + head[moving], moving, -1.0),
            (extra, instant, 1.0),
            *((np.full(b - a, row), leaving[a:b], -1.0) for row, a, b in zip(extra, low, high, strict=True)),
        ]
        supply = np.zeros(nodes)
        supply[np.append(0, self.sinks[:-1] + 1)] += 1
        supply[self.sinks] -= 1
        return Program.of(
            blocks,
            cost=np.append(self.cost, np.zeros(len(self.idle))),
            upper=np.ones(len(columns)),
            whole=columns < stays,
            row_lower=np.concatenate([np.ones(ships), supply, np.full(len(instant), -np.inf)]),
            row_upper=np.concatenate([np.ones(ships), supply, np.zeros(len(instant))]),
            start=None if start is None else self._values(start),
        )

    def schedule(self, values: Reals) -> Schedule:
        """The schedule that a solution stands for."""
        used = np.flatnonzero(values[: len(self.ship)] > 0.5)
        return Schedule(
            self.berth[used], self.start[used] + self.problem.origin, self.end[used] + self.problem.origin
        )

    def _values(self, schedule: Schedule) -> Reals:
        used = self.berth == schedule.berth[self.ship]
        used &= self.start == schedule.start[self.ship] - self.problem.origin
        change = np.zeros(self.sinks[-1] + 1)
        np.add.at(change, self.tail[used], 1)
        np.add.at(change, self.head[used], -1)
        return np.append(used, 1 - change.cumsum()[self.idle])
