"""Habits and faults that must give the true mark, or none. Each stands for a kind."""

import os
import shutil
import signal
import subprocess
import time

import pytest

from classroom import (
    CLASS,
    PRELUDE,
    PRINTS,
    by_student,
    grade,
    lay_out,
    numbers,
    one,
    posix_only,
    python,
)
from support import command, command_line
from tlab.grading.causes import Reason
from tlab.grading.evidence.crashes import sift
from tlab.grading.execution import faults, sandbox
from tlab.grading.execution.own_code import OwnCode

SUMS = {"a": "1 + 2", "b": "30 + 4 + 5"}
CASES = {f"cases/{name}.pas": text for name, text in SUMS.items()}
CASES |= {"cases/a.out": "3\n", "cases/b.out": "39\n", "cases/bad.pas": "1 + stray", "cases/bad.exit": "rejected"}  # fmt: skip


def compiler(on_error="pass", always="pass"):
    return f"""import sys
words = open(sys.argv[1]).read().split(); is_bad = "stray" in words
{always}
if is_bad:
    {on_error}
else:
    open("o.vm", "w").write(f"pushi {{sum(map(int, words[::2]))}} writei writeln stop")
"""


TOKENS = "for n, word in enumerate(words): print(f\"LexToken({'NUM' if word.isdigit() else 'ID' if word.isalpha() else 'PLUS'},{word!r},1,{n})\")"
RIGHT = {
    "count after a colon": compiler(always="print('Errors:', int(is_bad))"),
    "count in capitals": compiler(always="print(int(is_bad), 'ERRORS')"),
    "not found": compiler("sys.exit('stray: not found')"),
    "no main": compiler("sys.exit('Error: Could not find or load main class Main')"),
    "syntax error with a place": compiler("raise SyntaxError('bad token', ('a.pas', 1, 5, '1 + stray'))"),
    "starts as its farewell does": compiler("sys.exit(print('Compilação interrompida: caráter ilegal'))") + "print('Compilação concluída')",
    "dump, and not recognised": compiler("print('símbolo não reconhecido')", TOKENS),
    "names an exception": compiler("print('[ValueError] bad character')"),
    "status 150": compiler("print('line 1 is wrong'); sys.exit(150)"),
    "quotes, in a catch-all": compiler("try: raise Exception(f\"no variable '{words[2]}'\")\n    except Exception as e: print(e)"),
    "dump and message": compiler("print('variável não declarada')", TOKENS),
}  # fmt: skip
WRONG = {
    "list of tokens": compiler(always="print('tokens:', words)"),
    "caught look-up": compiler(
        "try: {}[words[2]]\n    except Exception as erro: print('Erro: %s' % erro)"
    ),
    "bare look-up": compiler("try: {}[words[2]]\n    except Exception as e: print(e)"),
    "unfinished": compiler("raise NotImplementedError"),
    "caught import": compiler("try: import no_such\n    except Exception as e: print('Erro:', e)"),
    "debugging": compiler("print('DEBUG last word', file=sys.stderr)"),
    "dump": compiler(always=TOKENS),
    "dump and crash": compiler("int('stray')", TOKENS),
    "dump on standard error": compiler("sys.exit(1)", "print(words, file=sys.stderr)"),
}


def test_right_rejections_pass_in_any_words_and_a_dump_is_no_message(tmp_path):
    students = {f"class/{name}/main.py": text for name, text in (RIGHT | WRONG).items()}
    lay_out(tmp_path, CASES | students)
    cases = grade(tmp_path, *CLASS, "--profile", "ewvm")
    failed = {(case["student"], case["case"]) for case in cases if case["verdict"] != "passed"}
    assert failed == {(name, "bad.pas") for name in WRONG}


def test_a_vm_that_only_traces_passes_no_error_case(tmp_path):
    trace = "import sys\nfor word in open(sys.argv[1]).read().split(): print('executing', word, file=sys.stderr)\n"
    lay_out(tmp_path, CASES | {"cases/bad.exit": "run-time error", "vm.py": trace + "if word != 'stray': print(eval(open(sys.argv[1]).read()))"})  # fmt: skip
    cases = grade(tmp_path, "--sources", "*.pas", "--run", python("vm.py", "{src}"))
    assert [case["verdict"] == "passed" for case in cases] == [True, True, False]


