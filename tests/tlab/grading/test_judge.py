"""The judge starts no process, so it is tested as tables."""

from pathlib import Path

import pytest

from tlab.grading import judge
from tlab.grading.expectations import REJECTED, RUN_TIME_ERROR, Case, Expectation
from tlab.grading.habits import learn
from tlab.grading.judge import FAIL, NO_MARK, PASS, E
from tlab.grading.runs import Run, Stage, Trial


def trial(name, first, second=None, error="", diff="", err=(), **expected):
    case = Case(f"{name}.pas", Path(f"{name}.pas"), {}, Path(name))
    expected = {"status": None if error else 0, "has_output": not error, **expected}
    return Trial("s", Expectation(case, error=error, error_lines=list(err), **expected), first, second, diff)  # fmt: skip


def compiler(status=0, output="", errors="", code="", **rest):
    return Run(Stage.COMPILER, status, output, errors, code=code, **rest)


def vm(status=0, output="", errors="", **rest):
    return Run(Stage.VM, status, output, errors, **rest)


BANNERS = "Compiling sum.pas to /out/7/sum.tbc\nUnit sum took 12.5 ms"
VALID = trial("sum", compiler(0, BANNERS, "LALR: 3 conflicts", "sum.tbc"), vm(1, "Bye", "VM 1.0"))
HABITS = learn([VALID])
USUAL = "Compiling bad.pas to /out/88/bad.tbc\nUnit bad took 7 ms"


@pytest.mark.parametrize(
    ("run", "ending"),
    [
        (compiler(0, USUAL, "LALR: 12 conflicts", "bad.tbc"), E.ACCEPTED),
        (compiler(0, USUAL), E.SILENT),
        (compiler(1, USUAL, "^^^\n-----\n42"), E.SILENT),
        (compiler(0, USUAL + "\nno such label"), E.DIAGNOSED),
        (compiler(0, "", "no such label"), E.DIAGNOSED),
        (compiler(0, "", "no such label", "bad.tbc"), E.WARNED),
        (compiler(2, "", "no such label", "bad.tbc"), E.DIAGNOSED),
        (compiler(0, "no such label", "", "bad.log", may_be_litter=True), E.DIAGNOSED),
        (compiler(0, "no such label", "", "bad.tbc", may_be_litter=True), E.WARNED),
        (compiler(0, "no such label", "", "bad.tbc", crash="KeyError"), E.WARNED),
        (compiler(1, USUAL, crash="KeyError"), E.CRASHED),
        (compiler(1, "no such label", crash="KeyError"), E.CRASHED_LATE),
        (compiler(None, "no such label", limit="time"), E.OVER_A_LIMIT),
        (vm(1, "Bye", "VM 1.1"), E.ACCEPTED),
        (vm(0), E.SILENT),
        (vm(1, "Infinity"), E.UNCLEAR),
        (vm(0, "division by 0"), E.DIAGNOSED),
        (vm(1, "", "division by 0"), E.DIAGNOSED),
        (Run(Stage.OUR_VM, 0, errors="warning"), E.ACCEPTED),
        (Run(Stage.OUR_VM, 1, errors="runtime error"), E.DIAGNOSED),
        (None, E.NOT_RUN),
    ],
)
def test_endings(run, ending):
    assert judge.ending(run, judge.habit_of(run, HABITS), trial("bad", run)) is ending


@pytest.mark.parametrize("expects", [REJECTED, RUN_TIME_ERROR])
def test_the_whole_table(expects):
    for first in E:
        for second in E:
            took_it = first in (E.ACCEPTED, E.WARNED)
            if expects == REJECTED:
                passes, is_open = first is E.DIAGNOSED, first is E.CRASHED_LATE
            else:
                passes = took_it and second is E.DIAGNOSED
                is_open = took_it and second in (E.UNCLEAR, E.CRASHED_LATE)
            ruling, reason = judge.look_up(expects, first, second)
            assert ruling is (PASS if passes else NO_MARK if is_open else FAIL)
            assert bool(reason) != passes


TOOK_IT = compiler(0, code="bad.tbc")


@pytest.mark.parametrize(
    ("tried", "ruling", "reason"),
    [
        (trial("bad", compiler(0, "x is undeclared"), error=REJECTED, err=["undeclared"]), PASS, ""),
        (trial("undeclared", compiler(0, "error in undeclared.pas"), error=REJECTED, err=["undeclared"]), FAIL, "lack"),
        (trial("a", compiler(0, "a.pas:3: bad"), error=REJECTED, err=["a.pas:3"]), PASS, ""),
        (trial("bad", compiler(0, "bad", "LALR: 3 conflicts"), error=REJECTED, err=["LALR"]), FAIL, "lack"),
        (trial("bad", compiler(0, "x?", code="bad.tbc"), vm(1), error=REJECTED, err=["x?"]), FAIL, "all the same"),
        (trial("bad", TOOK_IT, vm(0, "", "no such label"), error=REJECTED), FAIL, "wrong stage"),
        (trial("bad", compiler(1, "division by 0"), error=RUN_TIME_ERROR), FAIL, "wrong stage"),
        (trial("bad", TOOK_IT, vm(1, "Oops"), error=RUN_TIME_ERROR), NO_MARK, "result"),
        (trial("bad", TOOK_IT, vm(1, "Oops"), error=RUN_TIME_ERROR, err=["Oops"]), PASS, ""),
        (trial("bad", TOOK_IT, vm(1, "Oops"), error=RUN_TIME_ERROR, output_holds_message=True), PASS, ""),
        (trial("bad", TOOK_IT, vm(0, "Oops"), error=RUN_TIME_ERROR, diff="- 1"), FAIL, ""),
        (trial("bad", TOOK_IT, vm(3), status=3), PASS, ""),
        (trial("bad", TOOK_IT, vm(2), status=3), FAIL, "2, not 3"),
        (VALID, FAIL, ""),
    ],
)  # fmt: skip
def test_rulings(tried, ruling, reason):
    found = judge.rule(tried, HABITS, ignore_status=False)
    assert (found[0], reason in found[1]) == (ruling, True)


@pytest.mark.parametrize(
    ("valid", "status", "err", "ruling"),
    [
        ([], 1, [], PASS),
        ([], 0, [], FAIL),
        ([], 0, ["label"], PASS),
        ([trial("sum", compiler(1, "no"))], 1, ["label"], FAIL),
        ([trial("sum", TOOK_IT, vm(), diff="- 1")], 0, [], PASS),
        # Half a program and a complaint about a valid source are not what it does when all is well.
        ([VALID, trial("hard", compiler(1, "no such label", code="hard.tbc"), vm(), diff="- 1")], 1, [], PASS),
    ],
)  # fmt: skip
def test_what_the_valid_cases_show(valid, status, err, ruling):
    tried = trial("bad", compiler(status, "no such label"), error=REJECTED, err=err)
    assert judge.rule(tried, learn([*valid, tried]), ignore_status=False)[0] is ruling


def test_a_valid_case_that_ends_in_an_error_teaches_no_habit():
    tried = trial("bad", TOOK_IT, vm(1, "", "empty stack"), error=RUN_TIME_ERROR)
    right, late = trial("a", TOOK_IT, vm()), trial("b", TOOK_IT, vm(1, "", "empty stack"))
    assert judge.rule(tried, learn([right, late]), ignore_status=False)[0] is PASS
    wrong, silent = (
        trial("a", TOOK_IT, vm(), diff="- 1"),
        trial("b", TOOK_IT, vm(), has_output=False),
    )
    assert judge.rule(tried, learn([wrong, silent]), ignore_status=False)[0] is FAIL
