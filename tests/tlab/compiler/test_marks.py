"""Source marks: the `@line` comments that place a run-time error in a compiler's source."""

import json
import re

import pytest

from support import command, lines, translate, write_program
from tassembler import assemble

DIVIDES = "int f(int n) {\n    return 1 / n;\n}\nint x;\nf(x);\n"


@pytest.mark.parametrize("machine", ["atomc", "t", "paris", "mvd"])
def test_an_error_and_its_calls_are_placed_in_the_source(tmp_path, machine):
    (tmp_path / "p.c").write_text(DIVIDES)
    command("tlab", "compile", "p.c", "--machine", machine, "-o", "code", cwd=tmp_path)
    for name in ("p.c", "code"):
        errors = command("tlab", "run", name, "--machine", machine, cwd=tmp_path).stderr.decode()
        assert re.findall(r"(?m)^ *(from p\.c.*)", errors) == [
            "from p.c:2: return 1 / n;",
            "from p.c:5: f(x);",
        ]


@pytest.mark.parametrize(
    ("comment", "place"),
    [
        ("// @line 7", ("a.pas", 7)),
        ('#@line 7 "b.pas" x := "y"', ("b.pas", 7)),
        (r'; @line 7 "C:\work\..\b.pas"', ("b.pas", 7)),
        *(
            (f"// @line {rest}", ("a.pas", 1))
            for rest in ("", "x", "0", "-1", "7x", '7 "b', '7 ""', "9" * 5000)
        ),
        ('sconst "// @line 7"', ("a.pas", 1)),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_malformed_mark_is_only_a_comment(comment, place):
    program, report = translate(f'// @line 1 "a.pas" | tconst | {comment} | halt')
    assert (program.marks.place(len(program.code) - 1), report.render()) == (place, "")


def test_marks_leave_the_bytecode_as_it_was():
    assert assemble('// @line 3 "a.pas"\nhalt') == assemble("// nothing\nhalt")


def test_a_mark_reads_nothing_but_a_file_beside_the_assembly(tmp_path):
    (tmp_path / "secret").write_text("hidden")
    (tmp_path / "work").mkdir()
    source = write_program(tmp_path / "work", '// @line 1 "../secret" | iadd | halt')
    errors = command("tlab", "run", source).stderr
    assert (b"from secret:1\n" in errors, b"hidden" in errors) == (True, False)


@pytest.mark.parametrize(
    ("name", "shown"), [("p.pas", "from p.pas:2: write(1 div 0)\n"), ("p.out", "from p.out:2\n")]
)
def test_the_grader_shows_a_students_marks(tmp_path, name, shown):
    from sys import executable

    code = lines(f'// @line 2 "{name}" | pushi 1 pushi 0 div stop')
    for file, text in {
        "p.pas": "begin\n  write(1 div 0)\nend.",
        "p.out": "1\n2\n",
        "cc.py": f"print({code!r})",
    }.items():
        (tmp_path / file).write_text(text)
    done = command(
        "tlab",
        "grade",
        "p.pas",
        "--compile",
        f'"{executable}" cc.py',
        "--profile",
        "vms",
        "--json",
        "-",
        cwd=tmp_path,
    )
    assert shown in json.loads(done.stdout)["cases"][0]["message"]
