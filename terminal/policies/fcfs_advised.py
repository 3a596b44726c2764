"""The `fcfs-advised` policy: first come, first served, with a published plan that ships slow down for."""

import math

from terminal.model.rules import Room
from terminal.model.view import Briefing, Decision, Ship, Slot, Start, View
from terminal.policies.dispatch import FirstComeFirstServed
from terminal.policies.paper.port import PaperPort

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
    port, now = _FcfsPort(briefing, view), view.now_min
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


class _FcfsPort(PaperPort):
    """The port on paper, which serves ships first come, first served."""

    def __init__(self, briefing: Briefing, view: View) -> None:
        super().__init__(briefing, view)
        self._briefing = briefing
        self._time: int | None = None
        self._free: list[int] = []
        self._room: Room | None = None

    def serve(self, ship: Ship, time: int) -> Slot | None:
        """Start a ship where first come, first served would, if it has room."""
        if time != self._time:
            self._time, self._free = time, self.free_berths(time)
            self._room = Room(self._briefing, self.view_at(time)) if self._briefing.quays else None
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
        self.moor(ship, slot := slot._replace(end_min=end))
        return slot
