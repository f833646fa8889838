import csv
import json
import os
import re
import subprocess
import time
from xml.etree import ElementTree

import psutil
import pytest

import ctrl_c
from classroom import ECHO, ONE, contents, grade, has_ended, lay_out, posix_only, python, verdicts
from support import INPUTS, command, command_line, lines


def less_the_place(message):
    return re.sub(r"the (first wrong|output stops).*\n  at .*\n?", "", message)


def test_the_projects_own_inputs_pass():
    cases = grade(INPUTS, path=".")
    assert len(cases) > 100
    assert {case["verdict"] for case in cases} == {"passed"}


def test_each_verdict(tmp_path):
    expected = {
        "a.tasm": (ONE, "passed"),
        "b.tasm": (ONE.replace("1", "2"), "wrong output"),
        "c.tasm": ("oops", "rejected by the assembler"),
        "d.tasm": (lines("iadd | halt"), "run-time error"),
        "e.tasm": (lines("a: jump a | halt"), "over the time limit"),
        "f.tasm": (lines("galloc 2000000000 | halt"), "over the memory limit"),
        "g.tasm": (lines("a: iconst 1 | iprint | jump a | halt"), "over the output limit"),
    }
    lay_out(tmp_path / "cases", {name: source for name, (source, _) in expected.items()})
    lay_out(
        tmp_path / "cases",
        {name[0] + ".out": "1\n" for name in expected} | {"h.tasm": ONE, "README.txt": "add\nhi"},
    )
    before = contents(tmp_path)
    found = verdicts(tmp_path, "--timeout", "1", "--max-output", "1000")
    assert list(found.items()) == [(n, verdict) for n, (_, verdict) in expected.items()] + [
        ("h.tasm", "unchecked")
    ]
    assert verdicts(tmp_path, "--max-steps", "100")["e.tasm"] == "over the step limit"
    assert contents(tmp_path) == before


def test_exit_and_err_files(tmp_path):
    fault = lines("iadd | halt")
    lay_out(tmp_path / "cases", {
        "a.tasm": fault, "a.exit": "1\r\n", "a.err": "needs 2 elements\r\na.tasm:1\r\n",
        "b.tasm": fault, "b.exit": "1", "b.err": "division",
        "c.tasm": "halt", "c.exit": "1",
        "d.tasm": "halt", "d.exit": "one",
    })  # fmt: skip
    assert list(verdicts(tmp_path).values()) == [
        "passed",
        "wrong output",
        "wrong output",
        "not graded",
    ]


def test_several_inputs_a_parallel_tree_and_update(tmp_path):
    lay_out(tmp_path, {"cases/x/p.mvd": ECHO, "cases/x/p.2.in": "2", "cases/x/p.10.in": "x"})
    before = contents(tmp_path / "cases")
    assert set(verdicts(tmp_path, "--expected", "want", "--update").values()) == {"updated"}
    assert contents(tmp_path / "cases") == before
    recorded = {path.name: data for path, data in contents(tmp_path / "want/x").items()}
    assert recorded == {"p.2.out": b"2\n", "p.10.out": b"", "p.10.exit": b"1\n"}
    assert list(verdicts(tmp_path, "--expected", "want").items()) == [
        ("x/p.mvd [2]", "passed"),
        ("x/p.mvd [10]", "passed"),
    ]


@pytest.mark.parametrize(
    ("expected", "flags", "verdict"),
    [
        (b"\xef\xbb\xbf0.5\r\n1\r\n", [], "passed"),
        ("0.5\r\n1\r\n".encode("utf-16"), [], "passed"),
        ("0.5\n1", [], "wrong output"),
        ("0.5 \n1\n\n", ["--ignore-trailing-space"], "passed"),
        (" 0.5\n1\n", ["--ignore-trailing-space"], "wrong output"),
        ("0.5004\n1\n", ["--tolerance", "0.001"], "passed"),
        ("0.502\n1\n", ["--tolerance", "0.001"], "wrong output"),
        ("0.5\n2\n", ["--tolerance", "5"], "wrong output"),
    ],
)
def test_comparison(tmp_path, expected, flags, verdict):
    lay_out(tmp_path / "cases", {"p.tasm": "dconst 0.5\ndprint\n" + ONE, "p.out": expected})
    assert verdicts(tmp_path, *flags) == {"p.tasm": verdict}


