"""One call of a line-up: what is known of the ship, and where and when it lies or was told to."""

from datetime import datetime, timedelta
from typing import Annotated

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, NaiveDatetime

_CLOSED_KEPT = timedelta(days=7)
"""For so long a sailed or cancelled call stays in a written plan, so that an old export does not revive it,
and on the board's page, where it can be restored."""


def _whole_minute(time: datetime) -> datetime:
    if not 1900 <= time.year <= 3000:
        raise ValueError("the year must lie between 1900 and 3000")
    return (time + timedelta(seconds=30)).replace(second=0, microsecond=0)


Time = Annotated[NaiveDatetime, AfterValidator(_whole_minute)]
"""On the port's clock."""
Text = Annotated[str, Field(max_length=500)]
Metre = Annotated[float, Field(ge=-100_000, le=100_000)]


class EventLinks(BaseModel):
    """How DCSA events name a call, and what our requests for it answer."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    name: Text
    """The call's name among the events."""
    from_events: bool = False
    """Whether events made the call, rather than a table or a planner."""
    terminal_call_id: Text = ""
    terminal_call_reference: Text = ""
    port_call_id: Text = ""
    port_visit_reference: Text = ""
    un_location_code: Text = ""
    answers: tuple[tuple[str, str, Text, Text], ...] = ()
    """For a service and its moment: the `portCallServiceID`, and the `eventID` of the last estimate."""
    updated: float | None = None
    """When the latest of its estimates, requests and planned times was sent, in seconds from 1970."""
    requests: tuple[Text, ...] = ()
    """The `eventID`s of our requests that were sent then."""


class PortCall(BaseModel):
    """`berth`, `from_m`, `cranes`, `start` and `end` are what the ship was last told, if anything.

    Once it has `berthed`, they are where it lies, since when, and when it is expected to sail. Once it has
    `sailed`, `end` is when it did. Sailed and cancelled calls are kept, so that an old export revives none.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    call: Annotated[str, Field(min_length=1, max_length=500)]
    vessel: Text = ""
    imo: Text = ""
    ship_class: Text = ""
    terminal: Text = ""
    length_m: float | None = Field(None, gt=0, le=10_000)
    draft_m: float | None = Field(None, gt=0, le=100)
    weight: float | None = Field(None, gt=0, le=1e6)
    arrival: Time
    """The ETA without advice, or the true arrival if it is past."""
    has_eta: bool = True
    """False if no file gave an arrival, so that a berthing time stands in for it."""
    handling_hours: float = Field(gt=0, le=24 * 366)
    """The expected stay at a berth of speed 1. At a quay with cranes, `moves` decide it if they are given."""
    moves: float | None = Field(None, ge=0, le=1e7)
    most_cranes: int | None = Field(None, ge=1, le=1000)
    """How many cranes can work its moves. Otherwise its class or its length says."""
    latest_departure: Time | None = None
    berth: Text | None = None
    """The name of a berth or a quay of the scenario."""
    from_m: Metre | None = None
    cranes: int | None = Field(None, ge=0, le=1000)
    start: Time | None = None
    end: Time | None = None
    locked: bool = False
    berthed: bool = False
    sailed: bool = False
    cancelled: bool = False
    dcsa: EventLinks | None = None

    @property
    def is_open(self) -> bool:
        """Whether the call is still to be planned, or alongside."""
        return not (self.sailed or self.cancelled)

    def is_recent(self, now: datetime) -> bool:
        """Whether the call is open, or was closed within about a week."""
        return self.is_open or (self.end or self.arrival) >= now - _CLOSED_KEPT

    def changed(self, **fields: object) -> "PortCall":
        """The same call with other values, which are validated."""
        return PortCall.model_validate(self.__dict__ | fields)
