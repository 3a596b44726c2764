"""What a slot costs in the plan to publish, counted in changes of start. Minutes count from now."""

from typing import NamedTuple

import numpy as np

from optimizer.api import NEVER, UNPLANNED
from optimizer.kernels.arrays import Reals, RecordArray
from optimizer.kernels.compiling import inline_kernel
from terminal.model.view import START_CHANGE_MIN
from terminal.policies.rolling import parameters
from terminal.policies.rolling.planning.commitments import Commitments
from terminal.policies.rolling.planning.horizon import Horizon
from terminal.policies.rolling.publishing.forecast import Forecast, chance_at

_SHIP = np.dtype(
    [
        ("ready", "f8"),  # the earliest start that it may be told
        ("told_berth", "i8"),
        ("told", "f8"),
        ("told_from", "f8"),  # the told start, and that start moved as the ship's ETA has since,
        ("told_to", "f8"),  # in order of time
        ("change_cost", "f8"),
        ("error_cost", "f8"),  # per minute from the forecast's median
        ("chance_gain", "f8"),  # for a start that is sure to come true
        ("latest", "f8"),
        ("late_cost", "f8"),  # of ending after that
    ]
)


class SlotCosts(NamedTuple):
    """A record per ship, its cost at each berth (column), and the forecast."""

    ships: RecordArray
    berth_cost: Reals
    forecast: Forecast


def slot_costs(horizon: Horizon, commitments: Commitments, forecast: Forecast) -> SlotCosts:
    """The costs of changing what ships were told, and of telling them what is unlikely."""
    now, told = horizon.view.now_min, commitments.last
    change = 1 + commitments.change_min / parameters.CHANGE_DOUBLING_MIN
    ships = np.empty(len(horizon.ships), _SHIP)
    ships["ready"], ships["told_berth"] = horizon.arrival - now, told.berth
    ships["told"] = start = told.start - now
    ships["told_from"] = start + np.minimum(commitments.slip_min, 0)
    ships["told_to"] = start + np.maximum(commitments.slip_min, 0)
    ships["change_cost"] = change * (told.berth != UNPLANNED)
    ships["error_cost"] = parameters.FORECAST_ERROR_COST / (forecast.spread + parameters.LEAST_SPREAD_MIN)
    ships["chance_gain"] = np.interp(forecast.likeliest, parameters.NOTICE_MIN, parameters.NOTICE_GAIN)
    ships["latest"] = np.where(commitments.latest == NEVER, np.inf, commitments.latest - now)
    ships["late_cost"] = np.where(commitments.frozen, parameters.FROZEN_DELAY_COST, parameters.LIMIT_COST)
    berth_cost = (
        change * parameters.BERTH_CHANGE_COST * commitments.moved
        - parameters.LIKELY_BERTH_GAIN * forecast.berth_share
    )
    return SlotCosts(ships, berth_cost, forecast)


@inline_kernel
def slot_cost(costs: SlotCosts, ship: int, berth: int, start: float, end: float) -> float:
    """The cost of telling a ship this slot: at least that of the berth, less its `chance_gain`."""
    own = costs.ships[ship]
    changes = parameters.NUDGE_COST * (start != own["told"])
    if abs(start - own["told"]) > START_CHANGE_MIN:
        follows_eta = own["told_from"] - START_CHANGE_MIN <= start <= own["told_to"] + START_CHANGE_MIN
        changes += parameters.FOLLOWING_ETA_COST if follows_eta else 1.0
    cost: float = (
        costs.berth_cost[ship, berth]
        + own["change_cost"] * changes
        + own["error_cost"] * abs(start - costs.forecast.median[ship])
        - own["chance_gain"] * chance_at(costs.forecast, ship, start)
        + own["late_cost"] * (end > own["latest"])
    )
    return cost
