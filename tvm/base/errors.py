"""The exceptions that end a command or a run, and the exit statuses.

There are two families:

    CommandError      a command cannot do its job, for example because a file is missing
    Stop              a running program ends, for a good reason or a bad one
        Halted        it executed its halting instruction
        Finished      it ran past its last instruction, on a machine that allows that
        Fault         it made a run-time error
        LimitReached  it used too many steps, or too much time, memory or output
        Interrupted   the user pressed Ctrl-C

cli/terminal.py catches the first family, and runner.py the second. Both carry a `message`, which
says what happened, and may carry `help`, which says what to do about it.
"""

from __future__ import annotations


class Status:
    """The exit statuses of the commands. Grading scripts depend on these numbers."""

    DONE = 0
    WRONG_PROGRAM = 1
    USAGE = 2
    INVALID_BYTECODE = 3
    LIMIT = 4
    INTERNAL_ERROR = 70
    INTERRUPTED = 130


class CommandError(Exception):
    """A command cannot do its job. The message is for the user."""

    status = Status.USAGE

    def __init__(self, message: str, help: str = "") -> None:
        super().__init__(message)
        self.message = message
        self.help = help


class InvalidBytecode(CommandError):
    """The bytes are not a program that this version can run."""

    status = Status.INVALID_BYTECODE


class FileTooLarge(CommandError):
    """A file is over the size limit for its kind."""

    status = Status.LIMIT


class InternalError(CommandError):
    """A bug in the toolchain itself. The message calls it an Anomaly, as the Paris manual does."""

    status = Status.INTERNAL_ERROR

    def __init__(self, cause: Exception) -> None:
        trace = cause.__traceback__  # its last entry is where the exception was raised
        while trace and trace.tb_next:
            trace = trace.tb_next
        place = f" in {trace.tb_frame.f_code.co_qualname}, line {trace.tb_lineno}" if trace else ""
        help = "this is the toolchain's fault, not yours; please report it with the program"
        super().__init__(f"Anomaly: {type(cause).__name__}{place}: {cause}", help)


class Stop(Exception):
    """Ends a run. Whatever raises it leaves the machine as it was before the instruction."""

    outcome = "done"  # becomes `Result.outcome`

    def __init__(self, message: str = "", help: str = "") -> None:
        super().__init__(message)
        self.message = message
        self.help = help

    def headline(self) -> str:
        """Return the first line of the report about this stop."""
        return self.message


class Halted(Stop):
    """The halting instruction ran. Unlike other stops, it counts as a step."""


class Finished(Stop):
    """The program ran past its last instruction, on a machine where that is a normal end."""


class Fault(Stop):
    """A run-time error: the program is wrong."""

    outcome = "error"

    def headline(self) -> str:
        """Say that this is a run-time error, and which."""
        return f"runtime error: {self.message}"


class LimitReached(Stop):
    """The run reached a limit: "steps", "time", "memory" or "output".

    `has_option` is false if no command-line option can raise this limit.
    """

    def __init__(self, limit: str, message: str, *, has_option: bool = True) -> None:
        flag = "--timeout" if limit == "time" else f"--max-{limit}"
        super().__init__(message, f"{flag} sets this limit" if has_option else "")
        self.outcome = limit

    def headline(self) -> str:
        """Say that a limit was reached, and which."""
        return f"limit reached: {self.message}"


class OutOfSteps(LimitReached):
    """The run reached the limit that --max-steps sets."""

    def __init__(self, limit: int) -> None:
        super().__init__("steps", f"the program did not end within {limit} steps")


class Interrupted(Stop):
    """The user pressed Ctrl-C."""

    outcome = "interrupted"

    def headline(self) -> str:
        """Say that the run was interrupted."""
        return "interrupted"


def counted(count: float, noun: str) -> str:
    """Write a count with its noun, for a message: "1 value" or "2 values"."""
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def join_help(*parts: str) -> str:
    """Join several pieces of help into one. Empty pieces are left out."""
    return "; ".join(part for part in parts if part)


def with_article(noun: str) -> str:
    """Put "a" or "an" before a noun, for a message."""
    return f"an {noun}" if noun[0] in "aeiou" else f"a {noun}"
