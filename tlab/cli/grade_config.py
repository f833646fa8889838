"""Reads the TOML file of `tlab grade --config`."""

import tomllib
from dataclasses import dataclass, field
from math import isfinite
from pathlib import Path
from typing import Any

import typer

from tassembler.source.spelling import nearest
from tlab.grading.reports.writing import OPTIONS as REPORTS
from tvm.base.encoding import decode
from tvm.base.errors import CommandError
from tvm.base.files import STANDARD_STREAM, read_file
from tvm.base.limits import MIB

Values = dict[str, Any]  # by the name of the command's parameter
_PATHS = ("paths", "allow", "keep", "expected", "submissions", *REPORTS)
# These cannot differ by student.
_FOR_ALL = (*_PATHS, "sources", "update", "jobs", "sandbox", "env", "hide", "debugger", "student")
_NUMBERS = {"int": (int,), "float": (int, float)}


@dataclass
class Config:
    values: Values = field(default_factory=dict)
    students: dict[str, Values] = field(default_factory=dict)
    points: dict[str, float] = field(default_factory=dict)
    skips: dict[str, str] = field(default_factory=dict)  # these two by student
    marks: dict[str, dict[str, float]] = field(default_factory=dict)


def read_config(path: Path, context: typer.Context) -> Config:
    try:
        tables = tomllib.loads(decode(read_file(str(path), 16 * MIB)))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        is_escape = "\\" in str(error) or "hex" in str(error)
        help = "a Windows path goes in single quotes" if is_escape else ""
        raise CommandError(f"{path}: {error}", help) from None
    students, points = (_table(tables.pop(k, {}), f"{path}: {k}") for k in ("students", "points"))
    config = Config(_values(tables, str(path), context, ("students", "points")))
    for name in config.values.keys() & _PATHS:
        given = config.values[name]
        if name in ("paths", "allow"):
            config.values[name] = [path.parent / each for each in given]
        elif given != STANDARD_STREAM:
            config.values[name] = path.parent / given
    for student, table in students.items():
        where = f"{path}: [students.{student}]"
        table = _table(table, where)
        config.marks[student] = _points(_table(table.pop("marks", {}), f"{where}: marks"), where)
        config.skips[student] = reason = table.pop("skip", "")
        if not isinstance(reason, str):
            raise CommandError(f"{where}: skip must be the reason, in quotes")
        config.students[student] = own = _values(table, where, context, ("skip", "marks"))
        for name in own.keys() & _FOR_ALL:
            raise CommandError(f"{where}: {name} cannot differ by student")
    config.points = _points(points, str(path))
    return config


def _points(table: dict[str, Any], where: str) -> dict[str, float]:
    for name, worth in table.items():
        if type(worth) not in (int, float) or not (isfinite(worth) and worth >= 0):
            help = (
                'a name with a dot in it needs quotes: "sum.pas" = 2'
                if isinstance(worth, dict)
                else ""
            )
            raise CommandError(f"{where}: the points of {name} must be a number, 0 or more", help)
    return table


def _table(value: object, where: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise CommandError(f"{where} must be a table")
    return value


def _values(
    table: dict[str, Any], where: str, context: typer.Context, tables: tuple[str, ...]
) -> Values:
    parameters = {
        option.lstrip("-"): parameter
        for parameter in context.command.params
        for option in parameter.opts
        if len(option) > 2 and parameter.name not in ("config", "version")
    }
    values = {}
    for key, value in table.items():
        parameter = parameters.get(key.replace("_", "-"))
        if parameter is None:
            raise CommandError(
                f"{where}: there is no option {key}", nearest(key, [*parameters, *tables])
            )
        try:
            values[str(parameter.name)] = _converted(value, parameter, context)
        except typer.BadParameter as error:
            raise CommandError(f"{where}: {key}: {error.message}") from None
    return values


def _converted(value: Any, parameter: Any, context: typer.Context) -> Any:
    """The value, checked as it would be on the command line."""
    kind = parameter.type.name.lower()
    numbers = next((types for name, types in _NUMBERS.items() if kind.startswith(name)), None)
    types = (bool,) if kind.startswith("bool") else numbers or (str,)
    is_list = parameter.multiple or parameter.nargs == -1
    items = value if is_list and isinstance(value, list) else [value]
    if any(type(item) not in types for item in items):
        wanted = {
            bool: "true or false",
            int: "a whole number",
            float: "a number",
            str: "text in quotes",
        }
        raise typer.BadParameter(f"it must be {wanted[types[-1]]}")
    return parameter.process_value(context, items if is_list else value)
