"""Describes the state of the workspace as JSON, for the page to show.

A stack may have millions of cells, and the page asks many times a second while a program runs. So
a reply holds only what the page needs, and each request says what that is:

    version     the program that the page has. The program is sent only if it is another one
    windows     for each panel, the first row in sight. Only the rows near it are sent
    follow      a cell to bring into sight, because the user clicked on its address
    outputPage  which page of the output is in sight
"""

from contextlib import suppress

from tassembler.source.diagnostics import Diagnostic
from tlab.debugger.actions import Fields
from tlab.debugger.conditions import places_of, read_condition
from tlab.debugger.expectation import as_link_fields
from tlab.debugger.listings import Listing
from tlab.debugger.menu_advice import for_menus, report_for_menus
from tlab.debugger.recorded_io import RecordedIO
from tlab.debugger.timeline import Timeline
from tlab.debugger.workspace import Workspace
from tlab.inspection.why import can_be_repeated
from tvm.base.encoding import printable, shorten
from tvm.base.errors import CommandError, Halted
from tvm.base.files import base_name
from tvm.runtime.report import describe
from tvm.runtime.view import Panel, View

ROWS_SENT = 80  # of each panel
OUTPUT_PAGE = 8000  # bytes
_ROWS_ABOVE_SIGHT = ROWS_SENT // 4  # sent too, so that scrolling up has something to show
_ROWS_ABOVE_FOLLOWED = 2
_LONGEST_MESSAGE = 300  # characters


class Presenter:
    """Writes the replies about one workspace."""

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self._last_picture: object = None
        self._pictures_seen = 0

    def present(self, request: Fields) -> Fields:
        """The reply to a request whose action has been done."""
        workspace = self.workspace
        state: Fields = {
            "version": workspace.version,
            "fileChanged": workspace.has_file_changed,
            "status": "empty",
        }
        if request.get("version") != workspace.version:
            state["program"] = self._program()
        if workspace.timeline:
            state |= self._run(workspace.timeline, request)
        if request["action"] == "check":
            name, text, machine = (str(request[field]) for field in ("name", "text", "machine"))
            found = workspace.check(base_name(name), text, machine, str(request["profile"]) or None)
            state["checked"] = _diagnostics(found)
        if request["action"] == "condition" and workspace.timeline:
            state["conditionError"] = _condition_error(request["condition"], workspace.timeline)
        return state

    def _program(self) -> Fields:
        """The part of the reply that changes only when a text is assembled."""
        workspace = self.workspace
        guessed_profile = ""
        if workspace.program and not workspace.profile:
            guessed_profile = workspace.program.profile
        return {
            "name": workspace.name,
            "hasOwnCompiler": bool(workspace.file and workspace.file.compile),
            "input": workspace.input,
            "expected": workspace.expected.text,
            "conditions": as_link_fields(workspace.conditions),
            "seed": None if workspace.seed is None else str(workspace.seed),
            "needsSeed": bool(
                workspace.timeline and not can_be_repeated(workspace.timeline.machine)
            ),
            "breakpoints": [list(lines.items()) for lines in workspace.breakpoint_lines],
            "places": places_of(workspace.timeline.view) if workspace.timeline else {},
            "listings": [_listing(listing) for listing in workspace.listings],
            "machine": workspace.machine,
            "profile": workspace.profile,
            "guess": guessed_profile,
            "walls": workspace.timeline.view.maze_walls() if workspace.timeline else [],
            "diagnostics": _diagnostics(workspace.diagnostics),
        }

    def _run(self, timeline: Timeline, request: Fields) -> Fields:
        """The part of the reply that changes with every step."""
        machine, view, stop = timeline.machine, timeline.view, timeline.stop
        expected = self.workspace.expected
        difference = expected.difference(timeline) if expected.text else None
        is_running = self.workspace.movement is not None and not timeline.needs_input
        has_failed = stop is not None and stop.outcome not in ("done", "input")
        if is_running:
            status = "running"
        elif has_failed:
            status = "failed"
        elif stop:
            status = stop.outcome
        else:
            status = "paused"

        snapshot = timeline.before_last_step
        past = snapshot.as_view(view) if snapshot else None
        view.bring_into_view(str(request.get("follow", "")))
        picture_number = self._picture_number(view.picture())
        panels = None  # nobody can read them as it runs, and they would slow it
        if not is_running:
            panels = [_panel(panel, view, past, request) for panel in view.panels()]
        return {
            "status": status,
            "cause": timeline.cause,
            "message": report_for_menus(describe(machine, stop)) if stop and has_failed else "",
            "derivation": timeline.derivation,
            "warnings": self._warnings(timeline),
            "seed": str(timeline.seed),
            "steps": machine.steps,
            # A machine that has halted is shown on the instruction that halted it.
            "address": machine.pc - 1 if isinstance(stop, Halted) else machine.pc,
            "registers": machine.registers(),
            "earlierRegisters": (past or view).machine.registers(),
            "watched": sorted(timeline.watched),
            "panels": panels,
            "output": _output(timeline.io, int(request.get("outputPage", 0))),
            "difference": difference.in_output if difference else None,
            "expectedDifference": difference.in_expected if difference else None,
            "picture": picture_number,
            "needsRefresh": view.needs_refresh(),
            "walker": view.walker(),
        }

    def _warnings(self, timeline: Timeline) -> list[str]:
        """The run's warnings, and one for each breakpoint whose condition cannot be tested."""
        warnings = [for_menus(warning) for warning in timeline.io.warnings]
        for line, error in self.workspace.wrong_conditions:
            warnings.append(f"The breakpoint on line {line} stops every time: {error.message}")
        return warnings

    def _picture_number(self, picture: object) -> int:
        """A number that changes when the picture does, so that the page fetches it. 0 is none."""
        is_same_object = picture is self._last_picture
        is_equal_tuple = isinstance(picture, tuple) and picture == self._last_picture
        if not (is_same_object or is_equal_tuple):
            self._last_picture = picture
            self._pictures_seen += 1
        return self._pictures_seen if picture else 0


