"""Writes the findings into the class's file, keeping all that a teacher has put there."""

import os
import re
from collections import Counter
from pathlib import Path
from typing import Any
from unicodedata import normalize

import tomlkit

from tlab.grading.plan import Table
from tlab.setup.findings import NEAREST_TRY, OPTIONS, Finding
from tvm.base.encoding import decode, printable
from tvm.base.files import write_file

OUR_SKIP = "setup found no command: "  # a skip that starts otherwise is the teacher's


def is_settled(table: Table | None) -> bool:
    return table is not None and not table.skip.startswith(OUR_SKIP)


def write(path: Path, header: dict[str, Any], findings: dict[str, Finding]) -> None:
    """`header` has the options that are about the class as a whole."""
    text = decode(path.read_bytes()) if path.exists() else ""
    document = tomlkit.parse(re.sub(rf"(?m)^# {NEAREST_TRY}.*\n", "", text))  # all are tried again
    if "students" not in document:
        if not path.exists():
            document.add(tomlkit.comment(f"Grade with: tlab grade --config {printable(path.name)}"))
            header = header | _shared(list(findings.values()))
        document.update({key: value for key, value in header.items() if key not in document})
        document["students"] = tomlkit.table(is_super_table=True)
    top: Any = document
    if os.path.normpath(top.get("submissions", "")) != os.path.normpath(header["submissions"]):
        top["submissions"] = header["submissions"]
    for jar in header.get("allow", ()):
        allowed = top.get("allow", [])
        if jar not in (allowed := [allowed] if isinstance(allowed, str) else list(allowed)):
            top["allow"] = [*allowed, jar]
    keys = {normalize("NFC", key): key for key in top["students"]}
    for name, finding in findings.items():
        key = keys.get(normalize("NFC", name), name)
        if key not in top["students"]:
            top["students"][key] = tomlkit.table()
        _fill(top["students"][key], finding, top)
    write_file(str(path), tomlkit.dumps(document).encode())


def _shared(findings: list[Finding]) -> dict[str, str]:
    found = [finding.options for finding in findings if finding.options]
    shared = {}
    for name in OPTIONS if found else ():
        ((value, count),) = Counter(options[name] for options in found).most_common(1)
        if value and (count > 1 or len(found) == 1):
            shared[name.replace("_", "-")] = value
    return shared


def _fill(table: Any, finding: Finding, top: Any) -> None:
    def remark(text: str) -> None:
        if text and type(table) is tomlkit.items.Table:  # one that is split up takes no comment
            table.add(tomlkit.comment(printable(text)))

    table.pop("skip", None)
    remark(finding.evidence)
    for doubt in finding.doubts:
        remark(f"Check this: {doubt}")
    if finding.skip:
        table["skip"] = OUR_SKIP + printable(finding.skip)
    for name, value in finding.options.items():
        key = name.replace("_", "-")
        if value != top.get(key, top.get(name, "")) and key not in table and name not in table:
            table[key] = _text(value)
    remark("More would pass with this, if you allow it:" if finding.suggestions else "")
    for name, wanted in finding.suggestions.items():
        item = _text(wanted) if isinstance(wanted, str) else tomlkit.item(wanted)
        remark(f"{name.replace('_', '-')} = {item.as_string()}")


def _text(value: str) -> Any:
    """A pattern reads best with its backslashes as they are."""
    is_literal = "\\" in value and "'" not in value and value.isprintable()
    return tomlkit.string(value, literal=is_literal)
