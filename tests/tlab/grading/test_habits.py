"""Each way in which students report an error, or fail to, as a made-up submission."""

import json
import shutil
import sys
import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from classroom import QUOTE, grade, lay_out, posix_only, python
from support import INPUTS, command, lines

# A source is a number to print, `bad`, or `fault`, which prints 1 and then divides by zero.
CASES = {
    "cases/one.x": "1", "cases/one.out": "1\n", "cases/two.x": "2", "cases/two.out": "2\n",
    "cases/wrong.x": "bad", "cases/wrong.exit": "rejected",
    "cases/zero.x": "fault", "cases/zero.exit": "run-time error", "cases/zero.out": "1\n",
}  # fmt: skip
HEAD = """import os, sys, traceback
from pathlib import Path
path = Path(sys.argv[1]); text = path.read_text(); error = sys.stderr
def write(): path.with_suffix(".bin").write_text(text)
class Mine(Exception): pass
"""
PAIR = ["--sources", "*.x", "--compile", python("a.py", "{src}"), "--execute", python("v.py", "{code}")]  # fmt: skip


def pair(bad="sys.exit('no')", fault="sys.exit('no')", always="", after=""):
    return {
        "a.py": f"{HEAD}{always}\nif text == 'bad':\n    {bad}\nelse: write()\n",
        "v.py": f"{HEAD}{always}\nprint(1 if text == 'fault' else text)\nif text == 'fault':\n    {fault}\n{after}",
    }


BANNER = "print(f'\\x1b[1mTool {os.getpid()}\\x1b[0m on {path}, unit {path.stem}', file=error)"
# Windows has no signals. There, a crash is a status such as this one, for a bad address.
CRASH = "os._exit(0xC0000005 - 2**32)" if sys.platform == "win32" else "os.abort()"
# What the student does; then the verdict and some of its words, for the rejection and the fault.
HABITS = {
    "status 0": (pair("print('line 1: bad')", "print('division by 0', file=error)"), "passed", "passed"),
    "own exception": (pair("raise Mine('bad')", "raise KeyError('division by 0')"), "passed", "passed"),
    "caught and printed": (pair("try: raise Mine(1)\n    except Mine: traceback.print_exc()"), "passed", "passed"),
    "raised from a crash": (pair("try: {}[1]\n    except KeyError: raise Mine('bad')"), "passed", "passed"),
    "look-up": (pair("{}['bad']", "1 // 0"), "compiler failed: it crashed", "run-time error: ZeroDivisionError"),
    "crash within a raise": (pair("raise Mine({}[1])"), "compiler failed: KeyError", "passed"),
    "library": (pair("import json; json.loads(text)"), "compiler failed: it crashed", "passed"),
    "caught crash": (pair("try: None[0]\n    except Exception as e: print('Error:', e)"), "not graded: NoneType", "passed"),
    "catch-all": (pair("try: {}['k']\n    except Exception as e: print('Error:', e)", "try: [].pop()\n    except Exception as e: sys.exit(f'Error: {e}')"), "not graded: 'k'", "not graded: empty list"),
    "rare bug in a catch-all": (pair("try: len(None)\n    except Exception as e: print('Error:', e)", "try: next(iter([]))\n    except Exception as e: sys.exit(f'Error: {e}')"), "not graded: has no len", "not graded: then crashed"),
    "own error in a catch-all": (pair("try: raise Mine(f'no such label {text}')\n    except Exception as e: print('Error:', e)", "try: raise Mine('cannot divide %d' % 1)\n    except Exception as e: sys.exit('Error: ' + str(e))"), "passed", "passed"),
    "own line with a catch-all's heading": (pair("""try: print(f"Error: the name '{text}' is not an 'int' here")\n    except Exception as e: print(f'Error: {e}')"""), "passed", "passed"),
    "claims success": (pair("print('Compiled successfully, 0 errors')", "print('Done.', file=error)"), "not graded: may not be", "not graded: Done."),
    "own words": (pair("print('Error: %r' % 'k')", "sys.exit('division by zero')"), "passed", "passed"),
    "None": (pair("print(None)"), "compiler failed: nothing was said", "passed"),
    "count of errors": (pair("pass", always="print(f'{2 * (text == \"bad\")} errors', file=error)"), "passed", "passed"),
    "stack dump": (pair("sys.exit('asm.sh: label x not found')", "print('zero, with\\n7'); sys.exit(1)"), "passed", "passed"),
    "signal": (pair(CRASH, f"sys.stdout.flush(); {CRASH}"), "compiler failed: it crashed", "run-time error: it crashed"),
    "message, then crash": (pair("print('bad'); None.x", "print('zero'); None.x"), "not graded: then crashed", "not graded: then crashed"),
    "banner": (pair("sys.exit(1)", "sys.exit(1)", always=BANNER), "compiler failed: nothing was said", "run-time error: nothing was said"),
    "banner and message": (pair("print('bad')", "print('zero', file=error)", always=BANNER), "passed", "passed"),
    "echo of the source": (pair("pass", always="if path.suffix == '.x': print(text)"), "compiler failed: nothing was said", "passed"),
    "code all the same": (pair("print('bad'); write()"), "wrong output: all the same", "passed"),
    "code and a status": (pair("write(); sys.exit('bad')"), "passed", "passed"),
    "empty file": (pair("path.with_suffix('.bin').touch(); print('bad')"), "passed", "passed"),
    "log": (pair("print('bad')", always="Path('log.txt').write_text('started')"), "passed", "passed"),
    "checks nothing": (pair("write()", "pass"), "wrong output: nothing was said", "wrong output: nothing was said"),
    "wrong stage": (pair("write()", after="if text == 'bad': sys.exit('bad')"), "run-time error: wrong stage", "passed"),
    "result": (pair(fault="print('Infinity')"), "passed", "not graded: Infinity"),
    "standard output": (pair(fault="print('zero!'); sys.exit(3)"), "passed", "passed"),
    "goes on": (pair(fault="print('zero!', file=error); print(0)"), "passed", "wrong output: further results"),
    "far down": (pair("print('x\\n' * 40000 + 'bad' + '\\ny' * 40000, file=error)"), "passed", "passed"),
}  # fmt: skip


