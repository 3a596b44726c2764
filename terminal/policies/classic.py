"""The rolling horizon around the swarm as published."""

import numpy as np
from pydantic import BaseModel, ConfigDict

from optimizer import classic
from optimizer.problem import Problem
from terminal.policies.horizon import can_start, decision_of, handling_table, opening_times
from terminal.view import Briefing, Decision, View


class ClassicPolicy:
    """Minimises the paper's objective at each epoch, and believes every forecast."""

    class Options(BaseModel):
        model_config = ConfigDict(extra="forbid")

    def __init__(self, **options: object) -> None:
        self._options = self.Options.model_validate(options)

    @staticmethod
    def compile() -> None:
        classic.solve(Problem([0], [[1]]), seed=0)

    def begin(self, briefing: Briefing) -> None:
        self._seed = briefing.seed

    def decide(self, view: View) -> Decision:
        if not can_start(view):
            return Decision()
        ships = (view.waiting + view.announced)[:60]
        arrival = np.array([ship.arrival_min for ship in ships], np.int64)
        problem = Problem(arrival, handling_table(ships), opening_times(view))
        return decision_of(view, ships, classic.solve(problem, seed=self._seed + view.now_min).schedule)
