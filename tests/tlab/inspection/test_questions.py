"""`tlab run --why`, `--steps` and `--hot-spots`, and the derivation after a run-time error."""

import json
import subprocess
import sys

import pytest

from support import command, command_line, write_bytecode, write_program
from tlab.inspection.tracking import LAST_STRETCH

SUBTRACTION = (
    'PUSHN 1 | // @line 3 "a.pas" | PUSHI 731 | STOREG 0 | // @line 4'
    " | PUSHI 5 | PUSHG 0 | SUB | WRITEI | STOP"
)
# It counts global 0 down from n. The steps are 3 + 8n, and then those of `end`.
COUNTDOWN = (
    "galloc 2 | iconst {n} | gstore 0 | loop: gload 0 | iconst 1 | isub | gstore 0"
    " | iconst 0 | gload 0 | ilt | jumpt loop | {end}"
)


def run(folder, text, *options, machine="t", input=b""):
    path = write_program(folder, text, machine, name="a")
    done = command("tlab", "run", path.name, "--no-warnings", *options, cwd=folder, input=input)
    return done.returncode, done.stdout.decode(), done.stderr.decode().splitlines()


def test_why_follows_a_printed_value_through_a_variable(tmp_path):
    assert run(tmp_path, SUBTRACTION, "--why", 7, machine="paris") == (
        0,
        "-726",
        [
            "-726 was printed by WRITEI at a.vm:9, from a.pas:4",
            "  -726 = SUB at a.vm:8, from a.pas:4",
            "    5 = PUSHI 5 at a.vm:6, from a.pas:4",
            "    731 = PUSHG 0 at a.vm:7, from a.pas:4, stored at a.vm:4, from a.pas:3",
            "      731 = PUSHI 731 at a.vm:3, from a.pas:3",
        ],
    )


def test_a_value_is_followed_through_the_heap_after_a_collection_has_moved_it(tmp_path):
    text = (
        "ALLOC 9 | POP 1 | ALLOC 3 | PUSHG 0 | PUSHI 2 | PUSHI 44 | STOREN"
        " | ALLOC 300000 | POP 1 | ALLOC 300000 | POP 1 | PUSHG 0 | LOAD 2 | WRITEI | STOP"
    )
    _, _, lines = run(tmp_path, text, "--why", 14, machine="paris")
    assert lines[1:3] == [
        "  44 = LOAD 2 at a.vm:13, stored at a.vm:7",
        "    44 = PUSHI 44 at a.vm:6",
    ]
    assert "    to find the cell to store in: 2 = PUSHI 2 at a.vm:5" in lines


@pytest.mark.parametrize(
    ("machine", "text", "step", "origin"),
    [
        ("t", "iconst 6 | call f | iprint | halt | f: lload -1 | retval 1", 5, "iconst 6"),
        (
            "atomc",
            "PUSH.i 6 | CALL f | SHOW.i | HALT | f: ENTER 0 | FPLOAD -2 | RET 1",
            6,
            "PUSH.i 6",
        ),
        ("mvd", "LDC 6 | STR 9 | CALL f | PRN | HLT | f NULL | LDV 9 | RETURNF", 7, "LDC 6"),
    ],
)
def test_a_value_is_followed_through_a_call(tmp_path, machine, text, step, origin):
    _, output, lines = run(tmp_path, text, "--why", step, machine=machine)
    assert output == "6\n"
    assert lines[0].startswith("6 was printed by")
    assert lines[-1].strip().startswith(f"6 = {origin} at")


def test_an_errors_operands_are_explained_from_the_same_input(tmp_path):
    text = "START | LDC 7 | RD | LDC 4 | SUB | DIVI | HLT"
    status, _, lines = run(tmp_path, text, machine="mvd", input=b"4\n")
    assert status == 1
    assert lines[-5:] == [
        "step 6 is DIVI at a.mvd:6",
        "  7 = LDC 7 at a.mvd:2",
        "  0 = SUB at a.mvd:5",
        "    4 = RD at a.mvd:3",
        "    4 = LDC 4 at a.mvd:4",
    ]


def test_a_run_that_cannot_be_repeated_is_not_explained_by_another_one(tmp_path):
    text = "PUSHI 9 | RANDOM | PUSHI 0 | DIV | STOP"
    assert "--why 4" in run(tmp_path, text, machine="paris")[2][-1]
    assert "PUSHI 0" in run(tmp_path, text, "--seed", 1, machine="paris")[2][-1]


def test_a_store_that_is_off_by_one_is_named(tmp_path):
    _, _, lines = run(tmp_path, "galloc 2 | iconst 5 | gstore 1 | gload 0 | iprint | halt")
    assert lines[-1] == (
        "note: gload 0 read a cell that was never set;"
        " the cell beside it was set by gstore 1 at a.tasm:3"
    )


def test_a_wrong_choice_is_followed_to_its_test(tmp_path):
    text = 'iconst 2 | iconst 1 | ilt | jumpf no | halt | no: sconst "no" | sprint | halt'
    _, _, lines = run(tmp_path, text, "--why", 6)
    assert lines[2:4] == [
        "  before that, jumpf no jumped at a.tasm:4",
        "    false = ilt at a.tasm:3",
    ]


