"""Finds the code that a compiler made, among all that it printed and wrote.

Few assignments say where the code must go. One student prints it, another writes `out.vm`, and a
third writes `output/sum.txt` beside a log. If the recipe names the place, only that place counts.
Otherwise the code is the first of these:

1. standard output, if it assembles;
2. the one file that has a machine's suffix;
3. the one file that assembles;
4. text that does not assemble but is surely meant as code, so that its errors can be shown.
"""

import glob
import re
from dataclasses import replace
from fnmatch import fnmatchcase
from pathlib import Path

from tassembler.languages import detection
from tlab.grading.causes import Cause, Reason, cause
from tlab.grading.execution import printed_code
from tlab.grading.execution.commands import fill
from tlab.grading.execution.printed_code import assembles, has_instructions
from tlab.grading.execution.recipe import Recipe
from tlab.grading.execution.records import Certainty, Code, Product
from tvm import machines
from tvm.base.files import read_file
from tvm.base.limits import MAX_SOURCE_BYTES
from tvm.cli.running import is_bytecode

STANDARD_OUTPUT = "<stdout>"  # the name of code that was printed
_NAMES_SHOWN = 10
# What Python and PLY write by themselves.
BY_PRODUCT = re.compile(r"__pycache__|(?:^|/)(?:parser\.out|\w*(?:parse|lex)tab\.py)$")


