"""Opening the planning board."""

import os
import re
import secrets
import socket
import threading
import webbrowser
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from berthwise.board.guards import is_loopback
from berthwise.board.opening import Given, open_board
from berthwise.board.serving import listener, serve
from terminal.errors import InputError

TOKEN_VARIABLE = "BERTHWISE_TOKEN"


def run_board(given: Given, host: str, port: int, browser: bool, tell: Callable[[str], None]) -> None:
    """Serve a board until Ctrl-C. Without a store, a quay's is `NAME.board` in the working folder."""
    if given.store is None and isinstance(given.quay, str | os.PathLike):
        given = replace(given, store=Path(f"{Path(given.quay).stem}.board"))
    host = host.strip("[]")
    token = token_for(host)
    told: list[str] = []
    with listener(host, port) as listening, open_board(given, told) as board:
        link = address(host, listening.getsockname()[1], token)
        tell(f"The board of {board.port.name} is at {link}")
        if given.store:
            tell(f"Every edit is saved in {given.store.absolute()}")
        else:
            tell("Its ships are invented, and nothing is saved. For your own: berthwise board QUAY LINE_UP")
        if not is_loopback(host):
            tell("Whoever has that address can edit the plan. The connection is not encrypted.")
        for line in (*told, "Stop it with Ctrl-C."):
            tell(line)
        if browser:
            threading.Thread(target=webbrowser.open, args=[link], daemon=True).start()
        serve(board, listening, token)


def token_for(host: str) -> str | None:
    """The environment's token if it has one. Otherwise loopback needs none, and any other gets a new one."""
    if token := os.environ.get(TOKEN_VARIABLE):
        if not re.fullmatch(r"[\w.~-]{16,}", token, re.ASCII):
            raise InputError(f"{TOKEN_VARIABLE}: give at least 16 letters, digits or the marks . _ ~ -")
        return token
    return None if is_loopback(host) else secrets.token_urlsafe(24)


def address(host: str, port: int, token: str | None) -> str:
    """What to open in a browser."""
    name = socket.gethostname() if host in ("", "0.0.0.0", "::") else f"[{host}]" if ":" in host else host
    return f"http://{name}:{port}/" + (f"?token={token}" if token else "")
