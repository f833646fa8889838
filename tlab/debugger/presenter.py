"""The workspace as JSON for the page. Only the rows and output that are in sight are sent."""

from contextlib import suppress
from typing import Any

from tassembler.languages import detection
from tassembler.source.diagnostics import Diagnostic
from tlab.compiler.for_machines import is_c
from tlab.debugger.actions import EXAMPLES, Fields
from tlab.debugger.timeline import Timeline
from tlab.debugger.workspace import Workspace
from tvm import machines
from tvm.base.encoding import printable, shorten
from tvm.base.errors import Halted
from tvm.base.files import base_name
from tvm.bytecode.instructions import Op, Role
from tvm.runtime.report import describe
from tvm.runtime.view import Panel, View

ROWS_SENT = 80
OUTPUT_PAGE = 8000  # bytes


def catalogue() -> Fields:
    """What never changes: the machines, their instructions, and the examples."""

    def machine(name: str) -> Fields:
        table = machines.instruction_set(name)
        help: dict[str, list[list[str]]] = {}
        for op in table.ops:
            help.setdefault(op.mnemonic.split()[-1].lower(), []).append(
                [op.usage, op.effect, op.description]
            )
        help |= {alias.lower(): help[meant.lower()] for alias, meant in table.aliases.items()}
        return {
            "name": name,
            "title": detection.TITLES[name].removeprefix("the ").removesuffix(" machine"),
            "suffix": detection.suffix_of(name),
            "profiles": list(filter(None, table.profiles)),
            "help": help,
            "instructions": list(map(_instruction, table.ops)),
            **_examples([example for example in EXAMPLES if detection.by_suffix(example) == name]),
        }

    c = _examples(list(filter(is_c, EXAMPLES)))
    return {"machines": list(map(machine, machines.NAMES)), "c": c}


def _instruction(op: Op) -> Fields:
    takes_label = any(operand.role == Role.TARGET for operand in op.operands)
    form = [op.usage, op.effect, op.description]
    return {"name": op.mnemonic, "form": form, "takesLabel": takes_label}


def _examples(names: list[str]) -> Fields:
    """An empty page starts on the shortest."""
    texts = (EXAMPLES[name].read_text("utf-8") for name in sorted(names))
    return {"examples": sorted(names), "starter": min(texts, key=lambda text: text.count("\n"))}


def _diagnostics(diagnostics: list[Diagnostic]) -> list[Fields]:
    return [
        {
            "severity": found.severity,
            "line": found.span[0],
            "message": printable(shorten(found.message, 300)),
            "advice": printable(
                shorten("; ".join(filter(None, [found.note, found.advice()])), 300)
            ),
        }
        for found in diagnostics
    ]


class Presenter:
    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self._picture: object = None
        self._picture_number = 0

    def present(self, asked: Fields) -> Fields:
        workspace = self.workspace
        state: Fields = {
            "version": workspace.version,
            "fileChanged": workspace.has_file_changed,
            "status": "empty",
        }
        if asked.get("version") != workspace.version:
            state["program"] = self._program()
        if workspace.timeline:
            state |= self._run(workspace.timeline, asked)
        if asked["action"] == "check":
            name, text, machine = (str(asked[field]) for field in ("name", "text", "machine"))
            found = workspace.check(base_name(name), text, machine, str(asked["profile"]) or None)
            state["checked"] = _diagnostics(found)
        return state

    def _program(self) -> Fields:
        workspace = self.workspace
        return {
            "name": workspace.name,
            "input": workspace.input,
            "breakpoints": workspace.breakpoint_lines,
            "listings": [
                {
                    "title": printable(shown.title),
                    "text": shown.text,
                    "lines": shown.lines,
                    "isSource": shown.is_source,
                    "firsts": shown.firsts,
                }
                for shown in workspace.listings
            ],
            "machine": workspace.machine,
            "profile": workspace.profile,
            "guess": workspace.program.profile
            if workspace.program and not workspace.profile
            else "",
            "walls": workspace.timeline.view.maze_walls() if workspace.timeline else [],
            "diagnostics": _diagnostics(workspace.diagnostics),
        }

    def _run(self, timeline: Timeline, asked: Fields) -> Fields:
        machine, view, stop = timeline.machine, timeline.view, timeline.stop
        expected = self.workspace.expected
        difference = expected.difference(timeline) if expected.text else None
        is_running = self.workspace.movement is not None and not timeline.needs_input
        has_failed = stop is not None and stop.outcome not in ("done", "input")
        past = timeline.earlier.as_view(view) if timeline.earlier else None
        view.bring_into_view(str(asked.get("follow", "")))
        picture = view.picture()
        if picture is not self._picture and not (
            isinstance(picture, tuple) and picture == self._picture
        ):
            self._picture, self._picture_number = picture, self._picture_number + 1
        return {
            "status": "running"
            if is_running
            else "failed"
            if has_failed
            else stop.outcome
            if stop
            else "paused",
            "cause": timeline.cause,
            "message": describe(machine, stop) if stop and has_failed else "",
            "warnings": timeline.world.warnings,
            "steps": machine.steps,
            "address": machine.pc - isinstance(stop, Halted),
            "registers": machine.registers(),
            "earlierRegisters": (past or view).machine.registers(),
            "watched": sorted(timeline.watched),
            # Nobody can read them as it runs, and they would slow it.
            "panels": None if is_running else [_panel(p, view, past, asked) for p in view.panels()],
            "output": _output(timeline, int(asked.get("outputPage", 0))),
            "difference": difference.in_output if difference else None,
            "expectedDifference": difference.in_expected if difference else None,
            "picture": self._picture_number if picture else 0,
            "walker": view.walker(),
        }


def _panel(panel: Panel, view: View, past: View | None, asked: Fields) -> Fields:
    first, found = int(asked.get("windows", {}).get(panel.name, 0)), None
    name, *path = str(asked.get("follow", "")).split(":")
    if name == panel.name:
        with suppress(ValueError):  # what it points at is not there
            index = panel.index_of([*map(int, path)])
            if 0 <= index < panel.count:
                first, found = index - 2, index
    first = max(0, min(first - ROWS_SENT // 4, panel.count - ROWS_SENT))
    rows: list[dict[str, Any]] = []
    for index in range(first, min(first + ROWS_SENT, panel.count)):
        row = panel.row(index)
        has_changed = bool(past and row.cell and past.read(row.cell) != view.read(row.cell))
        rows.append({**vars(row), "changed": has_changed})
    return {
        "name": panel.name,
        "title": panel.title,
        "count": panel.count,
        "first": first,
        "rows": rows,
        "found": found,
    }


def _output(timeline: Timeline, page: int) -> Fields:
    """Pages are counted back from the latest."""
    timeline.world.console.flush()
    kept = timeline.world.output
    pages = max(1, -(-len(kept) // OUTPUT_PAGE))
    page = min(max(page, 0), pages - 1)
    end = len(kept) - page * OUTPUT_PAGE
    start, written = (
        _character_start(kept, max(0, end - OUTPUT_PAGE)),
        timeline.world.console.written,
    )
    text = kept[start : _character_start(kept, end)].decode(errors="replace")
    first = written - len(kept) + start
    return {"text": text, "first": first, "page": page, "pages": pages, "bytes": written}


def _character_start(data: bytes, index: int) -> int:
    while index < len(data) and data[index] & 0xC0 == 0x80:
        index += 1
    return index
