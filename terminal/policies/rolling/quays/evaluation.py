"""Choosing among candidate decisions at a group of quays, by rollouts on sampled futures."""

from collections.abc import Sequence

import numpy as np

from optimizer.kernels.arrays import Integers, Reals, RecordArray
from optimizer.kernels.compiling import kernel
from optimizer.kernels.randomness import RandomState
from terminal.model.quays import centimetres
from terminal.model.view import Briefing, Slot
from terminal.policies.rolling import parameters as common
from terminal.policies.rolling.beliefs.eta_errors import EtaErrors
from terminal.policies.rolling.beliefs.periods import known_periods
from terminal.policies.rolling.beliefs.traffic import SHIP
from terminal.policies.rolling.futures.rollout import CALL
from terminal.policies.rolling.futures.rollout_setup import SHIP_BYTES
from terminal.policies.rolling.futures.sampling import MOORING, FutureDistribution, draw_calls, work_left
from terminal.policies.rolling.futures.selection import select_best
from terminal.policies.rolling.quays import parameters
from terminal.policies.rolling.quays.horizon import QuayHorizon
from terminal.policies.rolling.quays.placing import SETTINGS, STAY, QuaySetup, insert, sailing
from terminal.policies.rolling.quays.rollout import STEP, Scratch, roll_out
from terminal.policies.rolling.quays.traffic import QuayTraffic


