"""The traffic at quays, as learnt from the ships that the policy has heard of so far."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from optimizer.kernels.arrays import Integers, Reals, RecordArray
from terminal.model.quays import centimetres
from terminal.model.view import Briefing, Mode, Ship
from terminal.policies.rolling import parameters as common
from terminal.policies.rolling.beliefs.handling_times import HandlingTimes
from terminal.policies.rolling.beliefs.traffic import SHIP, describe_ship
from terminal.policies.rolling.quays import parameters

OPTION = np.dtype(
    [
        ("place", "i8"),  # the id of a berth or quay
        ("cranes", "f8"),
        ("handling", "f8"),  # as expected
        ("size", "f8"),  # the ship's length and one clearance, in centimetres; 1 at a berth
        ("low", "f8"),  # that size must lie between these
        ("high", "f8"),
    ]
)
"""One way to serve a ship, within one stretch of water that is deep enough for it."""

NEEDS = np.dtype([("first", "i8"), ("stop", "i8"), ("water", "f8"), ("promised_cm", "f8")])
"""A ship's range of options, which has the most cranes first, and the water that it needs in the channel."""


class QuayGroup(NamedTuple):
    """Berths and quays that share no ship with the others, and their recent traffic.

    `per_cm` and `per_crane` give, by place, the share of the group's capacity that a stay takes.
    `alongside` is how many of its ships it holds at once.
    """

    places: tuple[int, ...]
    rows: Integers
    per_cm: Reals
    per_crane: Reals
    alongside: float
    ships_per_min: float
    load: float
    stay_min: float
    weight: float


def modes_of(ship: Ship) -> list[Mode]:
    """All the ways to serve a ship, those at separate berths too."""
    return [*(Mode(berth, 0, own) for berth, own in enumerate(ship.handling_min) if own), *ship.modes]


def cranes_by_place(briefing: Briefing) -> Reals:
    """Infinitely many where none are counted. Always floats, or the kernels would be compiled again."""
    at_quays = [quay.cranes or math.inf for quay in briefing.quays]
    return np.array([math.inf] * len(briefing.berths) + at_quays, np.float64)


