"""A policy taken forward on paper, epoch by epoch, until every ship has a slot."""

from collections.abc import Mapping, Sequence

from terminal.model.view import Decision, Ship, Slot, View
from terminal.policies.logged import LoggedOrder
from terminal.policies.paper.bookings import Bookings
from terminal.policies.paper.port import PaperPort
from terminal.policies.protocol import Policy, Supervisor

_LONGEST_STANDSTILL_MIN = 90 * 24 * 60
_LEAST_ADOPTED = 6
"""Of a rolling horizon's plan the first half is taken, since it discounts the rest; or else so many slots."""


def played(policy: Policy, name: str, booked: Bookings, told: Mapping[int, Slot]) -> dict[int, Slot]:
    """By id, the slots that a fresh policy gives the ships that are not booked.

    A policy that can `recall` hears what ships were `told`, and is shown the booked ships as locked.
    """
    return _Play(policy, name, booked, told).run()


class _Play:
    def __init__(self, policy: Policy, name: str, booked: Bookings, told: Mapping[int, Slot]) -> None:
        self._bookings, self._told = booked.extended(), told
        briefing, view = booked.briefing, booked.view
        self._open = {ship.id: ship for ship in booked.unbooked()}
        last_min = max((ship.arrival_min for ship in self._open.values()), default=0)
        # On paper nothing is in doubt, so that no start is padded, and the whole line-up is in view.
        self._briefing = briefing._replace(
            lookahead_min=max(briefing.lookahead_min, last_min - view.now_min),
            eta_error_min=0.0,
            handling_cv=0.0,
            freeze_min=0,
            advises_arrivals=False,
        )
        self._policy, self._port = Supervisor(policy, name, self._briefing), PaperPort(briefing, view)
        self._coming = list(booked.slots.values())
        """The slots that have not begun."""
        self._locked: dict[int, Ship] = {}
        if isinstance(policy, LoggedOrder):
            order = sorted(self._open.keys() & told, key=lambda ship: (told[ship].start_min, ship))
            policy.follow(order, list(booked.ships.values()))
        self._recalls = hasattr(policy, "recall")
        if self._recalls:
            alone = Bookings(briefing, view, booked.ships.values(), ())
            for slot in filter(alone.is_free, self._coming):
                alone.add(slot)
                arrival = slot.start_min - briefing.approach_min
                self._locked[slot.ship] = booked.ships[slot.ship]._replace(arrival_min=arrival)
            if told or alone.slots:
                self._policy.recall([*filter(booked.fits, told.values()), *alone.slots.values()], alone.slots)

    def run(self) -> dict[int, Slot]:
        ships, time = list(self._open), self._bookings.view.now_min
        last_event = time
        while self._open:
            later = self._epoch(time)
            events = self._port.changes_after(time) + [slot.end_min for slot in self._coming]
            events += [slot.start_min for slot in self._coming if slot.start_min > time]
            ready = [self._ready_min(ship, time) for ship in self._open.values()]
            if any(ship.arrival_min > time for ship in self._open.values()) or events:
                last_event = max([time, *events])
            if time > last_event + _LONGEST_STANDSTILL_MIN:
                raise self._policy.error(time, "it has left the port empty for months while ships wait")
            events += [own for own in (*ready, later.review_at_min or 0) if own > time]
            if not events or (time in ready and not self._policy.reactive):
                events.append(time + self._briefing.replan_every_min)
            time = max([min(events), *(slot.start_min for slot in later.plan or ())])
        return {ship: self._bookings.slots[ship] for ship in ships}

    def _epoch(self, time: int) -> Decision:
        """Book what the policy decides. Returns that as a plan, with the review that it asked for."""
        barred: set[int] = set()
        while True:
            view = self._view(time, barred)
            if self._policy.reactive and not view.waiting:
                return Decision()
            decision = self._policy.decide(view, {ship.id: ship for ship in view.waiting + view.held})
            starts = [Slot(own[0], own[1], time, time, *own[2:]) for own in decision.starts]
            if self._recalls:
                return decision._replace(plan=self._adopt(starts, decision.plan or ()))
            refused = {slot.ship for slot in starts if not self._start(slot)}
            if not refused:
                self._adopt_whole(decision.plan or (), time)
                return decision._replace(plan=None)
            # Others may have the room that these could not keep for long enough.
            barred |= refused | {own.id for own in view.waiting if not self._bookings.free_at(own, time)}

    def _view(self, time: int, barred: set[int]) -> View:
        for slot in self._coming:
            if slot.start_min <= time:
                self._port.moor(self._bookings.ships[slot.ship], slot)
                self._locked.pop(slot.ship, None)
        self._coming = [slot for slot in self._coming if slot.start_min > time]
        ships = sorted((*self._open.values(), *self._locked.values()), key=lambda ship: ship.arrival_min)
        here = [ship for ship in ships if ship.arrival_min <= time]
        held = barred | {ship.id for ship in here if self._ready_min(ship, time) > time}
        return self._port.view_at(time)._replace(
            waiting=tuple([ship for ship in here if ship.id not in held]),
            held=tuple([ship for ship in here if ship.id in held]),
            announced=tuple(ships[len(here) :]),
        )

    def _ready_min(self, ship: Ship, time: int) -> int:
        """When a ship is next free to berth, or could be at the soonest if it is still at sea."""
        if ship.arrival_min > time:
            return ship.arrival_min
        return self._bookings.timing.expected_berthing(ship, -1, time)

    def _start(self, wanted: Slot) -> bool:
        """Start a ship there, or elsewhere if its stay would run into a booked slot or an outage."""
        slot: Slot | None = self._bookings.earliest(wanted, wanted.start_min)
        if slot and slot.start_min > wanted.start_min:
            slot = self._bookings.free_at(self._open[wanted.ship], wanted.start_min)
        if slot:
            self._book(slot)
        return slot is not None

    def _adopt_whole(self, plan: Sequence[Slot], time: int) -> None:
        """Take a published plan as it is, if it has every ship and can be carried out."""
        slots = {slot.ship: slot for slot in plan if slot.ship in self._open and slot.start_min >= time}
        if not slots or len(slots) < len(self._open):
            return
        trial = self._bookings.extended()
        for slot in slots.values():
            if not trial.is_free(slot):
                return
            trial.add(trial.earliest(slot, slot.start_min))
        for ship in slots:
            self._book(trial.slots[ship])

    def _adopt(self, starts: list[Slot], plan: Sequence[Slot]) -> list[Slot]:
        """Take the first slots of a rolling horizon's plan, each as early as it can be unless it was told."""
        plan = sorted((slot for slot in plan if slot.ship in self._open), key=lambda slot: slot.start_min)
        adopted = []
        for wanted in (*starts, *plan[: max(_LEAST_ADOPTED, len(plan) // 2)]):
            if wanted.ship in self._open and self._bookings.fits(wanted):
                told = self._told.get(wanted.ship)
                slot = self._bookings.earliest(wanted, min(told.start_min, wanted.start_min) if told else 0)
                self._book(slot)
                adopted.append(min(slot, wanted, key=lambda own: own.start_min))
        return adopted

    def _book(self, slot: Slot) -> None:
        self._bookings.add(slot)
        self._coming.append(slot)
        del self._open[slot.ship]
