"""A student's compiler, with one bug. Each line of a source is an expression, to be printed."""

import ast
import sys
from pathlib import Path

MNEMONICS = {ast.Add: "ADD", ast.Sub: "SUB", ast.Mult: "MUL", ast.Div: "DIV"}


def expression(node: ast.expr) -> list[str]:
    if isinstance(node, ast.BinOp):
        left, right = expression(node.left), expression(node.right)
        return [*right, *left, MNEMONICS[type(node.op)]]
    if isinstance(node, ast.Constant):
        return [f"PUSHI {node.value}"]
    return ["READ", "ATOI"]


source = Path(sys.argv[1])
code = ["START"]
for number, line in enumerate(source.read_text().splitlines(), 1):
    try:
        tree = ast.parse(line, mode="eval").body
    except SyntaxError:
        sys.exit(f"{source}:{number}: error: this is no expression")
    code += [f'// @line {number} "{source.name}"', *expression(tree), "WRITEI", "WRITELN"]
print("\n".join([*code, "STOP"]))
