"""`pso` and `pso-fair`: a rolling horizon that allows for wrong forecasts, fairness and later ships."""

from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING

from terminal.model.view import Briefing, Decision, Slot, View
from terminal.policies.rolling.beliefs.fairness import Fairness
from terminal.policies.rolling.beliefs.patience import Patience
from terminal.policies.rolling.options import PsoOptions
from terminal.policies.rolling.planner import compile_kernels
from terminal.policies.rolling.robust_planner import RobustPlanner

if TYPE_CHECKING:
    from terminal.policies.rolling.quays.planner import QuayPlanner


class PsoPolicy:
    """The swarm plans the ships in view, and sampled futures choose what starts now. See docs/policy.md.

    What plans for quays is imported only where there is one, or a tide, since it takes time to load.
    """

    Options = PsoOptions
    places_ships = True

    def __init__(self, **options: object) -> None:
        self._options = self.Options.model_validate(options)

    @staticmethod
    def compile(briefing: Briefing | None = None) -> None:
        """Compile every kernel that a run in this port may need. Without a port, those for berths."""
        if briefing and _needs_quay_planner(briefing):
            from terminal.policies.rolling.quays import planner

            planner.compile_kernels()
        else:
            compile_kernels(RobustPlanner(PsoOptions()))

    def begin(self, briefing: Briefing) -> None:
        self._set_up(briefing, None)

    def _set_up(self, briefing: Briefing, patience: Patience | None) -> None:
        self._planner: RobustPlanner | QuayPlanner
        if _needs_quay_planner(briefing):
            from terminal.policies.rolling.quays import planner

            self._planner = planner.QuayPlanner(self._options, briefing, patience)
        else:
            self._planner = RobustPlanner(self._options, patience)
            self._planner.begin(briefing)

    def recall(self, told: Sequence[Slot], locked: Collection[int] = ()) -> None:
        self._planner.recall(told, locked)

    def decide(self, view: View) -> Decision:
        return self._planner.decide(view)


class PsoFairPolicy(PsoPolicy):
    """`pso`, with weights and a patience that keep it as fair as FCFS. See docs/fairness.md."""

    def begin(self, briefing: Briefing) -> None:
        self._fairness = Fairness(briefing)
        self._set_up(briefing, self._fairness)

    def decide(self, view: View) -> Decision:
        return self._fairness.decision(view, super().decide(self._fairness.view(view)))


def _needs_quay_planner(briefing: Briefing) -> bool:
    return bool(briefing.quays or (briefing.channel and briefing.channel.tide))
