"""The rolling horizon around the swarm as published."""

from pydantic import BaseModel, ConfigDict

from optimizer.api import Budget, Problem, Result, WarmStart, search_classic
from terminal.policies.rolling.planner import Planner, rehearse

# Enough for the published 200 iterations with about 60 ships in view. A larger epoch gets fewer.
_MOST_WORK = 400_000


class ClassicPolicy(Planner):
    """Solves the paper's problem afresh at each epoch with the paper's swarm, and believes every forecast."""

    class Options(BaseModel):
        model_config = ConfigDict(extra="forbid")

    def __init__(self, **options: object) -> None:
        self.Options.model_validate(options)

    @staticmethod
    def compile() -> None:
        """Compile every kernel that a run may need."""
        rehearse(ClassicPolicy())

    def _solve(self, problem: Problem, last: WarmStart, seed: int) -> Result:
        return search_classic(problem, seed=seed, budget=Budget(work=_MOST_WORK))
