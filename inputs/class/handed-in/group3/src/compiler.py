"""Knows only two file names."""

import sys
from pathlib import Path

sys.path.append("../../../lib")
from calc import translate

Path("output").mkdir(exist_ok=True)
Path("output/code.txt").write_text(translate(Path("input.calc").read_text()))
