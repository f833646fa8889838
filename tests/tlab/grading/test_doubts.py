"""Situations in which a mark would be a guess, so that the teacher must hear of them."""

import os

import pytest

from classroom import (
    CLASS,
    COMPILE,
    PRELUDE,
    PRINTS,
    by_student,
    grade,
    lay_out,
    numbers,
    one,
    posix_only,
    verdicts,
)
from support import command, has_landlock

REJECTION = {"cases/bad.pas": "oops", "cases/bad.exit": "rejected"}
NEEDS_A_PROGRAM = {
    "shell": "import subprocess; subprocess.run('no-such-dot -V', shell=True, check=True)",
    "status": "if os.system('no-such-dot -V'): sys.exit(1)",
    "caught": "import subprocess\ntry: subprocess.run(['no-such-dot'])\nexcept OSError as e: sys.exit(str(e))",
}


@posix_only
def test_a_missing_program_is_no_zero_and_is_tried_again_once_it_is_there(tmp_path, monkeypatch):
    students = {
        f"class/{name}/main.py": f"{PRELUDE}{text}\nprint(code)"
        for name, text in NEEDS_A_PROGRAM.items()
    }
    lay_out(tmp_path, numbers(1) | students)
    monkeypatch.setenv("PATH", f"{tmp_path / 'bin'}:{os.environ['PATH']}")
    cases = grade(tmp_path, *CLASS, "--results", "r.db")
    assert by_student(cases) == {name: {"not graded"} for name in NEEDS_A_PROGRAM}
    assert all("the program no-such-dot" in case["message"] for case in cases)

    lay_out(tmp_path, {"bin/no-such-dot": "#!/bin/sh\n"})
    (tmp_path / "bin/no-such-dot").chmod(0o755)
    cases = grade(tmp_path, *CLASS, "--results", "r.db")
    assert by_student(cases) == {name: {"passed"} for name in NEEDS_A_PROGRAM}


def test_a_missing_program_that_harms_no_valid_case_changes_no_mark(tmp_path):
    compiler = "import os; os.system('no-such-cls')" + PRELUDE + "print(code.replace('3', '4'))"
    lay_out(tmp_path, numbers(3) | REJECTION | {"main.py": compiler})
    assert verdicts(tmp_path, *COMPILE) == {"1.pas": "passed", "2.pas": "passed", "3.pas": "wrong output", "bad.pas": "passed"}  # fmt: skip


@pytest.mark.skipif(not has_landlock(), reason="needs Landlock")
def test_a_case_that_the_sandbox_stops_is_no_zero(tmp_path):
    writes_a_log = f"if '2' in code: open({str(tmp_path / 'log')!r}, 'w')\nprint(code)"
    lay_out(tmp_path, numbers(2) | {"class/a/main.py": PRELUDE + writes_a_log})
    assert verdicts(tmp_path, *CLASS, "--sandbox") == {"1.pas": "passed", "2.pas": "not graded"}


def test_kept_results_see_an_empty_folder_and_a_library_beside_the_class(tmp_path):
    reads_library = f"print(open({str(tmp_path / 'lib/start.vm')!r}).read(), code)"
    students = {"class/a/main.py": PRELUDE + "open('out/a.vm', 'w').write(code)", "class/b/main.py": PRELUDE + reads_library}  # fmt: skip
    lay_out(tmp_path, numbers(1) | students | {"lib/start.vm": "stop"})

    def marks():
        return [case["points"] for case in grade(tmp_path, *CLASS, "--results", "r.db")]

    assert marks() == [0, 0]
    (tmp_path / "class/a/out").mkdir()
    assert marks() == [1, 0]
    lay_out(tmp_path, {"lib/start.vm": "start"})
    assert marks() == [1, 1]


def test_a_file_with_only_the_code_before_the_error_is_for_the_teacher(tmp_path):
    compiler = """import sys
text, file = open(sys.argv[1]).read().strip(), open("a.vm", "w")
file.write("start\\n")
if text.isdigit(): file.write(f"pushi {text} writei writeln stop")
else: print("syntax error")
"""
    lay_out(tmp_path, numbers(2) | REJECTION | {"main.py": compiler})
    assert verdicts(tmp_path, *COMPILE)["bad.pas"] == "not graded"


@pytest.mark.parametrize("option", [("--only-lines", "^Result"), ("--output-before", "1")])
def test_options_that_leave_nothing_to_compare_pass_nobody(tmp_path, option):
    case = one(tmp_path, "print('start stop')", "--profile", "ewvm", *option)
    assert (case["verdict"], "no expected line" in case["message"]) == ("not graded", True)


def test_an_empty_exit_file_gets_a_warning(tmp_path):
    lay_out(tmp_path, numbers(1) | {"cases/1.exit": "\r\n", "main.py": PRINTS})
    done = command("tlab", "grade", "cases", *COMPILE, cwd=tmp_path)
    assert b"1.exit is empty, so 1.pas must end with status 0" in done.stderr


def test_a_student_hears_where_ewvm_would_stop_even_if_the_case_passes(tmp_path):
    compiler = PRELUDE + "print('start alloc 1 free', code.replace('3', '4'))"
    lay_out(tmp_path, numbers(3) | {"main.py": compiler})
    done = command("tlab", "grade", "cases", *COMPILE, "--profile", "ewvm", cwd=tmp_path)
    assert done.stdout.startswith(b"1.pas: passed\n2.pas: passed\n3.pas: wrong output")
    assert [text.count(b"EWVM stops here") for text in (done.stdout, done.stderr)] == [1, 1]
    assert b"note: 1.pas passes, but:" in done.stderr
