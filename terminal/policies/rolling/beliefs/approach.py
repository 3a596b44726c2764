"""Separate berths with an approach or a changeover, seen as berths without."""

from terminal.model.view import Briefing, Decision, Ship, View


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

    def decision(self, decision: Decision) -> Decision:
        """A decision that was made in those terms, in the port's own."""
        if not decision.plan or not self._seen:
            return decision
        plan = [slot._replace(end_min=slot.end_min - self._changeover_min) for slot in decision.plan]
        weight = sum(self._seen[slot.ship][0].weight for slot in plan)
        objective_h = (decision.objective_h or 0) + weight * (self._approach_min - self._changeover_min) / 60
        return decision._replace(plan=plan, objective_h=objective_h)

    def _shifted(self, ship: Ship) -> Ship:
        limit, latest = ship.wait_limit_min, ship.latest_departure_min
        return ship._replace(
            arrival_min=ship.arrival_min + self._approach_min,
            handling_min=tuple([own and own + self._changeover_min for own in ship.handling_min]),
            wait_limit_min=None if limit is None else limit - self._approach_min,
            latest_departure_min=None if latest is None else latest + self._changeover_min,
        )
