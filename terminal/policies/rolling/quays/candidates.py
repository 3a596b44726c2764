"""The candidate decisions on quays: what the swarm's schedules start now, and near variants."""

from collections.abc import Iterable, Iterator

from terminal.model.quays import centimetres
from terminal.model.rules import Room
from terminal.model.view import PLACE_CHANGE_M, START_CHANGE_MIN, Placement, Ship, Slot, Start
from terminal.policies.rolling.quays import parameters
from terminal.policies.rolling.quays.horizon import QuayHorizon, Starts
from terminal.policies.rolling.quays.traffic import modes_of


def start_of(slot: Slot) -> Start:
    """A slot that begins now, as the port is told it."""
    if slot.from_m is None:
        return slot.ship, slot.berth
    return Placement(slot.ship, slot.berth, slot.from_m, slot.cranes)


def _ends(room: Room, ship: Ship, quay: int) -> list[float]:
    """The metres from which a ship would lie at either end of a gap, with the shortest gap first."""
    length_cm = centimetres(ship.length_m or 0)
    gaps = sorted(room.gaps(ship, quay), key=lambda gap: gap.to_m - gap.from_m)
    return [end for gap in gaps for end in (gap.from_m, (centimetres(gap.to_m) - length_cm) / 100)]


class Candidates:
    """Makes decisions that the port's rules allow, and that delay no frozen ship."""

    def __init__(self, horizon: QuayHorizon, room: Room) -> None:
        self._horizon, self._now = horizon, horizon.view.now_min
        self._waiting = {ship.id: ship for ship in horizon.ships[: horizon.waiting]}
        self._due = [slot for slot in horizon.frozen.values() if slot.start_min == self._now]
        self._room = room
        self._tried: dict[Starts, tuple[Starts, Room]] = {}

    def of_plan(self, plan: Iterable[Slot]) -> Starts:
        """What a schedule starts now, with each ship moved to the nearer end of its gap.

        The swarm leaves a ship anywhere that suits the forecasts, but they will not come true.
        """
        starts = self._allowed([slot for slot in plan if slot.start_min == self._now])[0]
        for slot in starts:
            if (
                slot.from_m is not None
                and slot.ship not in self._horizon.frozen
                and not self._horizon.briefing.change_cost_min
            ):
                others = [other for other in starts if other != slot]
                ends = _ends(self._allowed(others)[1], self._waiting[slot.ship], slot.berth)
                nearest = min((abs(end - slot.from_m), end) for end in ends)[1]
                moved = self._allowed([*others, slot._replace(from_m=nearest)])[0]
                starts = moved if len(moved) == len(starts) else starts
        return starts

    def variants(self, plans: list[list[Slot]], order: list[int]) -> list[Starts]:
        """Different decisions. That of the first plan comes first. `order` ranks the waiting ships."""
        distinct: dict[Starts, None] = {}
        for starts in self._variants(plans, [self._horizon.ships[index] for index in order]):
            distinct[starts] = None
            if len(distinct) == parameters.MOST_CANDIDATES:
                break
        return list(distinct)

    def leaves_room(self, starts: Starts) -> bool:
        """Whether another ship could start besides these."""
        room, started = self._allowed(starts)[1], {slot.ship for slot in starts}
        return any(room.best_fit(ship) for ship in self._waiting.values() if ship.id not in started)

    def _variants(self, plans: list[list[Slot]], ships: list[Ship]) -> Iterator[Starts]:
        best = self.of_plan(plans[0])
        yield best
        yield self._as_told(best)
        yield from map(self.of_plan, plans[1:])
        ships = [ship for ship in ships if self._room.best_fit(ship)]
        yield (filled := self._filled((), ships))
        yield self._as_told(filled)
        yield self._allowed(())[0]
        yield self._filled(best, ships)
        tries = [self._tries(ship) for ship in ships[: parameters.MOST_VARIED_SHIPS]]
        for rank in range(max(map(len, tries), default=0)):
            for own in tries:
                if rank < len(own):
                    yield self._filled((own[rank], *best), ships if len(best) != 1 else [])
        for slot in best if len(best) > 1 else ():
            yield self._allowed([other for other in best if other != slot])[0]

    def _as_told(self, starts: Starts) -> Starts:
        """The same ships, each at the place that it was told if that is free."""
        for slot in starts:
            told = self._horizon.told.get(slot.ship)
            if told and told.is_elsewhere(slot):
                others = [other for other in starts if other != slot]
                wanted = told._replace(start_min=self._now)
                if told.berth == slot.berth:
                    wanted = wanted._replace(cranes=slot.cranes)
                if told.from_m is not None:
                    ends = _ends(self._allowed(others)[1], self._waiting[slot.ship], told.berth)
                    near = [end for end in ends if abs(end - told.from_m) <= PLACE_CHANGE_M]
                    wanted = wanted._replace(from_m=near[0]) if near else wanted
                moved = self._allowed([*others, wanted])[0]
                starts = moved if len(moved) == len(starts) else starts
        return starts

    def _tries(self, ship: Ship) -> list[Slot]:
        """A ship at each free berth and each end of each gap, with the most cranes first."""
        slots = []
        for place, cranes, _ in reversed(modes_of(ship)):
            if place < len(self._horizon.view.berths):
                slots += [Slot(ship.id, place, self._now, 0)] * self._horizon.view.berths[place].free
            elif cranes <= self._room.free_cranes(place):
                ends = _ends(self._room, ship, place)
                slots += [Slot(ship.id, place, self._now, 0, from_m, cranes) for from_m in ends]
        return slots

    def _filled(self, slots: Iterable[Slot], ships: list[Ship]) -> Starts:
        """Those of the slots that can start together, and more ships until none fits."""
        starts, room = self._allowed(slots)
        more: list[Slot] = []
        started = {slot.ship for slot in starts}
        for ship in ships:
            if ship.id not in started and (start := room.best_fit(ship)):
                room = room if more else room.copy()
                room.take(ship, start)
                more.append(Slot(start[0], start[1], self._now, 0, *start[2:]))
        return self._allowed((*starts, *more))[0] if more else starts

    def _allowed(self, slots: Iterable[Slot]) -> tuple[Starts, Room]:
        """The frozen ships that are due and each slot in turn, as far as they can start. And what is left."""
        if (slots := tuple(slots)) not in self._tried:
            starts, _ = self._tried[slots] = self._try(slots)
            self._tried.setdefault(starts, self._tried[slots])
        return self._tried[slots]

    def _try(self, slots: Starts) -> tuple[Starts, Room]:
        horizon, room = self._horizon, self._room.copy()
        starts: dict[int, Slot] = {}
        for slot in (*self._due, *slots):
            ship, start = self._waiting.get(slot.ship), start_of(slot)
            if ship is None or slot.ship in starts:
                continue
            if (
                horizon.frozen
                and slot not in self._due
                and not self._keeps_freeze(ship, slot, starts.values())
            ):
                continue
            if isinstance(start, Placement):
                fits = not room.obstacle(ship, start)
            else:
                fits = horizon.view.berths[slot.berth].free and all(
                    other.berth != slot.berth for other in starts.values()
                )
            if fits:
                room.take(ship, start)
                starts[ship.id] = slot._replace(end_min=0)
        return tuple(sorted(starts.values())), room

    def _keeps_freeze(self, ship: Ship, slot: Slot, others: Iterable[Slot]) -> bool:
        horizon, timetable = self._horizon, self._horizon.timetable()
        if ship.id in horizon.frozen:
            return False
        for own in (*others, slot):
            timetable.add(
                self._waiting[own.ship], timetable.earliest(self._waiting[own.ship], own, self._now)
            )
        started = {own.ship for own in others}
        for other in horizon.ships:
            if (frozen := horizon.frozen.get(other.id)) and other.id not in started:
                kept = timetable.earliest(other, frozen, frozen.start_min)
                if kept.start_min > frozen.start_min + START_CHANGE_MIN:
                    return False
                timetable.add(other, kept)
        return True
