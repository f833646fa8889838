"""The class's file, the points, and the reports."""

import csv
import json
import os
import sys
from xml.etree import ElementTree

import openpyxl
import pytest

from classroom import COMPILE, ONE, PRELUDE, lay_out, numbers, posix_only, python
from support import command

CONFIG = f"""
paths = ["cases"]
submissions = "class"
sources = ["*.pas"]
compile = '{python("main.py", "{src}")}'
json = "r.json"

[students."=joão"]
folder = "src"
run = '{python("whole.py", "{src}")}'

[points]
"*" = 0.1
"3.pas" = 2.5
"""


@pytest.fixture
def course(tmp_path):
    lay_out(tmp_path / "course", {
        **numbers(3),
        "class.toml": b"\xef\xbb\xbf" + CONFIG.replace("\n", "\r\n").encode(),
        "class/=joão/src/whole.py": PRELUDE + "print(int(source.read_text()))",
        "class/group2/main.py": PRELUDE + "print(code.replace('3', '4'))",
        "class/group2/class.toml": "timeout = 0.0001",
    })  # fmt: skip
    return tmp_path / "course"


def test_every_report_carries_the_points(course, tmp_path):
    flags = [
        "--csv",
        "r.csv",
        "--junit",
        "r.xml",
        "--html",
        "r.html",
        "--xlsx",
        "r.xlsx",
        "--feedback",
        "out/pages",
    ]
    done = command("tlab", "grade", "--config", "course/class.toml", *flags, cwd=tmp_path)
    assert (done.returncode, b"2/3     0.2/2.7" in done.stdout) == (1, True)
    report = json.loads((course / "r.json").read_text())
    assert [(case["points"], case["max_points"]) for case in report["cases"][3:]] == [
        (0.1, 0.1),
        (0.1, 0.1),
        (0, 2.5),
    ]
    assert report["students"] == [
        {"student": "=joão", "points": 2.7, "max_points": 2.7, "undecided_points": 0},
        {"student": "group2", "points": 0.2, "max_points": 2.7, "undecided_points": 0},
    ]
    assert [
        row[-2] for row in csv.reader((tmp_path / "r.csv").read_text("utf-8").splitlines())
    ] == ["points", "2.7", "0.2"]
    assert (
        ElementTree.parse(tmp_path / "r.xml")
        .find(".//property[@name='group2: points']")
        .get("value")
        == "0.2"
    )
    assert "0.2/2.7" in (tmp_path / "r.html").read_text("utf-8")
    sheet = openpyxl.load_workbook(tmp_path / "r.xlsx").active
    assert list(sheet.values)[1:] == [
        ("=joão", 2.7, 2.7, 0.1, 0.1, 2.5),
        ("group2", 0.2, 2.7, 0.1, 0.1, 0),
    ]
    assert sheet["A2"].data_type == "s"
    page = (tmp_path / "out/pages/group2.html").read_text("utf-8")
    assert ("0.2 of 2.7 points" in page, "joão" in page, "<ins>+ 4</ins>" in page) == (
        True,
        False,
        True,
    )
    assert len(os.listdir(tmp_path / "out/pages")) == 2


def test_the_command_line_wins(course):
    done = command(
        "tlab",
        "grade",
        "cases/1.pas",
        "--config",
        "class.toml",
        "--json",
        "-",
        "--folder",
        ".",
        cwd=course,
    )
    assert [case["verdict"] for case in json.loads(done.stdout)["cases"]] == [
        "not graded",
        "passed",
    ]
    assert "overrides folder for =joão" in done.stderr.decode()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("sources", "sorces", "did you mean sources?"),
        ("=joão", "=joao", "did you mean =joão?"),
        ("folder", "foldr", "did you mean folder?"),
        ('folder = "src"', "jobs = 2", "cannot differ by student"),
        ('json = "r.json"', 'timeout = "3"', "timeout: it must be a number"),
        ('json = "r.json"', "timeout = 0", "above 0"),
        ('json = "r.json"', 'engine = "fast"', "engine"),
        ('json = "r.json"', 'code-after = "("', "no regular expression"),
        ('folder = "src"', "skip = true", "the reason"),
        ('folder = "src"', 'marks = {"4.pas" = 1}', "no case 4.pas"),
        ('folder = "src"', 'marks = {"3.pas" = 3}', "at most 2.5"),
        ("2.5", "-1", "0 or more"),
        ('"3.pas"', "3.pas", "needs quotes"),
        ("[points]", "[points", "line 12"),
        ("json = ", "gradescope = ", "one submission"),
        ("r.json", "class.toml", "would overwrite"),
        ('json = "r.json"', 'feedback = "class/pages"', "never written to"),
    ],
)
def test_a_mistake_in_the_file(course, old, new, message):
    lay_out(course, {"class.toml": CONFIG.replace(old, new)})
    done = command("tlab", "grade", "--config", "class.toml", cwd=course)
    assert (done.returncode, done.stdout) == (2, b"")
    assert message in done.stderr.decode()


