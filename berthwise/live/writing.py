"""A plan as a CSV file, which is itself a line-up."""

import re
from datetime import datetime

from berthwise.live.plan import Plan, PlannedCall
from scenarios.files.spreadsheet_text import guarded
from scenarios.line_ups.port_calls import PortCall

COLUMNS = (
    "call", "vessel", "status", "berth", "from_m", "cranes", "berthed", "departed", "locked", "arrival",
    "advised_arrival", "wait_h", "handling_hours", "moves", "most_cranes", "length_m", "draft_m", "weight",
    "latest_departure", "class", "terminal", "imo", "has_eta", "planned_at", "dcsa",
)  # fmt: skip
_NEEDS_QUOTES = re.compile(r'[",;|\t\r\n]|^\s|\s$')


def plan_csv(plan: Plan) -> str:
    """The planned calls in order, and then those that have lately sailed or been cancelled."""
    calls = {call.call: call for call in plan.state.calls}
    rows = [_cells(calls[own.call], own.state) | _outcome(own) for own in plan.calls]
    lately = [call for call in calls.values() if not call.is_open and call.is_recent(plan.now)]
    rows += [_cells(call, "cancelled" if call.cancelled else "sailed") for call in lately]
    lines = [[_text(plan.now if name == "planned_at" else row.get(name)) for name in COLUMNS] for row in rows]
    text = "".join(",".join(cells) + "\n" for cells in (COLUMNS, *lines))
    # Excel reads UTF-8 only after a byte-order mark.
    return text if text.isascii() else f"\ufeff{text}"


def _cells(call: PortCall, status: str) -> dict[str, object]:
    own = {"status": status, "berthed": call.start, "departed": call.end, "class": call.ship_class}
    return dict(call) | own | {"dcsa": call.dcsa and call.dcsa.model_dump_json(exclude_defaults=True)}


def _outcome(call: PlannedCall) -> dict[str, object]:
    """A ship that stays put gets the departure and the cranes that the plan counts on."""
    stays = call.berth and (call.locked or call.state == "alongside")
    slot = {"departed": call.end, "cranes": call.cranes} if stays else {}
    return slot | {"advised_arrival": call.arrive_at, "wait_h": call.wait_h}


def _text(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M}"
    if isinstance(value, str):
        text = guarded(value)
        return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
    return "" if value is None else repr(value).removesuffix(".0")
