"""One epoch of `pso` at separate berths."""

from optimizer.api import Budget, Problem, Result, WarmStart, search
from optimizer.kernels.arrays import Integers
from optimizer.kernels.randomness import random_state
from terminal.model.view import Briefing, Decision, View
from terminal.policies.rolling import parameters
from terminal.policies.rolling.beliefs.eta_errors import eta_errors
from terminal.policies.rolling.beliefs.fcfs_reference import FcfsReference
from terminal.policies.rolling.beliefs.patience import Patience
from terminal.policies.rolling.futures.candidates import list_candidates, sequence_of
from terminal.policies.rolling.futures.evaluation import best_candidate
from terminal.policies.rolling.futures.rollout_setup import review_after_min, set_up_rollouts
from terminal.policies.rolling.options import PsoOptions
from terminal.policies.rolling.planner import Planner
from terminal.policies.rolling.planning.commitments import Commitments
from terminal.policies.rolling.planning.horizon import Horizon, Starts
from terminal.policies.rolling.planning.objective import robust_problem, with_change_cost
from terminal.policies.rolling.planning.subproblems import Subproblem, decompose
from terminal.policies.rolling.publishing.arrivals import advised_arrivals
from terminal.policies.rolling.publishing.costs import slot_costs
from terminal.policies.rolling.publishing.forecast import Forecast
from terminal.policies.rolling.publishing.freezing import Turns, choose_turns, next_freeze_min, settle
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
        subproblems, steady = self._decompose(horizon), commitments
        if not self._briefing.freeze_min:
            steady = with_change_cost(commitments, subproblems, self._promises.change_stays)
        problem = robust_problem(horizon, steady, subproblems, self._errors)
        result = self._solve(problem, commitments.last, seed)
        starts: Starts = {}
        forecast, turns, reviews = Forecast.blank(horizon), [], []
        for subproblem in subproblems:
            own_starts, own_turns = self._choose(horizon, steady, subproblem, result, forecast, seed)
            starts |= own_starts
            turns += own_turns
            if horizon.could_start(subproblem.group.berths.tolist(), starts):
                reviews.append(horizon.view.now_min + review_after_min(horizon, steady, subproblem))
        resume = horizon.next_epoch_min(min(reviews, default=None))
        costs, freeze = slot_costs(horizon, commitments, forecast), self._briefing.freeze_min
        if freeze:
            settle(costs, commitments, turns, freeze)
        order = repair(horizon, costs, starts, resume, news=not self._promises.are_taken_over)
        plan = timetable(horizon, commitments, order, starts, resume, timed=True)
        if freeze and (review := next_freeze_min(plan, horizon.view.now_min, freeze)):
            reviews.append(review)
        decision = self._promises.publish(horizon, starts, plan, min(reviews, default=None))
        if not self._briefing.advises_arrivals:
            return decision
        earliest = timetable(horizon, commitments, result.schedule, starts, resume)
        advice = advised_arrivals(horizon, earliest, forecast, self._briefing.approach_min)
        return decision._replace(arrive_at_min=advice)

    def _decompose(self, horizon: Horizon) -> list[Subproblem]:
        groups, hours = self._history.groups(horizon.view), self._options.patience_hours
        patience = [
            self._patience.minutes(group.stay_min) if hours is None else 60 * hours for group in groups
        ]
        return decompose(horizon, groups, patience, self._patience.steepness_share)

    def _choose(
        self,
        horizon: Horizon,
        commitments: Commitments,
        subproblem: Subproblem,
        result: Result,
        forecast: Forecast,
        seed: int,
    ) -> tuple[Starts, Turns]:
        """What to start and what to freeze at a subproblem's berths. What follows goes into the forecast."""
        setup, distribution = set_up_rollouts(horizon, commitments, subproblem, self._history, self._errors)
        candidates, sequences = list_candidates(
            horizon, commitments, subproblem, setup, result, self._briefing.berths
        )
        margin = parameters.INDIFFERENCE_STAYS * subproblem.group.stay_min * subproblem.group.weight
        random = random_state(~seed)

        def best_of(sequences: Integers) -> int:
            return best_candidate(setup, distribution, sequences, self._options.futures, margin, random)

        best = best_of(sequences)
        starts, sequence, turns = candidates[best], sequences[best], []
        if freeze := self._briefing.freeze_min:
            turns = choose_turns(horizon, commitments, subproblem, result.schedule, starts, freeze, best_of)
            sequence = sequence_of(subproblem, starts, turns)
        forecast.add(
            subproblem,
            setup,
            distribution,
            sequence,
            random_state(~seed - 1),
            self._briefing.advises_arrivals,
        )
        return starts, turns
