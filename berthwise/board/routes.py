"""The board over HTTP. Whatever may wait or take long runs in a thread."""

import asyncio
import json
import logging
import threading
from collections.abc import Callable
from concurrent.futures import Future
from functools import cache
from pathlib import Path

from pydantic import ValidationError
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from berthwise.board import actions
from berthwise.board.board import Board, StaleError
from berthwise.board.contents import contents, low_waters
from berthwise.board.edits import Drag
from berthwise.board.events import exchange_events
from berthwise.board.guards import Guard, refusal
from berthwise.board.store import StoreError
from berthwise.live.plan import Plan
from scenarios.definition.call_log import LogOptions, log_options
from scenarios.definition.source import first_fault
from scenarios.files.remarks import quoted
from terminal.errors import InputError
from terminal.policies.protocol import PolicyError

_MEDIA_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_PRINTED_PAGE = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'"
_STATUS = {InputError: 400, PolicyError: 422, StaleError: 409, StoreError: 507}


def application(board: Board, token: str | None = None) -> Starlette:
    """With a token, it answers under any name, but only to those who show the token."""
    routes = [
        Route("/", _page),
        Route("/web/{name}", _page),
        Route("/api/board", _contents),
        Route("/api/version", _version),
        Route("/api/low-waters", _low_waters),
        Route("/api/judge", _judge, methods=["POST"]),
        Route("/api/edit", _edit, methods=["POST"]),
        Route("/api/upload", _upload, methods=["POST"]),
        Route("/api/history/{number}", _history),
        Route("/events", exchange_events, methods=["GET", "POST"]),
        Route("/export/plan.{ending}", _export),
    ]
    app = Starlette(
        routes=routes,
        middleware=[Middleware(Guard, token=token)],
        exception_handlers=dict.fromkeys([*_STATUS, ValidationError, HTTPException], _refuse),
    )
    app.state.board = board
    return app


def _board(request: Request) -> Board:
    board: Board = request.app.state.board
    return board


async def _refuse(request: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        answer = refusal(error.status_code, error.detail)
        answer.headers.update(error.headers or {})
        return answer
    if isinstance(error, ValidationError):
        place, cause = first_fault(error)
        return refusal(400, f"{place[-1]!s:.60}: {cause:.300}" if place else f"{cause:.300}")
    if isinstance(error, StoreError):
        logging.getLogger(__name__).error("Error: %s", error)
    return refusal(next(status for kind, status in _STATUS.items() if isinstance(error, kind)), str(error))


@cache
def _web_files() -> dict[str, tuple[bytes, str]]:
    """The content and the media type of each file of the page, by name."""
    files = (file for file in Path(__file__).with_name("web").iterdir() if file.suffix in _MEDIA_TYPES)
    return {file.name: (file.read_bytes(), _MEDIA_TYPES[file.suffix]) for file in files}


async def _page(request: Request) -> Response:
    if file := _web_files().get(request.path_params.get("name", "index.html")):
        return Response(file[0], media_type=file[1])
    raise HTTPException(404)


def _contents(request: Request) -> Response:
    return JSONResponse(contents(_board(request)))


async def _version(request: Request) -> Response:
    board = _board(request)
    return JSONResponse({"version": board.snapshot.version, "now": board.now().isoformat()})


def _low_waters(request: Request) -> Response:
    board = _board(request)
    return JSONResponse(low_waters(board.moment(board.state), request.query_params.get("call", "")))


async def _judge(request: Request) -> Response:
    board, drag = _board(request), Drag.model_validate_json(await request.body())
    verdict = await run_in_threadpool(lambda: drag.verdict(board.moment(board.state)))
    return JSONResponse(verdict.as_json())


async def _edit(request: Request) -> Response:
    edit = actions.ANY_EDIT.validate_json(await request.body())
    await _unless_stopped(lambda: actions.carry_out(_board(request), edit))
    return await run_in_threadpool(_contents, request)


async def _upload(request: Request) -> Response:
    board, query = _board(request), request.query_params
    if unknown := query.keys() - {"version", "name", *LogOptions.model_fields}:
        raise InputError(f"{quoted(min(unknown))} is not a reading option")
    given = {
        name: query.getlist(name) if name in ("map", "where", "anchorage") else query[name]
        for name in LogOptions.model_fields
        if query.get(name)
    }
    options = log_options(**board.options.model_dump() | given)
    version, name = _number(query.get("version", ""), "version"), query.get("name", "")
    content = await request.body()
    await _unless_stopped(lambda: actions.upload(board, version, name, content, options))
    return await run_in_threadpool(_contents, request)


async def _unless_stopped(work: Callable[[], object]) -> None:
    """In a thread that Ctrl-C does not wait for, as it would for the pool's: compiling can take minutes."""
    done: Future[object] = Future()
    done.set_running_or_notify_cancel()

    def run() -> None:
        try:
            done.set_result(work())
        except Exception as error:
            done.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    try:
        await asyncio.wrap_future(done)
    except asyncio.CancelledError:
        raise HTTPException(503, "the board was stopped before this was done") from None


def _history(request: Request) -> Response:
    return JSONResponse(_published(_board(request), request.path_params["number"]).as_json())


def _export(request: Request) -> Response:
    board, ending, number = _board(request), request.path_params["ending"], request.query_params.get("number")
    plan = board.moment(board.state).plan if number is None else _published(board, number)
    download = {"Content-Disposition": f'attachment; filename="plan-{plan.now:%Y-%m-%d-%H%M}.{ending}"'}
    if ending == "csv":
        from berthwise.live.writing import plan_csv

        return Response(plan_csv(plan), headers=download, media_type="text/csv")
    if ending == "json":
        from berthwise.live.dcsa import plan_events

        text = json.dumps(plan_events(board.port, plan), indent=2)
        return Response(text, headers=download, media_type="application/json")
    if ending == "html":
        from berthwise.report.plan_page import plan_page

        headers = {"Content-Security-Policy": _PRINTED_PAGE}
        return Response(plan_page(board.port, plan), headers=headers, media_type="text/html")
    raise HTTPException(404, "a plan is exported as plan.csv, plan.html or plan.json")


def _published(board: Board, number: str) -> Plan:
    if plan := board.published(_number(number, "number")):
        return plan
    raise HTTPException(404, f"no plan {number} has been published")


def _number(text: str, name: str) -> int:
    if not (text.isdecimal() and len(text) < 16):
        raise InputError(f"{name}: must be a whole number, not {quoted(text)}")
    return int(text)
