"""Python files, and packages for -m."""

import re
from collections.abc import Iterator

from tlab.setup.candidates.programs import Files, Name, Program, argument, likelihood

_NEVER = ("__init__.py", "setup.py", "conftest.py", "parsetab.py", "lextab.py")
_TAKES_INPUT = re.compile(
    r"\bargv\b|argparse|\bclick\b|\btyper\b|fileinput|stdin|(?<![.\w])input\("
)
_DOES_SOMETHING = re.compile(
    r"(?m)^(?:if|for|while|with|try|raise)\b|^[\w.]+\(|^\w.*\b(?:open|parse)\("
)


def programs(files: Files, python: str) -> Iterator[Program]:
    sources = files.ending(".py")
    mains = (f for f in sources if f.name not in _NEVER and _DOES_SOMETHING.search(files.text(f)))
    reaches = {file: _reach(file, sources, files) for file in mains}
    takers = [file for file in reaches if _TAKES_INPUT.search(files.text(file))]
    for file, used in reaches.items():
        text, reach = files.text(file), "\n".join(map(files.text, used))
        score = likelihood(file, reach) + (2 if file in takers else 0)
        if any(file in reaches[taker][1:] for taker in takers):  # it is a part of another
            score -= 1.5
        hints = text if _TAKES_INPUT.search(text) else reach
        for folder, start, penalty in _starts(file, text):
            yield Program(file, folder, [python, *start], hints, score - penalty)


def _starts(file: Name, text: str) -> Iterator[tuple[Name, list[str], float]]:
    """From its own folder, and from those above it, which its imports or its paths may need."""
    imported = re.findall(r"(?m)^\s*(?:from|import) +(\.|\w+)", text)
    if "." not in imported:
        yield file.parent, [argument(file, file.parent)], 0
    for height, folder in enumerate(file.parents[1:3], 1):
        parts = file.relative_to(folder).with_suffix("").parts
        if ("." in imported or parts[0] in imported) and all(map(str.isidentifier, parts)):
            yield folder, ["-m", ".".join(parts).removesuffix(".__main__")], height / 10
        elif height == 1:
            yield folder, [argument(file, folder)], 3


def _reach(file: Name, sources: list[Name], files: Files) -> list[Name]:
    """The file and those that it imports, near enough."""
    found = [file]
    for importer in found:
        lines = re.findall(r"(?m)^\s*(?:from|import) .*", files.text(importer))
        words = set(re.findall(r"\w+", " ".join(lines)))
        for word in sorted(words):
            named = [
                s for s in sources if word == (s.parent.name if s.stem == "__init__" else s.stem)
            ]
            near = [s for s in named if s.is_relative_to(importer.parent)] or named
            found += (source for source in near if source not in found)
    return found
