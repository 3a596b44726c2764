"""The SimPy model of a port: it holds the truth, and asks a policy what to start.

Order within a minute: arrivals, departures, tides and disruptions were all scheduled in earlier minutes, and
SimPy handles the events of one time in the order of their scheduling. The first of them schedules the epoch
with no delay, which therefore comes after them all, and only once.
"""

from collections.abc import Callable, Generator, Sequence
from functools import partial
from time import perf_counter

import numpy as np
import simpy

from terminal.model.calls import Calls, handling_minutes
from terminal.model.disruptions import Disruption, Place
from terminal.model.forecasts import EndEstimates
from terminal.model.rules import ALWAYS, Timing
from terminal.model.view import Briefing, Placement, Ship, Start, View
from terminal.policies.protocol import Policy, Supervisor
from terminal.simulation.announcements import Announcer
from terminal.simulation.audit import audit
from terminal.simulation.moorings import Moorings
from terminal.simulation.records import EpochLog, RunRecords
from terminal.simulation.voyages import Voyages

_Process = Generator[simpy.Event, None, None]
# A policy that leaves an open, empty port unused for this long while ships wait will never finish.
_LONGEST_STANDSTILL_MIN = 365 * 24 * 60


def simulate(
    calls: Calls,
    briefing: Briefing,
    policy: Policy,
    *,
    disruptions: Sequence[Disruption] = (),
    end_estimates: Sequence[EndEstimates] = (),
    name: str = "",
    keep_plans: bool = False,
) -> RunRecords:
    """Serve every call under a policy, and audit the outcome.

    `end_estimates` follow `disruptions`. Without any, the policy is told their true ends.
    """
    supervisor = Supervisor(policy, name or type(policy).__name__, briefing)
    records = _Port(calls, briefing, supervisor, disruptions, keep_plans).run(end_estimates)
    audit(calls, briefing, disruptions, records.stays, records.slowing)
    return records


