"""All that a policy is shown and all that it may answer. Times are whole minutes from the start.

These are plain immutable values with no link back to the port, so a policy can neither peek nor tamper.
The separate berths have the ids from 0, and the quays those that follow.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from terminal.model.berths import Berth
from terminal.model.disruptions import Disruption
from terminal.model.quays import Quay
from terminal.model.tides import Channel

START_CHANGE_MIN = 60
"""A planned start that moves by more than this counts as a change of plan."""
PLACE_CHANGE_M = 50
"""A planned place that moves along a quay by more than this counts as a change of berth."""


class Mode(NamedTuple):
    """One way to serve a ship at a quay: the quay's id, a number of cranes, and the estimate with them."""

    quay: int
    cranes: int
    handling_min: int


class Ship(NamedTuple):
    """A ship as the planner knows it.

    `id` counts ships in the order in which the planner first heard of them. `arrival_min` is the current
    ETA until the ship has arrived. `handling_min` is the estimate at each berth, None where it does not fit.
    `modes` are the ways to serve it at the quays that it fits, by quay and then by cranes.

    `slowed_min` is the part of `arrival_min` that the ship has given up on advice; an ETA holds for its usual
    speed from now on. Once a ship is past the minute in which its approach ends, `arrival_min` is when it
    would have come without advice, so that it keeps its place in the queue.
    """

    id: int
    ship_class: str
    arrival_min: int
    handling_min: tuple[int | None, ...]
    weight: float = 1.0
    wait_limit_min: int | None = None
    latest_departure_min: int | None = None
    length_m: float | None = None
    draft_m: float | None = None
    modes: tuple[Mode, ...] = ()
    slowed_min: int = 0

    @property
    def due_min(self) -> int:
        """When it came, or is expected, without advice. Its wait counts from then."""
        return self.arrival_min - self.slowed_min

    def minutes_at(self, place: int, cranes: int = 0) -> int | None:
        """The estimate at a berth, or at a quay with so many cranes. None if it cannot be served so."""
        if 0 <= place < len(self.handling_min):
            return self.handling_min[place]
        for mode in self.modes:
            if mode.quay == place and mode.cranes == cranes:
                return mode.handling_min
        return None


class BerthState(NamedTuple):
    """A berth now. `free_at_min` estimates when it can next take a ship; it is 0 for a free berth.

    `work_done_min` is how much of its handling the moored ship has had, which disruptions hold back. In a
    port with a quay or a channel, a `finished` ship is known to have had it all, and waits to sail.
    """

    id: int
    free: bool
    free_at_min: int = 0
    ship: Ship | None = None
    since_min: int = 0
    work_done_min: int = 0
    finished: bool = False


class Mooring(NamedTuple):
    """A ship at a quay. `end_min` estimates when it sails. The last two are as in `BerthState`."""

    ship: Ship
    from_m: float
    cranes: int
    since_min: int
    end_min: int
    work_done_min: int = 0
    finished: bool = False


class Changeover(NamedTuple):
    """A stretch that a ship has left. Until then it counts as if the ship still lay there, without cranes."""

    from_m: float
    to_m: float
    until_min: int


class QuayState(NamedTuple):
    """A quay now, with its ships from the lowest metre up."""

    id: int
    moorings: tuple[Mooring, ...] = ()
    changeovers: tuple[Changeover, ...] = ()


class View(NamedTuple):
    """The port at an epoch: waiting ships in order of arrival, announced ships in order of ETA.

    `disruptions` holds those that are under way or announced. A `waiting` ship may berth now, given room.
    Ships that have arrived but may not, since they are on their approach or lack water, are `held`.
    """

    now_min: int
    waiting: tuple[Ship, ...]
    announced: tuple[Ship, ...]
    berths: tuple[BerthState, ...]
    disruptions: tuple[Disruption, ...] = ()
    quays: tuple[QuayState, ...] = ()
    held: tuple[Ship, ...] = ()


class Briefing(NamedTuple):
    """What a policy is told once, before a run: the scenario's standing facts, and a seed of its own."""

    berths: tuple[Berth, ...]
    seed: int = 0
    lookahead_min: int = 48 * 60
    replan_every_min: int = 6 * 60
    eta_error_min: float = 0.0
    handling_cv: float = 0.0
    change_cost_min: float = 0.0
    freeze_min: int = 0
    quays: tuple[Quay, ...] = ()
    approach_min: int = 0
    changeover_min: int = 0
    channel: Channel | None = None
    advises_arrivals: bool = False

    @property
    def places(self) -> tuple[Berth | Quay, ...]:
        """The berths and the quays, by id."""
        return (*self.berths, *self.quays)

    @property
    def is_plain(self) -> bool:
        """Whether the port is separate berths and no more: no quay, approach, changeover or channel."""
        return not (self.quays or self.approach_min or self.changeover_min or self.channel)


class Slot(NamedTuple):
    """Where and when a plan expects to serve a ship. The last two are for a quay."""

    ship: int
    berth: int
    start_min: int
    end_min: int
    from_m: float | None = None
    cranes: int = 0

    def is_elsewhere(self, other: "Slot") -> bool:
        """Whether going from one slot to the other is a change of berth."""
        return self.berth != other.berth or abs((self.from_m or 0) - (other.from_m or 0)) > PLACE_CHANGE_M


class Placement(NamedTuple):
    """A ship that starts now at a quay: the quay's id, the metre of its lower end, and its cranes."""

    ship: int
    quay: int
    from_m: float
    cranes: int = 0


Start = tuple[int, int] | Placement
"""A ship's id and a berth's, or a placement at a quay."""


class Decision(NamedTuple):
    """The (ship id, berth id) pairs and the placements that start now, which alone are binding.

    A policy that plans ahead may also publish its plan and what it costs; without one the last plan stands.
    `review_at_min` asks for an extra epoch, such as when a berth is held for a ship that may not come.
    `arrive_at_min` gives, by ship id, arrival advice in place of that which follows from the plan.
    """

    starts: Sequence[Start] = ()
    plan: Sequence[Slot] | None = None
    objective_h: float | None = None
    review_at_min: int | None = None
    arrive_at_min: Mapping[int, int] | None = None
