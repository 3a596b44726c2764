"""Carrying out what the page asks for. Slow work holds no lock, and is dropped if the board has moved on."""

import hashlib
import re
import tempfile
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field, TypeAdapter

from berthwise.board import edits
from berthwise.board.board import Board, Moment
from berthwise.board.events import updated_by_file
from berthwise.live.plan import Plan, Remark
from berthwise.live.port import Port
from berthwise.live.state import State
from scenarios.dcsa import holds_events
from scenarios.definition.call_log import LogOptions
from scenarios.files.remarks import Remarks, quoted
from scenarios.line_ups.port_calls import Text
from scenarios.line_ups.reading import read_line_ups
from terminal.errors import InputError

_POLICIES = ("pso", "pso-fair", "fcfs", "spt")


class Replan(edits.Edit):
    kind: Literal["replan"]
    policy: Text | None = None


class Publish(edits.Edit):
    kind: Literal["publish"]
    note: Text | None = None


class Plain(edits.Edit):
    kind: Literal["undo", "redo", "accept", "discard"]


ANY_EDIT: TypeAdapter[edits.Edit] = TypeAdapter(
    Annotated[
        edits.Place | edits.Unplace | edits.Lock | edits.Update | edits.Berthed | edits.Sailed | edits.Cancel
        | edits.Restore | edits.Add | edits.Close | edits.Reopen | Replan | Publish | Plain,
        Field(discriminator="kind"),
    ]
)  # fmt: skip


def policies(board: Board) -> list[str]:
    """Those that a request may name. It may not name a module, which would be run."""
    own = [label for label, table in board.port.scenario.policies.items() if "use" in table]
    return list(dict.fromkeys([*_POLICIES, *own, board.policy]))


def check_policy(port: Port, policy: str) -> None:
    """Raise an InputError if it cannot be used. The usual ones are not loaded for that, which is slow."""
    if policy not in _POLICIES or port.scenario.policies:
        from berthwise.studies.cell import choose_policies

        choose_policies([policy], port.scenario.policies)


def carry_out(board: Board, edit: edits.Edit) -> None:
    if isinstance(edit, Replan):
        return _replan(board, edit)
    with board.transaction(edit.version):
        draft = board.snapshot.draft
        match edit:
            case edits.StateEdit():
                _commit_checked(board, *edit.applied(board.moment(board.state)))
            case Publish():
                if draft:
                    raise InputError("accept or discard the draft before you publish")
                board.publish(_to_publish(board), edit.note or "")
            case Plain(kind="undo" | "redo"):
                board.step(undo=edit.kind == "undo")
            case _ if draft is None:
                raise InputError("there is no draft")
            case Plain(kind="accept") if draft:
                board.commit(draft.state, f"Replan with {draft.policy}")
            case _:
                board.propose(None)
    return None


def upload(board: Board, version: int, name: str, content: bytes, options: LogOptions) -> None:
    """Update the calls from a line-up's bytes. Of its name, only the ending is trusted."""
    state, remarks = board.at_version(version).state, Remarks()
    name = quoted(re.split(r"[/\\]", name)[-1] or "line-up", 100)[1:-1]
    ending = re.search(r"(\.[A-Za-z0-9]{1,8}){0,2}$", name)
    # Events are kept as they are read, so they are read within the transaction.
    reading = board.transaction(version) if holds_events(content) else nullcontext()
    with reading, tempfile.TemporaryDirectory(prefix="berthwise-") as folder:
        path = Path(folder, f"{Path(folder).name}{ending[0] if ending else ''}")
        path.write_bytes(content)

        def renamed(text: str) -> str:
            return text.replace(str(path), name).replace(path.name, name)

        try:
            state = updated(board, state, [path], options, remarks)
        except InputError as error:
            raise InputError(renamed(str(error))) from None
        notes = [renamed(note) for note in notes_of(remarks)]
        _ = Moment(board.port, state, board.now()).plan
        with board.transaction(version):
            board.commit(state, f"Read {name}", notes)
            board.store.mark_read(digest(content, options))


def updated(board: Board, state: State, paths: list[Path], options: LogOptions, remarks: Remarks) -> State:
    """The state after these line-ups."""
    hear = partial(updated_by_file, board, options)
    calls = read_line_ups(paths, options, board.port.scenario, board.now(), state.calls, remarks, hear)
    return State(calls=tuple(calls), closures=state.closures)


def notes_of(remarks: Remarks) -> list[str]:
    return [*(f"Warning: {warning}" for warning in remarks.warnings), *remarks.notes]


def digest(content: bytes, options: LogOptions) -> str:
    """The same only for the same line-up, read in the same way."""
    return hashlib.sha256(content + options.model_dump_json(exclude_defaults=True).encode()).hexdigest()


def _commit_checked(board: Board, state: State, label: str) -> None:
    """A state that cannot be shown is never saved."""
    _ = board.moment(state).plan
    board.commit(state, label)


def _replan(board: Board, edit: Replan) -> None:
    policy = edit.policy or board.policy
    if policy not in policies(board):
        raise InputError(f"policy: must be one of {', '.join(policies(board))}, not {quoted(policy)}")
    board.at_version(edit.version)
    with board.planning:
        from berthwise.live.planning import make_plan

        draft = make_plan(board.port, board.at_version(edit.version).state, board.now(), policy)
    with board.transaction(edit.version):
        board.propose(draft)


def _to_publish(board: Board) -> Plan:
    """The working plan, with what differs from the last published one, if any, as its changes."""
    plan, last = board.moment(board.state).plan, board.snapshot.published
    before = {call.call: call for call in last.calls} if last else {}
    changes = []
    for call in plan.calls:
        old = before.get(call.call)
        told, was_told = (
            own and own.berth and (own.berth, own.from_m, own.cranes, own.start) for own in (call, old)
        )
        if last is None or call.state == "alongside" or told == was_told:
            continue
        if old and was_told:
            metre = "" if old.from_m is None else f" from {old.from_m:g} m"
            changes.append(
                Remark(call.call, f"it was last published at {old.berth}{metre}, {old.start:%a %d %b %H:%M}")
            )
        else:
            changes.append(Remark(call.call, "it had no published place"))
    calls = tuple(call for call in plan.state.calls if call.is_open or call.call in before)
    changes += [Remark(call.call, "it was cancelled") for call in calls if call.cancelled]
    return replace(plan, state=State(calls=calls, closures=plan.state.closures), changes=changes)
