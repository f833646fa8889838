"""Checks nothing, so an unknown label is a crash."""

import re
import sys

with open(sys.argv[1]) as source:
    rows = re.findall(r"(?m)^(?:(\w+): *)?(\w+) *(\w*)$", source.read())
addresses = {row[0]: number for number, row in enumerate(rows)}
code = [f"{name} {addresses[value] if name == 'jump' else value or 0}\n" for _, name, value in rows]
with open(sys.argv[1].replace(".tasm", ".tbc"), "w") as target:
    target.writelines(code)
