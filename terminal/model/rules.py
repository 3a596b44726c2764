"""Whether a ship may lie at a place at a time. The simulation and the policies all ask here.

`Timing` answers when a ship may berth and when it sails, and `Room` where it may lie at one moment.
"""

import math
from bisect import insort
from collections.abc import Iterable, Iterator
from copy import copy
from typing import NamedTuple

from terminal.model.disruptions import Calendar, Disruption, Place
from terminal.model.quays import Quay, centimetres
from terminal.model.tides import Window
from terminal.model.view import Briefing, Placement, Ship, Start, View

ALWAYS = 2**62
"""The end of a window that never closes."""


class Timing:
    """When ships may berth and sail, under a port's approach and tide and a set of disruptions."""

    def __init__(self, briefing: Briefing, disruptions: Iterable[Disruption] = ()) -> None:
        self._briefing, self._channel = briefing, briefing.channel
        self.calendar = Calendar(disruptions)

    def place(self, ship: Ship, berth: int, from_m: float | None = None) -> Place:
        """How the calendar knows a berth, or the stretch of a quay that a ship takes from a metre on."""
        if from_m is None:
            return berth
        from_cm, quay = centimetres(from_m), self._briefing.quays[berth - len(self._briefing.berths)]
        return self.calendar.stretch(berth, from_cm, from_cm + centimetres(ship.length_m or 0), quay.cranes)

    def is_tidal(self, ship: Ship) -> bool:
        """Whether the ship ever lacks water in the channel."""
        return self._channel is not None and self._channel.restricts(ship.draft_m)

    def berthing_window(self, ship: Ship, time: int) -> Window:
        """The first span from `time` on in which a ship can have made its approach, with enough water."""
        approach = self._briefing.approach_min
        sets_out = max(ship.arrival_min, time - approach)
        if self._channel is None or ship.draft_m is None or not self._channel.restricts(ship.draft_m):
            return sets_out + approach, ALWAYS
        opens, closes = self._channel.next_passage(ship.draft_m, approach, sets_out)
        return opens + approach, closes + approach

    def berthing(self, ship: Ship, place: Place, time: int) -> int:
        """The first minute from `time` on at which a ship may moor there, given room."""
        while True:
            opens, closes = self.berthing_window(ship, time)
            time = self.calendar.next_berthing(place, opens)
            if time <= closes:
                return time

    def expected_berthing(self, ship: Ship, place: Place, time: int) -> int:
        """As `berthing`, for a forecast: one that looks past the tide table's end leaves the tide out."""
        approach = self._briefing.approach_min
        time = max(time, ship.arrival_min + approach)
        if self._channel is not None and ship.draft_m is not None and self._channel.restricts(ship.draft_m):
            for opens, closes in self._channel.passages(ship.draft_m, approach, time - approach):
                if (moors := self.calendar.next_berthing(place, opens + approach)) <= closes + approach:
                    return moors
        return self.calendar.next_berthing(place, time)

    def sailing(self, ship: Ship, place: Place, start: int, work_min: float) -> int:
        """When a ship sails that has `work_min` of undisturbed handling left at `start`."""
        time = self.calendar.departure(place, start, work_min)
        if self._channel is None or ship.draft_m is None or not self._channel.restricts(ship.draft_m):
            return time
        while True:
            opens, closes = self._channel.next_passage(ship.draft_m, self._briefing.approach_min, time)
            time = self.calendar.departure(place, opens, 0)
            if time <= closes:
                return time

    def expected_sailing(self, ship: Ship, place: Place, start: int, work_min: float) -> int:
        """As `sailing`, for a forecast: one that looks past the tide table's end leaves the tide out."""
        if self._channel is not None and ship.draft_m is not None and self._channel.restricts(ship.draft_m):
            done = self.calendar.departure(place, start, work_min)
            for opens, closes in self._channel.passages(ship.draft_m, self._briefing.approach_min, done):
                if (time := self.calendar.departure(place, opens, 0)) <= closes:
                    return time
        return self.calendar.departure(place, start, work_min)


