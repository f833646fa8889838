"""--compile and --config in `tlab run` and `tlab debug`: one source of the user's own project.

These options mean what they mean in `tlab grade`, because the grader's command line reads them. It
is given the one source as its only case, and the `Plan` that it makes says how to compile and run.
"""

import os
from copy import copy
from dataclasses import dataclass

import typer

from tassembler.settings import Settings
from tassembler.source.text import Source
from tlab.cli.grade_plan import as_words, options_of_one_case, plan_for, typed_values
from tlab.compiled_code import CompiledCode
from tlab.grading.cases.case import Case
from tlab.grading.cases.expectations import CaseContents, Expectation
from tlab.grading.cases.finding import CaseSelection, find_cases
from tlab.grading.compiling import compile_case
from tlab.grading.execution.attempts import source_of, source_reader
from tlab.grading.execution.our_tools import settings_for
from tlab.grading.execution.records import Code
from tlab.grading.plan import Plan
from tlab.grading.reports.compiler_messages import code_or_error
from tvm.base.encoding import decode
from tvm.base.errors import CommandError
from tvm.base.files import STANDARD_STREAM, read_file
from tvm.base.limits import MAX_BYTECODE_BYTES
from tvm.cli.running import is_bytecode
from tvm.runtime.options import Options


@dataclass(frozen=True)
class Project:
    """One case, and the plan by which the grader would run it."""

    plan: Plan
    case: Case

    @property
    def has_compiler(self) -> bool:
        """Whether the source is for the user's compiler, and not for our own tools."""
        return bool(self.plan.students.shared.recipe.compile)

    def contents(self) -> CaseContents:
        """The case's files as they are now. How it should end does not matter to one run."""
        case = self.case
        source = read_file(str(case.source), MAX_BYTECODE_BYTES)
        return CaseContents(case, source, case.read(".in"), case.read(".out"), Expectation())

    def settings(self, typed: Settings) -> Settings:
        """The assembler's settings, with the machine and the profile that the grader would use."""
        recipe = self.plan.students.shared.recipe
        settings = copy(typed)
        settings.strict = recipe.dialect.strict
        if recipe.vm.course:
            settings.course, settings.warnings = True, False
        if self.has_compiler:  # its code decides the rest
            return settings
        settings.machine, settings.profile = _dialect_of(source_of(self.contents(), recipe))
        return settings

    def options(self, typed: Options) -> Options:
        """The VM's options, as the grader would have them.

        Its limits on time and output are left out, since a person is there to press Ctrl-C.
        """
        recipe = self.plan.students.shared.recipe
        options = copy(typed)
        options.maze = True
        options.engine, options.seed = recipe.vm.engine, recipe.vm.seed
        options.course, options.edition = recipe.vm.course, recipe.vm.edition or self.case.edition
        options.limits = copy(typed.limits)
        for name in ("max_steps", "max_memory", "stack_size", "call_depth"):
            setattr(options.limits, name, getattr(recipe.limits, name))
        return options

    def compile(self) -> CompiledCode:
        """Run the user's compiler, and print its messages. Raise an error if it fails."""
        shared, contents = self.plan.students.shared, self.contents()
        attempt = compile_case(self.plan, contents)
        code = code_or_error(attempt, ignore_status=shared.comparison.ignore_status)
        machine, profile = _dialect_of(code)

        def read_source(name: str) -> str | None:
            if shared.recipe.reads_source_from_input:  # the compiler cannot know the file's name
                return decode(contents.source)
            return source_reader(contents, shared.recipe)(name)

        return CompiledCode(code.name, code.data, machine, profile, read_source)


def _dialect_of(code: Code) -> tuple[str | None, str | None]:
    """The machine and the profile of some code. Bytecode names its own."""
    if is_bytecode(code.name, code.data):
        return None, None
    settings = settings_for(code, Source(code.name, code.data))
    return settings.machine, settings.profile


def open_project(context: typer.Context, source: str | None, run: str | None = None) -> Project:
    """The project that a command's options describe. `run` chooses one of the source's cases."""
    if source is None or source == STANDARD_STREAM or os.path.isdir(source):
        raise CommandError("--compile, --config and the grader's other options need a source file")
    words = as_words(options_of_one_case(typed_values(context)))
    if not os.path.exists(source):
        raise CommandError(f"cannot read {source}: no such file")
    plan = plan_for([*words, "--", source], context)

    recipe = plan.students.shared.recipe
    if plan.students.download:
        help = "go to the student's folder, and give their command with --compile"
        raise CommandError(f"{plan.class_file} is for a class, and not for one project", help)
    if recipe.execute or recipe.run or recipe.against:
        help = "to run your compiler's code on our VM, give its command with --compile"
        raise CommandError(f"{plan.class_file} runs the code on a VM of your own", help)
    return Project(plan, case_of(plan.cases, run))


def case_of(selection: CaseSelection, run: str | None) -> Case:
    """One of the cases of a single source: the run that has this number, or else the first."""
    cases = list(find_cases(selection))
    if run is None:
        return cases[0]
    for case in cases:
        if case.run == run:
            return case
    source = cases[0].source
    help = f"that case would have the file {source.stem}.{run}.in or {source.stem}.{run}.out"
    if numbers := [case.run for case in cases if case.run]:
        help = f"its numbered cases are {', '.join(numbers)}"
    raise CommandError(f"{source} has no case {run}", help)
