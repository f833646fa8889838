"""The Starlette app. Other users of the computer, and other pages in the browser, are kept out."""

import asyncio
import json
from importlib.resources import files
from secrets import compare_digest

from starlette.applications import Starlette
from starlette.datastructures import Headers
from starlette.middleware import Middleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, PlainTextResponse, Response
from starlette.routing import Route
from starlette.types import ASGIApp, Receive, Scope, Send

from tlab.debugger.actions import ACTIONS
from tlab.debugger.presenter import Presenter, catalogue
from tlab.debugger.workspace import Workspace
from tvm.base.errors import CommandError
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
_SLICES_BEFORE_REPLY = 4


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
        self.workspace = workspace
        self.presenter = Presenter(workspace)
        self._mover: asyncio.Task[None] | None = None

    def app(self, token: str, port: int) -> Starlette:
        routes = [
            Route(f"/{token}/", self.static),
            Route(f"/{token}/catalogue", lambda _: JSONResponse(catalogue(), headers=_HEADERS)),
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
        timeline = self.workspace.timeline
        return Response(timeline.view.png() if timeline else b"", 200, _HEADERS, "image/png")

    async def action(self, request: Request) -> Response:
        try:
            if int(request.headers["content-length"]) > _LARGEST_REQUEST:
                raise CommandError("the file is too large")
            fields = await request.json()
            ACTIONS[fields["action"]](self.workspace, fields)
            if fields["action"] not in ("look", "mouse"):
                self._move()
            return _reply(self.presenter.present(fields))
        except CommandError as error:
            return _reply({"error": " - ".join(filter(None, (error.message, error.help)))}, 400)
        except (
            LookupError,
            TypeError,
            ValueError,
            AttributeError,
            OverflowError,
            RecursionError,
            ClientDisconnect,
        ):
            return _reply({"error": "the request is not one that the page makes"}, 400)

    def _move(self) -> None:
        """Most movements end at once. The rest go on between requests."""
        goes_on = all(self.workspace.advance() for _ in range(_SLICES_BEFORE_REPLY))
        if goes_on and (self._mover is None or self._mover.done()):
            self._mover = asyncio.create_task(self._keep_moving())

    async def _keep_moving(self) -> None:
        while self.workspace.advance():
            await asyncio.sleep(0.001)


def _reply(content: object, status: int = 200) -> Response:
    # Unlike JSONResponse, this escapes what is not ASCII, so no text can fail to encode.
    return Response(json.dumps(content), status, _HEADERS, "application/json")
