"""The result of a run: how it ended, after how many steps, and what it printed."""

from tvm.base.errors import Status

# The exit status for each outcome. Any other outcome is a limit.
_STATUSES = {"done": Status.DONE, "error": Status.WRONG_PROGRAM, "interrupted": Status.INTERRUPTED}


class Result:
    """How a run ended.

    output: what the program printed.
    outcome: "done", "error", or the limit reached: "steps", "time", "memory" or "output".
    steps: the instructions completed, the halting one included.
    message: the report that `tvm` would print on standard error; empty when done.
    warnings: the run-time warnings that `tvm` would print.
    """

    __slots__ = ("message", "outcome", "output", "steps", "warnings")

    def __init__(
        self, output: str, outcome: str, steps: int, message: str, warnings: tuple[str, ...] = ()
    ) -> None:
        self.output = output
        self.outcome = outcome
        self.steps = steps
        self.message = message
        self.warnings = warnings

    @property
    def exit_status(self) -> int:
        """The status that `tvm` would exit with."""
        return _STATUSES.get(self.outcome, Status.LIMIT)

    def __repr__(self) -> str:
        return f"Result(outcome={self.outcome!r}, steps={self.steps}, output={self.output[:80]!r})"
