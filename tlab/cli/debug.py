"""The work of `tlab debug` and `gvm`: start the debugger's server, and open its page.

The server runs until Ctrl-C. Then --count, --dump and --canvas take effect, on the state that the
run is in. The debugger itself is in `tlab/debugger/`.
"""

import signal
import socket
import sys
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path
from secrets import token_urlsafe

import uvicorn

from tassembler.cli.reporting import print_listing
from tassembler.settings import Settings
from tlab.cli.project import Project, case_of
from tlab.cli.run import run_source
from tlab.debugger.expectation import Conditions
from tlab.debugger.given_file import CaseTexts
from tlab.debugger.server import HOST, Server
from tlab.debugger.workspace import Workspace
from tlab.grading.cases.case import Case
from tlab.grading.cases.expectations import expects_course_messages
from tlab.grading.cases.finding import CaseSelection
from tvm.base.encoding import decode, looks_binary
from tvm.base.errors import CommandError, Status
from tvm.base.files import read_file, reason
from tvm.base.limits import MAX_SOURCE_BYTES
from tvm.cli.running import check_canvas, print_summary
from tvm.cli.terminal import paint, print_error, print_output, print_warning
from tvm.runtime.options import Options


def debug(
    path: str | None,
    settings: Settings,
    options: Options,
    port: int,
    browse: bool,
    project: Project | None = None,
) -> int:
    """Debug a file, or an empty editor, until the user stops the server. Return the exit status.

    With port 0, the system chooses a free port. `browse` says whether to open the browser.
    """
    compile = project.compile if project and project.has_compiler else None
    if path and (settings.check or options.disassemble):  # neither runs the program
        return run_source(path, settings, options, compiled=compile() if compile else None)
    check_canvas(options, path or "")
    workspace = Workspace(
        path, settings, options, compile, lambda: _read_case(path, options, project)
    )
    if workspace.c_report:
        print_error(workspace.c_report.render(paint))
    if settings.listing and workspace.program:
        print_listing(workspace.program)
    _treat_termination_as_ctrl_c()
    server = Server(workspace)
    with suppress(KeyboardInterrupt):  # uvicorn raises the signal again once it has stopped
        _serve(server, port, browse)
    if timeline := server.tabs.last_run.timeline:
        print_summary(timeline.machine)
        timeline.machine.finish()
    return Status.INTERRUPTED


def _read_case(path: str | None, options: Options, project: Project | None) -> CaseTexts:
    """Read Input and Expected from a case's files. A project also says how to compare."""
    case = _find_case(path, project)
    if case is None:
        return CaseTexts()
    expected = _text_of(case, ".out")
    conditions = Conditions()
    if expected and project:
        course = options.course or expects_course_messages(expected)
        comparison = project.plan.students.shared.comparison
        conditions = Conditions(comparison, course, draws_as_text=True)
    elif expects_course_messages(expected):
        conditions = Conditions(course=True)
    return CaseTexts(_text_of(case, ".in"), expected, conditions)


def _find_case(path: str | None, project: Project | None) -> Case | None:
    """Look for the case's files. The user may have added one since the debugger started."""
    with suppress(CommandError):  # a folder that cannot be listed has no case for us
        if project:
            return case_of(project.plan.cases, project.case.run or None)
        if path and Path(path).is_file():
            return case_of(CaseSelection((Path(path),)), None)
    return None


def _text_of(case: Case, suffix: str) -> str:
    """The text of a companion, if it is text. The a.out beside an a.c is a program, for example."""
    if suffix not in case.companions:
        return ""
    try:
        text = decode(read_file(str(case.companions[suffix]), MAX_SOURCE_BYTES))
    except CommandError as error:
        print_warning(f"{error.message}, so the debugger starts without it")
        return ""
    return "" if looks_binary(text) else text


def _treat_termination_as_ctrl_c() -> None:
    """Make SIGTERM and SIGHUP raise KeyboardInterrupt, to leave time for --canvas and --count."""
    for name in ("SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)  # Windows has no SIGHUP
        if number is not None and signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, signal.default_int_handler)


def _serve(server: Server, port: int, browse: bool) -> None:
    """Print the page's address, and answer requests until a signal comes."""
    with _listen(port) as listener:
        token = token_urlsafe(24)
        real_port = listener.getsockname()[1]
        address = f"http://{HOST}:{real_port}/{token}/"
        print_output(f"{address}\n")
        print_error("The debugger is at that address. Ctrl-C stops it.\n")
        if browse:  # in a thread, since a text browser does not return until it is closed
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        config = uvicorn.Config(
            server.app(token, real_port),
            log_level="error",
            lifespan="off",
            ws="none",
            timeout_graceful_shutdown=1,
        )
        uvicorn.Server(config).run([listener])


def _listen(port: int) -> socket.socket:
    try:
        listener = socket.create_server((HOST, port))
    except OSError as error:
        raise CommandError(
            f"cannot listen on port {port}: {reason(error)}", "choose another with --port"
        ) from None
    if sys.platform != "win32":
        # Without this option, each reply waits 40 ms. Accepted sockets inherit it.
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
