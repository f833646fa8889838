"""Grades the cases of one source."""

import re
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from tassembler.languages import detection
from tlab.grading import attempts
from tlab.grading.attempts import VERDICTS, Attempt
from tlab.grading.cases import Case, Task
from tlab.grading.comparing import difference
from tlab.grading.external import Ending, Launcher, mentions
from tlab.grading.grades import Grade, Verdict
from tlab.grading.plan import Plan
from tvm.base.encoding import decode, printable, shorten
from tvm.base.errors import CommandError, InternalError, Status
from tvm.base.files import read_file, readable, reason, write_file
from tvm.base.limits import MAX_BYTECODE_BYTES, MAX_SOURCE_BYTES, MIB
from tvm.bytecode.program import Program

_LARGEST_CASE_FILE = 1024 * MIB
_MESSAGE_LINES = 14
_TRACE_HEADING = "\nTrace while running the code\n"
_COURSE_MARKS = re.compile(
    r"(?m)^(\*\*\* VM output \*\*\*|.* has \d+ semantic errors|runtime error: .*)$"
)


@dataclass
class Expectation:
    output: bytes
    status: int
    error_lines: list[str]


class Judge:
    def __init__(self, task: Task, plan: Plan, launcher: Launcher) -> None:
        self.task = task
        self.plan = plan
        self.launcher = launcher
        self._assembly: tuple[str, bytes] | Attempt | None = None
        self._built: dict[tuple[bool, bool], tuple[Program | None, Attempt]] = {}

    def grades(self) -> Iterator[Grade]:
        for case in self.task.cases:
            started = time.monotonic()
            try:
                grade = self._against(case) if self.plan.against else self._check(case)
            except CommandError as error:
                grade = self._grade(case, Verdict.NOT_GRADED, error.message)
            except OSError as error:
                grade = self._grade(case, Verdict.NOT_GRADED, f"{error.filename}: {reason(error)}")
            except Exception as error:
                grade = self._grade(case, Verdict.NOT_GRADED, InternalError(error).message)
            grade.seconds = round(time.monotonic() - started, 4)
            yield grade

    def _grade(
        self,
        case: Case,
        verdict: Verdict,
        message: str = "",
        diff: str = "",
        steps: int | None = None,
    ) -> Grade:
        lines = readable(message).strip("\n").split("\n")
        lines[_MESSAGE_LINES:] = ["..."] * (len(lines) > _MESSAGE_LINES)
        safe = "\n".join(printable(shorten(line.expandtabs(4), 300)) for line in lines)
        return Grade(case.name, self.task.student_name, verdict, safe, diff, steps)

    # Against expected files

    def _check(self, case: Case) -> Grade:
        expected = _expectation(case)
        text = decode(expected.output)
        attempt = self._attempt(case, text, warnings=bool(expected.error_lines))
        # Output with a real CR in it matches only as it was recorded.
        is_exact = attempt.output.encode() == expected.output
        diff = "" if is_exact else difference(text, attempt.output, self.plan)
        missing = [
            line for line in expected.error_lines if line not in attempt.warnings + attempt.message
        ]
        # Any broken compiler exits with 1, so a status alone cannot show that it rejected a source.
        is_unproven = attempt.verdict is Verdict.COMPILER_FAILED and not (
            text or expected.error_lines
        )
        if is_unproven:
            return self._grade(case, attempt.verdict, attempt.message)
        if case.has_expectation and attempt.status == expected.status and not diff and not missing:
            return self._grade(case, Verdict.PASSED, steps=attempt.steps)
        if self.plan.update and attempt.verdict in (
            Verdict.PASSED,
            Verdict.RUNTIME_ERROR,
            Verdict.REJECTED,
        ):
            _record(case, attempt)
            if not missing:
                return self._grade(case, Verdict.UPDATED, attempt.message, steps=attempt.steps)
        if attempt.status not in (Status.DONE, expected.status):
            is_comparable = case.has_expectation and attempt.steps is not None
            message = attempt.message or attempt.output[-2000:] * (not is_comparable)
            return self._grade(case, attempt.verdict, message, diff * is_comparable, attempt.steps)
        if not case.has_expectation:
            return self._grade(case, Verdict.UNCHECKED, steps=attempt.steps)
        notes = [f"the messages lack: {line}" for line in missing]
        if attempt.status != expected.status:
            notes.append(f"the exit status is {attempt.status}, not {expected.status}")
        return self._grade(
            case, Verdict.WRONG_OUTPUT, "\n".join([*notes, attempt.message]), diff, attempt.steps
        )

    def _attempt(self, case: Case, expected_text: str = "", *, warnings: bool = False) -> Attempt:
        """A case has no way to pass flags, so its expected output tells if it was traced."""
        course = self.plan.options.course or bool(_COURSE_MARKS.search(expected_text))
        if self._assembly is None:
            self._assembly = self._compile() if self.plan.compile else self._read_source()
        if isinstance(self._assembly, Attempt):
            return self._assembly
        if (course, warnings) not in self._built:
            folder = self.task.source.absolute().parent
            self._built[course, warnings] = attempts.build(
                *self._assembly, folder, self.plan, course=course, warnings=warnings
            )
        program, assembled = self._built[course, warnings]
        if program is None:
            return assembled
        trace = _TRACE_HEADING in expected_text
        ran = attempts.run(program, _read(case, ".in"), self.plan, course=course, trace=trace)
        return replace(ran, warnings=assembled.warnings + ran.warnings)

    def _read_source(self) -> tuple[str, bytes]:
        return self.task.source.name, read_file(
            str(self.task.source.absolute()), MAX_BYTECODE_BYTES
        )

    # A student's own programs

    def _copy_of_source(self) -> Path:
        """Tools often write beside their input, and the input folders must stay as they are."""
        name, data = self._read_source()
        (self.launcher.scratch / "src").mkdir(exist_ok=True)
        copy = self.launcher.scratch / "src" / name
        copy.write_bytes(data)
        return copy

    def _compile(self) -> tuple[str, bytes] | Attempt:
        command, source = self.plan.compile or [], self._copy_of_source()
        suffix = next(
            (s for s, name in detection.SUFFIXES.items() if name == self.plan.settings.machine),
            ".asm",
        )
        target = self.launcher.scratch / (source.stem + suffix)
        typed = None if mentions(command, "{src}") else source
        ending = self.launcher.run(command, {"src": source, "out": target}, typed, MAX_SOURCE_BYTES)
        if ending.status != 0:
            return Attempt(
                Verdict.COMPILER_FAILED,
                ending.status,
                decode(ending.output),
                self._trouble("the compiler", ending),
            )
        if not mentions(command, "{out}"):
            if ending.output.strip():
                return target.name, ending.output
        elif target.is_file():
            return target.name, read_file(str(target), MAX_SOURCE_BYTES)
        message = f"the compiler wrote no program\n{decode(ending.errors or ending.output[:2000])}"
        return Attempt(Verdict.COMPILER_FAILED, None, message=message)

    def _trouble(self, who: str, ending: Ending) -> str:
        said = decode(ending.errors or ending.output[:2000]).replace(
            f"{self.launcher.scratch / 'src' / '_'}"[:-1], ""
        )
        if ending.limit:
            return f"{who} was stopped at the {ending.limit} limit\n{said}"
        return said if ending.status is None else f"{who} ended with status {ending.status}\n{said}"

    def _against(self, case: Case) -> Grade:
        ours = self._attempt(case)
        if ours.status == Status.LIMIT:
            return self._grade(case, ours.verdict, ours.message)
        most = self.plan.options.limits.max_output or 0
        ending = self.launcher.run(
            self.plan.against or [], {"src": self._copy_of_source()}, case.files.get(".in"), most
        )
        is_exact = ours.output.encode() == ending.output
        diff = "" if is_exact else difference(ours.output, decode(ending.output), self.plan)
        if ending.limit:
            return self._grade(case, VERDICTS[ending.limit], self._trouble("the command", ending))
        if _has_crashed(ending) or (ending.status and ours.status == Status.DONE):
            return self._grade(
                case, Verdict.RUNTIME_ERROR, self._trouble("the command", ending), diff
            )
        return self._grade(case, Verdict.WRONG_OUTPUT if diff else Verdict.PASSED, diff=diff)


def _has_crashed(ending: Ending) -> bool:
    """Killed by a signal, or one of the statuses with which a shell reports that, or no program."""
    return ending.status is None or not 0 <= ending.status < 126


def _read(case: Case, suffix: str) -> bytes:
    return (
        read_file(str(case.files[suffix].absolute()), _LARGEST_CASE_FILE)
        if suffix in case.files
        else b""
    )


def _expectation(case: Case) -> Expectation:
    status = decode(_read(case, ".exit")).strip() or "0"
    if not (status.isascii() and status.isdecimal() and len(status) < 4):
        raise CommandError(f"{case.files['.exit']} must hold an exit status, not {shorten(status)}")
    error_lines = list(filter(None, decode(_read(case, ".err")).split("\n")))
    return Expectation(_read(case, ".out"), int(status), error_lines)


def _record(case: Case, attempt: Attempt) -> None:
    case.stem.parent.mkdir(parents=True, exist_ok=True)
    write_file(f"{case.stem}.out", attempt.output.encode())
    if attempt.status:
        write_file(f"{case.stem}.exit", f"{attempt.status}\n".encode())
    elif ".exit" in case.files:
        case.files[".exit"].unlink()
