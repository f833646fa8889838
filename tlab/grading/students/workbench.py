"""Where one submission is built and tried. Every command finds it as the build left it."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from tempfile import mkdtemp

from tassembler.languages import detection
from tlab.grading.code import Code
from tlab.grading.expectations import Expectation
from tlab.grading.grades import REJECTED, RUN_TIME_ERROR, Attempt, Verdict, not_graded
from tlab.grading.plan import DEFAULT_OUTPUT_BYTES, Command
from tlab.grading.students import endings
from tlab.grading.students.commands import anchored, fill, program_path
from tlab.grading.students.copies import PrivateCopy, files_in, remove
from tlab.grading.students.launcher import Allowance, Ending, Launcher
from tlab.grading.students.products import NoProduct, Search
from tlab.grading.students.roster import Student
from tvm import machines
from tvm.base.encoding import shorten
from tvm.base.errors import CommandError, Status
from tvm.base.files import reason
from tvm.base.limits import MAX_SOURCE_BYTES, MIB

_MOST_WRITTEN = 256 * MIB  # in files, by one case's command


class Workbench:
    def __init__(
        self, student: Student, parent: str, announce: Callable[[int | None], None]
    ) -> None:
        self.student = student
        self.recipe = student.recipe
        self._scratch = Path(mkdtemp(dir=parent) if self.recipe.command else parent)
        self._launcher = Launcher(self._scratch, announce)
        self._case = self._scratch / "case"
        self._beside, self._out = self._case / "src", self._case / "out"
        self._root = student.place.resolve()
        self._copy: PrivateCopy | None = None
        self._failure: Attempt | None = None
        self._is_prepared = False

    def close(self) -> None:
        if self.recipe.command:
            with suppress(OSError):
                remove(self._scratch)

    @property
    def _folder(self) -> Path:
        return self._root / self.recipe.folder

    def without_own_paths(self, message: str) -> str:
        """Temporary names mean nothing to the reader, and would differ from run to run."""
        for folder in (self._folder, self._root, self._beside, self._out) if self._copy else ():
            message = message.replace(f"{folder}{os.sep}", "")
        return message

    # Once for the submission

    def prepare(self) -> Attempt | None:
        """Copy and build, the first time. What is given back is the reason for giving up."""
        if not self._is_prepared:
            self._is_prepared = True
            try:
                self._failure = self._copy_and_build()
            except Exception as error:
                self._failure = not_graded(error)
        return self._failure

    def _copy_and_build(self) -> Attempt | None:
        origin, recipe = self.student.place, self.recipe
        if self.student.archive:
            from tlab.grading.students.archives import unpack

            origin = unpack(self.student.archive, self._scratch / "unpacked")
        if not self.student.is_in_place:
            self._copy = PrivateCopy(origin, self.student.place, self._scratch)
            self._root = self._copy.root
        if not (self._folder.is_dir() and self._folder.resolve().is_relative_to(self._root)):
            raise CommandError(
                f"the submission has no folder {recipe.folder}; {_holding(self._root)}"
            )
        if not (recipe.build and self._copy):
            return None
        allowance = Allowance(recipe.build_timeout, DEFAULT_OUTPUT_BYTES, recipe.command_memory)
        ending = self._launch(recipe.build, {}, b"", allowance)
        built = endings.as_attempt(
            "the build", recipe.build, ending, allowance, Verdict.BUILD_FAILED
        )
        if built.status != Status.DONE:
            return replace(built, never_ran=True)
        self._copy.keep()
        return None

    # For each source

    def compile(self, source: Code) -> Code | Attempt:
        recipe = self.recipe
        with self._laid_out(source) as (values, written):
            allowance = self._allowance(MAX_SOURCE_BYTES, written)
            typed = source.data if recipe.reads_source_from_input else b""
            ending = self._launch(recipe.compile, values, typed, allowance)
            files = written()
            if _is_flood(files):
                ending = replace(ending, status=None, limit=ending.limit or "output")
            attempt = endings.as_attempt(
                "the compiler", recipe.compile, ending, allowance, Verdict.COMPILER_FAILED
            )
            attempt.never_ran = True
            if attempt.status == Status.DONE:
                try:
                    return self._product(Search(recipe, source, files), values, ending)
                except NoProduct as missing:
                    return _without_product(attempt, *missing.args)
        if not endings.has_crashed(attempt):
            attempt.endings, attempt.doubt = (REJECTED,), endings.doubt_of_error(attempt)
        return attempt

    def _product(self, search: Search, values: dict[str, str], ending: Ending) -> Code:
        if self.recipe.product:
            return search.named(self.recipe.product)
        if not self.recipe.mentions("{out}"):
            return search.anywhere(ending.output)
        out = Path(values["out"])
        if not (out.is_file() and (data := out.read_bytes()).strip()):
            raise NoProduct("wrote no program to {out}", search.listing())
        return search.code(out.name, data)

    def run(self, source: Code, expected: Expectation) -> Attempt:
        recipe, typed = self.recipe, expected.case.read(".in")
        if recipe.reads_source_from_input and typed:
            raise CommandError(
                "the source and the case's input cannot both be the command's standard input;"
                " give it the source with {src}, {dir} or --source-as"
            )
        with self._laid_out(source) as (values, written):
            allowance = self._allowance(recipe.options.limits.max_output or 0, written)
            typed = source.data if recipe.reads_source_from_input else typed
            ending = self._launch(recipe.command, values, typed, allowance)
        attempt = endings.as_attempt(
            "the command", recipe.command, ending, allowance, Verdict.RUNTIME_ERROR
        )
        if endings.has_crashed(attempt):
            return replace(attempt, status=attempt.status if recipe.run else None)
        if attempt.status or expected.error_lines:
            attempt.endings = (REJECTED, RUN_TIME_ERROR)  # from outside, the two look alike
        if attempt.status and expected.word:
            attempt.doubt = endings.doubt_of_error(attempt)
        return attempt

    @contextmanager
    def _laid_out(
        self, source: Code
    ) -> Iterator[tuple[dict[str, str], Callable[[], dict[str, Path]]]]:
        """Gives the placeholders' values, and a function that tells what has been written."""
        stem, settings = Path(source.name).stem, self.recipe.settings
        machine = settings.machine or machines.with_profile(settings.profile)
        suffix = detection.suffix_of(machine)
        inputs = [self._beside / source.name]
        values = {"src": str(inputs[0]), "dir": str(self._beside), "stem": stem}
        values["out"] = str(self._out / (stem + suffix))
        if self.recipe.source_as:
            inputs.append(self._folder / fill(self.recipe.source_as, {"stem": stem}))
            if not inputs[-1].parent.resolve().is_relative_to(self._root):
                raise CommandError(f"--source-as {self.recipe.source_as} leaves the submission")
            inputs[-1] = inputs[-1].parent.resolve() / inputs[-1].name
        changes: list[str] | None = None

        def written() -> dict[str, Path]:
            nonlocal changes
            changes = self._copy.changes() if self._copy else []
            own = self._copy.written(changes) if self._copy else []
            files = {Path(os.path.relpath(path, self._folder)).as_posix(): path for path in own}
            for path in files_in(self._case):
                folder = self._out if path.is_relative_to(self._out) else self._beside
                name = Path(os.path.relpath(path, folder)).as_posix()
                files[f"./{name}" if name in files else name] = path
            return {n: p for n, p in files.items() if p not in inputs or not _holds(p, source.data)}

        try:
            self._out.mkdir(parents=True)
            for path in inputs:
                remove(path)
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(source.data)
            yield values, written
        finally:
            self._clean_up(changes if self.recipe.compile else None)

    def _clean_up(self, changes: list[str] | None) -> None:
        try:
            remove(self._case)
            if self._copy:
                self._copy.restore(self._copy.changes() if changes is None else changes)
        except OSError as error:  # no later case may run on what is left
            message = f"cannot undo an earlier case's change to {error.filename}: {reason(error)}"
            self._failure = Attempt(Verdict.NOT_GRADED, message=message)

    def _allowance(self, output: int, written: Callable[[], dict[str, Path]]) -> Allowance:
        def is_flooding() -> bool:
            with suppress(OSError):  # files come and go while it runs
                return _is_flood(written())
            return False

        return Allowance(self.recipe.seconds, output, self.recipe.command_memory, is_flooding)

    def _launch(
        self, command: Command, values: dict[str, str], typed: bytes, allowance: Allowance
    ) -> Ending:
        if self._copy and not self._copy.has_neighbours:
            place = self.student.place.resolve()
            command = [anchored(word, place / self.recipe.folder, place) for word in command]
        program, *arguments = (fill(word, values) for word in command)
        command = [program_path(program, self._folder), *arguments]
        ending = self._launcher.run(command, self._folder, typed, allowance)
        ending.folder_holds = _holding(self._folder) if ending.status != Status.DONE else ""
        return ending


def _holding(folder: Path) -> str:
    names = sorted(path.name + "/" * path.is_dir() for path in folder.glob("[!.]*"))
    return f"the folder holds {shorten(', '.join(names), 200) or 'nothing'}"


def _holds(path: Path, data: bytes) -> bool:
    return path.stat().st_size == len(data) and path.read_bytes() == data


def _is_flood(files: dict[str, Path]) -> bool:
    sizes = {name: path.stat().st_size for name, path in files.items()}
    code = (size for name, size in sizes.items() if name.endswith((*detection.SUFFIXES, ".asm")))
    return max(code, default=0) > MAX_SOURCE_BYTES or sum(sizes.values()) > _MOST_WRITTEN


def _without_product(ended: Attempt, problem: str, *advice: str) -> Attempt:
    said = endings.excerpt(ended.output + ended.warnings)
    message = "\n".join(filter(None, [f"the compiler {problem}", said, *advice]))
    doubt = "it ended with status 0, which does not show that it rejected the source"
    return replace(
        ended,
        verdict=Verdict.COMPILER_FAILED,
        status=None,
        message=message,
        endings=(REJECTED,),
        doubt=doubt,
    )
