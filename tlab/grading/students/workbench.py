"""Where one submission is built and tried. Every command finds it as the build left it."""

import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from tempfile import mkdtemp

from tassembler.languages import detection
from tlab.grading.code import Code
from tlab.grading.plan import DEFAULT_OUTPUT_BYTES, Command, Sandbox
from tlab.grading.runs import Run, Stage
from tlab.grading.students import handins, hints, traces
from tlab.grading.students.commands import anchored, fill, program_path, shell_advice
from tlab.grading.students.copies import PrivateCopy, files_in, remove
from tlab.grading.students.launcher import Allowance, Launcher
from tlab.grading.students.products import NoProduct, Search
from tlab.grading.students.roster import Student
from tvm import machines
from tvm.base.encoding import decode, decode_output
from tvm.base.errors import CommandError
from tvm.base.files import reason
from tvm.base.limits import MAX_SOURCE_BYTES, MIB

_MOST_WRITTEN = 256 * MIB  # in files, by one case's command


@dataclass
class Leavings:
    """All that a first stage wrote, so that each run of the second can start from it."""

    files: dict[Path, tuple[bytes, int]]  # with the mode
    code: Path


class Workbench:
    def __init__(
        self,
        student: Student,
        parent: str,
        announce: Callable[[int | None], None],
        sandbox: Sandbox | None,
    ) -> None:
        self.student = student
        self.recipe = student.recipe
        self._scratch = Path(mkdtemp(dir=parent) if self.recipe.command else parent)
        self._launcher = Launcher(self._scratch, announce, sandbox)
        self._sandbox = sandbox
        self._case = self._scratch / "case"
        self._beside, self._out = self._case / "src", self._case / "out"
        self.root = student.place.resolve()
        self.built: list[Path] = []  # what the build wrote
        self._copy: PrivateCopy | None = None
        self._failure: Run | Exception | None = None
        self._is_prepared = False
        self._own_code = cache(self._read_own_code)

    def close(self) -> None:
        if self.recipe.command:
            with suppress(OSError):
                remove(self._scratch)

    @property
    def _folder(self) -> Path:
        return self.root / self.recipe.folder

    # Once for the submission

    def prepare(self) -> Run | None:
        """Copy and build, the first time. A failed build is given back."""
        if self.student.skip:
            raise CommandError(self.student.skip)
        if self.recipe.command and not self._is_prepared:
            self._is_prepared = True
            try:
                self._failure = self._copy_and_build()
            except Exception as error:
                self._failure = error
        if isinstance(self._failure, Exception):
            raise self._failure
        return self._failure

    def _copy_and_build(self) -> Run | None:
        student, recipe = self.student, self.recipe
        if not student.is_in_place:
            origin = student.folder
            if student.name is not None:
                origin = handins.opened(origin, student.loose_files, self._scratch)
            self._copy = PrivateCopy(origin, student.place, self._scratch, self._sandbox)
            self.root = self._copy.root
        self._check_folder()
        if not (recipe.build and self._copy):
            return None
        allowance = Allowance(recipe.build_timeout, DEFAULT_OUTPUT_BYTES, recipe.command_memory)
        run, _ = self._launch(Stage.BUILD, recipe.build, {}, b"", allowance)
        if run.status != 0:
            run.output, run.errors = map(traces.without_colours, (run.output, run.errors))
            return run
        self.built = self._copy.written(self._copy.changes())
        self._copy.keep()
        self._check_folder()
        return None

    def _check_folder(self) -> None:
        if self.root.resolve() != self.root:
            raise CommandError("the build put a link in place of the submission")
        if not (self._folder.is_dir() and self._folder.resolve().is_relative_to(self.root)):
            holds = hints.holding(self.root)
            raise CommandError(f"the submission has no folder {self.recipe.folder}\n{holds}")

    # For each source

    def translate(self, source: Code) -> tuple[Run, Code | Leavings | None]:
        recipe = self.recipe
        with self._laid_out(source) as (values, written):
            allowance = self._allowance(MAX_SOURCE_BYTES, written)
            typed = source.data if recipe.reads_source_from_input else b""
            run, output = self._launch(Stage.COMPILER, recipe.compile, values, typed, allowance)
            files = written(is_last=True)
            if _is_flood(files) and not run.limit:
                run.status, run.limit, run.limit_in_words = None, "output", "the output limit"
            if run.status is None:
                return run, None
            search = Search(recipe, source, files, Path(values["out"]))
            run.written = list(search.written)
            try:
                if not recipe.execute:
                    return run, search.for_us(run, output)
                code = search.for_their_vm(run)
            except NoProduct as missing:
                run.notes += filter(None, [f"the compiler {missing.problem}", search.listing()])
                run.advice += missing.advice
                return run, None
            left = {path: (path.read_bytes(), path.stat().st_mode) for path in files.values()}
            return run, Leavings(left, code)

    def execute(self, source: Code, typed: bytes, left: Leavings | None = None) -> Run:
        """The second stage, on what the first left; or else the one command for both."""
        recipe = self.recipe
        if recipe.reads_source_from_input and not left:
            if typed:
                raise CommandError(
                    "the source and the case's input cannot both be the command's standard input;"
                    " give it the source with {src}, {dir} or --source-as"
                )
            typed = source.data
        with self._laid_out(source) as (values, written):
            allowance = self._allowance(recipe.options.limits.max_output or 0, written)
            if not left:
                return self._launch(Stage.COMMAND, recipe.command, values, typed, allowance)[0]
            for path, (data, mode) in left.files.items():
                self._put(path, data)
                path.chmod(mode)
            values["code"] = str(left.code)
            return self._launch(Stage.VM, recipe.execute, values, typed, allowance)[0]

    @contextmanager
    def _laid_out(
        self, source: Code
    ) -> Iterator[tuple[dict[str, str], Callable[..., dict[str, Path]]]]:
        """Gives the placeholders' values, and a function that tells what has been written."""
        stem, settings = Path(source.name).stem, self.recipe.settings
        machine = settings.machine or machines.with_profile(settings.profile)
        suffix = ".tbc" if self.recipe.execute else detection.suffix_of(machine)
        inputs = [self._beside / source.name]
        values = {"src": str(inputs[0]), "dir": str(self._beside), "stem": stem}
        values["out"] = str(self._out / (stem + suffix))
        if self.recipe.source_as:
            inputs.append(self._folder / fill(self.recipe.source_as, {"stem": stem}))
            if not inputs[-1].parent.resolve().is_relative_to(self.root):
                raise CommandError(f"--source-as {self.recipe.source_as} leaves the submission")
            inputs[-1] = inputs[-1].parent.resolve() / inputs[-1].name
        last_changes: list[str] | None = None  # kept, since looking for them is slow

        def written(*, is_last: bool = False) -> dict[str, Path]:
            nonlocal last_changes
            changes = self._copy.changes() if self._copy else []
            last_changes = changes if is_last else None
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
                self._put(path, source.data)
            yield values, written
        finally:
            self._clean_up(last_changes)

    def _put(self, path: Path, data: bytes) -> None:
        """Never through a link, which may lead where the command itself cannot write."""
        for parent in reversed(path.parents):
            if parent.is_relative_to(self._scratch) and (
                parent.is_symlink() or not parent.is_dir()
            ):
                remove(parent)
        path.parent.mkdir(parents=True, exist_ok=True)
        remove(path)
        path.write_bytes(data)

    def _clean_up(self, changes: list[str] | None) -> None:
        try:
            remove(self._case)
            if self._copy:
                self._copy.restore(self._copy.changes() if changes is None else changes)
        except OSError as error:  # no later case may run on what is left
            message = f"cannot undo an earlier case's change to {error.filename}: {reason(error)}"
            self._failure = CommandError(message)

    def _allowance(self, output: int, written: Callable[[], dict[str, Path]]) -> Allowance:
        def is_flooding() -> bool:
            with suppress(OSError):  # files come and go while it runs
                return _is_flood(
                    written() | {str(p): p for p in files_in(self._launcher.temporary)}
                )
            return False

        return Allowance(self.recipe.seconds, output, self.recipe.command_memory, is_flooding)

    def _launch(
        self,
        stage: Stage,
        command: Command,
        values: dict[str, str],
        typed: bytes,
        allowance: Allowance,
    ) -> tuple[Run, bytes]:
        """The run, and its standard output as bytes."""
        if self._copy and not self._copy.has_neighbours:
            place = self.student.place.resolve()
            command = [anchored(word, place / self.recipe.folder, place) for word in command]
        program, *arguments = (fill(word, values) for word in command)
        filled = [program_path(program, self._folder), *arguments]
        own = [self._copy.top if self._copy else self.root, *filter(Path.exists, [self._case])]
        done = self._launcher.run(filled, self._folder, typed, allowance, own)
        output, errors = decode_output(done.output), decode_output(done.errors)
        run = Run(
            stage, done.status, self.without_own_paths(output), self.without_own_paths(errors)
        )
        said = f"{output}\n{errors}"
        if done.limit:
            run.limit, run.limit_in_words = done.limit, allowance.describe(done.limit)
        elif done.status is None:
            run.crash, run.errors, run.has_started = run.errors, "", False
        if done.status != 0 and not done.limit:
            run.notes += hints.likely_causes(said, filled, self._folder)
            run.advice += shell_advice(command)
        if self._sandbox:
            run.advice += hints.refusals(
                said, command, self.student.place, self.recipe.folder, self._sandbox
            )
        if re.search(rf"[\w.][/\\]*{re.escape(str(self._case))}", said):
            run.notes.append("it was given an absolute path, and put something in front of it")
            run.advice.append("--source-as gives a program its source under a relative name")
        return run, done.output

    # Reading what a command said

    def without_own_paths(self, text: str) -> str:
        """Temporary names mean nothing to the reader, and would differ from run to run."""
        if not self.recipe.command:
            return text
        text = re.sub(rf"(?<=[\w.])[/\\]*{re.escape(str(self._case))}", "/<absolute path>", text)
        for folder in (self._folder, self.root, self._beside, self._out):
            text = text.replace(f"{folder}{os.sep}", "").replace(str(folder), ".")
        return text.replace(str(self._scratch / "root"), "").replace(str(self._scratch), "")

    def without_crash(self, run: Run) -> Run:
        run = traces.without_crash(run, self._own_code)
        if not run.has_started:
            helps = [note for note in run.notes if note.startswith("help")]
            run.notes = [*helps, hints.holding(self._folder)]
        return run

    def _read_own_code(self, pattern: str) -> list[str]:
        paths = (path for path in files_in(self.root) if path.match(pattern))
        return [decode(path.read_bytes()) for path in paths if path.stat().st_size < MIB]


def _holds(path: Path, data: bytes) -> bool:
    return path.stat().st_size == len(data) and path.read_bytes() == data


def _is_flood(files: dict[str, Path]) -> bool:
    sizes = {name: path.stat().st_size for name, path in files.items()}
    code = (size for name, size in sizes.items() if name.endswith((*detection.SUFFIXES, ".asm")))
    return max(code, default=0) > MAX_SOURCE_BYTES or sum(sizes.values()) > _MOST_WRITTEN
