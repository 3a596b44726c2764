"""The candidate decisions: what the optimizer's schedules start now, and near variants of the best."""

from collections.abc import Hashable, Iterator, Sequence
from itertools import count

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
    frozen = [
        (commitments.last.berth.item(ship), ship)
        for ship in sorted(np.flatnonzero(commitments.frozen).tolist(), key=commitments.latest.item)
    ]
    sequences = [sequence_of(subproblem, starts, frozen) for starts in candidates]
    until = horizon.view.now_min + parameters.SEQUENCE_STAYS * subproblem.group.stay_min
    plan = sorted(zip(result.schedule.start.tolist(), result.schedule.berth.tolist(), count(), strict=False))
    soon = [(berth, ship) for start, berth, ship in plan if start <= until or commitments.frozen[ship]]
    planned = sequence_of(subproblem, candidates[0], soon)
    if len(candidates) > 1 and (planned != sequences[0]).any():
        return [candidates[0], *candidates], np.array([planned, *sequences])
    return candidates, np.array(sequences)


def sequence_of(subproblem: Subproblem, starts: Starts, later: list[tuple[int, int]]) -> Integers:
    """These starts and then these pairs of a berth and a ship, as the sequence of a rollout."""
    berths, ships = subproblem.group.berths.tolist(), subproblem.members.tolist()
    sequence = np.full((1 + parameters.SEQUENCE_SHIPS, len(berths)), -1)
    for berth, ship in starts.items():
        sequence[0, berths.index(berth)] = ships.index(ship)
    steps = dict.fromkeys(berths, 0)
    for berth, ship in later:
        if steps.get(berth, np.inf) < parameters.SEQUENCE_SHIPS and ship not in starts.values():
            steps[berth] += 1
            sequence[steps[berth], berths.index(berth)] = ships.index(ship)
    return sequence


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
    distinct, told = commitments.due or horizon.view.disruptions, commitments.last.berth.tolist()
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
        key = frozenset((kind[berth], ship, berth == told[ship]) for berth, ship in starts.items())
        candidates.setdefault(key, starts)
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
