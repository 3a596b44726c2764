"""Listening for the browser."""

import errno
import logging
import os
import signal
import socket
import sys
import threading
from contextlib import suppress

import uvicorn

from berthwise.board.board import Board
from berthwise.board.routes import application
from terminal.errors import InputError

_COMPILE_AFTER_S = 1.5
"""The page opens first."""
_SWITCH_INTERVAL_S = 0.001
"""How long a thread that plans may keep a request waiting at each of its steps. Python's own is 5 ms."""
_FINISH_REQUESTS_S = 1


def listener(host: str, port: int) -> socket.socket:
    """A socket that takes connections from now on. Port 0 is any free one."""
    if not 0 <= port <= 65535:
        raise InputError(f"--port {port}: must lie between 0 and 65535")
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listening = socket.create_server((host, port), family=family)
    except (OSError, ValueError, TypeError) as error:
        number = getattr(error, "errno", None) or 0
        if number == errno.EADDRINUSE:
            raise InputError(
                f"port {port} is in use, perhaps by another board. Give another --port, or 0 for any."
            ) from None
        cause = os.strerror(number) if number > 0 else "there is no such address"
        raise InputError(f"cannot listen on {host}, port {port}: {cause}") from None
    # Without this, the body of a small answer waits 40 ms for the browser to acknowledge its headers.
    listening.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listening


def serve(board: Board, listening: socket.socket, token: str | None) -> None:
    """Until Ctrl-C."""
    config = uvicorn.Config(
        application(board, token),
        log_level="error",
        lifespan="off",
        ws="none",
        proxy_headers=False,
        server_header=False,
        timeout_graceful_shutdown=_FINISH_REQUESTS_S,
    )
    compiling = threading.Timer(_COMPILE_AFTER_S, _compile, [board])
    compiling.daemon = True
    compiling.start()
    sys.setswitchinterval(_SWITCH_INTERVAL_S)
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the store is closed then too
    with suppress(KeyboardInterrupt):
        uvicorn.Server(config).run([listening])
    compiling.cancel()


def _compile(board: Board) -> None:
    with board.planning:
        try:
            from berthwise.live.planning import prepare

            prepare(board.port, board.now(), board.policy)
        except Exception as error:
            logging.getLogger(__name__).warning(
                "Warning: %s could not be made ready: %s", board.policy, error
            )
