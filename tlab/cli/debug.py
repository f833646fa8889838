"""Starts the debugger's server, and opens its page."""

import signal
import socket
import sys
import threading
import webbrowser
from contextlib import suppress
from secrets import token_urlsafe

import uvicorn

from tassembler.cli.reporting import print_listing
from tassembler.settings import Settings
from tlab.cli.run import run_source
from tlab.debugger.server import HOST, Server
from tlab.debugger.workspace import Workspace
from tvm.base.errors import CommandError, Status
from tvm.base.files import reason
from tvm.cli.running import check_canvas, print_summary
from tvm.cli.terminal import paint, print_error, print_output
from tvm.runtime.options import Options


def debug(path: str | None, settings: Settings, options: Options, port: int, browse: bool) -> int:
    if path and (settings.check or options.disassemble):  # neither runs the program
        return run_source(path, settings, options)
    check_canvas(options, path or "")
    workspace = Workspace(path, settings, options)
    if workspace.c_report:
        print_error(workspace.c_report.render(paint))
    if settings.listing and workspace.program:
        print_listing(workspace.program)
    for name in ("SIGTERM", "SIGHUP"):  # these too must leave time for --canvas and --count
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) != signal.SIG_IGN:
            signal.signal(getattr(signal, name), signal.default_int_handler)
    # uvicorn raises the signal again once it has stopped.
    with suppress(KeyboardInterrupt), _listen(port) as listener:
        token, port = token_urlsafe(24), listener.getsockname()[1]
        address = f"http://{HOST}:{port}/{token}/"
        print_output(f"{address}\n")
        print_error("The debugger is at that address. Ctrl-C stops it.\n")
        if browse:  # in a thread, since a text browser does not return until it is closed
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        config = uvicorn.Config(
            Server(workspace).app(token, port),
            log_level="error",
            lifespan="off",
            ws="none",
            timeout_graceful_shutdown=1,
        )
        uvicorn.Server(config).run([listener])
    if workspace.timeline:
        print_summary(workspace.timeline.machine)
        workspace.timeline.machine.finish()
    return Status.INTERRUPTED


def _listen(port: int) -> socket.socket:
    try:
        listener = socket.create_server((HOST, port))
    except OSError as error:
        raise CommandError(
            f"cannot listen on port {port}: {reason(error)}", "choose another with --port"
        ) from None
    if sys.platform != "win32":  # accepted sockets inherit it; without it, each reply waits 40 ms
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
