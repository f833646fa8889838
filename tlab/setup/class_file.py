"""Writes the findings into the class's file, keeping all that a teacher has put there."""

import os
import re
import tomllib
from collections import Counter
from pathlib import Path
from typing import Any
from unicodedata import normalize

import tomlkit

from tlab.grading.plan import Table
from tlab.setup.findings import NEAREST_TRY, OPTIONS, Finding
from tvm.base.encoding import decode, printable
from tvm.base.errors import CommandError
from tvm.base.files import write_file

OUR_SKIP = "setup found no command: "  # a skip that starts otherwise is the teacher's
_OUR_LINES = re.compile(rf'(?m)(?:^# {NEAREST_TRY}.*\n)?^skip *= *"{OUR_SKIP}(?:\\.|[^"\\])*" *')


def is_settled(table: Table | None) -> bool:
    return table is not None and not table.skip.startswith(OUR_SKIP)


def write(path: Path, header: dict[str, Any], findings: dict[str, Finding]) -> None:
    """`header` has the options that are about the class as a whole."""
    if path.exists():
        text = _with_header(decode(path.read_bytes()), header)
    else:
        title = f"# Grade with: tlab grade --config {printable(path.name)}\n"
        text = title + tomlkit.dumps(header | _shared(list(findings.values())))
    top, left = tomllib.loads(text), {normalize("NFC", name): f for name, f in findings.items()}

    # Tables are changed as text. Moving them as tomlkit does would part them from their comments.
    def retried(lines: re.Match[str]) -> str:
        before = tomllib.loads(text[: lines.start()]).get("students", {})
        upto = tomllib.loads(text[: lines.end()])["students"]
        name = next(name for name in upto if upto[name] != before.get(name))
        finding = left.pop(normalize("NFC", name), None)
        return _lines(finding, top, top["students"][name]) if finding else lines[0]

    text = _OUR_LINES.sub(retried, text).rstrip("\n") + "\n"
    for name, finding in left.items():
        text += f"\n[students.{tomlkit.key(name).as_string()}]\n{_lines(finding, top, {})}\n"
    try:
        tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise CommandError(f"cannot add to {path}: {error}", "-o can name a new file") from None
    write_file(str(path), text.encode())


def _with_header(text: str, header: dict[str, Any]) -> str:
    """A file that has been set up before changes only to take in another class, or library."""
    old = tomllib.loads(text)
    changes = {} if "students" in old else {k: v for k, v in header.items() if k not in old}
    if os.path.normpath(old.get("submissions", "")) != os.path.normpath(header["submissions"]):
        changes["submissions"] = header["submissions"]
    allowed = [old["allow"]] if isinstance(old.get("allow"), str) else old.get("allow", [])
    if more := [path for path in header.get("allow", ()) if path not in allowed]:
        changes["allow"] = allowed + more
    document = tomlkit.parse(text)
    document.update(changes)
    return tomlkit.dumps(document) if changes else text


def _shared(findings: list[Finding]) -> dict[str, str]:
    found = [finding.options for finding in findings if finding.options]
    shared = {}
    for name in OPTIONS if found else ():
        ((value, count),) = Counter(options[name] for options in found).most_common(1)
        if value and (count > 1 or len(found) == 1):
            shared[name.replace("_", "-")] = value
    return shared


def _lines(finding: Finding, top: dict[str, Any], teachers: dict[str, Any]) -> str:
    remarks = [finding.evidence, *(f"Check this: {doubt}" for doubt in finding.doubts)]
    lines = [f"# {printable(remark)}" for remark in remarks if remark]
    if finding.skip:
        lines.append(f"skip = {tomlkit.string(OUR_SKIP + printable(finding.skip)).as_string()}")
    for name, value in finding.options.items():
        key = name.replace("_", "-")
        if value != top.get(key, top.get(name, "")) and teachers.keys().isdisjoint((key, name)):
            lines.append(_setting(name, value))
    if finding.suggestions:
        lines.append("# More would pass with this, if you allow it:")
        lines += (f"# {_setting(*option)}" for option in finding.suggestions.items())
    return "\n".join(lines)


def _setting(name: str, value: Any) -> str:
    """A pattern reads best with its backslashes as they are."""
    is_pattern = (
        isinstance(value, str) and "\\" in value and "'" not in value and value.isprintable()
    )
    item = tomlkit.string(value, literal=True) if is_pattern else tomlkit.item(value)
    return f"{name.replace('_', '-')} = {item.as_string()}"
