"""Kept results: nothing is run twice, nothing stale is used, and nothing is lost."""

import json
import os
import random
import shutil
import signal
import sqlite3
import subprocess
import tempfile
import time
from contextlib import closing
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from classroom import PRELUDE, lay_out, numbers, posix_only, python
from support import command, command_line
from tlab.grading.results.store import ResultsStore


def config(more=""):
    compile = python("main.py", "{src}")
    return f"paths = ['cases']\nsubmissions = 'class'\nsources = ['*.pas']\ncompile = '{compile}'\nresults = 'r.db'\n{more}\n"


def logging(folder, name, script="print(code)"):
    """A submission that notes each of its runs in a file outside itself."""
    return {
        f"class/{name}/main.py": PRELUDE
        + f"open({str(folder / 'log')!r}, 'a').write({name!r})\n{script}"
    }


@pytest.fixture
def course(tmp_path):
    students = logging(tmp_path, "a") | logging(tmp_path, "b", "print(code.replace('2', '5'))")
    lay_out(tmp_path, numbers(3) | students | {"class.toml": config(), "log": ""})
    return tmp_path


def marks(folder, *flags):
    done = command("tlab", "grade", "--config", "class.toml", "--json", "-", *flags, cwd=folder)
    return [{**case, "seconds": 0} for case in json.loads(done.stdout)["cases"]]


def runs(folder, *flags):
    """Who was run by one grading."""
    (folder / "log").write_text("")
    marks(folder, *flags)
    return "".join(sorted((folder / "log").read_text()))


def test_only_what_has_changed_is_run(course):
    assert (runs(course), runs(course)) == ("aaabbb", "")
    assert b"6 runs reused" in command("tlab", "grade", "--config", "class.toml", cwd=course).stdout
    lay_out(course, {"class.toml": config("scale = 20\nroster = 's.csv'\n[points]\n'1.pas' = 3\n[students.b.marks]\n'2.pas' = 1"), "s.csv": "name\na\nb\n"})  # fmt: skip
    assert runs(course, "--feedback", "p", "--keep", "k", "--ignore-case", "--xlsx", "r.xlsx") == ""
    assert "pushi 5" in (course / "p/b.html").read_text()
    lay_out(course, logging(course, "b"))
    assert runs(course) == "bbb"
    lay_out(course, {"cases/3.in": "x"})
    assert runs(course) == "ab"
    assert (runs(course, "--timeout", 9), runs(course, "--timeout", 9, "--fresh")) == (
        "aaabbb",
    ) * 2


def test_an_appeal_runs_one_student_and_reports_them_all(course):
    before = marks(course)
    assert runs(course, "--student", "b", "--csv", "r.csv") == "bbb"
    assert marks(course, "--student", "b") == before
    assert len((course / "r.csv").read_text().splitlines()) == 3
    done = command("tlab", "grade", "--config", "class.toml", "--results=", "--student", "b", "--csv", "r.csv", cwd=course)  # fmt: skip
    assert b"r.csv will leave out" in done.stderr


def test_a_fault_and_a_time_limit_are_not_reused(course):
    lay_out(course, logging(course, "a", "import missing") | logging(course, "b", "while '3' in code: pass"))  # fmt: skip
    runs(course, "--timeout", 1)
    assert runs(course, "--timeout", 1).replace("bb", "b") == "aaab"  # a busy computer tries twice


CHANGES = {
    "right": {"class/b/main.py": PRELUDE + "print(code)"},
    "spaces": {"class/b/main.py": PRELUDE + "print(code.replace('writeln', 'pushs \" \" writes writeln'))"},
    "same size": {"class/a/main.py": PRELUDE + "print(code.replace('1', '2'))"},
    "same size again": {"class/a/main.py": PRELUDE + "print(code.replace('2', '1'))"},
    "library": {"class/a/main.py": PRELUDE + "import extra; print(code)"},
    "its file": {"class/a/extra.py": ""},
    "source": {"cases/1.pas": "oops"},
    "rejection": {"cases/1.exit": "rejected", "cases/1.out": ""},
    "output": {"cases/2.out": "1\n"},
    "needs": {"cases/2.needs": "1.pas"},
    "comparison": {"class.toml": config("ignore-trailing-space = true")},
    "limit": {"class.toml": config("max-steps = 2")},
    "cut": {"class.toml": config("[students.a]\ncode-before = 'pushi'")},
    "defaults": {"class.toml": config()},
}  # fmt: skip