class _Port:
    """One run: its SimPy processes, and the berth, start and end that each call gets."""

    def __init__(
        self,
        calls: Calls,
        briefing: Briefing,
        policy: Supervisor,
        disruptions: Sequence[Disruption],
        keep_plans: bool,
    ) -> None:
        self._calls, self._briefing, self._policy = calls, briefing, policy
        self._disruptions = disruptions
        self._env = simpy.Environment()
        self._timing = Timing(briefing, disruptions)
        self._handling = handling_minutes(calls.work_min, briefing.berths)
        self._announcer = Announcer(calls, briefing)
        self._voyages = (
            Voyages(calls, briefing, self._announcer.call_of) if briefing.advises_arrivals else None
        )
        self._moorings = Moorings(briefing)
        self._log = EpochLog(briefing, keep_plans)
        self._waiting: dict[int, Ship] = {}
        """The ships that have arrived and not berthed, in order of arrival."""
        self._held: set[int] = set()
        """Those of them that are on their approach or lack water."""
        self._due = 0
        """How many calls would have arrived by now without advice."""
        self._unserved = len(calls)
        self._epoch_due = False
        self._review_at = 0
        self._stuck_since: int | None = None
        self._berth, self._start, self._end = ([-1] * len(calls) for _ in range(3))
        self._from_m, self._cranes = np.full(len(calls), np.nan), np.zeros(len(calls), np.int64)

    def run(self, end_estimates: Sequence[EndEstimates]) -> RunRecords:
        self._env.process(self._release_arrivals())
        if not self._policy.reactive:
            self._env.process(self._tick())
        for number, disruption in enumerate(self._disruptions):
            if estimates := end_estimates[number] if end_estimates else ():
                for time, estimate in (*estimates, (disruption.end_min, disruption.end_min)):
                    self._at(time, partial(self._announce, number, disruption._replace(end_min=estimate)))
            else:
                self._at(max(0, disruption.notice_min), partial(self._announce, number, disruption))
            self._at(disruption.start_min, self._call_epoch)
            self._at(disruption.end_min, self._call_epoch)
        self._env.run()
        berth, start, end = (np.array(values, np.int64) for values in (self._berth, self._start, self._end))
        slowing = self._voyages.slowing if self._voyages else None
        stays = berth, start, end, self._from_m, self._cranes
        return RunRecords(self._calls, self._briefing, self._announcer.call_of, self._log, *stays, slowing)

    def _at(self, time: int, action: Callable[[simpy.Event], None]) -> None:
        self._env.timeout(time - self._env.now).callbacks.append(action)

    def _release_arrivals(self) -> _Process:
        for call, arrival in enumerate(self._calls.arrival_min.tolist()):
            if arrival > self._env.now:
                yield self._env.timeout(arrival - self._env.now)
            self._due += 1
            if not (self._voyages and self._voyages.is_advised(call)):
                self._anchor(self._announcer.arrived(call, arrival))

    def _end_voyage(self, voyages: Voyages, call: int, _: simpy.Event) -> None:
        now = int(self._env.now)
        if voyages.end(call, now):
            self._anchor(self._announcer.arrived(call, now, voyages.slowing.slowed_min.item(call)))

    def _anchor(self, ship: Ship) -> None:
        self._waiting[ship.id] = ship
        if self._briefing.approach_min or self._briefing.channel:
            self._follow_window(ship)
        self._call_epoch()

    def _restore_places(self, now: int) -> None:
        """Give each ship that slowed down its place in the queue, once its true arrival binds nothing."""
        ships = [
            self._announcer.as_if_unadvised(ship)
            if ship.slowed_min and ship.arrival_min + self._briefing.approach_min < now
            else ship
            for ship in self._waiting.values()
        ]
        self._waiting = {ship.id: ship for ship in sorted(ships, key=lambda ship: ship.arrival_min)}

    def _follow_window(self, ship: Ship, _: simpy.Event | None = None) -> None:
        """Hold a ship at anchor or let it berth, as its approach and the tide allow, until it has berthed."""
        if ship.id not in self._waiting:
            return
        now = int(self._env.now)
        opens, closes = self._timing.berthing_window(ship, now)
        if opens > now:
            self._held.add(ship.id)
            self._at(opens, partial(self._follow_window, ship))
            return
        if closes < ALWAYS:
            self._at(closes + 1, partial(self._follow_window, ship))
        if ship.id in self._held:
            self._held.remove(ship.id)
            self._call_epoch()

    def _tick(self) -> _Process:
        while self._unserved:
            self._call_epoch()
            yield self._env.timeout(self._briefing.replan_every_min)

    def _announce(self, number: int, disruption: Disruption, _: simpy.Event) -> None:
        self._moorings.learn(number, disruption, int(self._env.now))
        self._call_epoch()

    def _depart(self, berth: int, ship: int, _: simpy.Event) -> None:
        now, changeover = int(self._env.now), self._briefing.changeover_min
        self._moorings.release(berth, ship, now)
        if changeover:
            self._at(now + changeover, self._call_epoch)
        self._call_epoch()

    def _call_epoch(self, _: simpy.Event | None = None) -> None:
        if self._epoch_due:
            return
        if self._policy.reactive and not (
            len(self._waiting) > len(self._held)
            and (self._briefing.quays or self._moorings.moored < len(self._briefing.berths))
        ):
            return
        self._epoch_due = True
        self._env.timeout(0).callbacks.append(self._epoch)

    def _epoch(self, _: simpy.Event) -> None:
        self._epoch_due = False
        now, plans_ahead = int(self._env.now), not self._policy.reactive
        voyages = self._voyages
        announced: tuple[Ship, ...] = ()
        if plans_ahead:
            announced = self._announcer.announced(self._due, now, voyages.slowed_min(now) if voyages else {})
            if voyages:
                self._restore_places(now)
        if not self._waiting and not announced:
            return
        view = self._view(now, announced)
        began = perf_counter()
        decision = self._policy.decide(view, self._waiting)
        self._log.add(view, decision, perf_counter() - began)
        for start in decision.starts:
            self._moor(self._waiting.pop(start[0]), start, now)
        if voyages:
            for call, arrival in voyages.advise(view, decision):
                self._at(arrival, partial(self._end_voyage, voyages, call))
        if decision.review_at_min is not None and decision.review_at_min != self._review_at:
            self._review_at = decision.review_at_min
            self._at(self._review_at, self._call_epoch)
        self._watch_for_standstill(view)

    def _view(self, now: int, announced: tuple[Ship, ...]) -> View:
        berths = self._moorings.states(now, with_progress=not self._policy.reactive)
        quays = self._moorings.quay_states(now) if self._briefing.quays else ()
        waiting = tuple(self._waiting.values())
        held = tuple([ship for ship in waiting if ship.id in self._held]) if self._held else ()
        if held:
            waiting = tuple([ship for ship in waiting if ship.id not in self._held])
        return View(now, waiting, announced, berths, self._moorings.disruptions(now), quays, held)

    def _moor(self, ship: Ship, start: Start, now: int) -> None:
        call, berth = self._announcer.call_of[ship.id], start[1]
        place: Place = berth
        if isinstance(start, Placement):
            place = self._timing.place(ship, berth, start.from_m)
            quay = self._briefing.quays[berth - len(self._briefing.berths)]
            work = self._calls.quay_handling_min(call, quay, start.cranes)
            self._from_m[call], self._cranes[call] = start.from_m, start.cranes
            self._moorings.place(start, ship, now)
        else:
            work = self._handling.item(call, berth)
            self._moorings.moor(berth, ship, now)
        end = self._timing.sailing(ship, place, now, work)
        if self._briefing.quays or self._briefing.channel:
            done = self._timing.calendar.work_ends(place, now, work)
            if done < end:
                self._at(done, lambda _: self._moorings.finish(ship.id))
        self._berth[call], self._start[call], self._end[call] = berth, now, end
        self._unserved -= 1
        self._at(end, partial(self._depart, berth, ship.id))

    def _watch_for_standstill(self, view: View) -> None:
        if self._moorings.moored or not self._waiting or view.disruptions:
            self._stuck_since = None
        elif self._stuck_since is None:
            self._stuck_since = view.now_min
        elif view.now_min - self._stuck_since > _LONGEST_STANDSTILL_MIN:
            raise self._policy.error(
                view.now_min, "it has left every berth empty for a year while ships wait"
            )
