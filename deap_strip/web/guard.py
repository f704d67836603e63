"""What every request must pass before the page sees it, and the headers of every answer."""

import hmac

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from deap_strip.support.limits import MAX_FORM_BYTES, MAX_INPUT_BYTES

_SAFETY = {
    "content-security-policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src 'self'; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "cache-control": "no-store",
    "cross-origin-resource-policy": "same-origin",
    "referrer-policy": "same-origin",  # The address holds the key.
    "x-content-type-options": "nosniff",
}


class Guard:
    """Let through only requests to our own address, from our own page, under the path `/key/`.

    The key is in the path and not in a cookie, which a browser would send to every other port too.
    """

    def __init__(self, app: ASGIApp, port: int, key: str) -> None:
        self._app, self._prefix = app, f"/{key}/".encode()
        self._hosts = {name if port == 80 else f"{name}:{port}" for name in ("127.0.0.1", "localhost")}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_safely(message: Message) -> None:
            if message["type"] == "http.response.start":
                for name, value in _SAFETY.items():
                    MutableHeaders(scope=message).setdefault(name, value)
            await send(message)

        app = self._app
        if refusal := self._refusal(scope):
            app = JSONResponse({"error": refusal[1]}, refusal[0], {"connection": "close"})
        await app(scope, receive, send_safely)

    def _refusal(self, scope: Scope) -> tuple[int, str] | None:
        headers = Headers(scope=scope)
        host = headers.get("host")
        if host not in self._hosts or any(origin != f"http://{host}" for origin in headers.getlist("origin")):
            return 403, "this page answers only at its own address"
        if not hmac.compare_digest(scope["raw_path"][: len(self._prefix)], self._prefix):
            return 403, "the key is missing or old: open the address that `deap-strip serve` printed"
        # With a stated length, which the server enforces, too large a body is refused before it is read.
        if "transfer-encoding" in headers:
            return 411, "a request must state its length"
        limit = MAX_INPUT_BYTES if scope["method"] == "PUT" else MAX_FORM_BYTES
        if int(headers.get("content-length", 0)) > limit:
            return 413, f"that is larger than the limit of {limit // 2**20} MiB"
        return None
