"""Finding the times at which a port was closed, from silences in its log that chance cannot explain.

There are three signs. Ships waited although they had room. The ships alongside all stayed unusually long.
They then sailed together. The second and third still show in a saturated port, where no ship ever has room.
Each sign is measured as a surprise, the negative logarithm of how often this very log shows the like.
"""

import math
from typing import NamedTuple

import numpy as np

from scenarios.files.cells import Flags, Floats
from scenarios.logs.quay.movements import Movements

SHORTEST_HOURS = 12.0
"""A shorter silence is a night or a tide."""
FALSE_ALARM = 0.05
"""The chance allowed of finding a closure in a log that has none."""
_USUAL_IDLE_HOURS = 3.0
"""A ship with room may take this long to berth without that needing a cause."""
_PRIOR_IDLE_COUNT, _PRIOR_IDLE_HOURS = 10, 1.5
"""Before the log is seen, longer idle times exceed that by so much, with the weight of so many."""
_DAY_HOURS, _RARE_SHARE = 24.0, 0.02
"""If two ships with room wait so long while none berths, it is enough that this is so rare in the log."""
_MOST_SURPRISE_OF_STAYS = 6.0
"""Long stays alone prove nothing: large ships may meet by chance."""
_LONG_STAY_SHARE = 0.95
"""They do if the silence alone lasted longer than this share of all stays."""
_SIGNS_BY_CHANCE = 1.0
"""A sum of surprises is larger than a single one by chance alone."""
_TOGETHER_HOURS = 1.0
"""Ships that sail within this time of one another may have been released together."""


class Span(NamedTuple):
    start: float
    end: float


def find_closures(ships: Movements, approach_h: float, changeover_h: float) -> list[Span]:
    """The closures, in order. Each held at least two ships, so none stands for one ship's own delay."""
    moves = np.unique(np.concatenate([ships.berthed, ships.sailed]))
    berthings = np.unique(ships.berthed)
    if len(berthings) < 2:
        return []
    first, second = _waiting_with_room(ships, moves, approach_h, changeover_h)
    # Within a gap between berthings, room only grows and ships only arrive.
    gap_starts = np.searchsorted(moves, berthings)
    ends = berthings[1:]
    idle_from, both_from = (np.minimum.reduceat(times, gap_starts)[:-1] for times in (first, second))
    idle = np.maximum(0, ends - idle_from)
    # Ships that arrived before the log began are missing from it, so its first days seem to have room.
    settled = ships.arrival.min() + np.quantile(ships.sailed - ships.arrival, 0.5)
    threshold = math.log(len(ships) / FALSE_ALARM)
    # A ship that berths as another leaves may have lacked something besides room, such as cranes.
    followed = _follows_sailing(ships, berthings, changeover_h)[1:]
    idle_surprise = np.where(
        followed,
        _idle_surprise(idle * followed, 2 * threshold) / 2,
        _idle_surprise(idle * ~followed, threshold),
    )
    both_idle = ends - both_from
    for_a_day = ~followed & (both_idle >= _DAY_HOURS) & (idle_surprise > -math.log(_RARE_SHARE))
    usual_gap = float(np.median(np.diff(moves))) / math.log(2)

    def beginning(last_move: float, needed_from: float) -> float:
        """Halfway to when a ship first should have moved, but no later than the next move was due."""
        return last_move + min(usual_gap, (needed_from - last_move) / 2)

    found = []
    for gap in np.flatnonzero(for_a_day | ((idle_surprise > threshold) & (both_idle > _USUAL_IDLE_HOURS))):
        last_move = moves[np.searchsorted(moves, idle_from[gap], side="right") - 1]
        found.append(Span(beginning(last_move, idle_from[gap]), ends[gap]))
    stays = _Stays(ships, moves)
    for gap in np.flatnonzero(np.diff(moves) > SHORTEST_HOURS):
        start, end = moves[gap], moves[gap + 1]
        released, together = stays.sailing_together(end)
        # One ship that sails ends a silence in the usual way.
        held_two = released >= 2 or (not released and second[gap] < end - _USUAL_IDLE_HOURS)
        surprise = min(stays.all_staying(start, end), _MOST_SURPRISE_OF_STAYS) + together
        if first[gap] < end:
            around = np.searchsorted(berthings, start, side="right") - 1
            surprise += max(0.0, idle_surprise[around] * (end - first[gap]) / idle[around] - 1)
        if (held_two and surprise > threshold + _SIGNS_BY_CHANCE) or stays.outlasted(start, end, threshold):
            found.append(Span(beginning(start, min(first[gap], end)), end))
    return [
        span for span in _joined(found) if span.end - span.start >= SHORTEST_HOURS and span.start > settled
    ]