def test_the_diff_shows_white_space(tmp_path):
    lay_out(tmp_path / "cases", {"p.vm": 'pushs "a\\nb \\t" writes stop', "p.out": "a\nb\n"})
    assert (
        grade(tmp_path)[0]["diff"]
        == "line 2 differs (- expected, + actual)\n  a\n- b\n+ b·→ (no newline)"
    )


@pytest.mark.parametrize(
    "arguments",
    [["empty"], ["missing"], [".", "--submissions", "."], [".", "--against", "x"], [".", "--compile", "'x"],
     [".", "--json", "p.tasm"], [".", "--csv", "nowhere/r.csv"], [".", "--profile", "x"]],
)  # fmt: skip
def test_wrong_usage(tmp_path, arguments):
    lay_out(tmp_path, {"p.tasm": ONE, "empty/notes.md": ""})
    assert command("tlab", "grade", *arguments, cwd=tmp_path).returncode == 2


def test_an_empty_command_is_named(tmp_path):
    lay_out(tmp_path, {"p.tasm": ONE})
    done = command("tlab", "grade", ".", "--run", "", cwd=tmp_path)
    assert (done.returncode, done.stderr.strip()[-18:]) == (2, b"give one for --run")


@pytest.fixture(autouse=True)
def a_way_out_of_the_private_copy(tmp_path, monkeypatch):
    monkeypatch.setenv("TEST_FOLDER", str(tmp_path))


COMPILER = """
import os, signal, subprocess, sys, time
text = open(sys.argv[1]).read()
open(sys.argv[1] + ".litter", "w").close()
if text == "hang":
    child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
    os.chdir(os.environ["TEST_FOLDER"])
    open("pid.tmp", "w").write(str(child.pid))
    os.rename("pid.tmp", "child.pid")
    time.sleep(600)
while text == "flood":
    print("x" * 100000)
if text == "kill":
    os.kill(os.getppid(), signal.SIGKILL)
if not text.isdigit():
    sys.exit("syntax error")
out = open(sys.argv[2], "w") if sys.argv[2:] else sys.stdout
out.write(f"iconst {int(text)}\\niprint\\nhalt\\n")
"""


@posix_only
@pytest.mark.parametrize("placeholders", ["{src} {out}", "{src}"])
def test_a_students_compiler(tmp_path, placeholders):
    sources = {
        "a; $(b) {out}": "1",
        "bad": "x",
        "flood": "flood",
        "hang": "hang",
        "kill": "kill",
        "z": "1",
    }
    lay_out(
        tmp_path,
        {"cc.py": COMPILER} | {f"cases/{name}.pas": text for name, text in sources.items()},
    )
    lay_out(tmp_path, {f"cases/{name}.out": "1\n" for name in sources})
    before = contents(tmp_path / "cases")
    cases = grade(
        tmp_path, "--compile", python("cc.py", placeholders), "--sources", "*.pas", "--timeout", "2"
    )
    assert [case["verdict"] for case in cases] == [
        "passed",
        "compiler failed",
        "over the output limit",
        "over the time limit",
        "not graded",
        "passed",
    ]
    assert cases[3]["message"] == "the compiler was stopped at the time limit of 2 s"
    assert has_ended((tmp_path / "child.pid").read_text())
    assert contents(tmp_path / "cases") == before


def test_a_class_against_ours(tmp_path):
    lay_out(tmp_path, {
        "cases/p.mvd": ECHO, "cases/p.1.in": "1", "cases/p.2.in": "2",
        "class/group1/vm.py": "print(input())", "class/group2/vm.py": "print(1)",
        "class/group3/notes": "",
    })  # fmt: skip
    arguments = ["--submissions", "class", "--against", python("vm.py", "{src}"), "--csv", "r.csv"]
    done = command("tlab", "grade", "cases", *arguments, cwd=tmp_path)
    assert (done.returncode, b"group2   .   W  1/2" in done.stdout) == (1, True)
    assert list(csv.reader((tmp_path / "r.csv").read_text().splitlines())) == [
        ["student", "passed", "p.mvd [1]", "p.mvd [2]"],
        ["group1", "2", "passed", "passed"],
        ["group2", "1", "passed", "wrong output"],
        ["group3", "0", "not graded", "not graded"],
    ]


