"""The standard streams: UTF-8 and `\\n` whatever the locale, and colour only on a terminal."""

from __future__ import annotations

import _signal  # type: ignore[import-not-found]  # `signal` imports enum, a third of a start
import gc
import os
import sys

from tvm.base.encoding import printable
from tvm.base.errors import CommandError, InternalError, Status
from tvm.base.files import readable, reason
from tvm.runtime.console import Console

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

RED, YELLOW, CYAN = "1;31", "1;33", "1;36"
_NO_MEMORY = ("Cannot allocate memory", "failed to map segment", "can't start new thread")
_EINVAL = 22  # what Windows reports for a closed pipe


class ClosedPipe(Exception):
    """Whoever was reading the output has gone."""


def write_output(data: bytes) -> None:
    if sys.stdout is None:
        raise ClosedPipe
    try:
        unwritten = memoryview(data)
        while unwritten:  # under PYTHONUNBUFFERED, a write may take only a part
            unwritten = unwritten[sys.stdout.buffer.write(unwritten) or 0 :]
        sys.stdout.buffer.flush()
    except OSError as error:
        _abandon(sys.stdout.fileno())
        if isinstance(error, BrokenPipeError) or error.errno == _EINVAL:
            raise ClosedPipe from None
        raise CommandError(f"cannot write the output: {reason(error)}") from None


def print_output(text: str) -> None:
    write_output(readable(text).encode())


def print_error(text: str) -> None:
    if sys.stderr is None:
        return
    try:
        sys.stderr.buffer.write(readable(text).encode())
        sys.stderr.buffer.flush()
    except OSError:
        _abandon(sys.stderr.fileno())


def _abandon(descriptor: int) -> None:
    """Python would try the failed write again at exit, and complain."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)


def is_terminal(descriptor: int) -> bool:
    """On Windows, isatty is true of every character device, NUL included."""
    if sys.platform == "win32" and os.isatty(descriptor):
        import ctypes
        import msvcrt

        handle, mode = ctypes.c_void_p(msvcrt.get_osfhandle(descriptor)), ctypes.c_ulong()
        return bool(ctypes.windll.kernel32.GetConsoleMode(handle, ctypes.byref(mode)))
    return os.isatty(descriptor)


def paint(text: str, colour: str) -> str:
    """`text` in colour, if standard error is a terminal that wants it."""
    environment = os.environ
    if environment.get("NO_COLOR") or environment.get("TERM") == "dumb" or not is_terminal(2):
        return text
    # Windows' older console prints escapes as they are; terminals that obey them set one of these.
    if sys.platform == "win32" and not {"WT_SESSION", "TERM", "TERM_PROGRAM"} & environment.keys():
        return text
    return f"\x1b[{colour}m{text}\x1b[0m"


def read_input() -> bytes:
    try:
        # Unbuffered: a read still waiting at exit must not hold the buffer's lock.
        return sys.stdin.buffer.raw.read(1 << 18) or b""  # type: ignore[union-attr]
    except (AttributeError, OSError):
        return b""


def standard_console() -> Console:
    prompt = print_error if is_terminal(0) else None
    console = Console(read_input, write_output, print_error, may_block=True, show_prompt=prompt)
    console.show_note = print_error if is_terminal(2) else None
    return console


def complain(error: CommandError) -> int:
    print_error(f"{paint('error', RED)}: {printable(readable(error.message))}\n")
    if error.help:
        print_error(f"{paint('help', CYAN)}: {printable(readable(error.help))}\n")
    return error.status


def print_warning(message: str) -> None:
    print_error(f"{paint('warning', YELLOW)}: {printable(readable(message))}\n")


def exit_status_of(command: Callable[[], int]) -> int:
    """Run a command, turning each way it can fail into a message and a status."""
    try:
        status = _outcome(command)
    except KeyboardInterrupt:
        status = Status.INTERRUPTED
    if status == Status.INTERRUPTED:
        _signal.signal(_signal.SIGINT, _signal.SIG_IGN)  # another could land in a finalizer
    gc.freeze()  # the process is about to end, and a last collection would only delay it
    return status


def _outcome(command: Callable[[], int]) -> int:
    try:
        return command()
    except CommandError as error:
        return complain(error)
    except (ClosedPipe, BrokenPipeError):
        _abandon(1)
        return Status.DONE
    except Exception as error:
        if isinstance(error, MemoryError) or any(sign in str(error) for sign in _NO_MEMORY):
            complain(CommandError("the computer has run out of memory"))
            return Status.LIMIT
        if not isinstance(error, OSError):
            return complain(InternalError(error))
        _abandon(1)  # it may be what failed, in a library's hands
        where = f"{error.filename}: " if error.filename else ""
        return complain(CommandError(where + reason(error)))
