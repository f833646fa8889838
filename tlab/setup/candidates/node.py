"""Proposes the JavaScript files that take arguments or read their standard input."""

import re
from collections.abc import Iterator

from tlab.setup.candidates.programs import Files, Program, argument, likelihood

_TAKES_INPUT = re.compile(r"process\.(?:argv|stdin)|readFileSync\(\s*(?:0|.\/dev\/stdin)")


def programs(files: Files) -> Iterator[Program]:
    """A program for each such file, started by node from the file's own folder."""
    sources = files.ending(".js", ".mjs", ".cjs")
    for file in sources:
        if _TAKES_INPUT.search(files.text(file)):
            near = (files.text(other) for other in sources if other.is_relative_to(file.parent))
            score = likelihood(file, "\n".join(near)) + 2
            start = "node", argument(file, file.parent)
            yield Program(file, file.parent, start, files.text(file), score)
