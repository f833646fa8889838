"""What the checker reports about an instruction that must fail.

The assembler makes a warning out of the parts of a `Failure`:

    warning: iprint will fail: it needs an int, and finds a real      the reason
    note: the real comes from line 1: dconst 2.5                      the wrong value
    help: for real values, use dprint                                 the help

Help must fit the cause, and the state at one instruction seldom shows the cause. So a rule may give
a `HelpChooser` in place of a text. After the analysis, that function looks at the code around the
failure, in the same way as after a run-time error (see tvm/runtime/error_help.py).
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from tvm import machines

if TYPE_CHECKING:
    from tvm.runtime.error_help import ErrorSite

HelpChooser = Callable[["ErrorSite"], str]


class Failure(Exception):
    """Says why an instruction cannot complete. The rules of a machine raise it.

    `wrong_value` is the value that causes the failure, as a pair: a name for it, such as "real",
    and the address of the instruction that made it. The address is None if it is not known.
    """

    def __init__(
        self,
        reason: str,
        help: str | HelpChooser = "",
        wrong_value: tuple[str, int | None] = ("", None),
    ) -> None:
        self.reason = reason
        self.help = help if isinstance(help, str) else ""
        self._choose_help = None if isinstance(help, str) else help
        self.wrong_value = wrong_value
        # If true, the instruction itself completes, but control then leaves the program.
        self.is_past_the_end = False

    def fit_help_to(self, site: ErrorSite) -> None:
        """Choose the help, now that the function and the calls that lead to it are known."""
        if site.running_on:  # that is the cause, so any other help would mislead
            self.help = site.running_on
        elif self._choose_help:
            self.help = self._choose_help(site)


def run_time_help(machine: str, name: str, *arguments: Any, **options: Any) -> HelpChooser:
    """Make a chooser that calls the function `name` in a machine's error_help.py.

    That module is imported only when the chooser is called. Sound programs never need it.
    """

    def choose(site: ErrorSite) -> str:
        help: str = machines.part(machine, "error_help", name)(site, *arguments, **options)
        return help

    return choose


def past_the_end(help: str | HelpChooser) -> Failure:
    """Make the failure for an instruction after which the program runs past its end."""
    failure = Failure("the program runs past its last instruction from here", help)
    failure.is_past_the_end = True
    return failure
