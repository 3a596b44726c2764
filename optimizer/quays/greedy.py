"""First come, first served, event by event, as a planner would do it."""

from bisect import bisect_left
from collections import deque
from collections.abc import Iterator
from heapq import heapify, heappop, heappush
from itertools import takewhile
from operator import attrgetter, itemgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.quays import check
from optimizer.quays.problem import FixedStay, Mode, QuayProblem, Ship, Windows, places
from optimizer.quays.schedule import QuaySchedule
from optimizer.swarm.result import Result, Status

_FAR = 2**62


class _Stretch(NamedTuple):
    """Free metres, when the neighbours at their ends leave, and the free cranes, counted from 1."""

    from_cm: int
    to_cm: int
    lower_leaves: int | None
    upper_leaves: int | None
    first_crane: int
    cranes: int


def fcfs(problem: QuayProblem) -> Result[QuaySchedule]:
    """At each event, in order of arrival (ties: as listed), each waiting ship that fits starts.

    It takes the quay and the free cranes that handle it soonest, and there the shortest free stretch, at the
    end whose neighbour leaves nearest to its own departure. A ship with a distance cost first of all takes
    the free place nearest its preferred one. None breaks a time limit that it might still keep by waiting.
    """
    order = sorted(range(len(problem.ships)), key=lambda number: problem.ships[number].arrival)
    port = _Port(problem, [problem.ships[number] for number in order])
    port.run()
    columns = np.zeros((len(QuaySchedule._fields), len(order)), np.int64)
    for rank, stay in port.stays.items():
        columns[:, order[rank]] = stay.quay, stay.start, stay.end, stay.from_cm, stay.cranes, stay.first_crane
    schedule = QuaySchedule(*columns)
    status = Status.NOT_FOUND if port.late else Status.FEASIBLE
    return Result(schedule, check.objective(problem, schedule), status)


class _Port:
    """The events and the queue. Ships are known by their rank in the order of arrival."""

    def __init__(self, problem: QuayProblem, ships: list[Ship]) -> None:
        self.problem, self.ships = problem, ships
        self.stays: dict[int, FixedStay] = {}
        self.late = False
        self.events = [ship.arrival for ship in ships]
        self.events += [quay.opens for quay in problem.quays if quay.opens is not None]
        self.events += [stay.end + after for stay in problem.fixed for after in (0, problem.changeover)]
        heapify(self.events)
        # Ships with the same berthing windows wait for the next of them together.
        groups: dict[Windows | None, int] = {}
        distinct = {id(ship.berthing_windows): ship.berthing_windows for ship in ships}
        group_of = {key: groups.setdefault(windows, len(groups)) for key, windows in distinct.items()}
        self.group = np.array([group_of[id(ship.berthing_windows)] for ship in ships], np.int64)
        self.next_window = np.full(len(groups), -_FAR)
        self.quays = [_QuayState(problem, number, len(ships)) for number in range(len(problem.quays))]

    def run(self) -> None:
        arrived, now = 0, -_FAR
        while len(self.stays) < len(self.ships):
            if (event := heappop(self.events)) <= now:
                continue
            now = event
            while arrived < len(self.ships) and self.ships[arrived].arrival <= now:
                for mode in self.ships[arrived].modes:
                    self.quays[mode.quay].enqueue(arrived, self.ships[arrived], mode)
                arrived += 1
            for quay in self.quays:
                quay.advance(now)
            first = 0
            while len(self.stays) < arrived and (rank := self._start_one(now, first, arrived)) is not None:
                first = rank + 1

    def _start_one(self, now: int, first: int, stop: int) -> int | None:
        """Start the first ship that fits, of those in a range of ranks."""
        masks = [mask for quay in self.quays if (mask := quay.might_take(now, first, stop)) is not None]
        if not masks:
            return None
        ranks = first + (masks[0] if len(masks) == 1 else np.any(masks, axis=0)).nonzero()[0]
        while len(ranks):
            rank, ranks = int(ranks[0]), ranks[1:]
            group = self.group[rank]
            if self.next_window[group] <= now:
                opens = _next_open(self.ships[rank].berthing_windows, now)
                if opens is None or opens == now:
                    if self._start(rank, now, missed_window=opens is None):
                        return rank
                    continue
                self.next_window[group] = opens
                heappush(self.events, opens)
            ranks = ranks[self.next_window[self.group[ranks]] <= now]
        return None

    def _start(self, rank: int, now: int, missed_window: bool) -> bool:
        ship = self.ships[rank]
        timed = [(mode, *self.quays[mode.quay].departure(ship, mode, now)) for mode in ship.modes]
        timed = [entry for entry in timed if self.quays[entry[0].quay].has_waiting(rank)]
        in_time = [entry for entry in timed if not entry[2]]
        if in_time and len(in_time) < len(timed):
            for number in {mode.quay for mode, _, _ in timed} - {mode.quay for mode, _, _ in in_time}:
                self.quays[number].dequeue(rank)
        choices = [
            choice
            for mode, end, _ in in_time or timed
            for choice in self.quays[mode.quay].choices(rank, ship, mode, now, end)
        ]
        if not choices:
            return False
        stay = self.stays[rank] = min(choices)[1]
        self.late |= missed_window or not in_time
        self.quays[stay.quay].moor(stay)
        for mode in ship.modes:
            self.quays[mode.quay].dequeue(rank)
        heappush(self.events, stay.end)
        heappush(self.events, stay.end + self.problem.changeover)
        return True


