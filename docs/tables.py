"""Rewrites the generated tables in these pages from the code; with --check, only compares."""

import re
import sys
from itertools import groupby
from pathlib import Path

from tvm import machines

DOCS = Path(__file__).resolve().parent
_BLOCK = re.compile(r"(?s)(?m:^)(<!-- table: (\w+) -->\n).*?(<!-- end -->)")


def _markdown(heading: list[str], rows: list[list[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in [heading, ["---"] * len(heading), *rows])


def instruction_table(machine: str) -> str:
    """A row for each instruction. Forms that differ only in their type suffix share one."""
    rows = []
    ops = machines.instruction_set(machine).ops
    for _, group in groupby(ops, lambda op: (op.usage.split(".")[0].split()[0], op.description)):
        forms = list(group)
        usages = ", ".join(f"`{op.usage}`" for op in forms)
        effects = ", ".join(dict.fromkeys(f"`{op.effect}`" for op in forms))
        rows.append(
            [", ".join(str(op.opcode) for op in forms), usages, effects, forms[0].description]
        )
    return _markdown(["opcode", "instruction", "stack", "what it does"], rows)


def _fresh(match: re.Match[str]) -> str:
    return f"{match[1]}\n{instruction_table(match[2])}\n{match[3]}"


def main() -> int:
    for page in sorted(DOCS.glob("*.md")):
        text = page.read_text("utf-8")
        if (fresh := _BLOCK.sub(_fresh, text)) != text:
            if "--check" in sys.argv:
                print(f"{page.name} is out of date; run `make tables`", file=sys.stderr)
                return 1
            page.write_text(fresh, "utf-8", newline="\n")
    return 0


if __name__ == "__main__":
    sys.exit(main())
