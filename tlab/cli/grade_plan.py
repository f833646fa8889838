"""Turns the options of `tlab grade` into a `Plan`.

An option's value comes from the first of these that gives one: the command line, the student's own
table in the class's file, the top of that file, and the default.
"""

import os
import re
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import urlsplit

import typer

from tlab.cli.flags import BORROWED_FROM_GRADE, SHARED_WITH_GRADE
from tlab.cli.grade_config import ClassFile, StudentTable, Values, read_class_file
from tlab.grading.cases.finding import CaseSelection
from tlab.grading.comparison.options import Comparison
from tlab.grading.execution.commands import split_command, without_double_quotes
from tlab.grading.execution.recipe import Dialect, Recipe, RunLimits, VmSettings
from tlab.grading.execution.sandbox import Sandbox
from tlab.grading.plan import ClassSettings, Plan, RunSettings, StudentSettings
from tlab.grading.reports.settings import REPORT_OPTIONS, ReportSettings
from tvm import machines
from tvm.base.errors import CommandError
from tvm.base.files import STANDARD_STREAM, expand_wildcards
from tvm.cli.terminal import print_warning

Record = TypeVar("Record", Comparison, Dialect, RunLimits, VmSettings)
_MODES = ("compile", "run", "against")
_TEXTS = ("folder", "source_as", "product", "code_after", "code_before")
_PATTERNS = ("code_after", "code_before", "output_after", "output_before", "only_lines")


def plan_for(words: list[str], context: typer.Context) -> Plan:
    """The plan that `tlab grade` would make of these arguments. It is for the other commands."""
    root: Any = context.find_root()
    return make_plan(root.command.get_command(root, "grade").make_context("grade", list(words)))


def make_plan(context: typer.Context) -> Plan:
    """The plan, or an error that says which option is wrong."""
    typed = typed_values(context)
    path = _path(context.params["config"])
    class_file = read_class_file(path, context) if path else ClassFile()
    shared = _over(context.params, class_file.values)
    values = _over(shared, typed)

    tables = {
        name: _own_settings(name, table, shared, typed)
        for name, table in class_file.students.items()
    }
    is_command_from_file = path and typed.keys().isdisjoint(_MODES)
    students = ClassSettings(
        _student_settings(values),
        tables,
        download=_path(values["submissions"]),
        working_folder=path.parent if path and is_command_from_file else Path(),
        roster=_path(values["roster"]),
        chosen=tuple(values["student"] or ()),
    )
    plan = Plan(
        _cases(values), students, _running(values), class_file.scheme, _reports(values, typed), path
    )
    plan = replace(plan, has_other_cases=_names_other_cases(class_file.values, typed))
    _check_paths(plan)
    _check_class(plan)
    _check_own_loop(plan)
    _check_debugger(plan.reports.debugger)
    return plan


def _names_other_cases(from_file: Values, typed: Values) -> bool:
    """Whether the command line replaces the cases of the class's file with others."""

    def places(values: Values) -> set[Path]:
        return {Path(path).resolve() for path in values["paths"]}

    if "paths" in from_file and "paths" in typed and places(from_file) != places(typed):
        return True
    has_two_patterns = "sources" in from_file and "sources" in typed
    return has_two_patterns and set(from_file["sources"]) != set(typed["sources"])


def typed_values(context: typer.Context) -> Values:
    """The options that the command line itself gives."""
    typed = {}
    for name, value in context.params.items():
        source = context.get_parameter_source(name)
        if name == "paths":
            value = expand_wildcards([str(path) for path in value or ()])
        if source and source.name == "COMMANDLINE" and value != []:
            typed[name] = value
    return typed


def _over(lower: Values, upper: Values) -> Values:
    """Lay some options over others. A new command also sets aside how the old one was used."""
    if any(upper.get(mode) for mode in _MODES):
        lower = lower | dict.fromkeys(_MODES)
        if not upper.get("compile"):
            lower |= dict.fromkeys(("execute", "product", "code_after", "code_before"))
    return lower | upper


def _path(value: str | Path | None) -> Path | None:
    return Path(value) if value else None


def _record(kind: type[Record], values: Values) -> Record:
    """A record whose fields are the options that have the same names."""
    return kind(**{field.name: values[field.name] for field in fields(kind)})


