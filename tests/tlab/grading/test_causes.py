"""From a wrong output to its cause: the place, the pages, hidden cases and kept failures."""

import html
import json
import re
import shlex
from urllib.parse import parse_qs

import pytest

from classroom import (
    CLASS,
    PRELUDE,
    PRINTS,
    by_student,
    grade,
    lay_out,
    numbers,
    posix_only,
    python,
)
from support import command, lines

PROGRAMS = {
    "p.tasm": ("iconst 1 | iprint | iconst 23 | iprint | halt", "1\n24\n"),
    "p.vm": ('pushs "é" | writes | pushi 23 | writei | stop', "é24"),
    "p.mvd": ("LDC 1 | PRN | LDC 23 | PRN | HLT", "1\n24\n"),
    "p.atomc": ("PUSH.i 1 | SHOW.i | PUSH.i 23 | SHOW.i | HALT", "1\n24\n"),
}


@pytest.mark.parametrize("name", PROGRAMS)
@pytest.mark.parametrize("engine", ["auto", "native"])
def test_the_place_on_each_machine(tmp_path, name, engine):
    source, expected = PROGRAMS[name]
    lay_out(tmp_path / "cases", {name: lines(source), "p.out": expected})
    message = grade(tmp_path, "--engine", engine)[0]["message"]
    assert f"printed by step 4\n  at {name}:4 (instruction 3:" in message
    lay_out(tmp_path / "cases", {"p.out": expected.replace("24", "23") + "more"})
    assert f"ended at step 5\n  at {name}:5 " in grade(tmp_path)[0]["message"]


@pytest.mark.parametrize(
    ("pieces", "expected", "flags", "wrong"),
    [
        (["a", " ", "\\n", "c"], "a\nb", ["--ignore-trailing-space"], 3),
        (["a", " ", " ", "b"], "a\n", ["--ignore-trailing-space"], 3),
        (["\\n", "a\\n", "c"], "a\nb", ["--ignore-blank-lines"], 2),
        (["1.001", " ", "3"], "1.0 2", ["--tolerance", "0.01"], 2),
        (["x\\n", "--\\n", "a", "c"], "ab", ["--output-after", "--"], 3),
        (["x\\n", "=a\\n", "y\\n", "=c\\n"], "=a\n=b\n", ["--only-lines", "="], 3),
        (["?", "READ", "5\\n", "a", "c"], "?ab", ["--ignore-echo"], 4),
        (["x\\n", "a\\n", "-8\\n", "c\\n"], "a\n8\nc\n", ["--ignore-extra-lines"], 2),
    ],
)
def test_the_place_is_the_first_difference_that_counts(tmp_path, pieces, expected, flags, wrong):
    code = "".join("read\n" if text == "READ" else f'pushs "{text}" writes\n' for text in pieces)
    lay_out(tmp_path / "cases", {"p.vm": code + "stop", "p.out": expected, "p.in": "5"})
    assert f"at p.vm:{wrong + 1} " in grade(tmp_path, *flags)[0]["message"]


def link_of(tmp_path, *flags):
    cases = grade(tmp_path, "--feedback", "p", "--debugger", "https://example.org/", *flags)
    (page,) = (tmp_path / "p").iterdir()
    (link,) = re.findall(r'href="https://example.org/#(.*?)"', page.read_text())
    return cases[0]["message"], parse_qs(html.unescape(link))


def test_a_program_that_stops_short_ended_at_its_last_step(tmp_path):
    code = lines("start | pushi 1 | writei | jump e | stop | e:")
    lay_out(tmp_path / "cases", {"p.vm": code, "p.out": "12"})
    message, fields = link_of(tmp_path, "--profile", "ewvm")
    assert "ended at step 4\n  at p.vm:4 (instruction 3: JUMP" in message
    assert fields["step"] == ["3"]
    assert link_of(tmp_path, "--profile", "classic")[1]["step"] == ["3"]  # where it is an error


def test_an_endless_loop_has_no_step_to_go_to(tmp_path):
    lay_out(tmp_path / "cases", {"p.vm": "a: jump a", "p.out": "1"})
    assert "step" not in link_of(tmp_path, "--max-steps", "1000")[1]


@pytest.mark.parametrize("flags", [[], ["--machine", "t"], ["--profile", "ewvm"]])
def test_c_is_compiled_when_there_is_no_command(tmp_path, flags):
    files = {"bad.c": "show_i(n);", "bad.exit": "1", "good.c": "show_i(6 * 7);", "good.out": "42\n"}
    files |= {"wrong.c": "show_i(1);\nshow_i(3);", "wrong.out": "1\n2\n"}
    lay_out(tmp_path / "cases", files)
    cases = grade(tmp_path, "--sources", "*.c", *flags)
    assert [case["verdict"] for case in cases] == ["passed", "passed", "wrong output"]
    assert "from wrong.c:2: show_i(3);" in cases[2]["message"]
    assert command("tlab", "grade", "cases/good.c", *flags, cwd=tmp_path).returncode == 0
    fields = link_of(tmp_path, "--sources", "wrong.c", *flags)[1]
    assert (fields["language"], fields["text"]) == (["c"], [files["wrong.c"]])


