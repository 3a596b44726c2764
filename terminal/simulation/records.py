"""What happened in one run: to each call, at each epoch, and to the published plan."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

import numpy as np
import pandas as pd

from terminal.model.berths import Berth
from terminal.model.calls import Calls, Minutes, Numbers
from terminal.model.rules import Room
from terminal.model.view import START_CHANGE_MIN, Briefing, Decision, Placement, Ship, Slot, Start, View
from terminal.simulation.audit import Slowing, Stays

_NOTICE_MIN = 24 * 60
_AS_TOLD_MIN = 2 * 60
"""A ship berths as told if it does so within this of the start that it had been given a notice earlier."""
_MOST_PLAN_ROWS = 300_000
_EPOCH_COLUMNS = ["waiting", "announced", "planned", "started", "berth_changes", "start_changes"]
_PlanRow = tuple[int, int, str, int, int, int | None, int | None, int, float | None, int]


class EpochLog:
    """Notes each epoch, counts changes of plan and, if asked, keeps the plans for a replay."""

    def __init__(self, briefing: Briefing, keep_plans: bool) -> None:
        self._briefing, self._keep_plans = briefing, keep_plans
        self._promised: dict[int, Slot] = {}
        self._eta_then: dict[int, int] = {}
        self._told: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
        """Per ship not yet berthed: when it was given each new start, and that start."""
        self.beyond_eta_min: list[int] = []
        """The time of each change of start that the ship's own ETA did not cause."""
        self.as_told_min: list[int] = []
        """The start of each ship that berthed as told."""
        self.epochs: list[tuple[int, int, int, int, int, int, int, float | None, float]] = []
        self.plans: list[_PlanRow] = []

    def add(self, view: View, decision: Decision, seconds: float) -> None:
        plan, starts = decision.plan, decision.starts
        moved, shifted = self._count_changes(view, decision) if plan or self._promised else (0, 0)
        sizes = len(view.waiting) + len(view.held), len(view.announced), len(plan or ()), len(starts)
        self.epochs.append((view.now_min, *sizes, moved, shifted, decision.objective_h, seconds))
        if self._keep_plans and (plan or self.plans) and len(self.plans) < _MOST_PLAN_ROWS:
            self._keep(view, {start[0]: start for start in starts})

    def _count_changes(self, view: View, decision: Decision) -> tuple[int, int]:
        """Compare with what each ship was last told. A start is the last word on a ship, plan or no plan."""
        slots = {slot.ship: slot for slot in decision.plan or ()}
        slots |= {start[0]: _slot_of(start, view.now_min) for start in decision.starts}
        if not slots:
            return 0, 0
        now, moved, shifted = view.now_min, 0, 0
        etas = {ship.id: ship.due_min for ship in view.waiting + view.held + view.announced}
        for ship, slot in slots.items():
            if before := self._promised.get(ship):
                shift, slip = slot.start_min - before.start_min, etas[ship] - self._eta_then[ship]
                moved += slot.is_elsewhere(before)
                shifted += abs(shift) > START_CHANGE_MIN
                # An ETA accounts for a move in its own direction, and as far as it moved itself.
                if not min(0, slip) - START_CHANGE_MIN <= shift <= max(0, slip) + START_CHANGE_MIN:
                    self.beyond_eta_min.append(now)
            if not before or before.start_min != slot.start_min:
                self._told[ship].append((now, slot.start_min))
            self._eta_then[ship] = etas[ship]
        self._promised |= slots
        for ship in [start[0] for start in decision.starts]:
            told = [start for time, start in self._told.pop(ship) if time <= now - _NOTICE_MIN]
            if told and abs(told[-1] - now) <= _AS_TOLD_MIN:
                self.as_told_min.append(now)
            del self._promised[ship], self._eta_then[ship]
        return moved, shifted

    def _keep(self, view: View, starts: dict[int, Start]) -> None:
        def add(ship: Ship, state: str, slot: Slot | None, free: int = -1) -> None:
            known = view.now_min, ship.id, state, ship.arrival_min
            if slot:
                stay = slot.berth, slot.start_min, slot.end_min
                self.plans.append((*known, *stay, free, slot.from_m, slot.cranes))
            else:
                self.plans.append((*known, -1, None, None, free, None, 0))

        for berth in view.berths:
            if ship := berth.ship:
                end = berth.free_at_min - self._briefing.changeover_min
                add(ship, "moored", Slot(ship.id, berth.id, berth.since_min, end))
        for quay in view.quays:
            for ship, from_m, cranes, since, end, *_ in quay.moorings:
                add(ship, "moored", Slot(ship.id, quay.id, since, end, from_m, cranes))
        berth_of = {ship: start[1] for ship, start in starts.items()}
        quay_of = _free_quays(self._briefing, view, starts) if view.quays else {}
        for state, ships in (("waiting", view.waiting), ("held", view.held), ("announced", view.announced)):
            for ship in ships:
                if ship.id in starts:
                    slot = _slot_of(starts[ship.id], view.now_min)
                    end = view.now_min + (ship.minutes_at(slot.berth, slot.cranes) or 0)
                    add(ship, "starting", slot._replace(end_min=end))
                else:
                    free = _free_berth(ship, view, berth_of) if state == "waiting" else -1
                    add(ship, state, self._promised.get(ship.id), quay_of.get(ship.id, free))


