"""Keeps out all but the user's own browser. Any program on the machine, and any page on the web, can reach the port."""

import secrets

import attrs
from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

HOST = "127.0.0.1"

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
    "connect-src 'self'; form-action 'self'; frame-ancestors 'none'; base-uri 'none'"
)
_ON_EVERY_RESPONSE = {
    "Content-Security-Policy": _POLICY,
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}
_REMEDY = "Paste the whole address that the explorer gave into the browser's address bar."


def new_key() -> str:
    return secrets.token_hex(16)


@attrs.define
class Guard:
    """The key is the first part of every path. A cookie would also be sent to every other port on this machine.

    ticket: It stands in for the key once. A browser is started with it, since others can read its command line.
    """

    app: ASGIApp
    port: int
    key: str
    ticket: str | None = None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_policy(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_ON_EVERY_RESPONSE)
            await send(message)

        await (self._stopped(scope) or self.app)(scope, receive, send_with_policy)

    def _stopped(self, scope: Scope) -> Response | None:
        headers = Headers(scope=scope)
        host = headers.get("host", "").lower()
        # A site can point a name of its own at this machine, and would then count as our origin.
        if (host if ":" in host else f"{host}:80") not in (f"{HOST}:{self.port}", f"localhost:{self.port}"):
            return _refusal(f"This explorer answers only as {HOST}:{self.port}.")
        is_from_here = headers.get("sec-fetch-site", "none") in ("none", "same-origin")
        if not is_from_here or headers.get("origin", f"http://{host}") != f"http://{host}":
            return _refusal("This request came from another site.")
        given, slash, rest = scope["path"].removeprefix("/").partition("/")
        if _is(given, self.key):
            return None if slash else RedirectResponse(f"/{self.key}/", 303)
        if self.ticket is not None and _is(given, self.ticket):
            self.ticket = None
            return RedirectResponse(f"/{self.key}/{rest}?{scope['query_string'].decode()}".removesuffix("?"), 303)
        return _refusal("This address does not have the explorer's key, which is new each time that it starts.")


def _is(given: str, secret: str) -> bool:
    return secrets.compare_digest(given.encode(errors="replace"), secret.encode())


def _refusal(reason: str) -> Response:
    return PlainTextResponse(f"{reason} {_REMEDY}", 403)
