"""Setting up the playouts of one division. Times scale with its mean stay, and costs with its mean weight."""

import numpy as np

from optimizer.api import FORBIDDEN
from optimizer.kernels.arrays import Reals, RecordArray
from optimizer.kernels.compiling import kernel
from terminal.policies.rolling.planning.subproblems import HANDLING_SHARE, Division
from terminal.policies.rolling.beliefs.eta_errors import EtaErrors
from terminal.policies.rolling.beliefs.traffic import Experience, Sector
from terminal.policies.rolling.futures.sampling import MOORING, Outlook
from terminal.policies.rolling.planning.horizon import Horizon
from terminal.policies.rolling.futures.rollout import SHIP, TERMS, Stage
from terminal.policies.rolling.publishing.promises import Bonds
from terminal.policies.rolling.beliefs.periods import tabulate_stoppages
from terminal.simulation.records import START_CHANGE_MIN

# How far a future reaches: a few stays, and at a quiet quay further, to take in a few ships.
_HORIZON_STAYS = 2.5
_HORIZON_SHIPS = 6.0
_LONGEST_HORIZON_STAYS = 7.5
_REVIEW_STAYS = 0.2
_BREACH_STAYS = 5.0
# Work W left at the horizon costs later ships rate * W**2 / (2 * (1 - load)) if they are served in order.
# Serving short ships first spares them most of that.
_CONGESTION_SHARE = 0.45
_HIGHEST_LOAD = 0.9

# The dispatch rule. Its keys and detours are minutes for which it would hold a berth, hence small.
_KEY_SHARE = 0.07
_FLEXIBILITY = 0.7
_SLOWNESS = 0.05
_SCARCITY = 0.1
_LIGHTEST_SHARE = 0.1
_AGEING_STAYS = 0.1
_URGENCY_STAYS = 0.3
_ALARM_STAYS = 0.7

# NumPy copies records field by field, unless they are presented as plain bytes.
_SHIP_BYTES = np.dtype((np.void, SHIP.itemsize))


def review_after_min(horizon: Horizon, bonds: Bonds, division: Division) -> int:
    """How soon a held berth is reconsidered: in time, too, for a start that a waiting ship was told."""
    soonest = max(1, round(_REVIEW_STAYS * division.sector.stay_min))
    if not bonds.change_min:
        return soonest
    told = bonds.last.start[division.members[division.members < horizon.waiting]] - horizon.view.now_min
    return int(np.min(told[told > START_CHANGE_MIN] - START_CHANGE_MIN, initial=soonest))


def set_stage(
    horizon: Horizon, bonds: Bonds, division: Division, experience: Experience, errors: EtaErrors
) -> tuple[Stage, Outlook]:
    """The division's ships, followed by the sector's past ships, from which unannounced ones are drawn."""
    sector, members = division.sector, division.members
    ships = _ships(horizon, bonds, division, experience, errors)
    expected = np.where(horizon.handling != FORBIDDEN, experience.handling_min[horizon.rows], np.inf)
    handling = np.concatenate([expected[members][:, sector.berths], sector.handling_min])
    detour = np.empty_like(handling)
    shares = np.array([_KEY_SHARE, _FLEXIBILITY, _SLOWNESS, _SCARCITY])
    _rank(ships, handling, detour, sector.speed, sector.scarcity, sector.weight, bonds.change_min, shares)
    stretches = tabulate_stoppages(horizon.view, horizon.calendar, sector.berths)
    terms = _terms(horizon, bonds, division, bool(ships["slack"].min() < np.inf))
    stage = Stage(ships, handling, detour, sector.speed / sector.speed.sum(), stretches, terms)
    moorings = _moorings(horizon, sector, experience)
    unseen = errors.unseen, errors.unseen_from_min, errors.step_min
    return stage, Outlook(len(members), moorings, sector.ships_per_min, errors.late_min, *unseen)


