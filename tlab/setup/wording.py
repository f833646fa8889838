"""The sentences of `tlab setup`, for the screen and for the comments in the class's file."""

from collections.abc import Iterator

from tlab.class_file import setting
from tlab.grading.causes import Reason
from tlab.grading.execution.commands import for_shell, join_command
from tlab.grading.reports.wording import as_flags, sentence, some_of
from tlab.setup.findings import (
    Check,
    Doubt,
    Finding,
    Found,
    Kept,
    Problem,
    Rival,
    Setback,
    options_of,
)
from tvm.base.encoding import shorten
from tvm.base.errors import counted

_PROBLEMS = {
    Problem.BLOCKED: "{cause}",
    Problem.BUILD_FAILED: "the build failed: {cause}",
    Problem.NO_VM: "{file} writes code, but no VM was found that runs it",
    Problem.UNREADABLE_CODE: (
        "the code of {file} stands among other text, or is not for this machine"
    ),
    Problem.NEVER_ENDS: "{file} does not end by itself, as with a menu or a server",
    Problem.FIXED_CODE: "no entry point: {file} makes the same code whatever the source",
    Problem.NO_CODE: "no entry point was found: given a source, {file} left no code{said}",
    Problem.NO_COMMAND_LINE: (
        "no entry point: the compiler seems to be in {file}, but no program gives it a source file"
    ),
    Problem.NO_PROGRAM: (
        "no entry point among Python and JavaScript files, Java classes, Makefiles and READMEs"
    ),
    Problem.INTERRUPTED: "it was interrupted; run it again",
}
_DOUBTS = {
    Doubt.LIKELIER_PROGRAM: "{file} looks likelier, but: {setback}",
    Doubt.RIVAL: (
        "{rival} works too, with other results; if it is the final version, set {settings}"
    ),
    Doubt.NO_BANNER: (
        "no banner stands before its code, which may not always start so; see code-after"
    ),
    Doubt.NO_VALID_CASE_PASSES: "no valid case passes; run its command once yourself, to see why",
    Doubt.OPTIONS_WOULD_HELP: "more would pass with {flags} ({count}: {cases})",
    Doubt.ADVICE: "{cause} ({count}: {cases})",
    Doubt.GUESS_MAY_BE_WRONG: ("setup only guessed {option}, which may be why these fail: {cases}"),
    Doubt.NOT_GRADED: "{cause} ({count}: {cases}); tlab review will ask you",
    Doubt.NO_LONGER_STARTS: (
        "its command no longer starts ({cause}), and no other was found: {setback}"
    ),
}
_DOUBTS_ON_OWN_PROJECT = _DOUBTS | {Doubt.NOT_GRADED: "{cause} ({count}: {cases})"}
_HINTS = {
    Reason.PACKAGE_MISSING: (
        "--python names a Python that has the packages, and --jar a library for Java."
    ),
    Reason.UNREADABLE_PYTHON: "--python names a newer Python.",
    Reason.NEEDS_NEWER_PYTHON: "--python names a newer Python.",
    Reason.PLY_NEEDS_OLDER_PYTHON: "--python names an older Python. Run setup again with that one.",
    Reason.NEEDS_NEWER_JAVA: "Put a newer Java first on PATH, and run setup again.",
}
_WIDTH = 200


def describe_setback(setback: Setback) -> str:
    """Why a program was not taken, in one line."""
    quotation = shorten(setback.quotation, _WIDTH)
    cause = sentence(setback.cause).replace("\n", ": ") if setback.cause else quotation
    said = f", and said: {quotation}" if quotation else ""
    return _PROBLEMS[setback.problem].format(cause=cause, file=setback.file, said=said)


def nearest_try(setback: Setback) -> str:
    """The command that came nearest to working, and where it ran. It is empty if none ran."""
    if not setback.command:
        return ""
    where = f", in {setback.folder}" if setback.folder.parts else ""
    return f"{where}: {shorten(join_command(setback.command), 300)}"


def describe_check(check: Check, *, has_class: bool) -> str:
    """What to check, in one line."""
    sentences = _DOUBTS if has_class else _DOUBTS_ON_OWN_PROJECT
    return sentences[check.doubt].format(
        option=check.option.replace("_", "-"),
        rival=check.rival.file if check.rival else "",
        settings=_settings_for(check.rival) if check.rival else "",
        count=counted(len(check.cases), "case"),
        cases=some_of(list(check.cases), 2),
        flags=as_flags(check.suggestion),
        cause=sentence(check.cause).replace("\n", ": ") if check.cause else "",
        file=check.setback.file if check.setback else "",
        setback=describe_setback(check.setback) if check.setback else "",
    )


def _check_on_screen(check: Check, *, has_class: bool) -> str:
    """Like `describe_check`, but it also says where the suggested options were written."""
    text = describe_check(check, has_class=has_class)
    if check.doubt is Doubt.OPTIONS_WOULD_HELP:
        return f"{text}; see the file's comment"
    return text


def _settings_for(rival: Rival) -> str:
    return ", ".join(setting(key, value) for key, value in rival.changes)


def describe_found(found: Found) -> str:
    """Why the program was taken."""
    return f"{found.file}: its code follows the source; {found.passed} of {found.tried} cases pass"


def summary(findings: dict[str, Finding], class_size: int, class_file: str) -> Iterator[str]:
    """The lines with which setup ends."""
    searched = [name for name, finding in findings.items() if not isinstance(finding, Kept)]
    found = [name for name in searched if isinstance(findings[name], Found)]
    yield ""
    if searched:
        yield f"Found {len(found)} of {len(searched)}" + (f": {', '.join(found)}" if found else "")
    if class_size > len(searched):
        yield f"Kept as they were: {class_size - len(searched)}"
    hints = []
    for name, finding in findings.items():
        if isinstance(finding, Setback):
            yield f"Skipped {name}: {describe_setback(finding)}"
            hints.append(_HINTS.get(finding.cause.reason) if finding.cause else None)
        else:
            for check in finding.checks:
                yield f"Check {name}: {_check_on_screen(check, has_class=True)}"
    yield from filter(None, dict.fromkeys(hints))
    yield (
        f"Next: tlab grade --config {for_shell([class_file])} --xlsx grades.xlsx"
        " --feedback pages  (add --debugger URL to link those pages to the debugger)"
    )


def project_summary(finding: Found | Kept, file: str) -> Iterator[str]:
    """The lines with which setup ends, for a project that has a command."""
    if isinstance(finding, Found):
        yield describe_found(finding)
        yield f"Wrote {file}, with:"
        options = options_of(finding.recipe)
        yield from (f"    {setting(key, value)}" for key, value in options.items() if value)
    else:
        yield f"Kept the command that {file} has. To search again, delete that file."
    for check in finding.checks:
        yield f"Check: {_check_on_screen(check, has_class=False)}"
    yield f"Next: {for_shell(['tlab', 'grade', '--config', file])}"
    yield "Add --watch to grade again each time that you save a file."


def project_setback(setback: Setback, *, was_sandboxed: bool) -> Iterator[str]:
    """The lines with which setup ends, for a project in which it found no command."""
    yield f"Found no command in this folder: {describe_setback(setback)}"
    if nearest := nearest_try(setback):
        yield f"The nearest try{nearest}"
    if setback.cause and setback.cause.reason in _HINTS:
        yield _HINTS[setback.cause.reason]
    elif was_sandboxed and setback.command:
        yield "The tries ran in a sandbox. If your program needs other files, add --no-sandbox."
    example = for_shell(["--compile", "python3 main.py {src}"])
    yield f"Next: mend that and run setup again, or give tlab grade your command, as in {example}"
