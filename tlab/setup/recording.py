"""Writes the findings into the class's file. All that the teacher has put there stays."""

import os
import re
from collections import Counter
from pathlib import Path
from typing import Any

from tlab.class_file import ClassFileEditor, TablePath, setting
from tlab.grading.execution.recipe import Recipe
from tlab.grading.reports.wording import key_of
from tlab.setup import wording
from tlab.setup.findings import Finding, Found, Kept, Setback, options_of
from tvm.base.encoding import printable

OUR_SKIP = "setup found no command: "  # a skip that starts in any other way is the teacher's
_NEAREST_TRY = "The nearest try"
_OUR_COMMENT = re.compile(rf"{_NEAREST_TRY}|Check this: |.*: its code follows the source")


def record(
    path: Path, header: dict[str, Any], findings: dict[str, Finding], table_names: dict[str, str]
) -> None:
    """Write the file. `header` has the options for the whole class.

    `table_names` has the name of each student's table, for those who have one already.
    """
    is_new = not path.exists()
    editor = ClassFileEditor(path, f"# Grade with: tlab grade --config {printable(path.name)}\n")
    _write_header(editor, header)
    if is_new:
        recipes = [finding.recipe for finding in findings.values() if isinstance(finding, Found)]
        for key, value in _commonest_options(recipes).items():
            editor.set((), key, value)
    for name, finding in findings.items():
        table = editor.student(table_names.get(name, name))
        if isinstance(finding, Found):
            _write_found(editor, table, finding)
        elif isinstance(finding, Setback):
            _write_skip(editor, table, finding)
    editor.save()


def record_project(path: Path, header: dict[str, Any], finding: Found | Kept) -> None:
    """Write the file for one project. It has no tables, so everything goes at the top."""
    editor = ClassFileEditor(path)
    for key, value in header.items():
        editor.set((), key, value)
    if isinstance(finding, Found):
        _write_found(editor, (), finding)
    editor.save()


def _write_header(editor: ClassFileEditor, header: dict[str, Any]) -> None:
    """A file that has been set up before changes only to take in another download, or a library."""
    old = editor.table(())
    for key, value in header.items():
        if key not in old and "students" not in old:
            editor.set((), key, value)
    if os.path.normpath(old.get("submissions", "")) != os.path.normpath(header["submissions"]):
        editor.set((), "submissions", header["submissions"])
    allowed = [old["allow"]] if isinstance(old.get("allow"), str) else old.get("allow", [])
    if more := [path for path in header.get("allow", ()) if path not in allowed]:
        editor.set((), "allow", allowed + more)


def _commonest_options(recipes: list[Recipe]) -> dict[str, str]:
    """The values that several students share. They are written once, at the top of the file."""
    all_options = list(map(options_of, recipes))
    shared = {}
    for key in all_options[0] if all_options else ():
        ((value, count),) = Counter(options[key] for options in all_options).most_common(1)
        if value and (count > 1 or len(recipes) == 1):
            shared[key] = value
    return shared


def _write_skip(editor: ClassFileEditor, table: TablePath, setback: Setback) -> None:
    editor.remove_comments(table, _OUR_COMMENT.match)
    if nearest := wording.nearest_try(setback):
        editor.add_comments(table, [_NEAREST_TRY + nearest])
    editor.set(table, "skip", OUR_SKIP + printable(wording.describe_setback(setback)))


def _write_found(editor: ClassFileEditor, table: TablePath, found: Found) -> None:
    editor.remove_comments(table, _OUR_COMMENT.match)
    own = _with_dashes(editor.table(table))
    inherited = _with_dashes(editor.table(())) if table else {}
    comments = [wording.describe_found(found)]
    for check in found.checks:
        comments.append(f"Check this: {wording.describe_check(check, has_class=bool(table))}")
    suggested: dict[str, object] = {}
    for option in (option for check in found.checks for option in check.suggestion):
        suggested.setdefault(key_of(option), option.value)
    if suggested:
        comments.append("Check this: to allow one of these options, take away the # before it:")
        comments += (setting(key, value) for key, value in suggested.items())

    editor.remove(table, "skip")
    for key, value in options_of(found.recipe).items():
        if key in own and own[key] != value:  # it did not work, but the teacher may want it back
            comments.append(f"Until now: {setting(key, own[key])}")
            editor.remove(table, key)
        if value != inherited.get(key, ""):
            editor.set(table, key, value)
    for key in own.keys() & {"run", "against"}:
        comments.append(f"Until now: {setting(key, own[key])}")
        editor.remove(table, key)
    editor.add_comments(table, comments)


def _with_dashes(table: dict[str, Any]) -> dict[str, Any]:
    return {key.replace("_", "-"): value for key, value in table.items()}
