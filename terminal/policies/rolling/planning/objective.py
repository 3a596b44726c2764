"""The problem that the optimizer solves at an epoch, under the `plain` or the `robust` objective."""

import math

import numpy as np
from numpy.typing import NDArray

from optimizer.api import Problem
from optimizer.kernels.arrays import Integers, Reals
from optimizer.kernels.compiling import kernel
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


def with_change_cost(commitments: Commitments, subproblems: list[Subproblem], stays: float) -> Commitments:
    """The commitments with a change dearer by so many stays, so that near ties go as the ships were told."""
    stay_cost = min(own.group.stay_min * own.group.weight for own in subproblems)
    return commitments._replace(change_min=commitments.change_min + stays * stay_cost)


def robust_problem(
    horizon: Horizon, commitments: Commitments, subproblems: list[Subproblem], errors: EtaErrors
) -> Problem:
    """The plain problem, adjusted for uncertain ETAs, for fairness and for the ships beyond the horizon.

    Distant ships count less and come later, long waits count more, and berth time has a price.
    """
    stays, lead = horizon.stays(), horizon.arrival - horizon.view.now_min
    weight, cost = horizon.weight.copy(), np.zeros(stays.shape)
    for subproblem in subproblems:
        group = subproblem.group
        price = parameters.BERTH_PRICE * group.weight * group.load * group.speed * group.scarcity
        means = float(group.stay_min), float(group.weight)
        patience = float(subproblem.patience_min), float(subproblem.steepness_min)
        changes = commitments.moved, float(commitments.change_min)
        _adjust(
            subproblem.members, group.berths, price, lead, stays, *changes, *means, *patience, weight, cost
        )
    buffer = parameters.ETA_BUFFER_ERRORS * errors.typical_min[errors.rows(lead)] * (lead > 0)
    arrival = horizon.arrival + buffer.astype(np.int64)
    return Problem.unchecked(arrival, stays, horizon.opens, commitments.latest, weight, cost)


@kernel
def _adjust(
    members: Integers,
    berths: Integers,
    price: Reals,
    lead: Integers,
    stays: Integers,
    moved: NDArray[np.bool_],
    change_min: float,
    stay_min: float,
    mean_weight: float,
    patience_min: float,
    steepness_min: float,
    weight: Reals,
    cost: Reals,
) -> None:
    """Adjust the weights of a subproblem's ships, and fill in their cost at each of its berths."""
    for ship in members:
        discount = math.exp(-parameters.DISCOUNT_PER_STAY / stay_min * max(lead[ship], 0))
        # A ship that is passed over waits about one more stay.
        overdue = max(0.0, stay_min - lead[ship] - patience_min) / steepness_min
        weight[ship] = weight[ship] * discount + mean_weight * overdue
        inertia = parameters.INERTIA_STAYS + parameters.DISTANT_INERTIA_STAYS * (1 - discount)
        change = change_min + inertia * stay_min * mean_weight
        for column in range(len(berths)):
            berth, rate = berths[column], price[column] - (1 - parameters.HANDLING_SHARE) * weight[ship]
            cost[ship, berth] = change * moved[ship, berth] + rate * stays[ship, berth]
