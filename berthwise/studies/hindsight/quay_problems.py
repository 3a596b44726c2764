"""Some of a replication's calls as a problem for the optimizer, with the truth known."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from itertools import takewhile

from optimizer.api import FixedStay, Mode, Quay, QuayProblem, Ship, Windows
from scenarios.traffic.case import Replication
from terminal.model.calls import Minutes, handling_minutes
from terminal.model.quays import centimetres

# A ship's windows are listed until this long after it left under a rule. From then on it may always move.
_WINDOWS_BEYOND_MIN = 7 * 24 * 60
_FOR_EVER = 2**40


class QuayProblems:
    """Without fixed stays, each problem is a relaxation: its best schedule costs no more than the true one.

    A ship's arrival there is the end of its approach. Its windows hold the tide, and the closures of all its
    places. Outages and slowdowns are left out. `usual_end_min` is when each ship leaves under some rule.
    """

    def __init__(self, drawn: Replication, usual_end_min: Minutes) -> None:
        self._calls, self._briefing, self._usual_end = drawn.calls, drawn.briefing, usual_end_min
        self._outages = [own for own in drawn.disruptions if own.kind == "outage"]
        self._closures = [own for own in drawn.disruptions if own.kind == "closure" and not own.is_partial]
        berths, quays = drawn.briefing.berths, drawn.briefing.quays
        self._at_berths = handling_minutes(drawn.calls.work_min, berths) * drawn.calls.fits(berths)
        # Depths and drafts go by their rank, which no rounding can upset.
        self._depths_m = sorted({depth_m for quay in quays for _, depth_m in quay.depths})
        self._quays = [Quay(separate=True)] * len(berths) + [
            Quay(
                centimetres(quay.length_m),
                centimetres(quay.clearance_m),
                tuple((centimetres(to_m), self._rank(depth_m)) for to_m, depth_m in quay.depths),
                quay.cranes,
            )
            for quay in quays
        ]

    def of(self, calls: Iterable[int], fixed: Sequence[FixedStay] = ()) -> QuayProblem:
        """The problem of these calls, around some fixed stays."""
        ships = [self._ship(call) for call in calls]
        return QuayProblem(self._quays, ships, fixed, self._briefing.changeover_min)

    def outages(self) -> Iterator[FixedStay]:
        """Each outage as a stay that keeps ships away. In truth a ship may lie through one."""
        for outage in self._outages:
            for number in outage.berths:
                quay, (low, high) = self._quays[number], outage.stretch_cm
                low, high = int(max(0, low)), int(min(quay.length_cm, high))
                if outage.cranes and quay.cranes:
                    yield FixedStay(
                        number, outage.start_min, outage.end_min, cranes=min(outage.cranes, quay.cranes)
                    )
                elif not outage.is_partial or (not outage.cranes and low < high):
                    yield FixedStay(number, outage.start_min, outage.end_min, low, high - low)

    def _rank(self, depth_m: float) -> int:
        return bisect_left(self._depths_m, depth_m)

    def _ship(self, call: int) -> Ship:
        calls, briefing = self._calls, self._briefing
        modes = [
            Mode(berth, 0, minutes) for berth, minutes in enumerate(self._at_berths[call].tolist()) if minutes
        ]
        modes += [
            Mode(number, cranes, calls.quay_handling_min(call, quay, cranes))
            for number, quay in enumerate(briefing.quays, len(briefing.berths))
            for cranes in calls.crane_choices(call, quay)
        ]
        length_m, places = calls.length_m.item(call), {mode.quay for mode in modes}
        return Ship(
            calls.arrival_min.item(call) + briefing.approach_min,
            tuple(modes),
            0 if math.isnan(length_m) else centimetres(length_m),
            self._rank(calls.draft_m.item(call)),
            berthing_windows=self._windows(call, places, briefing.approach_min),
            sailing_windows=self._windows(call, places, 0),
        )

    def _windows(self, call: int, places: set[int], after_setting_out_min: int) -> Windows | None:
        channel, draft_m = self._briefing.channel, self._calls.draft_m.item(call)
        since, until = self._calls.arrival_min.item(call), self._usual_end.item(call) + _WINDOWS_BEYOND_MIN
        windows = [(since, until)]
        if channel is not None and channel.restricts(draft_m):
            passages = channel.passages(draft_m, self._briefing.approach_min, since)
            windows = [
                (opens + after_setting_out_min, closes + after_setting_out_min)
                for opens, closes in takewhile(lambda window: window[0] < until, passages)
            ]
        for closure in self._closures:
            if since < closure.end_min and closure.start_min < until and places <= set(closure.berths):
                before = [(opens, min(closes, closure.start_min - 1)) for opens, closes in windows]
                after = [(max(opens, closure.end_min), closes) for opens, closes in windows]
                windows = [(opens, closes) for opens, closes in before + after if opens <= closes]
        joined: list[tuple[int, int]] = []
        for opens, closes in sorted([*windows, (until, _FOR_EVER)]):
            if joined and opens <= joined[-1][1] + 1:
                joined[-1] = joined[-1][0], max(joined[-1][1], closes)
            else:
                joined.append((opens, closes))
        return None if joined == [(since, _FOR_EVER)] else tuple(joined)
