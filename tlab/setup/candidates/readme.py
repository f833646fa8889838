"""Command lines in a README. It is a stranger's text: only how to start a file is taken from it."""

import re
from collections.abc import Iterator

from tlab.grading.plan import Command
from tlab.setup.candidates.programs import Files, Name, Program, argument, likelihood

_LINE = re.compile(
    r"(?m)(?P<piped>\|\s*)?(?<![\w./-])(?P<runner>(?:python|py)[\d.]*(?:\.exe)? +(?:-m +)?|node +"
    r"|java +-jar +|(?:ba)?sh +|(?=\./))(?P<file>[\w./\\-]+)(?P<rest>[^`\n;&|#]*)"
)
_WORD = re.compile(r"\[[^\]]*\]|<[^<>]*>|[<>] *\S+|\S+")


def programs(files: Files, python: str) -> Iterator[Program]:
    for readme in files.names:
        if not re.match(r"(?i)readme|leia", readme.name):
            continue
        for line in _LINE.finditer(files.text(readme)):
            runner, named = line["runner"].split(), line["file"].replace("\\", "/")
            arguments = _arguments(line["rest"], is_piped=bool(line["piped"]))
            place = _find(named, "-m" in runner, readme.parent, files)
            if arguments is None or place is None:
                continue
            file, folder = place
            start = [python, *runner[1:]] if runner and runner[0].startswith("py") else runner
            if "-m" in runner:
                start.append(named)
            else:  # a script from Windows may not be executable
                start = start or ({".py": [python], ".sh": ["bash"]}.get(file.suffix, []))
                start.append(argument(file, folder) if start else f"./{argument(file, folder)}")
            beside = (n for n in files.ending(file.suffix, ".py") if n.is_relative_to(file.parent))
            score = likelihood(file, "\n".join(map(files.text, beside))) + 2.5
            yield Program(file, folder, start, files.text(file), score, arguments=[arguments])


def _find(named: str, is_module: bool, home: Name, files: Files) -> tuple[Name, Name] | None:
    """The file, and the folder from which that name leads to it."""
    module = named.replace(".", "/")
    for path in [Name(f"{module}.py"), Name(module, "__main__.py")] if is_module else [Name(named)]:
        size = len(path.parts)
        for file in sorted(files.names, key=lambda name: len(name.parts)):
            is_stale = files.data(file).startswith(b"\x7fELF") if file.name == path.name else False
            if (
                size
                and file.parts[-size:] == path.parts
                and file.is_relative_to(home)
                and not is_stale
            ):
                return file, file.parents[size - 1]
    return None


def _arguments(text: str, *, is_piped: bool) -> Command | None:
    """Options and plain words stay, and files become placeholders. None if it takes no source."""
    arguments: Command = []
    places = ["{out}"] if is_piped else ["{src}", "{out}"]
    for word in _WORD.findall(text.replace("\\[", "[")):
        if word.startswith("<") and not word.endswith(">"):
            is_piped, places = True, ["{out}"]
        elif word[0] in "[>":
            continue
        elif re.fullmatch(r"--?\w[\w=-]*|[a-z]{2,12}", word):
            arguments.append(word)
        elif places:
            flag = "".join(re.findall(r"^--?[\w-]+=", word))
            is_output = (
                re.match(r"-o\b|--out", flag or "".join(arguments[-1:])) and "{out}" in places
            )
            arguments.append(flag + places.pop(-1 if is_output else 0))
    return arguments if is_piped or "{src}" in " ".join(arguments) else None
