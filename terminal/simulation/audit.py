"""The check of every run against the truth. It shares no code with the policies or the port's own logic.

It reads the fields of the model's values, and calls none of their methods. `audit_times` does its arithmetic.
"""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from terminal.model.advice import SLOWEST_SPEED_SHARE
from terminal.model.berths import Berth
from terminal.model.calls import Calls, Minutes, Numbers
from terminal.model.disruptions import Disruption
from terminal.model.quays import Quay
from terminal.model.view import Briefing
from terminal.simulation.audit_times import Water, during, in_force, next_free, work_ends

_Finding = tuple[Minutes, NDArray[np.bool_], str]
"""Some calls, which of them break a rule, and how."""


class AuditError(RuntimeError):
    """A finished run breaks a rule of the port. That is a fault in Berthwise, never in the input."""


class Stays(NamedTuple):
    """Where and when each call was served. At a separate berth, `from_m` is NaN and `cranes` is 0."""

    berth: Minutes
    start_min: Minutes
    end_min: Minutes
    from_m: Numbers
    cranes: Minutes

    @classmethod
    def at_berths(cls, berth: Minutes, start_min: Minutes, end_min: Minutes) -> "Stays":
        return cls(berth, start_min, end_min, np.full(len(berth), np.nan), np.zeros(len(berth), np.int64))


class Slowing(NamedTuple):
    """Per call: how much later it came on advice, when it first slowed down, and the fuel that this saved.

    Fuel is in minutes of sailing at the usual speed. A ship that never slowed has its arrival as `from_min`.
    """

    slowed_min: Minutes
    from_min: Minutes
    fuel_saved_min: Numbers


def audit(
    calls: Calls,
    briefing: Briefing,
    disruptions: Sequence[Disruption],
    stays: Stays,
    slowing: Slowing | None = None,
) -> None:
    """Raise AuditError unless every call was served once, in a way that could really have happened."""
    at_sea = _at_sea(calls, briefing, stays, slowing) if slowing else ()
    for ships, broken, cause in chain(_Audit(calls, briefing, disruptions, stays).findings(), at_sea):
        if broken.any():
            raise AuditError(f"call {calls.call[ships[broken.argmax()]]} {cause}")


def _at_sea(calls: Calls, briefing: Briefing, stays: Stays, slowing: Slowing) -> Iterator[_Finding]:
    """The rules of arrival advice. An arrival is rounded up to the minute."""
    everyone, (slowed, from_min, saved) = np.arange(len(calls)), slowing
    slowest = SLOWEST_SPEED_SHARE if calls.slowest_speed_share is None else calls.slowest_speed_share
    usual_min = calls.arrival_min - from_min
    yield everyone, slowed < 0, "sailed faster than it would have"
    yield everyone, (slowed > 0) & (usual_min <= 0 if briefing.advises_arrivals else True), "slowed unadvised"
    yield everyone, (usual_min + slowed - 1) * slowest > usual_min, "sailed slower than it can"
    in_port = calls.arrival_min + slowed + briefing.approach_min
    yield everyone, stays.start_min < in_port, "berthed in time that it had given up"
    # No way to lose so much time saves more than one even speed does.
    most = usual_min * (1 - (usual_min / np.maximum(1, usual_min + slowed)) ** 2)
    yield everyone, (saved < -1e-3) | (saved > most + 1e-3), "saved more fuel than slowing down can"