@pytest.mark.parametrize("additions", [4, 5])
@pytest.mark.parametrize("has_marks", [False, True])
def test_a_test_does_not_crowd_out_an_operand(tmp_path, additions, has_marks):
    test = ["iconst 1", "iconst 2", "iadd", "iconst 9", "ilt", "jumpf end"]
    if has_marks:
        test = [f'// @line {line} "a.c" | {text}' for line, text in enumerate(test, 1)]
    total = "iconst 777 | " + "iconst 3 | iadd | " * additions
    text = f"{' | '.join(test)} | {total} iuminus | iprint | end: halt"
    _, _, lines = run(tmp_path, text, "--why", len(test) + 2 * additions + 3)
    shown = "\n".join(lines)
    assert "777 = iconst 777" in shown and shown.count("3 = iconst 3") == additions
    assert "before that, jumpf end did not jump" in shown


def test_after_a_long_run_only_the_last_stretch_is_followed(tmp_path):
    text = "galloc 2 | iconst 77 | gstore 1 | " + COUNTDOWN.format(
        n=500_000, end="gload 1 | iprint | halt"
    )
    last = 3 + 3 + 8 * 500_000 + 2
    status, output, lines = run(tmp_path, text, "--why", last)
    assert (status, output) == (0, "77\n")
    assert lines[1].startswith("  77 = gload 1 at a.tasm:15")
    assert f"before step {last - LAST_STRETCH + 1}" in lines[1]
    assert len(lines) <= 14


@pytest.mark.parametrize("engine", ["interp", "python", "native", "auto"])
def test_a_window_of_steps_is_the_same_on_every_engine(tmp_path, engine):
    first = 3 + 8 * 20_000 + 1  # 20,000 turns of the loop have been completed
    text = COUNTDOWN.format(n=30_000, end="halt")
    _, _, lines = run(tmp_path, text, "--steps", f"{first}:{first + 2}", "--engine", engine)
    assert [line.split() for line in lines] == [
        [str(first), "loop", "gload", "0", "a.tasm:4", "[10000]"],
        [str(first + 1), "loop+1", "iconst", "1", "a.tasm:5", "[10000,", "1]"],
        [str(first + 2), "loop+2", "isub", "a.tasm:6", "[9999]"],
    ]


def test_a_window_may_go_past_the_end_and_keeps_each_step_on_one_line(tmp_path):
    status, _, lines = run(tmp_path, r'sconst "a\nb\u001b" | halt', "--steps", "1:99")
    assert (status, len(lines)) == (0, 2)
    assert "\x1b" not in lines[0]


def test_hot_spots_add_up_the_steps(tmp_path):
    text = "call f | call f | halt | f: iconst 1 | pop 1 | ret 0"
    _, _, lines = run(tmp_path, text, "--hot-spots")
    rows = [line.split() for line in lines]
    assert rows[:3] == [
        ["steps", "by", "function"],
        ["6", "66.7%", "f"],
        ["3", "33.3%", "main", "program"],
    ]
    assert ["2", "22.2%", "a.tasm:4"] in rows and ["2", "22.2%", "call"] in rows


def test_hot_spots_go_by_label_without_functions_and_come_after_a_limit_too(tmp_path):
    text = COUNTDOWN.format(n=99, end="halt")
    status, _, lines = run(tmp_path, text, "--hot-spots", "--max-steps", 100)
    assert status == 4
    assert lines[lines.index("steps by label") + 1].split() == ["97", "97.0%", "loop"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--why", 4], "--why asks for step 4, but the run has only 3 steps"),
        (["--steps", "4:9"], "--steps asks for step 4, but the run has only 3 steps"),
        (["--why", 0], "from 1 up"),
        (["--steps", "3:2"], "runs backwards"),
        (["--steps", "0:2"], "the first step is number 1"),
        (["--steps", "a:b"], "needs two step numbers"),
        (["--why", 1, "--check"], "--check runs nothing"),
        (["--steps", "1:2", "--trace"], "--trace cannot be used with"),
    ],
)
def test_a_bad_question_gets_a_clear_error(tmp_path, options, message):
    status, _, lines = run(tmp_path, "iconst 1 | iprint | halt", *options)
    assert status == 2
    assert message in lines[0]


def test_a_failed_case_shows_the_diff_then_the_warnings_then_the_derivation(tmp_path):
    (tmp_path / "cases").mkdir()
    text = "JUMP a | a: PUSHI 1 | WRITEI | STOP | a: PUSHI 2 | WRITEI | STOP"
    write_program(tmp_path / "cases", text, "paris").with_suffix(".out").write_text("1")
    reports = ["--json", "r.json", "--junit", "r.xml", "--html", "r.html", "--keep", "kept"]
    screen = command("tlab", "grade", "cases", "--profile", "ewvm", *reports, cwd=tmp_path).stdout
    texts = [
        screen.decode(),
        *((tmp_path / x).read_text("utf-8") for x in ("r.xml", "r.html", "kept/p.vm/failure")),
    ]
    for shown in texts:
        parts = ["line 1 differs", "label a is already defined", "2 = PUSHI 2 at p.vm:5"]
        assert sorted(parts, key=shown.index) == parts
    (case,) = json.loads((tmp_path / "r.json").read_text())["cases"]
    assert "2 = PUSHI 2 at p.vm:5" in case["diagnosis"]


