"""Java classes that have a main, and how to build them."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from tlab.grading.plan import Command
from tlab.grading.students.commands import join_command
from tlab.setup.candidates.programs import Files, Name, Program, argument, likelihood

_CLASSES, _GENERATED = "built-classes", "built-parser"
_MAIN = re.compile(r"(?m)^[^/*\n]*\bstatic\s+(?:\w+\s+)*void\s+main\s*\(")


def programs(files: Files, given_jars: list[str]) -> Iterator[Program]:
    roots: dict[Name, list[Name]] = {}
    for source in files.ending(".java"):
        roots.setdefault(_root(source, files), []).append(source)
    for root, sources in roots.items():
        mains = [source for source in sources if _MAIN.search(files.text(source))]
        if not mains:
            continue
        folder = next((p.parent for p in [root, *root.parents] if p.name == "src"), root)
        classes = {
            main: ".".join(filter(None, [_package(main, files), main.stem])) for main in mains
        }
        own = {name.replace(".", "/") + ".class" for name in classes.values()}
        handed_in = [
            jar for jar in files.ending(".jar") if own.isdisjoint(_listing(files.root / jar))
        ]
        jars = [*(argument(jar, folder) for jar in handed_in), *given_jars]
        near = sorted((r for r in roots if r.is_relative_to(folder)), key=lambda r: r != root)
        builds = _builds(files, folder, {r: roots[r] for r in near}, mains, jars)
        reach = "\n".join(map(files.text, sources))
        for main, name in classes.items():
            start = ["java", "-cp", os.pathsep.join([_CLASSES, *jars]), name]
            yield Program(
                main, folder, start, files.text(main), likelihood(main, reach) + 2, builds
            )


def _builds(
    files: Files, folder: Name, roots: dict[Name, list[Name]], mains: list[Name], jars: list[str]
) -> list[Command]:
    """Only what the mains use; then every file, for one in the wrong folder; then fewer mains."""
    sources = [source for own in roots.values() for source in own]
    generate = _generating(files, folder, sources, jars)
    is_utf8 = all(files.data(s).decode(errors="ignore").encode() == files.data(s) for s in sources)
    path = [*(argument(root, folder) for root in roots), *([_GENERATED] if generate else [])]
    javac = ["javac", "-encoding", "UTF-8" if is_utf8 else "ISO-8859-1", "-d", _CLASSES]
    javac += ["-cp", os.pathsep.join(jars or ["."]), "-sourcepath", os.pathsep.join(path)]
    likeliest = sorted(mains, key=lambda main: -likelihood(main, ""))[:2]
    choices = dict.fromkeys(map(tuple, (mains, next(iter(roots.values())), sorted(likeliest))))
    builds = [[*javac, *(argument(source, folder) for source in chosen)] for chosen in choices]
    if generate:
        return [["sh", "-c", f"{join_command(generate)} && {join_command(b)}"] for b in builds]
    return builds


def _generating(files: Files, folder: Name, sources: list[Name], jars: list[str]) -> Command:
    """ANTLR's command, if the sources use a parser of which only the grammar came."""
    for grammar in sorted(files.ending(".g4"), key=lambda name: not name.is_relative_to(folder)):
        parser = grammar.stem.removesuffix("Parser") + "Parser"
        users = [s for s in sources if re.search(rf"\b{re.escape(parser)}\b", files.text(s))]
        if users and not any(source.stem == parser for source in sources):
            declared = _package(grammar, files)
            package = declared or _imported_from(parser, users[0], sources, files)
            command = ["java", "-cp", os.pathsep.join(jars), "org.antlr.v4.Tool", "-visitor"]
            command += ["-package", package] if package and not declared else []
            command += [
                "-Xexact-output-dir",
                "-o",
                Name(_GENERATED, *package.split(".")).as_posix(),
            ]
            lexer = grammar.with_stem(parser.removesuffix("Parser") + "Lexer")
            return [*command, *(argument(g, folder) for g in (lexer, grammar) if g in files.names)]
    return []


def _imported_from(parser: str, user: Name, sources: list[Name], files: Files) -> str:
    text = files.text(user)
    if named := re.search(rf"import\s+([\w.]+)\.{re.escape(parser)}\b", text):
        return named[1]
    present = {_package(source, files) for source in sources}
    whole: list[str] = re.findall(r"import\s+(?!javax?\.|org\.antlr)([\w.]+)\.\*", text)
    missing = [package for package in whole if package not in present]
    return (missing or ([] if _package(user, files) else whole) or [_package(user, files)])[0]


def _package(source: Name, files: Files) -> str:
    found = re.search(r"(?m)(?:^|\{)\s*package\s+([\w.]+)\s*;", files.text(source))
    return found[1] if found else ""


def _root(source: Name, files: Files) -> Name:
    """The folder in which its package starts."""
    package = tuple(filter(None, _package(source, files).split(".")))
    is_in_place = package and source.parent.parts[-len(package) :] == package
    return source.parents[len(package)] if is_in_place else source.parent


def _listing(jar: Path) -> list[str]:
    with suppress(BadZipFile, OSError), ZipFile(jar) as archive:
        return archive.namelist()
    return []
