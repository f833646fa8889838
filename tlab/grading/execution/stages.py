"""Runs a student's command as one stage of one case.

Each run has the same three steps: put the source in place, run the command, and undo all that it
did. What a compiler wrote is kept in memory and put back before each run of the student's VM. So a
source is compiled once, however many inputs it has.
"""

import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from types import TracebackType

from tassembler.languages import detection
from tlab.grading.causes import Obstacle, Reason
from tlab.grading.execution import faults
from tlab.grading.execution.commands import fill
from tlab.grading.execution.products import ProductFinder
from tlab.grading.execution.recipe import Recipe
from tlab.grading.execution.records import Code, Exit, Limit, Product, Run, Stage
from tlab.grading.execution.workspace import CommandResult, Invocation, Workspace
from tlab.grading.folders import files_in, remove
from tvm import machines
from tvm.base.limits import MAX_SOURCE_BYTES, MIB

_MAX_BYTES_WRITTEN = 256 * MIB  # to files, by one command


@dataclass(frozen=True)
class Compilation:
    """The first stage of one source."""

    run: Run
    product: Product = field(default_factory=Product)
    # For the student's own VM: every file that was written, with its mode, and the code's path.
    artifacts: dict[Path, tuple[bytes, int]] = field(default_factory=dict)
    code_path: Path | None = None


def compile_source(workspace: Workspace, recipe: Recipe, source: Code) -> Compilation:
    """Run the student's compiler on a source, and find the code that it made."""
    typed = source.data if recipe.reads_source_from_input else b""
    for is_second_try in (False, True):
        with _CaseLayout(workspace, recipe, source) as layout:
            invocation = Invocation(
                Stage.COMPILER,
                recipe.compile,
                layout.placeholders,
                typed,
                recipe.limits.timeout,
                MAX_SOURCE_BYTES,
                layout.has_written_too_much,
                is_second_try,
            )
            result = workspace.run(invocation, recipe)
            if not result.deserves_second_try:
                return _compilation(result, layout)
    raise AssertionError("there is no third try")


def _compilation(result: CommandResult, layout: "_CaseLayout") -> Compilation:
    run, recipe, workspace = result.run, layout.recipe, layout.workspace
    if run.exit.status is None:
        return Compilation(run)
    written = layout.final_written_files()
    if _is_too_much(written):
        return Compilation(replace(run, exit=Exit(None, Limit.OUTPUT)))
    product = ProductFinder(recipe, layout.source, written, layout.out).find(result.raw_output)
    if product.code is None and workspace.sandbox and not run.exit.fault:
        fault = faults.silently_refused_move(workspace.own_code)
        run = replace(run, exit=replace(run.exit, fault=fault))
    if not (product.code and recipe.execute):
        return Compilation(run, product)
    code_path = written[product.code.name]
    artifacts = {path: (path.read_bytes(), path.stat().st_mode) for path in written.values()}
    product = replace(product, is_misplaced=layout.is_misplaced(code_path))
    return Compilation(run, product, artifacts, code_path)


def execute_code(
    workspace: Workspace, recipe: Recipe, source: Code, compilation: Compilation, typed: bytes
) -> Run:
    """Run the student's VM on what their compiler left."""

    def put_artifacts(layout: _CaseLayout) -> None:
        for path, (data, mode) in compilation.artifacts.items():
            layout.put(path, data)
            path.chmod(mode)
        layout.placeholders["code"] = str(compilation.code_path)

    return _execute(Stage.VM, workspace, recipe, source, typed, put_artifacts)


def execute_source(workspace: Workspace, recipe: Recipe, source: Code, typed: bytes) -> Run:
    """Run the student's one command that both compiles and executes."""
    if recipe.reads_source_from_input:
        if typed:
            raise Obstacle(Reason.TWO_STANDARD_INPUTS)
        typed = source.data
    return _execute(Stage.COMMAND, workspace, recipe, source, typed, lambda _layout: None)


def _execute(
    stage: Stage,
    workspace: Workspace,
    recipe: Recipe,
    source: Code,
    typed: bytes,
    add_files: Callable[["_CaseLayout"], None],
) -> Run:
    for is_second_try in (False, True):
        with _CaseLayout(workspace, recipe, source) as layout:
            add_files(layout)
            invocation = Invocation(
                stage,
                recipe.execute if stage is Stage.VM else recipe.command,
                layout.placeholders,
                typed,
                recipe.limits.timeout,
                recipe.limits.max_output,
                layout.has_written_too_much,
                is_second_try,
            )
            result = workspace.run(invocation, recipe)
        if not result.deserves_second_try:
            break
    return result.run


