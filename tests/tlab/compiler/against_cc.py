"""Compares our C compiler with `cc -fwrapv`, by running random programs through both.

The tests try a few seeds. `make soak` runs this file as a script, with a first seed and a count.
"""

import subprocess
import sys
import tempfile
from pathlib import Path
from random import Random

import tvm
from tassembler.assembler import assemble_source
from tassembler.formats.tbc import encode
from tassembler.settings import Settings
from tassembler.source.text import Source
from tlab.compiler.compiler import compile_source

PRELUDE = """#include <stdio.h>
void show_i(int n) { printf("%d\\n", n); }
void show_f(double x) { printf("%.17g\\n", x); }
"""
# The machines and profiles that can run a program, by (it uses reals, its ints may overflow).
KINDS = {
    (False, True): [("atomc", None), ("t", None), ("mvd", None), ("paris", "vms")],
    (True, True): [("atomc", None), ("t", None)],
    (True, False): [("atomc", None), ("t", None), ("paris", None)],
    (False, False): [("mvd", None), ("paris", None), ("paris", "classic"), ("paris", "classic-pt")],
}


class Generator:
    """Writes one random C program.

    Side effects stand only where C fixes their order: `tick` changes on the left of && || ?:.
    """

    def __init__(self, seed, reals, overflow):
        self.dice, self.overflow = Random(seed), overflow
        self.types = ["int", "int", "double"] if reals else ["int"]
        self.scope = {"g": "int", "L1": self.types[-1], "G": "int"}
        self.functions = []
        self.loops = 0

    def program(self):
        text = f"int tick; int g = 3, G; {self.types[-1]} L1;\n"
        if "double" in self.types:
            text += "double tame(double x) { return x > 999 || x < -999 ? 0.5 : x; }\n"
        for name in ("add", "f_1", "F1"):
            text += self.function(name)
        shown = " ".join(
            f"{self.show_function(type)}({name});" for name, type in self.scope.items()
        )
        return f"{text}int main(void) {{\n{self.statements(3, 8)}\nshow_i(tick); {shown}\n}}\n"

    def function(self, name):
        outer, result, second = self.scope, *self.dice.choices(self.types, k=2)
        self.scope = outer | {"n": "int", "a": second}
        local = self.value(result, 2)
        self.scope["r"] = result
        text = (
            f"{result} {name}(int n, {second} a) {{ {result} r = {local};\n"
            f"if (n > 0) return {self.bounded(result, f'{name}(n - 1, {self.value(second, 1)}) + r')};\n"
            f"else {{ return {self.value(result, 2)}; }} }}\n"
        )
        self.scope = outer
        self.functions.append((name, result, second))
        return text

    def show_function(self, type):
        return "show_i" if type == "int" else "show_f"

    def bounded(self, type, text):
        """Wrap an expression so that its value stays small, unless it is an int that may overflow."""
        if type == "double":
            return f"tame({text})"
        if self.overflow:
            return f"({text})"
        return f"({text}) % 1000"

    def value(self, type, depth):
        """Something that can be assigned to a variable of the type, converting or not."""
        return self.expression(self.dice.choice([type, type, *self.types]), depth)

    def expression(self, type, depth):
        dice = self.dice

        def part(of=type):
            return self.expression(of, depth - 1)

        def any_part():
            return part(dice.choice(self.types))

        if depth <= 0 or dice.random() < 0.15:
            wide = ["2147483647", "65537", "(-2147483647 - 1)"] * self.overflow
            constants = (
                ["0", "1", "2", "7", "-3", "0x1F", "017", *wide]
                if type == "int"
                else ["0.5", "2.", "-.25", "1e2", "0.0"]
            )
            return dice.choice(
                [name for name, its in self.scope.items() if its == type] * 2 + constants
            )
        calls = [f for f in self.functions if f[1] == type]
        forms = [
            lambda: self.bounded(
                type, f"{part()} {dice.choice('+-*')} {part(dice.choice(['int', type]))}"
            ),
            lambda: self.bounded(type, f"{part()} - {part()} * {part()}"),
            lambda: f"(- {part()})",
            lambda: f"({any_part()} ? {part()} : {part(dice.choice(['int', type]))})",
            lambda: f"({type}) {any_part()}" if type == "int" else f"tame((double) {any_part()})",
            *(
                lambda f=f: f"{f[0]}({dice.randrange(3)}, {self.value(f[2], depth - 2)})"
                for f in calls[-1:]
            ),
        ]
        if type == "double":
            return f"({dice.choice([*forms, lambda: f'{part()} / {dice.choice([3, -7.5])}'])()})"
        forms += [
            lambda: f"{part()} {dice.choice('/%')} ({part()} % 7 {dice.choice('+-')} 8)",
            lambda: f"{any_part()} {dice.choice(['<', '<=', '>', '>=', '==', '!='])} {any_part()}",
            lambda: (
                f"{any_part()} {dice.choice(['&&', '||'])} {any_part()} {dice.choice(['&&', '||'])} !{any_part()}"
            ),
        ]
        return f"({dice.choice(forms)()})"

    def condition(self):
        effect = self.dice.choice(
            ["tick++ % 3", "--tick % 2", "(tick += 2) % 5 > 1", "!(tick = tick / 2)"]
        )
        plain = self.expression(self.dice.choice(self.types), 2)
        return self.dice.choice(
            [plain, f"{plain} && {effect}", f"{effect} || tick-- > 0", f"{plain} ? {effect} : 0"]
        )

    def statements(self, depth, most=3):
        outer, self.scope = self.scope, dict(self.scope)
        name, type = self.dice.choice(["x", "y", "g"]), self.dice.choice(self.types)
        self.scope.pop(name, None)  # in its own initialiser, it would already be the new one
        text = f"{type} {name} = {self.value(type, 2)};\n"
        self.scope[name] = type
        text += "\n".join(self.statement(depth) for _ in range(self.dice.randint(most // 2, most)))
        self.scope = outer
        return f"{{ {text} }}"

    def statement(self, depth):
        dice, roll = self.dice, self.dice.random()
        name, type = dice.choice(list(self.scope.items()))
        if depth and roll < 0.2:
            return (
                f"if ({self.condition()}) {self.statement(depth - 1)}"
                + f" else {self.statements(depth - 1)}" * dice.randrange(2)
            )
        if depth and roll < 0.4:
            self.loops += 1
            i, body = f"i{depth}", self.statements(depth - 1)
            self.loops -= 1
            return dice.choice([
                f"for (int {i} = 0; {i} < 4; {i}++) {body}",
                f"{{ int {i} = 3; while ({i}--) {body} }}",
                f"{{ int {i} = 0; do {body} while (++{i} < 3); }}",
            ])  # fmt: skip
        if self.loops and roll < 0.5:
            return f"if ({self.condition()}) {dice.choice(['break', 'continue'])};"
        if roll < 0.7:
            return f"{self.show_function(type)}({self.value(type, 3)});"
        operator = dice.choice(
            ["=", "=", "+=", "-=", "*="]
            if type == "double" or "double" not in self.types
            else ["="]
        )
        return f"{{ {name} {operator} {self.value(type, 3)}; {name} = {self.bounded(type, name)}; {name}{dice.choice(['++', '--', ' /= 2'])}; }}"


def run_c(text, machine, profile=None, engine="interp", typed="", warnings=True):
    """Compile, assemble and run a C program, and return its output. No step may complain."""
    assembly, report = compile_source(Source("p.c", text), machine, warnings=warnings)
    assert assembly and not report.render(), report.render() + text
    program, report = assemble_source(
        Source("p", assembly), Settings(machine=machine, profile=profile)
    )
    assert program and not report.render(), report.render() + text
    if program.profile == "ewvm":
        _, report = assemble_source(Source("p.vm", assembly), Settings(profile="ewvm", strict=True))
        assert not report.render(), report.render() + text
    result = tvm.run(encode(program), engine=engine, input=typed)
    assert (result.outcome, result.warnings) == ("done", ()), result.message + text
    return result.output


def compare(seed, folder):
    """Asserts that we agree with cc on every machine that can run this seed's program."""
    kind = list(KINDS)[seed % len(KINDS)]
    text = Generator(seed, *kind).program()
    (folder / "p.c").write_text(PRELUDE + text)
    subprocess.run(
        ["cc", "-w", "-fwrapv", "-ffp-contract=off", "p.c", "-o", "p"], cwd=folder, check=True
    )
    expected = subprocess.check_output([folder / "p"], text=True).split()
    for machine, profile in KINDS[kind]:
        printed = run_c(text, machine, profile, ["interp", "python", "native"][seed % 3]).split()
        assert len(printed) == len(expected), text
        for ours, theirs in zip(printed, expected, strict=True):
            is_rounded = machine == "atomc" and kind[0] and ours == f"{float(theirs):g}"
            assert is_rounded or float(ours) == float(theirs), (
                f"{machine} {profile} seed {seed}\n{text}"
            )
    return len(KINDS[kind])


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    with tempfile.TemporaryDirectory() as scratch:
        runs = sum(compare(seed, Path(scratch)) for seed in range(first, first + count))
    print(f"{count} programs agree with cc, in {runs} runs")
