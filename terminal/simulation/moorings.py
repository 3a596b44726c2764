"""Which ship lies where, and when the planner expects each berth and stretch to be free."""

from terminal.model.disruptions import Disruption, Place
from terminal.model.quays import centimetres
from terminal.model.rules import Timing
from terminal.model.view import BerthState, Briefing, Changeover, Mooring, Placement, QuayState, Ship

# A ship that has overrun its estimate is expected to need this share of it again.
OVERRUN_SHARE = 0.1


class Moorings:
    """The berths and quays as the planner sees them. It holds no fact that the planner may not know."""

    def __init__(self, briefing: Briefing) -> None:
        self._briefing = briefing
        berths = len(briefing.berths)
        self._empty = [BerthState(berth, True) for berth in range(berths)]
        self._states = list(self._empty)
        quays = range(berths, berths + len(briefing.quays))
        self._alongside: dict[int, dict[int, Mooring]] = {quay: {} for quay in quays}
        self._changeovers: dict[int, list[Changeover]] = {quay: [] for quay in quays}
        self._finished: set[int] = set()
        self._known: dict[int, Disruption] = {}
        self._timing = self._undisturbed = Timing(briefing)
        self.moored = 0

    def learn(self, number: int, disruption: Disruption, now: int) -> None:
        """Note a disruption or its revised end. Forget those that ended before any moored ship came."""
        since = self._first_came_min(now)
        self._known = {
            own: known for own, known in self._known.items() if known.end_min > since or own == number
        }
        self._known[number] = disruption
        self._timing = Timing(self._briefing, self._known.values())

    def disruptions(self, now: int) -> tuple[Disruption, ...]:
        """The known disruptions that have not ended."""
        return tuple([known for known in self._known.values() if known.end_min > now]) if self._known else ()

    def moor(self, berth: int, ship: Ship, now: int) -> None:
        self._states[berth] = BerthState(berth, False, now + (ship.handling_min[berth] or 0), ship, now)
        self.moored += 1

    def place(self, placement: Placement, ship: Ship, now: int) -> None:
        """Moor a ship at a quay."""
        self._alongside[placement.quay][ship.id] = Mooring(ship, placement.from_m, placement.cranes, now, now)
        self.moored += 1

    def finish(self, ship: int) -> None:
        """Take note that a ship's handling is done, though it cannot sail yet."""
        self._finished.add(ship)

    def release(self, berth: int, ship: int, now: int) -> None:
        """A ship sails from a berth or a quay, and the changeover begins."""
        until = now + self._briefing.changeover_min
        if berth in self._alongside:
            left = self._alongside[berth].pop(ship)
            if until > now:
                to_m = (centimetres(left.from_m) + centimetres(left.ship.length_m or 0)) / 100
                going_on = [other for other in self._changeovers[berth] if other.until_min > now]
                self._changeovers[berth] = [*going_on, Changeover(left.from_m, to_m, until)]
        else:
            self._states[berth] = BerthState(berth, False, until) if until > now else self._empty[berth]
        self._finished.discard(ship)
        self.moored -= 1
        if self._timing is not self._undisturbed:
            since = self._first_came_min(now)
            if all(known.end_min < since for known in self._known.values()):
                self._timing = self._undisturbed  # the same answers, sooner

    def states(self, now: int, *, with_progress: bool) -> tuple[BerthState, ...]:
        """Every berth now. Without progress, only which berths are free is up to date."""
        if not (self._known or with_progress or self._briefing.changeover_min):
            return tuple(self._states)
        return tuple([self._refreshed(state, now) for state in self._states])

    def quay_states(self, now: int) -> tuple[QuayState, ...]:
        """Every quay now."""
        states = []
        for quay, alongside in self._alongside.items():
            moorings = []
            for ship, from_m, cranes, since, *_ in sorted(alongside.values(), key=lambda own: own.from_m):
                place, estimate = self._timing.place(ship, quay, from_m), ship.minutes_at(quay, cranes) or 0
                moorings.append(
                    Mooring(ship, from_m, cranes, since, *self._progress(ship, place, estimate, since, now))
                )
            changeovers = [left for left in self._changeovers[quay] if left.until_min > now]
            states.append(QuayState(quay, tuple(moorings), tuple(changeovers)))
        return tuple(states)

    def _first_came_min(self, now: int) -> int:
        came = [state.since_min for state in self._states if state.ship]
        came += [own.since_min for quay in self._alongside.values() for own in quay.values()]
        return min(came, default=now)

    def _refreshed(self, state: BerthState, now: int) -> BerthState:
        berth, ship, calendar = state.id, state.ship, self._timing.calendar
        if ship is None:
            opens = calendar.next_berthing(berth, max(now, state.free_at_min))
            return self._empty[berth] if opens == now else BerthState(berth, False, opens)
        end, done, finished = self._progress(ship, berth, ship.handling_min[berth] or 0, state.since_min, now)
        free_at = calendar.next_berthing(berth, end + self._briefing.changeover_min)
        return BerthState(berth, False, free_at, ship, state.since_min, done, finished)

    def _progress(
        self, ship: Ship, place: Place, estimate: int, since: int, now: int
    ) -> tuple[int, int, bool]:
        """When a moored ship is expected to sail, the work that it has had, and whether that is all."""
        done, finished = self._timing.calendar.work_done(place, since, now), ship.id in self._finished
        left = estimate - done if done < estimate else max(1.0, OVERRUN_SHARE * estimate)
        end = self._timing.expected_sailing(ship, place, now, 0 if finished else left)
        return max(end, now + 1), int(done), finished
