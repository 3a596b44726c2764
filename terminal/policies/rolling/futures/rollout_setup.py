"""Preparing the rollouts of a subproblem. Times scale with its mean stay, costs with its mean weight."""

import numpy as np
from numpy.typing import NDArray

from optimizer.api import FORBIDDEN
from optimizer.kernels.arrays import Integers, Reals, RecordArray
from optimizer.kernels.compiling import kernel
from terminal.model.view import START_CHANGE_MIN
from terminal.policies.rolling import parameters
from terminal.policies.rolling.beliefs.eta_errors import EtaErrors
from terminal.policies.rolling.beliefs.periods import known_periods
from terminal.policies.rolling.beliefs.traffic import SHIP, BerthGroup, TrafficHistory
from terminal.policies.rolling.futures.rollout import SETTINGS, RolloutSetup
from terminal.policies.rolling.futures.sampling import MOORING, FutureDistribution
from terminal.policies.rolling.planning.commitments import Commitments
from terminal.policies.rolling.planning.horizon import Horizon
from terminal.policies.rolling.planning.subproblems import Subproblem

# NumPy copies records field by field, unless they are presented as plain bytes.
SHIP_BYTES = np.dtype((np.void, SHIP.itemsize))


def review_after_min(horizon: Horizon, commitments: Commitments, subproblem: Subproblem) -> int:
    """How soon a held berth is reconsidered: in time, too, for a start that a waiting ship was told."""
    soonest = max(1, round(parameters.REVIEW_STAYS * subproblem.group.stay_min))
    if not commitments.change_min:
        return soonest
    since, told = horizon.view.now_min + START_CHANGE_MIN, commitments.last.start.tolist()
    waiting = [ship for ship in subproblem.members.tolist() if ship < horizon.waiting]
    return min([soonest, *(told[ship] - since for ship in waiting if told[ship] > since)])


def set_up_rollouts(
    horizon: Horizon,
    commitments: Commitments,
    subproblem: Subproblem,
    history: TrafficHistory,
    errors: EtaErrors,
) -> tuple[RolloutSetup, FutureDistribution]:
    """What a subproblem's rollouts have in common, and what its futures are drawn from."""
    group, members = subproblem.group, subproblem.members
    count = len(members) + len(group.ships)
    ships, (handling, berth_penalty) = np.empty(count, SHIP), np.empty((2, count, len(group.berths)))
    ships.view(SHIP_BYTES)[len(members) :], handling[len(members) :] = (
        group.ships.view(SHIP_BYTES),
        group.handling_min,
    )
    lead = horizon.arrival - horizon.view.now_min
    known = history.ships, history.handling_min, horizon.rows, horizon.handling, lead, errors.rows(lead)
    _copy_known(*known, members, group.berths, ships, handling)
    _add_terms(horizon, commitments, subproblem, ships)
    has_limits = _prioritize(
        ships, handling, berth_penalty, group.speed, group.scarcity, group.weight, commitments.change_min
    )
    periods = known_periods(horizon.view, horizon.calendar, group.berths)
    settings = _settings(horizon, commitments, subproblem, has_limits)
    setup = RolloutSetup(ships, handling, berth_penalty, group.speed / group.speed.sum(), periods, settings)
    moorings = _moorings(horizon, group, history)
    unseen = errors.unseen, errors.unseen_from_min, errors.step_min
    return setup, FutureDistribution(len(members), moorings, group.ships_per_min, errors.late_min, *unseen)


@kernel
def _copy_known(
    records: RecordArray,
    expected: NDArray[np.float32],
    rows: Integers,
    allowed: Integers,
    lead: Integers,
    eta_rows: Integers,
    members: Integers,
    berths: Integers,
    ships: RecordArray,
    handling: Reals,
) -> None:
    """Fill in the first `ships` and their `handling`, from the history's rows for the horizon's members."""
    for row in range(len(members)):
        member = members[row]
        ships[row] = records[rows[member]]
        ships[row]["arrival"], ships[row]["eta_row"] = lead[member], eta_rows[member]
        for column in range(len(berths)):
            handling[row, column] = np.inf
            if allowed[member, berths[column]] != FORBIDDEN:
                handling[row, column] = expected[rows[member], berths[column]]