def test_a_hidden_case_shows_the_student_no_derivation(tmp_path):
    write_program(tmp_path, "iconst 31337 | iprint | halt").with_suffix(".out").write_text("1\n")
    done = command("tlab", "grade", "p.tasm", "--hide", "*", "--gradescope", "g.json", cwd=tmp_path)
    assert b"31337 = iconst" in done.stdout
    assert "31337" not in (tmp_path / "g.json").read_text()


@pytest.mark.parametrize(
    ("after", "expected"),
    [("WRITELN", "120\n"), ('PUSHS " apples" | WRITES', "120 apples"), ("NOP", "12.5")],
)
def test_a_number_that_ends_too_soon_is_the_value_to_derive(tmp_path, after, expected):
    path = write_program(tmp_path, f"PUSHI 3 | PUSHI 4 | MUL | WRITEI | {after} | STOP", "paris")
    path.with_suffix(".out").write_text(expected)
    assert b"12 = MUL at p.vm:3" in command("tlab", "grade", path).stdout


def test_a_variable_that_is_set_twice_is_not_blamed(tmp_path):
    text = "galloc 1 | iconst 5 | gstore 0 | iconst 6 | gstore 0 | gload 0 | iprint | halt"
    _, _, lines = run(tmp_path, text, "--why", 7)
    assert len(lines) == 3 and "gstore 0" not in "".join(lines)


@pytest.mark.parametrize(
    ("machine", "text", "step"),
    [
        ("t", "galloc 3 | iconst 1 | gstore 0 | iconst 2 | gstore 1 | iconst 3 | gstore 2 | gload 1 | iprint | gload 0 | iprint | gload 2 | iprint | halt", 9),
        ("paris", "PUSHN 2 | PUSHI 1 | STOREG 0 | PUSHI 2 | STOREG 1 | PUSHG 0 | WRITEI | PUSHG 1 | WRITEI | STOP", 7),
        ("mvd", "START | ALLOC 0,2 | LDC 1 | STR 0 | LDC 2 | STR 1 | LDV 0 | PRN | LDV 1 | PRN | HLT", 8),
        ("atomc", "PUSH.i 1 | STORE.i a | PUSH.i 2 | STORE.i b | LOAD.i a | SHOW.i | LOAD.i b | SHOW.i", 6),
        # The result is stored beside the argument, and the caller has yet to take it.
        ("paris", "PUSHI 0 | PUSHI 7 | PUSHA f | CALL | POP 1 | WRITEI | STOP | f: PUSHI 9 | STOREL -2 | PUSHL -1 | WRITEI | RETURN", 8),
    ],
)  # fmt: skip
def test_a_store_that_is_read_later_is_not_blamed(tmp_path, machine, text, step):
    _, _, lines = run(tmp_path, text, "--why", step, machine=machine)
    assert "was printed by" in lines[0]
    assert not [line for line in lines if line.startswith("note:")]


def test_a_store_that_nothing_can_read_is_named_beside_an_older_value(tmp_path):
    text = "galloc 2 | iconst 0 | gstore 0 | iconst 5 | gstore 1 | gload 0 | iprint | halt"
    _, _, lines = run(tmp_path, text, "--why", 7)
    assert lines[-1] == "note: nothing had read what was stored by gstore 1 at a.tasm:5"


def test_a_variable_that_alloc_has_only_reserved_counts_as_never_set(tmp_path):
    text = "START | ALLOC 0,2 | LDC 5 | STR 1 | LDV 0 | PRN | LDV 1 | PRN | HLT"
    _, _, lines = run(tmp_path, text, "--why", 6, machine="mvd")
    assert lines[-1].endswith("the cell beside it was set by STR 1 at a.mvd:4")


def test_a_result_that_is_stored_in_the_wrong_cell_is_named(tmp_path):
    text = (
        "PUSHI 0 | PUSHI 7 | PUSHA f | CALL | POP 1 | WRITEI | STOP"
        " | f: PUSHI 9 | STOREL -1 | RETURN"
    )
    _, _, lines = run(tmp_path, text, "--why", 9, machine="paris")
    assert lines[-1] == "note: nothing had read what was stored by STOREL -1 at a.vm:9"


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot tell that two pipes are one")
def test_an_answer_starts_a_line_when_both_streams_go_to_one_place(tmp_path):
    path = write_bytecode(tmp_path, "PUSHI 86 | WRITEI | STOP", "paris")
    both = subprocess.check_output(
        command_line("tlab", "run", path, "--why", 2), stderr=subprocess.STDOUT
    )
    assert both.startswith(b"86\n86 was printed by WRITEI at p.vm:2\n")
