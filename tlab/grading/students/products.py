"""Finds the code that a compiler made, among all that it printed and wrote."""

import glob
import re
from copy import copy
from fnmatch import fnmatchcase
from pathlib import Path

from tassembler.languages import detection
from tlab.grading.code import Code
from tlab.grading.plan import Recipe
from tlab.grading.runs import Run
from tlab.grading.students.commands import fill
from tvm import machines
from tvm.base.encoding import decode, looks_binary
from tvm.base.files import read_file
from tvm.base.limits import MAX_SOURCE_BYTES
from tvm.cli.running import is_bytecode

STANDARD_OUTPUT = "<stdout>"
_SMALL_BYTES = 20_000
_NAMES_SHOWN = 10
_NAME_IT = "--product PATTERN says which file holds the code"
_CUT_IT = "if the code stands among other text, --code-after and --code-before cut it out"
_BY_PRODUCTS = re.compile(r"__pycache__|(?:^|/)(?:parser\.out|\w*(?:parse|lex)tab\.py)$")  # of PLY


class NoProduct(Exception):
    def __init__(self, problem: str, *advice: str) -> None:
        self.problem = problem
        self.advice = advice


class Search:
    """`written` has the files that the command made or changed, by the names to show."""

    def __init__(self, recipe: Recipe, source: Code, written: dict[str, Path], out: Path) -> None:
        self.recipe = recipe
        self.source = source
        self.written = {
            n: path for n, path in sorted(written.items()) if not _BY_PRODUCTS.search(n)
        }
        self.out = out
        self.is_named = bool(recipe.product) or recipe.mentions("{out}")

    def for_us(self, run: Run, output: bytes) -> Code:
        """Code for our machines. The run is left with the rest of its output."""
        try:
            code = self._named() if self.is_named else self._anywhere(output)
        except NoProduct as missing:
            run.code = "several files" if _NAME_IT in missing.advice else ""
            raise
        is_sound = _assembles(code)
        lines = decode(code.data).split("\n")
        if is_sound or is_bytecode(code.name, code.data) or _has_instructions(code):
            run.code, run.may_be_litter = code.name, not (is_sound or self.is_named)
        if code.name == STANDARD_OUTPUT and is_bytecode("", output):
            run.output = ""
        elif code.name == STANDARD_OUTPUT:
            instructions = {x for x in set(lines) if is_sound or is_code_line(code, x)}
            run.output = "\n".join(x for x in run.output.split("\n") if x not in instructions)
        elif run.output:  # it may have printed the code as well
            instructions = set(map(str.strip, lines)) if is_sound else set()
            run.output = "\n".join(
                x for x in run.output.split("\n") if x.strip() not in instructions
            )
        return code

    def for_their_vm(self, run: Run) -> Path:
        """The format is the student's own, so only a name can tell the code."""
        if self.is_named:
            run.code = self._named().name
            return self.written[run.code]
        names = [name for name, path in self.written.items() if path.stat().st_size]
        stem = Path(self.source.name).stem
        names = [name for name in names if Path(name).stem == stem] or names
        names = [name for name in names if is_bytecode(name, b"")] or names
        if not names:
            raise NoProduct("wrote no program")
        run.code, run.may_be_litter = names[0], True
        if len(names) > 1 and any("{code}" in word for word in self.recipe.execute):
            raise NoProduct("wrote several files, any of which may be the code", _NAME_IT)
        return self.written[run.code]

    def _named(self) -> Code:
        """{out}, or what --product names. Without a folder in it, the pattern looks in all."""
        if not (pattern := self.recipe.product):
            names = [name for name, path in self.written.items() if path == self.out]
            wanted = "program to {out}"
        else:
            glob_ = fill(pattern, {"stem": glob.escape(Path(self.source.name).stem), "dir": "."})
            glob_ = Path(glob_).as_posix()
            names = [name for name in self.written if fnmatchcase(name, glob_)]
            names = names or [name for name in self.written if fnmatchcase(Path(name).name, glob_)]
            wanted = f"code to a file that matches --product {pattern}"
        if product := self._one_of(self._read(names)):
            return product
        raise NoProduct(f"wrote no {wanted}")

    def _anywhere(self, output: bytes) -> Code:
        printed = self.code(STANDARD_OUTPUT, self._cut(output))
        suffixed = [n for n in self.written if detection.by_suffix(n) or is_bytecode(n, b"")]
        if _assembles(printed):
            files = self._read(list(self.written))
            if any(
                code.data.split() != printed.data.split() and _assembles(code) for code in files
            ):
                printed.notes.append(f"the code was taken from standard output; {self.listing()}")
                printed.advice.append(_NAME_IT)
            return printed
        if product := self._one_of(self._read(suffixed)):
            return product
        files = self._read(list(self.written))
        if product := self._one_of([code for code in files if _assembles(code)]):
            return product
        # Nothing assembles. What is surely meant as code is worth the assembler's errors.
        meant = [code for code in files if _is_mostly_code(code)]
        if len(meant) == 1:
            meant[0].notes.append(self.listing())
            return meant[0]
        if is_bytecode("", printed.data) or _has_instructions(printed):
            counts = _instruction_lines(printed, _first_lines(printed))
            printed = Code(printed.name, printed.data, printed.settings, printed.folder_name)
            printed.settings.machine = max(counts, key=counts.__getitem__)
            if _assembles(self.code(STANDARD_OUTPUT, _less_its_ends(printed))):
                printed.advice.append(_CUT_IT)
            return printed
        is_uncut = self.recipe.code_after and not printed.data
        if is_uncut and _has_instructions(self.code(STANDARD_OUTPUT, output)):
            raise NoProduct("wrote no program", "no line of its output matches --code-after")
        raise NoProduct("wrote no program")

    def code(self, name: str, data: bytes) -> Code:
        settings = copy(self.recipe.settings)
        implied = detection.by_suffix(name) or machines.with_profile(settings.profile)
        settings.machine = settings.machine or implied
        return Code(name, data, settings, self.source.folder_name)

    def listing(self) -> str:
        names = list(self.written)
        if len(names) > _NAMES_SHOWN:
            names[_NAMES_SHOWN:] = ["..."]
        return f"it wrote {', '.join(names)}" if names else ""

    def _read(self, names: list[str]) -> list[Code]:
        fitting = (name for name in names if self.written[name].stat().st_size <= MAX_SOURCE_BYTES)
        found = (self.code(n, read_file(str(self.written[n]), MAX_SOURCE_BYTES)) for n in fitting)
        return [code for code in found if (code.data if self.recipe.execute else code.data.strip())]

    def _one_of(self, candidates: list[Code]) -> Code | None:
        if len({code.data for code in candidates}) > 1:
            raise NoProduct("wrote several programs that differ", _NAME_IT)
        return candidates[0] if candidates else None

    def _cut(self, output: bytes) -> bytes:
        """What is cut from the front stays as blank lines, so that errors keep their numbers."""
        after, before = self.recipe.code_after, self.recipe.code_before
        if not (after or before):
            return output
        lines = decode(output).split("\n")

        def first(pattern: str, start: int) -> int:
            numbers = range(start, len(lines))
            return next((n for n in numbers if re.search(pattern, lines[n])), len(lines))

        start = first(after, 0) + 1 if after else 0
        text = "\n".join(lines)
        if (
            start > len(lines)
            and "\\n" in after
            and (found := re.search(after, text, re.MULTILINE))
        ):
            start = text.count("\n", 0, found.end()) + 1
        kept = lines[start : first(before, start) if before else None]
        return "\n".join([""] * start + kept).encode() if kept else b""


