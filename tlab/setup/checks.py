"""Finds what the teacher should check, from how the winning recipe does on all the cases.

There are no thresholds. If an option would change even one verdict, the teacher hears of it.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from typing import TypeVar

from tlab.grading.execution.printed_code import classified_lines
from tlab.grading.execution.recipe import Recipe
from tlab.grading.marking.error_words import error_words
from tlab.grading.marking.grades import Verdict
from tlab.grading.trying import Tried
from tlab.setup.banners import NO_BANNER
from tlab.setup.findings import Check, Doubt

Key = TypeVar("Key", bound=Hashable)


def checks_on(recipe: Recipe, all_tried: list[Tried]) -> Iterator[Check]:
    """The doubts about one student's recipe."""
    grades = [tried.grade for tried in all_tried]
    valid = [tried.grade for tried in all_tried if tried.evidence.expectation.is_valid]
    if not any(grade.verdict is Verdict.PASSED or grade.suggestions for grade in valid):
        yield Check(Doubt.NO_VALID_CASE_PASSES)
        if option := _guessed_option(recipe):
            yield Check(Doubt.GUESS_MAY_BE_WRONG, tuple(x.case for x in valid), option=option)
    if recipe.code_after.startswith(NO_BANNER):
        yield Check(Doubt.NO_BANNER)

    suggested = ((grade.suggestions[0], grade.case) for grade in grades if grade.suggestions)
    for suggestion, cases in _cases_by(suggested):
        yield Check(Doubt.OPTIONS_WOULD_HELP, cases, suggestion=suggestion)
    for advice, cases in _cases_by((own, grade.case) for grade in valid for own in grade.advice):
        yield Check(Doubt.ADVICE, cases, cause=advice)

    without_code = [tried.grade.case for tried in all_tried if _has_lost_its_code(tried)]
    if 0 < len(without_code) < len(valid) and (option := _guessed_option(recipe)):
        yield Check(Doubt.GUESS_MAY_BE_WRONG, tuple(without_code), option=option)

    ungraded = (x for x in grades if x.verdict is Verdict.NOT_GRADED and not x.advice)
    for cause, cases in _cases_by((grade.causes[0], grade.case) for grade in ungraded):
        yield Check(Doubt.NOT_GRADED, cases, cause=cause)


def _cases_by(pairs: Iterable[tuple[Key, str]]) -> list[tuple[Key, tuple[str, ...]]]:
    """The cases that go with each key. The key with most cases comes first."""
    cases: dict[Key, list[str]] = defaultdict(list)
    for key, case in pairs:
        cases[key].append(case)
    return [(key, tuple(cases[key])) for key in sorted(cases, key=lambda key: -len(cases[key]))]


def _has_lost_its_code(tried: Tried) -> bool:
    """Whether a valid case has no usable code, though the compiler found nothing wrong with it."""
    grade, code = tried.grade, tried.attempt.code
    if grade.advice or not tried.evidence.expectation.is_valid:
        return False
    if grade.verdict is Verdict.REJECTED and code:
        return not all(is_code for _, is_code in classified_lines(code))
    if grade.verdict is not Verdict.COMPILER_FAILED:
        return False
    compiler = grade.stages[0]
    return compiler.exit.status == 0 and not any(map(error_words, compiler.lines))


def _guessed_option(recipe: Recipe) -> str:
    """The option, if any, that setup inferred from the probes and that may not fit every case."""
    if recipe.source_as and "{stem}" not in recipe.source_as:
        return "source_as"
    return next(
        (name for name in ("code_after", "code_before", "product") if getattr(recipe, name)), ""
    )
