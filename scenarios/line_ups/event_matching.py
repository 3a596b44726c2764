"""Telling which call of a line-up some DCSA events are about."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from scenarios.dcsa.identifiers import terminal_call_id
from scenarios.files.cells import folded
from scenarios.line_ups.event_fields import Statement, links_of
from scenarios.line_ups.port_calls import PortCall

_SAME_CALL = timedelta(days=3)
"""A table's call is that of events with the same vessel, if their arrivals are this near."""


def is_from_events(call: PortCall) -> bool:
    return call.dcsa is not None and call.dcsa.from_events


class LineUp:
    """The calls while they are updated. One that is taken out keeps its position."""

    def __init__(self, known: Sequence[PortCall]) -> None:
        self._calls: dict[str, PortCall | None] = {call.call: call for call in known}
        self._linked = {call.dcsa.name: call for call in known if call.dcsa}
        self._unlinked = {call.call: call for call in known if not call.dcsa}
        self._by_ship: dict[str, list[PortCall]] | None = None

    def calls(self) -> list[PortCall]:
        return list(filter(None, self._calls.values()))

    def take(self, name: str) -> PortCall | None:
        """The call that events know by this name."""
        call = self._linked.pop(name, None) or self._unlinked.pop(name, None)
        if call and is_from_events(call):
            self._calls[call.call] = None
        return call

    def release(self, call: PortCall | None) -> None:
        """No events are about this call. If they made it, it is gone."""
        if call and not is_from_events(call):
            self._calls[call.call] = self._unlinked[call.call] = call.changed(dcsa=None)
            self._by_ship = None

    def put(self, call: PortCall | None, fields: dict[str, Any], statement: Statement) -> PortCall:
        from_events = call is None or is_from_events(call)
        name = statement.call.name if call is None or from_events else call.call
        copies = 1
        while from_events and self._calls.get(name):
            name = f"{statement.call.name[:480]} #{(copies := copies + 1)}"
        updated = PortCall.model_validate(
            fields | {"call": name, "dcsa": links_of(statement.call, from_events)}
        )
        updated = call if call and call == updated else updated
        self._calls[name] = self._linked[statement.call.name] = updated
        return updated

    def same_as(self, statement: Statement) -> PortCall | None:
        """Take the call that has one of the events' identifiers for its name, or else their vessel."""
        for name in filter(None, (statement.call.name, *statement.call.identifiers[:4])):
            if name in self._unlinked or (name == statement.call.name and name in self._linked):
                return self.take(name)
        if not self._unlinked:
            return None
        given, arrival = statement.given, (statement.assumed | statement.given).get("arrival")
        keys = (
            statement.call.identifiers.terminal_call_id,
            given.get("imo"),
            folded(given.get("vessel", "")),
        )
        alike = {
            call.call: call
            for key in keys
            if key
            for call in self._calls_by_ship().get(key, ())
            if call.call in self._unlinked
        }
        near = [
            call
            for call in alike.values()
            if not (call.imo and given.get("imo") and call.imo != given["imo"])
            and (abs(call.arrival - arrival) <= _SAME_CALL if arrival else call.is_open)
            and (call.is_open or given.get("berthed") or (arrival and arrival < (call.end or call.arrival)))
        ]
        if not near or (arrival is None and len(near) > 1):
            return None
        return self.take(min(near, key=lambda call: abs(call.arrival - (arrival or call.arrival))).call)

    def _calls_by_ship(self) -> dict[str, list[PortCall]]:
        if self._by_ship is None:
            self._by_ship = defaultdict(list)
            for call in self._unlinked.values():
                for key in (terminal_call_id(call.call), call.imo, folded(call.vessel)):
                    self._by_ship[key].append(call)
        return self._by_ship
