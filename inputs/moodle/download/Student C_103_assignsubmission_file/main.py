"""A made-up submission that reports an error, but then goes on and crashes."""

import sys
from pathlib import Path

first, *rest = Path(sys.argv[1]).read_text().split()
if len(rest) % 2:
    print("syntax error at the end of the line")
    rest = None
pairs = zip(rest[::2], rest[1::2], strict=True)
print(f"start\npushi {first}")
for operator, number in pairs:
    print(f"pushi {number}")
    print("add" if operator == "+" else "sub")
print("writei\nwriteln\nstop")
