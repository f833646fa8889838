"""--compile and --config in `tlab run` and `tlab debug`."""

import json
import signal
import subprocess
import sys
from contextlib import contextmanager
from urllib.error import HTTPError
from urllib.request import ProxyHandler, build_opener

import pytest

from classroom import contents, has_ended, lay_out, posix_only, python
from student import CONFIG, edit, mend, printed_command, terminal
from support import command, command_line
from tlab.grading.execution import commands

OWN = ["--config", "tlab.toml"]


def run(project, *arguments, source="cases/subtract.calc", input=b""):
    done = command("tlab", "run", source, *arguments, cwd=project, input=input)
    return done.returncode, done.stdout.decode(), done.stderr.decode()


@contextmanager
def debugger(folder, *words):
    """Start a debugger, and give a function that sends it a request."""
    line = command_line(*words, "--no-browser")
    with subprocess.Popen(line, cwd=folder, stdout=subprocess.PIPE, text=True) as process:
        address = process.stdout.readline().strip()

        def ask(action="look", **fields):
            request = json.dumps({"action": action, **fields}).encode()
            try:
                reply = build_opener(ProxyHandler({})).open(address + "action", request)
            except HTTPError as refusal:
                reply = refusal
            with reply:
                return json.load(reply)

        try:
            yield ask
        finally:
            process.kill()


def test_it_runs_from_another_folder_with_the_users_input_and_finds_the_source(project):
    arguments = "--config", "project/tlab.toml"
    status, _, errors = run(project.parent, *arguments, source="project/cases/half.calc", input=b"0\n")  # fmt: skip
    assert (status, "from half.calc:1: read / 2\n" in errors) == (1, True)


def test_marks_of_a_compiler_that_reads_standard_input_find_the_source(project):
    lay_out(project, {"c.py": "print('// @line 1 \"input\"\\npushi 1\\npushi 0\\ndiv\\nstop')"})
    errors = run(project, "--compile", python("c.py"), "--machine", "paris")[2]
    assert "from input:1: 10 - 2\n" in errors


def test_a_build_a_fixed_source_and_a_product_leave_the_project_as_it_was(project):
    script = "open('a.txt', 'w').write(open('table').read() + open('in.x').read()[:2] + ' writei stop'); print('done')"
    lay_out(project, {"src/c.py": script, "src/b.py": "open('table', 'w').write('pushi ')"})
    before = contents(project)
    options = ["--folder", "src", "--build", python("b.py"), "--source-as", "in.x"]
    options += ["--product", "a.txt", "--profile", "ewvm", "--compile", python("c.py")]
    assert run(project, *options) == (0, "10", "done\n")
    assert contents(project) == before


def test_a_compiler_that_writes_bytecode(project):
    lay_out(project, {"p.tasm": "iconst 7\niprint\nhalt\n"})
    compiler = python("-m", "tassembler", "{src}")
    assert run(project, "--compile", compiler, source="p.tasm") == (0, "7\n", "")


def test_the_files_limits_apply_unless_the_command_line_has_others(project):
    (project / "tlab.toml").write_text(CONFIG + "max-steps = 2\n")
    assert run(project, *OWN)[0] == 4
    assert run(project, *OWN, "--max-steps", "99")[:2] == (0, "-8\n")


@pytest.mark.parametrize(
    ("script", "status", "error"),
    [
        ("print('said'); exit(3)", 1, "the compiler ended with status 3"),
        ("print('said', file=sys.stderr); print('pushi 1\\nstop'); exit(3)", 1, "left code, but ended with status 3"),
        ("print('said')", 1, "the compiler wrote no program"),
        ("print('said', flush=True)\nwhile True: pass", 4, "stopped at the time limit of 2 s"),
    ],
)  # fmt: skip
@pytest.mark.parametrize("name", ["run", "debug"])
def test_a_compiler_that_fails(project, name, script, status, error):
    lay_out(project, {"c.py": "import sys\n" + script})
    options = "--compile", python("c.py", "{src}"), "--timeout", "2"
    done = command("tlab", name, "cases/add.calc", *options, cwd=project)
    assert (done.returncode, done.stdout) == (status, b"")
    assert b"said\n" in done.stderr and error in done.stderr.decode()


@pytest.mark.parametrize(
    ("words", "error"),
    [
        (["run", "cases/add.calc", "--compile", "no-such-program"], "cannot run no-such-program"),
        (["run", "cases/add.calc", "--compile", ""], "the command is empty"),
        (["run", "cases/add.calc", "--config", "none.toml"], "cannot read none.toml"),
        (["run", "cases/add.calc", "--config", "class.toml"], "is for a class"),
        (["run", "cases/add.calc", "--config", "vm.toml"], "a VM of your own"),
        (["run", "cases/none.calc", *OWN], "cannot read cases/none.calc"),
        (["run", "-", *OWN], "need a source file"),
        (["run", "cases", *OWN], "need a source file"),
        (["debug", *OWN], "need a source file"),
        (["debug", "cases/half.calc", *OWN, "--case", "3"], "its numbered cases are 1, 2"),
    ],
)
def test_a_wrong_command_line(project, words, error):
    lay_out(project, {"class.toml": CONFIG + 'submissions = "."', "vm.toml": 'run = "x {src}"'})
    done = command("tlab", *words, cwd=project)
    assert (done.returncode, error in done.stderr.decode()) == (2, True), done.stderr


