"""The decisions worth racing: what the swarm's schedules start now, and near variants of the best."""

from collections.abc import Hashable, Iterator, Sequence
from itertools import count, takewhile

import numpy as np

from optimizer.api import Result
from optimizer.kernels.arrays import Integers
from terminal.model.berths import Berth
from terminal.policies.rolling.planning.subproblems import Division
from terminal.policies.rolling.planning.horizon import Horizon, Starts
from terminal.policies.rolling.futures.rollout import Stage, score_waiting
from terminal.policies.rolling.publishing.promises import Bonds, starts_of, within_freeze

_MOST_PROPOSALS = 10
_MOST_HOLDS = 3
_FOLLOW_STAYS = 0.6
_MOST_FOLLOWED = 3


def propose(
    horizon: Horizon, bonds: Bonds, division: Division, stage: Stage, result: Result, quay: Sequence[Berth]
) -> tuple[list[Starts], Integers]:
    """The proposals for a division's berths, and the course that each is played out with.

    After its starts, each is left to the dispatch rule. The swarm's best also enters with the ships that it
    serves next, since the rule would miss the point of a plan that holds a berth for long.
    """
    offers = [starts_of(horizon, schedule) for schedule in (result.schedule, *result.alternatives)]
    proposals = _distinct(horizon, bonds, division, _pairs(horizon, division, stage), offers, quay)
    proposals.insert(0, proposals[0])
    column = {berth: place for place, berth in enumerate(division.sector.berths.tolist())}
    row = {ship: place for place, ship in enumerate(division.members.tolist())}
    courses = np.full((len(proposals), 1 + _MOST_FOLLOWED, len(column)), -1)
    for number, starts in enumerate(proposals):
        for berth, ship in starts.items():
            courses[number, 0, column[berth]] = row[ship]
    steps = dict.fromkeys(column, 0)
    until = horizon.view.now_min + _FOLLOW_STAYS * division.sector.stay_min
    plan = sorted(zip(result.schedule.start.tolist(), result.schedule.berth.tolist(), count(), strict=False))
    for _, berth, ship in takewhile(lambda slot: slot[0] <= until, plan):
        if ship in row and ship not in proposals[0].values() and steps[berth] < _MOST_FOLLOWED:
            steps[berth] += 1
            courses[0, steps[berth], column[berth]] = row[ship]
    first = 0 if any(steps.values()) and len(proposals) > 2 else 1
    return proposals[first:], courses[first:]


def _distinct(
    horizon: Horizon,
    bonds: Bonds,
    division: Division,
    pairs: list[tuple[int, int]],
    offers: list[Starts],
    quay: Sequence[Berth],
) -> list[Starts]:
    """Different decisions, all within the freeze. That of the swarm's best comes first."""
    berths = division.sector.berths.tolist()
    # Berths that are built alike differ only in their disruptions and in who was promised them.
    distinct = bonds.change_min or bonds.due or horizon.view.disruptions
    kind: dict[int, Hashable] = {berth: berth if distinct else quay[berth][1:] for berth in berths}
    offers = [{berth: ship for berth, ship in offer.items() if berth in kind} for offer in offers]
    proposals: dict[Hashable, Starts] = {}
    for idea in _ideas(offers, pairs):
        starts = {berth: ship for berth, ship in within_freeze(horizon, bonds, idea).items() if berth in kind}
        proposals.setdefault(frozenset((kind[berth], ship) for berth, ship in starts.items()), starts)
        if len(proposals) == _MOST_PROPOSALS:
            break
    return list(proposals.values())


def _pairs(horizon: Horizon, division: Division, stage: Stage) -> list[tuple[int, int]]:
    """Every free berth with every waiting ship that fits it, in the order of the dispatch rule."""
    berths, ships = division.sector.berths.tolist(), division.members.tolist()
    scores = np.empty((division.members.searchsorted(horizon.waiting), len(berths)))
    score_waiting(stage, scores)
    free = [column for column, berth in enumerate(berths) if horizon.view.berths[berth].free]
    ranked = sorted(
        (row[column], place, column) for place, row in enumerate(scores.tolist()) for column in free
    )
    return [(berths[column], ships[place]) for score, place, column in ranked if score < np.inf]


def _ideas(offers: list[Starts], pairs: list[tuple[int, int]]) -> Iterator[Starts]:
    yield from offers
    best = offers[0]
    for begun in (best, {}):
        yield _filled(begun, pairs)
    for held in list(best)[:_MOST_HOLDS]:
        yield {berth: ship for berth, ship in best.items() if berth != held}
    possible, berth_of = set(pairs), {ship: berth for berth, ship in best.items()}
    for berth, ship in pairs:
        variant = {place: other for place, other in best.items() if other != ship} | {berth: ship}
        if berth in best and ship in berth_of and (berth_of[ship], best[berth]) in possible:
            variant[berth_of[ship]] = best[berth]
        yield variant


def _filled(starts: Starts, pairs: list[tuple[int, int]]) -> Starts:
    """These starts, and more by the dispatch rule until no berth is held."""
    filled = dict(starts)
    for berth, ship in pairs:
        if berth not in filled and ship not in filled.values():
            filled[berth] = ship
    return filled
