"""`POST /events` and `GET /events` of the DCSA Port Call standard."""

import json
import logging
import math
import re
from collections.abc import Sequence

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import QueryParams
from starlette.requests import Request
from starlette.responses import Response

from berthwise.board.board import Board
from berthwise.board.event_store import FILTERS, Received, received
from berthwise.board.store import StoreError
from scenarios.dcsa.reading import event_values, require_usable, summarised
from scenarios.dcsa.values import Feedback, instant, parsed_time
from scenarios.definition.call_log import LogOptions
from scenarios.files.remarks import Remarks, counted, quoted
from scenarios.line_ups.from_events import updated_by_events
from scenarios.line_ups.port_calls import PortCall
from terminal.errors import InputError

API_VERSION = "2.0.0"
MOST_IN_PAGE = 10_000
_OTHER_PARAMETERS = ("eventTimestampMin", "eventTimestampMax", "limit", "cursor")
_PARTIES = {
    "Response-Sending-Party": "Request-Receiving-Party",
    "Response-Receiving-Party": "Request-Sending-Party",
}


async def exchange_events(request: Request) -> Response:
    board: Board = request.app.state.board
    try:
        version = request.headers.get("API-Version", API_VERSION)
        if version.partition(".")[0] != API_VERSION.partition(".")[0]:
            raise InputError(f"API-Version: this board speaks {API_VERSION}, not {quoted(version)}")
        if request.method == "POST":
            answer = await run_in_threadpool(_post, board, await request.body())
        else:
            answer = await run_in_threadpool(_get, board, request.query_params)
    except InputError as error:
        return _refused(request, 400, str(error))
    except StoreError as error:
        logging.getLogger(__name__).error("Error: %s", error)
        return _refused(request, 507, str(error))
    return _with_headers(request, answer)


def _refused(request: Request, status: int, cause: str) -> Response:
    return _with_headers(request, _feedback(status, [Feedback("ERROR", cause, "")]))


def in_standard_form(request: Request, refusal: Response) -> Response:
    """One of the board's own refusals, with the standard's feedback and headers as well."""
    body = json.loads(bytes(refusal.body))
    body["feedbackElements"] = [{"severity": "ERROR", "message": body["error"]}]
    headers = {name: value for name, value in refusal.headers.items() if name != "content-length"}
    return _with_headers(request, Response(json.dumps(body), refusal.status_code, headers))


def _with_headers(request: Request, answer: Response) -> Response:
    answer.headers["API-Version"] = API_VERSION
    answer.headers.update(
        {own: request.headers[theirs] for own, theirs in _PARTIES.items() if theirs in request.headers}
    )
    return answer


def _feedback(status: int, feedback: list[Feedback]) -> Response:
    elements = [
        {"severity": severity, "message": message[:5000]} | ({"propertyPath": path[:1000]} if path else {})
        for severity, message, path in feedback
    ]
    return Response(json.dumps({"feedbackElements": elements}), status, media_type="application/json")


def _post(board: Board, body: bytes) -> Response:
    feedback: list[Feedback] = []
    events, remarks = received(event_values(body), feedback), Remarks()
    if feedback and not events:
        return _feedback(400, feedback)
    with board.transaction():
        calls = _updated(board, board.state.calls, events, remarks, board.options, with_repeats=False)
        if tuple(calls) != board.state.calls:
            state = board.state.model_copy(update={"calls": tuple(calls)})
            board.commit(state, f"Receive {counted(len(events), 'event')}")
    feedback += [Feedback("WARN", warning, "") for warning in remarks.warnings]
    return _feedback(200, feedback + [Feedback("INFO", note, "") for note in remarks.notes])


def updated_by_file(
    board: Board, options: LogOptions, content: bytes, known: Sequence[PortCall], remarks: Remarks
) -> Sequence[PortCall]:
    """The calls after a file of events, which are kept. Call it within the transaction that commits them."""
    feedback: list[Feedback] = []
    events = received(event_values(content), feedback)
    require_usable(len(events), feedback)
    remarks.warnings += summarised(feedback)
    return _updated(board, known, events, remarks, options, with_repeats=True)


def _updated(
    board: Board,
    known: Sequence[PortCall],
    events: Sequence[Received],
    remarks: Remarks,
    options: LogOptions,
    with_repeats: bool,
) -> Sequence[PortCall]:
    """A repeat is no news. All that it can do is to bring back a call that an undo has removed."""
    heard, fresh = board.events.add(events)
    if repeats := len(events) - len(fresh):
        remarks.notes.append(f"{counted(repeats, 'event')} had been received before.")
    if not (used := [one.event for one in events] if with_repeats else fresh):
        return known
    return updated_by_events(
        used,
        board.port.scenario,
        board.now(),
        known,
        remarks,
        heard,
        options,
        keep_told=not with_repeats,
    )


def _get(board: Board, query: QueryParams) -> Response:
    for name in query:
        if name not in FILTERS and name not in _OTHER_PARAMETERS:
            raise InputError(f"{quoted(name)} is not a query parameter of the standard")
        if len(query.getlist(name)) > 1:
            raise InputError(f"{name}: give it once")
    filters = {name: value for name, value in query.items() if name in FILTERS}
    since, until = (
        _instant(query, "eventTimestampMin", -math.inf),
        _instant(query, "eventTimestampMax", math.inf),
    )
    limit, cursor = query.get("limit", str(MOST_IN_PAGE)), query.get("cursor") or "0"
    if not re.fullmatch("0*[1-9][0-9]{0,15}", limit[:40]):
        raise InputError(f"limit: must be a whole number above zero, not {quoted(limit)}")
    if not re.fullmatch("[0-9]{1,15}", cursor):
        raise InputError(f"cursor: {quoted(cursor)} is no Next-Page-Cursor of this board")
    most = min(int(limit[:40]), MOST_IN_PAGE)
    with board.lock:
        rows = board.events.page(filters, since, until, int(cursor), most + 1)
    headers = {"Next-Page-Cursor": str(rows[most - 1][0])} if len(rows) > most else {}
    body = '{"events":[' + ",".join(text for _, text in rows[:most]) + "]}"
    return Response(body, headers=headers, media_type="application/json")


def _instant(query: QueryParams, name: str, default: float) -> float:
    if name not in query:
        return default
    # A plus sign that was not escaped arrives as a space.
    time = parsed_time(re.sub(r"(T[\d:.]+) ", r"\1+", query[name]), years=range(1, 10_000))
    if time is None:
        raise InputError(
            f"{name}: must be a date and time such as 2025-01-23T01:23:45Z, not {quoted(query[name])}"
        )
    return instant(time)
