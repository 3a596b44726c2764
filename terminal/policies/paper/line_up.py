"""Every ship's slot, from a policy and from what the ships were last told."""

from collections.abc import Callable, Mapping
from functools import cached_property

from terminal.model.view import START_CHANGE_MIN, Slot
from terminal.policies.dispatch import FirstComeFirstServed
from terminal.policies.paper import parameters
from terminal.policies.paper.bookings import Bookings
from terminal.policies.paper.playing import played
from terminal.policies.paper.steadying import Slots, Steadying
from terminal.policies.protocol import Policy


class LineUpPlanner:
    """Plans the ships that are not booked. `make` gives a fresh policy, and `told` may be infeasible.

    Whether a complete and feasible plan is changed depends on no seed, and no plan from here is.
    """

    def __init__(
        self, make: Callable[[], Policy], name: str, booked: Bookings, told: Mapping[int, Slot]
    ) -> None:
        self._make, self._name, self._booked = make, name, booked
        self._ships = booked.unbooked()
        self._told = {ship.id: told[ship.id] for ship in self._ships if ship.id in told}
        self._recalls = hasattr(make(), "recall")

    @cached_property
    def fcfs(self) -> Slots:
        """What first come, first served does, whatever the ships were told."""
        return played(FirstComeFirstServed(), "fcfs", self._booked, {})

    def plan(self, seed: int) -> Slots:
        if not self._ships:
            return {}
        kept = self._as_told(may_delay=False)
        if len(kept) == len(self._ships):
            return self._settled(self._steadying([kept]), kept, 1.0)
        delayed = self._as_told(may_delay=True)
        drafts = self._drafts(kept, delayed, seed)
        steadying, told = self._steadying(drafts), self._told
        if self._recalls:
            share = parameters.NEWS_FACTOR
            drafts = [steadying.improved(own, told, share, may_wait_longer=bool(told)) for own in drafts]
        plans = [self._settled(steadying, own, parameters.SETTLED_SHARE) for own in drafts]
        return min(
            plans,
            key=lambda own: (self._is_behind_fcfs(own), _strands(own, delayed), steadying.cost(own, told)),
        )

    def _steadying(self, plans: list[Slots]) -> Steadying:
        return Steadying(self._booked, max(slot.end_min for plan in plans for slot in plan.values()))

    def _settled(self, steadying: Steadying, plan: Slots, share: float) -> Slots:
        """A plan mended until nothing is left to mend. The first move must pay at a `share` of its costs."""
        while (mended := self._mended(steadying, plan, share)) != plan:
            plan, share = mended, parameters.SETTLED_SHARE
        return plan

    def _as_told(self, *, may_delay: bool) -> Slots:
        """The told slots that are feasible. With `may_delay` the others too, as soon as they are in turn."""
        bookings = self._booked.extended()
        slots: Slots = {}
        approach = bookings.briefing.approach_min

        def turn(slot: Slot) -> int:
            return max(slot.start_min, bookings.ships[slot.ship].arrival_min + approach)

        for told in sorted(filter(bookings.fits, self._told.values()), key=turn):
            slot = bookings.earliest(told, told.start_min)
            if may_delay or slot.start_min == told.start_min:
                bookings.add(slots.setdefault(slot.ship, slot))
        return slots

    def _drafts(self, kept: Slots, delayed: Slots, seed: int) -> list[Slots]:
        """Feasible plans: a rolling horizon's own, and the told one with the other ships fitted in."""
        drafts = [self._played(self._booked, seed)] if self._recalls else []
        for slots in [kept] if delayed == kept else [kept, delayed]:
            booked = self._booked.extended(slots.values())
            if not self._recalls:
                drafts.append(slots | self._played(booked, seed))
            else:
                drafts.append(
                    slots | played(FirstComeFirstServed(), "fcfs", booked, {}) if slots else self.fcfs
                )
        return drafts

    def _played(self, booked: Bookings, seed: int) -> Slots:
        booked = booked.extended()
        booked.briefing = booked.briefing._replace(seed=seed)
        return played(self._make(), self._name, booked, self._told)

    def _is_behind_fcfs(self, plan: Slots) -> bool:
        """Whether ships that were told nothing, and have no limits to keep, wait longer than under FCFS."""
        limits = (own for ship in self._ships for own in (ship.wait_limit_min, ship.latest_departure_min))
        if self._told or not self._recalls or any(own is not None for own in limits):
            return False
        return (
            sum(own.weight * (plan[own.id].start_min - self.fcfs[own.id].start_min) for own in self._ships)
            > 0
        )

    def _mended(self, steadying: Steadying, plan: Slots, share: float) -> Slots:
        """The plan after the moves that would gain clearly, had the ships been told it.

        For a policy that knows nothing of told slots, a ship only moves up into free room, and no further
        than that policy would have had it: a wait that it wants stays.
        """
        if self._recalls:
            return steadying.improved(plan, plan, share)
        if steadying.improved(plan, plan, share, not_before=dict.fromkeys(plan, 0)) == plan:
            return plan
        sooner = {
            ship: slot.start_min
            for ship, slot in self._untold.items()
            if slot.start_min + START_CHANGE_MIN < plan[ship].start_min
        }
        return steadying.improved(plan, plan, share, not_before=sooner)

    @cached_property
    def _untold(self) -> Slots:
        return self._played(self._booked, 0)


def _strands(plan: Slots, in_turn: Slots) -> bool:
    """Whether a ship starts days later than it would have, had all kept their places and their turns."""
    return any(
        plan[ship].start_min > own.start_min + parameters.STRANDED_MIN for ship, own in in_turn.items()
    )
