"""Finds the code that a compiler made, among all that it printed and wrote."""

import glob
import re
from copy import copy
from fnmatch import fnmatchcase
from pathlib import Path

from tassembler.languages import detection
from tlab.grading.code import Code
from tlab.grading.plan import Recipe
from tlab.grading.students.commands import fill
from tvm import machines
from tvm.base.encoding import decode, looks_binary
from tvm.base.files import read_file
from tvm.base.limits import MAX_SOURCE_BYTES
from tvm.cli.running import is_bytecode

STANDARD_OUTPUT = "<stdout>"
_SMALL_BYTES = 20_000
_NAMES_SHOWN = 10
_NAME_IT = "help: --product PATTERN says which file holds the code"
_CUT_IT = "help: if the code stands among other text, --code-after and --code-before cut it out"


class NoProduct(Exception):
    """Its arguments are what went wrong, and then advice."""


class Search:
    """`written` has the files that the command made or changed, by the names to show."""

    def __init__(self, recipe: Recipe, source: Code, written: dict[str, Path]) -> None:
        self.recipe = recipe
        self.source = source
        self.written = {n: path for n, path in sorted(written.items()) if "__pycache__" not in n}

    def named(self, pattern: str) -> Code:
        """The file that --product names. Without a folder in it, the pattern looks in all."""
        glob_ = fill(pattern, {"stem": glob.escape(Path(self.source.name).stem), "dir": "."})
        glob_ = Path(glob_).as_posix()
        names = [name for name in self.written if fnmatchcase(name, glob_)]
        names = names or [name for name in self.written if fnmatchcase(Path(name).name, glob_)]
        if product := self._one_of(self._read(names)):
            return product
        raise NoProduct(f"wrote no code to a file that matches --product {pattern}", self.listing())

    def anywhere(self, output: bytes) -> Code:
        printed = self.code(STANDARD_OUTPUT, self._cut(output))
        suffixed = [n for n in self.written if detection.by_suffix(n) or is_bytecode(n, b"")]
        if _assembles(printed):
            if any(code.data != printed.data for code in self._read(list(self.written))):
                printed.remark = (
                    f"the code was taken from standard output; {self.listing()}\n{_NAME_IT}"
                )
            return printed
        if product := self._one_of(self._read(suffixed)):
            return product
        files = self._read(list(self.written))
        if product := self._one_of([code for code in files if _assembles(code)]):
            return product
        # Nothing assembles. What is surely meant as code is worth the assembler's errors.
        meant = [code for code in files if _is_mostly_code(code)]
        if len(meant) == 1:
            meant[0].remark = f"{self.listing()}\n{_NAME_IT}"
            return meant[0]
        if is_bytecode("", printed.data) or _find_machine(printed):
            printed = Code(printed.name, printed.data, printed.settings, printed.folder_name)
            printed.remark = _CUT_IT
            return printed
        is_uncut = self.recipe.code_after and output and not printed.data
        advice = ["no line of its output matches --code-after"] if is_uncut else []
        raise NoProduct("wrote no program", *advice, self.listing(), _NAME_IT * bool(self.written))

    def code(self, name: str, data: bytes) -> Code:
        settings = copy(self.recipe.settings)
        implied = detection.by_suffix(name) or machines.with_profile(settings.profile)
        settings.machine = settings.machine or implied
        return Code(name, data, settings, self.source.folder_name)

    def listing(self) -> str:
        names = list(self.written)
        names[_NAMES_SHOWN:] = ["..."] * (len(names) > _NAMES_SHOWN)
        return f"it wrote {', '.join(names)}" if names else ""

    def _read(self, names: list[str]) -> list[Code]:
        fitting = (name for name in names if self.written[name].stat().st_size <= MAX_SOURCE_BYTES)
        found = (self.code(n, read_file(str(self.written[n]), MAX_SOURCE_BYTES)) for n in fitting)
        return [code for code in found if code.data.strip()]

    def _one_of(self, candidates: list[Code]) -> Code | None:
        if len({code.data for code in candidates}) > 1:
            raise NoProduct("wrote several programs that differ", self.listing(), _NAME_IT)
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


def _find_machine(code: Code) -> bool:
    """If any line is an instruction, settle on the machine that has the most."""
    counts = _instruction_lines(code, decode(code.data[: 50 * _SMALL_BYTES]).split("\n"))
    best = max(counts, key=counts.__getitem__)
    code.settings.machine = best
    return counts[best] > 0


def _instruction_lines(code: Code, lines: list[str]) -> dict[str, int]:
    names = [code.settings.machine] if code.settings.machine else machines.NAMES
    return {name: detection.instruction_lines(lines, name) for name in names}
