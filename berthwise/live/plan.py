"""A plan as it is shown and written. Times are on the port's clock."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal, NamedTuple

from berthwise.live.state import State


class PlannedCall(NamedTuple):
    """A call that has not sailed. One without a place has None for `berth`, `start` and `end`.

    `arrive_at` is the advised arrival, and the true one of a ship that has come. The start is likely to lie
    between `likely_from` and `likely_until`: in eight of ten sampled futures.
    """

    call: str
    vessel: str
    state: Literal["alongside", "waiting", "expected"]
    berth: str | None
    from_m: float | None
    cranes: int | None
    start: datetime | None
    end: datetime | None
    arrive_at: datetime
    locked: bool
    arrival: datetime
    length_m: float | None
    draft_m: float | None
    wait_h: float | None
    likely_from: datetime | None = None
    likely_until: datetime | None = None


class Remark(NamedTuple):
    """A change or a conflict: the call, the reason in words, and the other call that has a part in it."""

    call: str
    reason: str
    other: str | None = None


class Waiting(NamedTuple):
    """The waits in a plan of the ships that have a place in it and have not berthed."""

    calls: int
    mean_wait_h: float
    max_wait_h: float


@dataclass(frozen=True)
class Plan:
    """`state` is the state in which the ships have been told this plan.

    `waiting` has this plan's under `plan`, and those of `fcfs` and the `line_up` where they are known.
    """

    port: str
    now: datetime
    state: State
    calls: list[PlannedCall]
    conflicts: list[Remark]
    waiting: dict[str, Waiting]
    changes: list[Remark] = field(default_factory=list)
    policy: str = ""
    warnings: list[str] = field(default_factory=list)

    def as_json(self) -> dict[str, Any]:
        """Plain values, with times as ISO text."""
        return {
            "port": self.port,
            "now": self.now.isoformat(),
            "policy": self.policy,
            "calls": [
                {
                    key: own.isoformat() if isinstance(own, datetime) else own
                    for key, own in call._asdict().items()
                }
                for call in self.calls
            ],
            "changes": [change._asdict() for change in self.changes],
            "conflicts": [conflict._asdict() for conflict in self.conflicts],
            "waiting": {name: waiting._asdict() for name, waiting in self.waiting.items()},
            "warnings": self.warnings,
        }
