"""What a failed case can show besides its verdict: listings, a link to the debugger, and files."""

from dataclasses import replace
from pathlib import PurePath
from urllib.parse import urlencode

from tassembler.languages.detection import suffix_of
from tlab.grading.cases.expectations import CaseContents
from tlab.grading.causes import Reason, cause
from tlab.grading.comparison.options import Comparison
from tlab.grading.evidence.records import Listings
from tlab.grading.evidence.wrong_output import Blame
from tlab.grading.execution.our_tools import VmJob, program_of
from tlab.grading.execution.records import Attempt, Code, Stage
from tvm.base.encoding import decode, looks_binary, shorten
from tvm.bytecode.disassembler import disassemble_with_lines
from tvm.cli.running import is_bytecode

LONGEST_LINK = 100_000  # characters after the #, which is the most that the debugger's page takes
_LINES_SHOWN = 200
_WIDTH = 200
_STREAM_PREFIXES = {Stage.BUILD: "build", Stage.COMPILER: "compile"}


def listings_of(
    contents: CaseContents,
    attempt: Attempt,
    job: VmJob | None,
    blame: Blame | None,
    how: Comparison,
) -> Listings:
    """The texts for a student's page. `job` is given if the code was for our own tools."""
    typed = decode(contents.input)
    input_listing = numbered(typed) if typed else ""
    if job is None:
        code_listing = numbered(decode(attempt.code.data)) if attempt.code else ""
        why = cause(Reason.NOT_FOR_OUR_VM if attempt.second else Reason.NO_CODE_TO_DEBUG)
        return Listings(numbered(decode(contents.source)), input_listing, code_listing, "", why)

    text, code_line, source_line = _text_and_lines(job.code, blame)
    if attempt.code:
        source_listing = numbered(decode(contents.source), source_line)
        code_listing = numbered(text, code_line)
    else:  # the source itself was run
        source_listing = numbered(text, source_line if job.code.is_c else code_line)
        code_listing = ""
    listings = Listings(source_listing, input_listing, code_listing)
    if looks_binary(text):
        return replace(listings, why_no_link=cause(Reason.NO_CODE_TO_DEBUG))
    link = _link(contents, job, text, blame, how)
    if len(link) >= LONGEST_LINK:
        return replace(listings, why_no_link=cause(Reason.LINK_TOO_LONG))
    return replace(listings, link=link)


def _text_and_lines(code: Code, blame: Blame | None) -> tuple[str, int, int]:
    """Code as text, with the blamed line in it and in its own source. A line is 0 if unknown."""
    program = program_of(code)
    if program is None:
        return decode(code.data), 0, 0
    if is_bytecode(code.name, code.data):
        text, lines = disassemble_with_lines(program)
    else:
        text, lines = decode(code.data), program.lines
    if not (blame and lines):
        return text, 0, 0
    mark = program.marks.place(blame.address) if program.marks else None
    return text, lines[min(blame.address, len(lines) - 1)], mark[1] if mark else 0


def _link(
    contents: CaseContents, job: VmJob, text: str, blame: Blame | None, how: Comparison
) -> str:
    """The fields with which the debugger's page repeats the run."""
    machine, profile = job.code.dialect.machine, job.code.dialect.profile
    if program := program_of(job.code):
        machine = program.table.machine
        profile = program.profile if len(program.table.profiles) > 1 else None
    fields: dict[str, object] = {
        "language": "c" if job.code.is_c else None,
        "machine": machine,
        "profile": profile,
        "seed": job.settings.seed,
        "course": 1 if job.settings.course else None,
        "edition": job.settings.edition,
        "drawing": "text",  # the grader has no screen
        **{
            name.replace("_", "-"): 1 if value is True else value
            for name, value in vars(how).items()
            if value is not False and name != "ignore_status"
        },
        "step": blame.steps_before if blame else None,
        "input": decode(contents.input),
        "expected": decode(contents.output),
        "text": text,
    }
    return urlencode({name: value for name, value in fields.items() if value not in (None, "")})


def numbered(text: str, marked: int = 0) -> str:
    """A text with its lines numbered, and `>` before one of them. A long one is cut around that."""
    if looks_binary(text):
        return "(it is not text)"
    lines = text.rstrip("\n").split("\n")
    first = max(0, min(marked - _LINES_SHOWN // 2, len(lines) - _LINES_SHOWN))
    shown = ["  ..."] if first else []
    for number, line in enumerate(lines[first : first + _LINES_SHOWN], first + 1):
        sign = ">" if number == marked else " "
        shown.append(f"{sign}{number:4}  {shorten(line.expandtabs(4), _WIDTH)}")
    if len(lines) > first + _LINES_SHOWN:
        shown.append(f"  ... and {len(lines) - first - _LINES_SHOWN:,} more lines")
    return "\n".join(shown)


def files_to_keep(contents: CaseContents, attempt: Attempt) -> dict[str, bytes]:
    """The files that --keep saves for a failed case, by name."""
    files: dict[str, bytes] = {}
    for run in attempt.runs:
        prefix = _STREAM_PREFIXES.get(run.stage, "run")
        files[f"{prefix}.stdout"] = run.output.encode()
        files[f"{prefix}.stderr"] = run.errors.encode()
    if code := attempt.code:
        is_for_our_vm = attempt.second is not None and attempt.second.stage.is_ours
        files["code" + _suffix_for(code, is_for_our_vm)] = code.data
    if contents.input:
        files["input"] = contents.input
    name = contents.case.source.name
    files[f"source-{name}" if name in files else name] = contents.source
    return files


def _suffix_for(code: Code, is_for_our_vm: bool) -> str:
    """A suffix with which `tlab run` knows the code's machine."""
    if is_for_our_vm and not is_bytecode(code.name, code.data) and (program := program_of(code)):
        return suffix_of(program.table.machine)
    return PurePath(code.name).suffix or ".txt"
