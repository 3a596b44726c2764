"""What stands of some events. The standard has no rule for it, so this is ours.

Each fact is that of the event with the latest `eventUpdatedDateTime` among those that state it, and an
undated event is older than any other. Among equals the greater value stands: the later time, the flag that is
set. That is a maximum, so neither the order of the events nor their repetition matters.
"""

from bisect import bisect_left
from collections.abc import Hashable
from datetime import datetime
from typing import Any, NamedTuple

from scenarios.dcsa.events import OWN, UNDATED, Event
from scenarios.dcsa.moves import MOST_MOVES
from scenarios.dcsa.values import instant

_ENDINGS = ("port omitted", "omitted", "cancelled", "declined")
_REACHING_PORT = (
    ("PILOT_BOARDING_PLACE", "ARRI"),
    ("ANCHORAGE", "STRT"),
    ("ANCHORAGE", "ARRI"),
    ("ANCHORAGE_OPERATIONS", "STRT"),
    ("SEA_PASSAGE", "CMPL"),
)


class Timestamp(NamedTuple):
    """A time that an event states. The order of the fields is the order of precedence."""

    updated: float
    seconds: float
    location: tuple[str, ...]
    remark: str
    event_id: str
    service_id: str
    written: str

    @property
    def time(self) -> datetime:
        return datetime.fromisoformat(self.written)


class Facts:
    """The standing facts. Each is a tuple that begins with the time of its event."""

    def __init__(self) -> None:
        self.standing: dict[Hashable, Any] = {}
        self.etas: list[list[Timestamp]] = [[]]
        """Sorted lists of every estimate of the arrival at the berth, superseded ones too."""

    def add(self, event: Event, replaced: bool = False) -> None:
        """An event that was `replaced` by a later one of the same `eventID` loses its time and its flags."""
        # Our own requests only repeat what we knew of the ship.
        updated = event.updated
        for name, value in event.particulars.items():
            self._offer((OWN, name) if event.classifier == OWN else name, (updated, value))
        for carrier, moves in event.moves.items():
            self._offer(("moves", carrier), (updated, moves, tuple(sorted(event.moves))))
        at_berth = event.service in ("BERTH", "")
        for name, flag in event.flags.items() if not replaced else ():
            if at_berth or name.endswith("omitted"):
                self._offer(name, (updated, flag, event.service_id))
        called_off = not at_berth and (event.flags.get("cancelled") or event.flags.get("declined"))
        if event.time is None or called_off:
            return
        key = event.service, event.moment, event.classifier
        timestamp = Timestamp(
            updated,
            instant(event.time),
            event.location,
            event.remark,
            event.event_id,
            event.service_id,
            event.time.isoformat(),
        )
        if not replaced:
            self._offer(key, timestamp)
            if event.service == "BERTH" and any(event.location):
                self._offer((*key, "located"), timestamp)
        if key == ("BERTH", "ARRI", "EST"):
            self.etas[0].insert(bisect_left(self.etas[0], timestamp), timestamp)

    def _offer(self, key: Hashable, fact: Any) -> None:
        held = self.standing.get(key)
        if held is None or fact > held:
            self.standing[key] = fact

    def merge(self, other: "Facts", only: tuple[str, ...] | None = None) -> None:
        """Take in another's facts, or only those that are named."""
        for key, fact in other.standing.items():
            if only is None or key in only:
                self._offer(key, fact)
        if only is None:
            self.etas += other.etas

    def particular(self, name: str) -> Any:
        """Such as `vessel` or `length_m`; None if no event tells."""
        fact = self.standing.get(name)
        return fact[1] if fact else None

    def as_we_wrote(self, name: str) -> Any:
        """A particular as our own requests have it."""
        fact = self.standing.get((OWN, name))
        return fact[1] if fact else None

    def timestamp(self, service: str, moment: str, *classifiers: str) -> Timestamp | None:
        """The latest under any of the classifiers. Of two that are as recent, the first named."""
        if len(classifiers) == 1:
            return self.standing.get((service, moment, classifiers[0]))
        return self._latest([(service, moment, classifier) for classifier in classifiers])

    def located(self, moment: str, *classifiers: str) -> Timestamp | None:
        """The same, among the berth's timestamps that name a location."""
        return self._latest([("BERTH", moment, classifier, "located") for classifier in classifiers])

    def _latest(self, keys: list[Hashable]) -> Timestamp | None:
        latest: Timestamp | None = None
        for key in keys:
            if (one := self.standing.get(key)) and (latest is None or one.updated > latest.updated):
                latest = one
        return latest

    def eta_sent_with(self, etd: Timestamp) -> Timestamp | None:
        """The estimate of arrival that was sent nearest in time to one of departure."""
        near = []
        for etas in self.etas:
            after = bisect_left(etas, etd.updated, key=lambda eta: eta.updated)
            if after < len(etas):
                end = bisect_left(etas, (etas[after].updated, float("inf")))
                near.append(etas[end - 1])
            near += etas[max(0, after - 1) : after]
        if etd.updated == UNDATED:
            return max((eta for eta in near if eta.updated == UNDATED), default=min(near, default=None))
        return max(near, key=lambda eta: (-abs(eta.updated - etd.updated), eta), default=None)

    def ended(self) -> bool | None:
        """Whether the call is omitted, or its berth cancelled or declined. None if no event tells."""
        flags = {name: self.standing[name] for name in _ENDINGS if name in self.standing}
        booking = self.timestamp("BERTH", "ARRI", "EST", "PLN", "REQ")
        for name, (updated, flag, service_id) in flags.items():
            booked_anew = (
                booking
                and booking.updated > updated
                and service_id
                and booking.service_id not in ("", service_id)
            )
            if flag and (name.endswith("omitted") or not booked_anew):
                return True
        return False if flags else None

    def moves(self) -> float | None:
        """The sum over carriers. A forecast without one covers all that had none of their own beside it."""
        forecasts = {
            key[1]: fact
            for key, fact in self.standing.items()
            if isinstance(key, tuple) and key[0] == "moves"
        }
        if "" not in forecasts:
            return min(sum(fact[1] for fact in forecasts.values()), MOST_MOVES) if forecasts else None
        updated, others, beside = forecasts.pop("")
        apart = sum(fact[1] for name, fact in forecasts.items() if name in beside or fact[0] == updated)
        within = sum(fact[1] for name, fact in forecasts.items() if name not in beside and fact[0] > updated)
        return float(min(apart + max(others, within), MOST_MOVES))

    def came(self) -> Timestamp | None:
        """When the ship reached the port: the end of its sea passage, the anchorage or the pilot."""
        times = [self.timestamp(service, moment, "ACT") for service, moment in _REACHING_PORT]
        return min(filter(None, times), key=lambda one: one.seconds, default=None)

    def eta(self) -> Timestamp | None:
        """The carrier's estimate for the berth, or else for the pilot or the anchorage."""
        times = (
            self.timestamp(service, moment, "EST") for service, moment in (("BERTH", "ARRI"), *_REACHING_PORT)
        )
        return next(filter(None, times), None)

    def berthed(self) -> Timestamp | None:
        return self.timestamp("BERTH", "ARRI", "ACT") or self.timestamp("ALL_FAST", "ARRI", "ACT")

    def sailed(self) -> Timestamp | None:
        return self.timestamp("BERTH", "DEPA", "ACT")