def _condition_error(fields: Fields, timeline: Timeline) -> str:
    """What is wrong with a breakpoint's condition, or "" if nothing is."""
    try:
        read_condition(fields, timeline.view)
    except CommandError as error:
        return error.message
    return ""


def _listing(listing: Listing) -> Fields:
    return {
        "title": printable(listing.title),
        "text": listing.text,
        "lines": listing.lines,
        "isSource": listing.is_source,
        "fileStarts": listing.file_starts,
    }


def _diagnostics(diagnostics: list[Diagnostic]) -> list[Fields]:
    return [_diagnostic(diagnostic) for diagnostic in diagnostics]


def _diagnostic(diagnostic: Diagnostic) -> Fields:
    advice = "; ".join(part for part in (diagnostic.note, for_menus(diagnostic.advice())) if part)
    return {
        "severity": diagnostic.severity,
        "line": diagnostic.span[0],
        "message": printable(shorten(diagnostic.message, _LONGEST_MESSAGE)),
        "advice": printable(shorten(advice, _LONGEST_MESSAGE)),
    }


def _panel(panel: Panel, view: View, past: View | None, request: Fields) -> Fields:
    """The rows of a panel that are in sight, or near. Those that differ in `past` are marked."""
    first_in_sight = int(request.get("windows", {}).get(panel.name, 0))
    followed = _followed_row(panel, str(request.get("follow", "")))
    if followed is not None:
        first_in_sight = followed - _ROWS_ABOVE_FOLLOWED
    first = max(0, min(first_in_sight - _ROWS_ABOVE_SIGHT, panel.count - ROWS_SENT))
    rows: list[Fields] = []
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
        "found": followed,
    }


def _followed_row(panel: Panel, cell: str) -> int | None:
    """The index of the row that shows a cell such as "stack:7", if it is in this panel."""
    name, *path = cell.split(":")
    if name == panel.name:
        with suppress(ValueError):  # the address points at something that is not there
            index = panel.index_of([int(part) for part in path])
            if 0 <= index < panel.count:
                return index
    return None


def _output(io: RecordedIO, page: int) -> Fields:
    """One page of the output. Page 0 is the latest, and the others are counted back from it."""
    io.console.flush()
    kept, written = io.output, io.console.written
    pages = max(1, (len(kept) + OUTPUT_PAGE - 1) // OUTPUT_PAGE)
    page = min(max(page, 0), pages - 1)
    end = len(kept) - page * OUTPUT_PAGE
    start = _character_start(kept, max(0, end - OUTPUT_PAGE))
    text = kept[start : _character_start(kept, end)].decode(errors="replace")
    first = written - len(kept) + start  # how many bytes were printed before this page
    return {"text": text, "first": first, "page": page, "pages": pages, "bytes": written}


def _character_start(data: bytes, index: int) -> int:
    """The first index from this one on that is not in the middle of a UTF-8 character."""
    while index < len(data) and data[index] & 0xC0 == 0x80:
        index += 1
    return index
