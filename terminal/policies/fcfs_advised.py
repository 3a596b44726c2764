"""The `fcfs-advised` policy: first come, first served, with a published plan that ships slow down for."""

import math

from terminal.model.rules import Room, Timing
from terminal.model.view import Briefing, Changeover, Decision, Mooring, QuayState, Ship, Slot, Start, View
from terminal.policies.dispatch import FirstComeFirstServed

# A long queue is costly to plan and changes slowly. It is planned once per replanning interval, and on
# paper only so many of its first ships are tried at each later moment.
_LONG_QUEUE = 40


class AdvisedFcfs:
    """Decides as `fcfs` does, in the order in which the ships would have come without advice."""

    places_ships = True

    def begin(self, briefing: Briefing) -> None:
        self._briefing, self._rule = briefing, FirstComeFirstServed()
        self._rule.begin(briefing)
        self._planned_min = -math.inf

    def decide(self, view: View) -> Decision:
        view = view._replace(waiting=tuple(sorted(view.waiting, key=lambda ship: ship.due_min)))
        starts, age = self._rule.decide(view).starts, view.now_min - self._planned_min
        if len(view.waiting) > _LONG_QUEUE and age < self._briefing.replan_every_min:
            return Decision(starts)
        self._planned_min = view.now_min
        return Decision(starts, fcfs_plan(self._briefing, view))


def fcfs_plan(briefing: Briefing, view: View) -> list[Slot]:
    """What first come, first served does with the ships in view if all forecasts hold, by start."""
    port, now = _PaperPort(briefing, view), view.now_min
    queue = sorted(view.waiting + view.held + view.announced, key=lambda ship: ship.due_min)
    ready = {ship.id: now + 1 for ship in queue} | {ship.id: now for ship in view.waiting}
    plan, time = [], now
    while queue:
        events, queued = [], len(queue)
        for ship in queue[: None if time == now else _LONG_QUEUE]:
            if ready[ship.id] <= time:
                ready[ship.id] = port.timing.expected_berthing(ship, -1, time) if time > now else now
            if ready[ship.id] > time:
                events.append(ready[ship.id])
            elif slot := port.serve(ship, time):
                plan.append(slot)
                queue.remove(ship)
        if time > now and queued > max(len(queue), _LONG_QUEUE):
            continue  # others have moved up among the first
        if not (events := events + port.changes_after(time)):
            break
        time = min(events)
    return plan


class _PaperPort:
    """The berths and quays of a view, as time goes on and ships are given their places."""

    def __init__(self, briefing: Briefing, view: View) -> None:
        self._briefing, self._view = briefing, view
        self.timing = Timing(briefing, view.disruptions)
        now = view.now_min
        self._free_min = [now if berth.free else max(now + 1, berth.free_at_min) for berth in view.berths]
        self._moorings = {quay.id: list(quay.moorings) for quay in view.quays}
        self._time: int | None = None
        self._free: list[int] = []
        self._room: Room | None = None

    def serve(self, ship: Ship, time: int) -> Slot | None:
        """Start a ship where first come, first served would, if it has room."""
        if time != self._time:
            self._go_to(time)
        start: Start | None = None
        if self._room:
            if start := self._room.best_fit(ship):
                self._room.take(ship, start)
        elif options := [(minutes, own) for own in self._free if (minutes := ship.handling_min[own])]:
            start = ship.id, min(options)[1]
        if start is None:
            return None
        _, berth, _, _, from_m, cranes = slot = Slot(ship.id, start[1], time, time, *start[2:])
        place = self.timing.place(ship, berth, from_m)
        end = self.timing.expected_sailing(ship, place, time, ship.minutes_at(berth, cranes) or 0)
        if from_m is None:
            self._free.remove(berth)
            self._free_min[berth] = end + self._briefing.changeover_min
        else:
            self._moorings[berth].append(Mooring(ship, from_m, cranes, time, end))
        return slot._replace(end_min=end)

    def changes_after(self, time: int) -> list[int]:
        """The later times at which room or cranes may come free."""
        times = self._free_min + [own.end_min for own in self._view.disruptions]
        for quay in self._view.quays:
            times += [own.until_min for own in quay.changeovers]
            for mooring in self._moorings[quay.id]:
                times += mooring.end_min, mooring.end_min + self._briefing.changeover_min
        return [later for later in times if later > time]

    def _go_to(self, time: int) -> None:
        view, calendar, self._time = self._view, self.timing.calendar, time
        self._free = [
            berth
            for berth, free in enumerate(self._free_min)
            if free <= time and calendar.next_berthing(berth, time) == time
        ]
        if view.quays:
            berths = tuple([berth._replace(free=berth.id in self._free) for berth in view.berths])
            going_on = tuple([own for own in view.disruptions if own.end_min > time])
            quays = tuple([self._quay_at(quay, time) for quay in view.quays])
            self._room = Room(self._briefing, View(time, (), (), berths, going_on, quays))

    def _quay_at(self, quay: QuayState, time: int) -> QuayState:
        changeover = self._briefing.changeover_min
        stays = self._moorings[quay.id] = [
            own for own in self._moorings[quay.id] if own.end_min + changeover > time
        ]
        left = [
            Changeover(own.from_m, own.from_m + (own.ship.length_m or 0), own.end_min + changeover)
            for own in stays
            if own.end_min <= time
        ]
        left += [own for own in quay.changeovers if own.until_min > time]
        return QuayState(quay.id, tuple([own for own in stays if own.end_min > time]), tuple(left))