# The parts of the plan


def _cases(values: Values) -> CaseSelection:
    return CaseSelection(
        paths=tuple(dict.fromkeys(map(Path, values["paths"] or ()))),
        source_patterns=tuple(filter(None, values["sources"] or ())),
        expected=_path(values["expected"]),
        submissions=_path(values["submissions"]),
    )


def _running(values: Values) -> RunSettings:
    sandbox = None
    if values["sandbox"]:
        sandbox = Sandbox(tuple(map(Path, values["allow"] or ())), tuple(values["env"] or ()))
    if values["results"] == STANDARD_STREAM:
        raise CommandError("--results takes the name of a file")
    results = _path(values["results"])
    return RunSettings(
        values["jobs"],
        sandbox,
        results,
        is_fresh=values["fresh"],
        is_update=values["update"],
        fails_fast=values["fail_fast"],
        is_watching=values["watch"],
    )


def _reports(values: Values, typed: Values) -> ReportSettings:
    return ReportSettings(
        paths={option: str(values[option]) for option in REPORT_OPTIONS if values[option]},
        hidden=tuple(filter(None, values["hide"] or ())),
        debugger=values["debugger"] or "",
        keep=str(values["keep"] or ""),
        options_to_repeat=tuple(_options_to_repeat(values, typed)),
        options_to_debug=tuple(_options_to_debug(typed)),
    )


def _options_to_repeat(values: Values, typed: Values) -> list[str]:
    """The options for grading one case again. They undo those of the file that write anything."""
    writing = (*REPORT_OPTIONS, "keep", "results")
    words = [f"{_flag(name)}=" for name in writing if values[name] and values["config"]]
    for name, value in typed.items():
        if name in ("fail_fast", "watch"):
            continue
        if isinstance(value, bool):
            words.append(_flag(name if value else f"no_{name}"))
        elif name not in (*writing, "paths", "expected", "student", "hide"):
            items = value if isinstance(value, list | tuple) else [value]
            words += (f"{_flag(name)}={item}" for item in items)
    return words


def _options_to_debug(typed: Values) -> list[str]:
    """The options with which `tlab debug` repeats a case. Each case adds its own --expected."""
    options = options_of_one_case(typed)
    options.pop("expected", None)
    for name in options.keys() & {"build", "compile"}:
        options[name] = without_double_quotes(options[name])
    return as_words(options)


def options_of_one_case(typed: Values) -> Values:
    """Those of some options that `tlab grade`, `tlab run` and `tlab debug` all take."""
    names = ("compile", "config", *BORROWED_FROM_GRADE, *SHARED_WITH_GRADE)
    return {name: value for name, value in typed.items() if name in names}


def as_words(options: Values) -> list[str]:
    """Some options, as the command line has them. One whose value is None is left out."""
    words = []
    for name, value in options.items():
        if isinstance(value, bool):
            words.append(_flag(name if value else f"no_{name}"))
        elif value is not None:
            for item in value if isinstance(value, list | tuple) else [value]:
                words += _flag(name), str(item)
    return words


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _own_settings(name: str, table: StudentTable, shared: Values, typed: Values) -> StudentSettings:
    values = _over(_over(shared, table.values), typed)
    for option, own_value in table.values.items():
        if values[option] != own_value:
            print_warning(f"the command line overrides {option.replace('_', '-')} for {name}")
    try:
        settings = _student_settings(values)
    except CommandError as error:
        raise CommandError(f"[students.{name}]: {error.message}", error.help) from None
    return StudentSettings(settings.recipe, settings.comparison, table.skip, table.decisions)


def _student_settings(values: Values) -> StudentSettings:
    options: Values = {name: values[name] or "" for name in _TEXTS}
    options |= {name: split_command(values[name] or "") for name in ("build", "execute", *_MODES)}
    options |= {name: values[name] for name in ("build_timeout", "command_memory")}
    machine = _record(Dialect, values), _record(RunLimits, values), _record(VmSettings, values)
    settings = StudentSettings(Recipe(*machine, **options), _record(Comparison, values))
    _check_names(values)
    _check_commands(settings, values)
    return settings


# Options that are wrong, or that do not go together


