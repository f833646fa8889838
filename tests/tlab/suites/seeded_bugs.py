"""Ways to get the assignment wrong. Each replaces one piece of plain_pair.py."""

import re
from pathlib import Path

from plain_pair import BINARY, JUMPS, NAMES, PRINTS, UNARY

SOURCE = Path(__file__).with_name("plain_pair.py").read_text()
BUGS = {}
STEP = '        if name == "halt":\n'
OPERATE = "            stack.append(operation(a, b))\n"
POP = "        return stack.pop()\n"
LINE = "        found = re.fullmatch(LINE, line)\n"
PACK = "        code += struct.pack("
CONSTANT = "            if constant not in pool:\n"


def before(anchor, statement):
    return anchor, f"{anchor[: len(anchor) - len(anchor.lstrip())]}{statement}\n{anchor}"


def computing(name, result):
    entry = re.search(rf'"{name}": \(\w+, lambda [ab, ]+: ', SOURCE)[0]
    return entry, f"{entry}{result} if True else "


for name in NAMES:
    BUGS[f"{name} does nothing"] = before(STEP, f"if name == {name!r}: continue")
    BUGS[f"the grammar lacks {name}"] = (
        "need(name in NAMES,",
        f"need(name in NAMES and name != {name!r},",
    )
for name in BINARY:
    BUGS[f"{name} leaves its left operand"] = before(
        OPERATE, f"if name == {name!r}: stack.append(a)"
    )
    BUGS[f"{name} pops one too many"] = before(OPERATE, f"if name == {name!r}: del stack[-1:]")
for name in [*UNARY, *PRINTS, "jumpt", "jumpf"]:
    BUGS[f"{name} does not pop"] = before(POP, f"if name == {name!r}: return stack[-1]")
for name in ["isub", "idiv", "imod", "ilt", "ileq", "dsub", "ddiv", "dlt", "dleq", "sadd"]:
    BUGS[f"{name} swaps its operands"] = before(OPERATE, f"if name == {name!r}: a, b = b, a")
for names, right in [
    ("ieq deq seq beq", "=="),
    ("ineq dneq sneq bneq", "!="),
    ("ilt dlt", "<"),
    ("ileq dleq", "<="),
]:
    for name in names.split():
        for wrong in {"==", "!=", "<", "<=", ">", ">="} - {right}:
            BUGS[f"{name} is {wrong}"] = computing(name, f"a {wrong} b")
for name in ["ieq", "deq", "seq"]:
    BUGS[f"{name} by identity"] = computing(name, "a is b")
    BUGS[f"{name[0]}neq by identity"] = computing(f"{name[0]}neq", "a is not b")
for name in JUMPS:
    BUGS[f"{name} lands one late"] = before(PACK, f"number += name == {name!r}")
    BUGS[f"{name} lands one early"] = before(PACK, f"number -= name == {name!r}")
    BUGS[f"the label of {name} is not checked"] = (
        "need(operand in addresses,",
        f"need(name == {name!r} or operand in addresses,",
    )
for name in ["iconst", "dconst", "sconst", "galloc", "gload", "gstore", *JUMPS]:
    BUGS[f"a field of one byte for {name}"] = before(PACK, f"if name == {name!r}: number %= 256")
for name, result in {
    "iadd": "a + b", "isub": "a - b", "imult": "a * b", "idiv": "a // b", "imod": "a % b",
    "and": "a or b", "or": "a != b", "not": "a", "iuminus": "-abs(a)", "duminus": "-abs(a)",
    "ddiv": "a // b", "dmult": "a + b", "sadd": "a + ' ' + b", "btos": "str(a)",
    "itos": "f'\"{a}\"'", "dtos": "str(int(a))", "itod": "struct.unpack('f', struct.pack('f', a))[0]",
    "ilt": "a % 2**32 < b % 2**32", "seq": "a.lower() == b.lower()", "sneq": "not b.startswith(a)",
    "deq": "repr(a) == repr(b)", "dneq": "repr(a) != repr(b)",
    "dlt": "(a, math.copysign(1, a)) < (b, math.copysign(1, b))",
}.items():  # fmt: skip
    BUGS[f"{name} gives {result}"] = computing(name, result)

