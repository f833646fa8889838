"""Every way that a command or a run can end."""

from __future__ import annotations


class Status:
    """Exit statuses. Grading scripts depend on them."""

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
    status = Status.LIMIT


class InternalError(CommandError):
    """A bug of ours. The Paris manual's name for that is Anomaly."""

    status = Status.INTERNAL_ERROR

    def __init__(self, cause: Exception) -> None:
        trace = cause.__traceback__
        while trace and trace.tb_next:
            trace = trace.tb_next
        place = f" in {trace.tb_frame.f_code.co_qualname}, line {trace.tb_lineno}" if trace else ""
        help = "this is the toolchain's fault, not yours; please report it with the program"
        super().__init__(f"Anomaly: {type(cause).__name__}{place}: {cause}", help)


class Stop(Exception):
    """Ends a run. Whatever raises it leaves the machine as it was before the instruction."""

    outcome = "done"

    def __init__(self, message: str = "", help: str = "") -> None:
        super().__init__(message)
        self.message = message
        self.help = help

    def headline(self) -> str:
        return self.message


class Halted(Stop):
    """The halting instruction ran. Unlike other stops, it counts as a step."""


class Finished(Stop):
    """The code ran out, on a machine where that is a normal end."""


class Fault(Stop):
    """A run-time error: the program is wrong."""

    outcome = "error"

    def headline(self) -> str:
        return f"runtime error: {self.message}"


class LimitReached(Stop):
    def __init__(self, limit: str, message: str, *, has_flag: bool = True) -> None:
        flag = "--timeout" if limit == "time" else f"--max-{limit}"
        super().__init__(message, f"{flag} sets this limit" if has_flag else "")
        self.outcome = limit

    def headline(self) -> str:
        return f"limit reached: {self.message}"


class OutOfSteps(LimitReached):
    def __init__(self, limit: int) -> None:
        super().__init__("steps", f"the program did not end within {limit} steps")


class Interrupted(Stop):
    outcome = "interrupted"

    def headline(self) -> str:
        return "interrupted"


def counted(count: float, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def with_article(noun: str) -> str:
    return f"an {noun}" if noun[0] in "aeiou" else f"a {noun}"
