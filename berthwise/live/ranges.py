"""When each ship is likely to start: the plan carried out in sampled futures, in its places and its order."""

import math
from datetime import datetime

import numpy as np
from numpy.typing import NDArray

from berthwise.live.situation import Situation
from terminal.model.forecasts import TAIL_DEGREES, draw_estimates, error_growth
from terminal.model.view import Slot
from terminal.policies.paper.bookings import Bookings
from terminal.policies.paper.windows import passage_windows

FUTURES = 200
QUANTILES = 0.1, 0.9
_TIDE_REACH_MIN = 14 * 24 * 60

Times = NDArray[np.float64]
"""A time in each future. In the first, every forecast comes true."""


def likely_starts(situation: Situation, seed: int) -> dict[str, tuple[datetime, datetime]]:
    """By call, a range that holds the told start, and the start in eight of ten futures.

    A ship starts once it has come, has water, and the ships before it have left its place and its cranes.
    It starts no sooner than told if it is locked, or if the plan has it wait for none of these.
    """
    futures, ranges = _Futures(situation, seed), {}
    for slot in situation.alongside.values():
        futures.finish(slot)
    slots = sorted(situation.told.values(), key=lambda slot: slot.start_min)
    starts = np.array([futures.serve(slot) for slot in slots]).reshape(-1, FUTURES + 1)
    for slot, (low, high) in zip(
        slots, np.quantile(starts[:, 1:], QUANTILES, axis=1).T.tolist(), strict=True
    ):
        times = min(round(low), slot.start_min), max(round(high), slot.start_min)
        ranges[situation.calls[slot.ship].call] = situation.time(times[0]), situation.time(times[1])
    return ranges


class _Futures:
    """Draws from the scenario's errors of ETAs and of handling times, and the stays that follow."""

    def __init__(self, situation: Situation, seed: int) -> None:
        self._situation, self._briefing = situation, situation.briefing
        self._rng = np.random.default_rng(seed % 2**64)
        self._timetable = Bookings(self._briefing, situation.view, (), ()).timetable
        self._blocks = [stay for stay in self._timetable.stays if stay.ship is None]
        """Closures, and what is left of changeovers."""
        self._blocks.sort(key=lambda stay: stay.start_min)
        self._lying: list[tuple[int, int, int, Times]] = []
        self._cranes = {
            len(self._briefing.berths) + number: [np.zeros(FUTURES + 1)] * (quay.cranes or 0)
            for number, quay in enumerate(self._briefing.quays)
        }
        """When each crane gets free."""

    def finish(self, slot: Slot) -> None:
        """Let a ship that is alongside do the rest of its work."""
        now = self._situation.now_min
        self._leave(slot, self._passage(slot, now + self._work(slot.end_min - now), 0))

    def serve(self, slot: Slot) -> Times:
        """Berth a ship after all that were served before, and return its starts."""
        situation, briefing = self._situation, self._briefing
        ship, now = situation.ships[slot.ship], situation.now_min
        low, high = self._timetable.stretch_cm(slot.berth, slot.from_m, ship.length_m)
        error = briefing.eta_error_min * error_growth(np.array([max(0.0, ship.arrival_min - now)]))
        late = np.append(0, error * self._rng.standard_t(TAIL_DEGREES, FUTURES))
        start = np.maximum(
            np.maximum(ship.arrival_min + late, min(now, ship.arrival_min)) + briefing.approach_min, now
        )
        for place, lowest, highest, end in self._lying:
            if place == slot.berth and lowest < high and low < highest:
                start = np.maximum(start, end + briefing.changeover_min)
        if cranes := self._cranes_for(slot):
            start = np.maximum(start, np.max([self._cranes[slot.berth][own] for own in cranes], axis=0))
        minutes = ship.minutes_at(slot.berth, slot.cranes) or slot.end_min - slot.start_min
        start = self._open(slot, start, minutes)
        if slot.ship in situation.locked or start[0] < slot.start_min:
            start = self._open(slot, np.maximum(start, slot.start_min), minutes)
        self._leave(slot, self._passage(slot, start + self._work(minutes), 0))
        return start

    def _work(self, minutes: int) -> Times:
        return np.append(
            minutes, draw_estimates(np.full(FUTURES, minutes), self._briefing.handling_cv, self._rng)
        )

    def _open(self, slot: Slot, start: Times, minutes: int) -> Times:
        """The next starts with water, from which the expected stay runs into no closure."""
        changeover, approach = self._briefing.changeover_min, self._briefing.approach_min
        low, high = self._timetable.stretch_cm(
            slot.berth, slot.from_m, self._situation.ships[slot.ship].length_m
        )
        start = self._passage(slot, start, approach)
        for place, lowest, highest, since, until, *_ in self._blocks:
            if place == slot.berth and lowest < high and low < highest:
                meets = (since - changeover < start + minutes) & (start < until + changeover)
                start = self._passage(slot, np.where(meets, until + changeover, start), approach)
        return start

    def _passage(self, slot: Slot, times: Times, before_min: int) -> Times:
        """The next times at which the tide let the ship set out so long before."""
        ship = self._situation.ships[slot.ship]
        if not self._situation.timing.is_tidal(ship):
            return times
        since = math.floor(times.min()) - before_min
        until = min(math.ceil(times.max()), slot.end_min + _TIDE_REACH_MIN)
        windows = passage_windows(self._briefing, ship.draft_m, since, until) + before_min
        opens: Times = windows[windows[:, 1].searchsorted(times), 0]
        return np.maximum(times, opens)

    def _cranes_for(self, slot: Slot) -> list[int]:
        """The cranes that the plan has had idle for longest."""
        free = self._cranes.get(slot.berth, [])
        return sorted(range(len(free)), key=lambda crane: free[crane][0])[: slot.cranes]

    def _leave(self, slot: Slot, end: Times) -> None:
        for crane in self._cranes_for(slot):
            self._cranes[slot.berth][crane] = end
        low, high = self._timetable.stretch_cm(
            slot.berth, slot.from_m, self._situation.ships[slot.ship].length_m
        )
        # A stay that lies wholly under this one, and ends no later, holds up no ship that this one does not.
        self._lying = [
            own
            for own in self._lying
            if not (own[0] == slot.berth and low <= own[1] and own[2] <= high and own[3][0] <= end[0])
        ]
        self._lying.append((slot.berth, low, high, end))