def as_class(names):
    return {
        f"class/{name}/{file}": text for name in names for file, text in HABITS[name][0].items()
    }


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("habits")
    lay_out(folder, CASES | as_class(HABITS))
    return {(c["student"], c["case"]): c for c in grade(folder, *PAIR, "--submissions", "class")}


def test_each_habit(graded):
    for name, (_, *expected) in HABITS.items():
        cases = ["one.x", "two.x", "wrong.x", "zero.x"]
        for case, wanted in zip(cases, ["passed", "passed", *expected], strict=True):
            verdict, _, words = wanted.partition(": ")
            found = graded[name, case]
            assert (found["verdict"], words in found["message"]) == (verdict, True), found
            assert "Tool" not in found["message"] and "\x1b" not in found["message"]


@settings(max_examples=6)
@given(
    st.lists(st.sampled_from(list(HABITS)), min_size=1, max_size=3, unique=True),
    st.permutations(["one.x", "two.x", "wrong.x", "zero.x"]),
    st.integers(1, 7),
)
def test_marks_depend_on_neither_jobs_nor_order_nor_company(names, order, jobs):
    with tempfile.TemporaryDirectory() as folder:
        lay_out(Path(folder), CASES | as_class(names))
        first, *others = (f"cases/{case}" for case in order)
        cases = grade(folder, *others, *PAIR, "--submissions", "class", "-j", jobs, path=first)
    assert [case["case"] for case in cases] == order * len(names)
    for case in cases:
        _, rejection, fault = HABITS[case["student"]]
        wanted = {"wrong.x": rejection, "zero.x": fault}.get(case["case"], "passed")
        assert case["verdict"] == wanted.partition(":")[0]


def outcome(folder, files, *flags):
    lay_out(folder, CASES | files)
    return {c["case"]: (c["verdict"], c["message"]) for c in grade(folder, *PAIR, *flags)}


