"""What was found for one student, or the likely reason that nothing was."""

import re
from dataclasses import dataclass, field

from tlab.grading.plan import Command, Recipe
from tlab.grading.students.commands import join_command
from tlab.setup import banners, evidence
from tlab.setup.candidates.programs import Name, Program
from tlab.setup.evidence import Try
from tvm.base.encoding import shorten

NO_ENTRY_POINT = "no entry point among Python files, Java classes, Makefiles and READMEs"
NEAREST_TRY = "The nearest try"
OPTIONS = (
    "folder",
    "build",
    "compile",
    "execute",
    "source_as",
    "product",
    "code_after",
    "code_before",
)


@dataclass
class Finding:
    options: dict[str, str] = field(default_factory=dict)  # all of OPTIONS, or none
    skip: str = ""
    evidence: str = ""  # or for a skip, the nearest try
    doubts: list[str] = field(default_factory=list)
    suggestions: dict[str, object] = field(default_factory=dict)
    file: Name = field(default_factory=Name)
    likelihood: float = 0
    rank: tuple[float, ...] = ()
    is_blocked: bool = False  # by this computer, so the program may be right

    @property
    def name(self) -> str:
        vm = self.options.get("execute")
        return f"{self.file} with `{vm}`" if vm else str(self.file)


def of_tries(program: Program, recipe: Recipe, tries: list[Try], refused: int) -> Finding:
    values = {name: getattr(recipe, name) for name in OPTIONS}
    options = {name: join_command(v) if isinstance(v, list) else v for name, v in values.items()}
    near, assembled, passed = evidence.score(tries)
    finding = Finding(options, file=program.file, likelihood=program.likelihood)
    finding.rank = (
        near,
        assembled,
        passed,
        refused,
        round(program.likelihood),
        -len("".join(options.values())),
    )
    finding.evidence = (
        f"{program.file}: its code follows the source; {passed} of {len(tries)} trials pass"
    )
    if near > passed:
        finding.evidence += f", and {near - passed} more nearly do"
    if not near:
        finding.doubts.append("no trial passes")
    if recipe.code_after.startswith(banners.NO_BANNER):
        finding.doubts.append("no banner stands before its code, which may not always start so")
    if any(map(banners.is_mixed, evidence.printed_code(tries))):
        finding.doubts.append("for some sources it prints other text with its code")
    finding.suggestions = evidence.suggestions(tries, recipe.comparison)
    return finding


def of_failed_build(program: Program, build: Command, log: str) -> Finding:
    lines = log.split("\n")
    errors = [line for line in lines if line.startswith("help: ")]
    errors += (line for line in lines if re.search(r"(?i)error|cannot", line))
    cause = shorten((errors or lines)[0].removeprefix("help: "), 200)
    return _skip(program, f"the build failed: {cause}", build, is_blocked=True)


def setback(program: Program, failures: list[tuple[Command, list[Try]]]) -> Finding:
    """Why a program was not taken, from the most telling of its tries."""
    for command, tries in failures:
        notes = (note for run in tries[0].trial.runs for note in run.notes)
        if cause := next((note for note in notes if note.startswith("help: ")), ""):
            return _skip(program, cause.removeprefix("help: "), command, is_blocked=True)
    for command, tries in failures:
        if len({attempt.made for attempt in tries}) > 1:
            is_pair = any(
                attempt.trial.first
                and attempt.trial.second
                and not attempt.trial.second.stage.is_ours
                for attempt in tries
            )
            cause = (
                "no VM was found that runs its code"
                if is_pair
                else "its code stands among other text, or is not for this machine"
            )
            return _skip(program, cause, command)
    for command, tries in failures:
        first = tries[0].trial.first
        is_asking = first and first.crash.startswith("EOFError") and "input(" in program.text
        if first and (first.limit or is_asking):
            return _skip(program, "it does not end by itself, as with a menu or a server", command)
        if tries[0].made:
            return _skip(
                program, "no entry point: it makes the same code whatever the source", command
            )
    command, tries = failures[0]
    first = tries[0].trial.first
    last_words = first and (
        first.crash or f"{first.output}\n{first.errors}".strip().rpartition("\n")[2]
    )
    said = f", and said: {shorten(last_words, 200)}" if last_words else ""
    return _skip(
        program, f"no entry point takes a source: {program.file} left no code{said}", command
    )


def _skip(program: Program, cause: str, command: Command, *, is_blocked: bool = False) -> Finding:
    where = f", in {program.folder}" if program.folder.parts else ""
    nearest = f"{NEAREST_TRY}{where}: {shorten(join_command(command), 300)}"
    return Finding(
        {}, cause, nearest, file=program.file, likelihood=program.likelihood, is_blocked=is_blocked
    )
