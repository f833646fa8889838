import pytest

from classroom import ONE, grade, lay_out, python, verdicts
from support import command
from tlab.grading.comparison.comparing import compare
from tlab.grading.comparison.options import Comparison
from tvm.base.encoding import decode, decode_output


@pytest.mark.parametrize(
    ("expected", "actual", "how", "is_same"),
    [
        ("1\n", "listing\n*** out ***\n1\n", {"output_after": r"\* out"}, True),
        ("other\n*** out ***\n1\n", "listing\n*** out ***\n1\n", {"output_after": r"\* out"}, True),
        ("1\n", "1\n", {"output_after": "out"}, True),
        ("1\n", "0\n1\n", {"output_after": "out"}, False),
        ("1\n", "1\nBye\n2\n", {"output_before": "^Bye$"}, True),
        ("1\n", "Bye\n1\n", {"output_before": "^Bye$"}, False),
        ("1\n", "--\n1\n--\n2\n", {"output_after": "--", "output_before": "--"}, True),
        ("= 1\nx\n= 2\n", "a\n= 1\n= 2\nb\n", {"only_lines": "^="}, True),
        ("= 1\n", "= 1\n= 2\n", {"only_lines": "^="}, False),
    ],
)
def test_cuts(expected, actual, how, is_same):
    assert (not compare(expected, actual, Comparison(**how)).diff) == is_same


@pytest.mark.parametrize(
    ("expected", "actual", "how", "is_same"),
    [
        ("a b\n", "a \t b \n", {"ignore_space_change": True}, True),
        ("a b\n", "ab\n", {"ignore_space_change": True}, False),
        ("a\nb\n", "a b\n", {"ignore_space_change": True}, False),
        ("TRUE Ação\n", "true AÇÃO\n", {"ignore_case": True}, True),
        ("ação\n", "acao\n", {"ignore_case": True}, False),
        ("x+100000\n", "x+100001\n", {"tolerance": 0.001}, False),
        ("v100000\n", "v100001\n", {"tolerance": 0.001}, False),
        ("1-100000.\n", "1-100001.\n", {"tolerance": 0.001}, False),
        ("x+100000.0\n", "x+100001\n", {"tolerance": 0.001}, True),
        ("0\n", "-0\n", {"tolerance": 0.0}, True),
        ("0.0\n", "-0.0\n", {"tolerance": 0.0}, True),
    ],
)
def test_looser_comparisons(expected, actual, how, is_same):
    assert (not compare(expected, actual, Comparison(**how)).diff) == is_same


def diff_of(expected, actual):
    return compare(*("".join(f"{x}\n" for x in text) for text in (expected, actual)), Comparison()).diff.split("\n")[1:]  # fmt: skip


def test_texts_with_as_many_lines_are_paired_line_with_line():
    assert [line for line in diff_of("11121111", "11111111") if line[0] in "+-"] == ["- 2", "+ 1"]


def test_dots_never_hide_a_single_line():
    assert diff_of("abcde", "") == ["- a", "- b", "- c", "- d", "- e"]
    assert diff_of("abcdef", "") == ["- a", "- b", "- c", "- d", "- ..."]


def test_lines_that_look_the_same_say_how_they_differ():
    assert "e + combining acute accent" in diff_of(["é"], ["e\u0301"])[-1]


def test_one_huge_line_that_is_wrong_at_its_end_is_wrong_output(tmp_path):
    script = "print('12.5 ' * 600_000 + '7')"
    lay_out(tmp_path, {"cases/p.x": "", "cases/p.out": "12.50 " * 600_000 + "8\n", "m.py": script})
    (case,) = grade(tmp_path, "--sources", "*.x", "--run", python("m.py"), "--tolerance", 0.01)
    assert case["verdict"] == "wrong output" and case["diff"].endswith("12.5·7")


ASK = 'pushs "n? " writes read pop 1 '