def _add_terms(
    horizon: Horizon, commitments: Commitments, subproblem: Subproblem, ships: RecordArray
) -> None:
    """Fill in the latest departures of the ships in view, and what they were told where a change costs."""
    group, members, now = subproblem.group, subproblem.members, horizon.view.now_min
    for row, ship in enumerate(map(horizon.ships.__getitem__, members.tolist())):
        if ship.latest_departure_min is not None:
            ships[row]["stay_limit"] = ship.latest_departure_min - ship.arrival_min
    if commitments.change_min:
        known, told = ships[: len(members)], commitments.last.berth[members]
        known["promised_berth"] = np.where(told >= 0, group.berths.searchsorted(told), -1)
        known["promised_start"] = commitments.last.start[members] - now


def _settings(
    horizon: Horizon, commitments: Commitments, subproblem: Subproblem, has_limits: bool
) -> RecordArray:
    group, stay = subproblem.group, subproblem.group.stay_min
    reach = max(parameters.FUTURE_STAYS * stay, parameters.FUTURE_SHIPS / group.ships_per_min)
    left_out = (len(horizon.view.waiting) - horizon.waiting) * len(group.berths) / len(horizon.opens)
    congestion = (
        parameters.CONGESTION_SHARE
        * group.ships_per_min
        / (2 * (1 - min(parameters.HIGHEST_CONGESTION_LOAD, group.load)))
    )
    settings = {
        "duration": min(reach, parameters.LONGEST_FUTURE_STAYS * stay),
        "review": review_after_min(horizon, commitments, subproblem),
        "patience": subproblem.patience_min,
        "impatience": group.weight / subproblem.steepness_min,
        "ageing": parameters.AGEING_STAYS * stay / subproblem.steepness_min,
        "urgency": parameters.URGENCY_STAYS * stay * has_limits,
        "urgent_slack": parameters.URGENT_SLACK_STAYS * stay,
        "handling_share": parameters.HANDLING_SHARE,
        "breach": parameters.BREACH_STAYS * stay * group.weight,
        "change": commitments.change_min,
        "left_out": left_out * group.weight,
        "congestion": congestion * group.weight,
    }
    return np.array([settings[name] for name in SETTINGS.names or ()]).view(SETTINGS)


def _moorings(horizon: Horizon, group: BerthGroup, history: TrafficHistory) -> RecordArray:
    moorings = []
    for berth in group.berths.tolist():
        state = horizon.view.berths[berth]
        if state.ship is None:
            moorings.append((horizon.opens.item(berth) - horizon.view.now_min, 0.0, 0.0, 0))
        else:
            row = history.row(state.ship)
            handling, spread = history.handling_min.item(row, berth), history.ships["spread"].item(row)
            moorings.append((0, handling, spread, state.work_done_min))
    return np.array(moorings, MOORING)


@kernel
def _prioritize(
    ships: RecordArray,
    handling: Reals,
    berth_penalty: Reals,
    speed: Reals,
    scarcity: Reals,
    mean_weight: float,
    change: float,
) -> bool:
    """Give each ship its priority index and slack, and its penalty at each berth: 0 at its best one.

    Short and weighty ships come first, and so do those that fit few berths. A ship prefers a berth that is
    quick, and that few others need. Return whether any ship has a limit.
    """
    capacity, has_limits = 0.0, False
    for berth in range(len(speed)):
        capacity += speed[berth]
    for row in range(len(ships)):
        ship, reach, work, least, quickest = ships[row], 0.0, 0.0, np.inf, np.inf
        for berth in range(len(speed)):
            minutes = handling[row, berth]
            berth_penalty[row, berth] = minutes * (
                parameters.SLOWNESS_SHARE + parameters.SCARCITY_SHARE * speed[berth] * scarcity[berth]
            )
            if ship["promised_berth"] >= 0 and berth != ship["promised_berth"]:
                berth_penalty[row, berth] += parameters.BERTH_CHANGE_SHARE * change / mean_weight
            if minutes < np.inf:
                reach, work = reach + speed[berth], minutes * speed[berth]
                least, quickest = min(least, berth_penalty[row, berth]), min(quickest, minutes)
        for berth in range(len(speed)):
            berth_penalty[row, berth] -= least
        weight = max(parameters.LIGHTEST_SHARE, ship["weight"] / mean_weight)
        ship["priority"] = (
            parameters.PRIORITY_SHARE
            * work
            * len(speed)
            / capacity
            * (1.0 if reach == capacity else (reach / capacity) ** parameters.FLEXIBILITY_EXPONENT)
            / weight
        )
        ship["slack"] = min(ship["wait_limit"], ship["stay_limit"] - quickest)
        has_limits |= ship["slack"] < np.inf
    return has_limits
