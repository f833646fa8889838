"""How every command talks to its user: the standard streams, error messages and the exit status.

Commands print through this module, not with `print`. So their output is UTF-8 with `\\n` line ends
whatever the locale, and has colour only on a terminal. A closed pipe or a full disk never causes a
traceback.

Each command's `main` calls `exit_status_of`, which turns any exception into a message and a status.
"""

from __future__ import annotations

import _signal  # type: ignore[import-not-found]  # in place of `signal`: see base/startup.py
import os
import sys

from tvm.base.encoding import printable
from tvm.base.errors import CommandError, InternalError, Status
from tvm.base.files import readable, reason
from tvm.base.startup import TYPE_CHECKING, skip_last_garbage_collection
from tvm.runtime.console import Console

if TYPE_CHECKING:
    from collections.abc import Callable

RED, YELLOW, CYAN = "1;31", "1;33", "1;36"  # ANSI escape codes, for `paint`

_STDIN, _STDOUT, _STDERR = 0, 1, 2  # file descriptors
_READ_BYTES = 1 << 18  # the most input that is read at once
# A lack of memory is not always a MemoryError. Other exceptions then have one of these texts.
_NO_MEMORY = ("Cannot allocate memory", "failed to map segment", "can't start new thread")
_EINVAL = 22  # what Windows reports for a closed pipe


class ClosedPipe(Exception):
    """The program that was reading our output has gone, as `head` does in `tvm p.tbc | head`."""


def write_output(data: bytes) -> None:
    """Write bytes to standard output, at once."""
    if sys.stdout is None:
        raise ClosedPipe
    try:
        unwritten = memoryview(data)
        while unwritten:  # under PYTHONUNBUFFERED, a write may take only a part
            written = sys.stdout.buffer.write(unwritten) or 0
            unwritten = unwritten[written:]
        sys.stdout.buffer.flush()
    except OSError as error:
        _abandon(sys.stdout.fileno())
        if isinstance(error, BrokenPipeError) or error.errno == _EINVAL:
            raise ClosedPipe from None
        raise CommandError(f"cannot write the output: {reason(error)}") from None


def print_output(text: str) -> None:
    """Write text to standard output. No newline is added."""
    write_output(readable(text).encode())


def print_error(text: str) -> None:
    """Write text to standard error. No newline is added, and a failure is ignored."""
    if sys.stderr is None:
        return
    try:
        sys.stderr.buffer.write(readable(text).encode())
        sys.stderr.buffer.flush()
    except OSError:
        _abandon(sys.stderr.fileno())


def _abandon(descriptor: int) -> None:
    """Send a stream that has failed to the null device.

    Otherwise Python would try the failed write again at exit, and print an error of its own.
    """
    os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)


def is_terminal(descriptor: int) -> bool:
    """Say whether a file descriptor is a terminal.

    On Windows, `isatty` is true of every character device, even NUL. So the console is asked too.
    """
    if sys.platform == "win32" and os.isatty(descriptor):
        import ctypes
        import msvcrt

        handle, mode = ctypes.c_void_p(msvcrt.get_osfhandle(descriptor)), ctypes.c_ulong()
        return bool(ctypes.windll.kernel32.GetConsoleMode(handle, ctypes.byref(mode)))
    return os.isatty(descriptor)


def paint(text: str, colour: str) -> str:
    """Return `text` in colour, if standard error is a terminal that wants colour."""
    if not _wants_colour():
        return text
    return f"\x1b[{colour}m{text}\x1b[0m"


def _wants_colour() -> bool:
    environment = os.environ
    if environment.get("NO_COLOR") or environment.get("TERM") == "dumb":
        return False
    if not is_terminal(_STDERR):
        return False
    # Windows' older console prints escapes as they are; terminals that obey them set one of these.
    is_known_terminal = bool({"WT_SESSION", "TERM", "TERM_PROGRAM"} & environment.keys())
    return sys.platform != "win32" or is_known_terminal


def read_input() -> bytes:
    """Wait for the next bytes of standard input. At its end, or on an error, return none."""
    try:
        # Unbuffered: a read still waiting at exit must not hold the buffer's lock.
        return sys.stdin.buffer.raw.read(_READ_BYTES) or b""  # type: ignore[union-attr]
    except (AttributeError, OSError):
        return b""


def standard_console() -> Console:
    """Make the console that connects a running program to the standard streams."""
    console = Console(read_input, write_output, print_error, may_block=True)
    if is_terminal(_STDIN):
        console.show_prompt = print_error
    if is_terminal(_STDERR):
        console.show_note = print_error
    return console


def complain(error: CommandError) -> int:
    """Print an error and its help on standard error. Return the exit status that it calls for."""
    print_error(f"{paint('error', RED)}: {printable(readable(error.message))}\n")
    if error.help:
        print_error(f"{paint('help', CYAN)}: {printable(readable(error.help))}\n")
    return error.status


def print_warning(message: str) -> None:
    """Print a warning on standard error."""
    print_error(f"{paint('warning', YELLOW)}: {printable(readable(message))}\n")


def exit_status_of(command: Callable[[], int]) -> int:
    """Run a command and return its exit status. If it fails in any way, print a message first.

    The process must end soon after this.
    """
    try:
        status = _run_reporting_errors(command)
    except KeyboardInterrupt:
        status = Status.INTERRUPTED
    if status == Status.INTERRUPTED:
        # Ignore a second Ctrl-C. It could arrive in a finalizer, where Python would print it.
        _signal.signal(_signal.SIGINT, _signal.SIG_IGN)
    skip_last_garbage_collection()
    return status


def _run_reporting_errors(command: Callable[[], int]) -> int:
    try:
        return command()
    except CommandError as error:
        return complain(error)
    except (ClosedPipe, BrokenPipeError):
        _abandon(_STDOUT)
        return Status.DONE
    except Exception as error:
        return _report_unexpected(error)


def _report_unexpected(error: Exception) -> int:
    """Report a lack of memory, an error from the operating system, or else a bug of ours."""
    if isinstance(error, MemoryError) or any(text in str(error) for text in _NO_MEMORY):
        complain(CommandError("the computer has run out of memory"))
        return Status.LIMIT
    if isinstance(error, OSError):
        _abandon(_STDOUT)  # the error may come from a library that was writing to it
        where = f"{error.filename}: " if error.filename else ""
        return complain(CommandError(where + reason(error)))
    return complain(InternalError(error))
