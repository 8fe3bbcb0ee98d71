"""What a request must pass before its body is read: its Host, its Origin, and the limits."""

from collections.abc import Iterable

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

LOOPBACK = ("127.0.0.1", "localhost", "[::1]")

_HEADERS = {
    # The report's frame inherits this policy, and has its styles and plots inline.
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; connect-src 'self'; "
    "style-src 'self' 'unsafe-inline'; img-src data:; frame-src blob:; base-uri 'none'; "
    "form-action 'none'; frame-ancestors 'self'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


class RequestGuard:
    """ASGI middleware. `most_posts` counts those that upload, wait or run."""

    def __init__(
        self, app: ASGIApp, hosts: Iterable[str], most_bytes: int, most_posts: int
    ) -> None:
        self.app, self.most_bytes, self.most_posts = app, most_bytes, most_posts
        self.hosts = {host.lower() for host in hosts}
        self.posts = 0

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        size, is_post = 0, scope["method"] == "POST"

        async def receive_limited() -> Message:
            nonlocal size
            message = await receive()
            size += len(message.get("body", b""))
            if size > self.most_bytes:  # a chunked body declares no length
                raise self._too_large()
            return message

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        if refusal := self._refusal(Headers(scope=scope), is_post):
            answer = JSONResponse({"detail": refusal.detail}, refusal.status_code, refusal.headers)
            await answer(scope, receive, send_with_headers)
            return
        self.posts += is_post
        try:
            await self.app(scope, receive_limited, send_with_headers)
        finally:
            self.posts -= is_post

    def _refusal(self, headers: Headers, is_post: bool) -> HTTPException | None:
        host, origin = headers.get("host", "").lower(), headers.get("origin")
        name, _, port = host.rpartition(":")
        if host not in self.hosts and not (name in self.hosts and port.isdigit()):
            return HTTPException(403, "This server does not answer under that Host name.")
        # Another port is another program. Behind a proxy, the Host may differ from the page's.
        own = {host, *self.hosts.difference(LOOPBACK)}
        origins = {f"{scheme}://{one}" for scheme in ("http", "https") for one in own}
        if origin is not None and origin.lower() not in origins:
            return HTTPException(403, "This server takes no request from a page of that Origin.")
        length = headers.get("content-length", "")
        if length.isdecimal() and float(length) > self.most_bytes:
            return self._too_large()
        if is_post and self.posts >= self.most_posts:
            message = "Too many jobs are running or waiting. Try again shortly."
            return HTTPException(429, message, {"Retry-After": "5"})
        return None

    def _too_large(self) -> HTTPException:
        return HTTPException(
            413,
            f"The upload is larger than {self.most_bytes / 1e6:g} MB. "
            "Use the pinlife command for this file.",
        )
