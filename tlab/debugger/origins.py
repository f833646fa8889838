"""Finds the instruction that made the value in a cell, for a click on that cell.

A run records nothing about its values. So its last stretch is replayed with the tracker of
`tlab/inspection/`, which gives the same derivation as `tlab run --why`.
"""

from collections.abc import Generator
from contextlib import suppress
from dataclasses import dataclass

from tlab.debugger.history import History
from tlab.inspection.observing import observe_step
from tlab.inspection.tracking import Value, ValueTracker
from tlab.inspection.why import explain_values
from tvm.base.errors import Halted

_STEPS_IN_A_SLICE = 500


@dataclass(frozen=True)
class Origin:
    """Where a value came from."""

    step: int | None  # the number of the step that made it, if that is known
    derivation: str


def find_origin(run: History, cell_name: str, text: str) -> Generator[None, None, Origin]:
    """Replay a run up to its present step, and return the origin of a cell's value.

    `text` is that value as the page shows it. This is a movement (see `history.py`): it yields now
    and then.
    """
    present = run.steps
    tracker = ValueTracker(run.machine, present)
    yield from run.replay_to(tracker.first - 1)
    run.prepare_for_single_steps()
    while run.steps < present:
        with suppress(Halted):
            observe_step(run.machine, [tracker])
        if run.steps % _STEPS_IN_A_SLICE == 0:
            yield
    value = Value(text, tracker.shadow.writer_of(tracker.data_flow.cell_named(cell_name)))
    lines = explain_values(tracker, [value], None, [])
    return Origin(_maker_of(value), "\n".join(["The value that you clicked on:", *lines]))


def _maker_of(value: Value) -> int | None:
    """The number of the earliest step that is known to have handled a value."""
    step = value.made_by
    while step and step.moved and step.moved.made_by:
        step = step.moved.made_by
    return step.number if step else None
