"""The installed commands, run as a user runs them: their options, streams and exit statuses."""

import os
import subprocess
import sys

import pytest

import tvm
from support import command, command_line, write_bytecode, write_program

HELLO = 'sconst "olá" | sprint | halt'
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX")


@pytest.mark.parametrize("name", ["tassembler", "tvm", "tlab", "vm", "gvm"])
def test_help_version_and_wrong_usage(name):
    assert command(name, "--version").stdout == f"{name} {tvm.__version__}\n".encode()
    assert command(name, "--help").stdout.startswith(f"Usage: {name}".encode())
    assert command(name, "--nonsense").returncode == 2


@pytest.mark.parametrize(
    "typed",
    ["tvm", "tvm --count", "tassembler", "tlab", "tlab run", "tlab grade", "tvm x --engine z"],
)
def test_a_command_line_that_lacks_something(typed):
    done = command(*typed.split())
    assert (done.returncode, b"None" in done.stderr) == (2, False)


@pytest.mark.parametrize("package", ["tassembler", "tvm", "tlab"])
def test_python_dash_m(package):
    assert subprocess.check_output([sys.executable, "-m", package, "--version"]).startswith(
        package.encode()
    )


@pytest.mark.parametrize(
    "locale", [{}, {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}]
)
def test_the_two_stages_with_an_awkward_path(tmp_path, locale):
    source = write_program(tmp_path, HELLO, name="ação 1.b")
    assembled = command("tassembler", source, env=locale)
    assert (assembled.returncode, assembled.stdout, assembled.stderr) == (0, b"", b"")
    done = command("tvm", tmp_path / "ação 1.b.tbc", "--count", env=locale)
    assert (done.stdout, done.stderr) == ("olá\n".encode(), b"3 steps\n")


def test_standard_input_through_both_stages():
    bytecode = command("tassembler", "-", input=b"iconst 4\niprint\nhalt").stdout
    assert command("tvm", "-", input=bytecode).stdout == b"4\n"
    assert command("tlab", "run", "-", input=b"iconst 4\niprint\nhalt").stdout == b"4\n"


def test_the_listing(tmp_path):
    write_program(tmp_path, 'dconst 1e7 | sconst "a" | halt')
    assert command("tassembler", "p.tasm", "--asm", cwd=tmp_path).stdout.decode() == (
        'Constant pool\n    0: 1.0E7\n    1: "a"\nGenerated code in text format\n'
        "    0: dconst 0       \n    1: sconst 1       \n    2: halt           \n"
        "Saving the bytecodes to p.tbc\n"
    )


def test_all_files_are_tried_and_a_failure_writes_nothing(tmp_path):
    write_program(tmp_path, "oops", name="bad")
    write_program(tmp_path, "halt", name="good")
    (tmp_path / "bad.tbc").write_bytes(b"older")
    done = command("tassembler", "bad.tasm", "good.tasm", cwd=tmp_path)
    assert (done.returncode, b"bad.tbc is unchanged, and out of date" in done.stderr) == (1, True)
    assert (tmp_path / "bad.tbc").read_bytes() == b"older"
    assert sorted(os.listdir(tmp_path)) == ["bad.tasm", "bad.tbc", "good.tasm", "good.tbc"]


@pytest.mark.parametrize(
    "arguments",
    [["p.tasm", "-o", "./p.tasm"], ["p.tasm", "p.tbc"], ["p.tbc"], ["p.tasm", "q.tasm", "-o", "x"]],
)
def test_no_output_overwrites_an_input(tmp_path, arguments):
    write_program(tmp_path, "halt")
    (tmp_path / "p.tbc").write_text("halt\n")
    assert command("tassembler", *arguments, cwd=tmp_path).returncode == 2
    assert [path.read_text() for path in tmp_path.iterdir()] == ["halt\n"] * 2


def test_check_writes_nothing_and_fails_on_a_warning(tmp_path):
    source = write_program(tmp_path, "iconst 017 | halt")
    assert command("tassembler", source, "--check").returncode == 1
    assert os.listdir(tmp_path) == ["p.tasm"]
    assert command("tassembler", source, "--no-warnings").stderr == b""


@pytest.mark.parametrize("name", ["tassembler", "tvm", "vm"])
def test_an_unreadable_file(name, tmp_path):
    for path in (tmp_path / "missing", tmp_path):
        done = command(name, path)
        assert (done.returncode, b"cannot read" in done.stderr) == (2, True)


def test_tvm_given_source_names_the_right_commands(tmp_path):
    done = command("tvm", write_program(tmp_path, HELLO))
    assert (done.returncode, b"tassembler" in done.stderr, b"tlab run" in done.stderr) == (
        3,
        True,
        True,
    )


def test_the_courses_judge_format_for_an_s_file(tmp_path):
    write_program(
        tmp_path,
        'dconst 3.14 | dprint | sconst "a" | sconst "a" | sadd | galloc 1 | gload 0 | halt',
    )
    command("tassembler", "p.tasm", "--format", "svm", cwd=tmp_path)
    assert command("tvm", "p.bc", "--course", cwd=tmp_path).stdout.decode().splitlines() == [
        "*** Constant pool ***", "0: 3.14", '1: "a"', "*** Instructions ***", "0: dconst 0",
        "1: dprint", "2: sconst 1", "3: sconst 1", "4: sconcat", "5: galloc 1", "6: gload 0", "7: halt",
        "*** VM output ***", "3.14", "erro de runtime: tentativa de acesso a valor NULO",
    ]  # fmt: skip


