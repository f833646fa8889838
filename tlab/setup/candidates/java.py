"""Proposes the Java classes that have a main method, and the commands that build them.

A source root is a folder in which the folders of the packages start. A project's folder is the one
that holds `src`, or else the source root itself.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from tlab.grading.execution.commands import AND_THEN, Command
from tlab.setup.candidates.programs import Files, Name, Program, argument, likelihood

_CLASSES, _GENERATED = "built-classes", "built-parser"
_MAIN_METHOD = re.compile(r"(?m)^[^/*\n]*\bvoid\s+main\s*\(")  # since Java 25 it need not be static
_PATH_SEPARATOR = ":"  # the grader makes it `;` on Windows


def programs(
    files: Files, given_jars: tuple[str, ...], start_in: Name | None = None
) -> Iterator[Program]:
    """Each main class. It is started from its project's folder, unless `start_in` names another."""
    roots: dict[Name, list[Name]] = defaultdict(list)
    for source in files.ending(".java"):
        roots[_source_root(source, files)].append(source)
    for number, (root, sources) in enumerate(roots.items(), 1):
        mains = [source for source in sources if _MAIN_METHOD.search(files.text(source))]
        if not mains:
            continue
        home = next((path.parent for path in [root, *root.parents] if path.name == "src"), root)
        folder = home if start_in is None else start_in
        others = [other for other in roots if other != root and other.is_relative_to(home)]
        project = _Project(
            files,
            folder,
            {own: roots[own] for own in [root, *others]},
            (*(argument(jar, folder) for jar in _libraries(files, mains)), *given_jars),
            # Each of two source roots may have a class called Main.
            _CLASSES if start_in is None else f"{_CLASSES}-{number}",
        )
        whole_source = "\n".join(map(files.text, sources))
        for main in mains:
            # The mains; then every file, in case one is in the wrong folder; then this main alone.
            choices = dict.fromkeys(map(tuple, (mains, sources, [main])))
            builds = tuple(project.build(chosen) for chosen in choices)
            score = likelihood(main, whole_source) + 2
            yield Program(main, folder, project.start(main), files.text(main), score, builds)


@dataclass(frozen=True)
class _Project:
    """Some source roots that are compiled together, from `folder` and into `classes`."""

    files: Files
    folder: Name
    sources_by_root: dict[Name, list[Name]]
    jars: tuple[str, ...]
    classes: str

    @property
    def sources(self) -> list[Name]:
        return [source for own in self.sources_by_root.values() for source in own]

    def start(self, main: Name) -> Command:
        class_path = _PATH_SEPARATOR.join([self.classes, *self.jars])
        return "java", "-cp", class_path, _class_name(main, self.files)

    def build(self, chosen: tuple[Name, ...]) -> Command:
        """The command that compiles these files, and any others that they use."""
        antlr = self._antlr_command()
        source_path = [argument(root, self.folder) for root in self.sources_by_root]
        if antlr:
            source_path.append(_GENERATED)
        is_utf8 = all(_is_utf8(self.files.data(source)) for source in self.sources)
        javac = (
            *("javac", "-encoding", "UTF-8" if is_utf8 else "ISO-8859-1", "-d", self.classes),
            *("-cp", _PATH_SEPARATOR.join(self.jars or ["."])),
            *("-sourcepath", _PATH_SEPARATOR.join(source_path)),
            *(argument(source, self.folder) for source in chosen),
        )
        return (*antlr, AND_THEN, *javac) if antlr else javac

    def _antlr_command(self) -> Command:
        """The command that generates a parser, if the sources use one that was not handed in."""
        files, sources = self.files, self.sources
        grammars = sorted(
            files.ending(".g4"), key=lambda name: not name.is_relative_to(self.folder)
        )
        for grammar in grammars:
            language = grammar.stem.removesuffix("Parser")
            parser = f"{language}Parser"
            users = [x for x in sources if re.search(rf"\b{re.escape(parser)}\b", files.text(x))]
            if not users or any(source.stem == parser for source in sources):
                continue
            command = [
                "java",
                "-cp",
                _PATH_SEPARATOR.join(self.jars),
                "org.antlr.v4.Tool",
                "-visitor",
            ]
            package = _package(grammar, files)
            if not package and (package := self._package_imported_for(parser, users[0])):
                command += "-package", package
            command += "-Xexact-output-dir", "-o", Name(_GENERATED, *package.split(".")).as_posix()
            parts = grammar.with_stem(f"{language}Lexer"), grammar
            return (*command, *(argument(x, self.folder) for x in parts if x in files.names))
        return ()

    def _package_imported_for(self, parser: str, user: Name) -> str:
        """The package in which a file expects to find the parser."""
        text, own_package = self.files.text(user), _package(user, self.files)
        if named := re.search(rf"import\s+([\w.]+)\.{re.escape(parser)}\b", text):
            return named[1]
        imported: list[str] = re.findall(r"import\s+(?!javax?\.|org\.antlr)([\w.]+)\.\*", text)
        present = {_package(source, self.files) for source in self.sources}
        if missing := [package for package in imported if package not in present]:
            return missing[0]
        return imported[0] if imported and not own_package else own_package


def _package(source: Name, files: Files) -> str:
    found = re.search(r"(?m)(?:^|\{)\s*package\s+([\w.]+)\s*;", files.text(source))
    return found[1] if found else ""


def _class_name(source: Name, files: Files) -> str:
    return f"{_package(source, files)}.{source.stem}".lstrip(".")


def _source_root(source: Name, files: Files) -> Name:
    package = tuple(filter(None, _package(source, files).split(".")))
    is_in_its_packages_folder = package and source.parent.parts[-len(package) :] == package
    return source.parents[len(package)] if is_in_its_packages_folder else source.parent


def _libraries(files: Files, mains: list[Name]) -> list[Name]:
    """The jars that were handed in, apart from any that holds an old build of the project."""
    own_classes = {_class_name(main, files).replace(".", "/") + ".class" for main in mains}
    return [
        jar for jar in files.ending(".jar") if own_classes.isdisjoint(_members(files.root / jar))
    ]


def _members(jar: Path) -> list[str]:
    with suppress(BadZipFile, OSError), ZipFile(jar) as archive:
        return archive.namelist()
    return []


def _is_utf8(data: bytes) -> bool:
    return data.decode(errors="ignore").encode() == data