def test_status_1_after_halt_and_a_farewell(tmp_path):
    files = pair(fault="print('zero!'); sys.exit(0)", after="print('Bye'); sys.exit(1)")
    found = outcome(tmp_path, files, "--output-before", "^Bye")
    assert [verdict for verdict, _ in found.values()] == ["run-time error"] * 2 + ["passed"] * 2
    assert ["--ignore-status" in message for _, message in found.values()] == [True] + [False] * 3
    found = outcome(tmp_path, files, "--output-before", "^Bye", "--ignore-status")
    assert {verdict for verdict, _ in found.values()} == {"passed"}
    message = outcome(tmp_path, files, "--ignore-status")["one.x"][1]
    assert f"--output-before {QUOTE}^Bye${QUOTE}" in message


def test_code_left_before_a_crash_names_the_option_but_not_to_the_student(tmp_path):
    files = pair()
    files["a.py"] += "None.x"
    verdict, message = outcome(tmp_path, files, "--feedback", "pages")["one.x"]
    assert (verdict, "left code" in message, "--ignore-status" in message) == ("compiler failed", True, True)  # fmt: skip
    page = (tmp_path / "pages/feedback.html").read_text()
    assert ("left code" in page, "--ignore" in page) == (True, False)


def test_an_err_file_is_sought_in_all_the_messages_and_nowhere_else(tmp_path):
    files = HABITS["far down"][0] | {"cases/wrong.err": "bad"}
    assert outcome(tmp_path, files)["wrong.x"][0] == "passed"
    verdict, message = outcome(tmp_path, pair("import bad"))["wrong.x"]
    assert (verdict, "package bad is missing" in message) == ("not graded", True)


@pytest.mark.parametrize(
    ("expected", "fault", "verdict"),
    [
        ("1\nDivision by zero\n", "print('Division by zero')", "passed"),
        ("1\nDivision by zero\n", "sys.exit('Division by zero')", "wrong output"),
        ("1\nabcd efgh\n", "print('abcd efgh')", "not graded"),  # it may have joined strings
        ("1\nabcd efgh\n", "print('abcd efgh\\nzero!'); sys.exit(1)", "passed"),
        ("1\nfault\n", "print('fault')", "wrong output"),  # a word of the program's own
    ],
)
def test_an_expected_output_that_holds_the_message(tmp_path, expected, fault, verdict):
    assert (
        outcome(tmp_path, pair(fault=fault) | {"cases/zero.out": expected})["zero.x"][0] == verdict
    )


def test_each_command_runs_once_and_each_run_starts_afresh(tmp_path):
    count = f"open({str(tmp_path / 'log')!r}, 'a').write(path.suffix)"
    files = pair(always=count, after="print(input()); path.unlink()")
    lay_out(tmp_path / "work", files | {"cases/p.x": "7"})
    for n in (1, 2):
        lay_out(tmp_path / "work/cases", {f"p.{n}.in": f"{n}", f"p.{n}.out": f"7\n{n}\n"})
    assert [case["verdict"] for case in grade(tmp_path / "work", *PAIR)] == ["passed"] * 2
    assert (tmp_path / "log").read_text() == ".x.bin.bin"


def test_a_case_earns_nothing_without_those_that_it_needs(tmp_path):
    needs = {"cases/wrong.needs": "one.x\r\ntwo\r\n", "cases/zero.needs": "../cases/wrong.x"}
    assert {verdict for verdict, _ in outcome(tmp_path, pair() | needs).values()} == {"passed"}
    found = outcome(tmp_path, {"cases/two.out": "3\n"})
    assert found["wrong.x"] == ("needed case failed", "it needs two.x, which did not pass")
    assert found["zero.x"] == ("needed case failed", "it needs wrong.x, which did not pass")
    assert outcome(tmp_path, {"cases/two.exit": "?"})["zero.x"][0] == "not graded"


@pytest.mark.parametrize(("name", "words"), [("tow.x", "did you mean two.x"), ("one.x", "circle")])
def test_a_wrong_needs_file_stops_the_run(tmp_path, name, words):
    lay_out(tmp_path, CASES | {"cases/one.needs": "wrong.x", "cases/wrong.needs": name})
    done = command("tlab", "grade", "cases", *PAIR, cwd=tmp_path)
    assert (done.returncode, done.stdout, words in done.stderr.decode()) == (2, b"", True)


OURS = python("-m", "tassembler", "{src}"), python("-m", "tvm", "{code}")
SOURCES = {
    "cases/a.tasm": lines("iconst 1 | iprint | halt"),
    "cases/b.tasm": lines("jump nowhere | halt"),
    "cases/c.tasm": lines("iconst 1 | iprint | iadd | halt"),
    "cases/d.tasm": lines("a: iconst 1 | jump a | halt"),
}