def _waiting_with_room(
    ships: Movements, moves: Floats, approach_h: float, changeover_h: float
) -> tuple[Floats, Floats]:
    """For the time after each move: from when a first and a second ship could have berthed, and did not."""
    first, second = np.full((2, len(moves)), np.inf)
    ready = ships.arrival + approach_h
    lows = np.maximum(0, np.searchsorted(moves, ready, side="right") - 1)
    highs = np.searchsorted(moves, ships.berthed)
    for calls in ships.terminals():
        taken = ships.taken(calls, ships.berthed, ships.sailed, moves)
        sailings = np.concatenate([[-np.inf], np.sort(ships.sailed[calls])])
        cleared = np.maximum(
            moves, sailings[np.searchsorted(sailings, moves, side="right") - 1] + changeover_h
        )
        for call in calls[(ships.berthed > ready)[calls]].tolist():
            during = slice(lows[call], highs[call])
            has_room = taken[during] + ships.size[call] <= ships.room[call] + 1e-6
            since = np.where(has_room, np.maximum(ready[call], cleared[during]), np.inf)
            second[during] = np.minimum(second[during], np.maximum(first[during], since))
            first[during] = np.minimum(first[during], since)
    return first, second


def _follows_sailing(ships: Movements, berthings: Floats, changeover_h: float) -> Flags:
    """Whether a ship that berths at each of these times does so just after another left its terminal."""
    follows = np.zeros(len(berthings), bool)
    for calls in ships.terminals():
        sailings, berthed = np.sort(ships.sailed[calls]), ships.berthed[calls]
        since = berthed - 1.5 * changeover_h - 0.1
        near = np.searchsorted(sailings, berthed, side="right") > np.searchsorted(sailings, since)
        follows[np.searchsorted(berthings, berthed[near])] = True
    return follows


def _idle_surprise(idle: Floats, threshold: float) -> Floats:
    """How unusual each idle time is, by an exponential tail fitted to those that are not too unusual."""
    excess = np.maximum(0, idle - _USUAL_IDLE_HOURS)
    usual = (excess > 0) & (idle < SHORTEST_HOURS)
    while True:
        count = int(usual.sum())
        mean = (excess[usual].sum() + _PRIOR_IDLE_COUNT * _PRIOR_IDLE_HOURS) / (count + _PRIOR_IDLE_COUNT)
        surprise: Floats = np.where(excess > 0, math.log((len(idle) + 1) / (count + 1)) + excess / mean, 0)
        more = (excess > 0) & (surprise <= threshold) & ~usual
        if not more.any():
            return surprise
        usual |= more


class _Stays:
    """How long the log's ships stay, and how closely their sailings follow one another."""

    def __init__(self, ships: Movements, moves: Floats) -> None:
        self._ships = ships
        self._lengths = np.sort(ships.sailed - ships.berthed)
        self._sailings = np.sort(ships.sailed)
        # Sailings just after a silence are the ones in question, and are no measure of the usual.
        reopenings = np.concatenate([[-np.inf], moves[1:][np.diff(moves) > SHORTEST_HOURS]])
        since = self._sailings[1:] - reopenings[np.searchsorted(reopenings, self._sailings[1:], "right") - 1]
        self._headways = np.sort(np.diff(self._sailings)[since > _TOGETHER_HOURS])

    def all_staying(self, start: float, end: float) -> float:
        """The surprise that every ship alongside at the start is still there at the end."""
        berthed = self._ships.berthed[(self._ships.berthed <= start) & (self._ships.sailed > start)]
        lasting = [
            len(self._lengths) + 1 - np.searchsorted(self._lengths, time - berthed - 1e-6)
            for time in (start, end)
        ]
        return float(np.log(lasting[0] / lasting[1]).sum())

    def outlasted(self, start: float, end: float, threshold: float) -> bool:
        """Whether several ships lay still for longer than nearly any stay takes, beyond chance."""
        alongside = int(((self._ships.berthed <= start) & (self._ships.sailed > start)).sum())
        if alongside < 2 or end - start <= np.quantile(self._lengths, _LONG_STAY_SHARE):
            return False
        # An exponential tail, since the longest stays are the very ones in question.
        usual, long = np.quantile(self._lengths, [1 - 5 * (1 - _LONG_STAY_SHARE), _LONG_STAY_SHARE])
        beyond = (end - start - long) / max(long - usual, _TOGETHER_HOURS) * math.log(5)
        surprise = alongside * (beyond - math.log(1 - _LONG_STAY_SHARE))
        return bool(surprise > threshold + _SIGNS_BY_CHANCE)

    def sailing_together(self, time: float) -> tuple[int, float]:
        """How many ships sail at about this time, and the surprise at that, beyond what chance gives."""
        low, high = np.searchsorted(self._sailings, [time, time + _TOGETHER_HOURS])
        as_close = np.searchsorted(self._headways, np.diff(self._sailings[low:high]) + 1e-6)
        surprises = np.log((len(self._headways) + 1) / (as_close + 1))
        return int(high - low), float(np.maximum(0, surprises - _SIGNS_BY_CHANCE).sum())


def _joined(spans: list[Span]) -> list[Span]:
    joined: list[Span] = []
    for span in sorted(spans):
        if joined and span.start <= joined[-1].end:
            joined[-1] = Span(joined[-1].start, max(span.end, joined[-1].end))
        else:
            joined.append(span)
    return joined
