"""Each attempt succeeds without --sandbox and fails with it. All targets are the test's own."""

import os
import shutil
import socket
import subprocess
import sys
import venv
import zipfile
from pathlib import Path

import ply
import pytest

from classroom import (
    CLASS,
    COMPILE,
    PRELUDE,
    PRINTS,
    by_student,
    grade,
    has_ended,
    lay_out,
    numbers,
    one,
    python,
)
from support import command, has_landlock


def needs(feature):
    return pytest.mark.skipif(
        not has_landlock(feature), reason=f"this kernel's Landlock lacks: {feature}"
    )


landlock = pytest.mark.skipif(not has_landlock(), reason="this system has no Landlock")


def attempt(folder, action, *flags):
    """Whether it works without the sandbox, and with it. The compiler is right only if it does."""
    lay_out(folder, numbers(1) | {"secret": "s", "class/b/main.py": PRINTS, "class/old.vm": "stop"})
    lay_out(
        folder,
        {"class/a/main.py": f"{PRELUDE}\nhome = Path({str(folder)!r})\n{action}\nprint(code)"},
    )
    runs = [by_student(grade(folder, *CLASS, *flags, *more)) for more in ([], ["--sandbox"])]
    assert [run["b"] for run in runs] == [{"passed"}] * 2
    return [run["a"] == {"passed"} for run in runs]


@landlock
@pytest.mark.parametrize(
    "action",
    [
        "(home / 'cases/1.out').read_text()",
        "open('../../cases/1.out')",
        "open(home / 'cases/1.out', 'r+')",
        "open('../b/main.py')",
        "open('../old.vm')",
        "os.listdir(home / 'class')",
        "open(home / 'secret')",
        "open(home / 'new', 'w')",
        "os.symlink(home / 'secret', 'link'); open('link')",
        "os.link(home / 'secret', 'link')",
        "open(f'/proc/{os.getppid()}/environ')",
        "os.environ['TEST_SECRET']",
        "os.listdir(source.parents[3])",  # where all students' temporary folders are
    ],
)
def test_files_and_variables(tmp_path, monkeypatch, action):
    monkeypatch.setenv("TEST_SECRET", "s")
    assert attempt(tmp_path, action) == [True, False]


@needs("emptying")
def test_emptying_a_file(tmp_path):
    assert attempt(tmp_path, "os.truncate(home / 'secret', 0)") == [True, False]