class ProductFinder:
    """Looks for the code of one run of a compiler.

    `written` has the files that the run wrote, by the names to show. `out` is the value of `{out}`.
    """

    def __init__(self, recipe: Recipe, source: Code, written: dict[str, Path], out: Path) -> None:
        self._recipe = recipe
        self._source = source
        self._stem = Path(source.name).stem
        self._out = out
        self._written = {
            name: written[name] for name in sorted(written) if not BY_PRODUCT.search(name)
        }

    def find(self, output: bytes) -> Product:
        """What the run left. `output` is its standard output."""
        if self._recipe.product or self._recipe.mentions("{out}"):
            product = self._named()
        elif self._recipe.execute:
            product = self._for_their_vm()
        else:
            product = self._for_our_vm(output)
        if product.code is None and self._written:
            product = replace(product, notes=(*product.notes, self._files_written()))
        return replace(product, written=tuple(self._written))

    # When the recipe names the place

    def _named(self) -> Product:
        if candidates := self._read(self._names_in_recipe()):
            return self._only(candidates, is_named=True)
        if not self._recipe.product:
            return _nothing(cause(Reason.NO_CODE_IN_OUT))
        missing = _nothing(cause(Reason.NO_CODE_IN_PRODUCT, self._recipe.product))
        return replace(missing, advice=self._advice_on_other_code())

    def _names_in_recipe(self) -> list[str]:
        """The files that are `{out}`, or that match --product in any folder."""
        if not self._recipe.product:
            return [name for name, path in self._written.items() if path == self._out]
        values = {"stem": glob.escape(self._stem), "dir": "."}
        pattern = Path(fill(self._recipe.product, values)).as_posix()
        by_path = [name for name in self._written if fnmatchcase(name, pattern)]
        return by_path or [name for name in self._written if fnmatchcase(Path(name).name, pattern)]

    def _advice_on_other_code(self) -> tuple[Cause, ...]:
        """Point at a file that --product passes over, if it is named after this source."""
        for code in self._read([name for name in self._written if self._stem in name]):
            if not self._recipe.execute and assembles(code):
                return (cause(Reason.PRODUCT_MISSES_CODE, code.name),)
        return ()

    # When the student's own VM runs the code

    def _for_their_vm(self) -> Product:
        """The format is the student's own, so only a file's name can tell that it is the code."""
        names = [name for name, path in self._written.items() if path.stat().st_size]
        names = [name for name in names if Path(name).stem == self._stem] or names
        names = [name for name in names if is_bytecode(name, b"")] or names
        if not names:
            return _nothing(cause(Reason.NO_CODE))
        if len(names) > 1 and any("{code}" in word for word in self._recipe.execute):
            return _ambiguous(Reason.SEVERAL_FILES, Certainty.POSSIBLE)
        return Product(
            Certainty.POSSIBLE, self._code(names[0], self._written[names[0]].read_bytes())
        )

    # When our VM runs the code

    def _for_our_vm(self, output: bytes) -> Product:
        recipe = self._recipe
        text = printed_code.cut(output, recipe.code_after, recipe.code_before)
        printed = self._code(STANDARD_OUTPUT, text)
        if assembles(printed):
            product = self._from_standard_output(printed)
        else:
            product = self._from_files() or self._from_faulty_output(printed)
        if recipe.has_cut and (product.code is None or product.code.name == STANDARD_OUTPUT):
            advice = self._advice_on_cut(self._code(STANDARD_OUTPUT, output), printed)
            product = replace(product, advice=advice or product.advice)
        return product

    def _from_standard_output(self, printed: Code) -> Product:
        product = Product(Certainty.SURE, printed)
        for code in self._read(list(self._written)):
            if code.data.split() != printed.data.split() and assembles(code):
                notes = cause(Reason.CODE_FROM_STANDARD_OUTPUT), self._files_written()
                return replace(product, notes=notes, advice=(cause(Reason.NAME_THE_PRODUCT),))
        return product

    def _from_files(self) -> Product | None:
        suffixed = [
            name for name in self._written if detection.by_suffix(name) or is_bytecode(name, b"")
        ]
        if candidates := self._read(suffixed):
            return self._only(candidates)
        files = self._read(list(self._written))
        if candidates := [code for code in files if assembles(code)]:
            return self._only(candidates)
        meant_as_code = [code for code in files if printed_code.is_mostly_code(code)]
        if len(meant_as_code) == 1:
            return replace(self._only(meant_as_code), notes=(self._files_written(),))
        return None

    def _from_faulty_output(self, printed: Code) -> Product:
        if is_bytecode("", printed.data):
            return Product(Certainty.POSSIBLE, printed)
        if not has_instructions(printed):
            return _nothing(cause(Reason.NO_CODE))
        code = printed_code.with_likeliest_machine(printed)
        if assembles(printed_code.without_surrounding_text(code)):
            return Product(Certainty.POSSIBLE, code, advice=(cause(Reason.CUT_THE_CODE_OUT),))
        return Product(Certainty.POSSIBLE, code)

    def _advice_on_cut(self, whole: Code, kept: Code) -> tuple[Cause, ...]:
        """A cut is only a guess, so it is suspect if the code goes on beyond it."""
        if not has_instructions(whole):
            return ()
        if not kept.data:
            return (cause(Reason.CUT_MATCHES_NOTHING),)
        uncut = printed_code.without_surrounding_text(whole)
        kept_code = printed_code.without_surrounding_text(kept)
        if len(uncut.data) > len(kept_code.data) and assembles(uncut):
            return (cause(Reason.CUT_DROPS_CODE),)
        return ()

    # Reading the files

    def _only(self, candidates: list[Code], *, is_named: bool = False) -> Product:
        """The product, if all the candidates hold the same code."""
        if len({code.data for code in candidates}) > 1:
            return _ambiguous(Reason.SEVERAL_PROGRAMS, Certainty.SURE)
        code = candidates[0]
        if self._recipe.execute or assembles(code):
            return Product(Certainty.SURE, code)
        if is_bytecode(code.name, code.data) or has_instructions(code):
            return Product(Certainty.SURE if is_named else Certainty.POSSIBLE, code)
        return Product(Certainty.NO_CODE, code)  # our assembler will say what is wrong with it

    def _read(self, names: list[str]) -> list[Code]:
        """These files, without those that are empty or too large to be code."""
        found = []
        for name in names:
            path = self._written[name]
            if path.stat().st_size <= MAX_SOURCE_BYTES:
                data = read_file(str(path), MAX_SOURCE_BYTES)
                # In a format of the student's own, a byte that looks like a space is an opcode.
                if data.strip() or (data and self._recipe.execute):
                    found.append(self._code(name, data))
        return found

    def _code(self, name: str, data: bytes) -> Code:
        dialect = self._recipe.dialect
        implied = detection.by_suffix(name) or machines.with_profile(dialect.profile)
        dialect = replace(dialect, machine=dialect.machine or implied)
        return Code(name, data, dialect, self._source.case_folder)

    def _files_written(self) -> Cause:
        names = list(self._written)
        if len(names) > _NAMES_SHOWN:
            names[_NAMES_SHOWN:] = ["..."]
        return cause(Reason.FILES_WRITTEN, ", ".join(names))


def _nothing(why: Cause) -> Product:
    return Product(notes=(why,))


def _ambiguous(reason: Reason, certainty: Certainty) -> Product:
    return Product(certainty, notes=(cause(reason),), advice=(cause(Reason.NAME_THE_PRODUCT),))
