"""The decisions that are worth racing: what the swarm's schedules start now, and near variants of the best."""

from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from terminal.berths import Berth
from terminal.policies.rolling.divisions import Division
from terminal.policies.rolling.horizon import Horizon, Starts
from terminal.policies.rolling.playout import Stage, score_waiting
from terminal.policies.rolling.promises import Bonds, within_freeze

_MOST_PROPOSALS = 10
_MOST_HOLDS = 3


def propose(
    horizon: Horizon,
    bonds: Bonds,
    division: Division,
    stage: Stage,
    offers: list[Starts],
    quay: Sequence[Berth],
) -> list[Starts]:
    """Different decisions for a division's berths, all within the freeze. The swarm's best comes first."""
    berths = division.sector.berths.tolist()
    # Berths that are built alike differ only in their disruptions and in who was promised them.
    distinct = bonds.change_min or bonds.due or horizon.view.disruptions
    kind: dict[int, Hashable] = {berth: berth if distinct else quay[berth][1:] for berth in berths}
    offers = [{berth: ship for berth, ship in offer.items() if berth in kind} for offer in offers]
    proposals: dict[Hashable, Starts] = {}
    for idea in _ideas(offers, _pairs(horizon, division, stage)):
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