def test_gradescopes_file(tmp_path):
    lay_out(tmp_path, {"a.tasm": ONE, "a.out": "1\n", "b.tasm": ONE, "b.out": "2\n"})
    tests = json.loads(command("tlab", "grade", ".", "--gradescope", "-", cwd=tmp_path).stdout)[
        "tests"
    ]
    assert [(t["name"], t["score"], t["max_score"], t["status"]) for t in tests] == [
        ("a.tasm", 1, 1, "passed"),
        ("b.tasm", 0, 1, "failed"),
    ]
    assert "- 2\n+ 1" in tests[1]["output"]


@pytest.mark.parametrize(("broken", "times"), [("ab", 1), ("a", 0)])
def test_a_class_that_mostly_fails_to_start_is_remarked_on(tmp_path, broken, times):
    lay_out(
        tmp_path,
        numbers(2)
        | {
            f"class/{s}/{'x' if s in broken else 'main'}.py": PRELUDE + "print(code)" for s in "abc"
        },
    )
    done = command("tlab", "grade", "cases", *COMPILE, "--submissions", "class", cwd=tmp_path)
    assert done.stdout.count(b"the command is the likely cause") == times


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_a_report_that_cannot_be_written_costs_no_other(tmp_path):
    lay_out(tmp_path, {"p.tasm": ONE})
    done = command("tlab", "grade", ".", "--json", "/dev/full", "--html", "r.html", cwd=tmp_path)
    assert (done.returncode, b"cannot write /dev/full" in done.stderr) == (2, True)
    assert "p.tasm" in (tmp_path / "r.html").read_text("utf-8")


@posix_only
def test_a_private_report_stays_private(tmp_path):
    lay_out(tmp_path, {"p.tasm": ONE, "r.csv": ""})
    (tmp_path / "r.csv").chmod(0o600)
    command("tlab", "grade", ".", "--csv", "r.csv", cwd=tmp_path)
    status = (tmp_path / "r.csv").stat()
    assert (status.st_mode & 0o777, status.st_size > 0) == (0o600, True)


def test_no_mark_is_not_zero_and_the_teachers_marks_say_so(course):
    own = '[students.group2]\nskip = "late"\n[students.group2.marks]\n"3.pas" = 0.5\n'
    lay_out(course, {"class.toml": CONFIG + own})
    reports = "--xlsx", "r.xlsx", "--csv", "r.csv", "--junit", "r.xml", "--html", "r.html"
    done = command(
        "tlab", "grade", "--config", "class.toml", *reports, "--feedback", "p", cwd=course
    )
    assert b"group2   ?   ?   H  0/3     0.5/2.7 (0.2 undecided)" in done.stdout
    assert done.stdout.endswith(b"to decide:\n  late\n      group2: 1.pas, 2.pas\n")
    report = json.loads((course / "r.json").read_text())
    assert report["students"][1] == {"student": "group2", "points": 0.5, "max_points": 2.7, "undecided_points": 0.2}  # fmt: skip
    cells = openpyxl.load_workbook(course / "r.xlsx").active[3]
    assert [cell.value for cell in cells] == ["group2", 0.5, 2.7, None, None, 0.5, 0.2]
    assert (cells[3].fill.fill_type, "by hand" in cells[5].comment.text) == ("solid", True)
    for name in ("r.json", "r.csv", "r.xml", "r.html", "p/group2.html"):
        assert "set by hand" in (course / name).read_text("utf-8")


def test_gradescope_gets_no_score_where_there_is_no_mark(tmp_path):
    lay_out(tmp_path, {"a.tasm": ONE, "b.tasm": ONE, "b.exit": "?"})
    results = json.loads(command("tlab", "grade", ".", "--gradescope", "-", cwd=tmp_path).stdout)
    assert [test.keys() & {"score", "max_score", "status"} for test in results["tests"]] == [
        set()
    ] * 2
    assert "2 points" in results["output"]
