"""Finds the instruction that printed the first wrong character of a run on our machine."""

from copy import copy
from dataclasses import dataclass

from tlab.grading.code import Code
from tlab.grading.runs import Run
from tvm.bytecode.places import position
from tvm.runtime.options import Options


@dataclass
class Culprit:
    address: int
    steps: int  # those done before it
    account: str = ""


def find(code: Code, run: Run, place: int, typed: bytes, options: Options) -> Culprit | None:
    """`place` counts the characters of the run's output that were right."""
    program = code.program
    if program is None or run.steps is None or options.trace:
        return None
    options.limits = copy(options.limits)
    if place < len(run.output):
        # A run that may print only what was right stops on the instruction that prints more.
        options.limits.max_output = len(run.output[:place].encode())
        again = code.run(typed, options)
        if again.limit != "output" or again.steps is None or (options.course and not again.steps):
            return None
        culprit = Culprit(again.address, again.steps)
        what = f"the first wrong character was printed by step {again.steps + 1}"
    elif run.limit in ("time", "steps"):  # the place is chance, and out of a debugger's reach
        return None
    elif run.status:  # its error says where it ended; running off the end is not a step
        return Culprit(run.address, max(0, run.steps - (run.address == len(program.code))))
    else:
        options.limits.max_steps = max(0, run.steps - 1)
        again = code.run(typed, options)
        if again.limit != "steps" or again.steps is None:
            return None
        culprit = Culprit(again.address, again.steps)
        what = f"the output stops short: the program ended at step {run.steps}"
    origin = program.marks.origin(culprit.address) if program.marks else []
    culprit.account = "\n  ".join([what, position(program, culprit.address), *origin])
    return culprit
