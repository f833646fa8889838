"""The debugger's HTTP server, as a Starlette app. `tlab/cli/debug.py` starts it.

    GET  /TOKEN/         the page
    GET  /TOKEN/NAME     one of the page's files, from `static/`
    GET  /TOKEN/picture  the program's drawing
    POST /TOKEN/action   a request for the `RequestHandler`

TOKEN is a random secret in the address that the debugger prints. `AccessCheck` uses it to keep out
other users of the computer, and it also keeps out other pages in the browser.

The last two take `?tab=NAME`, because each tab of the browser has its own workspace (`tabs.py`).
An action also takes `resume=1`, by which a tab says that it has had a workspace already.

There is only one thread. A long run goes on in a background task, one slice at a time, and
requests are answered between the slices.
"""

import asyncio
from importlib.resources import files
from secrets import compare_digest

from starlette.applications import Starlette
from starlette.datastructures import Headers
from starlette.middleware import Middleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, PlainTextResponse, Response
from starlette.routing import Route
from starlette.types import ASGIApp, Receive, Scope, Send

from tlab.debugger.tabs import Tabs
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
_TAB_DROPPED = "Too many tabs were open, so this tab's run has ended. Your text is still here."


class AccessCheck:
    """Middleware that refuses every request which is not from the debugger's own page."""

    def __init__(self, app: ASGIApp, token: str, port: int) -> None:
        self.app = app
        self.token = token.encode()
        # A browser leaves out the port if it is 80.
        self.hosts = {f"{name}:{port}".removesuffix(":80") for name in (HOST, "localhost")}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if self._is_allowed(scope):
            await self.app(scope, receive, send)
        else:
            refusal = PlainTextResponse("Open the address that the debugger printed.", 403)
            await refusal(scope, receive, send)

    def _is_allowed(self, scope: Scope) -> bool:
        headers = Headers(scope=scope)
        host = headers.get("host", "")
        if host not in self.hosts:  # DNS rebinding: another site's name leads to this computer
            return False
        own_origin = f"http://{host}"
        if headers.get("origin", own_origin) != own_origin:  # another site's page sent it
            return False
        token = scope["path"].removeprefix("/").partition("/")[0].encode(errors="replace")
        return compare_digest(token, self.token)  # other users of the computer do not know it


class Server:
    """Serves the page. Each tab starts with a copy of the given workspace."""

    def __init__(self, workspace: Workspace) -> None:
        self.tabs = Tabs(workspace)
        self._movement_task: asyncio.Task[None] | None = None

    def app(self, token: str, port: int) -> Starlette:
        """The app for uvicorn to run. It answers only for this token and this port."""
        routes = [
            Route(f"/{token}/", self.static),
            Route(f"/{token}/picture", self.picture),
            Route(f"/{token}/action", self.action, methods=["POST"]),
            Route(f"/{token}/{{name}}", self.static),
        ]
        access_check = Middleware(AccessCheck, token=token, port=port)
        return Starlette(routes=routes, middleware=[access_check])

    async def static(self, request: Request) -> Response:
        """Send one of the page's files."""
        name = request.path_params.get("name", "index.html")
        if name not in _STATIC:
            return PlainTextResponse("Not found", 404)
        suffix = name.rpartition(".")[2]
        return Response(_STATIC[name].read_bytes(), 200, _HEADERS, _MEDIA_TYPES[suffix])

    async def picture(self, request: Request) -> Response:
        """Send the program's drawing."""
        tab = request.query_params.get("tab", "")
        picture = self.tabs.handler_of(tab).picture() if tab in self.tabs else b""
        return Response(picture, 200, _HEADERS, "image/png")

    async def action(self, request: Request) -> Response:
        """Answer a request from the page. A movement that has not ended goes on afterwards."""
        tab = request.query_params.get("tab", "")
        if "resume" in request.query_params and tab not in self.tabs:
            return JSONResponse({"error": _TAB_DROPPED, "isRestarting": True}, 410, _HEADERS)
        handler = self.tabs.handler_of(tab)
        length = request.headers.get("content-length", "")
        try:
            fits = length.isdecimal() and int(length) <= _LARGEST_REQUEST
            is_good, reply = handler.answer(await request.body() if fits else None)
        except ClientDisconnect:
            return Response(status_code=400)
        if self._movement_task is None or self._movement_task.done():
            self._movement_task = asyncio.create_task(self._continue_movement())
        return Response(reply, 200 if is_good else 400, _HEADERS, "application/json")

    async def _continue_movement(self) -> None:
        while self.tabs.advance():
            await asyncio.sleep(0.001)  # lets requests in