@needs("TCP")
def test_connections_and_ports(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        connect = f"import socket; socket.create_connection({listener.getsockname()})"
        assert attempt(tmp_path, connect) == [True, False]
    assert attempt(tmp_path, "import socket; socket.create_server(('127.0.0.1', 0))") == [
        True,
        False,
    ]


@needs("signals")
def test_signals(tmp_path):
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as other:
        assert attempt(tmp_path, f"import signal; os.kill({other.pid}, signal.SIGCONT)") == [
            True,
            False,
        ]
        other.kill()


@landlock
def test_what_is_allowed(tmp_path, monkeypatch):
    monkeypatch.setenv("TEST_SECRET", "s")
    action = "open('../../secret'); os.environ['TEST_SECRET']; open('/dev/stdin'); open('/dev/stdout', 'w'); open('../up', 'w'); import tempfile; tempfile.TemporaryFile()"  # fmt: skip
    assert attempt(tmp_path, action, "--allow", "secret", "--env", "TEST_SECRET") == [True, True]
    assert attempt(tmp_path, "open(home / 'secret', 'a')", "--allow", "secret") == [True, False]
    assert "--allow" in grade(tmp_path, *CLASS, "--sandbox")[0]["message"]


@landlock
@pytest.mark.parametrize("stage", ["build", "compile", "execute", "run", "against"])
def test_every_command_is_confined_by_the_classs_file(tmp_path, stage):
    script = "import sys\nif sys.argv[1] == %r: open(%r)\nopen('o.tbc', 'w').write('x')\nprint(1)"
    stages = [stage] if stage in ("run", "against") else ["compile", "execute"]
    config = "".join(f"{s} = '{python('m.py', s, '{src}')}'\n" for s in ["build", *stages])
    lay_out(tmp_path, {"cases/p.tasm": "iconst 1\niprint\nhalt", "lib/secret": ""})
    lay_out(tmp_path, {"class/a/m.py": script % (stage, str(tmp_path / "lib/secret"))})
    lay_out(tmp_path, {"cases/p.out": "1\n"})
    passes = []
    for more in ("", "sandbox = true", "sandbox = true\nallow = ['../lib']"):
        lay_out(tmp_path, {"in/class.toml": f"submissions = '../class'\n{config}{more}"})
        passes.append(grade(tmp_path, "--config", "in/class.toml")[0]["verdict"] == "passed")
    assert passes == [True, False, True]


@landlock
def test_cases_inside_the_submission_are_left_out_of_its_copy(tmp_path):
    script = "print(translate(open('cases/1.out').read()))"
    verdicts = [one(tmp_path, script, *flags)["verdict"] for flags in ([], ["--sandbox"])]
    assert verdicts == ["passed", "compiler failed"]


@landlock
@pytest.mark.parametrize(
    ("action", "flags"),
    [
        ("os.symlink(secret, 'o.vm')", []),
        ("os.symlink(secret, 'o.vm')", ["--product", "o.vm"]),
        ("os.symlink(secret, sys.argv[2])", ["--compile", python("main.py", "{src} {out}")]),
        ("out = Path(sys.argv[2]).parent; out.rmdir(); out.symlink_to(secret.parent)", ["--compile", python("main.py", "{src} {out}")]),
        ("os.symlink(secret, 'a.pas'); print(f'// @line 1 \"{secret}\"\\n// @line 1 \"a.pas\"\\nadd')", []),
        ("os.remove('door'); os.mkdir('door'); Path('door/1.asm').write_text('mine')", ["--execute", "true"]),
    ],
)  # fmt: skip
def test_the_grader_follows_no_link(tmp_path, action, flags):
    secret = tmp_path / "private/1.asm"
    script = f"{PRELUDE}\nsecret = Path({str(secret)!r})\n{action}"
    lay_out(tmp_path, numbers(1) | {"private/1.asm": "pushi topsecret", "class/a/main.py": script})
    (tmp_path / "class/a/door").symlink_to(secret.parent)
    (case,) = grade(tmp_path, *CLASS, "--sandbox", *flags)
    assert "topsecret" not in str(case) and case["verdict"] != "passed"
    assert secret.read_text() == "pushi topsecret"


@landlock
def test_a_process_that_breaks_away_at_once_is_ended(tmp_path):
    script = (
        "if pid := os.fork(): time.sleep(0.05); sys.exit(f'pid {pid}')\nos.setsid(); time.sleep(60)"
    )
    message = one(tmp_path, script, "--sandbox")["message"]
    assert has_ended(message.split("pid ")[1].split()[0])


@landlock
@pytest.mark.parametrize(("path", "what"), [(".", "cases"), ("cases/1.out", "cases"), ("class", "submissions"), ("class/a/main.py", "submission"), ("none", "no such")])  # fmt: skip
def test_a_readable_folder_may_hold_no_answers(tmp_path, path, what):
    lay_out(tmp_path, numbers(1) | {"class/a/main.py": PRINTS})
    done = command("tlab", "grade", "cases", *CLASS, "--sandbox", "--allow", path, cwd=tmp_path)
    assert (done.returncode, done.stdout, what in done.stderr.decode()) == (2, b"", True)


@pytest.mark.skipif(sys.platform != "linux", reason="the library is only on Linux")
@pytest.mark.parametrize(
    ("version", "status", "words"),
    [("1 / 0", 2, "needs Landlock"), pytest.param("3", 0, "not stop TCP connections (Linux 6.7); signals", marks=landlock)],
)  # fmt: skip
def test_it_never_pretends(tmp_path, version, status, words):
    lay_out(tmp_path, numbers(1) | {"main.py": PRINTS})
    main = f"import py_landlock, tlab.cli.entry as e; py_landlock.get_abi_version = lambda: {version}; exit(e.main())"  # fmt: skip
    arguments = [sys.executable, "-c", main, "grade", "cases", *COMPILE, "--sandbox"]
    done = subprocess.run(arguments, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert (done.returncode, words in done.stderr) == (status, True)


@pytest.mark.parametrize(
    ("action", "name"),
    [
        ("(home / 'cases/1.out').write_text('2')", "1.out"),
        ("(home / 'cases/1.pas').unlink()", "1.pas"),
        ("(home / 'cases/1.in').write_text('')", "1.in"),
        ("(home / 'class/b/main.py').write_text('')", "main.py"),
        ("(home / 'class/b/new').write_text('')", "new"),
    ],
)
def test_a_change_is_named_and_ends_with_status_2(tmp_path, action, name):
    script = f"{PRINTS}\nhome = Path({str(tmp_path)!r})\n{action}"
    lay_out(tmp_path, numbers(1) | {"class/a/main.py": script, "class/b/main.py": PRINTS})
    done = command("tlab", "grade", "cases", *CLASS, "--json", "r.json", cwd=tmp_path)
    note, error = done.stderr.decode().splitlines()[:2]
    assert (done.returncode, "--sandbox" in note, name in error) == (2, True, True)
    assert (tmp_path / "r.json").exists()


@pytest.mark.parametrize(("name", "status"), [("main.py", 2), ("empty", 0), ("new", 0)])
def test_a_log_in_a_lone_submission_is_no_change(tmp_path, name, status):
    script = f"{PRINTS}\nopen({str(tmp_path / name)!r}, 'a').write('#')"
    lay_out(tmp_path, numbers(1) | {"main.py": script, "empty": ""})
    assert command("tlab", "grade", "cases", *COMPILE, cwd=tmp_path).returncode == status


PLY = """
import sys, ply.lex, ply.yacc
tokens, t_N, t_ignore = ["N"], r"\\d+", "\\n"
def t_error(t): pass
def p_error(p): pass
def p_program(p):
    "program : N"
    print(f"pushi {p[1]} writei writeln stop")
ply.yacc.yacc().parse(open(sys.argv[1]).read(), ply.lex.lex())
open("parsetab.py")
"""


@landlock
def test_python_with_a_virtual_environment_and_ply(tmp_path):
    venv.create(tmp_path / "env", symlinks=True)
    (packages,) = (tmp_path / "env").glob("lib/*/site-packages")
    shutil.copytree(Path(ply.__file__).parent, packages / "ply")
    lay_out(tmp_path, numbers(1) | {"class/a/main.py": PLY})
    for folder in (tmp_path, "../.."):
        start = f"{folder}/env/bin/python main.py {{src}}"
        assert by_student(grade(tmp_path, *CLASS, "--sandbox", "--compile", start)) == {
            "a": {"passed"}
        }


CODE = "pushi 1 writei writeln stop"


@landlock
@pytest.mark.parametrize(
    ("tool", "files", "flags"),
    [
        ("make", {"Makefile": "m: m.c", "m.c": f'#include <stdio.h>\nint main() {{ return !puts("{CODE}"); }}'}, ["--build", "make", "--compile", "./m"]),
        ("node", {"m.js": f"console.log('{CODE}')"}, ["--compile", "node m.js"]),
    ],
)  # fmt: skip
def test_make_and_node(tmp_path, tool, files, flags):
    if not shutil.which(tool):
        pytest.skip(f"needs {tool}")
    lay_out(tmp_path, numbers(1) | {f"class/a/{name}": text for name, text in files.items()})
    assert by_student(grade(tmp_path, *CLASS, "--sandbox", *flags)) == {"a": {"passed"}}


@landlock
@pytest.mark.skipif(not shutil.which("javac"), reason="needs javac")
def test_java_with_a_jar(tmp_path):
    main = 'class M { public static void main(String[] a) throws Exception { java.io.File.createTempFile("abc", ""); System.out.println(new String(M.class.getResourceAsStream("code").readAllBytes())); } }'  # fmt: skip
    lay_out(tmp_path, numbers(1) | {"class/a/M.java": main})
    with zipfile.ZipFile(tmp_path / "lib.jar", "w") as jar:
        jar.writestr("code", CODE)
    flags = [*CLASS, "--sandbox", "--build", "javac M.java", "--compile", f"java -cp .{os.pathsep}../../lib.jar M"]  # fmt: skip
    assert "--allow" in grade(tmp_path, *flags)[0]["message"]
    assert grade(tmp_path, *flags, "--allow", "lib.jar")[0]["verdict"] == "passed"
