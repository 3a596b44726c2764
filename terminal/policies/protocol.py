"""What a policy must offer, and the supervisor that holds it to the rules."""

import traceback
from collections.abc import Iterable, Mapping
from operator import index
from typing import Protocol

from terminal.errors import InputError
from terminal.model.view import Briefing, Decision, Ship, Slot, View


class Policy(Protocol):
    """Decides at each epoch which waiting ships start now. A fresh instance serves each run.

    A policy may also have a method `begin(briefing)`, which is called once before the first epoch.
    """

    def decide(self, view: View) -> Decision | Iterable[tuple[int, int]]:
        """A Decision, or just its (ship id, berth id) pairs."""
        ...


class ReactiveRule:
    """Marks a built-in rule that reads no forecast and never leaves a usable berth empty.

    The port spares it the announcements, and the epochs at which no ship waits or no berth is empty.
    """


class PolicyError(InputError):
    """A policy failed, or decided something impossible."""


def describe_failure(error: BaseException) -> str:
    """An exception in a user's code, with the line that raised it, in one line."""
    frames = [] if isinstance(error, SyntaxError) else traceback.extract_tb(error.__traceback__)[1:]
    place = f" ({frames[-1].filename}, line {frames[-1].lineno})" if frames else ""
    return f"{type(error).__name__}: {error}{place}"


class Supervisor:
    """Stands between the port and a policy, and stops one that fails or breaks the rules."""

    def __init__(self, policy: Policy, name: str, briefing: Briefing) -> None:
        self._policy, self._name, self._berths = policy, name, briefing.berths
        self.reactive = isinstance(policy, ReactiveRule)
        try:
            if hasattr(policy, "begin"):
                policy.begin(briefing)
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
        except (TypeError, ValueError):
            cause = f"decide() must return (ship id, berth id) pairs or a Decision, not {answer.starts!r:.80}"
            if answer.plan is not None or answer.review_at_min is not None:
                cause = "its Decision must hold ids and times as whole numbers"
            raise self.error(view.now_min, cause) from None
        fault = self._fault_in_starts(view, waiting, decision) or self._fault_in_plan(view, decision)
        if fault:
            raise self.error(view.now_min, fault)
        return decision

    def _fault_in_starts(self, view: View, waiting: Mapping[int, Ship], decision: Decision) -> str:
        ships, berths = set(), set()
        for ship, berth in decision.starts:
            if ship not in waiting:
                return f"it started ship {ship}, which is not waiting"
            if ship in ships:
                return f"it started ship {ship} twice"
            if not 0 <= berth < len(self._berths):
                return f"it chose berth {berth}, but the ids run from 0 to {len(self._berths) - 1}"
            if not view.berths[berth].free or berth in berths:
                return f"it sent ship {ship} to berth '{self._berths[berth].name}', which is not free"
            if waiting[ship].handling_min[berth] is None:
                return f"it sent ship {ship} to berth '{self._berths[berth].name}', which it does not fit"
            ships.add(ship)
            berths.add(berth)
        return ""

    def _fault_in_plan(self, view: View, decision: Decision) -> str:
        if decision.review_at_min is not None and decision.review_at_min <= view.now_min:
            return f"it asked for a review at minute {decision.review_at_min}, which is not in the future"
        if decision.plan:
            known = {ship.id for ship in view.waiting + view.announced}
            for slot in decision.plan:
                if slot.ship not in known or not 0 <= slot.berth < len(self._berths):
                    return f"its plan holds an unknown ship or berth: {slot}"
        return ""


def _in_plain_numbers(decision: Decision) -> Decision:
    starts, plan, objective, review = decision
    return Decision(
        [(index(ship), index(berth)) for ship, berth in starts],
        None if plan is None else [Slot(*map(index, slot)) for slot in plan],
        None if objective is None else float(objective),
        None if review is None else index(review),
    )