MARKED = PRELUDE + "print(f'// @line 1 \"{source.name}\"\\n// <b>\\n' + code.replace('writei', 'pushi 1 add writei')); print('saw', source.read_text(), 'x' * len(code), file=sys.stderr)"  # fmt: skip
SITE = "--debugger", "https://example.org/site/"


@pytest.fixture
def course(tmp_path):
    secret = {"cases/secret.pas": "31337", "cases/secret.out": "31337\n", "cases/secret.in": "hush"}
    lay_out(tmp_path, numbers(1) | secret | {"cases/1.in": "<i>"})
    lay_out(tmp_path, {"class/ana/main.py": MARKED, "class/rui/main.py": PRINTS})
    return tmp_path


def test_the_page_has_the_texts_and_a_link_and_nothing_of_a_hidden_case(course):
    flags = "--feedback", "p", "--hide", "secret*", "--student", "a*", "--gradescope", "g.json"
    cases = grade(course, *CLASS, *SITE, *flags)
    assert by_student(cases) == {"ana": {"wrong output"}} and "31338" in cases[1]["diff"]
    assert "from 1.pas:1: 1" in cases[0]["message"]
    page, results = (course / "p/ana.html").read_text(), (course / "g.json").read_text()
    assert re.findall("<summary>(.*?)<", page) == ["Source", "Input", "Your compiler&#x27;s code"]
    assert not re.search("<script|<b>|<i>", page) and not re.search("3133|hush", page + results)
    assert [test.get("visibility") for test in json.loads(results)["tests"]] == [
        None,
        "after_published",
    ]
    (link,) = re.findall(r'href="https://example.org/site/#(.*?)"', page)
    fields = parse_qs(html.unescape(link))
    assert (fields["step"], fields["input"], fields["expected"]) == (["3"], ["<i>"], ["1\n"])


@pytest.mark.parametrize("report", ["--feedback", "--gradescope"])
def test_students_get_nothing_if_a_pattern_hides_no_case(course, report):
    flags = "tlab", "grade", "cases", *CLASS, "--student", "ana", report, "p"
    done = command(*flags, "--hide", "cases/secret*", cwd=course)
    assert (done.returncode, (course / "p").exists()) == (2, False)
    assert command(*flags, "--hide", "", cwd=course).returncode == 1


def test_a_long_code_is_cut_around_the_place_and_gets_no_link(course):
    lay_out(
        course, {"class/ana/main.py": PRELUDE + "print('nop\\n' * 30000 + 'pushi 7 writei stop')"}
    )
    grade(course, *CLASS, *SITE, "--feedback", "p")
    page = (course / "p/ana.html").read_text()
    assert ("too long" in page, "example.org" in page, len(page) < 20_000) == (True, False, True)
    assert "<mark>&gt;30001  pushi 7 writei stop</mark>" in page


def test_a_failed_build_is_said_once(course):
    grade(course, *CLASS, "--build", python("-c", "\"exit('no' + 'pe')\""), "--feedback", "p")
    assert (course / "p/ana.html").read_text().count("nope") == 1


@posix_only
def test_a_kept_failure_can_be_repeated(course):
    marks = '[students.ana.marks]\n"secret.pas" = 0.5'
    lay_out(course, {"class.toml": 'json = "r.json"\nkeep = "kept"\n' + marks})
    command("tlab", "grade", "cases", *CLASS, "--config", "class.toml", "--ignore-echo", cwd=course)
    assert [path.name for path in (course / "kept").iterdir()] == ["ana"]
    kept = {path.name: path.read_text() for path in (course / "kept/ana/1.pas").iterdir()}
    assert (kept["1.pas"], kept["input"], kept["run.stdout"]) == ("1\n", "<i>", "2\n")
    assert "pushi 1 add" in kept["code.vm"] and "saw 1" in kept["compile.stderr"]
    before = (course / "r.json").read_text()
    (_, folder), again = map(shlex.split, kept["command"].splitlines())
    done = command(*again, cwd=folder)
    assert (
        done.stdout.endswith(b"0 passed, 1 failed\n") and (course / "r.json").read_text() == before
    )


@pytest.mark.parametrize(
    "flags", [["--student", "anna"], ["--keep", "cases/k"], ["--keep", "class/k"], ["--debugger", "javascript:x"]]
)  # fmt: skip
def test_wrong_usage(course, flags):
    done = command("tlab", "grade", "cases", *CLASS, *flags, cwd=course)
    assert (done.returncode, done.stdout) == (2, b"")
