"""The cycle of one epoch of the rolling horizon for berths, which `pso` and `pso-classic` share."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence

from optimizer.api import Problem, Result, WarmStart
from terminal.model.berths import Berth
from terminal.model.disruptions import Disruption
from terminal.model.view import BerthState, Briefing, Decision, Ship, Slot, View
from terminal.policies.rolling.beliefs.approach import WithoutApproach
from terminal.policies.rolling.beliefs.traffic import TrafficHistory
from terminal.policies.rolling.planning.commitments import Commitments, within_freeze
from terminal.policies.rolling.planning.horizon import Horizon, can_start, horizon_of, starts_of
from terminal.policies.rolling.planning.objective import plain_problem
from terminal.policies.rolling.publishing.promises import Promises
from terminal.policies.rolling.publishing.timetable import timetable


class Planner(ABC):
    """A rolling-horizon policy: it plans the ships in view for the least weighted turnaround.

    As it stands it believes every forecast. A subclass brings the optimizer, and may refine `_plan`.
    """

    def begin(self, briefing: Briefing) -> None:
        self._briefing = briefing
        self._history = TrafficHistory(briefing)
        self._simplified = WithoutApproach(briefing)
        self._promises = Promises(briefing)
        self._disruptions: tuple[Disruption, ...] = ()

    def recall(self, told: Sequence[Slot], locked: Collection[int] = ()) -> None:
        """After `begin`, take over what ships were last told. The next epoch then publishes a plan."""
        self._promises.recall(told, locked)

    def decide(self, view: View) -> Decision:
        return self._simplified.decision(view, self._decide(self._simplified.view(view)))

    def _decide(self, view: View) -> Decision:
        news, self._disruptions = view.disruptions != self._disruptions, view.disruptions
        if not (view.waiting or view.announced):
            return Decision()
        if not (news or can_start(view) or self._promises.are_stale(view)):
            return Decision()
        self._promises.freeze(view)
        horizon = horizon_of(view, self._history, self._promises.frozen)
        return self._plan(
            horizon, self._promises.commitments_for(horizon), self._briefing.seed + view.now_min
        )

    def _plan(self, horizon: Horizon, commitments: Commitments, seed: int) -> Decision:
        schedule = self._solve(plain_problem(horizon, commitments), commitments.last, seed).schedule
        starts = within_freeze(horizon, commitments, starts_of(horizon, schedule))
        plan = timetable(horizon, commitments, schedule, starts, horizon.next_epoch_min(None))
        return self._promises.publish(horizon, starts, plan, None)

    @abstractmethod
    def _solve(self, problem: Problem, last: WarmStart, seed: int) -> Result:
        """Run the policy's optimizer, which may start from the last plan."""


def compile_kernels(planner: Planner) -> None:
    """Compile a policy's kernels, by taking it through an epoch with a choice and a disruption."""
    ships = tuple(Ship(number, "", 0, (60 + number,)) for number in range(2))
    slowdown = Disruption("slowdown", 0, 30, (0,), 0, 0.5)
    planner.begin(Briefing((Berth(""),)))
    planner.decide(View(0, ships, (), (BerthState(0, True),), (slowdown,)))