def _slot_of(start: Start, now: int) -> Slot:
    return Slot(start[0], start[1], now, now, *start[2:])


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


def _free_quays(briefing: Briefing, view: View, starts: dict[int, Start]) -> dict[int, int]:
    """For each ship left waiting, any quay where it would lie now but for the ships that came later."""
    room, quays = Room(briefing, view), {}
    for ship in sorted(view.waiting, key=lambda ship: (ship.arrival_min, ship.id not in starts)):
        if ship.id in starts:
            room.take(ship, starts[ship.id])
        elif isinstance(fit := room.best_fit(ship), Placement):
            quays[ship.id] = fit.quay
    return quays


@dataclass(frozen=True)
class RunRecords:
    """The berth, start and end of every call, in the order of the calls, and the log of the epochs.

    `berth` may be the id of a quay. At a separate berth, `from_m` is NaN and `cranes` is 0.
    """

    calls: Calls
    briefing: Briefing
    call_of_ship: Sequence[int]
    log: EpochLog
    berth: Minutes
    start_min: Minutes
    end_min: Minutes
    from_m: Numbers
    cranes: Minutes
    slowing: Slowing | None = None

    @property
    def anchor_min(self) -> Minutes:
        """The part of each wait that was spent off the port, and not in sailing slower."""
        wait = self.start_min - self.calls.arrival_min
        return wait - self.slowing.slowed_min if self.slowing else wait

    @property
    def berths(self) -> Sequence[Berth]:
        """The separate berths."""
        return self.briefing.berths

    @property
    def stays(self) -> Stays:
        return Stays(self.berth, self.start_min, self.end_min, self.from_m, self.cranes)

    def call_frame(self, origin: datetime, warmup_min: int = 0) -> pd.DataFrame:
        """A row per call. Handling is the whole time at the berth, pauses included."""
        arrival, start, end = self.calls.arrival_min, self.start_min, self.end_min
        zero, length_cm = np.datetime64(origin, "s"), np.rint(100 * self.calls.length_m)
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
                "length_m": length_cm / 100,
                "draft_m": self.calls.draft_m,
                "from_m": self.from_m,
                "to_m": (np.rint(100 * self.from_m) + length_cm) / 100,
                "cranes": self._counted(self.cranes, self.berth),
                "anchor_h": self.anchor_min / 60,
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
        columns = [hours[0], "call", "state", hours[1], "berth", *hours[2:], "free_berth", "from_m", "cranes"]
        frame = pd.DataFrame(self.log.plans, columns=columns).astype({"from_m": np.float64})
        calls = np.array(self.call_of_ship, np.int64)[frame["call"].to_numpy(np.int64)]
        return frame.assign(
            call=self.calls.call[calls],
            cranes=self._counted(frame["cranes"].to_numpy(np.int64), frame["berth"].to_numpy(np.int64)),
            **{name: self._berth_names(frame[name].to_numpy(np.int64)) for name in ("berth", "free_berth")},
            **{name: frame[name].astype(np.float64) / 60 for name in hours},
        )

    def _counted(self, cranes: Minutes, berth: Minutes) -> Numbers:
        """Numbers of cranes, with NaN where there is no berth or it does not count them."""
        counts = [quay.cranes is not None for quay in self.briefing.quays]
        return np.where(np.array([*[False] * len(self.berths), *counts, False])[berth], cranes, np.nan)

    def _berth_names(self, berth: Minutes) -> np.ndarray:
        """Names for berth ids; -1, no berth, becomes empty."""
        return np.array([*(berth.name for berth in self.briefing.places), ""], object)[berth]
