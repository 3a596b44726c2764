"""Which ship lies where, and when the planner expects each berth to be free."""

from terminal.model.disruptions import Calendar, Disruption
from terminal.model.view import BerthState, Ship

# A ship that has overrun its estimate is expected to need this share of it again.
_OVERRUN_SHARE = 0.1


class Moorings:
    """The berths as the planner sees them. It holds no fact that the planner may not know."""

    def __init__(self, berths: int) -> None:
        self._empty = [BerthState(berth, True) for berth in range(berths)]
        self._states = list(self._empty)
        self._known: list[Disruption] = []
        self._calendar = Calendar(())
        self.moored = 0

    def learn(self, disruption: Disruption, now: int) -> None:
        """Take note of a disruption, and forget those that ended before any moored ship came."""
        since = min((state.since_min for state in self._states if state.ship), default=now)
        self._known = [*(known for known in self._known if known.end_min > since), disruption]
        self._calendar = Calendar(self._known)

    def disruptions(self, now: int) -> tuple[Disruption, ...]:
        """The known disruptions that have not ended."""
        return tuple([known for known in self._known if known.end_min > now])

    def moor(self, berth: int, ship: Ship, now: int) -> None:
        self._states[berth] = BerthState(berth, False, now + (ship.handling_min[berth] or 0), ship, now)
        self.moored += 1

    def release(self, berth: int) -> None:
        self._states[berth] = self._empty[berth]
        self.moored -= 1

    def states(self, now: int, *, with_progress: bool) -> tuple[BerthState, ...]:
        """Every berth now. Without progress, only which berths are free is up to date."""
        if not self._known and not with_progress:
            return tuple(self._states)
        return tuple([self._refreshed(state, now) for state in self._states])

    def _refreshed(self, state: BerthState, now: int) -> BerthState:
        berth, calendar = state.id, self._calendar
        if state.ship is None:
            opens = calendar.next_berthing(berth, now)
            return state if opens == now else BerthState(berth, False, opens)
        estimate = state.ship.handling_min[berth] or 0
        done = calendar.work_done(berth, state.since_min, now)
        left = estimate - done if done < estimate else max(1.0, _OVERRUN_SHARE * estimate)
        free_at = calendar.next_berthing(berth, calendar.departure(berth, now, left))
        return BerthState(berth, False, free_at, state.ship, state.since_min, int(done))
