"""The problem that the optimizer solves at an epoch, under the `plain` or the `robust` objective."""

import numpy as np

from optimizer.api import Problem
from terminal.policies.rolling import parameters
from terminal.policies.rolling.beliefs.eta_errors import EtaErrors
from terminal.policies.rolling.planning.commitments import Commitments
from terminal.policies.rolling.planning.horizon import Horizon
from terminal.policies.rolling.planning.subproblems import Subproblem


def plain_problem(horizon: Horizon, commitments: Commitments) -> Problem:
    """The least weighted turnaround, by the forecasts as they stand."""
    return Problem(
        horizon.arrival,
        horizon.stays(),
        horizon.opens,
        latest=commitments.latest,
        weight=horizon.weight,
        berth_cost=commitments.change_min * commitments.moved,
    )


def with_change_cost(commitments: Commitments, subproblems: list[Subproblem]) -> Commitments:
    """The commitments with a small cost of a change added, so that near ties go as the ships were told."""
    stay_cost = min(own.group.stay_min * own.group.weight for own in subproblems)
    return commitments._replace(change_min=commitments.change_min + parameters.CHANGE_STAYS * stay_cost)


def robust_problem(
    horizon: Horizon, commitments: Commitments, subproblems: list[Subproblem], errors: EtaErrors
) -> Problem:
    """The plain problem, adjusted for uncertain ETAs, for fairness and for the ships beyond the horizon.

    Distant ships count less and come later, long waits count more, and berth time has a price.
    """
    lead = horizon.arrival - horizon.view.now_min
    weight = horizon.weight.copy()
    price, change = np.zeros(len(horizon.opens)), np.full(len(weight), commitments.change_min)
    for subproblem in subproblems:
        group, own_lead = subproblem.group, lead[subproblem.members]
        discount = np.exp(-parameters.DISCOUNT_PER_STAY / group.stay_min * np.maximum(own_lead, 0))
        # A ship that is passed over waits about one more stay.
        overdue = (
            np.maximum(0, group.stay_min - own_lead - subproblem.patience_min) / subproblem.steepness_min
        )
        weight[subproblem.members] = weight[subproblem.members] * discount + group.weight * overdue
        price[group.berths] = (
            parameters.BERTH_PRICE * group.weight * group.load * group.speed * group.scarcity
        )
        inertia = parameters.INERTIA_STAYS + parameters.DISTANT_INERTIA_STAYS * (1 - discount)
        change[subproblem.members] += inertia * group.stay_min * group.weight
    arrival = horizon.arrival + (
        parameters.ETA_BUFFER_ERRORS * errors.typical_min[errors.rows(lead)] * (lead > 0)
    ).astype(np.int64)
    stays = horizon.stays()
    cost = (
        change[:, None] * commitments.moved
        + (price - (1 - parameters.HANDLING_SHARE) * weight[:, None]) * stays
    )
    return Problem(arrival, stays, horizon.opens, latest=commitments.latest, weight=weight, berth_cost=cost)