def test_a_source_without_expected_files_is_held_to_our_tools(tmp_path):
    lay_out(tmp_path, SOURCES | {"v.py": "print(1)"})
    cases = grade(tmp_path, "--compile", OURS[0], "--execute", OURS[1])
    assert [case["verdict"] for case in cases] == ["passed"] * 3 + ["not graded"]
    cases = grade(tmp_path, "--compile", OURS[0], "--execute", python("v.py"))
    assert [case["verdict"] for case in cases][:3] == ["passed", "passed", "wrong output"]


def test_our_own_tools_pass_against_themselves_in_the_courses_words(tmp_path):
    lay_out(tmp_path, {name: text for name, text in SOURCES.items() if "d.tasm" not in name})
    cases = grade(tmp_path, "--course", "--against", python("-m", "tlab", "run --course {src}"))
    assert [case["verdict"] for case in cases] == ["passed"] * 3


JAVA = """
import java.nio.file.*; import java.util.*;
public class Main { public static void main(String[] a) throws Exception {
    switch (Files.readString(Path.of(a[0]))) {
        case "own": throw new ArithmeticException("division by 0");
        case "printed": System.out.println(new IllegalStateException("no halt")); System.exit(1);
        case "divides": System.out.println(1 / (a.length - 1));
        case "library": new Stack<Integer>().pop();
        case "wrapped": try { Integer.parseInt("x"); } catch (Exception e) { throw new RuntimeException(e); }
        case "caught": try { Integer.parseInt("x"); } catch (Exception e) { System.err.println(e); return; }
        case "silent": System.exit(1);
        case "heap": System.out.println(Runtime.getRuntime().maxMemory() < 500 << 20); return;
    }
} }"""


@pytest.mark.skipif(not shutil.which("javac"), reason="needs javac")
def test_javas_exceptions_and_its_heap(tmp_path):
    meant, others = ["own", "printed"], ["divides", "library", "wrapped", "caught", "silent"]
    lay_out(tmp_path, {"Main.java": JAVA, "cases/heap.x": "heap", "cases/heap.out": "true\n"})
    for name in meant + others:
        lay_out(tmp_path / "cases", {f"{name}.x": name, f"{name}.exit": "run-time error"})
    flags = (
        "--build",
        "javac Main.java",
        "--run",
        "java -Xms16m Main {src}",
        "--command-memory",
        500,
    )
    cases = grade(tmp_path, "--sources", "*.x", *flags, "--timeout", 60)
    assert {c["case"][:-2] for c in cases if c["verdict"] == "passed"} == {"heap", *meant}
    assert "not graded" not in json.dumps(cases) and "Picked up" not in json.dumps(cases)


@pytest.mark.skipif(not shutil.which("node"), reason="needs node")
def test_nodes_exceptions(tmp_path):
    script = "const t = require('fs').readFileSync(process.argv[2], 'utf8');\nif (t == 'bad') throw new Error('no');\nconsole.log(t == 'fault' ? 1 : t);\nif (t == 'fault') null.x;"  # fmt: skip
    lay_out(tmp_path, CASES | {"main.js": script})
    cases = grade(tmp_path, "--sources", "*.x", "--run", "node main.js {src}")
    assert [case["verdict"] for case in cases] == ["passed"] * 3 + ["run-time error"]


@posix_only
def test_opening_standard_output_by_name_loses_nothing(tmp_path):
    lay_out(tmp_path, {"cases/p.x": "", "cases/p.out": "1\n2\n"})
    run = "sh -c 'echo 1; echo 2 >/dev/stdout'"
    assert grade(tmp_path, "--sources", "*.x", "--run", run)[0]["verdict"] == "passed"


def test_the_made_up_two_stage_class():
    cases = grade(INPUTS / "pairs", "--config", "class.toml")
    assert {(c["student"], c["case"]): c["verdict"] for c in cases if c["verdict"] != "passed"} == {
        ("group2", "subtract.tasm"): "wrong output",
        ("group3", "empty-stack.tasm"): "not graded",
        ("group3", "unknown-label.tasm"): "compiler failed",
    }
