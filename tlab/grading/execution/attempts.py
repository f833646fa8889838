"""Runs the stages of a case, as a recipe says, and records them in an `Attempt`.

| the recipe has        | first stage      | second stage   |
| --------------------- | ---------------- | -------------- |
| no command            | our assembler    | our VM         |
| `compile`             | their compiler   | our VM         |
| `compile`, `execute`  | their compiler   | their VM       |
| `run` or `against`    | none             | their command  |
"""

import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from tlab.compiler.for_machines import is_c
from tlab.grading.cases.expectations import CaseContents, as_plain_utf8
from tlab.grading.causes import Cause, cause_of
from tlab.grading.execution import stages
from tlab.grading.execution.commands import fill
from tlab.grading.execution.our_tools import VmJob, is_for_our_machines, run_on_our_vm
from tlab.grading.execution.recipe import Recipe
from tlab.grading.execution.records import Attempt, Code, Run, Stage
from tlab.grading.execution.stages import Compilation
from tlab.grading.execution.workspace import Workspace
from tvm.base.encoding import decode
from tvm.bytecode.marks import beside


class CaseRunner:
    """Runs the cases of one submission with one recipe."""

    def __init__(self, workspace: Workspace, recipe: Recipe) -> None:
        self._workspace = workspace
        self._recipe = recipe
        # The runs of one source come together, so only the last compilation is kept.
        self._compiled: tuple[Path, Compilation] | None = None

    def attempt(self, contents: CaseContents) -> Attempt:
        """Try one case. Whatever goes wrong costs only this case."""
        return self._after_build(self._run_stages, contents)

    def compile_only(self, contents: CaseContents) -> Attempt:
        """Try only the first stage of a case. The recipe must have a compiler."""
        return self._after_build(self._compile, contents)

    def _after_build(
        self, work: Callable[[CaseContents], Attempt], contents: CaseContents
    ) -> Attempt:
        started = time.monotonic()
        try:
            if self._recipe.command and (failed_build := self._workspace.prepare(self._recipe)):
                return Attempt(first=failed_build)
            started = time.monotonic()  # the build is no part of the case's time
            attempt = work(contents)
        except Exception as error:
            attempt = Attempt(obstacle=self._without_our_paths(cause_of(error)))
        return replace(attempt, seconds=round(time.monotonic() - started, 4))

    def _without_our_paths(self, cause: Cause) -> Cause:
        details = (self._workspace.without_our_paths(detail, "") for detail in cause.details)
        return replace(cause, details=tuple(details))

    def _run_stages(self, contents: CaseContents) -> Attempt:
        recipe = self._recipe
        source = source_of(contents, recipe)
        if not recipe.command:
            run = run_on_our_vm(vm_job(source, contents, recipe))
            if run.stage is Stage.OUR_VM:
                return Attempt(first=Run(Stage.OUR_ASSEMBLER), second=run)
            return Attempt(first=run)

        reference = None
        if self._must_do_as_our_tools(contents, source):
            reference = run_on_our_vm(vm_job(source, contents, recipe))
        source = replace(source, data=as_plain_utf8(source.data))
        if recipe.compile:
            return replace(self._compile_and_execute(contents, source), reference=reference)
        run = stages.execute_source(self._workspace, recipe, source, as_plain_utf8(contents.input))
        return Attempt(second=run, reference=reference)

    def _compile(self, contents: CaseContents) -> Attempt:
        source = source_of(contents, self._recipe)
        source = replace(source, data=as_plain_utf8(source.data))
        compilation = stages.compile_source(self._workspace, self._recipe, source)
        return Attempt(compilation.run, compilation.product)

    def _must_do_as_our_tools(self, contents: CaseContents, source: Code) -> bool:
        if self._recipe.against:
            return True
        has_nothing_else = self._recipe.execute and not contents.case.has_expectation
        return bool(has_nothing_else) and is_for_our_machines(source)

    def _compile_and_execute(self, contents: CaseContents, source: Code) -> Attempt:
        workspace, recipe, path = self._workspace, self._recipe, contents.case.source
        if self._compiled is None or self._compiled[0] != path:
            self._compiled = path, stages.compile_source(workspace, recipe, source)
        compilation = self._compiled[1]
        code = compilation.product.code
        if code is None:
            second = None
        elif recipe.execute:
            typed = as_plain_utf8(contents.input)
            second = stages.execute_code(workspace, recipe, source, compilation, typed)
        else:
            second = run_on_our_vm(vm_job(code, contents, recipe))
        return Attempt(compilation.run, compilation.product, second)


def source_of(contents: CaseContents, recipe: Recipe) -> Code:
    """A case's source, as our own tools would take it."""
    path = contents.case.source.absolute()
    needs_our_compiler = is_c(path.name) and not recipe.command
    return Code(path.name, contents.source, recipe.dialect, path.parent.name, needs_our_compiler)


def vm_job(code: Code, contents: CaseContents, recipe: Recipe) -> VmJob:
    """The run of our VM that a case asks for."""
    settings = replace(
        recipe.vm,
        course=recipe.vm.course or contents.expects_course_messages,
        edition=recipe.vm.edition or contents.case.edition,
    )
    return VmJob(
        code,
        contents.input,
        recipe.limits,
        settings,
        trace=contents.expects_trace,
        warnings=bool(contents.expectation.message_parts),
        read_source=source_reader(contents, recipe),
    )


def source_reader(contents: CaseContents, recipe: Recipe) -> Callable[[str], str | None]:
    """How source marks find their file. A student's marks may show the source, and no other."""
    path = contents.case.source
    if not recipe.command:
        return beside(str(path))
    names = path.name, Path(fill(recipe.source_as, {"stem": path.stem})).name
    return lambda name: decode(contents.source) if name in names else None