BUGS |= {
    "and stops at a false right operand": before(OPERATE, "if name == 'and' and not b: stack.append(a)"),
    "or stops at a true right operand": before(OPERATE, "if name == 'or' and b: stack.append(a)"),
    "booleans fail their own type check": ('"and": (bool,', '"and": (int,'),
    "a line of debugging in imod": before(OPERATE, "if name == 'imod': say('here')"),
    "jumpt and jumpf are swapped": ('(name == "jumpt")', '(name == "jumpf")'),
    "a jump that is not taken does not pop": before(POP, "if name in JUMPS and stack[-1] != (name == 'jumpt'): return stack[-1]"),
    "halt needs an empty stack": before("            return\n", "need(not stack, 'values are left')"),
    "a stack of 256 cells": before(STEP, "need(len(stack) <= 256, 'overflow')"),
    "gstore does not pop": ("memory[n] = stack.pop()", "memory[n] = stack[-1]"),
    "gstore inserts": ("memory[n] = stack.pop()", "memory.insert(n, stack.pop())"),
    "gstore takes only integers": ("memory[n] = stack.pop()", "memory[n] = pop(int)"),
    "gload empties the global": ("stack.append(memory[n])", "stack.append(memory[n]); memory[n] = None"),
    "galloc starts again": ("memory += [None] * n", "memory = [None] * n"),
    "galloc is one short": ("[None] * n", "[None] * (n - 1)"),
    "a signed byte for every operand": before(PACK, "number = (number + 128) % 256 - 128"),
    "two bytes for every operand": before(PACK, "number %= 65536"),
    "at most 256 strings": before(CONSTANT, "need(sum(isinstance(x, str) for x in pool) < 256, 'full')"),
    "at most 256 reals": before(CONSTANT, "need(sum(isinstance(x, float) for x in pool) < 256, 'full')"),
    "reals of four bytes": before(CONSTANT, "if name == 'dconst': constant = struct.unpack('f', struct.pack('f', constant))[0]"),
    "a whole real is read as an int": before(CONSTANT, "if operand.isdigit(): constant = float(wrap(int(operand)))"),
    "a string's length in one byte": ("operand[1:-1]", "operand[1:-1][: (len(operand) - 2) % 256]"),
    "strings keep their quotes": ("operand[1:-1]", "operand"),
    "strings are trimmed": ("operand[1:-1]", "operand[1:-1].strip()"),
    "the pool goes by text": ("number = pool.index(constant)", "number = [*map(str, pool)].index(str(constant))"),
    "a repeated constant gets the last index": ("number = pool.index(constant)", "number = len(pool) - 1"),
    "no hexadecimal": ("0[xX][0-9a-fA-F]+|", ""),
    "no octal": ('8 if text[0] == "0" else 10', "10"),
    "no exponent": ("(?:[eE][-+]?[0-9]+)?", ""),
    "no signed exponent": ("[eE][-+]?", "[eE]"),
    "no leading point": (r"|\.[0-9]+|", "|"),
    "no trailing point": (r"[0-9]+\.[0-9]*", r"[0-9]+\.[0-9]+"),
    "no integer for dconst": ("|[0-9]+)(?:[eE]", ")(?:[eE]"),
    "no empty string": ('[^"]*', '[^"]+'),
    "only words in strings": ('[^"]*', r"[\w .]*"),
    "a colon in a string is a label's": before(LINE, "line = re.sub(r'^.*\".*:', '', line)"),
    "no underscore in labels": ("[A-Za-z_][A-Za-z0-9_]*", "[A-Za-z][A-Za-z0-9]*"),
    "no digit in labels": ("[A-Za-z0-9_]*", "[A-Za-z_]*"),
    "labels ignore case": before(LINE, "line = line if '\"' in line else line.lower()"),
    "one label a line": ("{NAME})*)", "{NAME}){{0}})"),
    "only a line's first label counts": ("for label in labels:", "for label in labels[:1]:"),
    "only a line's last label counts": ("for label in labels:", "for label in labels[-1:]:"),
    "no space before a colon": (r"*)[ \t]*:)", "*):)"),
    "a space is needed after a colon": (":)?", ": )?"),
    "no tabs": before(LINE, "need('\\t' not in line, 'tab')"),
    "no indentation": ('LINE = rf"[ \\t]*', 'LINE = rf"(?! )'),
    "no blank lines": ('text.split("\\n"):\n        if not line.strip():', "text.splitlines():\n        if False:"),
    "no lines of spaces": ("if not line.strip():", "if not line:"),
    "no blank first line": before("    rows = []\n", "need(text[0] != '\\n', 'syntax')"),
    "no blank last line": before("    rows = []\n", "need(not text.endswith('\\n\\n'), 'syntax')"),
    "a final newline is needed": before("    rows = []\n", "need(text.endswith('\\n'), 'syntax')"),
    "blank lines have addresses": ("in enumerate(rows):", "in zip([n for n, x in enumerate(text.split('\\n')) if x.strip()], rows):"),
    "parsing stops at the first halt": before("    return rows\n", "rows = rows[: next((n + 1 for n, row in enumerate(rows) if row[1] == 'halt'), None)]"),
    "halt must be last": ('any(name == "halt" for _, name, _ in rows)', "rows[-1][1] == 'halt'"),
    "halt cannot be alone": before("    return rows\n", "need(len(rows) > 1, 'syntax')"),
    "halt cannot have a label": before(LINE, "need(not re.search(r': *halt$', line), 'syntax')"),
    "only one halt": ('any(name == "halt" for _, name, _ in rows)', "[row[1] for row in rows].count('halt') == 1"),
    "only one forward jump is patched": before(PACK, "if name in JUMPS and number * 5 > len(code): addresses[operand] = 0"),
    "address 0 is taken for undefined": ("need(operand in addresses,", "need(addresses.get(operand),"),
    "no backward jumps": ("need(operand in addresses,", "need(addresses.get(operand, -1) * 5 > len(code),"),
    "halt is not checked": ('any(name == "halt" for _, name, _ in rows)', "True"),
    "halt is sought in the text": ('any(name == "halt" for _, name, _ in rows)', "'halt' in text"),
    "repeated labels are not checked": ("need(label not in addresses,", "need(True,"),
    "a line's labels are not checked against each other": ("for label in labels:", "for label in set(labels):"),
    "a line that does not parse is skipped": before('        need(found, ', "if not found: continue"),
    "an unknown instruction is skipped": before("        need(name in NAMES", "if name not in NAMES: continue"),
    "the lexer drops stray characters": before(LINE, "line = line.replace('@', '')"),
    "the lexer drops minus signs": before(LINE, "line = line.replace(' -', ' ')"),
    "signed integers": ('|[0-9]+"', '|-?[0-9]+"'),
    "signed reals": ('REAL = r"', 'REAL = r"-?'),
    "a real with several points crashes": (r"[0-9]+\.[0-9]*", r"[0-9]+\.[0-9.]*"),
    "iconst takes a real": before(LINE, "line = re.sub(r'(iconst \\d+)\\.\\d+', r'\\1', line)"),
    "a missing operand is 0": before("        need(name in NAMES", "operand = operand or ('0' if name in OPERANDS else '')"),
    "a missing operand crashes": ('need(re.fullmatch(OPERANDS.get(name, ""), operand),', 'need(not operand or re.fullmatch(OPERANDS.get(name, ""), operand),'),
    "an extra operand is ignored": ('OPERANDS.get(name, "")', 'OPERANDS.get(name, ".*")'),
    "several instructions on a line": before("    rows = []\n", "text = re.sub(r'(\\d) (iprint)', r'\\1\\n\\2', text)"),
    "a string need not end": ("""[^"]*"'""", """[^"]*"?'"""),
    "a string needs no quotes": ("STRING = r'", "STRING = r'[a-z]+|"),
    "a hyphen in labels": ("[A-Za-z0-9_]*", "[A-Za-z0-9_-]*"),
    "a label may start with a digit": ('NAME = r"[A-Za-z_]', 'NAME = r"[A-Za-z0-9_]'),
    "labels need no commas": (r"[ \t]*,[ \t]*", r"[ \t,]+"),
    "jumps take numbers": before("    rows = []\n", "text = re.sub(r'jump (\\d+)\\n', r'jump n\\1\\nn\\1: ', text)"),
}  # fmt: skip
