"""The commands on hosts that are short of something, and under signals."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from support import command_line, write_bytecode, write_program
from tvm.jit.backends.wasm.engine import TESTED_VERSIONS

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limits and devices")
COUNTING = (
    "iconst 0 | top: iconst 1 | iadd | lload 0 | iconst 3000 | ilt | jumpt top | iprint | halt"
)
NO_WASMTIME = "import sys; sys.modules['wasmtime'] = None"


def started(arguments, **options):
    return subprocess.Popen(
        arguments,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **options,
    )


def errors_on_a_terminal(arguments):
    reader, writer = os.openpty()
    subprocess.run(arguments, stdout=subprocess.DEVNULL, stderr=writer, check=False)
    os.write(writer, b".")
    return os.read(reader, 4096).decode()


@pytest.mark.parametrize(
    "obstacle",
    [
        "import resource; resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))",
        "import sys; sys.modules['wasmtime._ffi'] = None",
    ],
)
def test_native_code_survives(obstacle, tmp_path):
    script = f"""{obstacle}
import tvm
from tvm.jit.backends.wasm.host import NativeTier
execute, entries = NativeTier.execute, []
NativeTier.execute = lambda *given: entries.append(1) or execute(*given)
print(tvm.run(open({str(write_bytecode(tmp_path, COUNTING))!r}, "rb").read(), engine="native").output, bool(entries))"""
    assert subprocess.check_output([sys.executable, "-c", script]) == b"3000\n True\n"


def failing(function, result):
    return f"""from tvm.jit.backends.wasm.engine import Engine
call = Engine._call
Engine._call = lambda self, name, *a, **k: {result} if name == {function!r} else call(self, name, *a, **k)"""


def installed_as(version):
    return f"""import os
listdir = os.listdir
os.listdir = lambda top: [n for n in listdir(top) if "wasmtime-" not in n] + {version}"""


LACKS = {
    "is not installed": NO_WASMTIME,
    "is not one of the versions": installed_as(["wasmtime-520.0.0.dist-info"]),
    "not one of the versions 36": installed_as([]),
    "has no wasm_gone": failing("wasmtime_wat2wasm", "call(self, 'wasm_gone')"),
    "failed in wasm_module_new": failing("wasm_module_new", "None"),
    "does not run our": failing("wasm_func_call", "1"),
}


@pytest.mark.parametrize("obstacle", LACKS.values(), ids=LACKS)
def test_the_python_tier_stands_in_for_an_unknown_or_failing_wasmtime(obstacle, tmp_path):
    script = f"""{obstacle}
import tvm
from tvm.jit.backends.python.host import PythonTier
execute, entries = PythonTier.execute, []
PythonTier.execute = lambda *given: entries.append(1) or execute(*given)
result = tvm.run(open({str(write_bytecode(tmp_path, COUNTING))!r}, "rb").read(), engine="native")
print(result.output, result.steps, bool(entries))"""
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert printed == f"3000\n {1 + 6 * 3000 + 2} True\n"


def test_the_bound_on_wasmtime_is_the_one_that_the_engine_checks():
    project = (Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8")
    assert f"wasmtime>={TESTED_VERSIONS.start},<{TESTED_VERSIONS.stop};" in project


@pytest.mark.parametrize("cause", LACKS)
def test_a_long_run_without_native_code_says_why_once_on_a_terminal(cause, tmp_path):
    soon = "from tvm.jit import tiers; tiers.LONG_RUN_SECONDS = 0"
    script = f"{LACKS[cause]}\n{soon}\nfrom tvm.cli.entry import main; main()"
    arguments = [
        sys.executable,
        "-c",
        script,
        write_bytecode(tmp_path, "a: jump a | halt"),
        "--max-steps=5000000",
    ]
    errors = errors_on_a_terminal(arguments)
    assert errors.count("lack of native code") == 1
    assert cause in errors
    assert b"native" not in subprocess.run(arguments, capture_output=True, check=False).stderr


def test_vm_notes_a_difference_from_ewvm_only_on_a_terminal(tmp_path):
    arguments = command_line("vm", write_program(tmp_path, "pushf 3 writef stop", "paris"))
    assert "on EWVM" in errors_on_a_terminal(arguments)
    assert subprocess.run(arguments, capture_output=True, check=True).stderr == b""


@pytest.mark.parametrize("name", ["tassembler", "tvm", "tlab", "vm", "gvm"])
@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_an_error_of_the_system_is_no_anomaly(name, unbuffered):
    with open("/dev/full", "wb") as full:
        environment = {**os.environ, "PYTHONUNBUFFERED": unbuffered}
        done = subprocess.run(
            command_line(name, "--help"),
            stdout=full,
            stderr=subprocess.PIPE,
            env=environment,
            check=False,
        )
    assert (done.returncode, done.stderr) == (2, b"error: no space left on device\n")


def test_help_into_a_closed_pipe_is_quiet():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run(
        command_line("tvm", "--help"), stdout=writer, stderr=subprocess.PIPE, check=False
    )
    assert (done.returncode, done.stderr) == (0, b"")


@pytest.mark.parametrize("pause", [0, 0.001, 0.01])
def test_ctrl_c_again_and_again_while_native_code_calls_python(tmp_path, pause):
    source = 'pushs "go" writes pushf 1 a: fsin pushi 9 random pop 1 jump a'
    with started(
        command_line("tvm", write_bytecode(tmp_path, source, "paris"), "--engine", "native")
    ) as process:
        process.stdout.read(2)
        while process.poll() is None:
            process.send_signal(signal.SIGINT)
            time.sleep(pause)
        errors = process.stderr.read()
    assert (process.returncode, b"Traceback" in errors, b"Exception" in errors) == (
        130,
        False,
        False,
    )


def test_a_terminated_debugger_still_writes_its_canvas_and_count(tmp_path):
    arguments = [
        "debug",
        write_program(tmp_path, "stop", "paris"),
        "--no-browser",
        "--count",
        "--canvas",
        tmp_path / "c.png",
    ]
    with started(command_line("tlab", *arguments)) as process:
        process.stdout.readline()
        time.sleep(0.3)
        process.terminate()
        assert process.stderr.read().endswith(b"0 steps\n")
    assert (tmp_path / "c.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("is_console", [0, 1])
def test_nul_is_no_terminal_on_windows(monkeypatch, is_console):
    import ctypes
    from types import SimpleNamespace as Fake

    from tvm.cli.terminal import is_terminal

    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setattr(os, "isatty", lambda _: True)
    monkeypatch.setitem(sys.modules, "msvcrt", Fake(get_osfhandle=int))
    monkeypatch.setattr(
        ctypes, "windll", Fake(kernel32=Fake(GetConsoleMode=lambda *_: is_console)), raising=False
    )
    assert is_terminal(0) == is_console