class _QuayState:
    """What lies at a quay now, the fixed stays to come, and the ships that wait for it.

    So that a long queue is sifted at once, a waiting ship is held as its length and its kind: the stretches
    that are deep enough for it, and its least cranes.
    """

    def __init__(self, problem: QuayProblem, number: int, ships: int) -> None:
        self.quay, self.number, self.changeover = problem.quays[number], number, problem.changeover
        self.opens = -_FAR if self.quay.opens is None else self.quay.opens
        self.numbered = self.quay.fixed_cranes and self.quay.cranes is not None
        self.ahead = deque(sorted(stay for stay in problem.fixed if stay.quay == number))
        self.present: list[FixedStay] = []
        self.free: list[_Stretch] = []
        self.changes_at = -_FAR
        self.length_cm, self.kind = np.full(ships, _FAR), np.zeros(ships, np.int64)
        self.kinds: dict[tuple[tuple[tuple[int, int], ...], int], int] = {}
        self.needs: dict[int, tuple[tuple[tuple[int, int], ...], int]] = {}
        self.deep: dict[int, tuple[tuple[int, int], ...]] = {}
        self.room_cm: list[int] = []

    def enqueue(self, rank: int, ship: Ship, mode: Mode) -> None:
        if rank in self.needs and self.needs[rank][1] <= mode.cranes:
            return
        if ship.draft_cm not in self.deep:
            self.deep[ship.draft_cm] = tuple(places(self.quay, 0, ship.draft_cm))
        needs = self.needs[rank] = self.deep[ship.draft_cm], mode.cranes
        self.kind[rank] = self.kinds.setdefault(needs, len(self.kinds))
        self.length_cm[rank] = 0 if self.quay.separate else ship.length_cm

    def dequeue(self, rank: int) -> None:
        if self.needs.pop(rank, None):
            self.length_cm[rank] = _FAR

    def has_waiting(self, rank: int) -> bool:
        return rank in self.needs

    def moor(self, stay: FixedStay) -> None:
        self.present.append(stay)
        self._survey(stay.start)

    def advance(self, now: int) -> None:
        while self.ahead and self.ahead[0].start <= now:
            self.present.append(self.ahead.popleft())
            self.changes_at = now
        if now >= self.changes_at:
            self.present = [stay for stay in self.present if now < stay.end + self.changeover]
            self._survey(now)

    def _survey(self, now: int) -> None:
        self.free, self.room_cm = self._stretches(self.present, now, now + 1), []
        moments = [stay.end if stay.end > now else stay.end + self.changeover for stay in self.present]
        self.changes_at = min(moments, default=_FAR)

    def might_take(self, now: int, first: int, stop: int) -> NDArray[np.bool_] | None:
        """Which ships of a range of ranks would fit but for windows and the fixed stays to come."""
        if now < self.opens or not self.free or not self.needs:
            return None
        if len(self.room_cm) < len(self.kinds):
            self.room_cm = [self._room_cm(*kind) for kind in self.kinds]
        return self.length_cm[first:stop] <= np.array(self.room_cm)[self.kind[first:stop]]

    def _room_cm(self, deep: tuple[tuple[int, int], ...], cranes: int) -> int:
        room = -1
        for stretch in self.free:
            if stretch.cranes >= cranes:
                for begin, end in deep:
                    room = max(room, min(end, stretch.to_cm) - max(begin, stretch.from_cm))
        return room

    def departure(self, ship: Ship, mode: Mode, now: int) -> tuple[int, bool]:
        """When a ship would sail if it started here as soon as the quay is open, and whether that is late."""
        handled = max(now, self.opens) + mode.handling
        if (end := _next_open(ship.sailing_windows, handled)) is None:
            return handled, True
        closes, latest = self.quay.closes, ship.latest
        return end, (closes is not None and end > closes) or (latest is not None and end > latest)

    def choices(
        self, rank: int, ship: Ship, mode: Mode, now: int, end: int
    ) -> Iterator[tuple[tuple[float, ...], FixedStay]]:
        """A stay in each free stretch that holds the ship, after a key that is least for the best."""
        if now < self.opens:
            return
        free = self.free
        if self.ahead and self.ahead[0].start < end + self.changeover:
            coming = takewhile(lambda stay: stay.start < end + self.changeover, self.ahead)
            free = self._stretches([*self.present, *coming], now, end)
        length_cm = 0 if self.quay.separate else ship.length_cm
        for stretch in free:
            for begin, stop in self.needs[rank][0] if stretch.cranes >= mode.cranes else ():
                low, high = max(begin, stretch.from_cm), min(stop, stretch.to_cm) - length_cm
                if low > high:
                    continue
                if ship.distance_cost and not self.quay.separate:
                    from_cm = max(low, min(ship.preferred_cm, high))
                    distance = abs(from_cm - ship.preferred_cm)
                else:  # the end of the quay, or of its deep water, is a perfect match
                    below = stretch.lower_leaves if low == stretch.from_cm else None
                    above = stretch.upper_leaves if stop >= stretch.to_cm else None
                    lower, upper = (0 if leaves is None else abs(leaves - end) for leaves in (below, above))
                    from_cm, distance = low if lower <= upper else high, 0
                first_crane = 0
                if self.numbered and mode.cranes:  # the spare cranes are shared out like the spare metres
                    share = (from_cm - stretch.from_cm) / max(1, stretch.to_cm - stretch.from_cm - length_cm)
                    first_crane = stretch.first_crane + round(share * (stretch.cranes - mode.cranes))
                stay = FixedStay(self.number, now, end, from_cm, length_cm, mode.cranes, first_crane)
                yield (distance, mode.handling, mode.cranes, high - low, mode.cost), stay

    def _stretches(self, stays: list[FixedStay], now: int, end: int) -> list[_Stretch]:
        """What these stays leave free for a ship that is alongside from now to `end`."""
        quay, pool = self.quay, _FAR if self.quay.cranes is None else self.quay.cranes
        if quay.separate:
            return [] if stays else [_Stretch(0, 0, None, None, 1, pool)]
        working = [stay for stay in stays if stay.cranes and max(now, stay.start) < min(end, stay.end)]
        spare = pool if self.numbered else max(0, pool - _most_cranes(working, now))
        gaps: list[tuple[int, int, int | None, int | None]] = []
        begin, leaves = 0, None
        for stay in sorted(stays, key=attrgetter("from_cm")):
            if stay.length_cm:
                gaps.append((begin, min(quay.length_cm, stay.from_cm - quay.clearance_cm), leaves, stay.end))
                if (beyond := stay.from_cm + stay.length_cm + quay.clearance_cm) > begin:
                    begin, leaves = beyond, stay.end
        gaps.append((begin, quay.length_cm, leaves, None))
        free = []
        for gap in gaps:
            if gap[0] < gap[1]:
                first, stop = 1, spare + 1
                for stay in working if self.numbered else ():
                    if stay.from_cm < gap[0]:
                        first = max(first, stay.first_crane + stay.cranes)
                    else:
                        stop = min(stop, stay.first_crane)
                free.append(_Stretch(*gap, first, max(0, stop - first)))
        return free


def _most_cranes(stays: list[FixedStay], now: int) -> int:
    """The most cranes that these stays use at once, from now on."""
    moments = {now, *[stay.start for stay in stays if stay.start > now]}
    return max(sum([stay.cranes for stay in stays if stay.start <= time < stay.end]) for time in moments)


def _next_open(windows: Windows | None, time: int) -> int | None:
    """The first moment within a window from `time` on, or None if the last has passed."""
    if windows is None:
        return time
    index = bisect_left(windows, time, key=itemgetter(1))
    return max(time, windows[index][0]) if index < len(windows) else None
