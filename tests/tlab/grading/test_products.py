"""Finding the code that a compiler made, and saying why when there is none."""

import pytest

from classroom import PRELUDE, grade, lay_out, numbers, one, python

S_FILE = "bytes([0, 0, 0, 0, 0, 0, 0, 0, 1, 3, 40])"
BANNER = "print('My compiler\\nCODE:\\n' + code + 'Done, bye')"


@pytest.mark.parametrize(
    ("script", "flags"),
    [
        ("print(code)", []),
        ("print('Start compiling now'); Path('out.vm').write_text(code)", ["--profile", "ewvm"]),
        ("os.mkdir('output'); Path('output/1.txt').write_text(code); Path('log').write_text('ok')", []),
        (f"print('ok'); Path('bytecodes.bc').write_bytes({S_FILE})", []),
        (f"Path('program').write_bytes({S_FILE})", []),
        ("source.with_suffix('.vm').write_text(code)", []),
        ("Path('a.vm').write_text(code); Path('b.vm').write_text(code)", []),
        ("Path('a.vm').write_text(code, 'utf-16')", []),
        ("(source.parent.parent / 'up.vm').write_text(code)", []),
        ("Path('../up.vm').write_text(code)", []),
        ("Path('1.vm').write_text(code); Path('b.vm').write_text('stop')", ["--product", "{stem}.vm"]),
        ("print('stop'); os.mkdir('o'); Path('o/x').write_text(code)", ["--product", "o/*"]),
        (BANNER, ["--code-after", "^CODE", "--code-before", "^Done"]),
        ("print(code + 'Done, bye')", ["--code-before", "^Done"]),
        ("print(translate(sys.stdin.read()))", ["--compile", python("main.py")]),
        ("print(translate(next(source.iterdir()).read_text()))", ["--compile", python("main.py", "{dir}")]),
        ("print(translate(sys.argv[1]))", ["--compile", python("main.py", "{stem}")]),
        ("Path('o.vm').write_text(translate(open('in/x.vm').read()))", ["--compile", python("main.py"), "--source-as", "in/x.vm"]),
    ],
)  # fmt: skip
def test_the_code_is_found(tmp_path, script, flags):
    case = one(tmp_path, script, *flags)
    assert (case["verdict"], case["message"]) == ("passed", "")


@pytest.mark.parametrize(
    ("script", "flags", "verdict", "parts"),
    [
        ("print('All went well')", ["--profile", "ewvm"], "compiler failed", ["no program", "All went well"]),
        ("Path('out.vm').write_text('')", [], "compiler failed", ["it wrote out.vm"]),
        ("Path('notes').write_text('hi')", [], "compiler failed", ["it wrote notes"]),
        ("Path('a.vm').write_text(code); Path('b.vm').write_text('stop')", [], "compiler failed", ["a.vm, b.vm", "--product"]),
        ("Path('a.vm').write_text(code)", ["--product", "b.vm"], "compiler failed", ["--product b.vm", "it wrote a.vm"]),
        (BANNER, [], "rejected by the assembler", ["--code-after", "--code-before"]),
        (BANNER, ["--code-after", "nowhere"], "not graded", ["no line of its output matches --code-after"]),
        ("Path('out.vm').write_text(code + 'pusi 3')", [], "rejected by the assembler", ["out.vm:5:1", "| pusi 3"]),
        ("Path('o.txt').write_text(code + 'pusi 3')", [], "rejected by the assembler", ["o.txt:5:1", "| pusi 3"]),
        ("Path('b.bc').write_bytes(b'\\0\\0\\0\\0\\xff')", [], "invalid bytecode", ["b.bc", "255"]),
        ("print('pushi 1 pushi 0 div stop')", ["--profile", "vms"], "run-time error", ["Division By Zero"]),
        ("print('stop'); Path('a.vm').write_text(code)", [], "wrong output", ["taken from standard output", "a.vm"]),
        ("Path('a.vm').write_text(code); 1 / 0", [], "compiler failed", ["status 1", "ZeroDivisionError"]),
        ("time.sleep(99)", ["--timeout", "1"], "over the time limit", ["the compiler"]),
        ("f = open('out.vm', 'w')\nwhile True: f.write('x' * 100000); time.sleep(0.001)", [], "over the output limit", ["the compiler"]),
        ("import subprocess; subprocess.run([sys.executable, '-c', 'import time; x = b\"x\" * 2**27; time.sleep(99)'])",
         ["--command-memory", "100"], "over the memory limit", ["the compiler", "100 MiB"]),
        ("", ["--compile", "no-such-program {src}"], "not graded", ["cannot run no-such-program"]),
    ],
)  # fmt: skip
def test_a_failure_says_why(tmp_path, script, flags, verdict, parts):
    case = one(tmp_path, script, *flags)
    assert case["verdict"] == verdict
    assert [part for part in parts if part not in case["message"]] == [], case["message"]
    assert ".asm" not in case["message"] and "tlab-" not in case["message"]


