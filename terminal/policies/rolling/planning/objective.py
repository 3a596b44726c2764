"""The problem that the swarm solves at an epoch: the paper's, bent to allow for what it leaves out."""

import numpy as np

from optimizer.api import Problem
from optimizer.kernels.arrays import Integers
from terminal.policies.rolling.planning.subproblems import HANDLING_SHARE, Division
from terminal.policies.rolling.beliefs.eta_errors import EtaErrors
from terminal.policies.rolling.planning.horizon import Horizon
from terminal.policies.rolling.publishing.promises import Bonds

_DISCOUNT_PER_STAY = 0.5
_CAUTION = 1.0  # by how many of its ETA's typical errors a ship is planned late
_BERTH_PRICE = 0.25  # ships kept waiting by a minute of a berth of average demand, at full load
# What a change of berth must gain even where changes are free: little for a ship that is here, more far off.
_INERTIA_STAYS = 0.015
_DISTANT_INERTIA_STAYS = 0.08


def plain_problem(horizon: Horizon, bonds: Bonds) -> Problem:
    """The least weighted turnaround, by the forecasts as they stand."""
    return Problem(
        horizon.arrival,
        horizon.stays(),
        horizon.opens,
        latest=bonds.latest,
        weight=horizon.weight,
        berth_cost=bonds.change_min * bonds.moves,
    )


def shaped_problem(horizon: Horizon, bonds: Bonds, divisions: list[Division], errors: EtaErrors) -> Problem:
    """Distant ships count less and come later, long waits count more, and berth time has a price."""
    lead = horizon.arrival - horizon.view.now_min
    weight = horizon.weight.copy()
    price, change = np.zeros(len(horizon.opens)), np.full(len(weight), bonds.change_min)
    for division in divisions:
        sector, own_lead = division.sector, lead[division.members]
        discount = np.exp(-_DISCOUNT_PER_STAY / sector.stay_min * np.maximum(own_lead, 0))
        # A ship that is passed over waits about one more stay.
        overdue = np.maximum(0, sector.stay_min - own_lead - division.patience_min) / division.steepness_min
        weight[division.members] = weight[division.members] * discount + sector.weight * overdue
        price[sector.berths] = _BERTH_PRICE * sector.weight * sector.load * sector.speed * sector.scarcity
        inertia = _INERTIA_STAYS + _DISTANT_INERTIA_STAYS * (1 - discount)
        change[division.members] += inertia * sector.stay_min * sector.weight
    arrival = horizon.arrival + (_CAUTION * errors.typical_min[errors.rows(lead)] * (lead > 0)).astype(
        np.int64
    )
    stays = horizon.stays()
    cost = change[:, None] * bonds.moves + (price - (1 - HANDLING_SHARE) * weight[:, None]) * stays
    return Problem(arrival, stays, horizon.opens, latest=bonds.latest, weight=weight, berth_cost=cost)


def remainder(problem: Problem, ships: Integers, opens: Integers) -> Problem:
    """The problem of some of the ships, at berths that open at other times."""
    return Problem(
        problem.arrival[ships],
        problem.handling[ships],
        opens,
        latest=problem.latest[ships],
        weight=problem.weight[ships],
        berth_cost=problem.berth_cost[ships],
    )
