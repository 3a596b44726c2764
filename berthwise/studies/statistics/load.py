"""The load of a port: the work that arrives, over what its berths, metres of quay and cranes can do."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from berthwise.studies.statistics.quay_demand import QuayDemand, Traffic
from scenarios.traffic.case import Case
from terminal.model.calls import Numbers, fit_matrix
from terminal.model.quays import Quay

_HOURS_PER_YEAR = 365 * 24
_LENGTH_BANDS = 64

_Ways = dict[tuple[int, int], Numbers]
"""By place and number of cranes: the share of each of that place's resources that a group would use there."""


class Load(NamedTuple):
    """The work that only some places can take, over what they can do, for the group where that is highest.

    `share` gives each ship as many cranes as it can use. `saving` is the part of it that fewer would save.
    """

    share: float
    berths: tuple[str, ...]
    saving: float = 0.0

    @property
    def least(self) -> float:
        """No policy can do with less in the long run."""
        return self.share * (1 - self.saving)

    @property
    def overloaded(self) -> bool:
        return self.least >= 1 - 1e-6


def bottleneck(case: Case) -> Load:
    """Spread the work so that the busiest berth, or the scarcest resource of a quay, has the least."""
    groups = _groups(case)
    # A place's numbers of cranes ascend, so the last is kept.
    asked = [{key: ways[key] for key in dict(ways.keys()).items()} for ways in groups]
    share, binding = _spread(asked)
    least = share if list(map(len, asked)) == list(map(len, groups)) else _spread(groups)[0]
    places = case.briefing.places
    return Load(share, tuple(places[place].name for place in binding), 1 - least / share if share else 0.0)


def _spread(groups: Sequence[_Ways]) -> tuple[float, list[int]]:
    """The least share of any resource that serves all groups, and the places whose resources decide it."""
    ways = [(group, place, used) for group, own in enumerate(groups) for (place, _), used in own.items()]
    sizes = dict(sorted({place: len(used) for _, place, used in ways}.items()))
    place_of_row = np.repeat(list(sizes), list(sizes.values()))
    rows = np.concatenate(
        [place_of_row.searchsorted(place) + np.arange(len(used)) for _, place, used in ways]
    )
    columns = np.repeat(np.arange(len(ways)), [len(used) for *_, used in ways])
    shares = np.concatenate([used for *_, used in ways])
    scale = shares.mean() or 1.0
    taken = sparse.coo_array((shares / scale, (rows, columns)), (len(place_of_row), len(ways)))
    served = np.ones(len(ways)), ([group for group, *_ in ways], np.arange(len(ways)))
    spread = linprog(
        c=np.append(np.zeros(len(ways)), 1),
        A_ub=sparse.hstack([taken, sparse.coo_array(-np.ones((len(place_of_row), 1)))]),
        b_ub=np.zeros(len(place_of_row)),
        A_eq=sparse.coo_array(served, (len(groups), len(ways) + 1)),
        b_eq=np.ones(len(groups)),
    )
    binding = np.unique(place_of_row[spread.ineqlin.marginals < -1e-9])
    return round(float(spread.fun * scale), 9), binding.tolist()


def _groups(case: Case) -> list[_Ways]:
    """The ways to serve each group of ships that have the same choice."""
    berths, changeover_h = case.briefing.berths, case.briefing.changeover_min / 60
    traffic = list(_traffic(case))
    stay_h = sum(float(ships.per_day @ ships.hours) for ships in traffic) / case.calls_per_day
    open_share, crane_share = _availability(case, stay_h)
    quays = {
        place: QuayDemand(quay, changeover_h, open_share[place], crane_share[place])
        for place, quay in enumerate(case.briefing.quays, len(berths))
    }
    groups: defaultdict[tuple[object, ...], _Ways] = defaultdict(dict)
    for ships in traffic:
        at_berths = fit_matrix(berths, ships.length_m, ships.draft_m, ships.terminal)
        fits = np.column_stack([at_berths, *(quay.fits(ships) for quay in quays.values())])
        choices, member = np.unique(fits, axis=0, return_inverse=True)
        for number, choice in enumerate(choices):
            own = ships.take(member.ravel() == number)
            ways = groups[choice.tobytes(), *((ships.moves > 0, ships.cranes) if quays else ())]
            hours, calls = own.per_day @ own.hours, own.per_day.sum()
            for place in np.flatnonzero(choice).tolist():
                if place in quays:
                    shares = quays[place].shares(own)
                else:
                    busy_h = hours / berths[place].speed + calls * changeover_h
                    shares = {0: np.array([busy_h / 24 / open_share[place]])}
                for cranes, used in shares.items():
                    ways[place, cranes] = ways.get((place, cranes), 0) + used
    return [ways for ways in groups.values() if ways]


