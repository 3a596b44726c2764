"""The ships and berths that one epoch plans for."""

from collections.abc import Collection
from itertools import compress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.api import FORBIDDEN, NEVER, Schedule
from optimizer.kernels.arrays import Integers, Reals
from terminal.model.disruptions import Calendar
from terminal.model.view import Ship, View
from terminal.policies.rolling import parameters
from terminal.policies.rolling.beliefs.periods import add_disruption_delays, known_periods
from terminal.policies.rolling.beliefs.traffic import TrafficHistory

Starts = dict[int, int]
"""For each berth that takes a ship now, that ship's index in the horizon."""


class Horizon(NamedTuple):
    """The ships that an epoch plans, of which the first `waiting` have arrived, and when each berth opens.

    Arrays follow `ships`, and `rows` are their rows in the traffic history. Times are minutes.
    """

    view: View
    calendar: Calendar
    ships: list[Ship]
    waiting: int
    rows: Integers
    arrival: Integers
    handling: Integers
    opens: Integers
    weight: Reals

    def stays(self) -> Integers:
        """The handling times, with what known disruptions add if each ship is the next at its berth."""
        if not self.view.disruptions:
            return self.handling
        stays, ready = self.handling.copy(), np.maximum(self.arrival[:, None], self.opens) - self.view.now_min
        add_disruption_delays(
            known_periods(self.view, self.calendar, np.arange(len(self.opens))), ready, stays
        )
        return stays

    def could_start(self, berths: list[int], starts: Starts) -> bool:
        """Whether, besides these starts, a waiting ship could take one of the berths now."""
        return any(
            ship not in starts.values() and self.handling.item(ship, berth) != FORBIDDEN
            for berth in berths
            if self.view.berths[berth].free and berth not in starts
            for ship in range(self.waiting)
        )

    def next_epoch_min(self, review_at_min: int | None) -> int:
        """When a berth that is held now is expected to be reconsidered."""
        now = self.view.now_min
        if review_at_min is None:
            return now + 1
        events = (*self.opens.tolist(), *self.arrival[self.waiting : self.waiting + 1].tolist())
        return min([review_at_min, *(time for time in events if time > now)])

    def opens_after(self, starts: Starts, resume_min: int) -> Integers:
        """When each berth can take another ship, if nothing else starts before `resume_min`."""
        opens = np.maximum(self.opens, resume_min)
        for berth, ship in starts.items():
            opens[berth] = self.calendar.departure(berth, self.view.now_min, self.handling.item(ship, berth))
        return opens

    def latest_ends(self) -> Integers:
        """When each ship must be done to keep its limits; `NEVER` if it has none, or cannot keep them."""
        latest = np.array([NEVER] * len(self.ships))
        for index, ship in enumerate(self.ships):
            if ship.wait_limit_min is None and ship.latest_departure_min is None:
                continue
            fits = self.handling[index] != FORBIDDEN
            start, handling = np.maximum(ship.arrival_min, self.opens[fits]), self.handling[index, fits]
            if ship.wait_limit_min is not None:
                in_time = start <= ship.arrival_min + ship.wait_limit_min
                if in_time.any():
                    latest[index] = ship.arrival_min + ship.wait_limit_min + handling[in_time].min()
            if (
                ship.latest_departure_min is not None
                and (start + handling).min() <= ship.latest_departure_min
            ):
                latest[index] = min(latest[index], ship.latest_departure_min)
        return latest


def starts_of(horizon: Horizon, schedule: Schedule) -> Starts:
    """What a schedule starts now."""
    now, starts = horizon.view.now_min, schedule.start.tolist()
    return {schedule.berth.item(ship): ship for ship in range(horizon.waiting) if starts[ship] == now}


def can_start(view: View) -> bool:
    """Whether some waiting ship fits some free berth."""
    return bool(view.waiting) and any(
        ship.handling_min[berth.id] for berth in view.berths if berth.free for ship in view.waiting
    )


def horizon_of(view: View, history: TrafficHistory, frozen: Collection[int]) -> Horizon:
    """The ships in view, or where these are very many, those that could matter soon."""
    now, berths = view.now_min, len(view.berths)
    waiting, rows = list(view.waiting), history.rows(view.waiting + view.announced)
    announced = view.announced[
        : parameters.HORIZON_ANNOUNCED + parameters.HORIZON_ANNOUNCED_PER_BERTH * berths
    ]
    rows = rows[: len(waiting) + len(announced)]
    if len(waiting) > parameters.HORIZON_WAITING + berths:
        chosen = _shortlist(view, history, rows[: len(waiting)])
        if frozen:
            chosen |= [ship.id in frozen for ship in waiting]
        rows = np.concatenate([rows[: len(waiting)][chosen], rows[len(waiting) :]])
        waiting = list(compress(waiting, chosen.tolist()))
    ships = [*waiting, *announced]
    return Horizon(
        view,
        Calendar(view.disruptions),
        ships,
        len(waiting),
        rows,
        np.array([ship.arrival_min for ship in ships], np.int64),
        history.estimate_min.take(rows, 0),
        np.array([now if berth.free else max(now + 1, berth.free_at_min) for berth in view.berths], np.int64),
        np.array([ship.weight for ship in ships], np.float64),
    )


def _shortlist(view: View, history: TrafficHistory, rows: Integers) -> NDArray[np.bool_]:
    """Mark, per kind of berth, the ships that have waited longest, are quickest, or are nearest a limit."""
    ships, chosen = history.ships[rows], np.zeros(len(rows), bool)
    waited = view.now_min - np.fromiter((ship.arrival_min for ship in view.waiting), np.int64, len(rows))
    each = max(2, (parameters.HORIZON_WAITING + len(view.berths)) // (2 * len(history.berth_kinds)))
    for berth in history.berth_kinds:
        handling = history.handling_min[rows, berth]
        fitting = np.flatnonzero(np.isfinite(handling))
        handling, records = handling[fitting], ships[fitting]
        slack = np.minimum(records["wait_limit"], records["stay_limit"] - handling) - waited[fitting]
        urgent = np.flatnonzero((slack >= 0) & np.isfinite(slack))
        chosen[fitting[:each]] = True
        chosen[fitting[(handling / records["weight"]).argsort(kind="stable")[:each]]] = True
        chosen[fitting[urgent[slack[urgent].argsort(kind="stable")[:each]]]] = True
    return chosen
