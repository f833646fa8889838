"""Turns the options of `tlab grade`, from the command line and from a file, into a plan."""

import os
import re
from dataclasses import fields
from pathlib import Path
from typing import Any

import typer

from tassembler.settings import assembly_settings
from tlab.grading.plan import Comparison, Plan, Recipe, Sandbox, Table
from tlab.grading.reports.writing import OPTIONS as REPORTS
from tlab.grading.students.commands import split_command
from tvm import machines
from tvm.base.errors import CommandError
from tvm.base.files import expand_wildcards
from tvm.cli.terminal import print_warning
from tvm.runtime.options import run_options

Values = dict[str, Any]
_MODES = ("compile", "run", "against")
_TEXTS = ("folder", "source_as", "product", "code_after", "code_before")


def make_plan(context: typer.Context) -> tuple[Plan, Values]:
    """The plan, and the value of every option."""
    sources = {name: context.get_parameter_source(name) for name in context.params}
    typed = {n: context.params[n] for n, s in sources.items() if s and s.name == "COMMANDLINE"}
    typed["paths"] = expand_wildcards([str(path) for path in context.params["paths"] or ()])
    typed = {name: value for name, value in typed.items() if value != []}
    values, home, tables, points = _over(context.params, typed), Path(), {}, {}
    if path := context.params["config"]:
        from tlab.cli.grade_config import read_config

        config = read_config(Path(path), context)
        shared = _over(context.params, config.values)
        values, points = _over(shared, typed), config.points
        home = Path(path).parent if typed.keys().isdisjoint(_MODES) else home
        for name, own in config.students.items():
            recipe = _own_recipe(name, shared, own, typed)
            tables[name] = Table(recipe, config.skips[name], config.marks[name])
    expected, submissions = (
        Path(values[n]) if values[n] else None for n in ("expected", "submissions")
    )
    paths = list(dict.fromkeys(map(Path, values["paths"] or ())))
    patterns = list(filter(None, values["sources"] or ()))
    recipe = _recipe(values)
    plan = Plan(
        paths, recipe, expected, values["update"], patterns, submissions, home, tables, points
    )
    plan.own_files = [Path(values[name]) for name in ("config", *REPORTS) if values[name]]
    if values["sandbox"]:
        plan.sandbox = Sandbox(list(map(Path, values["allow"] or ())), list(values["env"] or ()))
    plan.students = list(values["student"] or ())
    plan.hidden = list(filter(None, values["hide"] or ()))
    plan.has_pages, plan.debugger = bool(values["feedback"]), values["debugger"] or ""
    plan.keep, plan.options_to_repeat = str(values["keep"] or ""), _to_repeat(typed, values)
    _check(plan)
    return plan, values


def _to_repeat(typed: Values, values: Values) -> list[str]:
    """The options for grading one case again. They undo those of the file that write anything."""
    writing = (*REPORTS, "keep")
    words = [f"--{name}=" for name in writing if values[name] and values["config"]]
    for name, value in typed.items():
        flag = name.replace("_", "-")
        if isinstance(value, bool):
            words.append(f"--{flag}" if value else f"--no-{flag}")
        elif name not in (*writing, "paths", "expected", "student", "hide"):
            words += (
                f"--{flag}={x}" for x in (value if isinstance(value, list | tuple) else [value])
            )
    return words


def _over(lower: Values, upper: Values) -> Values:
    """Naming one way to try a submission sets aside another, and how its code was to be found."""
    if any(upper.get(mode) for mode in _MODES):
        lower = lower | dict.fromkeys(_MODES)
        if not upper.get("compile"):
            lower |= dict.fromkeys(("execute", "product", "code_after", "code_before"))
    return lower | upper


def _own_recipe(student: str, shared: Values, own: Values, typed: Values) -> Recipe:
    values = _over(_over(shared, own), typed)
    for name in own:
        if values[name] != own[name]:
            print_warning(f"the command line overrides {name.replace('_', '-')} for {student}")
    try:
        return _recipe(values)
    except CommandError as error:
        raise CommandError(f"[students.{student}]: {error.message}", error.help) from None


def _recipe(values: Values) -> Recipe:
    commands = {name: split_command(values[name] or "") for name in ("build", "execute", *_MODES)}
    texts = {name: values[name] or "" for name in _TEXTS}
    limits = {name: values[name] for name in ("build_timeout", "command_memory")}
    comparison = Comparison(**{field.name: values[field.name] for field in fields(Comparison)})
    rest: Values = {**commands, **texts, **limits}
    recipe = Recipe(assembly_settings(values), run_options(values), comparison, **rest)
    for name in ("code_after", "code_before", "output_after", "output_before", "only_lines"):
        try:
            re.compile(values[name] or "")
        except re.error as error:
            raise CommandError(f"{values[name]} is no regular expression: {error}") from None
    machine, profile = values["machine"], values["profile"]
    is_cut = recipe.code_after or recipe.code_before
    mode = next((name for name in _MODES if values[name] is not None), "")
    _refuse({
        f"the command is empty: give one for --{mode}": mode and not recipe.command,
        f"there is no machine {machine}": machine and machine not in machines.NAMES,
        f"there is no profile {profile}": profile and not machines.with_profile(profile),
        "give only one of --compile, --run and --against":
            sum(bool(commands[m]) for m in _MODES) > 1,
        "--against needs {src}, {dir} or --source-as":
            recipe.against and recipe.reads_source_from_input,
        "--execute, --product, --code-after and --code-before need --compile":
            (recipe.execute or recipe.product or is_cut) and (recipe.run or recipe.against),
        "--execute takes a file, so --code-after and --code-before cannot apply":
            recipe.execute and is_cut,
        "--ignore-echo needs our machine to execute the code":
            comparison.ignore_echo and (recipe.execute or recipe.run or recipe.against),
    })  # fmt: skip
    return recipe


def _check(plan: Plan) -> None:
    for path in filter(
        None, [*plan.paths, plan.submissions, None if plan.update else plan.expected]
    ):
        if not os.path.exists(path):
            raise CommandError(f"cannot read {path}: no such file or directory")
    shared, recipes = plan.recipe, [plan.recipe, *(table.recipe for table in plan.tables.values())]
    is_for_commands = (
        shared.build or shared.execute or any(getattr(shared, name) for name in _TEXTS)
    )
    is_for_compilers = any(recipe.compile and not recipe.execute for recipe in recipes)
    _refuse({
        "name a folder of cases, or give --config a file that has paths": not plan.paths,
        "--expected takes a folder": plan.expected and plan.expected.is_file(),
        "--compile needs --sources, such as '*.pas'":
            not plan.patterns and is_for_compilers and any(map(Path.is_dir, plan.paths)),
        "--student needs --submissions": plan.students and not plan.submissions,
        "--debugger takes the address of a web page":
            re.match(r"(?i)(?!https?:|file:)[^/]*:", plan.debugger),
        "[students] needs --submissions": plan.tables and not plan.submissions,
        "--build and the options for commands need --compile, --run or --against":
            is_for_commands and not any(recipe.command for recipe in recipes),
        "--update cannot go with --submissions or --against":
            plan.update and (plan.submissions or shared.against),
    })  # fmt: skip


def _refuse(mistakes: dict[str, object]) -> None:
    for message, is_made in mistakes.items():
        if is_made:
            raise CommandError(message)
