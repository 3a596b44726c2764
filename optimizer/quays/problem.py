"""The continuous berth allocation problem, with quay cranes and time windows.

Times are whole numbers in any one unit, and lengths are whole centimetres. A separate berth is a quay that
holds one ship, so that berths with windows, and berths beside quays, are this problem too.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from optimizer.errors import ProblemError

Windows = tuple[tuple[int, int], ...]
"""Spans of time with both ends included, in order and apart."""

MOST_SHIPS = 10_000
MOST_MODES = 500_000
LONGEST_SPAN = 2**52
"""From the first arrival to the last time of any schedule. Such times are exact as floats too."""


class Quay(NamedTuple):
    """A straight quay, or with `separate` a berth that holds one ship of any length, at centimetre 0.

    Attributes:
        clearance_cm: Between neighbours. None is needed at the ends.
        depths: Each stretch's upper end and its depth, in order from centimetre 0. Empty if deep enough.
        cranes: Those of the ships alongside add up to at most this. None if they are not counted.
        fixed_cranes: A ship keeps the same adjacent cranes, and ships alongside have theirs in quay order.
        opens, closes: The earliest start and the latest end there.
    """

    length_cm: int = 0
    clearance_cm: int = 0
    depths: tuple[tuple[int, int], ...] = ()
    cranes: int | None = None
    fixed_cranes: bool = False
    separate: bool = False
    opens: int | None = None
    closes: int | None = None


class Mode(NamedTuple):
    """One way to serve a ship: at a quay with so many cranes, which takes this long and costs this extra."""

    quay: int
    cranes: int
    handling: int
    cost: float = 0.0


class Ship(NamedTuple):
    """A ship starts within a berthing window, and ends, once handled, within a sailing window.

    It keeps its place and its cranes until it ends. Beside its mode's cost, it costs
    `weight * (end - arrival) + wait_cost * (start - arrival) + late_cost * max(0, end - due)`, and at a quay
    that is not `separate`, `distance_cost` for each metre between its lower end and `preferred_cm`.

    Attributes:
        modes: No two have the same quay and cranes. Handling takes at least 1.
        latest: The latest end.
        berthing_windows, sailing_windows: None for any time.
    """

    arrival: int
    modes: tuple[Mode, ...]
    length_cm: int = 0
    draft_cm: int = 0
    latest: int | None = None
    berthing_windows: Windows | None = None
    sailing_windows: Windows | None = None
    weight: float = 1.0
    wait_cost: float = 0.0
    due: int = 0
    late_cost: float = 0.0
    preferred_cm: int = 0
    distance_cost: float = 0.0


class FixedStay(NamedTuple):
    """A ship that is fixed in place, or a closed stretch, or with no length some cranes out of work.

    Ships keep the quay's clearance and changeover from it as from each other. It costs nothing.
    `first_crane` counts from 1, and matters only with fixed cranes.
    """

    quay: int
    start: int
    end: int
    from_cm: int = 0
    length_cm: int = 0
    cranes: int = 0
    first_crane: int = 1


class QuayProblem:
    """Ships to be given a mode, a place and a start, at the least total cost.

    Two ships at one quay keep its clearance, unless one starts at least `changeover` after the other ends.
    At a separate berth, any fixed stay fills it.

    Attributes:
        origin: The first arrival.
        horizon: A time by which any schedule without needless idling has ended.
    """

    def __init__(
        self,
        quays: Sequence[Quay],
        ships: Sequence[Ship],
        fixed: Sequence[FixedStay] = (),
        changeover: int = 0,
    ) -> None:
        self.quays, self.ships, self.fixed = tuple(quays), tuple(ships), tuple(fixed)
        self.changeover = changeover
        modes = sum(len(ship.modes) for ship in ships)
        for size, limit, what in (
            (len(ships), MOST_SHIPS, "ships"),
            (modes, MOST_MODES, "ways to serve them"),
        ):
            if size > limit:
                raise ProblemError(f"too large: {size:,} {what}, and the limit is {limit:,}")
        for number, ship in enumerate(ships):
            if cause := next(self._faults(ship), None):
                raise ProblemError(f"ship {number} {cause}")
        if any(self.quays[stay.quay].fixed_cranes and not stay.length_cm for stay in fixed):
            raise ProblemError("with fixed cranes, every fixed stay needs a place and a length")
        self.origin: int = min((ship.arrival for ship in ships), default=0)
        longest = sum(max(mode.handling for mode in ship.modes) + changeover for ship in ships)
        self.horizon: int = max(self._last_moments(), default=0) + changeover + longest
        if max(self.horizon - self.origin, -self.origin, self.horizon) >= LONGEST_SPAN:
            raise ProblemError(
                f"the times are too large: a schedule could run from {self.origin} to {self.horizon}, and "
                f"the limit is {LONGEST_SPAN:,}. Use a coarser unit of time."
            )

    def _faults(self, ship: Ship) -> Iterator[str]:
        if not ship.modes:
            yield "has no way to be served"
        if min(ship.weight, ship.wait_cost, ship.late_cost, ship.distance_cost) < 0:
            yield "has a negative rate of cost"
        for mode in ship.modes:
            quay = self.quays[mode.quay]
            if mode.handling < 1:
                yield "takes no time"
            if quay.cranes is not None and mode.cranes > quay.cranes:
                yield f"needs more cranes than quay {mode.quay} has"
            if not quay.separate and ship.length_cm < 1:
                yield "has no length"
            if not places(quay, ship.length_cm, ship.draft_cm):
                yield f"does not fit quay {mode.quay}"

    def _last_moments(self) -> Iterator[int]:
        yield from (quay.opens for quay in self.quays if quay.opens is not None)
        yield from (stay.end for stay in self.fixed)
        for ship in self.ships:
            yield ship.arrival
            yield from (
                windows[-1][0] for windows in (ship.berthing_windows, ship.sailing_windows) if windows
            )


def places(quay: Quay, length_cm: int, draft_cm: int) -> list[tuple[int, int]]:
    """The ranges, with both ends included, in which a ship's lower end may lie on an empty quay."""
    if quay.separate:
        return [(0, 0)]
    deep: list[tuple[int, int]] = []
    begin = 0
    for end, depth_cm in quay.depths or ((quay.length_cm, draft_cm),):
        if depth_cm >= draft_cm:
            deep.append((deep.pop()[0] if deep and deep[-1][1] == begin else begin, min(end, quay.length_cm)))
        begin = end
    return [(begin, end - length_cm) for begin, end in deep if end - begin >= length_cm]
