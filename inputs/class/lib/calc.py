"""The front end that the course hands out. Each line is an expression, to be printed."""

import ast
import sys

MNEMONICS = {ast.Add: "ADD", ast.Sub: "SUB", ast.Mult: "MUL"}


def expression(node: ast.expr) -> list[str]:
    if isinstance(node, ast.BinOp):
        return [*expression(node.left), *expression(node.right), MNEMONICS[type(node.op)]]
    return [f"PUSHI {node.value!r}"] if isinstance(node, ast.Constant) else ["READ", "ATOI"]


def translate(text: str) -> str:
    code = ["START"]
    for number, line in enumerate(text.splitlines(), 1):
        try:
            code += [*expression(ast.parse(line, mode="eval").body), "WRITEI", "WRITELN"]
        except SyntaxError:
            sys.exit(f"line {number}: syntax error")
    return "\n".join([*code, "STOP", ""])
