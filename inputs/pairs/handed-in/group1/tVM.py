"""Raises an exception of its own for a run-time error."""

import json
import sys
from pathlib import Path

program = json.loads(Path(sys.argv[1]).read_text())
stack, pc = [], 0


def pop():
    if not stack:
        raise RuntimeError("the stack is empty")
    return stack.pop()


while (words := program["code"][pc])[0] != "halt":
    pc = program["labels"][words[1]] if words[0] == "jump" else pc + 1
    if words[0] == "iconst":
        stack.append(int(words[1]))
    elif words[0] == "isub":
        stack.append(-pop() + pop())
    elif words[0] == "iprint":
        print(pop())