def _ships(
    horizon: Horizon, bonds: Bonds, division: Division, experience: Experience, errors: EtaErrors
) -> RecordArray:
    sector, members, now = division.sector, division.members, horizon.view.now_min
    parts = experience.ships.view(_SHIP_BYTES)[horizon.rows[members]], sector.ships.view(_SHIP_BYTES)
    ships: RecordArray = np.concatenate(parts).view(SHIP)
    known, lead = ships[: len(members)], horizon.arrival[members] - now
    known["arrival"], known["eta_row"] = lead, errors.rows(lead)
    known["stay_limit"] = [
        np.inf if ship.latest_departure_min is None else ship.latest_departure_min - ship.arrival_min
        for ship in map(horizon.ships.__getitem__, members.tolist())
    ]
    if bonds.change_min:
        told = bonds.last.berth[members]
        known["promised_berth"] = np.where(told >= 0, sector.berths.searchsorted(told), -1)
        known["promised_start"] = bonds.last.start[members] - now
    return ships


def _terms(horizon: Horizon, bonds: Bonds, division: Division, has_limits: bool) -> RecordArray:
    sector, stay = division.sector, division.sector.stay_min
    reach = max(_HORIZON_STAYS * stay, _HORIZON_SHIPS / sector.ships_per_min)
    left_out = (len(horizon.view.waiting) - horizon.waiting) * len(sector.berths) / len(horizon.opens)
    congestion = _CONGESTION_SHARE * sector.ships_per_min / (2 * (1 - min(_HIGHEST_LOAD, sector.load)))
    terms = {
        "horizon": min(reach, _LONGEST_HORIZON_STAYS * stay),
        "review": review_after_min(horizon, bonds, division),
        "patience": division.patience_min,
        "impatience": sector.weight / division.steepness_min,
        "ageing": _AGEING_STAYS * stay / division.steepness_min,
        "urgency": _URGENCY_STAYS * stay * has_limits,
        "alarm": _ALARM_STAYS * stay,
        "handling_share": HANDLING_SHARE,
        "breach": _BREACH_STAYS * stay * sector.weight,
        "change": bonds.change_min,
        "left_out": left_out * sector.weight,
        "congestion": congestion * sector.weight,
    }
    return np.array([tuple(terms[name] for name in TERMS.names or ())], TERMS)


def _moorings(horizon: Horizon, sector: Sector, experience: Experience) -> RecordArray:
    moorings = []
    for berth in sector.berths.tolist():
        state = horizon.view.berths[berth]
        if state.ship is None:
            moorings.append((horizon.opens.item(berth) - horizon.view.now_min, 0.0, 0.0, 0))
        else:
            row = experience.row(state.ship)
            handling, spread = experience.handling_min.item(row, berth), experience.ships["spread"].item(row)
            moorings.append((0, handling, spread, state.work_done_min))
    return np.array(moorings, MOORING)


@kernel
def _rank(
    ships: RecordArray,
    handling: Reals,
    detour: Reals,
    speed: Reals,
    scarcity: Reals,
    mean_weight: float,
    change: float,
    shares: Reals,
) -> None:
    """Give each ship its key and slack, and its detour at each berth: 0 at the one that suits it best.

    Short and weighty ships come first, and so do those that fit few berths. A ship prefers a berth that is
    quick, and that few others need.
    """
    capacity = 0.0
    for berth in range(len(speed)):
        capacity += speed[berth]
    for row in range(len(ships)):
        ship, reach, work, least, quickest = ships[row], 0.0, 0.0, np.inf, np.inf
        for berth in range(len(speed)):
            minutes = handling[row, berth]
            detour[row, berth] = minutes * (shares[2] + shares[3] * speed[berth] * scarcity[berth])
            if ship["promised_berth"] >= 0 and berth != ship["promised_berth"]:
                detour[row, berth] += 0.25 * change / mean_weight
            if minutes < np.inf:
                reach, work = reach + speed[berth], minutes * speed[berth]
                least, quickest = min(least, detour[row, berth]), min(quickest, minutes)
        for berth in range(len(speed)):
            detour[row, berth] -= least
        weight = max(_LIGHTEST_SHARE, ship["weight"] / mean_weight)
        ship["key"] = shares[0] * work * len(speed) / capacity * (reach / capacity) ** shares[1] / weight
        ship["slack"] = min(ship["wait_limit"], ship["stay_limit"] - quickest)
