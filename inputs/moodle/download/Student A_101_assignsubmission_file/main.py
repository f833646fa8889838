"""A made-up submission that is right."""

import sys
from pathlib import Path

first, *rest = Path(sys.argv[1]).read_text().split()
if len(rest) % 2:
    sys.exit("syntax error: a number is missing")
print(f"start\npushi {first}")
for operator, number in zip(rest[::2], rest[1::2], strict=True):
    print(f"pushi {number}")
    print("add" if operator == "+" else "sub")
print("writei\nwriteln\nstop")
