"""Changes the class's file for `tlab setup` and `tlab review`, and keeps all else as it was.

The teacher edits this file too, so their comments, order and layout must survive. The text is split
into statements: a table's header, a key with its value, a comment or a blank line. A change adds,
replaces or removes whole statements. Then the result is read back, to check that it says just what
it should.
"""

import codecs
import json
import tomllib
from collections.abc import Callable
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from unicodedata import normalize

import tomlkit

from tvm.base.encoding import decode, printable
from tvm.base.errors import CommandError
from tvm.base.files import read_file, write_file
from tvm.base.limits import MIB

TablePath = tuple[str, ...]  # such as ("students", "group07"); it is empty for the top of the file


@dataclass(frozen=True)
class _Statement:
    text: str
    table: TablePath  # the one that it is in, or that it starts
    key: str | None = None
    is_header: bool = False


class ClassFileEditor:
    """Nothing is written until `save`. A file that does not exist starts as `new_text`."""

    def __init__(self, path: Path, new_text: str = "") -> None:
        self._path = path
        data = read_file(str(path), 16 * MIB) if path.exists() else new_text.encode()
        self._byte_order_mark = codecs.BOM_UTF8 if data.startswith(codecs.BOM_UTF8) else b""
        self._line_end = "\r\n" if b"\r" in data else "\n"
        try:
            self._take(decode(data).rstrip("\n") + "\n")
        except tomllib.TOMLDecodeError as error:
            raise CommandError(f"{path}: {error}") from None

    def _take(self, text: str) -> None:
        self._values = tomllib.loads(text)
        self._statements = _statements_of(text)

    def save(self) -> None:
        """Write the file, all at once, so that it is never left half written."""
        text = self._text()
        if tomllib.loads(text) != self._values:
            raise CommandError(f"cannot change {self._path} without harm, so it is left as it was")
        write_file(
            str(self._path), self._byte_order_mark + text.replace("\n", self._line_end).encode()
        )

    def _text(self) -> str:
        return "".join(statement.text for statement in self._statements)

    def table(self, path: TablePath) -> dict[str, Any]:
        """What a table holds now. It is empty if there is no such table."""
        table = self._values
        for name in path:
            table = table.get(name, {})
        return deepcopy(table)

    def student(self, name: str) -> TablePath:
        """The path of a student's table. An accent in its name may be written in either way."""
        names = self._values.get("students", {})
        same = (own for own in names if normalize("NFC", own) == normalize("NFC", name))
        return "students", name if name in names else next(same, name)

    def set(self, path: TablePath, key: str, value: Any) -> None:
        """Give a key a value, in the place of the one that it has, or at the end of its table."""
        if not self._open_table(path):
            self._set_in_inline_table(path, key, value)
            return
        key = self._spelling(path, key)
        statement = _Statement(f"{setting(key, value)}\n", path, key)
        if (index := self._index_of(path, key)) is not None:
            comment = _comment_after(self._statements[index].text)
            self._statements[index] = _Statement(f"{setting(key, value)}{comment}\n", path, key)
        elif key in self.table(path):  # it is a table with a header of its own
            self._set_in_inline_table(path, key, value)
            return
        else:
            self._statements.insert(self._end_of(path), statement)
        _table_in(self._values, path)[key] = value

    def remove(self, path: TablePath, key: str) -> None:
        """Take a key out of a table, if it is there."""
        key = self._spelling(path, key)
        if (index := self._index_of(path, key)) is not None:
            del self._statements[index]
            del _table_in(self._values, path)[key]
        elif key in self.table(path):
            self._set_in_inline_table(path, key, None)

    def add_comments(self, path: TablePath, comments: list[str]) -> None:
        """Write some comments under a table's header. A table without one can have none."""
        if self._open_table(path):
            start = self._header_of(path) + 1
            self._statements[start:start] = (
                _Statement(f"# {printable(x)}\n", path) for x in comments
            )

    def remove_comments(self, path: TablePath, is_unwanted: Callable[[str], object]) -> None:
        """Take some comments out of a table. The test is given each one's text, after the `#`."""
        self._statements = [
            statement
            for statement in self._statements
            if statement.table != path
            or not statement.text.lstrip().startswith("#")
            or not is_unwanted(statement.text.strip().lstrip("# "))
        ]

    def _spelling(self, path: TablePath, key: str) -> str:
        """The teacher may have written an option with `_` in the place of `-`."""
        other = key.replace("-", "_")
        is_option = path[-1:] != ("marks",)
        return other if is_option and other in self.table(path) else key

    def _index_of(self, path: TablePath, key: str) -> int | None:
        places = (n for n, x in enumerate(self._statements) if (x.table, x.key) == (path, key))
        return next(places, None)

    def _header_of(self, path: TablePath) -> int:
        """The index of a table's header, or -1 if it has none."""
        places = (n for n, x in enumerate(self._statements) if x.is_header and x.table == path)
        return next(places, -1)

    def _end_of(self, path: TablePath) -> int:
        """Where a table's next key goes. Comments after a blank line belong to the next table."""
        keys = [n for n, x in enumerate(self._statements) if x.table == path and x.key is not None]
        if keys:
            return keys[-1] + 1
        end = self._header_of(path) + 1
        while end < len(self._statements) and self._statements[end].text.lstrip().startswith("#"):
            end += 1
        return end

    def _open_table(self, path: TablePath) -> bool:
        """Give a table a header if it needs one. Return False if it is written without one."""
        if not path or self._header_of(path) >= 0:
            return True
        header = "[" + ".".join(map(_key_text, path)) + "]\n"
        new = [_Statement("\n", path), _Statement(header, path, is_header=True)]
        parents = [
            n for n, x in enumerate(self._statements) if x.table == path[:-1] and x.text.strip()
        ]
        place = len(self._statements)
        if len(path) > 2 and parents:  # a student's marks go right under the student
            place = self._end_of(path[:-1])
        statements = [*self._statements[:place], *new, *self._statements[place:]]
        if _table_in(self._values, path[:-1]).get(path[-1]) or not self._has_only_headers(path):
            try:
                tomllib.loads("".join(statement.text for statement in statements))
            except tomllib.TOMLDecodeError:
                return False
        self._statements = statements
        _table_in(self._values, path)
        return True

    def _has_only_headers(self, path: TablePath) -> bool:
        """Whether no key, as in `marks = {}`, defines this table or one around it."""
        return all(self._index_of(path[:n], path[n]) is None for n in range(len(path)))

    def _set_in_inline_table(self, path: TablePath, key: str, value: Any) -> None:
        """Let tomlkit change a table that is written in another form. None removes the key."""
        document = tomlkit.parse(self._text())
        table: Any = document
        for name in path:
            if name not in table:
                table[name] = tomlkit.inline_table()
            table = table[name]
        if value is None:
            del table[key]
            del _table_in(self._values, path)[key]
        else:
            table[key] = _item(value)
            _table_in(self._values, path)[key] = value
        self._statements = _statements_of(tomlkit.dumps(document))


