"""Finds the profiles and editions under which our VM would print the expected output."""

from collections.abc import Iterator
from dataclasses import replace

from tlab.grading.causes import Option, Suggestion
from tlab.grading.comparison.loosening import options_that_match
from tlab.grading.comparison.options import Comparison
from tlab.grading.execution.our_tools import VmJob, program_of, run_once, with_limits
from tvm.runtime.options import EDITIONS

MAX_STEPS = 1_000_000  # a longer run is not repeated for the sake of a suggestion


def other_machine_that_matches(job: VmJob, expected: str, how: Comparison) -> Suggestion | None:
    """A profile or an edition that mends a valid case, with any other options that it needs."""
    job = replace(with_limits(job, max_steps=MAX_STEPS), records_reads=True)
    found = []
    for option, other_job in _alternatives(job):
        run = run_once(other_job)
        if run.exit.status == 0:
            more = options_that_match(expected, run.output, how, run.reads)
            if more is not None:
                found.append((option, *more))
    return min(found, key=len, default=None)


def _alternatives(job: VmJob) -> Iterator[tuple[Option, VmJob]]:
    """The same job on each other kind of its machine. What the teacher has named is not doubted."""
    code, program = job.code, program_of(job.code)
    if program is None:
        return
    profiles = program.table.profiles
    is_for_the_s_machine = program.profile not in profiles
    if is_for_the_s_machine and job.settings.edition is None:
        for edition in EDITIONS[1:]:
            settings = replace(job.settings, edition=edition)
            yield Option("edition", edition), replace(job, settings=settings)
    is_named = code.dialect.profile or code.case_folder in profiles
    if not (is_for_the_s_machine or is_named):
        for profile in reversed(profiles):  # the most used one is the last
            if profile and profile != program.profile:
                other_code = replace(code, dialect=replace(code.dialect, profile=profile))
                yield Option("profile", profile), replace(job, code=other_code)
