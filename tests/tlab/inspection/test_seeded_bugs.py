"""Puts one usual bug at a time into our C compiler's output, and reads what `tlab grade` shows.

The text of a failure should name the instruction that was changed, or the line of C that it came
from. Run this file with `pytest -s` to see the figures.
"""

import json
import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

import pytest

from support import SUFFIXES, command
from tassembler.source.text import Source
from tlab.compiler.compiler import compile_source

# Each program is given with its output, which was worked out by hand.
PROGRAMS = {
    "digits": (
        """int total;
        int calls;
        int remainder(int a, int b) {
            int quotient;
            quotient = a / b;
            return a - quotient * b;
        }
        void report(int number, int sum) {
            int rest;
            rest = number - sum;
            show_i(rest);
        }
        int digit_sum(int number) {
            int sum;
            int digit;
            sum = 0;
            while (number > 0) {
                digit = remainder(number, 10);
                sum = sum + digit;
                number = number / 10;
            }
            calls = calls + 1;
            return sum;
        }
        int main() {
            int number;
            int sum;
            for (number = 97; number < 400; number = number + 150) {
                sum = digit_sum(number);
                report(number, sum);
                total = total + sum;
            }
            show_i(total);
            show_i(total - calls);
            return 0;
        }""",
        "81\n234\n378\n48\n45\n",
    ),
    "recursion": (
        """int moves;
        int depth;
        int power(int base, int exponent) {
            int smaller;
            if (exponent < 1)
                return 1;
            smaller = power(base, exponent - 1);
            return base * smaller;
        }
        void towers(int disks) {
            int above;
            above = disks - 1;
            if (disks > 0) {
                towers(above);
                moves = moves + 1;
                towers(above);
            }
        }
        int larger(int a, int b) {
            if (a > b)
                return a;
            return b;
        }
        int main() {
            int cube;
            depth = 4;
            cube = power(7, 3);
            show_i(cube - power(2, depth));
            towers(depth);
            show_i(moves);
            show_i(100 - larger(moves, depth));
            show_i(cube / depth);
            return 0;
        }""",
        "327\n15\n85\n85\n",
    ),
    "reals": (
        """double sum;
        int count;
        double ratio(int part, int whole) {
            double share;
            share = part;
            return share / whole;
        }
        void add(double value, int weight) {
            double weighted;
            weighted = value * weight;
            sum = sum + weighted;
            count = count + weight;
        }
        int main() {
            int step;
            int percent;
            for (step = 1; step < 4; step = step + 1)
                add(ratio(step, 4), step);
            percent = sum * 100;
            show_i(percent);
            percent = percent / (count - 0.5);
            show_i(percent);
            return 0;
        }""",
        "350\n63\n",
    ),
}
TARGETS = [("t", None), ("paris", "classic"), ("paris", "ewvm"), ("mvd", None), ("atomc", None)]

LABEL = r"(?:\w+:|\w+(?= NULL))?\s*"
PUSH = r"(?:iconst|[gl]load|PUSH[IGL]|LDC|LDV|PUSH\.i|LOAD\.i|FPLOAD\.i) \S+"
NOT_COMMUTATIVE = r"isub|idiv|ilt|SUB|DIV|INF|SUP|DIVI|CME|CMA|(?:SUB|DIV|LESS|GT)\.i"


def one_fewer(found):
    return f"{found[1]}{int(found[2]) - 1}"


def one_more(found):
    return f"{found[1]}{int(found[2]) + 1}"


# Each bug is a pattern for one instruction or for a few in a row, and what replaces it.
BUGS = {
    "arguments or locals not popped": [
        (r"(ret |retval |RET |RET_VOID |POP |DALLOC \d+,|RETURNF \d+,)([1-9]\d*)", one_fewer),
        (r"POP [2-9]|DALLOC \d+,[1-9]", ""),
    ],
    "no return": [(r"(?:ret|retval|RETURN|RETURNF|RET|RET_VOID)(?: \S+)?", "")],
    "no result slot": [
        (r"PUSHI 0(?=\n(?:(?:PUSH[IGL] \S+|SUB)\n)*PUSHA)", ""),
        (r"retval (\d+)", r"ret \1"),
        (r"RET (\d+)", r"RET_VOID \1"),
    ],
    "operands swapped": [(rf"({PUSH})\n({PUSH})(?=\n(?:{NOT_COMMUTATIVE})\n)", r"\2\n\1")],
    "an offset or an index off by one": [
        (r"((?:[gl]load|[gl]store|PUSH[GL]|STORE[GL]|LDV|STR|FP(?:LOAD|STORE)\.[if]) )(-?\d+)", fix)
        for fix in (one_more, one_fewer)
    ],
    "a missing conversion": [(r"itod|ITOF|FTOI|CONV\.[if]\.[if]", "")],
}


