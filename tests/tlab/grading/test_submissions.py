"""What students hand in: unpacking, building, and keeping cases and students apart."""

import shutil
import stat
import sys
import zipfile
from pathlib import Path

import pytest

from classroom import (
    CLASS,
    COMPILE,
    PRELUDE,
    PRINTS,
    by_student,
    contents,
    grade,
    has_ended,
    lay_out,
    numbers,
    one,
    posix_only,
    python,
    zipped,
)
from support import command
from tlab.grading.execution import commands
from tvm.base.files import expand_wildcards


def test_each_way_of_handing_in_and_each_bad_zip(tmp_path):
    link = zipfile.ZipInfo("out")
    link.external_attr = (stat.S_IFLNK | 0o777) << 16
    lay_out(tmp_path, numbers(2))
    lay_out(tmp_path / "class", {
        "folder/main.py": PRINTS,
        "flat.zip": zipped({"main.py": PRINTS}),
        "mac.ZIP": zipped({"work/main.py": PRINTS, "__MACOSX/work/._main.py": "", ".DS_Store": ""}),
        "moodle_123/a.zip": zipped({"work\\main.py": PRINTS}),
        "O'Brien é/main.py": PRINTS,
        ".hidden/main.py": "",
        "escapes.zip": zipped({"main.py": PRINTS, "../../../../escaped": ""}),
        "linked.zip": zipped({"main.py": PRINTS, link: str(tmp_path), "out/escaped": ""}),
        "broken.zip": b"PK\3\4",
    })  # fmt: skip
    before = contents(tmp_path)
    cases = grade(tmp_path, *CLASS)
    assert by_student(cases) == {
        **{
            name: {"passed"}
            for name in ("folder", "flat", "mac", "moodle_123", "O'Brien é", "linked")
        },
        **{name: {"not graded"} for name in ("escapes", "broken")},
    }
    assert "leaves the archive" in next(c["message"] for c in cases if c["student"] == "escapes")
    assert contents(tmp_path) == before


VANDAL = """
import shutil
state = sorted((str(p), p.is_file() and p.read_text()) for p in Path().rglob("*") if p.name != "main.py")
assert state == [("built", "b"), ("d", False), (str(Path("d/f")), "f"), ("kept", "k")], state
assert not os.path.exists("../litter")
Path("../litter").write_text("")
Path("out.vm").write_text(code)
time.sleep(0.02)
Path("kept").write_text("K"); os.chmod("kept", 0o400)
os.remove("built"); os.makedirs("built/deep")
shutil.rmtree("d"); Path("d").write_text("")
"""


@pytest.mark.parametrize("jobs", [1, 2, 7])
def test_the_marks_are_the_same_for_every_number_of_jobs(tmp_path, jobs):
    lay_out(tmp_path, numbers(6))
    lay_out(tmp_path / "class", {
        "racer/main.py": PRELUDE + "Path('out.vm').write_text(code); time.sleep(0.05)",
        "once/main.py": PRELUDE + "if '1' in code: Path('out.vm').write_text(code)",
        "vandal/main.py": PRELUDE + VANDAL, "vandal/kept": "k", "vandal/d/f": "f",
        "hangs/main.py": "while True: pass",
        "suicide/main.py": "import os; os.abort()",
    })  # fmt: skip
    build = python("-c", "\"open('built', 'w').write('b')\"")
    config = f"[students.vandal]\nbuild = '''{build} '''\n[students.hangs]\ntimeout = 0.2"
    lay_out(tmp_path, {"class.toml": config})
    before = contents(tmp_path)
    cases = grade(tmp_path, *CLASS, "--config", "class.toml", "-j", jobs)
    assert [case["verdict"] for case in cases] == [
        *["over the time limit"] * 6,
        *["passed"] + ["compiler failed"] * 5,
        *["passed"] * 6,
        *["compiler failed"] * 6,
        *["passed"] * 6,
    ]
    assert contents(tmp_path) == before


