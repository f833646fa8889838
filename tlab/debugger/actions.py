"""What the page can ask for. `ACTIONS`, at the end, lists every action by name.

An action is a function that takes the workspace and the fields of the request. It changes the
workspace and returns nothing, because `presenter.py` writes the reply afterwards. An action that
runs the program only starts a movement (see `history.py`), and `Workspace.advance` carries it out.

An action may raise an error such as KeyError or ValueError for a wrong field. The request handler
then refuses the request.
"""

import re
from base64 import b64decode
from collections.abc import Callable
from time import monotonic
from typing import Any

from tlab.debugger.catalogue import EXAMPLES
from tlab.debugger.expectation import Conditions, Expectation, read_conditions
from tlab.debugger.history import Movement
from tlab.debugger.timeline import Timeline
from tlab.debugger.trap_runner import NO_ADDRESSES, Addresses
from tlab.debugger.workspace import BreakpointLines, Workspace
from tvm.base.errors import CommandError
from tvm.base.files import base_name
from tvm.bytecode.instructions import Flow

Fields = dict[str, Any]  # a JSON object: a request, a reply, or a part of one
Action = Callable[[Workspace, Fields], None]

_CELL_NAME = re.compile(r"(stack|globals|memory):\d{1,10}|heap:\d{1,18}:\d{1,10}")
_LARGEST_MOUSE_COORDINATE = 1 << 20


# Moving through the run


def _movement_action(command: Callable[[Timeline, int, Addresses], Movement]) -> Action:
    """Make an action that starts a command of the timeline.

    The command is given the request's count. If the request asks to move by line, it is also given
    the addresses at which source lines start.
    """

    def action(workspace: Workspace, fields: Fields) -> None:
        if timeline := workspace.timeline:
            count = max(1, int(fields.get("count", 1)))
            line_starts = workspace.source.line_starts if fields.get("byLine") else NO_ADDRESSES
            workspace.movement = _within_timeout(timeline, command(timeline, count, line_starts))

    return action


def _within_timeout(timeline: Timeline, movement: Movement) -> Movement:
    """Do a movement, but pause it once it has run for as long as --timeout allows.

    The run is paused and not ended, because the user is there to decide.
    """
    timeout = timeline.machine.options.limits.timeout
    spent = 0.0
    started = monotonic()
    for _ in movement:
        spent += monotonic() - started
        if timeout is not None and spent > timeout and not timeline.is_replaying:
            timeline.cause = "timeout"
            yield from timeline.update_previous()
            return
        yield
        started = monotonic()


_step = _movement_action(Timeline.step)
_step_over_any_call = _movement_action(lambda timeline, _, starts: timeline.step_over(starts))


def _step_over(workspace: Workspace, fields: Fields) -> None:
    """Step over a call, except the call of `main`, which would run the whole program."""
    timeline = workspace.timeline
    if timeline and fields.get("byLine") and _line_calls_main(timeline, workspace.source.lines):
        _step(workspace, fields)
    else:
        _step_over_any_call(workspace, fields)


def _line_calls_main(timeline: Timeline, lines: list[int]) -> bool:
    """Tell whether the rest of the present source line holds the compiler's call of `main`.

    That call is outside any function, and a compiler marks it with main's own first line.
    """
    machine, program = timeline.machine, timeline.machine.program
    if machine.return_addresses:
        return False
    for address in range(machine.pc, len(lines)):
        if lines[address] != lines[machine.pc]:
            break
        if program.code[address][0].flow == Flow.CALL:
            callee = program.callee(address)
            if callee is not None and lines[callee : callee + 1] == [lines[address]]:
                return True
    return False


def _pause(workspace: Workspace, _: Fields) -> None:
    timeline, movement = workspace.timeline, workspace.movement
    if timeline and movement:
        workspace.movement = None if timeline.needs_input else timeline.pause(movement)


def _to_printing_of(workspace: Workspace, fields: Fields) -> None:
    """Go to the instruction that printed the byte which the user clicked on."""
    timeline, byte = workspace.timeline, int(fields["byte"])
    if timeline and not timeline.is_replaying and 0 <= byte < timeline.io.console.written:
        workspace.movement = timeline.to_printing_of(byte)


def _to_origin_of(workspace: Workspace, fields: Fields) -> None:
    """Go to the instruction that made the value which the user clicked on."""
    timeline, cell = workspace.timeline, _cell_name(fields)
    if timeline and not timeline.is_replaying and timeline.view.read(cell) is not None:
        workspace.movement = timeline.to_origin_of(cell, str(fields["text"]))


def _cell_name(fields: Fields) -> str:
    cell: str = fields["cell"]
    if not _CELL_NAME.fullmatch(cell):
        raise ValueError(cell)
    return cell


def _to_difference(workspace: Workspace, _: Fields) -> None:
    if timeline := workspace.timeline:
        workspace.movement = _within_timeout(timeline, timeline.to_difference(workspace.expected))


