"""The rolling horizon around our swarm."""

from typing import Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from optimizer.api import Budget, Problem, Result, Schedule, WarmStart, search
from optimizer.kernels.randomness import random_state
from terminal.model.view import Briefing, Decision, View
from terminal.policies.rolling.planning.subproblems import Division, divide
from terminal.policies.rolling.beliefs.eta_errors import eta_errors
from terminal.policies.rolling.beliefs.fcfs_reference import Yardstick
from terminal.policies.rolling.planning.horizon import Horizon, Starts
from terminal.policies.rolling.planner import Planner, rehearse
from terminal.policies.rolling.publishing.promises import Bonds, starts_of, within_freeze
from terminal.policies.rolling.futures.candidates import propose
from terminal.policies.rolling.futures.selection import race
from terminal.policies.rolling.planning.objective import remainder, shaped_problem
from terminal.policies.rolling.futures.rollout_setup import review_after_min, set_stage
from terminal.policies.rolling.publishing.timetable import timetable

# A race whose best proposals are closer than this many mean stays is not worth more futures.
_INDIFFERENCE_STAYS = 0.002


class SwarmPolicy(Planner):
    """The swarm plans the ships in view, and sampled futures choose what starts now. See docs/policy.md."""

    class Options(BaseModel):
        model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

        objective: Literal["robust", "plain"] = "robust"
        moves: int = Field(3000, ge=0, le=10_000_000)
        futures: int = Field(150, ge=0, le=100_000)
        patience_hours: float | None = Field(None, ge=0, le=1_000_000)

    def __init__(self, **options: object) -> None:
        self._options = self.Options.model_validate(options)

    @staticmethod
    def compile() -> None:
        """Compile every kernel that a run may need."""
        rehearse(SwarmPolicy())

    def begin(self, briefing: Briefing) -> None:
        super().begin(briefing)
        self._yardstick = Yardstick(len(briefing.berths))
        self._errors = eta_errors(briefing.eta_error_min, briefing.lookahead_min)

    def decide(self, view: View) -> Decision:
        self._yardstick.observe(view)
        return super().decide(view)

    def _solve(self, problem: Problem, last: WarmStart, seed: int) -> Result:
        return search(problem, Budget(work=self._options.moves), seed=seed, start=last)

    def _plan(self, horizon: Horizon, bonds: Bonds, seed: int) -> Decision:
        if self._options.objective == "plain":
            return super()._plan(horizon, bonds, seed)
        divisions = self._divide(horizon)
        problem = shaped_problem(horizon, bonds, divisions, self._errors)
        result = self._solve(problem, bonds.last, seed)
        offer = starts_of(horizon, result.schedule)
        starts, reviews = within_freeze(horizon, bonds, offer), []
        for division in divisions:
            berths = division.sector.berths.tolist()
            if self._options.futures and horizon.could_start(berths, {}):
                starts = {berth: ship for berth, ship in starts.items() if berth not in berths}
                starts |= self._race(horizon, bonds, division, result, seed)
            if horizon.could_start(berths, starts):
                reviews.append(horizon.view.now_min + review_after_min(horizon, bonds, division))
        review = min(reviews, default=None)
        resume = horizon.next_epoch_min(review)
        order = WarmStart(result.schedule.berth, result.schedule.start)
        if starts != offer:
            order = self._replan(horizon, problem, result.schedule, starts, resume, seed)
        return self._promises.publish(
            horizon, starts, timetable(horizon, bonds, order, starts, resume), review
        )

    def _divide(self, horizon: Horizon) -> list[Division]:
        sectors, hours = self._experience.sectors(horizon.view), self._options.patience_hours
        patience = [
            self._yardstick.patience_min(sector.stay_min) if hours is None else 60 * hours
            for sector in sectors
        ]
        return divide(horizon, sectors, patience)

    def _race(self, horizon: Horizon, bonds: Bonds, division: Division, result: Result, seed: int) -> Starts:
        """What to start at a division's berths."""
        stage, outlook = set_stage(horizon, bonds, division, self._experience, self._errors)
        proposals, courses = propose(horizon, bonds, division, stage, result, self._briefing.berths)
        margin = _INDIFFERENCE_STAYS * division.sector.stay_min * division.sector.weight
        return proposals[race(stage, outlook, courses, self._options.futures, margin, random_state(~seed))]

    def _replan(
        self,
        horizon: Horizon,
        problem: Problem,
        schedule: Schedule,
        starts: Starts,
        resume_min: int,
        seed: int,
    ) -> WarmStart:
        """The order of the other ships, where the starts are not those of the swarm's schedule."""
        order = WarmStart(schedule.berth.copy(), schedule.start.copy())
        rest = np.array([ship for ship in range(problem.ships) if ship not in starts.values()], np.int64)
        if len(rest):
            others = remainder(problem, rest, horizon.opens_after(starts, resume_min))
            found = self._solve(others, WarmStart(order.berth[rest], order.start[rest]), seed).schedule
            order.berth[rest], order.start[rest] = found.berth, found.start
        return order
