"""The candidate decisions: what the optimizer's schedules start now, and near variants of the best."""

from collections.abc import Hashable, Iterator, Sequence
from itertools import count, takewhile

import numpy as np

from optimizer.api import Result
from optimizer.kernels.arrays import Integers
from terminal.model.berths import Berth
from terminal.policies.rolling import parameters
from terminal.policies.rolling.futures.rollout import RolloutSetup, score_waiting
from terminal.policies.rolling.planning.commitments import Commitments, within_freeze
from terminal.policies.rolling.planning.horizon import Horizon, Starts, starts_of
from terminal.policies.rolling.planning.subproblems import Subproblem


def list_candidates(
    horizon: Horizon,
    commitments: Commitments,
    subproblem: Subproblem,
    setup: RolloutSetup,
    result: Result,
    all_berths: Sequence[Berth],
) -> tuple[list[Starts], Integers]:
    """The candidates for a subproblem's berths, and the sequence of ships that begins each one's rollout.

    After its starts, each is left to the dispatch rule. The swarm's best also enters with the ships that it
    serves next, since the rule would miss the point of a plan that holds a berth for long.
    """
    planned_starts = [starts_of(horizon, schedule) for schedule in (result.schedule, *result.alternatives)]
    candidates = _distinct(
        horizon, commitments, subproblem, _pairs(horizon, subproblem, setup), planned_starts, all_berths
    )
    candidates.insert(0, candidates[0])
    column = {berth: place for place, berth in enumerate(subproblem.group.berths.tolist())}
    row = {ship: place for place, ship in enumerate(subproblem.members.tolist())}
    sequences = np.full((len(candidates), 1 + parameters.SEQUENCE_SHIPS, len(column)), -1)
    for number, starts in enumerate(candidates):
        for berth, ship in starts.items():
            sequences[number, 0, column[berth]] = row[ship]
    steps = dict.fromkeys(column, 0)
    until = horizon.view.now_min + parameters.SEQUENCE_STAYS * subproblem.group.stay_min
    plan = sorted(zip(result.schedule.start.tolist(), result.schedule.berth.tolist(), count(), strict=False))
    for _, berth, ship in takewhile(lambda slot: slot[0] <= until, plan):
        if ship in row and ship not in candidates[0].values() and steps[berth] < parameters.SEQUENCE_SHIPS:
            steps[berth] += 1
            sequences[0, steps[berth], column[berth]] = row[ship]
    first = 0 if any(steps.values()) and len(candidates) > 2 else 1
    return candidates[first:], sequences[first:]


def _distinct(
    horizon: Horizon,
    commitments: Commitments,
    subproblem: Subproblem,
    pairs: list[tuple[int, int]],
    planned_starts: list[Starts],
    all_berths: Sequence[Berth],
) -> list[Starts]:
    """Different decisions, all within the freeze. That of the swarm's best comes first."""
    berths = subproblem.group.berths.tolist()
    # Berths that are built alike differ only in their disruptions and in who was promised them.
    distinct = commitments.change_min or commitments.due or horizon.view.disruptions
    kind: dict[int, Hashable] = {berth: berth if distinct else all_berths[berth][1:] for berth in berths}
    planned_starts = [
        {berth: ship for berth, ship in starts.items() if berth in kind} for starts in planned_starts
    ]
    candidates: dict[Hashable, Starts] = {}
    for variant in _variants(planned_starts, pairs):
        starts = {
            berth: ship
            for berth, ship in within_freeze(horizon, commitments, variant).items()
            if berth in kind
        }
        candidates.setdefault(frozenset((kind[berth], ship) for berth, ship in starts.items()), starts)
        if len(candidates) == parameters.MOST_CANDIDATES:
            break
    return list(candidates.values())


def _pairs(horizon: Horizon, subproblem: Subproblem, setup: RolloutSetup) -> list[tuple[int, int]]:
    """Every free berth with every waiting ship that fits it, in the order of the dispatch rule."""
    berths, ships = subproblem.group.berths.tolist(), subproblem.members.tolist()
    scores = np.empty((subproblem.members.searchsorted(horizon.waiting), len(berths)))
    score_waiting(setup, scores)
    free = [column for column, berth in enumerate(berths) if horizon.view.berths[berth].free]
    ranked = sorted(
        (row[column], place, column) for place, row in enumerate(scores.tolist()) for column in free
    )
    return [(berths[column], ships[place]) for score, place, column in ranked if score < np.inf]


def _variants(planned_starts: list[Starts], pairs: list[tuple[int, int]]) -> Iterator[Starts]:
    yield from planned_starts
    best = planned_starts[0]
    for begun in (best, {}):
        yield _filled(begun, pairs)
    for held in list(best)[: parameters.MOST_HOLDS]:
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
