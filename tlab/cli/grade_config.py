"""Reads the class's file: the TOML file of `tlab grade --config`.

Most of its keys are options of `tlab grade`, and are checked just as the command line checks them.
The others are about points: `scale`, `[points]`, `[items]`, and each student's marks.
"""

import tomllib
from dataclasses import dataclass, field
from math import isfinite
from pathlib import Path
from typing import Any

import typer

from tassembler.source.spelling import nearest
from tlab.grading.marking.decisions import Decisions, Mark
from tlab.grading.marking.marker import MarkingScheme
from tlab.grading.reports.settings import REPORT_OPTIONS
from tvm.base.encoding import decode
from tvm.base.errors import CommandError
from tvm.base.files import STANDARD_STREAM, read_file
from tvm.base.limits import MIB

Values = dict[str, Any]  # by the name of the command's parameter
Table = dict[str, Any]  # as TOML gives it
_LISTS_OF_PATHS = ("paths", "allow")
_PATHS = ("keep", "expected", "submissions", "roster", "results", *REPORT_OPTIONS)
_SAME_FOR_EVERYBODY = (
    *_LISTS_OF_PATHS,
    *_PATHS,
    *("sources", "update", "jobs", "sandbox", "env", "hide", "debugger", "student", "fresh"),
)
_ONLY_ON_THE_COMMAND_LINE = ("config", "version", "fail_fast", "watch")
_KEYS_OF_THE_CLASS = ("students", "points", "items", "scale")
_KEYS_OF_A_STUDENT = ("skip", "marks", "penalty", "comment")
_KINDS = {bool: "true or false", int: "a whole number", float: "a number", str: "text in quotes"}


@dataclass(frozen=True)
class StudentTable:
    """One `[students.NAME]`."""

    values: Values
    skip: str
    decisions: Decisions


@dataclass(frozen=True)
class ClassFile:
    """All that the file says. Its paths no longer depend on where the file is."""

    values: Values = field(default_factory=dict)
    students: dict[str, StudentTable] = field(default_factory=dict)
    scheme: MarkingScheme = field(default_factory=MarkingScheme)


def read_class_file(path: Path, context: typer.Context) -> ClassFile:
    """Read the file, or raise an error that names the mistake and its place."""
    try:
        top = tomllib.loads(decode(read_file(str(path), 16 * MIB)))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        is_bad_escape = "\\" in str(error) or "hex" in str(error)
        help = "a Windows path goes in single quotes" if is_bad_escape else ""
        raise CommandError(f"{path}: {error}", help) from None
    values = _options(top, str(path), context, _KEYS_OF_THE_CLASS)
    for name, value in values.items():
        if name in _LISTS_OF_PATHS:
            values[name] = [path.parent / each for each in value]
        elif name in _PATHS and value not in ("", STANDARD_STREAM):
            values[name] = path.parent / value
    students = {
        name: _student(table, f"{path}: [students.{name}]", context)
        for name, table in _table(top.get("students", {}), f"{path}: students").items()
    }
    return ClassFile(values, students, _scheme(top, str(path)))


def _scheme(top: Table, where: str) -> MarkingScheme:
    def points_under(key: str) -> dict[str, float]:
        table = _table(top.get(key, {}), f"{where}: {key}")
        return {name: _points(value, name, where) for name, value in table.items()}

    scale = top.get("scale")
    if scale is not None and not (_is_points(scale) and scale > 0):
        raise CommandError(f"{where}: scale must be a number above 0, such as 20")
    return MarkingScheme(points_under("points"), points_under("items"), scale)


def _student(value: object, where: str, context: typer.Context) -> StudentTable:
    table = _table(value, where)
    values = _options(table, where, context, _KEYS_OF_A_STUDENT)
    for name in values.keys() & _SAME_FOR_EVERYBODY:
        raise CommandError(f"{where}: {name} cannot differ by student")
    if not isinstance(table.get("skip", ""), str):
        raise CommandError(f"{where}: skip must be the reason, in quotes")
    marks = _table(table.get("marks", {}), f"{where}: marks")
    penalty = _mark(table.get("penalty", 0), "penalty", where)
    if penalty.points is None:
        raise CommandError(f"{where}: the points of penalty must be a number, 0 or more")
    decisions = Decisions(
        {key: _mark(mark, key, where) for key, mark in marks.items()},
        penalty.points,
        penalty.comment,
        _text(table, "comment", where),
    )
    return StudentTable(values, table.get("skip", ""), decisions)


def _mark(value: object, name: str, where: str) -> Mark:
    """A mark is a number, or a table such as `{ points = 0.5, comment = "no line number" }`."""
    if value == "all":
        return Mark(None)
    if not (isinstance(value, dict) and value.keys() & {"points", "comment"}):
        return Mark(_points(value, name, where))
    keys = ["points", "comment", "evidence"]
    for key in value.keys() - keys:
        raise CommandError(f"{where}: {name}: there is no key {key}", nearest(key, keys))
    points = None if value.get("points") == "all" else _points(value.get("points"), name, where)
    where = f"{where}: {name}"
    return Mark(points, _text(value, "comment", where), _text(value, "evidence", where))


def _is_points(value: Any) -> bool:
    return type(value) in (int, float) and 0 <= value < 1e12 and isfinite(value)


def _points(value: Any, name: str, where: str) -> float:
    if not _is_points(value):
        help = 'a name with a dot in it needs quotes: "sum.pas" = 2' if type(value) is dict else ""
        raise CommandError(f"{where}: the points of {name} must be a number, 0 or more", help)
    points: float = value
    return points


def _text(table: Table, key: str, where: str) -> str:
    text = table.get(key, "")
    if not isinstance(text, str):
        raise CommandError(f"{where}: {key} must be text in quotes")
    return text


def _table(value: object, where: str) -> Table:
    if not isinstance(value, dict):
        raise CommandError(f"{where} must be a table")
    return value


def _options(table: Table, where: str, context: typer.Context, others: tuple[str, ...]) -> Values:
    """The options in a table. `others` has its keys that are no options."""
    parameters = {
        flag.lstrip("-"): parameter
        for parameter in context.command.params
        for flag in parameter.opts
        if len(flag) > 2 and parameter.name not in _ONLY_ON_THE_COMMAND_LINE
    }
    values = {}
    for key, value in table.items():
        if key in others:
            continue
        parameter = parameters.get(key.replace("_", "-"))
        if parameter is None:
            hint = nearest(key, [*parameters, *others])
            if key in _KEYS_OF_THE_CLASS:
                hint = f"write {key} above the first [table] of the file"
            raise CommandError(f"{where}: there is no option {key}", hint)
        try:
            values[str(parameter.name)] = _converted(value, parameter, context)
        except typer.BadParameter as error:
            raise CommandError(f"{where}: {key}: {error.message}") from None
    return values


def _converted(value: Any, parameter: Any, context: typer.Context) -> Any:
    """The value of an option, checked as it would be on the command line."""
    kind = next((x for x in _KINDS if parameter.type.name.lower().startswith(x.__name__)), str)
    allowed = (int, float) if kind is float else (kind,)
    is_list = parameter.multiple or parameter.nargs == -1
    items = value if is_list and isinstance(value, list) else [value]
    if any(type(item) not in allowed for item in items):
        raise typer.BadParameter(f"it must be {_KINDS[kind]}")
    return parameter.process_value(context, items if is_list else value)
