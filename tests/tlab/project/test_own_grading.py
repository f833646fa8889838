"""The screen on a terminal, --fail-fast and --watch."""

import json
import shutil
import signal
import subprocess

import pytest

from classroom import lay_out, posix_only
from student import GRADE, edit, mend, printed_command, screen_of, terminal
from support import command, command_line

WAITING = "Waiting for a file to be saved. Ctrl-C stops."


@posix_only
def test_one_bug_is_one_entry_on_a_terminal_and_a_line_for_each_case_in_a_pipe(project):
    for n in range(37):
        lay_out(project, {f"cases/n{n}.calc": f"{n + 200} - 100\n", f"cases/n{n}.out": f"{n + 100}\n"})  # fmt: skip
    screen = screen_of(project, *GRADE)
    assert "43/43" in screen and ": passed" not in screen
    assert screen.count("wrong output") == 1 and "41 cases: wrong output" in screen
    assert "the source, cases/subtract.calc:\n        1  10 - 2\n" in screen
    piped = command(*GRADE, cwd=project).stdout.decode()
    assert (piped.count(": wrong output\n"), piped.count(": passed\n")) == (41, 2)
    assert "tlab debug" not in piped and "the source" not in piped


@posix_only
def test_failures_that_differ_stay_apart_and_a_long_source_is_not_shown(project):
    files = {"zero.calc": "0 / 1\n", "zero.out": "0\n", "long.calc": "1\n" * 30 + "(\n", "long.out": "1\n"}  # fmt: skip
    lay_out(project / "cases", files)
    screen = screen_of(project, *GRADE)
    for heading in ("4 cases: wrong output", "long.calc: compiler failed", "zero.calc: run-time error"):  # fmt: skip
        assert f"\n{heading}\n" in screen
    assert "the source, cases/long.calc" not in screen
    words = printed_command(screen.partition("long.calc: compiler failed")[2])
    assert b"long.calc:31: error" in command(*words, cwd=project).stderr


@posix_only
def test_a_source_cannot_command_the_terminal(project):
    lay_out(
        project / "cases",
        {"e.calc": "( a long line that sets the title \x1b]0;x\x07\n", "e.out": "1\n"},
    )
    screen = screen_of(project, *GRADE)
    assert r"1  ( a long line that sets the title \x1b]0;x\x07" in screen and "\x1b" not in screen


def verdicts(project, *options):
    done = command(*GRADE, "--json", "-", *options, cwd=project)
    report = json.loads(done.stdout)
    cases = {case["case"]: case["verdict"] for case in report["cases"]}
    return done.returncode, report["interrupted"], cases


@pytest.mark.parametrize("jobs", ["1", "3"])
def test_fail_fast_leaves_the_other_cases_without_a_mark(project, jobs):
    status, is_interrupted, cases = verdicts(project, "--fail-fast", "-j", jobs, "--gradescope", "g.json")  # fmt: skip
    assert (status, is_interrupted) == (1, True)
    assert list(cases.values()) == ["passed", "wrong output", *["not graded"] * 4]
    assert "not final: 4 points" in json.loads((project / "g.json").read_text())["output"]


def test_fail_fast_does_not_wait_for_the_other_cases(project):
    edit(project / "main.py", "code = [", "while source.stem == 'half': pass\ncode = [")
    done = command(*GRADE, "--fail-fast", "--timeout", "9999", cwd=project)
    assert done.stdout.endswith(b"1 passed, 1 failed, 4 not graded (stopped at the first failure)\n")  # fmt: skip


def test_fail_fast_judges_an_error_case_by_all_the_valid_ones(project):
    mend(project)
    # With no habit to go by, this banner would pass for the message about an error.
    edit(project / "main.py", "code = [", "print('0 errors so far', file=sys.stderr)\nif source.stem == 'a2': sys.exit(1)\ncode = [")  # fmt: skip
    for name in ("a1", "a2", "a3"):
        lay_out(project / "cases", {f"{name}.calc": "(\n", f"{name}.exit": "rejected"})
    whole = verdicts(project)[2]
    assert (whole["a1.calc"], whole["a2.calc"]) == ("passed", "compiler failed")
    left_out = dict.fromkeys(["a3.calc", "unfinished.calc"], "not graded")
    assert verdicts(project, "--fail-fast") == (1, True, whole | left_out)


def test_fail_fast_with_nothing_left_out_is_a_whole_run(project):
    mend(project)
    assert verdicts(project, "--fail-fast") == verdicts(project)
    (project / "cases/unfinished.calc").write_text("1\n")
    assert verdicts(project, "--fail-fast") == (1, False, verdicts(project)[2])


