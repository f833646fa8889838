import csv
import json
import os
import shlex
import signal
import subprocess
import sys
import time
from xml.etree import ElementTree

import pytest

from support import INPUTS, command, command_line, lines

ONE = lines("iconst 1 | iprint | halt")
ECHO = lines("RD | PRN | HLT")
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX processes and names")


def lay_out(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def grade(folder, *arguments, path="cases"):
    done = command("tlab", "grade", path, "--json", "-", *arguments, cwd=folder)
    report = json.loads(done.stdout)
    assert done.returncode == bool(report["summary"]["failed"])
    return report["cases"]


def verdicts(folder, *arguments):
    return {case["case"]: case["verdict"] for case in grade(folder, *arguments)}


def python(script, *arguments):
    return shlex.join([sys.executable, script]) + " " + " ".join(arguments)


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


COMPILER = """
import os, signal, subprocess, sys, time
text = open(sys.argv[1]).read()
open(sys.argv[1] + ".litter", "w").close()
if text == "hang":
    child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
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


def has_ended(pid):
    for _ in range(500):
        state = subprocess.run(
            ["ps", "-o", "stat=", "-p", pid], capture_output=True, text=True, check=False
        ).stdout
        if state.strip()[:1] in ("", "Z"):
            return True
        time.sleep(0.02)
    return False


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
        *["compiler failed"] * 3,
        "not graded",
        "passed",
    ]
    assert ("output limit" in cases[2]["message"], "time limit" in cases[3]["message"]) == (
        True,
        True,
    )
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
        ["group3", "0", "run-time error", "run-time error"],
    ]


@posix_only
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
    with subprocess.Popen(
        command_line("tlab", "grade", "cases", *arguments),
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while not (tmp_path / "child.pid").exists():
            assert process.poll() is None
            time.sleep(0.02)
        os.killpg(process.pid, signal.SIGINT)
        assert process.wait(60) == 130
        assert process.stdout.read().endswith(b"1 passed, 0 failed (interrupted)\n")
    assert json.loads((tmp_path / "r.json").read_text())["interrupted"]
    assert has_ended((tmp_path / "child.pid").read_text())
    with pytest.raises(ProcessLookupError):
        os.killpg(process.pid, 0)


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


def test_workers_that_are_spawned_as_on_windows_and_macos(tmp_path):
    lay_out(tmp_path, {"p.tasm": ONE, "p.out": "1\n"})
    script = (
        "import multiprocessing, tlab.cli.entry, tlab.grading.pool as pool\n"
        "pool._CONTEXT = multiprocessing.get_context('spawn'); tlab.cli.entry.main()"
    )
    printed = subprocess.check_output([sys.executable, "-c", script, "grade", tmp_path])
    assert printed.endswith(b"1 passed, 0 failed\n")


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
