"""Runs a failed case again, to see whether another profile, edition or comparison would pass it."""

from copy import copy
from dataclasses import replace

from tlab.grading.code import Code
from tlab.grading.comparing import match_output
from tlab.grading.expectations import Expectation
from tlab.grading.plan import Comparison
from tvm.runtime.options import EDITIONS, Options

MOST_STEPS = 1_000_000


def flag_that_mends(code: Code, expected: Expectation, options: Options, how: Comparison) -> str:
    program, typed = code.program, expected.case.read(".in")
    if program is None:
        return ""
    options.limits = copy(options.limits)
    options.limits.max_steps, options.limits.timeout = MOST_STEPS, 1
    tries = {}
    if typed and not how.ignore_echo:
        tries["--ignore-echo"] = code, options.edition, replace(how, ignore_echo=True)
    for profile in reversed(program.table.profiles):  # the most used is last
        if profile and profile != program.profile:
            tries[f"--profile {profile}"] = code.with_profile(profile), options.edition, how
    if program.profile not in program.table.profiles:  # an S file
        tries = {f"--edition {edition}": (code, edition, how) for edition in EDITIONS}
    for flag, (other, options.edition, comparison) in tries.items():
        run = other.run(typed, options, by_lines=comparison.ignore_echo)
        if run.status == 0 and not match_output(expected, run, comparison).diff:
            return flag
    return ""