def test_ctrl_c_reports_what_finished_and_leaves_nothing(tmp_path):
    lay_out(
        tmp_path,
        {"cc.py": COMPILER, "cases/a.pas": "1", "cases/a.out": "1\n", "cases/b.pas": "hang"},
    )
    arguments = [
        "--compile",
        python("cc.py", "{src}"),
        "--sources",
        "*.pas",
        "--timeout",
        "500",
        "--json",
        "r.json",
        "-j",
        "1",
    ]
    line = command_line("tlab", "grade", "cases", *arguments)
    with ctrl_c.start(line, cwd=tmp_path, stdout=subprocess.PIPE) as process:
        while not (tmp_path / "child.pid").exists():
            assert process.poll() is None
            time.sleep(0.02)
        family = psutil.Process(process.pid).children(recursive=True)
        ctrl_c.press(process)
        assert process.wait(60) == 130
        assert process.stdout.read().count(b"1 passed, 0 failed, 1 not graded (interrupted)\n")
    assert json.loads((tmp_path / "r.json").read_text())["interrupted"]
    assert has_ended((tmp_path / "child.pid").read_text())
    assert all(has_ended(member.pid) for member in family)


@posix_only
def test_names_and_output_stay_text(tmp_path):
    name = '=<img src=x>"\x1b[2J\udcff'
    lay_out(
        tmp_path / "cases",
        {
            f"{name}.tasm": 'sconst "<script>\\1\\033[2J\\uffff]]>"\nsprint\nhalt',
            f"{name}.out": "-1",
        },
    )
    reports = ["--junit", "r.xml", "--csv", "r.csv", "--html", "r.html", "--json", "r.json"]
    done = command("tlab", "grade", "cases", *reports, cwd=tmp_path)
    for data in (done.stdout, *((tmp_path / path).read_bytes() for path in reports[1::2])):
        assert b"\x1b" not in data
    assert "<script>" in ElementTree.parse(tmp_path / "r.xml").find(".//failure").text
    page = (tmp_path / "r.html").read_text()
    assert ("<script" in page, "<img" in page, "&lt;script&gt;" in page) == (False, False, True)
    with (tmp_path / "r.csv").open(newline="") as file:
        assert list(csv.reader(file))[1][0].startswith("'=<img")


@posix_only
def test_a_progress_bar_on_a_terminal(tmp_path):
    lay_out(tmp_path, {"p.tasm": ONE})
    reader, writer = os.openpty()
    subprocess.run(
        command_line("tlab", "grade", tmp_path),
        stderr=writer,
        stdout=subprocess.DEVNULL,
        check=True,
    )
    assert b"1/1" in os.read(reader, 4096)


@posix_only
def test_a_broken_tool_does_not_pass_a_case_that_expects_an_error(tmp_path):
    lay_out(tmp_path / "cases", {"p.tasm": lines("iadd | halt"), "p.exit": "1"})
    assert verdicts(tmp_path, "--compile", "false {src}", "--sources", "*.tasm") == {
        "p.tasm": "compiler failed"
    }
    assert verdicts(tmp_path, "--against", "sh -c 'kill $$' {src}") == {"p.tasm": "run-time error"}


def test_bytecode_is_a_case_unless_its_assembly_is_beside_it(tmp_path):
    lay_out(
        tmp_path / "cases",
        {"a.tasm": "halt", "a.bc": b"\0\0\0\0(", "b.md": "", "b.bc": b"\0\0\0\0("},
    )
    assert list(verdicts(tmp_path)) == ["a.tasm", "b.bc"]


def test_overlapping_paths_are_graded_once(tmp_path):
    lay_out(tmp_path, {"cases/x/p.tasm": ONE, "cases/x/p.out": "1\n"})
    assert verdicts(tmp_path, "cases/x", "cases/x/p.tasm", "./cases/") == {"x/p.tasm": "passed"}


