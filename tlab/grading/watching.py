"""--watch: grades again whenever the user saves a file.

Each round makes the plan again, since the user may have edited the options' file too. It starts to
listen before it grades, so a save during the grading is not lost. `saves.py` tells which changes
are saves.

A mistake in the first round ends the command, as it would without --watch. In a later round it is
only shown, because the next save may mend it.
"""

import os
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from tlab.grading import grader
from tlab.grading.plan import Plan
from tlab.grading.reports.wording import some_of
from tlab.grading.saves import Listener, SaveFinder
from tvm.base.encoding import printable
from tvm.base.errors import CommandError, Status
from tvm.cli.terminal import complain, print_error


def grade_at_each_save(make_plan: Callable[[], Plan]) -> int:
    """Grade until the user stops it, and return the exit status."""
    plan = make_plan()
    mistake: CommandError | None = None  # in the options, as they are now
    failed_cases: frozenset[str] = frozenset()
    finder = SaveFinder()
    is_first_round = True
    while True:
        with closing(Listener(plan)) as listener:
            if mistake is None:
                try:
                    result = grader.grade(_with_run_first(plan, failed_cases))
                except CommandError as error:
                    if is_first_round:
                        raise
                    mistake = error
                else:
                    if result.was_stopped_by_signal:
                        return Status.INTERRUPTED
                    failed_cases = result.failed_cases
            if mistake:
                complain(mistake)
            _announce(_wait_for_saves(listener, finder))
        is_first_round = False
        try:
            plan, mistake = make_plan(), None
        except CommandError as error:  # the old plan still says which files to listen to
            mistake = error


def _with_run_first(plan: Plan, cases: frozenset[str]) -> Plan:
    return replace(plan, running=replace(plan.running, run_first=cases))


def _wait_for_saves(listener: Listener, finder: SaveFinder) -> set[Path]:
    if saved := finder.among_changes_while_grading(listener.changes_so_far()):
        return saved
    print_error("Waiting for a file to be saved. Ctrl-C stops.\n")
    # That line has just changed any file that records our output, as with `| tee`.
    saved = finder.among_changes_while_waiting(listener.changes_so_far() - finder.outputs)
    while not saved:
        saved = finder.among_changes_while_waiting(listener.changes_so_far())
    return saved


def _announce(saved: set[Path]) -> None:
    """Say why a new round starts."""
    try:
        here = Path.cwd()
    except OSError:
        help = "go to the project's folder again, and start the command there"
        raise CommandError("the current folder has been removed", help) from None
    names: dict[str, list[str]] = {"Changed": [], "Removed": []}
    for path in sorted(saved):
        name = path.relative_to(here) if path.is_relative_to(here) else path
        names["Changed" if os.path.lexists(path) else "Removed"].append(str(name))
    print_error("\n")
    for what, paths in names.items():
        if paths:
            print_error(printable(f"{what}: {some_of(paths)}") + "\n")