def _traffic(case: Case) -> Iterator[Traffic]:
    """The ships of a log by their need of cranes, or each class cut into bands of length and draft."""
    scenario, log = case.scenario, case.log
    if log is not None:
        work = case.crane_work(log)
        fewest = work.fewest_cranes if work else np.zeros(len(log), np.int64)
        per_day = np.full(len(log), case.calls_per_day / len(log))
        ships = Traffic(log.length_m, log.draft_m, log.terminal, per_day, log.work_min / 60)
        for cranes in np.unique(fewest).tolist():
            yield ships.take(fewest == cranes)._replace(cranes=(cranes, cranes))
        return
    berths, quays = case.briefing.berths, case.briefing.quays
    depths = [depth_m for quay in quays for _, depth_m in quay.depths]
    longest = [
        (end - begin) / 100
        for quay in quays
        for draft_m in (None, *depths)
        for begin, end in quay.deep_stretches_cm(draft_m)
    ]
    for table, share in zip(scenario.ship_classes, scenario.shares(), strict=True):
        steps = np.linspace(*table.length_m, _LENGTH_BANDS + 1).tolist() if quays and table.length_m else []
        lengths, by_length = _bands(table.length_m, [berth.length_m for berth in berths] + longest + steps)
        drafts, by_draft = _bands(table.draft_m, [berth.depth_m for berth in berths] + depths)
        per_day = np.outer(by_length, by_draft).ravel() * share * case.calls_per_day
        yield Traffic(
            np.repeat(lengths, len(drafts)),
            np.tile(drafts, len(lengths)),
            np.full(len(per_day), table.terminal or "", object),
            per_day,
            np.full(len(per_day), table.mean_handling_hours),
            table.mean_moves,
            table.crane_range,
        )


def _bands(limits: tuple[float, float] | None, thresholds: list[float]) -> tuple[Numbers, Numbers]:
    """A uniform range cut at the thresholds: the middle of each band, and its probability."""
    if limits is None or limits[0] == limits[1]:
        return np.array([limits[0] if limits else np.nan]), np.ones(1)
    edges = np.unique(np.clip([*limits, *thresholds], *limits))
    return (edges[:-1] + edges[1:]) / 2, np.diff(edges) / (limits[1] - limits[0])


def _availability(case: Case, stay_h: float) -> tuple[Numbers, Numbers]:
    """The share of each place's time, and its cranes', that random disruptions leave. Scheduled ones pass."""
    places = case.briefing.places
    names = [place.name for place in places]
    left = np.ones((2, len(names)))
    for table in case.scenario.disruptions:
        hit = np.tile(np.isin(names, table.berths or names).astype(np.float64), (2, 1))
        if table.part_keys:
            hit *= [_part(place, table.from_m, table.to_m, table.cranes) for place in places]
            if table.kind == "outage":  # it takes away metres or cranes, and leaves the other
                hit[0 if table.cranes else 1] = 0
        elif table.kind == "outage" and not table.berths:
            hit /= len(names)
        hours = 0.0 if table.kind == "blockage" else table.hours.mean
        if table.kind == "closure" and not table.stops_work:
            # Moored ships are worked on, so a berth is lost only once its ship is done.
            hours -= stay_h / 2 * (1 - np.exp(-2 * hours / stay_h))
        spells = hit * (table.per_year or 0) * hours / _HOURS_PER_YEAR
        # Spells come at random and may overlap, and overlapping slowdowns multiply.
        left *= np.exp(-spells * (1 - (table.factor or 0)))
    open_share, crane_share = np.maximum(left, 1e-6)
    return open_share, crane_share


def _part(place: object, from_m: float | None, to_m: float | None, cranes: int | None) -> float:
    """The share of a quay that a stretch or some cranes are."""
    if not isinstance(place, Quay):
        return 0.0
    if cranes:
        return cranes / (place.cranes or cranes)
    return ((to_m or place.length_m) - (from_m or 0)) / place.length_m
