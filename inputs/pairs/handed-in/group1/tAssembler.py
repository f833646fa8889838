"""Writes JSON. It reports errors on standard output, and always ends with status 0."""

import json
import sys
from pathlib import Path

source = Path(sys.argv[1])
print(f"Assembling {source}")
lines = [line.rpartition(":") for line in source.read_text().splitlines()]
labels = {label: address for address, (label, _, _) in enumerate(lines)}
code = [text.split() for _, _, text in lines]
missing = [words[1] for words in code if words[0] == "jump" and words[1] not in labels]
if missing:
    print(f"There is no label {missing[0]}")
else:
    source.with_suffix(".tbc").write_text(json.dumps({"labels": labels, "code": code}))
