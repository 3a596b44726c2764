"""Whether a quay can keep up: by its load, and by what its queue did."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from berthwise.studies.statistics.estimates import estimate
from scenarios.definition.scenario import Scenario
from scenarios.traffic.case import Case
from terminal.model.calls import Numbers, Texts, fit_matrix

State = Literal["steady", "growing", "overloaded"]
_HOURS_PER_YEAR = 365 * 24


class Load(NamedTuple):
    """The work that only some berths can take, over what they can do, for the group where that is highest."""

    share: float
    berths: tuple[str, ...]

    @property
    def overloaded(self) -> bool:
        return self.share >= 1 - 1e-6


def bottleneck(case: Case) -> Load:
    """Spread the work so that the busiest berth has the least: no policy can do better in the long run."""
    berths = case.scenario.quay()
    work: defaultdict[bytes, float] = defaultdict(float)
    for length_m, draft_m, terminal, hours_per_day in _traffic(case):
        groups, member = np.unique(
            fit_matrix(berths, length_m, draft_m, terminal), axis=0, return_inverse=True
        )
        for group, hours in zip(groups, np.bincount(member.ravel(), hours_per_day), strict=True):
            work[group.tobytes()] += hours
    group_of, berth_of = np.nonzero([np.frombuffer(group, np.bool_) for group in work])
    total = sum(work.values())
    capacity = 24 * np.array([berth.speed for berth in berths]) * _availability(case, total)
    pairs, ones = np.arange(len(group_of)), np.ones(len(group_of))
    taken = sparse.coo_array((ones, (berth_of, pairs)), (len(berths), len(pairs)))
    spread = linprog(
        c=np.append(np.zeros(len(pairs)), 1),
        A_ub=sparse.hstack([taken, sparse.coo_array(-capacity[:, None] / capacity.sum())]),
        b_ub=np.zeros(len(berths)),
        A_eq=sparse.coo_array((ones, (group_of, pairs)), (len(work), len(pairs) + 1)),
        b_eq=np.array(list(work.values())) / total,
    )
    binding = [
        berth.name for berth, price in zip(berths, spread.ineqlin.marginals, strict=True) if price < -1e-9
    ]
    return Load(round(float(spread.fun * total / capacity.sum()), 9), tuple(binding))


def state(load: Load, thirds: Sequence[Sequence[float]], berths: int) -> State:
    """`thirds` holds each replication's mean queue over the three thirds of the counted span.

    A policy can fall behind below full load, as by starving large ships. The queue counts as growing if it
    rises from third to third, beyond doubt, by half of itself and by half a ship per berth.
    """
    if load.overloaded:
        return "overloaded"
    first, middle, last = np.mean(thirds, axis=0)
    least_rise = estimate([queue[2] - queue[0] for queue in thirds], confidence=0.99)["low"]
    rises = first < middle < last and last - first >= max(first, berths) / 2
    return "growing" if rises and least_rise is not None and least_rise > 0 else "steady"


def _traffic(case: Case) -> Iterator[tuple[Numbers, Numbers, Texts, Numbers]]:
    """Kinds of ship, by length, draft and terminal, and the hours of work that each brings per day."""
    scenario = case.scenario
    if case.log is not None:
        hours = case.log.work_min / 60 * case.calls_per_day / len(case.log)
        yield case.log.length_m, case.log.draft_m, case.log.terminal, hours
        return
    berths = scenario.quay()
    for ships, share, mean in zip(
        scenario.ship_classes, scenario.shares(), scenario.mean_handling_hours(), strict=True
    ):
        lengths, by_length = _bands(ships.length_m, [berth.length_m for berth in berths])
        drafts, by_draft = _bands(ships.draft_m, [berth.depth_m for berth in berths])
        hours = np.outer(by_length, by_draft).ravel() * share * mean * case.calls_per_day
        terminal = np.full(len(hours), ships.terminal or "", object)
        yield np.repeat(lengths, len(drafts)), np.tile(drafts, len(lengths)), terminal, hours


def _bands(limits: tuple[float, float] | None, thresholds: list[float]) -> tuple[Numbers, Numbers]:
    """A uniform range cut at the berths' limits: the top of each band, and its probability."""
    if limits is None or limits[0] == limits[1]:
        return np.array([limits[0] if limits else np.nan]), np.ones(1)
    edges = np.unique(np.clip([*limits, *thresholds], *limits))
    return edges[1:], np.diff(edges) / (limits[1] - limits[0])


def _availability(case: Case, hours_per_day: float) -> Numbers:
    """The share of each berth's time that random disruptions leave it. Scheduled ones pass."""
    scenario: Scenario = case.scenario
    names = [berth.name for berth in scenario.quay()]
    left = np.ones(len(names))
    for table in scenario.disruptions:
        hit = np.isin(names, table.berths or names).astype(np.float64)
        if table.kind == "outage" and not table.berths:
            hit /= len(names)
        hours = 0.0 if table.kind == "blockage" else table.hours.mean
        if table.kind == "closure":
            # Moored ships are worked on, so a berth is lost only once its ship is done.
            stay = hours_per_day / case.calls_per_day
            hours -= stay / 2 * (1 - np.exp(-2 * hours / stay))
        spells = hit * (table.per_year or 0) * hours / _HOURS_PER_YEAR
        # Spells come at random and may overlap, and overlapping slowdowns multiply.
        left *= np.exp(-spells * (1 - (table.factor or 0)))
    return np.maximum(left, 1e-6)
