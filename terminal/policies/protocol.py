"""What a policy must offer, and the supervisor that holds it to the rules."""

import math
import traceback
from collections.abc import Collection, Iterable, Mapping, Sequence
from operator import index
from typing import Protocol

from terminal.errors import InputError
from terminal.model.quays import centimetres
from terminal.model.rules import Room
from terminal.model.view import Briefing, Decision, Placement, Ship, Slot, Start, View


class Policy(Protocol):
    """Decides at each epoch which waiting ships start now. A fresh instance serves each run.

    A policy may also have a method `begin(briefing)`, which is called once before the first epoch. One
    that can place ships along a quay says so with the attribute `places_ships = True`.

    One that keeps a plan steady may have a method `recall(told, locked)`. A plan for a line-up calls it after
    `begin`, with the slots that ships were last told, and the ids of the ships whose slots are binding. Its
    published starts are then brought forward, and its plan improved, as `pso`'s are. No simulation calls it.
    """

    def decide(self, view: View) -> Decision | Iterable[Start]:
        """A Decision, or just its (ship id, berth id) pairs and placements."""
        ...


class ReactiveRule:
    """Marks a built-in rule that reads no forecast and never leaves a usable berth empty.

    The port spares it the announcements, and the epochs at which no ship waits or no berth is empty.
    """

    places_ships = True

    def begin(self, briefing: Briefing) -> None:
        self.briefing = briefing


class PolicyError(InputError):
    """A policy failed, or decided something impossible."""


def describe_failure(error: BaseException) -> str:
    """An exception in a user's code, with the line that raised it, in one line."""
    frames = [] if isinstance(error, SyntaxError) else traceback.extract_tb(error.__traceback__)[1:]
    place = f" ({frames[-1].filename}, line {frames[-1].lineno})" if frames else ""
    return f"{type(error).__name__}: {error}{place}"


def require_placing(policy: object, name: str, briefing: Briefing) -> None:
    """Refuse a policy, or its class, that was written for berths alone, in a port with a quay."""
    if briefing.quays and not getattr(policy, "places_ships", False):
        raise PolicyError(
            f"policy '{name}' chooses among separate berths, and cannot place ships along the quay "
            f"'{briefing.quays[0].name}' (a policy that can says so with places_ships = True)."
        )