class _CaseLayout:
    """The files of one run. Entering puts the source in place, and leaving undoes every change."""

    def __init__(self, workspace: Workspace, recipe: Recipe, source: Code) -> None:
        self.workspace = workspace
        self.recipe = recipe
        self.source = source
        stem = Path(source.name).stem
        self._folder = workspace.root / recipe.folder
        self._source_folder = workspace.case_folder / "src"
        self.out = workspace.case_folder / "out" / (stem + self._code_suffix())
        self._source_paths = [self._source_folder / source.name]
        if recipe.source_as:
            self._source_paths.append(
                self._inside_submission(fill(recipe.source_as, {"stem": stem}))
            )
        self.placeholders = {
            "src": str(self._source_paths[0]),
            "dir": str(self._source_folder),
            "stem": stem,
            "out": str(self.out),
        }
        self._final_changes: list[str] | None = None  # kept, because looking for them is slow

    def _code_suffix(self) -> str:
        if self.recipe.execute:
            return ".tbc"
        dialect = self.recipe.dialect
        return detection.suffix_of(dialect.machine or machines.with_profile(dialect.profile))

    def _inside_submission(self, name: str) -> Path:
        path = self._folder / name
        if not path.parent.resolve().is_relative_to(self.workspace.root):
            raise Obstacle(Reason.SOURCE_LEAVES_SUBMISSION, self.recipe.source_as)
        return path.parent.resolve() / path.name

    def __enter__(self) -> "_CaseLayout":
        try:
            self.out.parent.mkdir(parents=True)
            for path in self._source_paths:
                self.put(path, self.source.data)
        except OSError:
            self.workspace.restore(self.workspace.changes())
            raise
        return self

    def __exit__(self, kind: object, error: object, trace: TracebackType | None) -> None:
        if self._final_changes is None:
            self._final_changes = self.workspace.changes()
        self.workspace.restore(self._final_changes)

    def put(self, path: Path, data: bytes) -> None:
        """Write a file, but never through a link. That may lead where the command cannot write."""
        for parent in reversed(path.parents):
            is_ours = parent.is_relative_to(self.workspace.scratch)
            if is_ours and (parent.is_symlink() or not parent.is_dir()):
                remove(parent)
        path.parent.mkdir(parents=True, exist_ok=True)
        remove(path)
        path.write_bytes(data)

    def is_misplaced(self, code_path: Path) -> bool:
        """Whether an assembler that chose the place itself did not write X.tbc beside X.tasm."""
        if not self.source.name.endswith(".tasm") or self.recipe.mentions("{out}"):
            return False
        return all(code_path != path.with_suffix(".tbc") for path in self._source_paths)

    def has_written_too_much(self) -> bool:
        """Whether the command, which is still running, has passed the limit on files."""
        with suppress(OSError):  # files come and go while it runs
            temporary = {str(path): path for path in files_in(self.workspace.launcher.home)}
            return _is_too_much(self._written_files(self.workspace.changes()) | temporary)
        return False

    def final_written_files(self) -> dict[str, Path]:
        """The files that the command wrote before it ended, by the names to show."""
        self._final_changes = self.workspace.changes()
        return self._written_files(self._final_changes)

    def _written_files(self, changes: list[str]) -> dict[str, Path]:
        files = {_name_from(self._folder, path): path for path in self.workspace.written(changes)}
        for path in files_in(self.workspace.case_folder):
            folder = (
                self.out.parent if path.is_relative_to(self.out.parent) else self._source_folder
            )
            name = _name_from(folder, path)
            files[f"./{name}" if name in files else name] = path
        return {name: path for name, path in files.items() if not self._is_the_source(path)}

    def _is_the_source(self, path: Path) -> bool:
        """Whether it is a file that we wrote, and the command has not changed."""
        if path not in self._source_paths or path.stat().st_size != len(self.source.data):
            return False
        return path.read_bytes() == self.source.data


def _name_from(folder: Path, path: Path) -> str:
    return Path(os.path.relpath(path, folder)).as_posix()


def _is_too_much(files: dict[str, Path]) -> bool:
    sizes = {name: path.stat().st_size for name, path in files.items()}
    assembly_suffixes = (*detection.SUFFIXES, ".asm")
    has_huge_code = any(
        size > MAX_SOURCE_BYTES for name, size in sizes.items() if name.endswith(assembly_suffixes)
    )
    return has_huge_code or sum(sizes.values()) > _MAX_BYTES_WRITTEN
