"""Works out what each stage of an attempt said, apart from its code and its results."""

import re
from dataclasses import replace
from pathlib import PurePath

from tlab.grading.cases.expectations import CaseContents
from tlab.grading.evidence import crashes
from tlab.grading.evidence.records import WORD, CodeLeft, SourceEchoes, StageEvidence
from tlab.grading.execution import printed_code
from tlab.grading.execution.our_tools import program_of
from tlab.grading.execution.own_code import OwnCode
from tlab.grading.execution.products import STANDARD_OUTPUT
from tlab.grading.execution.records import Code, Exit, Limit, Product, Run, Stage
from tvm.base.encoding import decode
from tvm.bytecode.instructions import Flow
from tvm.cli.running import is_bytecode

_ERROR_FILE = re.compile(r"(?i)(?:^|[\W_])(?:err|log)[^/]*$")
_MAX_KEPT = 1 << 17  # characters at each end of a stream in which no message is sought


def stage_evidence(
    run: Run, output: str, own_code: OwnCode, *, seeks_message: bool
) -> StageEvidence:
    """The evidence on one run. `output` is its standard output, without code or results."""
    evidence = StageEvidence(
        run.stage,
        run.exit,
        suspected_fault=run.suspected_fault,
        steps=run.steps,
        notes=run.notes,
        advice=run.advice,
    )
    if run.stage.is_ours:
        return replace(evidence, error_lines=_lines(run.errors))
    errors = run.errors
    if run.stage is Stage.BUILD:
        return replace(
            evidence,
            output_lines=_lines(_shortened(output)),
            error_lines=_lines(_shortened(errors)),
        )
    if not seeks_message:
        output, errors = _shortened(output), _shortened(errors)
    sifted_output, sifted_errors = crashes.sift(output, own_code), crashes.sift(errors, own_code)
    crash = sifted_errors.crash or sifted_output.crash or None
    if crash is None and crashes.is_crash_status(run.exit.status, errors, own_code):
        crash = ""
    if crash and run.exit.status and "java.lang.OutOfMemoryError" in crash:
        evidence = replace(evidence, exit=Exit(None, Limit.MEMORY))
    return replace(
        evidence,
        output_lines=sifted_output.lines,
        error_lines=sifted_errors.lines,
        raised=sifted_output.raised | sifted_errors.raised,
        crash=crash,
    )


def compiler_evidence(
    run: Run, product: Product, own_code: OwnCode, *, is_for_our_vm: bool, seeks_message: bool
) -> StageEvidence:
    """The evidence on a run of a student's compiler."""
    code, output = product.code, run.output
    left = CodeLeft(product.certainty, PurePath(code.name).suffix if code else "")
    if code and is_for_our_vm:
        output = _without_code(output, code)
        left = replace(left, is_complete=_is_complete(code))
    evidence = stage_evidence(run, output, own_code, seeks_message=seeks_message)
    other_files = [name for name in product.written if not (code and name == code.name)]
    evidence = replace(evidence, wrote_error_file=any(map(_ERROR_FILE.search, other_files)))
    if run.exit.fault:  # it never got as far as making code
        return replace(evidence, code=left)
    return replace(
        evidence, code=left, notes=run.notes + product.notes, advice=run.advice + product.advice
    )


def _without_code(output: str, code: Code) -> str:
    """A compiler's output without its code. It may print the code even if it also writes a file."""
    is_printed = code.name == STANDARD_OUTPUT
    if not output or (is_printed and is_bytecode("", code.data)):
        return ""
    if printed_code.assembles(code):
        code_lines = decode(code.data).split("\n")
    elif is_printed:
        code_lines = [line for line, is_code in printed_code.classified_lines(code) if is_code]
    else:
        return output
    known = {line.strip() for line in code_lines}
    return "\n".join(line for line in output.split("\n") if line.strip() not in known)


def _is_complete(code: Code) -> bool:
    """Whether code is a whole program, and not only the part that came before an error."""
    program = program_of(code)
    if program is None:  # printed code may be mixed with a message; a file is simply wrong
        return code.name != STANDARD_OUTPUT
    return any(op.flow == Flow.STOP for op, _ in program.code)


def _lines(text: str) -> tuple[str, ...]:
    return tuple(line for line in text.split("\n") if line.strip())


def _shortened(stream: str) -> str:
    """A long stream with each line only once. If that is still long, only its two ends."""
    if len(stream) > 2 * _MAX_KEPT:
        stream = "\n".join(dict.fromkeys(stream.split("\n")))
    if len(stream) <= 2 * _MAX_KEPT:
        return stream
    head = stream[:_MAX_KEPT].rpartition("\n")[0]
    tail = stream[-_MAX_KEPT:].partition("\n")[2]
    return f"{head}\n{tail}"


def echoes_of_source(contents: CaseContents, stages: list[StageEvidence]) -> SourceEchoes:
    """The lines and words of the source that the student's commands repeated."""
    stem = contents.case.source.stem
    said = {
        line.strip()
        for stage in stages
        if not stage.stage.is_ours
        for line in (*stage.output_lines, *stage.error_lines)
    }
    if not said:
        return SourceEchoes(stem)
    source = decode(contents.source)
    lines = said.intersection(line.strip() for line in source.split("\n"))
    source_words = WORD.findall(f"{source} {decode(contents.input)}".lower())
    words = set(WORD.findall(" ".join(said).lower())).intersection(source_words)
    return SourceEchoes(stem, frozenset(lines), frozenset(words))
