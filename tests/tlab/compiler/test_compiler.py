"""The C compiler: the code that it writes, what that code does, and its error messages."""

import re
import shutil

import pytest

from against_cc import compare, run_c
from support import INPUTS, command
from tassembler.source.text import Source
from tlab.compiler.compiler import compile_source

MACHINES = ["atomc", "t", "paris", "mvd"]


def compiled(text, machine="atomc", **options):
    return compile_source(Source("p.c", text), machine, **options)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("(20-2.5)/6/(4-1);",
         "PUSH.i 20 CONV.i.f PUSH.f 2.5 SUB.f PUSH.i 6 CONV.i.f DIV.f PUSH.i 4 PUSH.i 1 SUB.i CONV.i.f DIV.f SHOW.f"),
        ("int n; float x; x=n*2.5;", "LOAD.i n CONV.i.f PUSH.f 2.5 MUL.f STORE.f x"),
        ("int n; if(n){n=1;}", "LOAD.i n JF L1 PUSH.i 1 STORE.i n L1:"),
        ("int n; while(n>0){n=n-1;}", "L1: LOAD.i n PUSH.i 0 GT.i JF L2 LOAD.i n PUSH.i 1 SUB.i STORE.i n JMP L1 L2:"),
        ("int min(int x, int y){int r; if(x<y)r=x; else r=y; return r;} int g, k; g=min(k,108);",
         "LOAD.i k PUSH.i 108 CALL min STORE.i g HALT min: ENTER 1 FPLOAD.i -3 FPLOAD.i -2 LESS.i JF L1"
         " FPLOAD.i -3 FPSTORE.i 1 JMP L2 L1: FPLOAD.i -2 FPSTORE.i 1 L2: FPLOAD.i 1 RET 2"),
        ("int a; int max(int x, int y); void show_i(int x); show_i(3*max(a,7)-1.5);",
         "PUSH.i 3 LOAD.i a PUSH.i 7 CALL max MUL.i CONV.i.f PUSH.f 1.5 SUB.f CONV.f.i CALL show_i"),
    ],
)  # fmt: skip
def test_the_lectures_examples(text, code):
    assert re.sub("//.*", "", compiled(text)[0]).split() == code.split()


@pytest.mark.skipif(not shutil.which("cc"), reason="needs cc")
@pytest.mark.parametrize("seed", range(24))
def test_generated_programs_agree_with_cc(seed, tmp_path):
    assert compare(seed, tmp_path) > 1


@pytest.mark.parametrize("machine", MACHINES)
@pytest.mark.parametrize(
    ("text", "printed"),
    [
        ("", ""),
        ("int n = 1; int next() { return n *= 2; } int minus(int a, int b) { return a - b; } next() - next(); minus(next(), next()); n % next();", "-2 -8 16"),
        ("int odd(int); int even(int n) { return !n || odd(n - 1); } int odd(int n) { return n && even(n - 1); } even(501);", "0"),
        ("int x; x = 4; x++; { int x = 9; x; } if (x) x; x; void main() { show_i(1); }", "5 1"),
        ("int f() { for (;;) if (1) return 2; } int g() { do return 3; while (0); } f() + g();", "5"),
        ("int Show_i(int l2) { return l2; } int L1(int halt) { return halt; } int left = 7; while (left > 6) show_i(Show_i(L1(left--)) % 4);", "3"),
        ("void f(void) { return; } (void) 1; 1 ? f() : f(); int a, b; a = b = +3; a + b;", "6"),
        ("/* \" ; # @line 9 */ 1; // {0} é \\n", "1"),
        ("int n; int get() { return n; } int n = 3; int n, n; int m = 4; int m; int z; int z; void main() { show_i(get()); show_i(m); show_i(z); }", "3 4 0"),
        ("void put_c(int c) { show_i(c); } put_c(65);", "65"),
        ("int f(int n) { return n ? f(n - 1) : 0; } int main() { return f(500); }", ""),
    ],
)  # fmt: skip
def test_meaning(machine, text, printed):
    assert run_c(text, machine).split() == printed.split()


@pytest.mark.parametrize("machine", ["atomc", "t", "paris"])
def test_reals(machine):
    text = "(int) -2.9; (int) 2147483647.5; (int) -2147483648.0; if (0.5) put_i(1); put_d(2.5); double n = 1e308 * 10 * 0; n > 0; n >= n; n != n;"
    assert run_c(text, machine) == "-2\n2147483647\n-2147483648\n=> 1\n=> 2.5\n0\n0\n1\n"


def test_ewvm_accepts_every_real_that_is_written():
    text = "1.5e-7; 2.; .25; 1e21; 5e-324; 1.7976931348623157e308;"
    printed = "1.5e-7 2 0.25 1e+21 5e-324 1.7976931348623157e+308"
    assert run_c(text, "paris", "ewvm").split() == printed.split()  # it is assembled with --strict