class Water:
    """The least depth of the channel during a passage, for each step of the coming days."""

    def __init__(self, briefing: Briefing) -> None:
        self._briefing = briefing
        self._day = -1
        self._depths = np.zeros(0)

    def at(self, now: int) -> tuple[int, Reals]:
        """When the first step begins, and the depths."""
        channel, passage, step = self._briefing.channel, self._briefing.approach_min, parameters.TIDE_STEP_MIN
        day = max(0, now - passage) // 1440
        if channel and channel.tide and day != self._day:
            times, heights = channel.tide.between(1440 * day, 1440 * (day + 1 + parameters.TIDE_DAYS))
            middles = np.arange(1440 * day + step / 2, times[-1] - passage, step)
            moments = middles[:, None] + np.linspace(0, passage, 2 + passage // 30)
            self._day, self._depths = day, channel.depth_m + np.interp(moments, times, heights).min(1)
        return 1440 * day, self._depths


class Futures:
    """What the futures of one decision are drawn from, and how they are rolled out."""

    def __init__(self, horizon: QuayHorizon, traffic: QuayTraffic, errors: EtaErrors, water: Water) -> None:
        self._horizon, self._traffic = horizon, traffic
        group, view = horizon.group, horizon.view
        tide_from, depths = water.at(view.now_min)
        periods = known_periods(view, horizon.timing.calendar, np.arange(len(traffic.cranes)))
        places = traffic.cranes, group.per_cm, group.per_crane, periods
        settings = _settings(horizon, tide_from)
        self._setup = QuaySetup(*self._ships(errors), traffic.options, *places, depths, settings)
        _prioritize(self._setup, group.alongside, group.weight, parameters.SIZE_EXPONENT)
        self._stays, moorings, self._water = self._alongside()
        unseen = errors.unseen, errors.unseen_from_min, errors.step_min
        known = len(horizon.ships)
        self._distribution = FutureDistribution(
            known, moorings, group.ships_per_min, errors.late_min, *unseen
        )

    def priority_order(self) -> list[int]:
        """The waiting ships' indices in the horizon, as the rule would try them."""
        ships = self._setup.ships[: self._horizon.waiting]
        order: list[int] = (
            (ships["priority"] + parameters.AGEING * ships["arrival"]).argsort(kind="stable").tolist()
        )
        return order

    def best(
        self, sequences: Sequence[Sequence[Slot]], futures: int, random: RandomState, told_place_stays: float
    ) -> int:
        """The index of the candidate, given by the slots that it serves first, that costs least.

        Each ship that starts now at the place that it was told is worth `told_place_stays`.
        """
        setup, distribution, group = self._setup, self._distribution, self._horizon.group
        steps = self._steps(sequences)
        most = distribution.known + int(2 * group.ships_per_min * setup.settings[0]["duration"]) + 8
        calls, drawn = np.empty(most, CALL), np.empty(len(self._stays), STAY)
        queue, served = np.empty((2, most), np.int64)
        scratch = Scratch(np.empty(len(drawn) + most, STAY), np.empty(2, STAY), queue, served, np.empty(1))
        present = self._stays, self._water, drawn
        as_told = np.array([[sum(map(self._starts_as_told, sequence))] for sequence in sequences])
        credits = told_place_stays * group.stay_min * group.weight * as_told

        def sample_costs(survivors: Integers, costs: Reals, first: int, stop: int) -> int:
            work = _roll_out_round(
                setup, distribution, *present, steps, survivors, costs, first, stop, random, calls, scratch
            )
            costs[survivors, first:stop] -= credits[survivors]
            return parameters.WORK_PER_SHIP * work

        margin = common.INDIFFERENCE_STAYS * group.stay_min * group.weight
        return select_best(sample_costs, len(sequences), futures, margin)

    def _starts_as_told(self, slot: Slot) -> bool:
        told = self._horizon.told.get(slot.ship)
        return (
            told is not None and slot.start_min == self._horizon.view.now_min and not told.is_elsewhere(slot)
        )

    def _ships(self, errors: EtaErrors) -> tuple[RecordArray, RecordArray]:
        horizon, now = self._horizon, self._horizon.view.now_min
        rows = np.concatenate([self._traffic.rows(horizon.ships), horizon.group.rows])
        ships, needs = self._traffic.ships.view(SHIP_BYTES)[rows].view(SHIP), self._traffic.needs.take(rows)
        known = ships[: len(horizon.ships)]
        lead = np.array([ship.arrival_min - now for ship in horizon.ships], np.int64)
        known["arrival"], known["eta_row"] = lead, errors.rows(lead)
        for index, ship in enumerate(horizon.ships):
            if ship.latest_departure_min is not None:
                known["stay_limit"][index] = ship.latest_departure_min - ship.arrival_min
            if horizon.briefing.change_cost_min and (told := horizon.told.get(ship.id)):
                known["promised_berth"][index], known["promised_start"][index] = (
                    told.berth,
                    told.start_min - now,
                )
                needs["promised_cm"][index] = centimetres(told.from_m or 0)
        return ships, needs

    def _alongside(self) -> tuple[RecordArray, RecordArray, Reals]:
        """The stays that are there from the outset, how far their handling is, and the water they need."""
        horizon, traffic, now = self._horizon, self._traffic, self._horizon.view.now_min
        stays, moorings, water = [], [], []
        for place, low, high, start, end, cranes, ship, done, finished in (
            *horizon.timetable().stays,
            *horizon.outages(),
        ):
            if place in horizon.group.places:
                stays.append((place, low, high, start - now, end - now, cranes))
                if ship is None or finished:
                    moorings.append((0.0, 0.0, 0.0, 0))
                    water.append(0.0)
                else:
                    row = traffic.row(ship)
                    handling = (ship.minutes_at(place, cranes) or 0) * traffic.correction[row]
                    moorings.append((0.0, handling, traffic.ships["spread"].item(row), done))
                    water.append(traffic.needs["water"].item(row))
        return np.array(stays, STAY), np.array(moorings, MOORING), np.array(water, np.float64)

    def _steps(self, sequences: Sequence[Sequence[Slot]]) -> RecordArray:
        horizon, now = self._horizon, self._horizon.view.now_min
        index_of = {ship.id: index for index, ship in enumerate(horizon.ships)}
        review, longest = self._setup.settings[0]["review"], max(1, *map(len, sequences))
        rows = []
        for sequence in sequences:
            for slot in sequence:
                index, low = index_of[slot.ship], centimetres(slot.from_m or 0)
                option = _option_of(self._setup, index, slot.berth, slot.cranes, low)
                frozen = slot.ship in horizon.frozen
                start = slot.start_min - now if frozen else min(1, slot.start_min - now)
                rows.append((index, option, low, start, np.inf if frozen else slot.start_min - now + review))
            rows += [(-1, 0, 0, 0, 0.0)] * (longest - len(sequence))
        return np.array(rows, STEP).reshape(len(sequences), longest)


def review_after_min(horizon: QuayHorizon) -> int:
    """How soon ships that are kept waiting are reconsidered, at the latest."""
    return max(1, round(common.REVIEW_STAYS * horizon.group.stay_min))


def _settings(horizon: QuayHorizon, tide_from_min: int) -> RecordArray:
    briefing, group, stay = horizon.briefing, horizon.group, horizon.group.stay_min
    reach = max(parameters.FUTURE_STAYS * horizon.reach_min, common.FUTURE_SHIPS / group.ships_per_min)
    congestion = group.ships_per_min / (2 * (1 - min(common.HIGHEST_CONGESTION_LOAD, group.load)))
    settings = {
        "duration": min(reach, common.LONGEST_FUTURE_STAYS * stay),
        "review": review_after_min(horizon),
        "approach": briefing.approach_min,
        "changeover": briefing.changeover_min,
        "stay": stay,
        "patience": horizon.patience_min,
        "impatience": group.weight / horizon.steepness_min,
        "ageing": parameters.AGEING,
        "reserving": parameters.RESERVING_PATIENCES * horizon.patience_min,
        "slack_weight": parameters.SLACK_WEIGHT,
        "breach": common.BREACH_STAYS * stay * group.weight,
        "change": briefing.change_cost_min,
        "left_out": horizon.left_out * group.weight,
        "congestion": parameters.CONGESTION_SHARE * congestion * group.weight,
        "tide_from": tide_from_min - horizon.view.now_min,
    }
    return np.array([tuple(settings[name] for name in SETTINGS.names or ())], SETTINGS)


@kernel
def _prioritize(setup: QuaySetup, alongside: float, mean_weight: float, exponent: float) -> None:
    """Give each ship its priority index, and the longest wait that breaks no limit of its."""
    for row in range(len(setup.ships)):
        ship, option = setup.ships[row], setup.options[setup.needs[row]["first"]]
        place = option["place"]
        share = option["size"] * setup.per_cm[place] + option["cranes"] * setup.per_crane[place]
        weight = max(common.LIGHTEST_SHARE, ship["weight"] / mean_weight)
        ship["priority"] = option["handling"] * (share * alongside) ** exponent / weight
        ship["slack"] = min(ship["wait_limit"], ship["stay_limit"] - option["handling"])


@kernel
def _option_of(setup: QuaySetup, ship: int, place: int, cranes: int, low: int) -> int:
    found = setup.needs[ship]["first"]
    for index in range(found, setup.needs[ship]["stop"]):
        option = setup.options[index]
        if option["place"] == place and option["cranes"] == cranes and option["low"] <= low:
            found = index
    return int(found)


@kernel
def _roll_out_round(
    setup: QuaySetup,
    distribution: FutureDistribution,
    stays: RecordArray,
    water: Reals,
    drawn: RecordArray,
    steps: RecordArray,
    survivors: Integers,
    costs: Reals,
    first: int,
    stop: int,
    random: RandomState,
    calls: RecordArray,
    scratch: Scratch,
) -> int:
    """Fill in the costs of futures [first, stop), and return how many ships were rolled out."""
    work, stay = 0, scratch.chosen[0]
    for future in range(first, stop):
        for index in range(len(stays)):
            scratch.chosen[0], mooring = stays[index], distribution.moorings[index]
            if mooring["handling"] > 0:
                stay["end"] = sailing(setup, stay["place"], water[index], 0.0, work_left(mooring, random))
            insert(drawn, index, stay)
        count = draw_calls(setup.ships, setup.settings[0]["duration"], distribution, random, calls)
        for candidate in survivors:
            for index in range(len(drawn)):
                scratch.stays[index] = drawn[index]
            costs[candidate, future] = roll_out(setup, calls[:count], steps[candidate], scratch, len(drawn))
        work += count * len(survivors)
    return work