class QuayTraffic:
    """A row for every ship heard of, with the ways to serve it, and the groups that the places form."""

    def __init__(self, briefing: Briefing) -> None:
        self._briefing, berths = briefing, len(briefing.berths)
        self._handling_times = HandlingTimes(briefing.handling_cv)
        self._row_of: dict[int, int] = {}
        self._due_min: list[int] = []
        self._group_of = list(range(len(briefing.places)))
        self._groups: dict[int, QuayGroup] = {}
        self._review_at_row = self._options = 0
        lengths = [centimetres(quay.length_m) + centimetres(quay.clearance_m) for quay in briefing.quays]
        self._length_cm = np.array([1.0] * berths + lengths)
        self.cranes = cranes_by_place(briefing)
        self.ships: RecordArray = np.zeros(64, SHIP)
        self.needs: RecordArray = np.zeros(64, NEEDS)
        self.options: RecordArray = np.zeros(64, OPTION)
        self.correction: list[float] = []
        """By row, the factor from a ship's estimates to its expected handling."""

    def row(self, ship: Ship) -> int:
        """A ship's row. One that is new is taken note of."""
        return self._row_of[ship.id] if ship.id in self._row_of else self._add(ship)

    def rows(self, ships: Sequence[Ship]) -> Integers:
        return np.array([self.row(ship) for ship in ships], np.int64)

    def label(self, ship: Ship) -> int:
        """The key of a known ship's group among `groups`."""
        return self._group_of[ship.modes[0].quay if ship.modes else modes_of(ship)[0].quay]

    def groups(self, now: int) -> dict[int, QuayGroup]:
        """The groups that have had ships, with figures that are renewed every few ships."""
        count = len(self._row_of)
        if count >= self._review_at_row:
            renewal = min(count, common.REMEMBERED_SHIPS_PER_GROUP) // common.TRAFFIC_RENEWALS
            self._review_at_row = count + 1 + renewal
            rows = np.arange(max(0, count - common.REMEMBERED_SHIPS), count)
            labels = np.array(self._group_of)[self.options["place"][self.needs["first"][rows]]]
            for label in np.unique(labels).tolist():
                own = rows[labels == label][-common.REMEMBERED_SHIPS_PER_GROUP :]
                self._groups[label] = self._describe(label, own, now)
        return self._groups

    def _add(self, ship: Ship) -> int:
        row = self._row_of[ship.id] = len(self._row_of)
        modes = sorted(modes_of(ship), key=lambda mode: (mode.quay, -mode.cranes))
        places = tuple(dict.fromkeys(mode.quay for mode in modes))
        if (ship.ship_class, places) not in self._handling_times:
            self._join(places)
        correction, spread = self._handling_times.learn((ship.ship_class, places), modes[0].handling_min)
        options = [
            (place, cranes, minutes * correction, *stretch)
            for place, cranes, minutes in modes
            for stretch in self._stretches(ship, place)
        ]
        first, self._options = self._options, self._options + len(options)
        self.options = _with_room(self.options, self._options)
        self.ships, self.needs = _with_room(self.ships, row + 1), _with_room(self.needs, row + 1)
        self.options[first : self._options] = options
        channel, water = self._briefing.channel, 0.0
        if channel and ship.draft_m is not None and channel.restricts(ship.draft_m):
            water = channel.needed_m(ship.draft_m)
        self.needs[row] = first, self._options, water, 0.0
        describe_ship(self.ships[row], ship, spread)
        self.correction.append(correction)
        self._due_min.append(ship.arrival_min)
        return row

    def _stretches(self, ship: Ship, place: int) -> list[tuple[int, int, int]]:
        if place < len(self._briefing.berths):
            return [(1, 0, 1)]
        quay = self._briefing.quays[place - len(self._briefing.berths)]
        length, clearance = centimetres(ship.length_m or 0), centimetres(quay.clearance_m)
        deep = quay.deep_stretches_cm(ship.draft_m)
        return [(length + clearance, low, high + clearance) for low, high in deep if high - low >= length]

    def _join(self, places: tuple[int, ...]) -> None:
        labels = {self._group_of[place] for place in places}
        self._group_of = [min(labels) if label in labels else label for label in self._group_of]
        self._groups = {label: group for label, group in self._groups.items() if label not in labels}
        self._review_at_row = 0

    def _describe(self, label: int, rows: Integers, now: int) -> QuayGroup:
        member = np.array(self._group_of) == label
        usual = self.options[self.needs["first"][rows]]
        every = self.options[self.needs["first"][rows[0]] : self.needs["stop"][rows[-1]]]
        counts = np.bincount(every["place"], every["handling"], len(member))
        sizes = np.bincount(every["place"], every["handling"] * every["size"], len(member))
        cranes = np.bincount(every["place"], every["handling"] * every["cranes"], len(member))
        # How many ships each place holds by its metres, and how much scarcer than those its cranes are.
        by_metres = member * self._length_cm * counts / np.maximum(sizes, 1e-9)
        scarcer = by_metres * cranes / np.maximum(counts, 1e-9) / self.cranes
        holds = by_metres / np.maximum(1, scarcer)
        for_metres = 1 / (1 + scarcer**parameters.SCARCITY_EXPONENT)
        per_cm = holds / holds.sum() * for_metres / self._length_cm
        per_crane = holds / holds.sum() * (1 - for_metres) / self.cranes
        stay = float(usual["handling"].mean())
        capacity = holds.sum() / (stay + self._briefing.changeover_min)
        span = max(now + self._briefing.lookahead_min - self._due_min[rows[0]], stay)
        load = min(len(rows) / span / capacity, common.HIGHEST_BELIEVED_LOAD)
        places, weight = tuple(np.flatnonzero(member).tolist()), float(self.ships["weight"][rows].mean())
        return QuayGroup(places, rows, per_cm, per_crane, holds.sum(), load * capacity, load, stay, weight)


def _with_room(records: RecordArray, size: int) -> RecordArray:
    return records if size <= len(records) else np.concatenate([records, np.zeros(size, records.dtype)])