def _assembles(code: Code) -> bool:
    """Parsing a long log, such as a parser generator's, would take seconds."""
    is_worth_trying = len(code.data) < _SMALL_BYTES or is_bytecode("", code.data)
    if not (code.data.strip() and (is_worth_trying or _is_mostly_code(code, 0.05))):
        return False
    return bool(code.program and code.program.code)


def _is_mostly_code(code: Code, share: float = 0.5) -> bool:
    text = decode(code.data[:_SMALL_BYTES])
    lines = [line for line in text.split("\n") if line.strip()]
    count = max(_instruction_lines(code, lines).values())
    return not looks_binary(text) and count > share * len(lines)


def _has_instructions(code: Code) -> bool:
    """One line of a message may happen to look like an instruction."""
    lines = _first_lines(code)
    return max(_instruction_lines(code, lines).values()) >= max(1, min(2, len(lines)))


def is_code_line(code: Code, line: str) -> bool:
    is_label_or_comment = re.fullmatch(r"\s*(?:\w+:|//.*)\s*", line)
    return bool(is_label_or_comment) or any(_instruction_lines(code, [line]).values())


def _less_its_ends(code: Code) -> bytes:
    """From the first instruction to the last."""
    lines = _first_lines(code)
    numbers = [n for n, line in enumerate(lines) if any(_instruction_lines(code, [line]).values())]
    return "\n".join(lines[numbers[0] : numbers[-1] + 1]).encode() if numbers else b""


def _first_lines(code: Code) -> list[str]:
    return [line for line in decode(code.data[: 50 * _SMALL_BYTES]).split("\n") if line.strip()]


def _instruction_lines(code: Code, lines: list[str]) -> dict[str, int]:
    names = [code.settings.machine] if code.settings.machine else machines.NAMES
    return {name: detection.instruction_lines(lines, name) for name in names}
