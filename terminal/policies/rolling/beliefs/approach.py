"""Separate berths with an approach or a changeover, seen as berths without."""

from terminal.model.disruptions import Calendar
from terminal.model.view import Briefing, Decision, Ship, Slot, View


class WithoutApproach:
    """A ship arrives when its approach is over, and keeps its berth until the changeover is."""

    def __init__(self, briefing: Briefing) -> None:
        self._approach_min, self._changeover_min = briefing.approach_min, briefing.changeover_min
        self._seen: dict[int, tuple[Ship, Ship]] = {}

    def view(self, view: View) -> View:
        """A view in those terms. Ships on their approach count as announced."""
        if not (self._approach_min or self._changeover_min):
            return view
        seen, self._seen = self._seen, {}

        def shifted(ship: Ship) -> Ship:
            known = seen.get(ship.id)
            self._seen[ship.id] = known if known and known[0] is ship else (ship, self._shifted(ship))
            return self._seen[ship.id][1]

        return View(
            view.now_min,
            tuple(map(shifted, view.waiting)),
            tuple(map(shifted, view.held + view.announced)),
            tuple(
                [berth._replace(ship=shifted(berth.ship)) if berth.ship else berth for berth in view.berths]
            ),
            view.disruptions,
        )

    def decision(self, view: View, decision: Decision) -> Decision:
        """A decision that was made in those terms, in the port's own."""
        if not decision.plan or not self._seen:
            return decision
        # Disruptions act on a stay but not on its changeover, so the slots are timed anew.
        calendar, free = Calendar(view.disruptions), [0] * len(view.berths)
        plan, turnaround_min = [], 0.0
        for number, berth, start, *_ in sorted(decision.plan, key=lambda slot: slot.start_min):
            ship, start = self._seen[number][0], calendar.next_berthing(berth, max(start, free[berth]))
            end = calendar.departure(berth, start, ship.handling_min[berth] or 0)
            plan.append(Slot(number, berth, start, end))
            free[berth] = end + self._changeover_min
            turnaround_min += ship.weight * (end - ship.arrival_min)
        return decision._replace(plan=plan, objective_h=turnaround_min / 60)

    def _shifted(self, ship: Ship) -> Ship:
        limit, latest = ship.wait_limit_min, ship.latest_departure_min
        return ship._replace(
            arrival_min=ship.arrival_min + self._approach_min,
            handling_min=tuple([own and own + self._changeover_min for own in ship.handling_min]),
            wait_limit_min=None if limit is None else limit - self._approach_min,
            latest_departure_min=None if latest is None else latest + self._changeover_min,
        )