def test_a_message_that_may_be_in_a_file_is_a_doubt_and_x_err_may_end_in_a_space(tmp_path):
    students = {"class/a/main.py": compiler("open('erros.txt', 'w').write('stray?')"), "class/b/main.py": compiler("sys.exit('what is stray')")}  # fmt: skip
    lay_out(tmp_path, CASES | students)
    assert by_student(grade(tmp_path, *CLASS)) == {"a": {"passed", "not graded"}, "b": {"passed"}}
    lay_out(tmp_path, {"cases/bad.err": "stray \r\n"})
    assert by_student(grade(tmp_path, *CLASS))["b"] == {"passed"}


@pytest.mark.parametrize(
    ("on_fault", "verdict"),
    [
        ("try: [].pop()\n    except IndexError as e: sys.exit(f'Underflow: {e}')", "passed"),
        ("print('the stack is empty', file=sys.stderr); print(None)", "not graded"),
        ("print('Aviso: programa curto', file=sys.stderr)", "not graded"),
    ],
)
def test_a_vm_must_be_seen_to_find_the_error(tmp_path, on_fault, verdict):
    vm = f"import sys\ntext = open(sys.argv[1]).read()\nif 'stray' in text:\n    {on_fault}\nelse: print(eval(text))"
    lay_out(tmp_path, CASES | {"cases/bad.exit": "run-time error", "vm.py": vm})
    assert (
        grade(tmp_path, "--sources", "*.pas", "--run", python("vm.py", "{src}"))[-1]["verdict"]
        == verdict
    )


NOTEPAD = {
    "plain": "é7\r\n".encode(),
    "mark": "é7\r\n".encode("utf-8-sig"),
    "wide": "é7\r\n".encode("utf-16"),
    "ansi": "é7\r\n".encode("cp1252"),
    "end": "é7\r\n\x1a".encode(),
}


def test_sources_and_inputs_arrive_as_plain_utf8_with_their_line_ends(tmp_path):
    for name, data in NOTEPAD.items():
        lay_out(tmp_path / "cases", {f"{name}.x": data, f"{name}.in": data, f"{name}.out": "c3a9370d0a c3a9370d0a\n"})  # fmt: skip
    lay_out(tmp_path, {"m.py": "import sys\nprint(open(sys.argv[1], 'rb').read().hex(), sys.stdin.buffer.read().hex())"})  # fmt: skip
    cases = grade(tmp_path, "--sources", "*.x", "--run", python("m.py", "{src}"))
    assert [case["verdict"] for case in cases] == ["passed"] * len(NOTEPAD)


@pytest.mark.skipif(not shutil.which("java"), reason="needs java")
def test_java_gets_utf8_whatever_the_locale(tmp_path):
    java = 'class M { public static void main(String[] a) { System.out.println(new java.util.Scanner(System.in).next() + "ç"); } }'
    lay_out(tmp_path, {"M.java": java, "cases/p.x": "Olá", "cases/p.out": "Oláç\n"})
    flags = "--sources", "*.x", "--run", "java M.java", "--timeout", 60
    assert (
        command("tlab", "grade", "cases", *flags, cwd=tmp_path, env={"LC_ALL": "C"}).returncode == 0
    )


@posix_only
def test_very_deep_folders_cost_nobody_anything(tmp_path):
    deep = PRINTS + "\nfor _ in range(1100): os.mkdir('d'); os.chdir('d')"
    lay_out(tmp_path, numbers(2) | {"class/a/main.py": PRINTS, "class/b/main.py": deep, "class/c/main.py": PRINTS})  # fmt: skip
    cases = grade(tmp_path, *CLASS, "--xlsx", "r.xlsx", "-j", 1)
    assert by_student(cases) == {name: {"passed"} for name in "abc"}
    assert (tmp_path / "r.xlsx").exists()


@pytest.mark.parametrize(
    "flood",
    [
        "print('PUSHI 1' * 999, end='')",
        "print('error at', time.time(), '.' * 999, file=sys.stderr)",
    ],
)
def test_a_flood_is_over_the_output_limit_and_is_no_crash(tmp_path, flood):
    case = one(tmp_path, f"while True: {flood}", "--timeout", 60)
    assert case["verdict"] == "over the output limit" and "BrokenPipe" not in case["message"]