class Supervisor:
    """Stands between the port and a policy, and stops one that fails or breaks the rules."""

    def __init__(self, policy: Policy, name: str, briefing: Briefing) -> None:
        self._policy, self._name, self._berths = policy, name, briefing.berths
        self._briefing = briefing
        require_placing(policy, name, briefing)
        self.reactive = isinstance(policy, ReactiveRule)
        try:
            if hasattr(policy, "begin"):
                policy.begin(briefing)
        except (Exception, SystemExit) as error:
            raise self.error(0, f"it raised {describe_failure(error)}") from error

    def recall(self, told: Sequence[Slot], locked: Collection[int]) -> None:
        """Hand a policy what ships were last told, if it has a use for that."""
        try:
            if hasattr(self._policy, "recall"):
                self._policy.recall(told, locked)
        except (Exception, SystemExit) as error:
            raise self.error(0, f"it raised {describe_failure(error)}") from error

    def error(self, now: int, cause: str) -> PolicyError:
        return PolicyError(f"policy '{self._name}' was stopped at hour {now / 60:.2f}: {cause}")

    def decide(self, view: View, waiting: Mapping[int, Ship]) -> Decision:
        """The policy's decision, once it is known to be legal."""
        try:
            answer = self._policy.decide(view)
            if not isinstance(answer, Decision):
                # A generator's own code runs only here.
                answer = Decision(list(answer) if isinstance(answer, Iterable) else answer)
        except (Exception, SystemExit) as error:
            raise self.error(view.now_min, f"it raised {describe_failure(error)}") from error
        try:
            decision = answer if self.reactive else _in_plain_numbers(answer)
        except (TypeError, ValueError, OverflowError):
            kinds = "(ship id, berth id) pairs" + (", Placements" if view.quays else "")
            cause = f"decide() must return {kinds} or a Decision, not {answer.starts!r:.80}"
            if answer.plan is not None or answer.review_at_min is not None:
                cause = "its Decision must hold ids and times as whole numbers"
            raise self.error(view.now_min, cause) from None
        fault = self._fault_in_starts(view, waiting, decision) or self._fault_in_plan(view, decision)
        if fault:
            raise self.error(view.now_min, fault)
        return decision

    def _fault_in_starts(self, view: View, waiting: Mapping[int, Ship], decision: Decision) -> str:
        ships, berths = set(), set()
        room = Room(self._briefing, view) if view.quays and decision.starts else None
        for start in decision.starts:
            ship, berth = start[0], start[1]
            if ship not in waiting:
                return f"it started ship {ship}, which is not waiting"
            if ship in ships:
                return f"it started ship {ship} twice"
            if view.held and waiting[ship] in view.held:
                return f"it started ship {ship}, which is on its approach or lacks water"
            ships.add(ship)
            if room and len(self._berths) <= berth < len(self._briefing.places):
                if fault := self._fault_at_quay(room, waiting[ship], start):
                    return fault
                continue
            if len(start) > 2:
                return f"it placed ship {ship} at quay {berth}, but no quay has that id"
            if not 0 <= berth < len(self._berths):
                return f"it chose berth {berth}, but the ids run from 0 to {len(self._briefing.places) - 1}"
            if not view.berths[berth].free or berth in berths:
                return f"it sent ship {ship} to berth '{self._berths[berth].name}', which is not free"
            if waiting[ship].handling_min[berth] is None:
                return f"it sent ship {ship} to berth '{self._berths[berth].name}', which it does not fit"
            berths.add(berth)
        return ""

    def _fault_at_quay(self, room: Room, ship: Ship, start: Start) -> str:
        name = self._briefing.places[start[1]].name
        if not isinstance(start, Placement):
            return f"it sent ship {ship.id} to quay '{name}' without a place: give a Placement"
        if cause := room.obstacle(ship, start):
            return f"it placed ship {ship.id} at metre {start.from_m:g} of quay '{name}', but {cause}"
        room.take(ship, start)
        return ""

    def _fault_in_plan(self, view: View, decision: Decision) -> str:
        if decision.review_at_min is not None and decision.review_at_min <= view.now_min:
            return f"it asked for a review at minute {decision.review_at_min}, which is not in the future"
        if decision.plan:
            known = {ship.id for ship in view.waiting + view.held + view.announced}
            for slot in decision.plan:
                if slot.ship not in known or not 0 <= slot.berth < len(view.berths) + len(view.quays):
                    return f"its plan holds an unknown ship or berth: {slot}"
        return ""


def _in_plain_numbers(decision: Decision) -> Decision:
    starts, plan, objective, review, advice = decision
    return Decision(
        [_plain_start(*start) for start in starts],
        None if plan is None else [_plain_slot(*slot) for slot in plan],
        None if objective is None else float(objective),
        None if review is None else index(review),
        None if advice is None else {index(ship): index(time) for ship, time in dict(advice).items()},
    )


def _plain_start(ship: int, berth: int, from_m: float | None = None, cranes: int = 0) -> Start:
    if from_m is None:
        return index(ship), index(berth)
    return Placement(index(ship), index(berth), _metre(from_m), index(cranes))


def _plain_slot(
    ship: int, berth: int, start: int, end: int, from_m: float | None = None, cranes: int = 0
) -> Slot:
    metre = None if from_m is None else _metre(from_m)
    return Slot(index(ship), index(berth), index(start), index(end), metre, index(cranes))


def _metre(from_m: float) -> float:
    if not math.isfinite(from_m):
        raise ValueError(from_m)
    return centimetres(float(from_m)) / 100