@pytest.mark.parametrize("option", ["--fail-fast", "--watch"])
@pytest.mark.parametrize("other", [["--update"], ["--submissions", "."], ["--config", "none"]])
def test_options_that_do_not_go_with_them(project, option, other):
    assert command(*GRADE, option, *other, cwd=project).returncode == 2


@posix_only
def test_watch_grades_at_each_save_with_earlier_failures_first(project):
    with terminal(project, *GRADE, "--watch", "--csv", "r.csv") as screen:
        assert "2 passed, 4 failed" in screen.read_until(WAITING)
        mend(project)
        shown = screen.read_until(WAITING)
        assert "Changed: main.py\n" in shown and "6 passed, 0 failed" in shown
        rows = (project / "r.csv").read_text().splitlines()[1:]
        assert [row[1:4] for row in rows] == ["cha", "hal", "hal", "sub", "add", "unf"]
        screen.process.send_signal(signal.SIGINT)
        assert (screen.read_until().strip(), screen.process.wait()) == ("", 130)


@posix_only
def test_watch_is_not_started_by_outputs(project):
    edit(project / "main.py", "code = [", f"open({str(project / 'out.vm')!r}, 'w')\ncode = [")
    reports = "--json", "r.json", "--keep", "out/kept", "--results", "r.db", "--feedback", "pages"
    with terminal(project, *GRADE, "--watch", *reports) as screen:
        screen.read_until(WAITING)
        for name in ("parser.out", "__pycache__/a.pyc", ".main.py.swp", "main.py~", "cases/add.vm"):
            lay_out(project, {name: "x"})
        for _ in range(2):  # a round that an output had started would be announced first
            (project / "cases/add.out").write_text("5\n")
            assert screen.read_until(WAITING).lstrip().startswith("Changed: cases/add.out\n")


@posix_only
def test_watch_learns_of_an_output_that_has_an_unknown_name(project):
    edit(project / "main.py", "code = [", f"open({str(project / 'ast.txt')!r}, 'w')\ncode = [")
    with terminal(project, *GRADE, "--watch") as screen:
        screen.read_until("ast.txt changes in every round")
        mend(project)
        assert "Changed: main.py\n" in screen.read_until("passed")


@posix_only
def test_watch_survives_files_that_vanish(project, tmp_path):
    def after(change, marker):
        change()
        shown = screen.read_until(marker)
        screen.read_until(WAITING)
        return shown

    cases, config, main = project / "cases", project / "tlab.toml", project / "main.py"
    with terminal(project, *GRADE, "--watch") as screen:
        screen.read_until(WAITING)
        for path, error in (
            (cases, "error: cannot read cases: no such file"),
            (config, "error: cannot read tlab.toml"),
            (main, "the command names main.py, which is not at that place"),
        ):
            away = tmp_path / "away"
            assert f"Removed: {path.name}" in after(lambda p=path, a=away: p.rename(a), error)
            after(lambda p=path, a=away: a.rename(p), "2 passed, 4 failed")
        shutil.rmtree(project)
        screen.read_until("error: the current folder has been removed")
        assert screen.process.wait() == 2


@posix_only
def test_ctrl_c_while_watch_is_grading(project):
    edit(project / "main.py", "code = [", "while source.stem == 'half': pass\ncode = [")
    with terminal(project, *GRADE, "--watch", "--timeout", "9999") as screen:
        screen.read_until("2/6")
        screen.process.send_signal(signal.SIGINT)
        assert ("(interrupted)" in screen.read_until(), screen.process.wait()) == (True, 130)


def test_watchfiles_is_imported_only_for_watch(project):
    done = command(*GRADE, cwd=project, env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert b"tlab.grading.grader" in done.stderr and b"watchfiles" not in done.stderr


def test_watch_on_one_source_sees_its_companions(tmp_path):
    lay_out(tmp_path, {"p.tasm": "iconst 1\niprint\nhalt\n", "p.out": "2\n"})
    line = command_line("tlab", "grade", "p.tasm", "--watch")
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(line, cwd=tmp_path, text=True, **streams) as process:
        try:
            assert WAITING + "\n" in iter(process.stdout.readline, "")
            lay_out(tmp_path, {"other.tasm": "", "p.out": "1\n"})
            shown = [process.stdout.readline() for _ in range(3)]
            assert shown == ["\n", "Changed: p.out\n", "p.tasm: passed\n"]
        finally:
            process.kill()
