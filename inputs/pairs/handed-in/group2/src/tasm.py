"""Both stages in one file. It has a banner on standard error, and swaps the operands of isub."""

import sys

NAMES = ["iconst", "isub", "iprint", "jump", "halt"]


def assemble(source, target):
    with open(source) as file:
        rows = [line.replace(":", ": ").split() for line in file]
    places = {row.pop(0)[:-1]: n for n, row in enumerate(rows) if row[0].endswith(":")}
    data = bytearray()
    for name, operand, *_ in ([*row, "0"] for row in rows):
        if name == "jump" and operand not in places:
            sys.exit(f"Undefined label: {operand}")
        data += bytes([NAMES.index(name), places[operand] if name == "jump" else int(operand)])
    with open(target, "wb") as file:
        file.write(data)


def run(path):
    with open(path, "rb") as file:
        data, values, at = file.read(), [], 0
    while (name := NAMES[data[at]]) != "halt":
        if name in ("isub", "iprint") and not values:
            sys.exit("Stack underflow")
        if name == "iprint":
            print(values.pop())
        elif name != "jump":
            values.append(values.pop() - values.pop() if name == "isub" else data[at + 1])
        at = 2 * data[at + 1] if name == "jump" else at + 2
    print("Goodbye!")
    sys.exit(1)


print("Group 2's Tasm, version 1.0", file=sys.stderr)
{"assemble": assemble, "run": run}[sys.argv[1]](*sys.argv[2:])
