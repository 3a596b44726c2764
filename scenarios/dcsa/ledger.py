"""All events heard so far, sorted into calls. The work of taking one in does not grow with their number.

Events that name their call alike share a `_Thread`. Threads that share any identifier form a group, and a
group's calls are worked out from its threads alone, so they do not depend on the order of the events.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from scenarios.dcsa.events import Event, Subject
from scenarios.dcsa.facts import Facts
from scenarios.dcsa.grouping import EventCall, calls_of


class _Thread:
    """The events with one subject."""

    def __init__(self) -> None:
        self.events: list[Event] = []
        self.untyped: list[Event] = []
        """Those that leave it to another event to say which service they are about."""
        self._facts: Facts | None = Facts()
        self._versions: dict[str, tuple[float, frozenset[tuple[object, ...]]]] = {}

    def add(self, event: Event) -> None:
        if not event.service and (event.service_id or event.reply_to):
            self.untyped.append(event)
            return
        self.events.append(event)
        if event.event_id:
            kind = (
                event.service,
                event.moment,
                event.classifier,
                bool(event.time),
                any(event.location),
                *event.flags.items(),
            )
            latest, kinds = self._versions.get(event.event_id, (event.updated, frozenset()))
            self._versions[event.event_id] = max(latest, event.updated), kinds | {kind}
            if kinds - {kind}:
                self._facts = None
        if self._facts:
            self._facts.add(event)

    def facts(self) -> Facts:
        if self._facts is None:
            self._facts = Facts()
            for event in self.events:
                self._facts.add(
                    event, bool(event.event_id) and event.updated < self._versions[event.event_id][0]
                )
        return self._facts


@dataclass(eq=False)
class _Group:
    subjects: list[Subject] = field(default_factory=list)
    keys: list[str] = field(default_factory=list)
    calls: list[EventCall] | None = None
    """None if events have come since they were worked out."""


class Ledger:
    """A call that no new event bears on stays the same object."""

    def __init__(self, events: Iterable[Event] = ()) -> None:
        self._threads: dict[Subject, _Thread] = {}
        self._groups: dict[str, _Group] = {}
        self._owners: defaultdict[str, set[Subject]] = defaultdict(set)
        """By the identifier of an event or a service, the subjects of the events that have it."""
        self._linking: defaultdict[str, set[Subject]] = defaultdict(set)
        """By the same, the subjects of the events that rely on it."""
        self._services: dict[str, tuple[float, str, str]] = {}
        """By the same, the latest word on its service and moment."""
        self.add(events)

    def add(self, events: Iterable[Event]) -> None:
        for event in events:
            subject = event.subject
            if subject not in self._threads:
                self._threads[subject] = _Thread()
                self._join(list(filter(None, subject))).subjects.append(subject)
            for key in _links(event):
                if subject not in self._linking[key]:
                    self._linking[key].add(subject)
                    self._join([key, _key(subject), *map(_key, self._owners.get(key, ()))])
            self._threads[subject].add(event)
            self._groups[_key(subject)].calls = None
            for key in filter(None, (event.event_id, event.service_id)):
                if subject not in self._owners[key]:
                    self._owners[key].add(subject)
                    if key in self._groups:
                        self._join([key, _key(subject)])
                if event.service:
                    word = event.updated, event.service, event.moment
                    self._services[key] = max(word, self._services.get(key, word))

    def _join(self, keys: list[str]) -> _Group:
        groups = dict.fromkeys(self._groups[key] for key in keys if key in self._groups)
        largest = max(groups, key=lambda group: len(group.keys), default=None) or _Group()
        moved = [key for key in dict.fromkeys(keys) if key not in self._groups]
        for group in groups:
            if group is not largest:
                largest.subjects += group.subjects
                moved += group.keys
        largest.keys += moved
        largest.calls = None
        self._groups.update(dict.fromkeys(moved, largest))
        return largest

    def calls(self, near: Sequence[Event] | None = None) -> list[EventCall]:
        """Every call, or those on which the given events bear, whether or not these were added."""
        keys: Iterable[str] = self._groups
        if near is not None:
            keys = {
                key for event in near for key in (*event.subject, event.event_id, event.service_id) if key
            }
            links = {key for event in near for key in _links(event)}
            keys |= links | {_key(owner) for key in links for owner in self._owners.get(key, ())}
        return self.calls_with(keys)

    def calls_with(self, keys: Iterable[str]) -> list[EventCall]:
        """The calls that have any of these identifiers or references, and those that share one with them."""
        groups = {self._groups[key] for key in keys if key in self._groups}
        for group in groups:
            if group.calls is None:
                group.calls = calls_of({one: self._facts(one) for one in group.subjects}, self._owners)
        return sorted((call for group in groups for call in group.calls or ()), key=lambda call: call.name)

    def _facts(self, subject: Subject) -> Facts:
        thread = self._threads[subject]
        if not thread.untyped:
            return thread.facts()
        facts = Facts()
        facts.merge(thread.facts())
        for event in thread.untyped:
            _, service, moment = self._services.get(event.reply_to) or self._services.get(
                event.service_id, (0, "", "")
            )
            facts.add(event._replace(service=service, moment=event.moment or moment))
        return facts


def _key(subject: Subject) -> str:
    return next(filter(None, subject))


def _links(event: Event) -> list[str]:
    """The event and the service that must tell an event's call or its service, if it does not itself."""
    complete = event.service and any(event.subject[:4])
    return [] if complete else list(filter(None, (event.reply_to, event.service_id)))