def test_expected_files_that_have_no_source_or_two(tmp_path):
    lay_out(tmp_path, {"p.tasm": ONE, "p.mvd": ECHO, "p.out": "1\n", "q.out": "", "p.1.out": "1\n"})
    assert command("tlab", "grade", ".", cwd=tmp_path).stderr.decode().splitlines() == [
        "warning: p.mvd and p.tasm share their expected files",
        "warning: no source in . goes with q.out",
    ]


def test_an_exit_file_can_tell_a_rejection_from_an_error(tmp_path):
    sources = {"bad": "oops", "fails": lines("iadd | halt"), "good": "halt"}
    for name, source in sources.items():
        for word in ("rejected", "run-time error"):
            lay_out(
                tmp_path / "cases",
                {f"{name} {word}.tasm": source, f"{name} {word}.exit": word + "\r\n"},
            )
    passed = [case for case, verdict in verdicts(tmp_path).items() if verdict == "passed"]
    assert passed == ["bad rejected.tasm", "fails run-time error.tasm"]


@pytest.mark.parametrize(
    ("printed", "flags", "verdict", "message"),
    [
        ("a\\n\\nb\\n", [], "wrong output", "help: it would pass with --ignore-blank-lines"),
        ("a\\n\\nb\\n", ["--ignore-blank-lines"], "passed", ""),
        ("a\\n7\\nb\\n", ["--ignore-blank-lines"], "wrong output", "help: it would pass with --ignore-extra-lines"),
        ("a\\n7\\nb\\n", ["--ignore-extra-lines"], "passed", "it passes only because of --ignore-extra-lines"),
        ("a\\nb\\n", ["--ignore-extra-lines"], "passed", ""),
        ("b\\na\\n", ["--ignore-extra-lines"], "wrong output", ""),
        ("a \\nb\\n", [], "wrong output", "help: it would pass with --ignore-trailing-space"),
    ],
)  # fmt: skip
def test_the_looser_comparisons(tmp_path, printed, flags, verdict, message):
    lay_out(tmp_path / "cases", {"p.vm": f'pushs "{printed}" writes stop', "p.out": "a\nb\n"})
    (case,) = grade(tmp_path, *flags)
    assert (case["verdict"], less_the_place(case["message"])) == (verdict, message)


def test_another_profile_or_edition_is_named_and_a_folder_selects_it(tmp_path):
    prints_true = bytes([0, 0, 0, 0, 31, 33, 40])
    for folder in ("any", "fava/week1", "tuga"):
        lay_out(tmp_path / "cases" / folder, {"p.bc": prints_true, "p.out": "true\n"})
    lay_out(tmp_path / "cases", {"r.vm": "pushf 3 writef stop", "r.out": "3"})
    assert [(case["verdict"], less_the_place(case["message"])) for case in grade(tmp_path)] == [
        (
            "wrong output",
            "help: it would pass with --tolerance 0.0001\nhelp: it would pass with --profile ewvm",
        ),
        ("wrong output", "help: it would pass with --edition fava"),
        ("passed", ""),
        ("wrong output", ""),  # what the teacher has named is not doubted
    ]


@pytest.mark.parametrize(
    ("script", "expected", "verdict"),
    [
        ("", None, "wrong output"),
        ("import sys; sys.exit('no')", None, "passed"),
        ("import sys; print('no', file=sys.stderr)", None, "not graded"),
        ("import missing_module", None, "not graded"),
        ("import sys; sys.exit('no')", "7\n", "not graded"),
    ],
)
@pytest.mark.parametrize("source", ["oops", lines("iadd | halt")])
def test_against_passes_only_on_evidence(tmp_path, source, script, expected, verdict):
    lay_out(
        tmp_path,
        {"cases/p.tasm": source, "vm.py": script} | ({"cases/p.out": expected} if expected else {}),
    )
    assert verdicts(tmp_path, "--against", python("vm.py", "{src}")) == {"p.tasm": verdict}


def test_the_made_up_class_of_compilers():
    cases = grade(INPUTS / "class", "--config", "class.toml")
    failed = {(case["student"], case["verdict"]) for case in cases if case["verdict"] != "passed"}
    assert failed == {("group2", "wrong output"), ("group5", "build failed"), ("group6", "run-time error")}  # fmt: skip
