"""Making a board from what the command was given and what its store remembers."""

import base64
import tempfile
import time
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import tomli_w

from berthwise.board import actions, demonstration
from berthwise.board.board import Board
from berthwise.board.store import Store, StoreError
from berthwise.live.port import Port, given_time
from berthwise.live.state import State
from scenarios.definition.call_log import LogOptions
from scenarios.definition.source import Source
from scenarios.files.remarks import Remarks
from scenarios.files.times.zones import zone_named
from scenarios.library.lookup import ScenarioLike, open_source
from terminal.errors import InputError


@dataclass(frozen=True)
class Given:
    """What is left out is taken from the store. With neither a quay nor a store, it is the demonstration."""

    quay: ScenarioLike = None
    line_ups: Sequence[Path] = ()
    store: Path | None = None
    now: str | datetime | None = None
    policy: str | None = None
    changes: Mapping[str, Any] = field(default_factory=dict)
    options: LogOptions = field(default_factory=LogOptions)


@contextmanager
def open_board(given: Given, told: list[str] | None = None) -> Iterator[Board]:
    """The board, until it is closed. `told` gains what the user should hear. Bad input changes no file."""
    path = given.store
    fresh = path is not None and not path.exists()
    if fresh and given.quay is None:
        raise InputError(f"{path}: there is no such store. To start one, give a quay as well.")
    with ExitStack() as cleanup:
        store = Store(path)
        cleanup.callback(store.close)
        try:
            with store.transaction():
                board = _opened(given, store, cleanup, [] if told is None else told)
        except BaseException as error:
            store.close()
            if path and fresh:
                path.unlink(missing_ok=True)
            if isinstance(error, StoreError):
                raise InputError(str(error)) from None
            raise
        cleanup.callback(board.close)
        yield board


def _opened(given: Given, store: Store, cleanup: ExitStack, told: list[str]) -> Board:
    if store.is_new:
        store.create_tables()
        # Not from 1, or a tab left open on another board at this address could seem to be up to date.
        store.set_facts(version=time.time_ns() // 1_000_000)
    with store.refusing_damage():
        stored = None if store.is_new else _stored_port(store, cleanup)
        policy = given.policy or str(store.fact("policy", "pso"))
        options = given.options if given.options != LogOptions() else LogOptions(**store.fact("options", {}))
    changes = dict(given.changes)
    if options.timezone:
        changes.setdefault("port.timezone", zone_named(options.timezone).key)
    if given.quay is not None:
        port = Port(open_source(given.quay), changes)
        if stored and stored.name != port.name and not _names(stored) & _names(port):
            raise InputError(
                f"{store.path}: this is the store of '{stored.name}', not of '{port.name}'. "
                "Give another --store."
            )
    elif stored:
        port = Port(stored.source, stored.changes | changes)
    elif store.path:
        raise InputError(f"{store.path}: the store is empty. To start one, give a quay as well.")
    else:
        shown_at = _now(given, None) or datetime.now()
        port = Port(demonstration.quay(shown_at), changes)
        store.change(store.state(), demonstration.line_up(shown_at), None)
    actions.check_policy(port, policy)
    now = _now(given, port)
    with store.refusing_damage():
        board = Board(port, store, policy, options, now)
    _take_in(board, given.line_ups, told)
    _ = board.moment(board.state).plan
    store.set_facts(policy=policy, options=options.model_dump(mode="json", exclude_defaults=True))
    if given.quay is not None or changes or not stored:
        facts = _facts_of(port)
        if stored and any(store.fact(name) != value for name, value in facts.items()):
            board.commit(board.state, None)  # what open tabs show, and any draft, is of the old quay
        store.set_facts(**facts)
    return board


def _now(given: Given, port: Port | None) -> datetime | None:
    return None if given.now is None else given_time(given.now, port.zone if port else None)


def _take_in(board: Board, paths: Sequence[Path], told: list[str]) -> None:
    """A line-up that the store has seen would only overwrite the planner's edits, so it is left out.

    But if nothing was edited and the clock is set back, the first reading took ships for sailed too soon.
    """
    store, now = board.store, board.now()
    digests = [_digest(path, board.options) for path in paths]
    first_reading = [board.snapshot.version, digests]
    afresh = store.is_new or (
        store.fact("first_reading") == first_reading and now.isoformat() < store.fact("first_read_at")
    )
    unread = [path for path, own in zip(paths, digests, strict=True) if afresh or not store.has_read(own)]
    told += [f"{path} is as it was last read, so your edits stand." for path in paths if path not in unread]
    if not unread:
        return
    remarks = Remarks()
    state = actions.updated(board, State() if afresh else board.state, unread, board.options, remarks)
    if (last := max((call.end or call.arrival for call in state.calls), default=now)) < now - timedelta(1):
        remarks.warnings.append(
            f"The line-up ends on {last:%Y-%m-%d}, which is past. To see it as it was, give --now."
        )
    told += (notes := actions.notes_of(remarks))
    board.commit(state, None if afresh else "Read " + ", ".join(path.name for path in unread), notes)
    for digest in filter(None, digests):
        store.mark_read(digest)
    if afresh:
        store.set_facts(first_reading=[board.snapshot.version, digests], first_read_at=now.isoformat())


def _digest(path: Path, options: LogOptions) -> str:
    """Empty for a pipe, and for a file of which the reader will say what is wrong."""
    with suppress(OSError):
        if path.is_file():
            return actions.digest(path.read_bytes(), options)
    return ""


def _names(port: Port) -> set[str]:
    return {place.name for place in port.places}


def _facts_of(port: Port) -> dict[str, Any]:
    """What the store keeps of a port. With its tide table, for when the store has moved without it."""
    tide, kept = port.scenario.tide, None
    if tide and tide.file:
        path = (Path() if "tide.file" in port.changes else port.source.folder) / tide.file
        kept = {"path": str(path.absolute()), "base64": base64.b64encode(path.read_bytes()).decode()}
    return {"quay": tomli_w.dumps(port.source.tables), "changes": tomli_w.dumps(port.changes), "tide": kept}


def _stored_port(store: Store, cleanup: ExitStack) -> Port:
    changes = tomllib.loads(store.fact("changes"))
    if tide := store.fact("tide"):
        path = Path(tide["path"])
        if not path.is_file():
            path = Path(cleanup.enter_context(tempfile.TemporaryDirectory(prefix="berthwise-")), path.name)
            path.write_bytes(base64.b64decode(tide["base64"]))
        changes["tide.file"] = str(path)
    return Port(Source(str(store.path), tomllib.loads(store.fact("quay")), Path()), changes)
