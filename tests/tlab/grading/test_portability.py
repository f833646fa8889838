"""One class's file on Windows and on Linux, and the faults that only Windows has."""

import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from unittest.mock import Mock, patch

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from classroom import (
    CLASS,
    ONE,
    PRINTS,
    by_student,
    grade,
    has_ended,
    lay_out,
    numbers,
    one,
    verdicts,
    zipped,
)
from support import command
from tlab.grading.causes import Reason
from tlab.grading.execution import commands, faults, portability
from tlab.grading.execution.copies import PrivateCopy
from tlab.grading.execution.portability import for_this_system
from tvm.base.files import is_open_as, is_same_file

windows_only = pytest.mark.skipif(sys.platform != "win32", reason="needs Windows")
ARGUMENTS = st.lists(st.text("a \\\"';:{}", max_size=6), min_size=1, max_size=4)


def split_on(platform, text):
    with patch.object(sys, "platform", platform):
        return list(commands.split_command(text))


@given(ARGUMENTS, st.sampled_from(["linux", "win32"]), st.sampled_from(["linux", "win32"]))
@example([r"C:\Users\O'Brien\python.exe", 'print("a b")', "a;b", "\\\\server\\"], "win32", "linux")
def test_a_command_that_one_system_writes_is_read_by_the_other(words, writer, reader):
    with patch.object(sys, "platform", writer):
        text = commands.join_command(words)
    assert split_on(reader, text) == shlex.split(text) == words


@given(ARGUMENTS.filter(lambda words: not any(word.startswith("'") for word in words)))
@example(["python", "-c", 'print("a b")', 'say"hi"', "my dir\\"])
def test_windows_own_quoting_is_understood(words):
    assert split_on("win32", subprocess.list2cmdline(words)) == words


def test_a_quoted_folder_may_end_in_a_backslash():
    assert split_on("win32", r'cc -I "C:\my lib\" a.c') == ["cc", "-I", "C:\\my lib\\", "a.c"]


@pytest.mark.parametrize(
    ("platform", "written", "started"),
    [("win32", "classes:C:/jars/a.jar:../b.jar", "classes;C:/jars/a.jar;../b.jar"), ("linux", "classes;a.jar", "classes:a.jar")],
)  # fmt: skip
def test_javas_paths_get_this_systems_separator(monkeypatch, platform, written, started):
    monkeypatch.setattr(sys, "platform", platform)
    assert for_this_system(("java", "-cp", written, "Main")) == ("java", "-cp", started, "Main")


@pytest.mark.parametrize("name", ["python", "python3"])
def test_python_is_found_under_either_name(tmp_path, name):
    assert one(tmp_path, "print(code)", "--compile", name + " main.py {src}")["verdict"] == "passed"


def test_a_linux_with_no_python_uses_python3(monkeypatch):
    monkeypatch.setattr(sys, "platform", "linux")
    monkeypatch.setattr(shutil, "which", lambda name: None)
    monkeypatch.setattr(portability, "_installed_python", portability._installed_python.__wrapped__)
    assert for_this_system(("python", "a.py")) == ("python3", "a.py")


def test_without_links_a_library_beside_the_class_is_copied(tmp_path, monkeypatch):
    lay_out(tmp_path / "course", {"lib.py": "x", "lib/calc.py": "", "big.zip": "", "class/a/main.py": "", "class/b/main.py": ""})  # fmt: skip
    monkeypatch.setattr(os, "symlink", Mock(side_effect=OSError("no privilege")))
    place = tmp_path / "course/class/a"
    (tmp_path / "scratch").mkdir()
    course = PrivateCopy(place, place, tmp_path / "scratch", None).root.parent.parent
    copied = {path.relative_to(course).as_posix() for path in course.rglob("*.*")}
    assert copied == {"lib.py", "lib/calc.py", "class/a/main.py"}


def test_files_that_have_no_number_are_told_apart(tmp_path, monkeypatch):
    """Some network drives give every file the number 0, and so do Windows's pipes."""
    lay_out(tmp_path, {"a": "", "b": ""})
    with monkeypatch.context() as patched:
        for name in ("stat", "fstat"):
            patched.setattr(os, name, lambda *_, **__: os.stat_result([0] * 10))
        answers = [is_same_file(tmp_path / "a", tmp_path / x) for x in "ab"], is_open_as(1, 2)
    assert answers == ([True, False], False)