@pytest.mark.parametrize("machine", ["atomc", "paris", "mvd"])
def test_input(machine):
    assert run_c("get_i() - get_i();", machine, typed="7\r\n9\r\n") == "-2\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("int x = 1\nx;", "1:9: error: expected ; after 1"),
        ("int x\nx = 1;", "1:5: error: expected ; after x"),
        ("int f() { return 1 }", "expected ; after 1"),
        (
            "int f(int a) { if (a >) { return 1; } else return 2; }",
            "expected an expression, found )",
        ),
        ("for (int i = 0; i < 3 i++) { break; }", "expected ;, found i"),
        ("int f() { return 1;", "the file ends too early"),
        ("(", "1:1: error: the file ends too early"),
        ("1; }", "unexpected }"),
        ("1; /* x", "never ends"),
        ("int count; cuont + cuont;", "did you mean count?"),
        ("int x; double x;", "x is already declared"),
        ("void f(int a) { int a; }", "a is already declared"),
        ("void f() {} void f() {}", "f is already defined"),
        ("int f(int); int f(double a) { return 1; }", "other types: int f(int)"),
        ("void show_i(int a) {}", "built in"),
        ("void f() { void g() {} }", "top level"),
        ("int f(int a) { return a; } f();", "f takes 1 argument, not 0"),
        ("int x; x(1);", "not a function"),
        ("int x = show_i(1) + 2;", "void"),
        ("void x; x + 1;", "cannot be void"),
        ("1.5 % 2;", "needs two ints"),
        ("int x; (int) x = 1;", "only change a variable"),
        ("int x; +x = 1;", "only change a variable"),
        ("if (1) break;", "break is outside a loop"),
        ("return 1;", "outside a function"),
        ("int f() { return; }", "must return a value"),
        ("void f() { return 1; }", "returns no value"),
        ("if (1) int x;", "needs { }"),
        ("2147483648;", "too large"),
        ("int a[3]; a;", "no arrays"),
        ("int f(int *p) { return 1; } f(1);", "no pointers"),
        ("struct s { int a; };", "no struct"),
        ("struct s { int (*g)(); };", "no struct"),
        ("int f(); int (*g)() = f; g();", "1:14: error: this subset of C has no function pointers"),
        ("void f() { int a, (**g)(int, int); }", "no function pointers"),
        ("for (void (*g[2])(void);;) {}", "no function pointers"),
        ("int (*f(int a, int b))(int) { return 0; }", "no function pointers"),
        ("int f(int (*g)(int), int a) { return g(a); }", "no function pointers"),
        ("int f(int a, double (*)(void));", "no function pointers"),
        ("int f(int g(int));", "no function pointers"),
        ("int f(int ());", "no function pointers"),
        ("(int (*)(void)) 0;", "no function pointers"),
        ("int f(); int g = f;", "no function pointers"),
        ("int (*p)[3];", "no pointers"),
        ("int (n);", "no parentheses around a declared name"),
        ("int (int a) { return a; }", "expected a name"),
        ("put_c(65); put_c(10);", "no characters, and so no put_c"),
        ("int c = get_c();", "no characters, and so no get_c"),
        ("put_s(0);", "no strings, and so no put_s"),
        ("putc(65);", "no putc"),
        ("put_f(1.5);", "did you mean put_d?"),
        ("show_d(1.5);", "did you mean show_f?"),
        ("#include <stdio.h>", "no #include"),
        ('printf("%d", 1);', "no printf"),
        ('show_i("a");', "no strings"),
        ("1, 2;", "no comma operator"),
        ("switch (1) { case 1: break; }", "no switch"),
        ("(" * 2000 + "1" + ")" * 2000 + ";", "nested over 1000 deep"),
        ("{" * 2000, "nested over 1000 deep"),
    ],
    ids=lambda text: text[:30],
)
def test_one_mistake_gives_one_error(text, message):
    code, report = compiled(text)
    assert (code, report.counts["error"], message in report.render()) == (None, 1, True), (
        report.render()
    )


def test_every_error_is_found_in_one_run():
    text = "int a b;\nc = 1;\nint f() {\n  break;\n}\ndouble d;\nput_i(1);\n"
    assert [found.span[0] for found in compiled(text, "mvd")[1].shown()] == [1, 2, 4, 5, 6, 7]
    assert "the T machine has no input\n" in (report := compiled("get_i();", "t")[1].render())
    assert "atomc, paris, mvd" in report


def test_the_two_steps():
    text = "int n; double x;\nx = n * 2.5;"
    assert compiled(text, show="postfix")[0] == "line 2: x = n * 2.5;\n  n (double) 2.5 * x=\n"
    assert compiled(text, show="tree")[0].splitlines()[1:] == [
        "  x= : double", "  `- * : double", "     |- (double) : double", "     |  `- n : int", "     `- 2.5 : double",
    ]  # fmt: skip


@pytest.mark.parametrize("machine", MACHINES)
def test_long_and_deep(machine):
    text = (
        " + ".join(["1"] * 3000)
        + ";"
        + "if (1) " * 450
        + "show_i("
        + "(" * 450
        + "2"
        + ")" * 451
        + ";"
    )
    assert run_c(text, machine) == "3000\n2\n"


@pytest.mark.parametrize(
    "source", sorted(INPUTS.glob("c/examples/*.c")), ids=lambda path: path.name
)
def test_the_examples(source):
    assert command("tlab", "run", source).stdout == source.with_suffix(".out").read_bytes()


def test_the_command(tmp_path):
    (tmp_path / "é.c").write_bytes("6\xa0* 7;\r\n".encode("utf-16"))
    assert command("tlab", "compile", "é.c", "--machine", "t", cwd=tmp_path).returncode == 0
    assert command("tlab", "run", "é.tasm", cwd=tmp_path).stdout == b"42\n"
    assert command("tlab", "compile", "é.c", "-o", "é.c", cwd=tmp_path).returncode == 2
    (tmp_path / "é.c").write_text("int f(); f();")
    assert (
        b"error: f is declared, but never defined"
        in command("tlab", "run", "é.c", cwd=tmp_path).stderr
    )
    (tmp_path / "é.c").write_text("oops;")
    done = command("tlab", "compile", "é.c", "--machine", "t", cwd=tmp_path)
    assert (done.returncode, b"out of date" in done.stderr) == (1, True)
