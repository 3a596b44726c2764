"""All that a policy is shown and all that it may answer. Times are whole minutes from the start.

These are plain immutable values with no link back to the port, so a policy can neither peek nor tamper.
"""

from collections.abc import Sequence
from typing import NamedTuple

from terminal.model.berths import Berth
from terminal.model.disruptions import Disruption

START_CHANGE_MIN = 60
"""A planned start that moves by more than this counts as a change of plan."""


class Ship(NamedTuple):
    """A ship as the planner knows it.

    `id` counts ships in the order in which the planner first heard of them. `arrival_min` is the current
    ETA until the ship has arrived. `handling_min` is the estimate at each berth, None where it does not fit.
    """

    id: int
    ship_class: str
    arrival_min: int
    handling_min: tuple[int | None, ...]
    weight: float = 1.0
    wait_limit_min: int | None = None
    latest_departure_min: int | None = None


class BerthState(NamedTuple):
    """A berth now. `free_at_min` estimates when it can next take a ship; it is 0 for a free berth.

    `work_done_min` is how much of its handling the moored ship has had, which disruptions hold back.
    """

    id: int
    free: bool
    free_at_min: int = 0
    ship: Ship | None = None
    since_min: int = 0
    work_done_min: int = 0


class View(NamedTuple):
    """The port at an epoch: waiting ships in order of arrival, announced ships in order of ETA.

    `disruptions` holds those that are under way or announced.
    """

    now_min: int
    waiting: tuple[Ship, ...]
    announced: tuple[Ship, ...]
    berths: tuple[BerthState, ...]
    disruptions: tuple[Disruption, ...] = ()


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


class Slot(NamedTuple):
    """Where and when a plan expects to serve a ship."""

    ship: int
    berth: int
    start_min: int
    end_min: int


class Decision(NamedTuple):
    """The (ship id, berth id) pairs that start now, which alone are binding.

    A policy that plans ahead may also publish its plan and what it costs; without one the last plan stands.
    `review_at_min` asks for an extra epoch, such as when a berth is held for a ship that may not come.
    """

    starts: Sequence[tuple[int, int]] = ()
    plan: Sequence[Slot] | None = None
    objective_h: float | None = None
    review_at_min: int | None = None
