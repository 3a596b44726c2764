"""One port's working plan, which many requests read and one at a time changes."""

import sqlite3
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from typing import Any

from berthwise.board.event_store import EventStore
from berthwise.board.store import Store
from berthwise.live.judging import describe
from berthwise.live.plan import Plan
from berthwise.live.port import Port
from berthwise.live.situation import Situation
from berthwise.live.state import State
from scenarios.definition.call_log import LogOptions


class StaleError(Exception):
    """An edit was made on an older version of the board."""


@dataclass(frozen=True)
class Snapshot:
    """One version of the board. It never changes, so it is read without a lock.

    `undo` and `redo` are labels. `published` is the last published plan, and `notes` the last line-up's.
    """

    version: int
    state: State
    draft: Plan | None
    undo: str | None
    redo: str | None
    history: list[dict[str, Any]]
    published: Plan | None
    notes: list[str]


@dataclass(frozen=True)
class Moment:
    """A state at one minute, and what follows from it."""

    port: Port
    state: State
    now: datetime

    @cached_property
    def situation(self) -> Situation:
        return Situation(self.port, self.state, self.now)

    @cached_property
    def plan(self) -> Plan:
        return describe(self.situation)


class Board:
    """Change it within `transaction`. Others see a change only once it is on the disk.

    Each of `on_publish` is called with the database and the plan, in the transaction that publishes it.
    """

    def __init__(
        self,
        port: Port,
        store: Store,
        policy: str = "pso",
        options: LogOptions | None = None,
        fixed_now: datetime | None = None,
    ) -> None:
        self.port, self.store, self.policy, self.options = port, store, policy, options or LogOptions()
        self.lock = threading.RLock()
        self.planning = threading.Lock()
        """Held while the policy compiles or plans."""
        self.events = EventStore(store.database)
        self.on_publish: list[Callable[[sqlite3.Connection, Plan], None]] = [
            lambda _, plan: self.events.publish(port, plan)
        ]
        self.fixed_now = fixed_now
        self._moment: Moment | None = None
        self._pending: Snapshot | None = None
        history = store.history()
        self.snapshot = Snapshot(
            int(store.fact("version", 1)),
            store.state(),
            store.draft(),
            *self._labels(),
            history,
            store.published(history[-1]["number"]) if history else None,
            store.fact("notes", []),
        )

    @property
    def state(self) -> State:
        return self.snapshot.state

    def now(self) -> datetime:
        return self.fixed_now or self.port.now()

    def moment(self, state: State) -> Moment:
        """A state at the present minute. The last one is kept, so that a drag costs only its own judging."""
        moment, now = self._moment, self.now()
        if moment is None or moment.state is not state or moment.now != now:
            moment = self._moment = Moment(self.port, state, now)
        return moment

    def at_version(self, version: int | None) -> Snapshot:
        """The board as it is, or a StaleError if that is not this version."""
        snapshot = self.snapshot
        if version not in (None, snapshot.version):
            raise StaleError(
                "The board was changed meanwhile, in another tab or by a message. This edit was not made."
            )
        return snapshot

    @contextmanager
    def transaction(self, version: int | None = None) -> Iterator[sqlite3.Connection]:
        """Hold the lock, and save all or nothing. With a version, only if the board is still at it."""
        with self.lock:
            if self._pending is not None:
                yield self.store.database
                return
            self._pending = self.at_version(version)
            try:
                with self.store.transaction() as database:
                    yield database
                self.snapshot = self._pending
            finally:
                self._pending = None

    def commit(self, state: State, label: str | None, notes: list[str] | None = None) -> None:
        """Make this the working state, and drop any draft. Undo knows the change by its label."""
        with self.transaction():
            old = self._pending or self.snapshot
            self.store.change(old.state, state, label)
            if notes is not None:
                self.store.set_facts(notes=notes)
            self._advance(state=state, draft=None, notes=old.notes if notes is None else notes)

    def step(self, undo: bool) -> None:
        """Undo or redo one edit."""
        with self.transaction():
            self._advance(state=self.store.step(self.state, undo), draft=None)

    def propose(self, draft: Plan | None) -> None:
        with self.transaction():
            self._advance(draft=draft)

    def publish(self, plan: Plan, note: str) -> None:
        with self.transaction() as database:
            self.store.publish(plan, plan.now, note)
            for hook in self.on_publish:
                hook(database, plan)
            self._advance(history=self.store.history(), published=plan, draft=None)

    def published(self, number: int) -> Plan | None:
        with self.lock:
            return self.store.published(number)

    def close(self) -> None:
        with self.lock:
            self.store.close()

    def _labels(self) -> tuple[str | None, str | None]:
        undo, redo = self.store.next_edit(undo=True), self.store.next_edit(undo=False)
        return undo[1] if undo else None, redo[1] if redo else None

    def _advance(self, **changes: Any) -> None:
        old = self._pending or self.snapshot
        undo, redo = self._labels()
        new = self._pending = replace(old, version=old.version + 1, undo=undo, redo=redo, **changes)
        self.store.set_facts(version=new.version)
        if new.draft is not old.draft:
            self.store.set_draft(new.draft)