@pytest.mark.parametrize(
    ("code", "expected", "verdict"),
    [
        (ASK + 'pushs "ok" writes', "n? ok", "passed"),
        (ASK + 'writeln pushs "ok" writes', "n? ok", "passed"),
        (ASK + 'pushs "5\\nok" writes', "n? ok", "passed"),
        (ASK + 'pushs "5\\n" writes', "n? 5\n", "passed"),
        (ASK + "writeln " + ASK + 'pushs "é\\n" writes', "n? \nn? ", "passed"),
        (ASK + 'writeln writeln pushs "ok" writes', "n? ok", "wrong output"),
        (ASK + 'pushs "6\\nok" writes', "n? ok", "wrong output"),
        (ASK + 'pushs "5ok" writes', "n? ok", "wrong output"),
        (ASK + 'pushs "ok\\n" writes', "n? ok", "wrong output"),
        ('pushs "n? " writes writeln read pop 1', "n? ", "wrong output"),
    ],
)
def test_only_an_echo_is_forgiven(tmp_path, code, expected, verdict):
    lay_out(tmp_path / "cases", {"p.vm": code + " stop", "p.in": "5\r\né\r\n", "p.out": expected})
    assert verdicts(tmp_path, "--ignore-echo", "--profile", "ewvm") == {"p.vm": verdict}


def test_ignoring_the_echo_is_suggested_and_needs_our_machine(tmp_path):
    lay_out(tmp_path / "cases", {"p.vm": ASK + "writeln stop", "p.in": "5", "p.out": "n? "})
    assert grade(tmp_path, "--profile", "ewvm")[0]["message"].endswith("with --ignore-echo")
    done = command("tlab", "grade", "cases", "--ignore-echo", "--run", "x {src}", cwd=tmp_path)
    assert (done.returncode, b"needs our machine" in done.stderr) == (2, True)


@pytest.mark.parametrize(
    ("name", "right"),
    [("p.OUT", "p.out"), ("p.expected", "p.out"), ("p.out.txt", "p.out"), ("P.out", "p.out"),
     ("p.tasm.out", "p.out"), ("p.1.Out", "p.1.out"), ("p.IN", "p.in"), ("p.exit.txt", "p.exit")],
)  # fmt: skip
def test_a_near_name_is_not_passed_over(tmp_path, name, right):
    lay_out(tmp_path / "cases", {"p.tasm": ONE, name: "1\n"})
    (case,) = grade(tmp_path)
    assert (case["verdict"], case["message"].endswith(f"call it {right}")) == ("not graded", True)


def test_a_near_name_that_is_no_mistake(tmp_path):
    files = {"p.tasm": ONE, "p.out": "1\n", "p.expected": "", "p_in.tasm": ONE, "p_in.out": "1\n"}
    lay_out(tmp_path / "cases", files | {"p_input.txt": ONE, "p_input.out": "1\n"})
    assert list(verdicts(tmp_path).values()) == ["passed"] * 3


@pytest.mark.parametrize(
    ("data", "text"),
    [
        ("olá\né\n".encode() + b"\xe9\xe9\xe9\n", "olá\né\nééé\n"),
        ("olá ".encode() + b"\xff", "olá ÿ"),
        ("“É” ação".encode("cp1252"), "“É” ação"),
        (b"7\0\n", "7\0\n"),
        (b"7\0", "7\0"),
        (b"a\0b\0c\n", "a\0b\0c\n"),
        ("7\r\n".encode("utf-16-le"), "7\n"),
        ("7".encode("utf-16"), "7"),
    ],
)
def test_a_stray_byte_spoils_only_itself(data, text):
    assert decode_output(data) == text
    assert decode(data) == text or data == b"7\0"


def test_the_diff_blames_the_line_with_the_stray_byte(tmp_path):
    script = "import sys; sys.stdout.buffer.write('olá\\n'.encode() + b'7\\xff\\n')"
    lay_out(tmp_path, {"cases/p.x": "", "cases/p.out": "olá\n7\n", "m.py": script})
    (case,) = grade(tmp_path, "--sources", "*.x", "--run", python("m.py"))
    assert case["diff"].startswith("line 2 differs")
