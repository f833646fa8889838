"""Says in words where the values of one step came from.

    -726 was printed by WRITEI at a.vm:8, from a.pas:4
      -726 = SUB at a.vm:7, from a.pas:4
        5 = PUSHI 5 at a.vm:5, from a.pas:4
        731 = PUSHG 0 at a.vm:6, from a.pas:4, stored at a.vm:4, from a.pas:3
          731 = PUSHI 731 at a.vm:3, from a.pas:3

Under each value are the values that it was made from. A line that starts with `...` is further
back: some steps between it and the line above are left out. One that ends with `...` has more
history that is not shown.
"""

from collections.abc import Callable

from tlab.inspection.derivation import Node, derive
from tlab.inspection.naming import Names, one_line
from tlab.inspection.observing import execute_observed
from tlab.inspection.tracking import Step, Value, ValueTracker, data_flow_of
from tvm.base.errors import Stop
from tvm.bytecode.instructions import Role
from tvm.bytecode.program import Program
from tvm.runner import start
from tvm.runtime.console import Console, once
from tvm.runtime.dataflow import STACK, Purpose
from tvm.runtime.machine import Machine
from tvm.runtime.options import Options

_INDENT = "  "
_MAX_NOTES = 3
_LINES_FOR_A_TEST = 4
_MAX_OTHER_LINES = 6


def explain_step(tracker: ValueTracker) -> list[str]:
    """Explain the last step that a tracker was to follow. Return no lines if it never came."""
    step = tracker.latest
    if step is None or step.number != tracker.last:
        return []
    names = Names(tracker.machine.program)
    what = f"{names.instruction(step.address)} at {names.place(step.address)}"
    if tracker.has_printed and len(step.operands) == 1:
        heading = f"{step.operands[0].text} was printed by {what}"
    else:
        heading = f"step {step.number} is {what}"
    values = _values_used(tracker, step)
    lines = explain_values(tracker, values, step.test, tracker.latest_moves)
    if not (values or tracker.is_completed):  # no value made it fail, so only its test may matter
        lines = lines[:_LINES_FOR_A_TEST]
    return [one_line(heading), *lines]


def _values_used(tracker: ValueTracker, step: Step) -> list[Value]:
    """The operands of a step, any value that it loads, and any other cells that made it fail."""
    values = list(step.operands)
    for record in tracker.latest_moves:
        if record.moved and record.is_move_for(Purpose.LOAD):
            values.append(record.moved)
    if not tracker.is_completed:  # the machine is still as the step found it
        op, _ = tracker.machine.program.code[step.address]
        values += tracker.read_all(tracker.data_flow.checked(op))
    return values


def explain_values(
    tracker: ValueTracker, values: list[Value], test: Step | None, moves: list[Step]
) -> list[str]:
    """Write the derivation of the values that a step uses. `test` and `moves` are that step's."""
    names = Names(tracker.machine.program)
    derivation = derive(values, test, names.source_line)
    lines = []
    steps_shown = list(moves)
    for line in derivation.lines:
        gap = "... " if line.follows_a_gap else ""
        more = " ..." if line.goes_further else ""
        words = _words(line.node, names, tracker.first)
        lines.append(f"{_INDENT * (line.depth + 1)}{gap}{_role(line.node)}{words}{more}")
        steps_shown += line.node.steps
    if others := derivation.other_source_lines:
        more = ", ..." if len(others) > _MAX_OTHER_LINES else ""
        lines.append(f"{_INDENT}further back are {', '.join(others[:_MAX_OTHER_LINES])}{more}")
    if tracker.first == 1:  # or else an earlier step may have set a cell, or read one
        lines += _notes_on_stores(tracker, steps_shown, names)
    return [one_line(line) for line in lines]


def _notes_on_stores(tracker: ValueTracker, steps_shown: list[Step], names: Names) -> list[str]:
    """Name the stores that may have gone to a wrong cell. No history would show such a store."""

    def described(store: Step) -> str:
        return f"{names.instruction(store.address)} at {names.place(store.address)}"

    notes = {}  # by the store's address, so that each is named once
    loads = [step for step in steps_shown if step.is_move_for(Purpose.LOAD)]
    for load in loads:
        if store := load.store_beside:
            notes[store.address] = (
                f"note: {names.instruction(load.address)} read a cell that was never set;"
                f" the cell beside it was set by {described(store)}"
            )
    with_no_load = _stores_with_no_load(tracker.machine.program)
    for store in tracker.unread_stores():
        has_no_load = store.address in with_no_load
        may_have_missed = any(_may_be_meant_for(load, store, has_no_load) for load in loads)
        is_suspect = may_have_missed or _is_lost(store, tracker)
        if is_suspect and store not in steps_shown:
            note = f"note: nothing had read what was stored by {described(store)}"
            notes.setdefault(store.address, note)
    return list(notes.values())[:_MAX_NOTES]