def test_a_course_trace_ends_with_the_error_and_the_stack(tmp_path):
    done = command("tvm", write_bytecode(tmp_path, "iconst 1 | iadd | halt"), "--trace", "--course")
    assert done.stdout.decode().splitlines()[-3:] == [
        "    1: iadd           ",
        "runtime error: iadd needs 2 elements at the top of the stack",
        " " * 23 + "Stack: [1]",
    ]


@pytest.mark.parametrize(
    ("machine", "source", "dump"),
    [
        ("t", 'galloc 1 | sconst "a" | halt', 'Globals: [NIL]\nStack: ["a"]\nIP: 3  FP: 0\n'),
        ("paris", "pushi 1 pushi 7 stop", "PC = 3 SP = 2 FP = 0 GP = 0 Stack top = [Int 7]\n"),
        ("mvd", "START | LDC 4 | HLT", "Stack: [4]\ni: 3  s: 0\n"),
        ("atomc", "PUSH.f 2 | PEEK x", "Globals: [x=2.0]\nStack: [2.0]\nIP: 2  FP: 0\n"),
    ],
)
def test_dump_and_trace(machine, source, dump, tmp_path):
    done = command("tvm", write_bytecode(tmp_path, source, machine), "--dump", "--trace")
    assert done.stderr.decode() == dump
    assert b"Execution starts at instrution 0\n" in done.stdout
    assert done.stdout.splitlines()[-1].startswith(b" " * 23 + b"Stack: [")


def test_a_closed_pipe_ends_the_run_quietly(tmp_path):
    path = write_bytecode(tmp_path, "a: iconst 1 | iprint | jump a | halt")
    with subprocess.Popen(
        command_line("tvm", path), stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.wait(60), process.stderr.read()) == (0, b"")


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_a_full_disk_is_reported(tmp_path):
    with open("/dev/full", "wb") as full:
        arguments = command_line("tvm", write_bytecode(tmp_path, HELLO))
        done = subprocess.run(arguments, stdout=full, stderr=subprocess.PIPE, check=False)
    assert (done.returncode, done.stderr) == (
        2,
        b"error: cannot write the output: no space left on device\n",
    )


@posix_only
def test_a_write_that_fails_halfway_leaves_the_old_file(tmp_path):
    import resource

    source = write_program(tmp_path, HELLO)
    (tmp_path / "p.tbc").write_bytes(b"older")
    done = command(
        "tassembler", source, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20, 20))
    )
    assert (done.returncode, b"cannot write" in done.stderr) == (2, True)
    assert (tmp_path / "p.tbc").read_bytes() == b"older"
    assert sorted(os.listdir(tmp_path)) == ["p.tasm", "p.tbc"]


@posix_only
@pytest.mark.parametrize(("no_color", "coloured"), [("", True), ("1", False)])
def test_colour_only_on_a_willing_terminal(tmp_path, no_color, coloured):
    reader, writer = os.openpty()
    environment = {**os.environ, "NO_COLOR": no_color, "TERM": "xterm"}
    subprocess.run(
        command_line("tassembler", write_program(tmp_path, "x")),
        stderr=writer,
        env=environment,
        check=False,
    )
    assert (b"\x1b[" in os.read(reader, 4096)) == coloured


def imported_by(name, *arguments):
    """Return the names of the modules that a command imports when it has these arguments."""
    script = f"import sys; from {name}.cli.entry import main; main(); print(*sys.modules)"
    printed = subprocess.check_output([sys.executable, "-c", script, *arguments], text=True)
    return set(printed.split())


def test_a_plain_run_imports_nothing_heavy(tmp_path):
    unwanted = {"typer", "wasmtime", "PIL", "tvm.jit", "tvm.machines.paris", "tvm.machines.mvd"}
    unwanted |= {"pdb", "inspect", "hashlib", "pickle"}
    source = write_program(tmp_path, "halt")
    assert not imported_by("tassembler", source, "-o", tmp_path / "p.tbc") & unwanted
    unwanted |= {"antlr4", "construct", "tassembler", "typing", "re", "enum"}
    limits = "--timeout", "5", "--max-steps=1000000"
    assert not imported_by("tvm", tmp_path / "p.tbc", *limits) & {*unwanted, "threading"}
    assert not imported_by("tvm", write_bytecode(tmp_path, "stop", "paris")) & unwanted - {
        "tvm.machines.paris"
    }


def test_a_bug_of_ours_is_an_anomaly_and_keeps_the_output(tmp_path):
    script = (
        "from tvm.machines.t.handlers import HANDLERS; HANDLERS['halt'] = None\n"
        "from tvm.cli.entry import main; raise SystemExit(main())"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, write_bytecode(tmp_path, HELLO)],
        capture_output=True,
        check=False,
    )
    assert (done.returncode, done.stdout) == (70, "olá\n".encode())
    assert done.stderr.startswith(b"error: Anomaly: TypeError in interpret")
