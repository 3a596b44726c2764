"""The port on paper, where every forecast comes true."""

from terminal.model.rules import Timing
from terminal.model.view import BerthState, Briefing, Changeover, Mooring, QuayState, Ship, Slot, View


class PaperPort:
    """The berths and quays of a view, as time goes on and ships are given their places."""

    def __init__(self, briefing: Briefing, view: View) -> None:
        self._view, self._changeover_min = view, briefing.changeover_min
        self.timing = Timing(briefing, view.disruptions)
        now = view.now_min
        self._free_min = [now if berth.free else max(now + 1, berth.free_at_min) for berth in view.berths]
        self._lying = [(berth.ship, berth.since_min) for berth in view.berths]
        self._moorings = {quay.id: list(quay.moorings) for quay in view.quays}

    def moor(self, ship: Ship, slot: Slot) -> None:
        """Let a ship lie in a slot that has begun."""
        _, berth, start, end, from_m, cranes = slot
        if from_m is not None:
            self._moorings[berth].append(Mooring(ship, from_m, cranes, start, end))
        elif end + self._changeover_min > self._free_min[berth]:
            self._free_min[berth], self._lying[berth] = end + self._changeover_min, (ship, start)

    def changes_after(self, time: int) -> list[int]:
        """The later times at which room or cranes may come free."""
        times = self._free_min + [own.end_min for own in self._view.disruptions]
        for quay in self._view.quays:
            times += [own.until_min for own in quay.changeovers]
            for mooring in self._moorings[quay.id]:
                times += mooring.end_min, mooring.end_min + self._changeover_min
        return [later for later in times if later > time]

    def free_berths(self, time: int) -> list[int]:
        calendar = self.timing.calendar
        return [
            berth
            for berth, free in enumerate(self._free_min)
            if free <= time and calendar.next_berthing(berth, time) == time
        ]

    def view_at(self, time: int) -> View:
        """The places at a time, which is no earlier than the last, and no ship that has not berthed."""
        berths = tuple([self._berth_at(berth, time) for berth in range(len(self._free_min))])
        going_on = tuple([own for own in self._view.disruptions if own.end_min > time])
        quays = tuple([self._quay_at(quay, time) for quay in self._view.quays])
        return View(time, (), (), berths, going_on, quays)

    def _berth_at(self, berth: int, time: int) -> BerthState:
        opens = self.timing.calendar.next_berthing(berth, max(time, self._free_min[berth]))
        ship, since = self._lying[berth]
        if ship and self._free_min[berth] - self._changeover_min > time:
            return BerthState(berth, False, opens, ship, since, time - since)
        return BerthState(berth, True) if opens == time else BerthState(berth, False, opens)

    def _quay_at(self, quay: QuayState, time: int) -> QuayState:
        changeover = self._changeover_min
        stays = self._moorings[quay.id] = [
            own for own in self._moorings[quay.id] if own.end_min + changeover > time
        ]
        left = [
            Changeover(own.from_m, own.from_m + (own.ship.length_m or 0), own.end_min + changeover)
            for own in stays
            if own.end_min <= time
        ]
        left += [own for own in quay.changeovers if own.until_min > time]
        lying = [Mooring(*own[:5], time - own.since_min) for own in stays if own.end_min > time]
        return QuayState(quay.id, tuple(sorted(lying, key=lambda own: own.from_m)), tuple(left))