def _check_names(values: Values) -> None:
    for name in _PATTERNS:
        try:
            re.compile(values[name] or "")
        except re.error as error:
            raise CommandError(f"{values[name]} is no regular expression: {error}") from None
    if values["machine"] and values["machine"] not in machines.NAMES:
        raise CommandError(f"there is no machine {values['machine']}")
    if values["profile"] and not machines.with_profile(values["profile"]):
        raise CommandError(f"there is no profile {values['profile']}")


def _check_commands(settings: StudentSettings, values: Values) -> None:
    recipe = settings.recipe
    for mode in _MODES:
        if values[mode] is not None and not recipe.command:
            raise CommandError(f"the command is empty: give one for --{mode}")
    if sum(map(bool, (recipe.compile, recipe.run, recipe.against))) > 1:
        raise CommandError("give only one of --compile, --run and --against")
    if recipe.against and recipe.reads_source_from_input:
        raise CommandError("--against needs {src}, {dir} or --source-as")
    has_one_command = recipe.run or recipe.against
    if has_one_command and (recipe.execute or recipe.product or recipe.has_cut):
        raise CommandError("--execute, --product, --code-after and --code-before need --compile")
    if recipe.execute and recipe.has_cut:
        raise CommandError("--execute takes a file, so --code-after and --code-before cannot apply")
    if settings.comparison.ignore_echo and (recipe.execute or has_one_command):
        raise CommandError("--ignore-echo needs our machine to execute the code")


def _check_paths(plan: Plan) -> None:
    cases, students = plan.cases, plan.students
    expected = None if plan.running.is_update else cases.expected
    for path in (*cases.paths, students.download, students.roster, expected):
        if path and not os.path.exists(path):
            raise CommandError(f"cannot read {path}: no such file or directory")
    if not cases.paths:
        raise CommandError("name a folder of cases, or give --config a file that has paths")
    if cases.expected and cases.expected.is_file():
        raise CommandError("--expected takes a folder")
    if "filled_roster" in plan.reports.paths and not students.roster:
        raise CommandError("--filled-roster needs --roster")


def _check_class(plan: Plan) -> None:
    students, shared = plan.students, plan.students.shared.recipe
    recipes = [shared, *(table.recipe for table in students.tables.values())]
    has_compiler = any(recipe.compile and not recipe.execute for recipe in recipes)
    if has_compiler and not plan.cases.source_patterns and any(map(Path.is_dir, plan.cases.paths)):
        raise CommandError('--compile needs --sources, such as "*.pas"')
    for name, is_given in (
        ("--student", students.chosen),
        ("--roster", students.roster),
        ("[students]", students.tables),
        ("[items]", plan.scheme.items),
        ("scale", plan.scheme.scale),
    ):
        if is_given and not students.download:
            raise CommandError(f"{name} needs --submissions")
    is_for_commands = shared.build or shared.execute or any(getattr(shared, x) for x in _TEXTS)
    if is_for_commands and not any(recipe.command for recipe in recipes):
        raise CommandError(
            "--build and the options for commands need --compile, --run or --against"
        )
    if plan.running.is_update and (students.download or shared.against):
        raise CommandError("--update cannot go with --submissions or --against")


def _check_own_loop(plan: Plan) -> None:
    running = plan.running
    for name, is_given in (("--fail-fast", running.fails_fast), ("--watch", running.is_watching)):
        if is_given and plan.students.download:
            help = "it is for one project; a class is always graded whole"
            raise CommandError(f"{name} cannot go with --submissions", help)
        if is_given and running.is_update:
            raise CommandError(f"{name} cannot go with --update")


def _check_debugger(address: str) -> None:
    """The address may also be relative, if the pages and the debugger are on one web site."""
    try:
        parts = urlsplit(address)
    except ValueError:
        parts = urlsplit("invalid:")
    is_web_address = parts.scheme in ("http", "https") and parts.hostname
    is_host_without_scheme = re.match(r"[\w-]+(?:\.[\w-]+)+(?<!\.html)(?:/|$)", address)
    if is_web_address or not (parts.scheme or is_host_without_scheme or "\\" in address):
        return
    help = "it starts with https:// or http://, as in https://example.org/debugger/"
    if parts.scheme == "file":
        help = "the debugger does not work when it is opened as a file: put it on a web server"
    raise CommandError(f"--debugger takes the address of a web page, not {address}", help)