class _Audit:
    """The rules in order. Each may take those before it as kept."""

    def __init__(
        self, calls: Calls, briefing: Briefing, disruptions: Sequence[Disruption], stays: Stays
    ) -> None:
        self._calls, self._briefing, self._disruptions, self._stays = calls, briefing, disruptions, stays
        until = int(stays.end_min.max(initial=0))
        self._water = Water(briefing.channel, calls.draft_m, briefing.approach_min, until)

    def findings(self) -> Iterator[_Finding]:
        calls, briefing, (berth, start, end, *_) = self._calls, self._briefing, self._stays
        places: list[Berth | Quay] = [*briefing.berths, *briefing.quays]
        everyone = np.arange(len(calls))
        yield everyone, (berth < 0) | (berth >= len(places)), "was never served"
        yield everyone, start < calls.arrival_min, "started before it arrived"
        yield (
            everyone,
            start < calls.arrival_min + briefing.approach_min,
            "berthed before its approach was over",
        )
        tidal = np.flatnonzero(self._water.matters)
        yield (
            tidal,
            self._water.lacks(tidal, start[tidal] - briefing.approach_min),
            "lacked water on its way in",
        )
        yield tidal, self._water.lacks(tidal, end[tidal]), "lacked water on its way out"
        for number, place in enumerate(places):
            ships = np.flatnonzero(berth == number)
            ships = ships[np.argsort(start[ships], kind="stable")]
            bound_to = calls.terminal[ships]
            yield (
                ships,
                (bound_to != "") & (bound_to != place.terminal),
                "lay at another terminal than its own",
            )
            own = [disruption for disruption in self._disruptions if number in disruption.berths]
            if isinstance(place, Berth):
                yield from self._at_berth(ships, place, own)
            else:
                yield from self._along_quay(ships, place)
                yield from self._cranes(ships, place, own)
                yield from self._times_at_quay(ships, place, own)

    def _at_berth(self, ships: Minutes, berth: Berth, disruptions: list[Disruption]) -> Iterator[_Finding]:
        calls, (_, start, end, from_m, cranes) = self._calls, self._stays
        pause = start[ships[1:]] - end[ships[:-1]]
        yield ships[1:], pause < 0, f"overlaps another at berth {berth.name}"
        yield ships[1:], pause < self._briefing.changeover_min, f"took berth {berth.name} in its changeover"
        yield ships, calls.length_m[ships] > berth.length_m, f"is too long for berth {berth.name}"
        yield ships, calls.draft_m[ships] > berth.depth_m, f"is too deep for berth {berth.name}"
        yield ships, ~np.isnan(from_m[ships]) | (cranes[ships] != 0), "has a metre or cranes at a berth"
        whole = [own for own in disruptions if not own.cranes and own.from_m is None and own.to_m is None]
        yield from self._times(ships, calls.work_min[ships] / berth.speed, whole)

    def _ends_cm(self, ships: Minutes) -> tuple[Numbers, Numbers]:
        low = np.rint(100 * self._stays.from_m[ships])
        return low, low + np.rint(100 * self._calls.length_m[ships])

    def _along_quay(self, ships: Minutes, quay: Quay) -> Iterator[_Finding]:
        low, high = self._ends_cm(ships)
        within = (low >= 0) & (high >= low) & (high <= round(100 * quay.length_m))
        yield ships, ~within, f"does not lie within quay {quay.name}"
        begin = 0
        for to_m, depth_m in quay.depths:
            over = (low < round(100 * to_m)) & (high > begin)
            yield (
                ships,
                over & (self._calls.draft_m[ships] > depth_m),
                f"is too deep for its place at {quay.name}",
            )
            begin = round(100 * to_m)
        came, left = self._stays.start_min[ships], self._stays.end_min[ships]
        # Each ship meets those that berth after it, up to the first that comes after its changeover.
        first = later = np.arange(len(ships))
        stop = came.searchsorted(left + self._briefing.changeover_min)
        while (more := later + 1 < stop[first]).any():
            first, later = first[more], later[more] + 1
            gap = np.maximum(low[later] - high[first], low[first] - high[later])
            near, together = gap < round(100 * quay.clearance_m), came[later] < left[first]
            yield ships[later], together & (gap < 0), f"overlaps another at quay {quay.name}"
            yield ships[later], together & near, f"lies within the clearance of another at quay {quay.name}"
            yield ships[later], near, f"took a stretch of quay {quay.name} in its changeover"

    def _moves(self, ships: Minutes) -> Numbers:
        work = self._calls.crane_work
        return np.full(len(ships), np.nan) if work is None else work.moves[ships]

    def _cranes(self, ships: Minutes, quay: Quay, disruptions: list[Disruption]) -> Iterator[_Finding]:
        cranes, work = self._stays.cranes[ships], self._calls.crane_work
        if quay.cranes is None or work is None:
            yield ships, cranes != 0, "has cranes where none are counted"
            return
        has_moves = ~np.isnan(self._moves(ships))
        fewest = np.maximum(work.fewest_cranes[ships], has_moves)
        most = np.maximum(fewest, work.most_cranes[ships] * has_moves)
        yield ships, cranes < fewest, "has fewer cranes than it needs"
        yield ships, cranes > most, "has more cranes than it can use"
        came = self._stays.start_min[ships]
        used = in_force(came, came, self._stays.end_min[ships], cranes)
        yield ships, used > quay.cranes, f"takes more cranes than quay {quay.name} has left"
        outages = [(own.start_min, own.end_min, own.cranes) for own in disruptions if own.kind == "outage"]
        out = in_force(came, *np.array(outages, np.int64).reshape(-1, 3).T)
        yield ships, (cranes > 0) & (used + out > quay.cranes), "took a crane that was out of use"

    def _times_at_quay(self, ships: Minutes, quay: Quay, disruptions: list[Disruption]) -> Iterator[_Finding]:
        cranes, moves = self._stays.cranes[ships], self._moves(ships)
        rate = quay.crane_moves_per_hour * np.maximum(cranes, 1) ** float(quay.crane_exponent)
        by_moves = 60 * (quay.fixed_hours + moves / rate)
        work = np.where((cranes > 0) & ~np.isnan(moves), by_moves, self._calls.work_min[ships]) / quay.speed
        by_stretch: dict[tuple[float | None, float | None], list[Disruption]] = {(None, None): []}
        for own in disruptions:
            if own.cranes and own.kind != "slowdown":
                continue
            share = min(1, own.cranes / quay.cranes) if own.cranes and quay.cranes else None
            felt = own if share is None else own._replace(factor=1 - share * (1 - own.factor))
            by_stretch.setdefault((own.from_m, own.to_m), []).append(felt)
        low, high = self._ends_cm(ships)
        struck = np.ones((len(ships), len(by_stretch)), np.bool_)
        for column, (from_m, to_m) in enumerate(by_stretch):
            if from_m is not None:
                struck[:, column] &= high > round(100 * from_m)
            if to_m is not None:
                struck[:, column] &= low < round(100 * to_m)
        for pattern in np.unique(struck, axis=0):
            alike = (struck == pattern).all(axis=1)
            felt_here = [
                own for hit, some in zip(pattern, by_stretch.values(), strict=True) if hit for own in some
            ]
            yield from self._times(ships[alike], work[alike], felt_here)

    def _times(self, ships: Minutes, work_min: Numbers, disruptions: list[Disruption]) -> Iterator[_Finding]:
        """The berthing, handling and sailing of ships that all feel the same disruptions."""
        came, left = self._stays.start_min[ships], self._stays.end_min[ships]
        closures = [disruption for disruption in disruptions if disruption.kind == "closure"]
        outages = [disruption for disruption in disruptions if disruption.kind == "outage"]
        yield ships, during(came, closures + outages), "berthed during a closure or an outage"
        yield ships, during(left, closures), "sailed during a closure"
        needed = np.maximum(1, np.rint(work_min))
        yield ships, left < work_ends(came, needed - 1e-4, disruptions), "left before its handling was done"
        ready = next_free(work_ends(came, needed, disruptions), closures)
        late, tidal = ready < left, self._water.matters[ships]
        yield ships, late & ~tidal, "stayed after its handling was done"
        for which, minute in _each_minute(np.flatnonzero(late), ready, left):
            could_sail = self._water.suffices(ships[which], minute) & ~during(minute, closures)
            yield ships[which], could_sail, "stayed after its handling was done, though it had water"


def _each_minute(which: Minutes, begin: Minutes, end: Minutes) -> Iterator[tuple[Minutes, Minutes]]:
    """Every minute of some spans, with its span, in batches that take little memory."""
    for first in range(0, len(which), 100):
        batch = which[first : first + 100]
        minutes = end[batch] - begin[batch]
        yield (
            batch.repeat(minutes),
            np.arange(minutes.sum()) + (end[batch] - minutes.cumsum()).repeat(minutes),
        )
