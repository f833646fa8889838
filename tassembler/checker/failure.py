"""What the checker reports about an instruction that must fail.

The assembler makes a warning out of the parts of a `Failure`:

    warning: iprint will fail: it needs an int, and finds a real      the reason
    note: the real comes from line 1: dconst 2.5                      the wrong value
    help: for real values, use dprint                                 the help
"""


class Failure(Exception):
    """Says why an instruction cannot complete. The rules of a machine raise it.

    `wrong_value` is the value that causes the failure, as a pair: a name for it, such as "real",
    and the address of the instruction that made it. The address is None if it is not known.
    """

    def __init__(
        self, reason: str, help: str = "", wrong_value: tuple[str, int | None] = ("", None)
    ) -> None:
        self.reason = reason
        self.help = help
        self.wrong_value = wrong_value
        # If true, the instruction itself completes, but control then leaves the program.
        self.is_past_the_end = False


def past_the_end(help: str) -> Failure:
    """Make the failure for an instruction after which the program runs past its end."""
    failure = Failure("the program runs past its last instruction from here", help)
    failure.is_past_the_end = True
    return failure
