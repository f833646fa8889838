"""Runs the sections named on the command line, or all of them."""

import os
import sys
import tempfile

from benchmarks.debugging import debugger
from benchmarks.grading import grader, kept_results, whole_class
from benchmarks.growth import allocating, assembler, compiler, lint, scaling
from benchmarks.inspecting import questions
from benchmarks.running import (
    getting_to_native,
    interpreter,
    other_shapes,
    programs,
    start_up,
    sweep,
)
from benchmarks.timing import HERE

SECTIONS = [
    start_up,
    programs,
    getting_to_native,
    interpreter,
    other_shapes,
    sweep,
    allocating,
    scaling,
    assembler,
    lint,
    compiler,
    questions,
    grader,
    whole_class,
    kept_results,
    debugger,
]


def main() -> None:
    names = [section.__name__ for section in SECTIONS]
    if not set(sys.argv[1:]) <= set(names):
        raise SystemExit(f"the sections are: {' '.join(names)}")
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for name, section in zip(names, SECTIONS, strict=True):
            if name in (sys.argv[1:] or names):
                print(name.replace("_", " "), flush=True)
                section()
        os.chdir(HERE)


main()