def _table_in(values: dict[str, Any], path: TablePath) -> dict[str, Any]:
    """The table at a path. It is made if it is missing."""
    for name in path:
        values = values.setdefault(name, {})
    return values


def _statements_of(text: str) -> list[_Statement]:
    """Split a text that is valid TOML. A statement is the fewest lines that are valid alone."""
    statements: list[_Statement] = []
    table: TablePath = ()
    lines = ""
    for line in text.removesuffix("\n").split("\n"):
        lines += line + "\n"
        with suppress(tomllib.TOMLDecodeError):
            values = tomllib.loads(lines)
            is_header = lines.lstrip().startswith("[")
            table = _path_in_header(values) if is_header else table
            key = None if is_header else next(iter(values), None)
            statements.append(_Statement(lines, table, key, is_header))
            lines = ""
    return statements


def _path_in_header(values: Any) -> TablePath:
    path = []
    while isinstance(values, dict) and values:
        ((name, values),) = values.items()
        path.append(name)
    return tuple(path)


def _comment_after(statement: str) -> str:
    """The comment at the end of a key's statement, with the spaces before it."""
    for place, char in enumerate(statement):
        if char == "#":
            with suppress(tomllib.TOMLDecodeError):  # this # is inside the value
                tomllib.loads(statement[:place])
                return "  " + statement[place:].rstrip("\n")
    return ""


def setting(key: str, value: Any) -> str:
    """A key and its value, as one line of TOML."""
    return f"{_key_text(key)} = {_item(value).as_string()}"


def _key_text(key: str) -> str:
    return tomlkit.key(key).as_string() if key.isprintable() else _item(key).as_string()


def _item(value: Any) -> Any:
    if isinstance(value, dict):
        pairs = ", ".join(setting(key, own) for key, own in value.items())
        return tomlkit.value(f"{{ {pairs} }}")
    if not isinstance(value, str):
        return tomlkit.item(value)
    # A pattern reads best with its backslashes as they are.
    if "\\" in value and "'" not in value and value.isprintable():
        return tomlkit.string(value, literal=True)
    return tomlkit.value(json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f"))
