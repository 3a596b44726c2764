"""The `fcfs` and `spt` policies: the two dispatch rules that the others are judged against."""

from terminal.model.disruptions import Calendar
from terminal.model.view import Decision, View
from terminal.policies.protocol import ReactiveRule


class FirstComeFirstServed(ReactiveRule):
    """The longest-waiting ship that fits a free berth takes the fastest such berth (ties: first listed)."""

    def decide(self, view: View) -> Decision:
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
        return Decision(starts)


class ShortestFirst(ReactiveRule):
    """Of the waiting ships and free berths, the pair that would finish first by the estimate starts.

    Ties go to the longest-waiting ship, then to the berth listed first.
    """

    def decide(self, view: View) -> Decision:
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
        return Decision([(view.waiting[place].id, berth) for place, berth in berth_of.items()])
