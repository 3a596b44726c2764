"""The planner's edits as the page sends them, and the state that each leads to."""

from datetime import datetime
from itertools import count
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict

from berthwise.board.board import Moment
from berthwise.live.judging import Verdict, judge
from berthwise.live.state import Closure, State
from scenarios.files.remarks import quoted
from scenarios.line_ups.port_calls import Metre, PortCall, Text, Time
from terminal.errors import InputError

Edited = tuple[State, str]
"""The new state, and what undo calls the edit."""
_NO_PLACE = dict.fromkeys(("berth", "from_m", "cranes", "start", "end"))
_OWN_EDIT = ("call", "berth", "from_m", "start", "berthed", "sailed")
"""These fields have edits of their own, which check them."""


class Sent(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Edit(Sent):
    version: int


class StateEdit(Edit):
    """An edit that can be undone."""

    def applied(self, moment: Moment) -> Edited:
        raise NotImplementedError


class CallEdit(StateEdit):
    call: Text

    def applied(self, moment: Moment) -> Edited:
        state = moment.state
        call = next((own for own in state.calls if own.call == self.call), None)
        if call is None:
            raise InputError(f"there is no call {quoted(self.call)}")
        if not call.is_open and not isinstance(self, Update | Restore):
            raise InputError(f"{_name(call)} has {'sailed' if call.sailed else 'been cancelled'}")
        verb, changed = self.changed(call, moment)
        calls = tuple(changed if own is call else own for own in state.calls)
        return State(calls=calls, closures=state.closures), f"{verb} {_name(call)}"

    def changed(self, call: PortCall, moment: Moment) -> tuple[str, PortCall]:
        raise NotImplementedError


class Drag(Sent):
    call: Text
    berth: Text
    from_m: Metre | None = None
    start: Time
    cranes: int | None = None

    def verdict(self, moment: Moment) -> Verdict:
        if not 0 <= (self.cranes or 0) <= 1000:
            raise InputError("cranes: must lie between 0 and 1000")
        return judge(moment.situation, self.call, self.berth, self.from_m, self.start, self.cranes)


class Place(CallEdit, Drag):
    kind: Literal["place"]

    def changed(self, call: PortCall, moment: Moment) -> tuple[str, PortCall]:
        if call.berthed and self.start > moment.now:
            raise InputError(f"{_name(call)} is alongside, so its start cannot lie in the future")
        verdict = self.verdict(moment)
        slot = {field: getattr(verdict, field) for field in _NO_PLACE}
        arrival = min(call.arrival, self.start) if call.berthed else call.arrival
        return "Move" if call.start else "Place", call.changed(**slot, arrival=arrival)


class Unplace(CallEdit):
    kind: Literal["unplace"]

    def changed(self, call: PortCall, moment: Moment) -> tuple[str, PortCall]:
        _check_not_alongside(call)
        return "Unplace", call.changed(**_NO_PLACE, locked=False)


class Lock(CallEdit):
    kind: Literal["lock"]
    locked: bool = True

    def changed(self, call: PortCall, moment: Moment) -> tuple[str, PortCall]:
        if self.locked:
            _check_placed(call, moment)
        return "Lock" if self.locked else "Unlock", call.changed(locked=self.locked)


class Update(CallEdit):
    kind: Literal["update"]
    fields: dict[str, Any]

    def changed(self, call: PortCall, moment: Moment) -> tuple[str, PortCall]:
        _check_fields(self.fields, _OWN_EDIT)
        new = call.changed(**self.fields)
        if new.berthed and new.start and new.arrival != call.arrival and new.arrival > new.start:
            raise InputError(f"{_name(call)} cannot have arrived after it berthed, at {_clock(new.start)}")
        if new.end != call.end:
            if new.start and new.end and new.end <= new.start:
                raise InputError(f"{_name(call)} cannot sail before it berths, at {_clock(new.start)}")
        elif new.is_open and any(
            getattr(new, field) != getattr(call, field) for field in ("handling_hours", "moves", "cranes")
        ):
            new = new.changed(end=_end_by_the_rules(new, moment))
        return "Edit", new


class Berthed(CallEdit):
    kind: Literal["berthed"]
    time: Time | None = None

    def changed(self, call: PortCall, moment: Moment) -> tuple[str, PortCall]:
        _check_not_alongside(call)
        _check_placed(call, moment)
        time, situation = _past(self.time, moment), moment.situation
        cranes = situation.told[situation.ids[call.call]].cranes or None
        new = call.changed(berthed=True, start=time, arrival=min(call.arrival, time), cranes=cranes)
        return "Berth", new.changed(end=_end_by_the_rules(new, moment))


class Sailed(CallEdit):
    kind: Literal["sailed"]
    time: Time | None = None

    def changed(self, call: PortCall, moment: Moment) -> tuple[str, PortCall]:
        if not call.berthed:
            raise InputError(f"{_name(call)} has not berthed. Mark it berthed first, or cancel the call.")
        time = _past(self.time, moment)
        if call.start and time < call.start:
            raise InputError(f"{_name(call)} cannot have sailed before it berthed, at {_clock(call.start)}")
        return "Sail", call.changed(sailed=True, end=time)


class Cancel(CallEdit):
    kind: Literal["cancel"]

    def changed(self, call: PortCall, moment: Moment) -> tuple[str, PortCall]:
        _check_not_alongside(call)
        return "Cancel", call.changed(cancelled=True)


class Restore(CallEdit):
    """Take back that a call was cancelled or has sailed, when undo would take back too much."""

    kind: Literal["restore"]

    def changed(self, call: PortCall, moment: Moment) -> tuple[str, PortCall]:
        if call.is_open:
            raise InputError(f"{_name(call)} has neither sailed nor been cancelled")
        new = call.changed(cancelled=False, sailed=False)
        return "Restore", new.changed(end=_end_by_the_rules(new, moment)) if call.sailed else new


class Add(StateEdit):
    kind: Literal["add"]
    fields: dict[str, Any]

    def applied(self, moment: Moment) -> Edited:
        _check_fields(self.fields, _OWN_EDIT[1:])
        state, fields = moment.state, {key: own for key, own in self.fields.items() if own not in (None, "")}
        if not fields.keys() & {"call", "vessel"}:
            raise InputError("vessel: give the ship's name")
        taken = {call.call for call in state.calls}
        unused = next(name for number in count(1) if (name := f"added-{number}") not in taken)
        call = PortCall.model_validate({"call": unused} | fields)
        if call.call in taken:
            raise InputError(f"there is a call {quoted(call.call)} already")
        return State(calls=(*state.calls, call), closures=state.closures), f"Add {_name(call)}"


class Close(StateEdit):
    kind: Literal["close"]
    closure: Closure

    def applied(self, moment: Moment) -> Edited:
        closure, situation = self.closure, moment.situation
        place = situation.place_ids.get(closure.berth)
        if place is None:
            raise InputError(f"the port has no {moment.port.scenario.place_word} {quoted(closure.berth)}")
        if not situation.is_quay(place):
            closure = closure.model_copy(update={"from_m": None, "to_m": None})
        elif (closure.from_m, closure.to_m) != (None, None):
            length_m = situation.briefing.places[place].length_m
            from_m = max(0.0, closure.from_m or 0)
            to_m = length_m if closure.to_m is None else min(length_m, closure.to_m)
            if from_m >= to_m:
                raise InputError(f"that stretch is not on {closure.berth}, which is {length_m:g} m long")
            closure = closure.model_copy(update={"from_m": from_m, "to_m": to_m})
        state = moment.state
        return State(calls=state.calls, closures=(*state.closures, closure)), f"Close {closure.berth}"


class Reopen(StateEdit):
    kind: Literal["reopen"]
    index: int

    def applied(self, moment: Moment) -> Edited:
        closures = list(moment.state.closures)
        if not 0 <= self.index < len(closures):
            raise InputError(f"there is no closure {self.index}")
        reopened = closures.pop(self.index)
        return State(calls=moment.state.calls, closures=tuple(closures)), f"Reopen {reopened.berth}"


def _name(call: PortCall) -> str:
    return call.vessel or call.call


def _clock(time: datetime) -> str:
    return f"{time:%Y-%m-%d %H:%M}"


def _past(time: datetime | None, moment: Moment) -> datetime:
    if time and time > moment.now:
        raise InputError(f"time: {_clock(time)} lies in the future. It is {_clock(moment.now)} at the port.")
    return time or moment.now


def _check_fields(fields: dict[str, Any], barred: tuple[str, ...]) -> None:
    for field in fields:
        if field in barred or field not in PortCall.model_fields:
            raise InputError(f"fields: {quoted(field)} cannot be set by this edit")


def _check_not_alongside(call: PortCall) -> None:
    if call.berthed:
        raise InputError(f"{_name(call)} is alongside")


def _check_placed(call: PortCall, moment: Moment) -> None:
    situation = moment.situation
    if not call.berthed and situation.ids[call.call] not in situation.told:
        raise InputError(f"{_name(call)} has no place yet. Place it first.")


def _end_by_the_rules(call: PortCall, moment: Moment) -> datetime | None:
    alone = Moment(moment.port, State(calls=(call.changed(berthed=False),)), moment.now).situation
    return alone.time(alone.told[0].end_min) if alone.told else None