def test_one_students_cases_do_not_race(tmp_path):
    lay_out(
        tmp_path,
        {**numbers(6), "main.py": PRELUDE + "Path('o.vm').write_text(code); time.sleep(0.1)"},
    )
    before = contents(tmp_path)
    assert by_student(grade(tmp_path, *COMPILE, "-j", 3)) == {None: {"passed"}}
    assert contents(tmp_path) == before


def test_a_build_runs_once_and_its_failure_costs_every_case(tmp_path):
    count = f"open({str(tmp_path / 'builds')!r}, 'a').write('x')\n"
    lay_out(tmp_path, numbers(3))
    lay_out(tmp_path / "class", {
        "good/make.py": count + f"open('main.py', 'w').write({PRINTS!r})",
        "bad/make.py": "print(*range(500), sep='\\n'); raise SystemExit('the last error')",
        "slow/make.py": "while True: pass",
    })  # fmt: skip
    cases = grade(tmp_path, *CLASS, "--build", python("make.py"), "--build-timeout", 2, "-j", 6)
    assert by_student(cases) == {
        "bad": {"build failed"},
        "good": {"passed"},
        "slow": {"over the time limit"},
    }
    assert cases[0]["message"].endswith("499\nthe last error")
    assert cases[-1]["message"].startswith("the build was stopped")
    assert (tmp_path / "builds").read_text() == "x"


C_STUDENT = r"""
#include <stdio.h>
int main(void) {
    int n;
    if (scanf("%d", &n) != 1) return 1;
    fprintf(fopen("a.obj", "w"), "START\nLDC %d\nPRN\nHLT\n", n);
    return 0;
}"""
JAVA_STUDENT = """
import java.io.*; import java.nio.file.*;
public class Main { public static void main(String[] a) throws Exception {
    try (var out = new DataOutputStream(new FileOutputStream("bytecodes.bc"))) {
        out.writeInt(0); out.write(0);
        out.writeInt(Integer.parseInt(Files.readString(Path.of(a[0])).trim()));
        out.write(3); out.write(40);
    }
    System.out.println("Saving the bytecodes");
} }"""


@pytest.mark.parametrize(
    ("file", "text", "build", "compile"),
    [
        ("main.c", C_STUDENT, "cc main.c -o main", "./main"),
        ("Main.java", JAVA_STUDENT, "javac Main.java", "java -cp . Main {src}"),
    ],
    ids=["C", "Java"],
)
def test_a_compiler_that_must_be_built(tmp_path, file, text, build, compile):
    if not shutil.which(build.split()[0]):
        pytest.skip(f"needs {build.split()[0]}")
    lay_out(tmp_path, {**numbers(4), f"class/a/{file}": text, f"class/b/{file}": text[:-3]})
    cases = grade(tmp_path, *CLASS, "--build", build, "--compile", compile, "--timeout", 60)
    assert by_student(cases) == {"a": {"passed"}, "b": {"build failed"}}


def test_a_relative_path_may_leave_the_submission(tmp_path):
    lay_out(
        tmp_path,
        {**numbers(1), "tools/cc.py": PRINTS, "class/a/x": "", "class/b.zip": zipped({"w/x": ""})},
    )
    cases = grade(tmp_path, *CLASS, "--compile", python("../../tools/cc.py", "{src}"))
    assert by_student(cases) == {"a": {"passed"}, "b": {"passed"}}


def test_such_a_path_is_made_absolute_where_there_are_no_links(tmp_path):
    root = tmp_path / "class" / "a"
    assert commands.anchored("-cp=.;../../x.jar", root, root) == f"-cp=.;{tmp_path / 'x.jar'}"
    assert commands.anchored("../lib", root / "src", root) == "../lib"


@posix_only
def test_a_child_that_breaks_away_is_ended_too(tmp_path):
    script = f"""
import subprocess
child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(99)"], start_new_session=True)
Path({str(tmp_path / "pid")!r}).write_text(str(child.pid)); time.sleep(0.5); print(code)"""
    assert one(tmp_path, script)["verdict"] == "passed"
    assert has_ended((tmp_path / "pid").read_text())


