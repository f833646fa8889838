"""An assembler and a VM for the Tasm assignment, which share nothing with the toolchain.

python plain_pair.py FILE.tasm writes FILE.tbc, and python plain_pair.py FILE.tbc runs it.
"""

import math
import pickle
import re
import struct
import sys
from pathlib import Path

NAME = r"[A-Za-z_][A-Za-z0-9_]*"
INTEGER = r"0[xX][0-9a-fA-F]+|[0-9]+"
REAL = r"(?:[0-9]+\.[0-9]*|\.[0-9]+|[0-9]+)(?:[eE][-+]?[0-9]+)?"
STRING = r'"[^"]*"'
LINE = rf"[ \t]*(?:({NAME}(?:[ \t]*,[ \t]*{NAME})*)[ \t]*:)?[ \t]*([a-z]+)(?:[ \t]+(.*?))?[ \t]*"
JUMPS = ["jump", "jumpt", "jumpf"]
OPERANDS = {"iconst": INTEGER, "dconst": REAL, "sconst": STRING}
OPERANDS |= dict.fromkeys(["galloc", "gload", "gstore"], INTEGER) | dict.fromkeys(JUMPS, NAME)


class Refusal(Exception):
    pass


def need(condition, message):
    if not condition:
        raise Refusal(message)


def integer(text):
    return int(text, 16 if text[:2].lower() == "0x" else 8 if text[0] == "0" else 10)


def parse(text):
    rows = []
    for line in text.split("\n"):
        if not line.strip():
            continue
        found = re.fullmatch(LINE, line)
        need(found, f"syntax error in {line}")
        labels, name, operand = found.groups("")
        need(name in NAMES, f"unknown instruction {name}")
        need(re.fullmatch(OPERANDS.get(name, ""), operand), f"wrong operand for {name}")
        rows.append((re.findall(r"[^ \t,]+", labels), name, operand))
    return rows


def assemble(text):
    rows, addresses, pool, code = parse(text), {}, [], b""
    need(any(name == "halt" for _, name, _ in rows), "no halt")
    for address, (labels, _, _) in enumerate(rows):
        for label in labels:
            need(label not in addresses, f"repeated label {label}")
            addresses[label] = address
    for _, name, operand in rows:
        if name in JUMPS:
            need(operand in addresses, f"undefined label {operand}")
            number = addresses.get(operand, 0)
        elif name in ("dconst", "sconst"):
            constant = float(operand) if name == "dconst" else operand[1:-1]
            if constant not in pool:
                pool.append(constant)
            number = pool.index(constant)
        else:
            number = integer(operand) if name in OPERANDS else 0
        code += struct.pack(">Bi", NAMES.index(name), number)
    return pickle.dumps((pool, code))


def wrap(number):
    return (number + 2**31) % 2**32 - 2**31


def text(value):
    return str(value).lower() if isinstance(value, bool) else str(value)


# The type of the operands, and the result.
UNARY = {
    "iuminus": (int, lambda a: wrap(-a)),
    "itod": (int, lambda a: float(a)),
    "itos": (int, lambda a: text(a)),
    "duminus": (float, lambda a: -a),
    "dtos": (float, lambda a: text(a)),
    "not": (bool, lambda a: not a),
    "btos": (bool, lambda a: text(a)),
}
BINARY = {
    "iadd": (int, lambda a, b: wrap(a + b)),
    "isub": (int, lambda a, b: wrap(a - b)),
    "imult": (int, lambda a, b: wrap(a * b)),
    "idiv": (int, lambda a, b: wrap(int(a / b))),
    "imod": (int, lambda a, b: int(math.fmod(a, b))),
    "ieq": (int, lambda a, b: a == b),
    "ineq": (int, lambda a, b: a != b),
    "ilt": (int, lambda a, b: a < b),
    "ileq": (int, lambda a, b: a <= b),
    "dadd": (float, lambda a, b: a + b),
    "dsub": (float, lambda a, b: a - b),
    "dmult": (float, lambda a, b: a * b),
    "ddiv": (float, lambda a, b: a / b),
    "deq": (float, lambda a, b: a == b),
    "dneq": (float, lambda a, b: a != b),
    "dlt": (float, lambda a, b: a < b),
    "dleq": (float, lambda a, b: a <= b),
    "sadd": (str, lambda a, b: a + b),
    "seq": (str, lambda a, b: a == b),
    "sneq": (str, lambda a, b: a != b),
    "beq": (bool, lambda a, b: a == b),
    "bneq": (bool, lambda a, b: a != b),
    "and": (bool, lambda a, b: a and b),
    "or": (bool, lambda a, b: a or b),
}
PRINTS = {"iprint": int, "dprint": float, "sprint": str, "bprint": bool}
NAMES = [*OPERANDS, *UNARY, *BINARY, *PRINTS, "tconst", "fconst", "halt"]


def run(data, say):
    pool, packed = pickle.loads(data)
    code = [(NAMES[opcode], n) for opcode, n in struct.iter_unpack(">Bi", packed)]
    stack, memory, pc = [], [], 0

    def pop(kind):
        need(stack and type(stack[-1]) is kind, f"{name} needs a {kind.__name__}")
        return stack.pop()

    for _ in range(10_000):
        (name, n), pc = code[pc], pc + 1
        if name == "halt":
            return
        if name in BINARY:
            kind, operation = BINARY[name]
            b, a = pop(kind), pop(kind)
            stack.append(operation(a, b))
        elif name in UNARY:
            kind, operation = UNARY[name]
            stack.append(operation(pop(kind)))
        elif name in PRINTS:
            say(text(pop(PRINTS[name])))
        elif name in JUMPS:
            pc = n if name == "jump" or pop(bool) == (name == "jumpt") else pc
        elif name == "galloc":
            memory += [None] * n
        elif name == "gload":
            stack.append(memory[n])
        elif name == "gstore":
            memory[n] = stack.pop()
        elif name in ("dconst", "sconst"):
            stack.append(pool[n])
        else:
            stack.append(n if name == "iconst" else name == "tconst")
    raise Refusal("it does not end")


if __name__ == "__main__":
    path = Path(sys.argv[1])
    if path.suffix == ".tasm":
        path.with_suffix(".tbc").write_bytes(assemble(path.read_text()))
    else:
        run(path.read_bytes(), print)
