"""One epoch of `pso` at separate berths."""

from optimizer.api import Budget, Problem, Result, WarmStart, search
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
from terminal.policies.rolling.planning.commitments import Commitments
from terminal.policies.rolling.planning.horizon import Horizon, Starts
from terminal.policies.rolling.planning.objective import robust_problem
from terminal.policies.rolling.planning.subproblems import Subproblem, decompose
from terminal.policies.rolling.publishing.costs import slot_costs
from terminal.policies.rolling.publishing.forecast import Forecast
from terminal.policies.rolling.publishing.repair import repair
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
        stay_cost = (not self._briefing.freeze_min) * min(
            own.group.stay_min * own.group.weight for own in subproblems
        )
        steady = commitments._replace(change_min=commitments.change_min + parameters.CHANGE_STAYS * stay_cost)
        problem = robust_problem(horizon, steady, subproblems, self._errors)
        result = self._solve(problem, commitments.last, seed)
        starts: Starts = {}
        forecast, reviews = Forecast.blank(horizon), []
        for subproblem in subproblems:
            starts |= self._choose_starts(horizon, steady, subproblem, result, forecast, seed)
            if horizon.could_start(subproblem.group.berths.tolist(), starts):
                reviews.append(horizon.view.now_min + review_after_min(horizon, steady, subproblem))
        review = min(reviews, default=None)
        resume = horizon.next_epoch_min(review)
        if self._briefing.freeze_min:
            order = WarmStart(result.schedule.berth, result.schedule.start)
        else:
            order = repair(horizon, slot_costs(horizon, commitments, forecast), starts, resume)
        plan = timetable(horizon, commitments, order, starts, resume, timed=not self._briefing.freeze_min)
        return self._promises.publish(horizon, starts, plan, review)

    def _decompose(self, horizon: Horizon) -> list[Subproblem]:
        groups, hours = self._history.groups(horizon.view), self._options.patience_hours
        patience = [
            self._patience.minutes(group.stay_min) if hours is None else 60 * hours for group in groups
        ]
        return decompose(horizon, groups, patience)

    def _choose_starts(
        self,
        horizon: Horizon,
        commitments: Commitments,
        subproblem: Subproblem,
        result: Result,
        forecast: Forecast,
        seed: int,
    ) -> Starts:
        """What to start at a subproblem's berths. What follows from that is added to the forecast."""
        setup, distribution = set_up_rollouts(horizon, commitments, subproblem, self._history, self._errors)
        candidates, sequences = list_candidates(
            horizon, commitments, subproblem, setup, result, self._briefing.berths
        )
        margin = parameters.INDIFFERENCE_STAYS * subproblem.group.stay_min * subproblem.group.weight
        random = random_state(~seed)
        best = best_candidate(setup, distribution, sequences, self._options.futures, margin, random)
        forecast.add(subproblem, setup, distribution, sequences[best], random)
        return candidates[best]