def test_a_folder_too_large_to_copy_is_graded_in_place_with_a_warning(tmp_path):
    lay_out(tmp_path, {**numbers(2), "main.py": PRINTS})
    with (tmp_path / "film").open("wb") as film:
        film.truncate(600 << 20)
    done = command("tlab", "grade", "cases", *COMPILE, cwd=tmp_path)
    assert (done.returncode, b"too large to copy" in done.stderr) == (0, True)


def test_commands_and_patterns_as_windows_has_them(tmp_path, monkeypatch):
    lay_out(tmp_path, {"a.tasm": "", "b.tasm": "", "cc.EXE": ""})
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "platform", "win32")
    assert commands.split_command(r"""C:\O'Brien\cc -I"my lib" 'a b' it's""") == (
        r"C:\O'Brien\cc",
        "-Imy lib",
        "a b",
        "it's",
    )
    assert Path(commands.program_path("cc", tmp_path)) == tmp_path / "cc.EXE"
    assert expand_wildcards(["*.tasm", "*.vm"]) == ["a.tasm", "b.tasm", "*.vm"]


@pytest.mark.parametrize(("name", "expands"), [("grade", False), ("run", True)])
def test_typer_is_told_not_to_expand_the_graders_patterns(monkeypatch, name, expands):
    from tlab.cli import app, entry

    told = {}
    monkeypatch.setattr(app, "app", told.update)
    monkeypatch.setattr(sys, "argv", ["tlab", name, "--sources", "*.pas"])
    entry.main()
    assert told["windows_expand_args"] is expands


def test_code_left_beside_the_submissions_is_neither_graded_nor_written(tmp_path):
    lay_out(
        tmp_path,
        {
            **numbers(2),
            "class/out.vm": "old",
            "class/a/main.py": PRELUDE + "Path('../out.vm').write_text(code)",
        },
    )
    assert by_student(grade(tmp_path, *CLASS)) == {"a": {"passed"}}
    assert (tmp_path / "class/out.vm").read_text() == "old"


def test_a_program_that_is_not_there_shows_what_is(tmp_path):
    lay_out(tmp_path, {**numbers(1), "class/a/p.py": "", "class/a/report.pdf": ""})
    assert grade(tmp_path, *CLASS)[0]["message"].endswith("the folder holds p.py, report.pdf")


@posix_only
@pytest.mark.parametrize(
    "script",
    ["os.chmod('d/old.vm', 0o600)", "os.link('d/old.vm', 'new.vm')", "os.rename('d/old.vm', 'new.vm')", "os.rename('d', 'x'); os.symlink('x', 'd')"],
)  # fmt: skip
def test_stale_code_is_not_written_by_a_new_mode_or_name(tmp_path, script):
    case = one(tmp_path, script, files={"d/old.vm": "pushi 1 writei writeln stop"})
    assert case["verdict"] == "compiler failed"


@posix_only
@pytest.mark.parametrize("moved", ["d", "d/e", "../a"])
def test_a_folder_that_became_a_link_is_put_back(tmp_path, moved):
    script = f"open('d/e/f'); print(code); p = os.path.abspath({moved!r}); os.rename(p, p + 'x'); os.symlink(p + 'x', p)"  # fmt: skip
    lay_out(tmp_path, numbers(3) | {"class/a/main.py": PRELUDE + script, "class/a/d/e/f": ""})
    assert by_student(grade(tmp_path, *CLASS, "-j", 1)) == {"a": {"passed"}}


def test_a_program_that_needs_a_relative_path(tmp_path):
    message = one(tmp_path, "open('./' + sys.argv[1])")["message"]
    assert ("absolute path" in message, "--source-as" in message, "./1.pas" in message) == (True, True, False)  # fmt: skip


def test_a_failed_build_shows_its_first_errors_without_colours(tmp_path):
    log = "print('ok\\n' * 30 + ''.join(f'\\x1b[31merror\\x1b[0m: no. {n}\\n' for n in range(99))); exit(1)"  # fmt: skip
    message = one(tmp_path, "", "--build", python("b.py"), files={"b.py": log})["message"]
    assert ("error: no. 0\n" in message, "no. 98" in message) == (True, False)


def test_a_source_that_this_python_cannot_read(tmp_path):
    assert "newer Python" in one(tmp_path, "type ~ syntax of the future")["message"]
