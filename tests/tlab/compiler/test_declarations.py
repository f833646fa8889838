"""What C17 allows of declarations and of a function's end. gcc confirms each verdict."""

import shutil
import subprocess

import pytest

from against_cc import run_c
from support import command, command_line
from tassembler.source.text import Source
from tlab.compiler.compiler import compile_source

VALID = [
    "int n; int n = 3;",
    "int n = 3; int n;",
    "double x, x = 1, x; float y; float y;",
    "int n = 1; void f(void) { int n = 2; { int n = 3; } }",
    "int a; int f(int a, int b), g(int a, int, int); int h(int h);",
    "void g(void) { int f; { int f(void); } }",
    "void g(void) { int f(void); } void h(void) { int f; }",
    "void g(void) { int f(void); } int f(void) { return 1; }",
    "void g(void) { for (int i = 0, j;;) { int f(void); } }",
    "int f(void) {}",
]
INVALID = {
    "int n = 1; int n; int n = 1;": "1:23: error: n already has an initialiser",
    "int n; double n;": "n is already declared",
    "float x; double x;": "x is already declared",
    "int n; void f(void) { int n; int n; }": "n is already declared",
    "int f(int a, int a);": "1:18: error: a is already declared",
    "void g(void) { int f(int a, int, double a); }": "a is already declared",
    "int f(int a, int a) { return a; }": "a is already declared",
    "int f(int, void);": "a parameter cannot be void",
    "void g(void) { for (int f(void);;) {} }": "1:25: error: a for can declare only variables",
    "void g(void) { for (int i = 0, f(int);;) {} }": "a for can declare only variables",
    "int f; void g(void) { int f(void); f(); }": "f is already declared as a global variable",
    "int f; void g(int f) { { int f(void); } }": "f is already declared as a global variable",
    "void g(void) { int f(void); f(); } int f;": "f is already declared as a function",
    "int f(void); int f; int f;": "f is already declared",
    "int f; int f(void);": "f is already declared",
}
NO_RETURN = "int f(int a) {\n  if (a) return 7;\n}\nint main() { show_i(f(0)); }\n"
WARNING = b"p.c:3:1: warning: f can reach its end without a return"


def report_on(text):
    return compile_source(Source("p.c", text), "atomc", must_run=True)[1]


@pytest.mark.skipif(not shutil.which("gcc"), reason="needs gcc")
@pytest.mark.parametrize("text", [*VALID, *INVALID])
def test_gcc_agrees(text):
    gcc = ["gcc", "-std=c17", "-pedantic-errors", "-fsyntax-only", "-xc", "-"]
    done = subprocess.run(gcc, input=text, text=True, capture_output=True, check=False)
    assert (done.returncode == 0) == (text in VALID), done.stderr


@pytest.mark.parametrize("text", VALID)
def test_valid(text):
    assert not report_on(text).failed


@pytest.mark.parametrize("text", INVALID)
def test_invalid(text):
    report = report_on(text)
    assert report.counts["error"] == 1 and INVALID[text] in report.render(), report.render()


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("int f(int a) { while (1) if (a) break; else return 1; }", 1),
        ("double f() {}", 1),
        ("int f(int a) { if (a) return 1; else return 2; }", 0),
        ("int f() { for (;;) {} }", 0),
        ("int f() { return 1 +; }", 0),
        ("void f() {} int main() {}", 0),
    ],
)
def test_who_is_warned_of_a_missing_return(text, count):
    assert report_on(text).counts["warning"] == count


@pytest.mark.parametrize("machine", ["atomc", "t", "paris", "mvd"])
def test_a_missing_return_gives_zero(machine):
    text = "int f(int a) { int b = 5; if (a) return b; } int g() {} 1 + f(0); f(1); 2 + g();"
    assert run_c(text, machine, warnings=False).split() == ["1", "5", "2"]
    if machine != "mvd":
        text = "double f() {} f() + 1.5; double main() {}"
        assert run_c(text, machine, warnings=False) == "1.5\n"


def test_the_commands_show_the_warning(tmp_path):
    (tmp_path / "p.c").write_text(NO_RETURN)
    for arguments, status, printed, is_warned in [
        (["compile"], 0, b"", True),
        (["run"], 0, b"0\n", True),
        (["run", "--check"], 1, b"", True),
        (["run", "--no-warnings"], 0, b"0\n", False),
    ]:
        done = command("tlab", *arguments, "p.c", cwd=tmp_path)
        assert (done.returncode, done.stdout, WARNING in done.stderr) == (
            status,
            printed,
            is_warned,
        )


def test_the_debugger_shows_the_warning(tmp_path):
    (tmp_path / "p.c").write_text(NO_RETURN)
    line = command_line("tlab", "debug", "p.c", "--no-browser")
    with subprocess.Popen(line, cwd=tmp_path, stderr=subprocess.PIPE) as debugger:
        first = debugger.stderr.readline()
        debugger.kill()
    assert WARNING in first
