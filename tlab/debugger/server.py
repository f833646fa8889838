"""The Starlette app. Other users of the computer, and other pages in the browser, are kept out."""

import asyncio
from importlib.resources import files
from secrets import compare_digest

from starlette.applications import Starlette
from starlette.datastructures import Headers
from starlette.middleware import Middleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Route
from starlette.types import ASGIApp, Receive, Scope, Send

from tlab.debugger.desk import Desk
from tlab.debugger.workspace import Workspace
from tvm.base.limits import MAX_BYTECODE_BYTES

HOST = "127.0.0.1"
# Windows' registry often has the wrong type for .js, and a browser then refuses the module.
_MEDIA_TYPES = {"html": "text/html", "css": "text/css", "js": "text/javascript"}
_STATIC = {entry.name: entry for entry in files("tlab.debugger").joinpath("static").iterdir()}
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'",
    "Cache-Control": "no-store",
    "Referrer-Policy": "same-origin",  # the address holds the token
    "X-Content-Type-Options": "nosniff",
}
_LARGEST_REQUEST = 2 * MAX_BYTECODE_BYTES


class Gate:
    """Checking Host defeats DNS rebinding, Origin other sites' pages, and the token other users."""

    def __init__(self, app: ASGIApp, token: str, port: int) -> None:
        self.app = app
        self.token = token.encode()
        self.hosts = {f"{name}:{port}".removesuffix(":80") for name in (HOST, "localhost")}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        headers = Headers(scope=scope)
        host = headers.get("host", "")
        offered = scope["path"].removeprefix("/").partition("/")[0].encode(errors="replace")
        is_ours = host in self.hosts and headers.get("origin", f"http://{host}") == f"http://{host}"
        if is_ours and compare_digest(offered, self.token):
            await self.app(scope, receive, send)
        else:
            await PlainTextResponse("Open the address that the debugger printed.", 403)(
                scope, receive, send
            )


class Server:
    def __init__(self, workspace: Workspace) -> None:
        self.desk = Desk(workspace)
        self._mover: asyncio.Task[None] | None = None

    def app(self, token: str, port: int) -> Starlette:
        routes = [
            Route(f"/{token}/", self.static),
            Route(f"/{token}/picture", self.picture),
            Route(f"/{token}/action", self.action, methods=["POST"]),
            Route(f"/{token}/{{name}}", self.static),
        ]
        return Starlette(routes=routes, middleware=[Middleware(Gate, token=token, port=port)])

    async def static(self, request: Request) -> Response:
        name = request.path_params.get("name", "index.html")
        if name not in _STATIC:
            return PlainTextResponse("Not found", 404)
        return Response(
            _STATIC[name].read_bytes(), 200, _HEADERS, _MEDIA_TYPES[name.rpartition(".")[2]]
        )

    async def picture(self, _: Request) -> Response:
        return Response(self.desk.picture(), 200, _HEADERS, "image/png")

    async def action(self, request: Request) -> Response:
        length = request.headers.get("content-length", "")
        try:
            fits = length.isdecimal() and int(length) <= _LARGEST_REQUEST
            is_good, reply = self.desk.answer(await request.body() if fits else None)
        except ClientDisconnect:
            return Response(status_code=400)
        if self._mover is None or self._mover.done():
            self._mover = asyncio.create_task(self._keep_moving())
        return Response(reply, 200 if is_good else 400, _HEADERS, "application/json")

    async def _keep_moving(self) -> None:
        while self.desk.workspace.advance():
            await asyncio.sleep(0.001)