# Loading a program


def _reload(workspace: Workspace, fields: Fields) -> None:
    workspace.input = str(fields["input"])
    if "expected" in fields:
        _set_expected(workspace, fields)
    workspace.reload()


def _open(workspace: Workspace, fields: Fields) -> None:
    name, content = base_name(str(fields["name"])), b64decode(fields["data"])
    try:
        _replace_program(workspace, name, content)
    except CommandError:
        # Perhaps neither its name nor its text tells its machine. Then the Machine menu does.
        _replace_program(workspace, name, content, workspace.machine)


def _example(workspace: Workspace, fields: Fields) -> None:
    _replace_program(workspace, fields["name"], EXAMPLES[fields["name"]].read_bytes())


def _replace_program(
    workspace: Workspace, name: str, content: bytes, machine: str | None = None
) -> None:
    """Open another program, and forget the input, breakpoints and conditions of the last one."""
    workspace.open(name, content, machine)
    workspace.input = ""
    workspace.breakpoint_lines = []
    workspace.set_conditions(Conditions(), None)
    workspace.reset()


def _assemble(workspace: Workspace, fields: Fields) -> None:
    """Assemble or compile the text in the page's editor."""
    name = base_name(str(fields["name"]))
    profile = str(fields["profile"]) if fields["profile"] else None
    seed = None if fields.get("seed") is None else int(fields["seed"])
    conditions = read_conditions(fields.get("conditions") or {})
    given_input = str(fields["input"])
    is_edit = name == workspace.name
    workspace.open(name, str(fields["text"]), str(fields["machine"]), profile, is_edit=is_edit)
    # Only now, so that a link which is refused leaves nothing behind.
    workspace.input = given_input
    workspace.set_conditions(conditions, seed)
    workspace.reset()


# Where to stop, and what to give the program


def _set_breakpoints(workspace: Workspace, fields: Fields) -> None:
    """Replace the breakpoints. `lines` and `breakpointConditions` have an item for each listing."""
    breakpoints: list[BreakpointLines] = [dict.fromkeys(map(int, x)) for x in fields["lines"]]
    all_conditions = fields.get("breakpointConditions", [])
    for its_lines, conditions in zip(breakpoints, all_conditions, strict=False):
        its_lines.update({int(line): dict(condition) for line, condition in conditions.items()})
    workspace.set_breakpoints(breakpoints)


def _toggle_watch(workspace: Workspace, fields: Fields) -> None:
    cell = _cell_name(fields)
    if workspace.timeline:
        workspace.timeline.view.read(cell)  # raises if this machine has no such panel
        workspace.timeline.watched ^= {cell}


def _set_expected(workspace: Workspace, fields: Fields) -> None:
    text = str(fields["expected"])
    if text == workspace.expected.text:
        return
    workspace.expected = Expectation(text, workspace.conditions)
    if workspace.timeline and workspace.timeline.cause in ("match", "short", "long"):
        workspace.timeline.cause = ""  # that was said of another expected text


def _type_in(workspace: Workspace, fields: Fields) -> None:
    """Give a line to the program that waits for it. A text of None is the end of the input."""
    if timeline := workspace.timeline:
        timeline.type_in(None if fields["text"] is None else str(fields["text"]))
        workspace.input = str(fields["input"])
        if not workspace.movement:
            workspace.movement = timeline.step()


def _move_mouse(workspace: Workspace, fields: Fields) -> None:
    if workspace.timeline:
        x, y = (min(max(int(fields[axis]), 0), _LARGEST_MOUSE_COORDINATE) for axis in "xy")
        workspace.timeline.io.mouse = (x, y)


def _change_nothing(_workspace: Workspace, _fields: Fields) -> None:
    """The action for a request that only wants the reply."""


ACTIONS: dict[str, Action] = {
    "look": _change_nothing,
    "check": _change_nothing,  # the presenter checks the text
    "condition": _change_nothing,  # the presenter checks a breakpoint's condition
    "step": _step,
    "over": _step_over,
    "out": _movement_action(lambda timeline, *_: timeline.step_out()),
    "continue": _movement_action(lambda timeline, *_: timeline.resume()),
    "back": _movement_action(Timeline.back),
    "rewind": _movement_action(lambda timeline, *_: timeline.rewind()),
    "reach": _movement_action(lambda timeline, count, _: timeline.to_step(count)),
    "printer": _to_printing_of,
    "origin": _to_origin_of,
    "difference": _to_difference,
    "pause": _pause,
    "reset": lambda workspace, _: workspace.reset(),
    "reload": _reload,
    "open": _open,
    "example": _example,
    "assemble": _assemble,
    "breakpoints": _set_breakpoints,
    "watch": _toggle_watch,
    "expect": _set_expected,
    "input": _type_in,
    "mouse": _move_mouse,
}