@dataclass(frozen=True)
class Mutant:
    bug: str
    text: str
    changed_lines: tuple[int, ...]


def mutants_of(assembly):
    labels, instructions = zip(
        *(re.fullmatch(f"({LABEL})(.*)", line).groups() for line in assembly.splitlines()),
        strict=True,
    )
    code = "\n".join(instructions) + "\n"

    def with_labels(new_labels, new_code):
        return "".join(f"{a}{b}\n" for a, b in zip(new_labels, new_code.splitlines(), strict=True))

    for bug, rules in BUGS.items():
        for pattern, replacement in rules:
            for found in re.finditer(rf"(?m)^(?:{pattern})$", code):
                new = replacement(found) if callable(replacement) else found.expand(replacement)
                new = new or empty_instruction(assembly)
                first = code.count("\n", 0, found.start()) + 1
                changed = tuple(range(first, first + found[0].count("\n") + 1))
                new_code = code[: found.start()] + new + code[found.end() :]
                yield Mutant(bug, with_labels(labels, new_code), changed)

    # A compiler that forgets to count its labels gives a label the name of an earlier one.
    names = [name for label in labels for name in re.findall(r"^L\d+", label)]
    for earlier, later in pairwise(names):
        lines = [
            n for n, line in enumerate(assembly.splitlines(), 1) if re.search(rf"\b{later}\b", line)
        ]
        yield Mutant("a label used twice", re.sub(rf"\b{later}\b", earlier, assembly), tuple(lines))


def empty_instruction(assembly):
    """What is left of a line when its instruction is taken out. Its label needs something."""
    if "halt" in assembly:
        return "pop 0"
    return "NULL" if "HLT" in assembly else "NOP"


def places_of(mutant, file_name):
    """The places at which a failure may point: the changed lines, and their lines of C."""
    lines = mutant.text.splitlines()
    for changed in mutant.changed_lines:
        yield f"{file_name}:{changed}"
        for number, c_file in re.findall(r'@line (\d+) "(.*?)"', "\n".join(lines[:changed]))[-1:]:
            yield f"{c_file}:{number}"


@pytest.mark.parametrize(("machine", "profile"), TARGETS)
def test_nine_in_ten_failures_name_the_bug(tmp_path, machine, profile):
    mutants, right_ones = {}, []
    for name, (c_text, output) in PROGRAMS.items():
        assembly, _ = compile_source(Source(f"{name}.c", c_text), machine, must_run=True)
        if assembly is None:
            assert name == "reals" and machine in ("mvd", "t")  # they cannot make an int of a real
            continue
        for number, mutant in enumerate([Mutant("", assembly, ()), *mutants_of(assembly)]):
            file = tmp_path / f"{name}{number}{SUFFIXES[machine]}"
            file.write_text(mutant.text)
            file.with_suffix(".out").write_text(output)
            mutants[file.name] = mutant
        right_ones.append(f"{name}0{SUFFIXES[machine]}")

    options = ["--max-steps", 5000, *(["--profile", profile] if profile else [])]
    cases = json.loads(command("tlab", "grade", tmp_path, "--json", "-", *options).stdout)["cases"]
    failures = [case for case in cases if case["verdict"] != "passed"]
    assert not {case["case"] for case in failures} & set(right_ones)

    failed, named = Counter(), Counter()
    for case in failures:
        mutant = mutants[case["case"]]
        shown = f"{case['message']}\n{case.get('diagnosis', '')}"
        places = "|".join(map(re.escape, places_of(mutant, case["case"])))
        failed[mutant.bug] += 1
        named[mutant.bug] += bool(re.search(rf"\b(?:{places})\b", shown))
    print(f"\n{machine} {profile or ''}: {named.total()} of {failed.total()}")
    for bug, count in failed.items():
        print(f"  {bug}: {named[bug]} of {count}")
    assert len(failed) >= 4 and failed.total() >= 50
    assert named.total() >= 0.9 * failed.total()
