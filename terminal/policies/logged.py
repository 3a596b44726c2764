"""The `logged` policy: the order in which a call log's ships really berthed, under the model's rules."""

from collections.abc import Iterator, Sequence

from terminal.model.rules import Room
from terminal.model.view import BerthState, Decision, Mooring, Placement, QuayState, Ship, Start, View
from terminal.policies.protocol import ReactiveRule


class LoggedOrder(ReactiveRule):
    """A ship gives way to those that really berthed before it, where it competes with them for room.

    It may not take a berth or quay if such a ship, which fits there and is due before it would leave, would
    then find no room. So a place is kept for a ship at sea, but no ship waits while there is room for all:
    that would hand it its own logged wait, and pass off as the port's order what the model cannot explain.

    The first ship of the order gives way to none, which rules out a deadlock. A ship that is not in the order
    neither gives way nor holds another back. Places are chosen as under first come, first served.
    """

    def follow(self, order: Sequence[int], ships: Sequence[Ship]) -> None:
        """Take the order as ship ids, and every ship of the run, by id and so in order of arrival."""
        self._ships = ships
        self._places = [
            {berth for berth, own in enumerate(ship.handling_min) if own} | {own.quay for own in ship.modes}
            for ship in ships
        ]
        self._rank = {ship: rank for rank, ship in enumerate(order)}
        """Of the ships in the order that have not berthed."""
        self._first = 0
        """No ship with a lower id is among them."""

    def decide(self, view: View) -> Decision:
        room, waiting = Room(self.briefing, view), list(view.waiting)
        starts: list[Start] = []
        # Each start may free a ship that has given way.
        while found := next(self._allowed(waiting, room, view), None):
            ship, start = found
            room.take(ship, start)
            view = self._after(view, ship, start)
            starts.append(start)
            waiting.remove(ship)
            self._rank.pop(ship.id, None)
        while self._first < len(self._ships) and self._first not in self._rank:
            self._first += 1
        return Decision(starts)

    def _allowed(self, waiting: Sequence[Ship], room: Room, view: View) -> Iterator[tuple[Ship, Start]]:
        for ship in waiting:
            narrowed = ship
            while start := room.best_fit(narrowed):
                if not self._is_in_the_way(ship, start, view):
                    yield ship, start
                narrowed = _barred_from(narrowed, start[1])

    def _is_in_the_way(self, ship: Ship, start: Start, view: View) -> bool:
        """Judged by berthing the ships before it on paper, each as soon as it has made its approach."""
        if ship.id not in self._rank:
            return False
        until = view.now_min + _minutes(ship, start) + self.briefing.changeover_min
        rivals = self._rivals(ship, start[1], until)
        view = self._after(view, ship, start) if rivals else view
        for other in rivals:
            view = self._at(view, other.arrival_min + self.briefing.approach_min)
            if place := Room(self.briefing, view).best_fit(other):
                view = self._after(view, other, place)
            elif start[1] in self._places[other.id]:
                return True
        return False

    def _rivals(self, ship: Ship, place: int, until_min: int) -> list[Ship]:
        """The ships before it that are due in time, and fit the place or crowd a later one that does."""
        earlier, rank = [], self._rank[ship.id]
        for number in range(self._first, len(self._ships)):
            if self._ships[number].arrival_min + self.briefing.approach_min >= until_min:
                break
            if self._rank.get(number, rank) < rank:
                earlier.append(self._ships[number])
        contested, rivals = {place}, []
        for other in reversed(earlier):
            if not contested.isdisjoint(self._places[other.id]):
                contested |= self._places[other.id]
                rivals.append(other)
        return rivals[::-1]

    def _after(self, view: View, ship: Ship, start: Start) -> View:
        """The port once a ship has started."""
        end = view.now_min + _minutes(ship, start)
        if isinstance(start, Placement):
            mooring = Mooring(ship, start.from_m, start.cranes, view.now_min, end)
            quays = [
                own._replace(moorings=(*own.moorings, mooring)) if own.id == start.quay else own
                for own in view.quays
            ]
            return view._replace(quays=tuple(quays))
        taken = BerthState(start[1], False, end + self.briefing.changeover_min)
        return view._replace(berths=tuple(taken if own.id == taken.id else own for own in view.berths))

    def _at(self, view: View, time: int) -> View:
        """The port as it is expected to be at a later time, if no more ships start."""
        if time <= view.now_min:
            return view
        berths = (BerthState(own.id, True) if own.free_at_min <= time else own for own in view.berths)
        quays = (
            QuayState(
                quay.id,
                tuple(own for own in quay.moorings if own.end_min + self.briefing.changeover_min > time),
                tuple(own for own in quay.changeovers if own.until_min > time),
            )
            for quay in view.quays
        )
        disruptions = tuple(own for own in view.disruptions if own.end_min > time)
        return View(time, (), (), tuple(berths), disruptions, tuple(quays))


def _minutes(ship: Ship, start: Start) -> int:
    return ship.minutes_at(start[1], start.cranes if isinstance(start, Placement) else 0) or 0


def _barred_from(ship: Ship, place: int) -> Ship:
    """The ship as if it did not fit a berth or quay."""
    return ship._replace(
        handling_min=tuple(None if berth == place else own for berth, own in enumerate(ship.handling_min)),
        modes=tuple(mode for mode in ship.modes if mode.quay != place),
    )