@posix_only
@pytest.mark.parametrize(
    ("compile", "files", "words"),
    [
        ("no-such-interpreter main.py {src}", {}, "cannot run no-such-interpreter"),
        (python("gone.py", "{src}"), {}, "names gone.py"),
        (python("-m", "gone", "{src}"), {}, "names gone"),
        ("sh run.sh {src}", {"run.sh": "no-such-interpreter main.py $1"}, "program no-such-interpreter"),
        ("./run {src}", {"run": "#!/usr/bin/env no-such-interpreter\n"}, "no-such-interpreter"),
        (python("a.py", "{src}"), {"a.py": "import no_such_package"}, "package no_such_package is missing"),
        (python("a.py", "{src}"), {"a.py": "import lexer", "src/lexer.py": ""}, "handed in as src/lexer.py"),
        (python("a.py", "{src}"), {"a.py": "import itertools\nitertools.of_the_future"}, "newer Python"),
        (python("a.py", "{src}"), {"a.py": "import subprocess\nsubprocess.run(['no-such-tool'])"}, "program no-such-tool"),
        (python("a.py", "{src}"), {"a.py": "import locale\nlocale.setlocale(locale.LC_ALL, 'xx_XX')"}, "a locale"),
        (python("a.py", "{src}"), {"a.py": "try: import no_such\nexcept ImportError: exit('pip install no_such')"}, "package no_such"),
        (python("a.py", "{src}"), {"a.py": "type ~ of the future"}, "newer Python"),
        (python("a.py", "{src}"), {"a.py": "open('/dev/full', 'wb', 0).write(b'x')"}, "disk is full"),
    ],
)  # fmt: skip
def test_a_fault_of_this_computer_is_never_a_zero(tmp_path, compile, files, words):
    lay_out(tmp_path, CASES | files)
    for name in files:
        (tmp_path / name).chmod(0o755)
    cases = grade(tmp_path, "--sources", "*.pas", "--compile", compile)
    assert {(case["verdict"], words in case["message"]) for case in cases} == {("not graded", True)}


@pytest.mark.parametrize(("version", "reason"), [(1, Reason.SANDBOX_REFUSES_RENAME), (2, None)])
def test_a_move_that_the_first_landlock_refuses_is_a_fault(monkeypatch, version, reason):
    monkeypatch.setattr(sandbox, "landlock_version", lambda: version)
    fault = faults.refused_move("OSError: [Errno 18] Invalid cross-device link: 'a' -> 'out/a'")
    assert (fault and fault.reason) == reason


@posix_only
def test_a_time_limit_that_passed_while_the_command_was_suspended_is_tried_again(tmp_path):
    mark = tmp_path / "first-try"
    script = f"if not os.path.exists({str(mark)!r}):\n    open({str(mark)!r}, 'w'); os.kill(os.getpid(), {int(signal.SIGSTOP)})\nprint(code)"
    assert one(tmp_path / "work", script, "--timeout", 2)["verdict"] == "passed"


@pytest.mark.parametrize("name", ["vm.cpp", "vm.cc", "vm.pl", "vm"])
def test_a_students_own_words_are_known_in_a_file_of_any_name(tmp_path, name):
    lay_out(tmp_path, {name: 'fail("division by zero");'})
    assert sift("Error: division by zero", OwnCode(lambda: tmp_path)).crash == ""
    lay_out(tmp_path, {name: 'fail("something else");'})
    assert sift("Error: division by zero", OwnCode(lambda: tmp_path)).crash


@pytest.mark.parametrize(
    "words",
    ["list.index(x): x not in list", "argument of type 'NoneType' is not a container or iterable", "expected a nonnegative input, got -1.0"],
)  # fmt: skip
def test_a_crash_in_the_words_of_python_3_14(tmp_path, words):
    assert sift(f"Erro: {words}", OwnCode(lambda: tmp_path)).crash


@posix_only
def test_an_interrupted_report_has_every_student_and_every_case(tmp_path):
    mark = tmp_path / "started"
    slow = PRELUDE + f"open({str(mark)!r}, 'w'); time.sleep(60)"
    lay_out(tmp_path, numbers(2) | {"class/a/main.py": PRINTS, "class/b/main.py": slow, "class/c/main.py": PRINTS})  # fmt: skip
    line = command_line("tlab", "grade", "cases", *CLASS, "-j", 1, "--csv", "r.csv")
    with subprocess.Popen(
        line, cwd=tmp_path, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    ) as process:
        while not mark.exists() and process.poll() is None:
            time.sleep(0.02)
        os.kill(process.pid, signal.SIGTERM)
    assert (tmp_path / "r.csv").read_text().replace('"', "").splitlines()[1:] == [
        "a,2,passed,passed", "b,0,not graded,not graded", "c,0,not graded,not graded",
    ]  # fmt: skip
