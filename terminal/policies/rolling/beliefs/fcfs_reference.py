"""The waits that first come, first served would have given at the berths, which set the patience."""

import math

from terminal.model.disruptions import Calendar, Disruption
from terminal.model.view import Ship, View


class FcfsReference:
    """Serves the ships seen so far first come, first served, on paper and by the estimates."""

    def __init__(self, berths: int) -> None:
        self._free_min = [0] * berths
        self._last_seen_min = -math.inf
        self._disruptions: tuple[Disruption, ...] = ()
        self._calendar = Calendar(())

    def new_waits_min(self, view: View) -> list[tuple[Ship, int]]:
        """Take in the disruptions and arrivals since the last view, and return these with their waits."""
        if view.disruptions != self._disruptions:
            self._replan(view)
        first = len(view.waiting)
        while first and view.waiting[first - 1].arrival_min > self._last_seen_min:
            first -= 1
        self._last_seen_min = view.now_min
        waits = []
        for ship in view.waiting[first:]:
            start, minutes, berth = min(
                (
                    self._calendar.next_berthing(berth, max(self._free_min[berth], ship.due_min)),
                    minutes,
                    berth,
                )
                for berth, minutes in enumerate(ship.handling_min)
                if minutes
            )
            self._free_min[berth] = self._calendar.departure(berth, start, minutes)
            waits.append((ship, start - ship.due_min))
        return waits

    def _replan(self, view: View) -> None:
        """Delay the work that is already placed by the disruptions that were not known then."""
        # Of a disruption whose end is revised, only an extension is news.
        known = {own._replace(end_min=0): own.end_min for own in self._disruptions}
        unknown = [
            own._replace(start_min=known.get(own._replace(end_min=0), own.start_min))
            for own in view.disruptions
        ]
        news = Calendar(own for own in unknown if own.start_min < own.end_min)
        now = view.now_min
        self._free_min = [
            news.departure(berth, now, free - now) if free > now else free
            for berth, free in enumerate(self._free_min)
        ]
        self._disruptions, self._calendar = view.disruptions, Calendar(view.disruptions)