def _is_lost(store: Step, tracker: ValueTracker) -> bool:
    """Whether a stored value has been popped, or had something pushed over it.

    A value that is still in its cell is not lost, because a later step may read it. If another
    store has replaced it, that is normal too: a program may set a variable twice.
    """
    assert store.move is not None
    cell = store.move.target
    writer = tracker.shadow.writer_of(cell)
    if writer is store:
        return cell.area == STACK and cell.offset >= tracker.machine.height()
    return not (writer and writer.is_move_for(Purpose.STORE))


def _may_be_meant_for(load: Step, store: Step, has_no_load: bool) -> bool:
    """Whether an unread store may have been meant for the cell that a load read, next to its own.

    Being a neighbour is not enough, because correct code often sets several variables before it
    reads any. So either the load found no value, or it found an older value than the store's and
    nothing in the program can read the store's.
    """
    assert load.move is not None and store.move is not None
    is_neighbour = load.move.source in (store.move.target.plus(-1), store.move.target.plus(1))
    if not is_neighbour or load.number < store.number:
        return False
    if load.reads_unset_cell:
        return True
    writer = load.moved.made_by if load.moved else None
    return writer is not None and writer.number < store.number and has_no_load


def _stores_with_no_load(program: Program) -> set[int]:
    """The addresses of the stores into a global or a local that no load in the program names."""
    stored, loaded = {}, set()
    for address, (op, operands) in enumerate(program.code):
        if not operands or op.operands[0].role not in (Role.GLOBAL, Role.LOCAL):
            continue
        variable = op.operands[0].role, operands[0]
        if not op.takes:
            loaded.add(variable)
        elif operands[0] >= 0:  # a cell under the frame may be a result, which the caller pops
            stored[address] = variable
    return {address for address, variable in stored.items() if variable not in loaded}


def _role(node: Node) -> str:
    """The words before a value that only chose a cell."""
    if node.chose_cell_for is None:
        return ""
    is_load = node.chose_cell_for.is_move_for(Purpose.LOAD)
    return "to find the cell to load: " if is_load else "to find the cell to store in: "


def _words(node: Node, names: Names, first_followed: int) -> str:
    """Write one line of a derivation."""
    step, value = node.step, node.value
    if step is None:
        assert value is not None
        return f"{value.text} was {_unknown_origin(first_followed)}"
    instruction, place = names.instruction(step.address), names.place(step.address)
    if value is None:
        outcome = "jumped" if step.has_jumped else "did not jump"
        return f"before that, {instruction} {outcome} at {place}"

    line = f"{value.text} = {instruction} at {place}"
    if node.store:
        line += f", stored at {names.place(node.store.address)}"
    last = node.steps[-1]
    if last.moved and not last.moved.made_by:
        line += f"; it was {_unknown_origin(first_followed)}"
    return line


def _unknown_origin(first_followed: int) -> str:
    if first_followed == 1:
        return "in a cell that nothing had written"
    return f"there before step {first_followed}, and earlier steps are not followed"


class StepExplainer(ValueTracker):
    """Shows the explanation of a step as soon as that step is completed."""

    def __init__(self, machine: Machine, step: int, show: Callable[[list[str]], None]) -> None:
        super().__init__(machine, step)
        self._show = show

    def after_step(self) -> None:
        """Note what the step did, and explain it if it is the one in question."""
        super().after_step()
        if self.machine.steps == self.last:
            self._show(explain_step(self))


class _Explained(Stop):
    """Ends a repeated run, once the step in question has been taken."""


def explain_by_running_again(
    program: Program, options: Options, typed: bytes, step_number: int
) -> list[str]:
    """Run a program again with the same input, in silence, and explain one of its steps.

    Return no lines if there is nothing to add to the step's own place.
    """
    machine = start(program, options, Console(once(typed), _discard, _discard))
    tracker = StepExplainer(machine, step_number, _end_the_run)
    execute_observed(machine, [tracker])
    lines = explain_step(tracker)
    return lines if len(lines) > 1 else []


def can_be_repeated(machine: Machine) -> bool:
    """Whether another run with the same input is sure to do what this machine has done."""
    random = data_flow_of(machine).random
    has_random_numbers = any(op.name in random for op, _ in machine.program.code)
    return machine.options.seed is not None or not has_random_numbers


def _end_the_run(_explanation: list[str]) -> None:
    raise _Explained


def _discard(_: object) -> None:
    """Take output or a warning that the first run has already shown."""
