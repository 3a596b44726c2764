"""The board's SQLite file: the working state, the edits that can be undone, and the published plans."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from datetime import datetime
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

from berthwise.board.differences import Difference
from berthwise.live.plan import Plan
from berthwise.live.state import State
from scenarios.line_ups.port_calls import PortCall
from terminal.errors import InputError

FORMAT = 1
MOST_UNDOS = 1000
_APPLICATION_ID = b"Brth"
"""SQLite keeps this in bytes 68 to 71 of a file, and the format in bytes 60 to 63."""
_WAIT_FOR_LOCK_S = 1
_TABLES = (
    "facts (name TEXT PRIMARY KEY, json TEXT NOT NULL)",
    "calls (position INTEGER PRIMARY KEY, call TEXT NOT NULL UNIQUE, json TEXT NOT NULL)",
    "edits (number INTEGER PRIMARY KEY, label TEXT NOT NULL, undo TEXT NOT NULL, redo TEXT NOT NULL,"
    " undone INTEGER NOT NULL)",
    "published (number INTEGER PRIMARY KEY, time TEXT NOT NULL, calls INTEGER NOT NULL,"
    " changes INTEGER NOT NULL, note TEXT NOT NULL, plan TEXT NOT NULL)",
    "line_ups (digest TEXT PRIMARY KEY)",
    "events (number INTEGER PRIMARY KEY, digest BLOB NOT NULL UNIQUE, version_of BLOB,"
    " dated INTEGER NOT NULL, updated REAL NOT NULL, terms TEXT NOT NULL, json TEXT NOT NULL)",
)
_PLAN = TypeAdapter(Plan)


class StoreError(Exception):
    """The store could not be written, as when the disk is full. It is as it was before."""


class Store:
    """Without a path, it lives in memory. A file is locked against other processes while it is open.

    It is for one thread at a time, and is written only within `transaction`.
    """

    def __init__(self, path: Path | None) -> None:
        self.path = path
        if path:
            _check_header(path)
        try:
            self.database = sqlite3.connect(
                path.absolute() if path else ":memory:",
                _WAIT_FOR_LOCK_S,
                isolation_level=None,
                check_same_thread=False,
            )
        except sqlite3.Error as error:
            raise InputError(f"{path}: cannot keep a store there: {error}") from None
        with ExitStack() as on_failure, self.refusing_damage():
            on_failure.callback(self.close)
            self.database.execute("PRAGMA locking_mode = EXCLUSIVE")
            self.database.execute("PRAGMA synchronous = FULL")
            self.database.executescript("BEGIN EXCLUSIVE; COMMIT")
            if (found := self._one("PRAGMA quick_check(1)")) != "ok":
                raise ValueError(found.splitlines()[-1])
            self.is_new = not self._one("SELECT count(*) FROM sqlite_master")
            on_failure.pop_all()

    @contextmanager
    def refusing_damage(self) -> Iterator[None]:
        """Raise an InputError if what is read within makes no sense."""
        try:
            yield
        except InputError:
            raise
        except (sqlite3.Error, ValueError, LookupError, TypeError, AttributeError) as error:
            code = getattr(error, "sqlite_errorname", "")
            if code.startswith("SQLITE_BUSY"):
                cause = "another board has this store open. Use that board, or give another --store"
            elif code.startswith(("SQLITE_READONLY", "SQLITE_CANTOPEN", "SQLITE_IOERR", "SQLITE_FULL")):
                cause = f"cannot keep a store there: {error}"
            else:
                cause = f"the store is damaged ({str(error).splitlines()[0]:.100}). It was left as it is"
            raise InputError(f"{self.path}: {cause}.") from None

    def close(self) -> None:
        self.database.close()

    @contextmanager
    def transaction(self) -> Iterator[sqlite3.Connection]:
        """All of it is on the disk afterwards, or none. One within another is a part of the outer one."""
        if self.database.in_transaction:
            yield self.database
            return
        try:
            self.database.execute("BEGIN IMMEDIATE")
            yield self.database
            self.database.commit()
        except sqlite3.DatabaseError as error:
            raise StoreError(f"{self.path}: nothing was saved: {error}") from error
        finally:
            self.database.rollback()

    def create_tables(self) -> None:
        self.database.execute(f"PRAGMA application_id = {int.from_bytes(_APPLICATION_ID)}")
        self.database.execute(f"PRAGMA user_version = {FORMAT}")
        for table in _TABLES:
            self.database.execute(f"CREATE TABLE {table}")
        self.database.execute("CREATE INDEX undone_edits ON edits (number) WHERE undone")
        self.database.execute("CREATE INDEX versions ON events (version_of, dated, updated)")

    def fact(self, name: str, default: Any = None) -> Any:
        text = self._one("SELECT json FROM facts WHERE name = ?", name)
        return default if text is None else json.loads(text)

    def set_facts(self, **facts: Any) -> None:
        rows = [(name, json.dumps(value)) for name, value in facts.items()]
        self.database.executemany("INSERT OR REPLACE INTO facts VALUES (?, ?)", rows)

    def state(self) -> State:
        rows = self.database.execute("SELECT json FROM calls ORDER BY position")
        calls = tuple(PortCall.model_validate_json(text) for (text,) in rows)
        return State(calls=calls, closures=self.fact("closures", ()))

    def change(self, old: State, new: State, label: str | None) -> None:
        """With a label it can be undone, and what was undone before can no longer be redone."""
        redo = Difference.between(old, new)
        self._write(redo, new)
        if label is None or redo == Difference():
            return
        texts = (own.model_dump_json(exclude_defaults=True) for own in (Difference.between(new, old), redo))
        self.database.execute("DELETE FROM edits WHERE undone")
        added = self.database.execute("INSERT INTO edits VALUES (NULL, ?, ?, ?, 0)", (label, *texts))
        self.database.execute("DELETE FROM edits WHERE number <= ? - ?", (added.lastrowid, MOST_UNDOS))

    def next_edit(self, undo: bool) -> tuple[int, str] | None:
        """The number and the label of the edit that undo, or else redo, would take."""
        which = "NOT undone ORDER BY number DESC" if undo else "undone ORDER BY number"
        row = self.database.execute(f"SELECT number, label FROM edits WHERE {which} LIMIT 1").fetchone()
        return (row[0], row[1]) if row else None

    def step(self, state: State, undo: bool) -> State:
        """Undo or redo one edit."""
        way = "undo" if undo else "redo"
        if not (edit := self.next_edit(undo)):
            raise InputError(f"there is nothing to {way}")
        text = self._one(f"SELECT {way} FROM edits WHERE number = ?", edit[0])
        difference = Difference.model_validate_json(text)
        self._write(difference, state := difference.applied_to(state))
        self.database.execute("UPDATE edits SET undone = ? WHERE number = ?", (undo, edit[0]))
        return state

    def draft(self) -> Plan | None:
        draft = self.fact("draft")
        return draft and _PLAN.validate_python(draft)

    def set_draft(self, plan: Plan | None) -> None:
        self.set_facts(draft=plan and _whole(plan))

    def history(self) -> list[dict[str, Any]]:
        """The published plans, oldest first."""
        rows = self.database.execute(
            "SELECT number, time, calls, changes, note FROM published ORDER BY number"
        )
        return [dict(zip((column[0] for column in rows.description), row, strict=True)) for row in rows]

    def published(self, number: int) -> Plan | None:
        text = self._one("SELECT plan FROM published WHERE number = ?", number)
        return text and _PLAN.validate_json(text)

    def publish(self, plan: Plan, time: datetime, note: str) -> None:
        row = time.isoformat(), len(plan.calls), len(plan.changes), note, json.dumps(_whole(plan))
        self.database.execute("INSERT INTO published VALUES (NULL, ?, ?, ?, ?, ?)", row)

    def has_read(self, digest: str) -> bool:
        """Whether a line-up has been taken in before."""
        return bool(self._one("SELECT 1 FROM line_ups WHERE digest = ?", digest))

    def mark_read(self, digest: str) -> None:
        self.database.execute("INSERT OR IGNORE INTO line_ups VALUES (?)", (digest,))

    def _one(self, query: str, *values: object) -> Any:
        rows = self.database.execute(query, values).fetchall()
        return rows[0][0] if rows else None

    def _write(self, difference: Difference, new: State) -> None:
        calls = [call for call in difference.calls.values() if call]
        if difference.order is not None:
            self.database.execute("DELETE FROM calls")
            calls = list(new.calls)
        gone = [(name,) for name, call in difference.calls.items() if call is None]
        self.database.executemany("DELETE FROM calls WHERE call = ?", gone)
        self.database.executemany(
            "INSERT INTO calls VALUES (NULL, ?, ?) ON CONFLICT (call) DO UPDATE SET json = excluded.json",
            [(call.call, call.model_dump_json(exclude_defaults=True)) for call in calls],
        )
        if difference.closures is not None:
            self.set_facts(closures=[closure.model_dump(mode="json") for closure in new.closures])


def _whole(plan: Plan) -> dict[str, Any]:
    return plan.as_json() | {"state": plan.state.model_dump(mode="json", exclude_defaults=True)}


def _check_header(path: Path) -> None:
    """Before SQLite opens the file, which may write to it."""
    try:
        if not path.exists():
            return
        if not path.is_file():
            raise InputError(f"{path}: this is not a file, so it cannot be a board's store")
        with path.open("rb") as file:
            header = file.read(100)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    if header and not (header.startswith(b"SQLite format 3\0") and header[68:72] == _APPLICATION_ID):
        raise InputError(f"{path}: this is not a board's store. It was left as it is.")
    if (found := int.from_bytes(header[60:64])) > FORMAT:
        raise InputError(
            f"{path}: this store has format {found}, and this Berthwise reads up to format {FORMAT}. "
            "Upgrade Berthwise. The store was left as it is."
        )