def test_a_file_that_asks_for_the_sandbox_can_be_reviewed_without_it(tmp_path):
    config = 'paths = ["cases"]\nsubmissions = "class"\nsources = ["*.pas"]\nsandbox = true\n'
    secret = tmp_path / "cases/1.out"
    lay_out(tmp_path, numbers(1) | {"class/a/main.py": f"open({str(secret)!r})\n" + PRINTS})
    lay_out(tmp_path, {"class.toml": config + 'compile = "python3 main.py {src}"\n'})
    done = command("tlab", "review", "--config", "class.toml", "--no-sandbox", cwd=tmp_path)
    assert (done.returncode, b"Question" in done.stdout) == (0, False)


PYTHON = r"C:\Program Files\Python311\python.exe"
NO_PROGRAM = """Traceback (most recent call last):
  File "C:\\Python\\Lib\\subprocess.py", line 1538, in _execute_child
    hp, ht, pid, tid = _winapi.CreateProcess(executable, args,
FileNotFoundError: [WinError 2] The system cannot find the file specified
"""
UNKNOWN = "'bison' is not recognized as an internal or external command,\noperable program or batch file.\n"


@pytest.mark.parametrize(
    ("line", "status", "errors", "reason"),
    [
        ("python main.py", 2, f"{PYTHON}: can't open file 'C:\\\\a\\\\main.py': [Errno 2] No such file or directory\n", Reason.ENTRY_POINT_MISSING),
        ("python -m calc", 1, f"{PYTHON}: No module named calc\n", Reason.ENTRY_POINT_MISSING),
        ("python main.py", 1, NO_PROGRAM, Reason.UNNAMED_PROGRAM_MISSING),
        ("cc.exe", 0xC0000135, "", Reason.DLL_MISSING),
        ("cmd /c bison a.y", 1, UNKNOWN, Reason.PROGRAM_MISSING),
        ("build.bat", 1, UNKNOWN, Reason.PROGRAM_MISSING),
        ("python main.py", 1, UNKNOWN.replace("bison", "clear") + "syntax error\n", None),
        ("cc.exe", 0xC0000005, "", None),  # a crash is the student's
    ],
)  # fmt: skip
def test_what_a_windows_computer_lacks_is_not_the_students_fault(
    tmp_path, line, status, errors, reason
):
    failed = faults.FailedCommand(
        tuple(line.split()), tmp_path, tmp_path, status, "", errors, errors
    )
    fault = faults.fault_of(failed)
    assert (fault and fault.reason) == reason


def test_a_child_that_is_left_behind_at_once_ends_with_its_command(tmp_path):
    script = f"""import subprocess
child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(999)"])
Path({str(tmp_path / "pid")!r}).write_text(str(child.pid))
print(code, flush=True)
os._exit(0)
"""
    assert one(tmp_path / "project", script)["verdict"] == "passed"
    assert has_ended((tmp_path / "pid").read_text())


@windows_only
def test_more_workers_than_windows_can_wait_for(tmp_path):
    lay_out(tmp_path, {f"cases/{n}.{x}": y for n in range(70) for x, y in (("tasm", ONE), ("out", "1\n"))})  # fmt: skip
    assert list(verdicts(tmp_path, "--jobs", "70").values()) == ["passed"] * 70


def test_names_that_this_system_cannot_hold(tmp_path):
    odd = {"signs": "notes: why?.txt", "device": "aux.py", "twins": "MAIN.py"}
    archives = {f"class/{x}.zip": zipped({"main.py": PRINTS, y: ""}) for x, y in odd.items()}
    lay_out(tmp_path, numbers(1) | archives)
    ignores_case = Path(tmp_path, "CLASS").exists()
    assert by_student(grade(tmp_path, *CLASS)) == {
        "signs": {"passed"},
        "device": {"not graded" if sys.platform == "win32" else "passed"},
        "twins": {"not graded" if ignores_case else "passed"},
    }
