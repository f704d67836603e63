"""Serving the page on this machine alone."""

import os
import secrets
import socket
from collections.abc import Callable
from contextlib import closing, suppress

import uvicorn

from deap_strip.errors import InputError
from deap_strip.formats.order import Source
from deap_strip.web.guard import Guard
from deap_strip.web.routes import make_app
from deap_strip.web.workbench import Workbench

_LOOPBACK = "127.0.0.1"
# A browser remembers settings for each port apart, so the same one is tried first.
_USUAL_PORT = 24412


def serve(source: Source | None, port: int | None, on_address: Callable[[str], object]) -> None:
    """Serve until Ctrl-C. `source` is the cut list that the page opens with."""
    with closing(_listen(port)) as listener, closing(Workbench(source)) as bench:
        port, key = listener.getsockname()[1], secrets.token_urlsafe(24)
        config = uvicorn.Config(
            Guard(make_app(bench, key), port, key),
            lifespan="off",
            ws="none",
            proxy_headers=False,
            log_level="error",
            timeout_graceful_shutdown=1,
        )
        with suppress(KeyboardInterrupt):
            on_address(f"http://{_LOOPBACK}:{port}/{key}/")
            uvicorn.Server(config).run([listener])


def _listen(port: int | None) -> socket.socket:
    if port is None:
        with suppress(InputError):
            return _listen(_USUAL_PORT)
    try:
        return socket.create_server((_LOOPBACK, port or 0))
    except OSError as error:
        raise InputError(f"cannot listen on port {port}: {os.strerror(error.errno or 0)}") from None
