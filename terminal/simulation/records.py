"""What happened in one run: to each call, at each epoch, and to the published plan."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

import numpy as np
import pandas as pd

from terminal.model.berths import Berth
from terminal.model.calls import Calls, Minutes
from terminal.model.view import START_CHANGE_MIN, Decision, Ship, Slot, View

_MOST_PLAN_ROWS = 300_000
_EPOCH_COLUMNS = ["waiting", "announced", "planned", "started", "berth_changes", "start_changes"]


class EpochLog:
    """Notes each epoch, counts changes of plan and, if asked, keeps the plans for a replay."""

    def __init__(self, keep_plans: bool) -> None:
        self._keep_plans = keep_plans
        self._promised: dict[int, Slot] = {}
        self.epochs: list[tuple[int, int, int, int, int, int, int, float | None, float]] = []
        self.plans: list[tuple[int, int, str, int, int, int | None, int | None, int]] = []

    def add(self, view: View, decision: Decision, seconds: float) -> None:
        plan, starts = decision.plan, decision.starts
        moved, shifted = self._count_changes(view, decision) if plan or self._promised else (0, 0)
        sizes = len(view.waiting), len(view.announced), len(plan or ()), len(starts)
        self.epochs.append((view.now_min, *sizes, moved, shifted, decision.objective_h, seconds))
        if self._keep_plans and (plan or self.plans) and len(self.plans) < _MOST_PLAN_ROWS:
            self._keep(view, dict(starts))

    def _count_changes(self, view: View, decision: Decision) -> tuple[int, int]:
        """Compare with what each ship was last told. A start is the last word on a ship, plan or no plan."""
        slots = {slot.ship: slot for slot in decision.plan or ()}
        slots |= {ship: Slot(ship, berth, view.now_min, view.now_min) for ship, berth in decision.starts}
        moved = shifted = 0
        for ship, slot in slots.items():
            if before := self._promised.get(ship):
                moved += slot.berth != before.berth
                shifted += abs(slot.start_min - before.start_min) > START_CHANGE_MIN
        self._promised |= slots
        for ship, _ in decision.starts:
            del self._promised[ship]
        return moved, shifted

    def _keep(self, view: View, starts: dict[int, int]) -> None:
        now = view.now_min
        for berth in view.berths:
            if ship := berth.ship:
                stay = berth.id, berth.since_min, berth.free_at_min
                self.plans.append((now, ship.id, "moored", ship.arrival_min, *stay, -1))
        for state, ships in (("waiting", view.waiting), ("announced", view.announced)):
            for ship in ships:
                if ship.id in starts:
                    stay = starts[ship.id], now, now + (ship.handling_min[starts[ship.id]] or 0)
                    self.plans.append((now, ship.id, "starting", ship.arrival_min, *stay, -1))
                else:
                    _, place, start, until = self._promised.get(ship.id, (ship.id, -1, None, None))
                    free = _free_berth(ship, view, starts) if state == "waiting" else -1
                    self.plans.append((now, ship.id, state, ship.arrival_min, place, start, until, free))


def _free_berth(ship: Ship, view: View, starts: dict[int, int]) -> int:
    """A berth that a waiting ship could have had now, or -1.

    It is the fastest of those left empty, or else the one that goes to the ship which came last.
    """
    came = {starts[other.id]: other.arrival_min for other in view.waiting if other.id in starts}
    choices = [
        (berth.id in came, -came.get(berth.id, 0), minutes, berth.id)
        for berth in view.berths
        if berth.free and (minutes := ship.handling_min[berth.id])
    ]
    return min(choices)[-1] if choices else -1


@dataclass(frozen=True)
class RunRecords:
    """The berth, start and end of every call, in the order of the calls, and the log of the epochs."""

    calls: Calls
    berths: Sequence[Berth]
    call_of_ship: Sequence[int]
    log: EpochLog
    berth: Minutes
    start_min: Minutes
    end_min: Minutes

    def call_frame(self, origin: datetime, warmup_min: int = 0) -> pd.DataFrame:
        """A row per call. Handling is the whole time at the berth, pauses included."""
        arrival, start, end = self.calls.arrival_min, self.start_min, self.end_min
        zero = np.datetime64(origin, "s")
        return pd.DataFrame(
            {
                "call": self.calls.call,
                "vessel": self.calls.vessel,
                "class": self.calls.ship_class,
                "berth": self._berth_names(self.berth),
                "arrival_h": arrival / 60,
                "start_h": start / 60,
                "end_h": end / 60,
                "wait_h": (start - arrival) / 60,
                "handling_h": (end - start) / 60,
                "warmup": (arrival < warmup_min).astype(np.int64),
                "arrival": zero + arrival.astype("timedelta64[m]"),
                "berthed": zero + start.astype("timedelta64[m]"),
                "departed": zero + end.astype("timedelta64[m]"),
                "turnaround_h": (end - arrival) / 60,
            }
        )

    def epoch_frame(self) -> pd.DataFrame:
        """A row per epoch at which the policy was asked. `planned` is 0 where it made no plan."""
        columns = ["time_h", *_EPOCH_COLUMNS, "objective_h", "seconds"]
        values = dict(
            zip(columns, np.array(self.log.epochs, np.float64).reshape(-1, len(columns)).T, strict=True)
        )
        counts = {name: values[name].astype(np.int64) for name in _EPOCH_COLUMNS}
        return pd.DataFrame(values | counts | {"time_h": values["time_h"] / 60})

    def plan_frame(self) -> pd.DataFrame:
        """A row per epoch and ship in view: what the planner knew of it, and its place in the plan."""
        hours = ["time_h", "eta_h", "start_h", "end_h"]
        frame = pd.DataFrame(
            self.log.plans, columns=[hours[0], "call", "state", hours[1], "berth", *hours[2:], "free_berth"]
        )
        calls = np.array(self.call_of_ship, np.int64)[frame["call"].to_numpy(np.int64)]
        return frame.assign(
            call=self.calls.call[calls],
            **{name: self._berth_names(frame[name].to_numpy(np.int64)) for name in ("berth", "free_berth")},
            **{name: frame[name].astype(np.float64) / 60 for name in hours},
        )

    def _berth_names(self, berth: Minutes) -> np.ndarray:
        """Names for berth ids; -1, no berth, becomes empty."""
        return np.array([*(berth.name for berth in self.berths), ""], object)[berth]
