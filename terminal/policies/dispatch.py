"""The `fcfs` and `spt` policies: the two dispatch rules that the others are judged against."""

from terminal.model.disruptions import Calendar
from terminal.model.rules import Room
from terminal.model.view import Decision, Start, View
from terminal.policies.protocol import ReactiveRule


class FirstComeFirstServed(ReactiveRule):
    """The longest-waiting ship that fits a free berth takes the fastest such berth (ties: first listed).

    At a quay it takes the place of `Room.best_fit`.
    """

    def decide(self, view: View) -> Decision:
        return Decision(self._at_quays(view) if view.quays else self._at_berths(view))

    def _at_quays(self, view: View) -> list[Start]:
        room, starts = Room(self.briefing, view), []
        for ship in view.waiting:
            if start := room.best_fit(ship):
                room.take(ship, start)
                starts.append(start)
        return starts

    def _at_berths(self, view: View) -> list[tuple[int, int]]:
        free = [berth.id for berth in view.berths if berth.free]
        starts = []
        for ship in view.waiting:
            if not free:
                break
            options = [(minutes, berth) for berth in free if (minutes := ship.handling_min[berth])]
            if options:
                berth = min(options)[1]
                free.remove(berth)
                starts.append((ship.id, berth))
        return starts


class ShortestFirst(ReactiveRule):
    """Of the waiting ships and free berths, the pair that would finish first by the estimate starts.

    Ties go to the longest-waiting ship, then to the berth listed first. At a quay, ships are placed as
    under first come, first served.
    """

    def decide(self, view: View) -> Decision:
        return Decision(self._at_quays(view) if view.quays else self._at_berths(view))

    def _at_quays(self, view: View) -> list[Start]:
        room, ships, starts = Room(self.briefing, view), list(view.waiting), []
        while choices := [
            (done[0], place, done[-1])
            for place, ship in enumerate(ships)
            if (done := room.soonest_done(ship))
        ]:
            _, place, start = min(choices)
            room.take(ships[place], start)
            starts.append(start)
            ships = [ships[other] for _, other, _ in choices if other != place]
        return starts

    def _at_berths(self, view: View) -> list[tuple[int, int]]:
        calendar = Calendar(view.disruptions)
        pairs = sorted(
            (calendar.departure(berth.id, view.now_min, minutes), place, berth.id)
            for berth in view.berths
            if berth.free
            for place, ship in enumerate(view.waiting)
            if (minutes := ship.handling_min[berth.id])
        )
        berth_of: dict[int, int] = {}
        for _, place, berth in pairs:
            if place not in berth_of and berth not in berth_of.values():
                berth_of[place] = berth
        return [(view.waiting[place].id, berth) for place, berth in berth_of.items()]
