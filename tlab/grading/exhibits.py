"""What a failed case can show besides its verdict: its texts, a link to the debugger, and files."""

from pathlib import PurePath
from urllib.parse import urlencode

from tassembler.languages.detection import suffix_of
from tlab.grading.code import Code
from tlab.grading.culprits import Culprit
from tlab.grading.grades import Exhibit
from tlab.grading.runs import Stage, Trial
from tlab.grading.students.workbench import Leavings
from tvm.base.encoding import decode, looks_binary, shorten
from tvm.bytecode.disassembler import disassemble_with_lines
from tvm.cli.running import is_bytecode

LONGEST_LINK = 100_000  # after the #, as the debugger's page has it
_LINES_SHOWN, _WIDTH = 200, 200


def for_page(
    trial: Trial,
    source: Code,
    code: Code | Leavings | None,
    culprit: Culprit | None,
    seed: int | None,
) -> Exhibit:
    typed, exhibit = decode(trial.expected.case.read(".in")), Exhibit()
    text, line, source_line = "", 0, 0
    if isinstance(code, Leavings):
        text = decode(code.files[code.code][0])
    elif code:
        text, lines = _as_assembly(code)
        if culprit and lines and code.program:
            line = lines[min(culprit.address, len(lines) - 1)]
            mark = code.program.marks and code.program.marks.place(culprit.address)
            source_line = mark[1] if mark else 0
    is_its_own_code = code is source
    line = source_line if source.is_c else line
    exhibit.texts["Source"] = (
        _numbered(text, line) if is_its_own_code else _numbered(decode(source.data), source_line)
    )
    if typed:
        exhibit.texts["Input"] = _numbered(typed, 0)
    if text and not is_its_own_code:
        exhibit.texts["Your compiler's code"] = _numbered(text, line)
    if isinstance(code, Code) and not looks_binary(text):
        program = code.program
        fields = {
            "language": "c" if code.is_c else None,
            "machine": program.table.machine if program else code.settings.machine,
            "profile": program.profile
            if program and len(program.table.profiles) > 1
            else code.settings.profile,
            "seed": None if seed is None else str(seed),
            "step": culprit and str(culprit.steps),
            "input": typed,
            "expected": decode(trial.expected.output),
            "text": text,
        }
        exhibit.link = urlencode({name: value for name, value in fields.items() if value})
        if len(exhibit.link) >= LONGEST_LINK:
            exhibit.link, exhibit.is_link_too_long = "", True
    return exhibit


def _as_assembly(code: Code) -> tuple[str, list[int]]:
    """Its text, and the line of each instruction."""
    if code.program and is_bytecode(code.name, code.data):
        return disassemble_with_lines(code.program)
    return decode(code.data), code.program.lines if code.program else []


def _numbered(text: str, marked: int) -> str:
    """A long text is cut around the marked line."""
    if looks_binary(text):
        return "(it is not text)"
    lines = text.rstrip("\n").split("\n")
    first = max(0, min(marked - _LINES_SHOWN // 2, len(lines) - _LINES_SHOWN))
    shown = ["  ..."] if first else []
    for number, line in enumerate(lines[first : first + _LINES_SHOWN], first + 1):
        shown.append(
            f"{'>' if number == marked else ' '}{number:4}  {shorten(line.expandtabs(4), _WIDTH)}"
        )
    if left := max(0, len(lines) - first - _LINES_SHOWN):
        shown.append(f"  ... and {left:,} more lines")
    return "\n".join(shown)


def to_keep(trial: Trial, source: Code, code: Code | Leavings | None) -> dict[str, bytes]:
    """Whole files, by name. The runs must still have all that they printed."""
    files: dict[str, bytes] = {}
    for run in trial.runs:
        stage = {Stage.BUILD: "build", Stage.COMPILER: "compile"}.get(run.stage, "run")
        files |= {f"{stage}.stdout": run.output.encode(), f"{stage}.stderr": run.errors.encode()}
    if isinstance(code, Leavings):
        files[f"code{code.code.suffix}"] = code.files[code.code][0]
    elif code and code is not source:
        is_assembly = code.program and not is_bytecode(code.name, code.data)
        machine = code.program.table.machine if code.program else None
        files[
            "code" + (suffix_of(machine) if is_assembly else PurePath(code.name).suffix or ".txt")
        ] = code.data
    if typed := trial.expected.case.read(".in"):
        files["input"] = typed
    name = f"source-{source.name}" if source.name in files else source.name
    return files | {name: source.data}
