"""The judge starts no process, so it is tested on records that are made by hand."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tlab.grading.cases.expectations import ErrorKind, Expectation
from tlab.grading.causes import Reason, cause
from tlab.grading.evidence.crashes import sift
from tlab.grading.evidence.records import WORD, CodeLeft, Evidence, SourceEchoes, StageEvidence
from tlab.grading.execution.own_code import OwnCode
from tlab.grading.execution.records import Certainty, Exit, Limit, Stage
from tlab.grading.marking.endings import Ending, ending_of
from tlab.grading.marking.habits import Habits
from tlab.grading.marking.judge import Outcome, rule, rule_on_endings
from tlab.grading.reports.wording import sentence

PASS, FAIL, NO_MARK = Outcome
REJECTED, RUN_TIME = ErrorKind


def evidence(stem, first, second=None, error=None, diff="", err=(), source="", **expected):
    expected = {"status": None if error else 0, "has_output": not error, **expected}
    echoes = SourceEchoes(
        stem, frozenset(source.split("\n")), frozenset(WORD.findall(source.lower()))
    )
    expectation = Expectation(error, message_parts=tuple(err), **expected)
    return Evidence(f"{stem}.pas", expectation, None, first, second, diff, echoes=echoes)


def stage(kind, status=0, output="", errors="", limit=None, **rest):
    streams = (tuple(filter(None, text.split("\n"))) for text in (output, errors))
    return StageEvidence(kind, Exit(status, limit), *streams, **rest)


def compiler(status=0, output="", errors="", code="", certainty=Certainty.SURE, **rest):
    left = CodeLeft(certainty, code) if code else CodeLeft()
    return stage(Stage.COMPILER, status, output, errors, code=left, **rest)


def vm(status=0, output="", errors="", **rest):
    return stage(Stage.VM, status, output, errors, **rest)


def valid(stem, milliseconds):
    banner = f"Compiling {stem}.pas to {stem}.tbc\nUnit {stem} took {milliseconds} ms"
    return evidence(stem, compiler(0, banner, "LALR: 3 conflicts", ".tbc"), vm(1, "Bye", "VM 1.0"))


VALID = [valid("sum", 12.5), valid("max", 9)]
HABITS = Habits(VALID)
USUAL = "Compiling bad.pas to bad.tbc\nUnit bad took 7 ms"


@pytest.mark.parametrize(
    ("run", "ending"),
    [
        (compiler(0, USUAL, "LALR: 3 conflicts", ".tbc"), Ending.WENT_ON),
        (compiler(0, USUAL), Ending.SILENT),
        (compiler(1, USUAL, "^^^\n-----\n42"), Ending.SILENT),
        (compiler(0, USUAL + "\nno such label"), Ending.REPORTED),
        (compiler(0, "", "rótulo estranho"), Ending.REPORTED),
        (compiler(0, "", "LALR: 4 conflicts"), Ending.UNCLEAR),
        (compiler(0, "", "no such label", ".tbc"), Ending.WENT_ON_AFTER_MESSAGE),
        (compiler(2, "", "no such label", ".tbc"), Ending.REPORTED),
        (compiler(0, "no such label", "", ".log", Certainty.POSSIBLE), Ending.REPORTED),
        (
            compiler(0, "no such label", "", ".tbc", Certainty.POSSIBLE),
            Ending.WENT_ON_AFTER_MESSAGE,
        ),
        (compiler(1, USUAL, crash="KeyError"), Ending.CRASHED),
        (compiler(1, "no such label", crash="KeyError"), Ending.CRASHED_AFTER_MESSAGE),
        (compiler(None, "no such label", limit=Limit.TIME), Ending.OVER_A_LIMIT),
        (vm(1, "Bye", "VM 1.0"), Ending.WENT_ON),
        (vm(0), Ending.SILENT),
        (vm(1, "Infinity"), Ending.UNCLEAR_RESULT),
        (vm(0, "division by 0"), Ending.REPORTED),
        (vm(1, "", "division by 0"), Ending.REPORTED),
        (stage(Stage.OUR_VM, 0, errors="warning"), Ending.WENT_ON),
        (stage(Stage.OUR_VM, 1, errors="runtime error"), Ending.REPORTED),
    ],
)
def test_endings(run, ending):
    assert ending_of(run, HABITS.of(run.stage), evidence("bad", run, error=REJECTED)) is ending


@pytest.mark.parametrize("expects", [REJECTED, RUN_TIME])
def test_the_whole_table(expects):
    unclear = (
        Ending.UNCLEAR,
        Ending.UNCLEAR_RESULT,
        Ending.CRASHED_AFTER_MESSAGE,
        Ending.PARTIAL_CODE,
    )
    for first in Ending:
        for second in Ending:
            went_on = first in (Ending.WENT_ON, Ending.WENT_ON_AFTER_MESSAGE)
            reporter = first if expects is REJECTED else second if went_on else None
            wanted = (
                PASS if reporter is Ending.REPORTED else NO_MARK if reporter in unclear else FAIL
            )
            ruling = rule_on_endings(expects, first, second)
            assert (ruling.outcome, bool(ruling.causes)) == (wanted, wanted is not PASS)


TOOK_IT = compiler(0, code=".tbc")


@pytest.mark.parametrize(
    ("tried", "outcome", "words"),
    [
        (evidence("bad", compiler(0, "x is undeclared"), error=REJECTED, err=["undeclared"]), PASS, ""),
        (evidence("undeclared", compiler(0, "error in undeclared.pas"), error=REJECTED, err=["undeclared"]), FAIL, "lack"),
        (evidence("a", compiler(0, "a.pas:3: bad"), error=REJECTED, err=["a.pas:3"]), PASS, ""),
        (evidence("bad", compiler(0, "wrong", "LALR: 3 conflicts"), error=REJECTED, err=["LALR"]), FAIL, "lack"),
        (evidence("bad", compiler(0, "what is x?", code=".tbc"), vm(1), error=REJECTED, err=["x?"]), FAIL, "all the same"),
        (evidence("bad", TOOK_IT, vm(0, "", "no such label"), error=REJECTED), FAIL, "wrong stage"),
        (evidence("bad", compiler(1, "division by 0"), error=RUN_TIME), FAIL, "wrong stage"),
        (evidence("bad", TOOK_IT, vm(1, "Oops"), error=RUN_TIME), NO_MARK, "result"),
        (evidence("bad", TOOK_IT, vm(1, "Oops"), error=RUN_TIME, err=["Oops"]), PASS, ""),
        (evidence("bad", TOOK_IT, vm(1, "Oops"), error=RUN_TIME, output_holds_message=True), PASS, ""),
        (evidence("bad", TOOK_IT, vm(0, "Oops"), error=RUN_TIME, diff="- 1"), FAIL, ""),
        (evidence("bad", TOOK_IT, vm(3), status=3), PASS, ""),
        (evidence("bad", TOOK_IT, vm(2), status=3), FAIL, "2, not 3"),
        (VALID[0], FAIL, ""),
    ],
)  # fmt: skip
def test_rulings(tried, outcome, words):
    ruling = rule(tried, HABITS, ignore_status=False)
    assert (ruling.outcome, words in " ".join(map(sentence, ruling.causes))) == (outcome, True)


@pytest.mark.parametrize(
    ("others", "status", "err", "outcome"),
    [
        ([], 1, [], PASS),
        ([], 0, [], NO_MARK),
        ([], 0, ["label"], PASS),
        ([evidence("sum", compiler(1, "no"))], 1, ["label"], FAIL),
        ([evidence("sum", TOOK_IT, vm(), diff="- 1")], 0, [], PASS),
        # Half a program and a complaint about a valid source are not what it does when all is well.
        ([*VALID, evidence("hard", compiler(1, "no such label", code=".tbc"), vm(), diff="- 1")], 1, [], PASS),
    ],
)  # fmt: skip
def test_what_the_valid_cases_show(others, status, err, outcome):
    tried = evidence("bad", compiler(status, "no such label"), error=REJECTED, err=err)
    assert rule(tried, Habits([*others, tried]), ignore_status=False).outcome is outcome


def test_a_valid_case_that_ends_in_an_error_teaches_no_habit():
    tried = evidence("bad", TOOK_IT, vm(1, "", "empty stack"), error=RUN_TIME)
    right, late = evidence("a", TOOK_IT, vm()), evidence("b", TOOK_IT, vm(1, "", "empty stack"))
    assert rule(tried, Habits([right, late]), ignore_status=False).outcome is PASS
    wrong, silent = (
        evidence("a", TOOK_IT, vm(), diff="- 1"),
        evidence("b", TOOK_IT, vm(), has_output=False),
    )
    assert rule(tried, Habits([wrong, silent]), ignore_status=False).outcome is NO_MARK


def test_every_reason_has_a_sentence_and_students_are_told_of_no_option():
    for reason in Reason:
        assert sentence(cause(reason, "a", "b"))
    advice = [x for x in Reason if "--" in sentence(cause(x, "a", "b"), for_student=True)]
    first, last = (list(Reason).index(x) for x in (Reason.NAME_THE_PRODUCT, Reason.ALLOW_THE_PATH))
    assert set(advice) <= set(list(Reason)[first : last + 1])  # only the teacher's advice has any


# A right and a wrong program, crossed with the habits that real ones have.

NAMES = ["total", "count", "x", "erro", "failed", "unknown", "invalid", "media", "errorCount"]
OPERATORS = {"+": "PLUS", "-": "MINUS", "*": "TIMES", "(": "LPAREN", ")": "RPAREN", ":=": "ASSIGN"}
sources = st.lists(
    st.sampled_from([*NAMES, *OPERATORS]) | st.integers(0, 99).map(str), min_size=2, max_size=6
).map(" ".join)


def kind_of(token):
    return OPERATORS.get(token, "NUMBER" if token.isdigit() else "ID")


CHATTER = {
    "banner": lambda stem, source, errors: ["Compiler 2.1, by group 7", "No warranty"],
    "file": lambda stem, source, errors: [f"Reading {stem}.pas ({len(source)} bytes)"],
    "count": lambda stem, source, errors: [f"Errors: {errors}"],
    "conta": lambda stem, source, errors: [f"{errors} erros encontrados"],
    "echo": lambda stem, source, errors: [source],
    "token list": lambda stem, source, errors: [f"tokens: {source.split()}"],
    "token lines": lambda stem, source, errors: [f"LexToken({kind_of(x)},'{x}',1,{n})" for n, x in enumerate(source.split())],
    "token pairs": lambda stem, source, errors: ["Tokens", *(f"{kind_of(x)} {x}" for x in source.split())],
    "tree": lambda stem, source, errors: [f"{'  ' * n}+- node {x}" for n, x in enumerate(source.split())],
    "trace": lambda stem, source, errors: [f"{n}: stack {source.split()[:n]}" for n in range(len(source.split()) + 1)],
}  # fmt: skip
MESSAGES = [
    "line 3: syntax error", "Erro de sintaxe na linha 3", "zz: not found", "variável zz não declarada",
    "erreur : jeton inattendu", "Unexpected token", "SyntaxError: no", "Eroare: simbol nedefinit",
]  # fmt: skip


@settings(max_examples=400)
@given(
    habits=st.dictionaries(st.sampled_from(list(CHATTER)), st.sampled_from([0, 1]), max_size=4),
    texts=st.lists(sources, min_size=3, max_size=6, unique=True),
    message=st.sampled_from(MESSAGES),
    message_stream=st.sampled_from([0, 1]),
    usual_status=st.sampled_from([0, 1]),
    error_status=st.sampled_from([0, 1, 2]),
    wrong_ending=st.sampled_from(["goes on", "stops", "crashes"]),
    expects=st.sampled_from([REJECTED, RUN_TIME]),
)
def test_the_wrong_program_never_passes_and_the_right_one_never_fails(
    habits, texts, message, message_stream, usual_status, error_status, wrong_ending, expects
):
    def run(stem, source, status, *, error=None, reports=False, goes_on=True, crash=None):
        streams = [[], []]
        for name, stream in habits.items():
            streams[stream] += CHATTER[name](stem, source, int(reports))
        if reports:
            streams[message_stream].append(message)
        output, errors = map("\n".join, streams)
        if expects is RUN_TIME:
            return evidence(
                stem, TOOK_IT, vm(status, output, errors, crash=crash), error, source=source
            )
        first = compiler(status, output, errors, ".tbc" if goes_on else "", crash=crash)
        return evidence(stem, first, vm() if goes_on else None, error, source=source)

    bad, *good = texts
    learnt = Habits([run(f"good{n}", source, usual_status) for n, source in enumerate(good)])
    right = run("bad", bad, error_status, error=expects, reports=True, goes_on=False)
    wrong = {
        "goes on": run("bad", bad, usual_status, error=expects),
        "stops": run("bad", bad, error_status, error=expects, goes_on=False),
        "crashes": run("bad", bad, 1, error=expects, goes_on=False, crash="KeyError: 'zz'"),
    }[wrong_ending]
    assert rule(right, learnt, ignore_status=True).outcome is not FAIL
    assert rule(wrong, learnt, ignore_status=True).outcome is not PASS


@pytest.mark.parametrize(
    ("line", "is_crash"),
    [
        ("Error: 'total'", True),
        ("Sorry, 'total'", True),
        ("Unexpected token. Expecting: THEN, DO, ':'", False),
        ("expected ';', ')'", False),
        ("expected ';' or ')'", False),
    ],
)
def test_a_list_of_expected_tokens_is_no_caught_key_error(tmp_path, line, is_crash):
    (tmp_path / "main.py").write_text("try: main()\nexcept Exception as e: print(PREFIX, e)")
    assert bool(sift(line, OwnCode(lambda: tmp_path)).crash) == is_crash


@pytest.mark.parametrize(
    ("line", "ending"),
    [
        ("3:0 idiv Division by 0 error", Ending.REPORTED),
        ("divisão por zero erro", Ending.REPORTED),
        ("Finished with 1 error", Ending.REPORTED),
        ("Finished with 0 errors", Ending.UNCLEAR),
        ("Compilação concluída com sucesso", Ending.UNCLEAR),
    ],
)
def test_a_line_that_claims_success_is_no_message(line, ending):
    run = vm(2, errors=line)
    assert ending_of(run, HABITS.of(run.stage), evidence("bad", run, error=RUN_TIME)) is ending
