"""The table of what has a price: a row for each period of time, and a column for each limit, point and ship.

Stays are never rounded to the periods. A limit holds on average over each period, so that any periods give
a true relaxation, and a ship's cost is always the exact one.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from optimizer.kernels.arrays import Integers, Reals, RecordArray
from optimizer.quays.bound.limits import Limit, choose_limits, extent
from optimizer.quays.bound.parameters import BOUND
from optimizer.quays.options import FAR, Options
from optimizer.quays.problem import Quay, QuayProblem

_LEAST_WORK = 2_000
"""Below this per iteration, a coarser grid saves little time."""

COLUMNS = np.dtype(
    [
        ("metres", np.int64),  # the first column of the limits on metres
        ("cranes", np.int64),  # of those on cranes
        ("points", np.int64),  # of the points
        ("stop", np.int64),  # past the last point. That column has no price: it is for the points' total
        ("spacing", np.int64),  # the centimetres between points, from 0
        ("ships", np.int64),  # the range of the columns that ships hold in turn
        ("ships_stop", np.int64),
        ("units", np.int64),  # the quay's length in the units of `Grid.sizes`
    ]
)
"""Where a quay's prices are."""


class Grid(NamedTuple):
    """What the kernels need beside the options.

    Attributes:
        times: Where the periods begin, and last `FAR`. The last period is free of charge.
        room: By period and column, the mean share that the fixed stays leave, or more.
        columns: A `COLUMNS` for each quay.
        shares: From `first_share[option]` on, what the option takes of each limit of its quay.
        own: By option, its ship's own column at that quay, and the first period in which that is another's.
        sizes: By period and such column, the length of its ship, rounded down.
        speeds: By column, how fast its prices move.
        time_step, place_step: Some best schedule has only multiples of these as times and places.
    """

    times: Integers
    room: Reals
    columns: RecordArray
    shares: Reals
    first_share: Integers
    own: Integers
    sizes: Integers
    speeds: Reals
    time_step: int
    place_step: int