class Gap(NamedTuple):
    """A free stretch of a quay, all of which a ship may use, and when its neighbours are expected to leave.

    At an end of the quay, or of the water that is deep enough, there is no neighbour.
    """

    from_m: float
    to_m: float
    below_until_min: int | None
    above_until_min: int | None


class _Obstacle(NamedTuple):
    """A stretch that no ship may overlap, with any clearance included."""

    from_cm: float
    to_cm: float
    until_min: int
    cause: str


class Room:
    """What is free at the moment of a view, as ships are given their places one after another."""

    def __init__(self, briefing: Briefing, view: View) -> None:
        self._briefing, self._now = briefing, view.now_min
        self._timing = Timing(briefing, view.disruptions)
        self._berths = {berth.id for berth in view.berths if berth.free}
        self._obstacles: dict[int, list[_Obstacle]] = {state.id: [] for state in view.quays}
        self._cranes: dict[int, float] = {}
        for state in view.quays:
            cranes = self._quay(state.id).cranes
            self._cranes[state.id] = math.inf if cranes is None else cranes
            for mooring in state.moorings:
                self._lay(mooring.ship, state.id, mooring.from_m, mooring.cranes, mooring.end_min)
            for from_m, to_m, until in state.changeovers:
                left, cause = until - briefing.changeover_min, "a stretch that a ship has only just left"
                self._keep_clear(state.id, centimetres(from_m), centimetres(to_m), left, cause)
        for disruption in view.disruptions:
            if disruption.kind in ("outage", "closure") and disruption.start_min <= self._now:
                self._close(disruption)

    def copy(self) -> "Room":
        """The same room, to try placements in."""
        other = copy(self)
        other._berths, other._cranes = set(self._berths), dict(self._cranes)
        other._obstacles = {quay: list(own) for quay, own in self._obstacles.items()}
        return other

    def free_cranes(self, quay: int) -> float:
        """How many of a quay's cranes are free: infinitely many where they are not counted."""
        return max(0, self._cranes[quay])

    def gaps(self, ship: Ship, quay: int) -> list[Gap]:
        """The free stretches of a quay that hold a ship, from the lowest metre up."""
        return [Gap(low / 100, high / 100, *until) for low, high, *until in self._gaps_cm(ship, quay)]

    def best_fit(self, ship: Ship) -> Start | None:
        """Where first come, first served starts a ship, if anywhere.

        That is the berth or quay that handles it soonest, with as many free cranes as it can use. At a quay
        it takes the shortest free stretch, at the end whose neighbour leaves nearest to its own departure.
        """
        choices = list(self._choices(ship))
        return min(choices)[-1] if choices else None

    def soonest_done(self, ship: Ship) -> tuple[int, int, Start] | None:
        """Of the best fits at each berth and quay, the one that ends first: its end, gap and start."""
        choices = []
        for minutes, length_cm, start in self._choices(ship):
            place = self._timing.place(ship, *start[1:3])
            choices.append((self._timing.calendar.departure(place, self._now, minutes), length_cm, start))
        return min(choices, default=None)

    def obstacle(self, ship: Ship, placement: Placement) -> str:
        """Why a ship may not take a place at a quay now, or nothing if it may."""
        _, quay, from_m, cranes = placement
        choices = [mode.cranes for mode in ship.modes if mode.quay == quay]
        if not choices:
            return "it does not fit that quay"
        if cranes not in choices:
            allowed = " to ".join(map(str, dict.fromkeys((choices[0], choices[-1]))))
            return f"it takes {allowed} cranes there, not {cranes}"
        from_cm = centimetres(from_m)
        to_cm = from_cm + centimetres(ship.length_m or 0)
        if from_cm < 0 or to_cm > centimetres(self._quay(quay).length_m):
            return "it would reach past an end of the quay"
        deep = self._quay(quay).deep_stretches_cm(ship.draft_m)
        if not any(begin <= from_cm and to_cm <= end for begin, end in deep):
            return "the water there is too shallow for it"
        for obstacle in self._obstacles[quay]:
            if obstacle.from_cm < to_cm and from_cm < obstacle.to_cm:
                return obstacle.cause
        if cranes > self.free_cranes(quay):
            return f"it would have {cranes} cranes, with {self.free_cranes(quay):g} free"
        return ""

    def is_taken(self, quay: int, from_m: float, length_m: float) -> bool:
        """Whether a ship, its clearance or an outage takes any of a stretch."""
        from_cm = centimetres(from_m)
        to_cm = from_cm + centimetres(length_m)
        return any(own.from_cm < to_cm and from_cm < own.to_cm for own in self._obstacles[quay])

    def take(self, ship: Ship, start: Start) -> None:
        """Give a ship a berth or a place, so that it is no longer free for the next."""
        if isinstance(start, Placement):
            minutes = ship.minutes_at(start.quay, start.cranes) or 0
            place = self._timing.place(ship, start.quay, start.from_m)
            end = self._timing.expected_sailing(ship, place, self._now, minutes)
            self._lay(ship, start.quay, start.from_m, start.cranes, end)
        else:
            self._berths.discard(start[1])

    def _quay(self, quay: int) -> Quay:
        return self._briefing.quays[quay - len(self._briefing.berths)]

    def _choices(self, ship: Ship) -> Iterator[tuple[int, int, Start]]:
        """Per berth and quay that could take the ship: its minutes, the length of its gap, and its start."""
        for berth in self._berths:
            if minutes := ship.handling_min[berth]:
                yield minutes, 0, (ship.id, berth)
        modes = {mode.quay: mode for mode in ship.modes if mode.cranes <= self.free_cranes(mode.quay)}
        for quay, cranes, minutes in modes.values():
            if gaps := self._gaps_cm(ship, quay):
                low, high, below, above = min(gaps, key=lambda gap: gap[1] - gap[0])
                end = self._timing.expected_sailing(ship, quay, self._now, minutes)
                below, above = (0 if until is None else abs(until - end) for until in (below, above))
                from_cm = low if below <= above else high - centimetres(ship.length_m or 0)
                yield minutes, high - low, Placement(ship.id, quay, from_cm / 100, cranes)

    def _gaps_cm(self, ship: Ship, quay: int) -> list[tuple[int, int, int | None, int | None]]:
        length_cm = centimetres(ship.length_m or 0)
        gaps: list[tuple[int, int, int | None, int | None]] = []
        if not any(mode.quay == quay for mode in ship.modes):
            return []
        for begin, end in self._quay(quay).deep_stretches_cm(ship.draft_m):
            low: float = begin
            below = None
            for obstacle in self._obstacles[quay]:
                if obstacle.from_cm >= end:
                    break
                if obstacle.from_cm - low >= length_cm:
                    gaps.append((int(low), int(obstacle.from_cm), below, obstacle.until_min))
                if obstacle.to_cm > low:
                    low, below = obstacle.to_cm, obstacle.until_min
            if end - low >= length_cm:
                gaps.append((int(low), end, below, None))
        return gaps

    def _lay(self, ship: Ship, quay: int, from_m: float, cranes: int, end_min: int) -> None:
        from_cm = centimetres(from_m)
        self._keep_clear(quay, from_cm, from_cm + centimetres(ship.length_m or 0), end_min, f"ship {ship.id}")
        self._cranes[quay] -= cranes

    def _keep_clear(self, quay: int, from_cm: int, to_cm: int, until_min: int, what: str) -> None:
        clearance_cm = centimetres(self._quay(quay).clearance_m)
        cause = f"it would overlap {what}, or lie within the clearance"
        insort(
            self._obstacles[quay], _Obstacle(from_cm - clearance_cm, to_cm + clearance_cm, until_min, cause)
        )

    def _close(self, disruption: Disruption) -> None:
        cause = "the port is closed" if disruption.kind == "closure" else "that stretch is out of use"
        for quay in self._obstacles.keys() & disruption.berths:
            if disruption.cranes:
                self._cranes[quay] -= disruption.cranes
            else:
                insort(self._obstacles[quay], _Obstacle(*disruption.stretch_cm, disruption.end_min, cause))