@posix_only
def test_ctrl_c_ends_the_compiler_too(project, tmp_path):
    script = f"import os, time\nopen({str(tmp_path / 'pid')!r}, 'w').write(str(os.getpid()))\nos.kill(int(os.environ['TLAB']), 2)\ntime.sleep(999)"
    lay_out(project, {"c.py": script})
    line = command_line("tlab", "run", "cases/add.calc", "--compile", python("c.py"))
    done = subprocess.run(["sh", "-c", 'TLAB=$$ exec "$@"', "-", *line], cwd=project, capture_output=True, check=False)  # fmt: skip
    assert (done.returncode, done.stderr) == (130, b"")
    assert has_ended((tmp_path / "pid").read_text())


@posix_only
def test_the_command_of_a_failure_opens_that_very_case(project):
    mend(project)
    files = {"my cases/it's.calc": "read + 1\n", "my cases/it's.1.in": "1\n", "my cases/it's.2.in": "5\n"}  # fmt: skip
    lay_out(project, files | {"answers/it's.1.out": "2", "answers/it's.2.out": "7"})
    options = ["--sources", "*.calc", "--expected", "answers", "--ignore-trailing-space"]
    options += ["--profile", "ewvm", "--compile", python("main.py", "{src}"), "--jobs", "1"]
    done = command("tlab", "grade", "my cases", *options, cwd=project)
    with debugger(project, *printed_command(done.stderr.decode())) as ask:
        program = ask()["program"]
        assert (program["input"], program["expected"], program["profile"]) == ("5\n", "7", "ewvm")
        assert program["conditions"]["ignore-trailing-space"] == "1"
        assert program["listings"][1]["text"].strip() == "read + 1"
        state = ask("continue")
        assert (state["output"]["text"], state["difference"]) == ("6\n", 0)


def test_the_debugger_compiles_again_and_survives_a_compiler_that_fails(project):
    with debugger(project, "tlab", "debug", "cases/subtract.calc", *OWN) as ask:
        assert ask("continue")["output"]["text"] == "-8\n"
        mend(project)
        ask("reload", input="")
        assert ask("continue")["output"]["text"] == "8\n"
        edit(project / "main.py", "import ast", "exit(9)")
        assert "status 9" in ask("reload", input="")["error"]
        assert ask()["output"]["text"] == "8\n"


@pytest.mark.parametrize(("output", "expected"), [("4\n", "4\n"), (b"\x7fELF\2\1\1" + bytes(99), "")])  # fmt: skip
def test_a_plain_file_gets_its_input_and_its_expected_text(tmp_path, output, expected):
    lay_out(tmp_path, {"a.mvd": "RD\nPRN\nHLT\n", "a.in": "4\n", "a.out": output})
    with debugger(tmp_path, "tlab", "debug", "a.mvd") as ask:
        state = ask("continue")
        assert (state["output"]["text"], state["program"]["expected"]) == ("4\n", expected)


@posix_only
def test_the_command_for_assembly_keeps_the_profile_of_its_folder(tmp_path):
    lay_out(tmp_path, {"vms/p.vm": "pushi 1\nwritei\nstop\n", "vms/p.out": "2"})
    with terminal(tmp_path, "tlab", "grade", "vms") as screen:
        words = printed_command(screen.read_until())
    with debugger(tmp_path, *words) as ask:
        assert ask()["program"]["profile"] == "vms"


@posix_only
def test_the_debugger_still_ends_on_ctrl_c_after_compiling(project):
    with terminal(project, "tlab", "debug", "cases/add.calc", *OWN, "--no-browser") as screen:
        screen.read_until("Ctrl-C stops it.")
        screen.process.send_signal(signal.SIGINT)
        screen.read_until()
        assert screen.process.wait() == 130


def test_quoting_for_the_shells_of_windows(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    typed = r'"C:\Program Files\python.exe" main.py {src}'
    compiler = commands.without_double_quotes(typed)
    assert commands.split_command(compiler) == commands.split_command(typed)
    words = ["tlab", r"cases\a&b.pas", "--compile", compiler, "{out}", "my dir\\", 'a"b', ""]
    assert commands.for_shell(words) == (
        r'''tlab "cases\a&b.pas" --compile "'C:\Program Files\python.exe' main.py {src}"'''
        r''' "{out}" "my dir\\" "a""b" ""'''
    )