class Layout:
    """The columns of a problem, from which grids of any fineness are laid. Ships sail at about `end`."""

    def __init__(
        self, problem: QuayProblem, table: Options, fixed: RecordArray, steps: tuple[int, int], end: Integers
    ) -> None:
        self._quays, self._table, self._fixed, self._steps = problem.quays, table, fixed, steps
        options, place_step = table.options, steps[1]
        self._ships = np.repeat(np.arange(len(problem.ships)), np.diff(table.offsets))
        self._columns = np.zeros(len(problem.quays), COLUMNS)
        self._first_share = np.zeros(len(options), np.int64)
        self._limits: dict[int, list[Limit]] = {}
        self._turns = np.zeros((len(options), 4), np.int64)  # column, from, until, size
        shares, speeds, count = [], list[float](), 0
        order = options["quay"].argsort(kind="stable")
        for rows in np.split(order, np.flatnonzero(np.diff(options["quay"][order])) + 1):
            here = options[rows]
            number = int(here["quay"][0])
            quay = problem.quays[number]
            limits = self._limits[number] = choose_limits(
                quay, here, self._ships[rows], number in fixed["quay"]
            )
            self._first_share[rows] = count + len(limits) * np.arange(len(rows))
            shares.append(np.column_stack([limit.shares(here) for limit in limits]).ravel())
            count += len(shares[-1])
            spacing = place_step * -(-extent(quay) // (place_step * BOUND.points))
            points = -(-extent(quay) // spacing) if here["distance_cost"].any() else 0
            first, stop = len(speeds), len(speeds) + len(limits)
            cranes = stop - sum(limit.of_cranes for limit in limits)
            speeds += [1.0] * len(limits) + ([BOUND.point_step / points] * points + [0.0] if points else [])
            own, units = self._share_columns(quay, rows, len(speeds), end)
            self._columns[number] = (
                first,
                cranes,
                stop,
                stop + points,
                spacing,
                len(speeds),
                len(speeds) + own,
                units,
            )
            speeds += [BOUND.ship_step] * own
        self._shares, self._speeds = np.concatenate(shares), np.array(speeds)

    def _share_columns(self, quay: Quay, rows: Integers, first: int, end: Integers) -> tuple[int, int]:
        """Give a quay's ships columns in turn, as they arrive. Returns how many, and the quay's units."""
        options = self._table.options[rows]
        _, firsts, ships = np.unique(self._ships[rows], return_index=True, return_inverse=True)
        if quay.separate:
            return 0, 0
        order = options["ready"][firsts].argsort(kind="stable")
        ready = options["ready"][firsts][order]
        followers = np.searchsorted(ready, end[self._ships[rows][firsts][order]]) - np.arange(len(ready))
        count = min(BOUND.ships, len(ready), 4 + int(1.25 * max(0, followers.max())))
        rank = order.argsort()[ships]
        until = np.append(ready, [FAR] * count)[rank + count]
        units = min(
            BOUND.length_units, extent(quay) // int(np.gcd.reduce(np.append(options["size"], extent(quay))))
        )
        sizes = options["size"] * units // extent(quay)
        self._turns[rows] = np.column_stack([first + rank % count, options["ready"], until, sizes])
        return count, units

    def times(self, start: Integers, end: Integers, work: float) -> Integers:
        """Periods for a schedule like this one, so few that an iteration takes about `work` at most.

        They are even while ships are in port, and also begin where a ship could first come or go.
        """
        options, step = self._table.options, self._steps[0]
        changeover, ships = self._table.changeover, self._ships
        stay = float(options["handling"].mean())
        arrival = options["arrival"][self._table.offsets[:-1]]
        until = np.minimum(end + changeover + (end - arrival) // 2 + int(stay), FAR // 2)
        order = arrival.argsort()
        begins, ends = arrival[order], np.maximum.accumulate(until[order])
        begins[1:] = np.maximum(begins[1:], ends[:-1])
        busy = np.append(0, (ends - begins).cumsum())  # time in which some ship is in port
        most = max(2, BOUND.most_prices // len(self._speeds))
        width = step * max(1, int(stay / BOUND.periods_per_stay / step), int(busy[-1]) // (most * step))
        even = np.arange(0, busy[-1], width)
        spell = np.searchsorted(busy, even, side="right") - 1
        events = [begins[spell] + even - busy[spell], options["ready"], end + changeover, start, ends]
        events += [options["ready"] + options["handling"] + changeover]
        events += [self._fixed["start"], self._fixed["end"], self._fixed["end"] + changeover]
        times = np.unique(np.clip(np.concatenate(events), 0, ends[-1]) // step * step)
        scanned = np.searchsorted(times, until[ships]) - np.searchsorted(times, options["ready"])
        points = (self._columns["stop"] - self._columns["points"])[options["quay"]]
        needed = (np.maximum(0, scanned) * (16 + points // 4)).sum() / 100 + len(times) * len(
            self._speeds
        ) / 20
        stride = int(max(1, -(-len(times) // most), needed / max(work, _LEAST_WORK + 4.0 * len(options))))
        return np.concatenate([times[:-1:stride], times[-1:], [FAR]])

    def grid(self, times: Integers) -> Grid:
        """The grid with these periods."""
        room = np.ones((len(times) - 1, len(self._speeds)))
        for number in sorted(self._limits.keys() & set(self._fixed["quay"].tolist())):
            self._take_fixed_stays(number, times, room)
        column, size = self._turns[:, 0], self._turns[:, 3]
        first, stop = (np.searchsorted(times[:-1], self._turns[:, 1:3], side="right") - 1).T
        sizes = np.zeros(room.shape, np.int64)
        for row in np.flatnonzero(size * (stop > first)).tolist():
            sizes[first[row] : stop[row], column[row]] = size[row]
        own = np.column_stack([column, stop])
        return Grid(
            times,
            room,
            self._columns,
            self._shares,
            self._first_share,
            own,
            sizes,
            self._speeds,
            *self._steps,
        )

    def _take_fixed_stays(self, number: int, times: Integers, room: Reals) -> None:
        """A fixed stay counts in the periods that it fills."""
        stays = self._fixed[self._fixed["quay"] == number]
        fixed_cranes = self._quays[number].fixed_cranes
        metres, _, points, stop, spacing, *_ = self._columns[number].tolist()
        first = np.searchsorted(times, stays["start"])
        gone = np.searchsorted(times, stays["end"], side="right") - 1
        clear = np.searchsorted(times, stays["end"] + self._table.changeover, side="right") - 1
        places = spacing * np.arange(stop - points)[:, None]
        for begin, end in pairwise(np.unique(np.maximum(0, np.concatenate([first, gone, clear])))):
            lying = stays[(first <= begin) & (end <= clear)]
            working = stays[(first <= begin) & (end <= gone)]
            for column, limit in enumerate(self._limits[number] if len(lying) else (), metres):
                room[begin:end, column] = limit.room(working if limit.of_cranes else lying, fixed_cranes)
            covered = (lying["x"] <= places) & (places < lying["x"] + lying["size"])
            room[begin:end, points:stop] = ~covered.any(axis=1)
