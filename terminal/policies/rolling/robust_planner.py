"""One epoch of `pso` at separate berths."""

import numpy as np

from optimizer.api import Budget, Problem, Result, Schedule, WarmStart, search
from optimizer.kernels.randomness import random_state
from terminal.model.view import Briefing, Decision, View
from terminal.policies.rolling import parameters
from terminal.policies.rolling.beliefs.eta_errors import eta_errors
from terminal.policies.rolling.beliefs.fcfs_reference import FcfsReference
from terminal.policies.rolling.beliefs.patience import Patience
from terminal.policies.rolling.futures.candidates import list_candidates
from terminal.policies.rolling.futures.evaluation import best_candidate
from terminal.policies.rolling.futures.rollout_setup import review_after_min, set_up_rollouts
from terminal.policies.rolling.options import PsoOptions
from terminal.policies.rolling.planner import Planner
from terminal.policies.rolling.planning.commitments import Commitments, within_freeze
from terminal.policies.rolling.planning.horizon import Horizon, Starts, starts_of
from terminal.policies.rolling.planning.objective import remainder, robust_problem
from terminal.policies.rolling.planning.subproblems import Subproblem, decompose
from terminal.policies.rolling.publishing.timetable import timetable


class RobustPlanner(Planner):
    """The swarm plans the ships in view, and sampled futures choose what starts now."""

    def __init__(self, options: PsoOptions, patience: Patience | None = None) -> None:
        self._options, self._given_patience = options, patience

    def begin(self, briefing: Briefing) -> None:
        super().begin(briefing)
        self._fcfs = FcfsReference(len(briefing.berths))
        self._patience = self._given_patience or Patience(len(briefing.berths))
        self._errors = eta_errors(briefing.eta_error_min, briefing.lookahead_min)

    def _decide(self, view: View) -> Decision:
        for ship, wait_min in self._fcfs.new_waits_min(view):
            self._patience.observe(ship, wait_min)
        return super()._decide(view)

    def _solve(self, problem: Problem, last: WarmStart, seed: int) -> Result:
        return search(problem, Budget(work=self._options.moves), seed=seed, start=last)

    def _plan(self, horizon: Horizon, commitments: Commitments, seed: int) -> Decision:
        if self._options.objective == "plain":
            return super()._plan(horizon, commitments, seed)
        subproblems = self._decompose(horizon)
        problem = robust_problem(horizon, commitments, subproblems, self._errors)
        result = self._solve(problem, commitments.last, seed)
        planned_starts = starts_of(horizon, result.schedule)
        starts, reviews = within_freeze(horizon, commitments, planned_starts), []
        for subproblem in subproblems:
            berths = subproblem.group.berths.tolist()
            if self._options.futures and horizon.could_start(berths, {}):
                starts = {berth: ship for berth, ship in starts.items() if berth not in berths}
                starts |= self._choose_starts(horizon, commitments, subproblem, result, seed)
            if horizon.could_start(berths, starts):
                reviews.append(horizon.view.now_min + review_after_min(horizon, commitments, subproblem))
        review = min(reviews, default=None)
        resume = horizon.next_epoch_min(review)
        order = WarmStart(result.schedule.berth, result.schedule.start)
        if starts != planned_starts:
            order = self._replan(horizon, problem, result.schedule, starts, resume, seed)
        return self._promises.publish(
            horizon, starts, timetable(horizon, commitments, order, starts, resume), review
        )

    def _decompose(self, horizon: Horizon) -> list[Subproblem]:
        groups, hours = self._history.groups(horizon.view), self._options.patience_hours
        patience = [
            self._patience.minutes(group.stay_min) if hours is None else 60 * hours for group in groups
        ]
        return decompose(horizon, groups, patience)

    def _choose_starts(
        self, horizon: Horizon, commitments: Commitments, subproblem: Subproblem, result: Result, seed: int
    ) -> Starts:
        """What to start at a subproblem's berths."""
        setup, distribution = set_up_rollouts(horizon, commitments, subproblem, self._history, self._errors)
        candidates, sequences = list_candidates(
            horizon, commitments, subproblem, setup, result, self._briefing.berths
        )
        margin = parameters.INDIFFERENCE_STAYS * subproblem.group.stay_min * subproblem.group.weight
        return candidates[
            best_candidate(setup, distribution, sequences, self._options.futures, margin, random_state(~seed))
        ]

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
