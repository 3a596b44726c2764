"""The cycle of the rolling horizon, which both swarm policies share."""

from abc import ABC, abstractmethod

from optimizer.api import Problem, Result, WarmStart
from terminal.model.berths import Berth
from terminal.model.disruptions import Disruption
from terminal.model.view import BerthState, Briefing, Decision, Ship, View
from terminal.policies.rolling.beliefs.traffic import Experience
from terminal.policies.rolling.planning.horizon import Horizon, can_start, horizon_of
from terminal.policies.rolling.publishing.promises import Bonds, Promises, starts_of, within_freeze
from terminal.policies.rolling.planning.objective import plain_problem
from terminal.policies.rolling.publishing.timetable import timetable


class Planner(ABC):
    """Plans the ships in view for the least weighted turnaround, believing every forecast."""

    def begin(self, briefing: Briefing) -> None:
        self._briefing = briefing
        self._experience = Experience(briefing)
        self._promises = Promises(briefing)
        self._disruptions: tuple[Disruption, ...] = ()

    def decide(self, view: View) -> Decision:
        news, self._disruptions = view.disruptions != self._disruptions, view.disruptions
        if not (view.waiting or view.announced):
            return Decision()
        if not (news or can_start(view) or self._promises.are_stale(view)):
            return Decision()
        self._promises.freeze(view)
        horizon = horizon_of(view, self._experience, self._promises.frozen)
        return self._plan(horizon, self._promises.bind(horizon), self._briefing.seed + view.now_min)

    def _plan(self, horizon: Horizon, bonds: Bonds, seed: int) -> Decision:
        schedule = self._solve(plain_problem(horizon, bonds), bonds.last, seed).schedule
        starts = within_freeze(horizon, bonds, starts_of(horizon, schedule))
        plan = timetable(horizon, bonds, schedule, starts, horizon.next_epoch_min(None))
        return self._promises.publish(horizon, starts, plan, None)

    @abstractmethod
    def _solve(self, problem: Problem, last: WarmStart, seed: int) -> Result:
        """Run the policy's swarm, which may start from the last plan."""


def rehearse(planner: Planner) -> None:
    """Take a policy through an epoch with a choice and a disruption, which calls each of its kernels."""
    ships = tuple(Ship(number, "", 0, (60 + number,)) for number in range(2))
    slowdown = Disruption("slowdown", 0, 30, (0,), 0, 0.5)
    planner.begin(Briefing((Berth(""),)))
    planner.decide(View(0, ships, (), (BerthState(0, True),), (slowdown,)))