def test_code_that_was_handed_in_is_not_graded(tmp_path):
    case = one(tmp_path, "print('oops')", files={"out.vm": "pushi 1 writei writeln stop"})
    assert case["verdict"] == "compiler failed"


def test_code_that_was_handed_in_and_is_written_again_is_graded(tmp_path):
    files = {"out.vm": "pushi 1\nwritei\nwriteln\nstop\n"}
    assert one(tmp_path, "Path('out.vm').write_text(code)", files=files)["verdict"] == "passed"


@pytest.mark.parametrize(
    ("script", "errors", "verdict"),
    [
        ("sys.exit('line 1: bad')", None, "passed"),
        ("sys.exit('line 1: bad')", "line 2", "wrong output"),
        ("print('line 1: bad')", "line 1", "passed"),
        ("print('line 1: bad')", None, "not graded"),
        ("sys.exit(1)", None, "compiler failed"),
        ("1 / 0", None, "compiler failed"),
        ("print('pushi x')", None, "rejected by the assembler"),
        ("print('pushi 1 pushi 0 div stop')", None, "run-time error"),
        ("print('stop')", None, "wrong output"),
    ],
)
def test_only_a_compilers_own_rejection_counts(tmp_path, script, errors, verdict):
    lay_out(
        tmp_path,
        {"main.py": "import sys\n" + script, "cases/p.pas": "", "cases/p.exit": "rejected"},
    )
    lay_out(tmp_path, {"cases/p.err": errors} if errors else {})
    flags = ["--sources", "*.pas", "--compile", python("main.py", "{src}"), "--profile", "vms"]
    assert grade(tmp_path, *flags)[0]["verdict"] == verdict


def test_one_program_that_compiles_and_runs(tmp_path):
    script = "print(int(source.read_text()) // int(input()))"
    lay_out(tmp_path, {**numbers(4), "main.py": PRELUDE + script})
    lay_out(
        tmp_path / "cases",
        {
            "1.in": "1",
            "2.in": "2",
            "3.in": "0",
            "4.in": "0",
            "4.out": "",
            "4.exit": "1",
            "4.err": "by zero",
        },
    )
    cases = grade(tmp_path, "--sources", "*.pas", "--run", python("main.py", "{src}"))
    assert [case["verdict"] for case in cases] == [
        "passed",
        "wrong output",
        "run-time error",
        "wrong output",  # a crash is no message
    ]
    assert "ZeroDivisionError" in cases[2]["message"]


def test_a_source_and_an_input_cannot_share_standard_input(tmp_path):
    lay_out(tmp_path, {**numbers(2), "cases/2.in": "x", "main.py": "print(input())"})
    cases = grade(tmp_path, "--sources", "*.pas", "--run", python("main.py"))
    assert [case["verdict"] for case in cases] == ["passed", "not graded"]


@pytest.mark.parametrize("mode", ["--compile", "--run", "--against"])
@pytest.mark.parametrize("order", ["ab", "ba"])
def test_a_command_that_always_fails_has_found_no_error(tmp_path, mode, order):
    good, bad = (f"cases/{name}" for name in order)
    lay_out(
        tmp_path,
        {
            f"{good}.tasm": "halt",
            f"{good}.out": "",
            f"{bad}.tasm": "oops",
            f"{bad}.exit": "rejected",
        },
    )
    lay_out(tmp_path, {
        "class/dead/main.py": "raise SystemExit('no rule to make target')",
        "class/sound/main.py": f"import sys\nif 'oops' in open(sys.argv[1]).read(): print('no', file=sys.stderr); sys.exit(-1)\nprint('halt' * {mode == '--compile'}, end='')",
    })  # fmt: skip
    cases = grade(
        tmp_path, "--sources", "*.tasm", "--submissions", "class", mode, python("main.py", "{src}")
    )
    assert [case["verdict"] == "passed" for case in cases] == [False, False, True, True]


@pytest.mark.parametrize(
    ("script", "line"),
    [("sys.exit(1)", "status"), ("print('syntax error', file=sys.stdrr)", "syntax error")],
)
def test_only_the_compilers_own_words_match_an_err_file(tmp_path, script, line):
    files = {"cases/1.exit": "rejected", "cases/1.err": line, "cases/1.out": ""}
    assert one(tmp_path, script, files=files)["verdict"] == "compiler failed"
