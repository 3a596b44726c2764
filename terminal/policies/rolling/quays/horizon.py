"""The ships that one epoch plans for at a group of quays, and what is in their way."""

from collections.abc import Mapping
from typing import NamedTuple

from terminal.model.quays import centimetres
from terminal.model.rules import Timing
from terminal.model.view import Briefing, Ship, Slot, View
from terminal.policies.rolling.quays import parameters
from terminal.policies.rolling.quays.timetable import Stay, Timetable
from terminal.policies.rolling.quays.traffic import QuayGroup, modes_of

Starts = tuple[Slot, ...]
"""The ships that start now. Their slots' ends are not filled in."""


class QuayHorizon(NamedTuple):
    """The first `waiting` of the ships may berth now. The rest are held or announced, the held ones first.

    `told` holds what ships were last told, and `frozen` the slots that no other ship may delay.
    `left_out` counts the ships at anchor that are not planned.
    """

    briefing: Briefing
    view: View
    timing: Timing
    group: QuayGroup
    ships: list[Ship]
    waiting: int
    left_out: int
    patience_min: float
    told: Mapping[int, Slot]
    frozen: dict[int, Slot]

    @property
    def steepness_min(self) -> float:
        """The further wait that raises the cost of an hour by the mean weight."""
        return parameters.STEEPNESS_SHARE * max(self.patience_min, self.group.stay_min)

    @property
    def reach_min(self) -> float:
        """The unit of how far a rollout looks: a mean stay, or more behind a tide."""
        channel = self.briefing.channel
        return self.group.stay_min * (parameters.TIDAL_REACH if channel and channel.tide else 1)

    def timetable(self) -> Timetable:
        """The ships alongside, and no others yet."""
        return Timetable(self.briefing, self.view, self.timing)

    def outages(self) -> list[Stay]:
        """The stretches and cranes that are known to be out of use, as stays that keep ships off them."""
        stays, briefing = [], self.briefing
        for outage in self.view.disruptions:
            if outage.kind != "outage" or not outage.is_partial:
                continue
            for place in set(outage.berths).intersection(self.group.places):
                quay = briefing.quays[place - len(briefing.berths)]
                low, high = outage.stretch_cm
                if outage.cranes:
                    cranes = min(outage.cranes, quay.cranes or 0)
                    stays.append(Stay(place, 0, 0, outage.start_min, outage.end_min, cranes, None))
                else:
                    # A stay brings a clearance and a changeover with it, which a closed stretch does not.
                    high = min(high, centimetres(quay.length_m))
                    low = min(max(low, 0) + centimetres(quay.clearance_m), high - 1)
                    end = outage.end_min - briefing.changeover_min
                    stays.append(
                        Stay(place, int(low), int(high), min(outage.start_min, end - 1), end, 0, None)
                    )
        return stays


def shortlist(ships: list[Ship], most: int, now: int) -> list[Ship]:
    """Of many ships, those that have waited longest, are quickest, are shortest, or are nearest a limit."""
    if len(ships) <= most:
        return ships
    quickest = {ship.id: min(mode.handling_min for mode in modes_of(ship)) for ship in ships}
    slack = {ship.id: last_start_min(ship, quickest[ship.id]) - now for ship in ships}
    orders = [
        ships,
        sorted(ships, key=lambda ship: quickest[ship.id] / ship.weight),
        sorted(ships, key=lambda ship: ship.length_m or 0),
        sorted((ship for ship in ships if 0 <= slack[ship.id] < 2**60), key=lambda ship: slack[ship.id]),
    ]
    chosen = {ship.id for order in orders for ship in order[: most // 3]}
    return [ship for ship in ships if ship.id in chosen]


def last_start_min(ship: Ship, handling_min: int) -> int:
    """The last start that keeps a ship's limits, which is very late for one without any."""
    last = 2**62 if ship.wait_limit_min is None else ship.arrival_min + ship.wait_limit_min
    return last if ship.latest_departure_min is None else min(last, ship.latest_departure_min - handling_min)