@settings(max_examples=8)
@given(st.lists(st.sampled_from(list(CHANGES)), min_size=3, max_size=5))
def test_the_marks_are_the_same_with_and_without_kept_results(changes):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        students = {f"class/{x}/main.py": PRELUDE + "print(code)" for x in "ab"}
        lay_out(folder, numbers(2) | students | CHANGES["defaults"])
        marks(folder)
        for change in changes:
            lay_out(folder, CHANGES[change])
            for changed in CHANGES[change]:
                os.utime(folder / changed, (1e9, 1e9))  # no time may give a change away
            assert marks(folder) == marks(folder, "--results=")


@posix_only
def test_after_a_kill_at_any_moment_grading_goes_on(course):
    lay_out(course, numbers(12))
    wanted = marks(course, "--results=")
    (course / "log").write_text("")
    chance, kills = random.Random(1), 5
    for _ in range(kills):
        line = command_line("tlab", "grade", "--config", "class.toml", "-j", 1)
        with subprocess.Popen(line, cwd=course, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, start_new_session=True, env=os.environ | {"TMPDIR": str(course)}) as process:  # fmt: skip
            goal = len((course / "log").read_text()) + chance.randrange(5)
            while len((course / "log").read_text()) < goal and process.poll() is None:
                time.sleep(0.005)
            time.sleep(chance.random() / 20)
            os.killpg(process.pid, signal.SIGKILL)
    assert marks(course) == wanted
    assert len((course / "log").read_text()) <= 24 + 2 * kills


@posix_only
def test_a_full_disk_loses_no_mark(course):
    import resource

    lay_out(course, numbers(12))
    wanted = marks(course, "--results=")
    done = command(
        "tlab", "grade", "--config", "class.toml", "--json", "-", cwd=course,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (40_000, 40_000)),
    )  # fmt: skip
    assert (done.returncode, b"cannot write r.db" in done.stderr) == (2, True)
    assert [{**case, "seconds": 0} for case in json.loads(done.stdout)["cases"]] == wanted
    assert marks(course) == wanted


def refusal(folder):
    done = command("tlab", "grade", "--config", "class.toml", cwd=folder)
    assert (done.returncode, done.stdout) == (2, b"")
    return done.stderr.decode()


def test_a_second_grader_is_refused(course):
    with closing(ResultsStore(course / "r.db")):
        assert "another grader" in refusal(course)
    assert runs(course) == "aaabbb"


def test_a_file_that_cannot_be_used_is_refused_and_left_alone(course):
    marks(course)
    whole = (course / "r.db").read_bytes()
    for data, words in (
        (whole[: len(whole) // 2], "damaged"),
        (b"my notes\n" * 99, "not a results file"),
    ):
        (course / "r.db").write_bytes(data)
        assert words in refusal(course) and (course / "r.db").read_bytes() == data
    (course / "r.db").write_bytes(whole)
    with closing(sqlite3.connect(course / "r.db")) as database:
        database.execute("PRAGMA user_version = 2")
    assert "newer version" in refusal(course)


def test_a_damaged_row_is_run_again(course):
    wanted = marks(course)
    with closing(sqlite3.connect(course / "r.db")) as database, database:
        database.execute("UPDATE results SET evidence = x'00', attempt = substr(attempt, 1, 30) WHERE student = 'b'")  # fmt: skip
    assert (runs(course), marks(course)) == ("bbb", wanted)


STORED = Path(__file__).parents[2] / "stored-class-1"


def test_a_class_file_and_a_results_file_of_the_first_version_still_open(tmp_path):
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)
    with closing(ResultsStore(tmp_path / "results.db")) as store:
        assert store.row("ana", "one.calc")
    command("tlab", "grade", "--config", "class.toml", cwd=tmp_path)
    # Ana has 1 + 2 + 1 + 3 of 7 points. Rui has 1 + 0.5 + 1 + 2, less 1. Eva handed in nothing.
    assert (tmp_path / "marks.csv").read_text().split() == [
        "name,Grade",
        "ana,20",
        "rui,10",
        "eva,0",
    ]
