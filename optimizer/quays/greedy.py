"""First come, first served, event by event, as a planner would do it."""

from bisect import bisect_left, bisect_right
from collections import defaultdict, deque
from collections.abc import Callable, Iterator
from heapq import heapify, heappop, heappush
from itertools import takewhile
from operator import itemgetter

import numpy as np
from numpy.typing import NDArray

from optimizer.kernels.arrays import Integers
from optimizer.quays import check
from optimizer.quays.problem import FixedStay, Mode, QuayProblem, Ship, Windows, places
from optimizer.quays.schedule import QuaySchedule
from optimizer.quays.stretches import Ranges, Stretch, free_stretches, room_cm
from optimizer.swarm.result import Result, Status

_FAR = 2**62
_SHORT_QUEUE = 4  # ships that are tried sooner than sifted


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
        berthing, self.group = _grouped([ship.berthing_windows for ship in ships])
        self.next_window = np.full(len(berthing), -_FAR)
        self.sailing, self.sailing_group = _grouped([ship.sailing_windows for ship in ships])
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
            first = 0
            while len(self.stays) < arrived and (rank := self._start_one(now, first, arrived)) is not None:
                first = rank + 1

    def _start_one(self, now: int, first: int, stop: int) -> int | None:
        """Start the first ship that fits, of those in a range of ranks."""
        masks = [mask for quay in self.quays if (mask := quay.might_take(now, first, stop)) is not None]
        if not masks:
            return None
        ranks = first + (masks[0] if len(masks) == 1 else np.any(masks, axis=0)).nonzero()[0]
        sifted = not self.problem.fixed
        while len(ranks):
            rank, ranks = int(ranks[0]), ranks[1:]
            group = self.group[rank]
            if self.next_window[group] <= now:
                opens = _next_open(self.ships[rank].berthing_windows, now)
                if opens is None or opens == now:
                    if self._start(rank, now, missed_window=opens is None):
                        return rank
                    if not sifted and len(ranks) > _SHORT_QUEUE:
                        ranks, sifted = self._sift(ranks, now), True
                    continue
                self.next_window[group] = opens
                heappush(self.events, opens)
            ranks = ranks[self.next_window[self.group[ranks]] <= now]
        return None

    def _sift(self, ranks: Integers, now: int) -> Integers:
        """Those of these ships that the fixed stays to come might leave room for."""
        groups = self.sailing_group[ranks]

        def longest_handling(sail_by: int) -> Integers:
            last = np.zeros(len(self.sailing), np.int64)
            for group in np.bincount(groups).nonzero()[0].tolist():
                last[group] = _last_open(self.sailing[group], sail_by)
            return last[groups] - now

        masks = [quay.might_take_in_time(now, ranks, longest_handling) for quay in self.quays]
        return ranks[np.any(masks, axis=0)]

    def _start(self, rank: int, now: int, missed_window: bool) -> bool:
        ship = self.ships[rank]
        modes = [mode for mode in ship.modes if rank in self.quays[mode.quay].needs]
        timed = [(mode, *self.quays[mode.quay].departure(ship, mode, now)) for mode in modes]
        in_time = [entry for entry in timed if not entry[2]]
        if in_time and len(in_time) < len(timed):
            for number in {mode.quay for mode, _, _ in timed} - {mode.quay for mode, _, _ in in_time}:
                self.quays[number].dequeue(rank)
        choices: list[tuple[tuple[float, ...], FixedStay]] = []
        for mode, end, _ in sorted(in_time or timed, key=lambda entry: entry[0].handling):
            if choices and not ship.distance_cost and mode.handling > choices[0][0][1]:
                break
            choices += self.quays[mode.quay].choices(rank, ship, mode, now, end)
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
        self.free: list[Stretch] = []
        self.changes_at = -_FAR
        self.length_cm, self.kind = np.full(ships, _FAR), np.zeros(ships, np.int64)
        self.kinds: dict[tuple[Ranges, int], int] = {}
        self.needs: dict[int, tuple[Ranges, int]] = {}
        self.deep: dict[int, Ranges] = {}
        self.room_cm: Integers = np.zeros(0, np.int64)
        self.handling: defaultdict[int, Integers] = defaultdict(lambda: np.full(ships, _FAR))  # by cranes
        self.longest = 0

    def enqueue(self, rank: int, ship: Ship, mode: Mode) -> None:
        if self.ahead:
            self.handling[mode.cranes][rank] = mode.handling
            self.longest = max(self.longest, mode.handling)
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

    def moor(self, stay: FixedStay) -> None:
        self.present.append(stay)
        self.changes_at = stay.start

    def _advance(self, now: int) -> None:
        while self.ahead and self.ahead[0].start <= now:
            self.present.append(self.ahead.popleft())
            self.changes_at = now
        if now >= self.changes_at:
            self.present = [stay for stay in self.present if now < stay.end + self.changeover]
            self.free, self.room_cm = free_stretches(self.quay, self.present, now, now + 1), self.room_cm[:0]
            moments = [stay.end if stay.end > now else stay.end + self.changeover for stay in self.present]
            self.changes_at = min(moments, default=_FAR)

    def might_take(self, now: int, first: int, stop: int) -> NDArray[np.bool_] | None:
        """Which ships of a range of ranks would fit but for windows and the fixed stays to come."""
        if now < self.opens or not self.needs:
            return None
        self._advance(now)
        if not self.free:
            return None
        if len(self.room_cm) < len(self.kinds):
            self.room_cm = np.array([room_cm(self.free, *kind) for kind in self.kinds])
        return self.length_cm[first:stop] <= self.room_cm.take(self.kind[first:stop])

    def might_take_in_time(
        self, now: int, ranks: Integers, longest_handling: Callable[[int], Integers]
    ) -> NDArray[np.bool_]:
        """Which of these ships might fit, given the fixed stays that each of their modes would meet."""
        length_cm, kind = self.length_cm[ranks], self.kind[ranks]
        if not self.ahead or not self.needs or now < self.opens:
            return length_cm < _FAR
        fits = np.zeros(len(ranks), np.bool_)
        # A ship that sails by one of these moments keeps clear of a fixed stay's metres, or of its cranes.
        coming = self._coming(now + 2 * self.longest)
        moments = {stay.start - before for stay in coming for before in (0, self.changeover)}
        end = now + 1
        for sail_by in [*sorted(moment for moment in moments if moment > now), _FAR // 2]:
            free = free_stretches(self.quay, self.present + self._coming(end), now, end)
            longest = longest_handling(sail_by)
            for cranes, handling in self.handling.items():
                room = np.array([room_cm(free, deep, cranes) for deep, _ in self.kinds])
                fits |= (handling[ranks] <= longest) & (length_cm <= room[kind])
            end = sail_by + 1
        return fits

    def _coming(self, end: int) -> list[FixedStay]:
        return list(takewhile(lambda stay: stay.start < end + self.changeover, self.ahead))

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
        if self.ahead and (coming := self._coming(end)):
            free = free_stretches(self.quay, [*self.present, *coming], now, end)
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


def _next_open(windows: Windows | None, time: int) -> int | None:
    """The first moment within a window from `time` on, or None if the last has passed."""
    if windows is None:
        return time
    index = bisect_left(windows, time, key=itemgetter(1))
    return max(time, windows[index][0]) if index < len(windows) else None


def _last_open(windows: Windows | None, time: int) -> int:
    """The last moment up to `time` at which a ship may sail. After the last window it sails at once, late."""
    if not windows or time > windows[-1][1]:
        return time
    begun = bisect_right(windows, time, key=itemgetter(0))
    return min(time, windows[begun - 1][1]) if begun else -_FAR


def _grouped(windows: list[Windows | None]) -> tuple[list[Windows | None], Integers]:
    """The distinct lists of windows, and which each of these is. A list that is shared is hashed once."""
    groups: dict[Windows | None, int] = {}
    group_of = {key: groups.setdefault(one, len(groups)) for key, one in {id(w): w for w in windows}.items()}
    return list(groups), np.array([group_of[id(one)] for one in windows], np.int64)
