"""What the page can ask for. Each takes the workspace and the request's JSON fields."""

import re
from base64 import b64decode
from collections.abc import Callable
from itertools import takewhile
from pathlib import Path
from time import monotonic
from typing import Any

from tassembler.languages.detection import by_suffix
from tlab.compiler.for_machines import is_c
from tlab.debugger.engine import Addresses
from tlab.debugger.expectation import Conditions, Expectation, read_conditions
from tlab.debugger.history import Movement
from tlab.debugger.timeline import NONE, Timeline
from tlab.debugger.workspace import Workspace
from tvm.base.files import base_name
from tvm.bytecode.instructions import Flow

Fields = dict[str, Any]
_HERE = Path(__file__).parent
# A wheel carries the examples beside this file. In a checkout they are in inputs/.
_INPUTS = _HERE / "inputs" if (_HERE / "inputs").is_dir() else _HERE.parents[1] / "inputs"
EXAMPLES = {
    path.name: path
    for path in _INPUTS.glob("*/examples/*")
    if (is_c(path.name) if path.parts[-3] == "c" else by_suffix(path.name))
}
_CELL = re.compile(r"(stack|globals|memory):\d{1,10}|heap:\d{1,18}:\d{1,10}")


def _moving(
    movement: Callable[[Timeline, int, Addresses], Movement],
) -> Callable[[Workspace, Fields], None]:
    def action(workspace: Workspace, fields: Fields) -> None:
        if timeline := workspace.timeline:
            count = max(1, int(fields.get("count", 1)))
            lines = workspace.source.starts if fields.get("byLine") else NONE
            workspace.movement = _within_timeout(timeline, movement(timeline, count, lines))

    return action


def _within_timeout(timeline: Timeline, movement: Movement) -> Movement:
    """--timeout pauses a long run, and does not end it: the user is there to decide."""
    seconds, spent = timeline.machine.options.limits.timeout, 0.0
    started = monotonic()
    for _ in movement:
        spent += monotonic() - started
        if seconds is not None and spent > seconds and not timeline.is_replaying:
            timeline.cause = "timeout"
            yield from timeline.settle()
            return
        yield
        started = monotonic()


def _step_over(workspace: Workspace, fields: Fields) -> None:
    """A compiler marks its call of `main` with main's first line. That call is stepped into."""
    timeline, lines = workspace.timeline, workspace.source.lines
    if timeline and fields.get("byLine") and not timeline.machine.return_addresses:
        pc, program = timeline.machine.pc, timeline.machine.program
        for address in takewhile(lambda at: lines[at] == lines[pc], range(pc, len(lines))):
            callee = program.callee(address) if program.code[address][0].flow == Flow.CALL else None
            if callee is not None and lines[callee : callee + 1] == [lines[pc]]:
                return ACTIONS["step"](workspace, fields)
    return _moving(lambda timeline, _, lines: timeline.step_over(lines))(workspace, fields)


def _reload(workspace: Workspace, fields: Fields) -> None:
    workspace.input = str(fields["input"])
    workspace.reload()


def _pause(workspace: Workspace, _: Fields) -> None:
    timeline, movement = workspace.timeline, workspace.movement
    if timeline and movement:
        workspace.movement = None if timeline.needs_input else timeline.pause(movement)


def _open(workspace: Workspace, fields: Fields) -> None:
    _replace(workspace, base_name(str(fields["name"])), b64decode(fields["data"]))


def _example(workspace: Workspace, fields: Fields) -> None:
    _replace(workspace, fields["name"], EXAMPLES[fields["name"]].read_bytes())


def _replace(workspace: Workspace, name: str, content: bytes) -> None:
    workspace.open(name, content)
    workspace.input, workspace.breakpoint_lines = "", []
    workspace.set_conditions(Conditions(), None)
    workspace.reset()


def _assemble(workspace: Workspace, fields: Fields) -> None:
    name, profile = base_name(str(fields["name"])), str(fields["profile"] or "") or None
    workspace.input = str(fields["input"])
    seed = None if fields.get("seed") is None else int(fields["seed"])
    workspace.set_conditions(read_conditions(fields.get("conditions") or {}), seed)
    is_edit = name == workspace.name
    workspace.open(name, str(fields["text"]), str(fields["machine"]), profile, is_edit=is_edit)


def _to_printer(workspace: Workspace, fields: Fields) -> None:
    timeline, byte = workspace.timeline, int(fields["byte"])
    if timeline and not timeline.is_replaying and 0 <= byte < timeline.world.console.written:
        workspace.movement = timeline.to_printer(byte)


def _to_difference(workspace: Workspace, _: Fields) -> None:
    if timeline := workspace.timeline:
        workspace.movement = _within_timeout(timeline, timeline.to_difference(workspace.expected))


def _expect(workspace: Workspace, fields: Fields) -> None:
    workspace.expected = Expectation(str(fields["expected"]), workspace.conditions)


def _watch(workspace: Workspace, fields: Fields) -> None:
    cell = fields["cell"]
    if not _CELL.fullmatch(cell):
        raise ValueError(cell)
    if workspace.timeline:
        workspace.timeline.view.read(cell)  # raises if this machine has no such panel
        workspace.timeline.watched ^= {cell}


def _type_in(workspace: Workspace, fields: Fields) -> None:
    if timeline := workspace.timeline:
        timeline.type_in(None if fields["text"] is None else str(fields["text"]))
        workspace.input = str(fields["input"])
        workspace.movement = workspace.movement or timeline.step()


def _mouse(workspace: Workspace, fields: Fields) -> None:
    if workspace.timeline:
        x, y = (min(max(int(fields[axis]), 0), 1 << 20) for axis in "xy")
        workspace.timeline.world.mouse = (x, y)


ACTIONS: dict[str, Callable[[Workspace, Fields], None]] = {
    "look": lambda _workspace, _fields: None,
    "step": _moving(Timeline.step),
    "over": _step_over,
    "out": _moving(lambda timeline, *_: timeline.step_out()),
    "continue": _moving(lambda timeline, *_: timeline.resume()),
    "back": _moving(Timeline.back),
    "rewind": _moving(lambda timeline, *_: timeline.rewind()),
    "reach": _moving(lambda timeline, count, _: timeline.to_step(count)),
    "printer": _to_printer,
    "difference": _to_difference,
    "expect": _expect,
    "check": lambda _workspace, _fields: None,  # the presenter does it
    "pause": _pause,
    "reset": lambda workspace, _: workspace.reset(),
    "reload": _reload,
    "breakpoints": lambda workspace, fields: workspace.set_breakpoints(
        [[*map(int, lines)] for lines in fields["lines"]]
    ),
    "open": _open,
    "example": _example,
    "assemble": _assemble,
    "watch": _watch,
    "input": _type_in,
    "mouse": _mouse,
}
