"""What a request must pass before it reaches the board, and the headers of every answer."""

import hashlib
import hmac
import ipaddress
import re
from urllib.parse import urlencode

from starlette.datastructures import MutableHeaders
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from berthwise.board.events import in_standard_form

MOST_MB = 1
MOST_MB_AT = {"/api/upload": 20, "/events": 100}
"""The size of a request's body, and the paths that take files."""
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; base-uri 'none'; "
    "form-action 'self'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}
_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([\w.-]+))(?::\d{1,5})?")


def is_loopback(host: str) -> bool:
    """By its spelling alone: another name may lead here today and elsewhere tomorrow."""
    try:
        return host.lower() == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


def refusal(status: int, cause: str) -> Response:
    """An error as the API gives it. It may quote a request, so it is made fit to encode."""
    return JSONResponse({"error": cause.encode(errors="replace").decode()}, status)


class Guard:
    """Without a token, only requests addressed to loopback pass. With one, only those that show it."""

    def __init__(self, app: ASGIApp, token: str | None) -> None:
        self._app, self._token = app, token
        # Cookies know no ports, so two boards on one machine need two names.
        self._cookie = "berthwise-" + hashlib.sha256((token or "").encode()).hexdigest()[:4]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        request = Request(scope, receive)
        try:
            body = self._foreign(request) or self._without_token(request) or await _body(request)
        except ClientDisconnect:
            return None
        if isinstance(body, Response):
            body = in_standard_form(request, body) if scope["path"] == "/events" else body
            return await body(scope, receive, send_with_headers)
        unread: list[Message] = [{"type": "http.request", "body": body}]

        async def receive_again() -> Message:
            return unread.pop() if unread else await receive()

        return await self._app(scope, receive_again, send_with_headers)

    def _foreign(self, request: Request) -> Response | None:
        host = request.headers.get("host", "").lower()
        named = _HOST.fullmatch(host)
        if not named or not (self._token or is_loopback(named[1] or named[2])):
            return refusal(403, "this board answers only at its own address")
        origin = request.headers.get("origin")
        foreign = origin is not None and origin.lower() not in (f"http://{host}", f"https://{host}")
        from_elsewhere = request.headers.get("sec-fetch-site") in ("cross-site", "same-site")
        if foreign or (from_elsewhere and request.scope["path"] != "/"):
            return refusal(403, "this board takes no requests from the pages of other sites")
        return None

    def _without_token(self, request: Request) -> Response | None:
        if self._token is None:
            return None
        if request.scope["path"] == "/" and self._is_token(request.query_params.get("token", "")):
            rest = urlencode([pair for pair in request.query_params.multi_items() if pair[0] != "token"])
            answer = RedirectResponse(f"/?{rest}" if rest else "/", 303)
            answer.set_cookie(self._cookie, self._token, httponly=True, samesite="lax")
            return answer
        scheme, _, bearer = request.headers.get("authorization", "").partition(" ")
        if scheme.lower() == "bearer" and self._is_token(bearer.strip()):
            return None
        if self._is_token(request.cookies.get(self._cookie, "")):
            return None
        refused = refusal(401, "this board needs its token: open the address that it printed when it started")
        refused.headers["WWW-Authenticate"] = "Bearer"
        return refused

    def _is_token(self, given: str) -> bool:
        return hmac.compare_digest(given.encode(errors="replace"), (self._token or "").encode())


async def _body(request: Request) -> bytes | Response:
    """Counted as it comes, because a chunked body declares no length."""
    most_mb = MOST_MB_AT.get(request.scope["path"], MOST_MB)
    too_large = refusal(413, f"the request is larger than {most_mb} MB")
    declared = request.headers.get("content-length", "")
    if declared.isdecimal() and float(declared) > most_mb * 1e6:
        return too_large
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > most_mb * 1e6:
            return too_large
    return bytes(body)
