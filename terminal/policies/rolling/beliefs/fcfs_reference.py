"""How long a wait is too long at this quay."""

import math

from terminal.model.disruptions import Calendar, Disruption
from terminal.model.view import View

# A record wait counts for half after this many more ships per berth, so that one storm excuses no later wait.
_HALF_LIFE_SHIPS = 300
_PATIENCE_RECORDS = 1.3
_LEAST_PATIENCE_STAYS = 3.0


class Yardstick:
    """Serves the ships seen so far first come, first served, on paper, and notes the longest wait."""

    def __init__(self, berths: int) -> None:
        self._free_min = [0] * berths
        self._fading = 0.5 ** (1 / (_HALF_LIFE_SHIPS * berths))
        self._last_seen_min = -math.inf
        self._spells: tuple[Disruption, ...] = ()
        self._calendar = Calendar(())
        self._longest_wait_min = 0.0

    def patience_min(self, stay_min: float) -> float:
        """The wait that a ship may be asked to bear for the good of the others."""
        return max(_LEAST_PATIENCE_STAYS * stay_min, _PATIENCE_RECORDS * self._longest_wait_min)

    def observe(self, view: View) -> None:
        """Take in the disruptions and arrivals since the last view."""
        if view.disruptions != self._spells:
            self._replan(view)
        first = len(view.waiting)
        while first and view.waiting[first - 1].arrival_min > self._last_seen_min:
            first -= 1
        self._last_seen_min = view.now_min
        for ship in view.waiting[first:]:
            start, minutes, berth = min(
                (
                    self._calendar.next_berthing(berth, max(self._free_min[berth], ship.arrival_min)),
                    minutes,
                    berth,
                )
                for berth, minutes in enumerate(ship.handling_min)
                if minutes
            )
            self._free_min[berth] = self._calendar.departure(berth, start, minutes)
            self._longest_wait_min = max(self._longest_wait_min * self._fading, start - ship.arrival_min)

    def _replan(self, view: View) -> None:
        """Work that is already placed is held up by disruptions that were not known then."""
        news = Calendar(spell for spell in view.disruptions if spell not in self._spells)
        now = view.now_min
        self._free_min = [
            news.departure(berth, now, free - now) if free > now else free
            for berth, free in enumerate(self._free_min)
        ]
        self._spells, self._calendar = view.disruptions, Calendar(view.disruptions)
