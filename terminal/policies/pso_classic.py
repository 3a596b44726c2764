"""The `pso-classic` policy: a rolling horizon around the particle swarm as it was published."""

from pydantic import BaseModel, ConfigDict

from optimizer.api import Budget, Problem, Result, WarmStart, search_classic
from terminal.model.view import Briefing
from terminal.policies.rolling import parameters
from terminal.policies.rolling.planner import Planner, compile_kernels


class PsoClassicPolicy(Planner):
    """Solves the paper's problem afresh at each epoch with the paper's swarm, and believes every forecast."""

    class Options(BaseModel):
        model_config = ConfigDict(extra="forbid")

    def __init__(self, **options: object) -> None:
        self.Options.model_validate(options)

    @staticmethod
    def compile(briefing: Briefing | None = None) -> None:
        """Compile every kernel that a run may need, which is the same in every port."""
        compile_kernels(PsoClassicPolicy())

    def _solve(self, problem: Problem, last: WarmStart, seed: int) -> Result:
        return search_classic(problem, seed=seed, budget=Budget(work=parameters.CLASSIC_WORK))
