"""Prints its code."""

import sys
from pathlib import Path

sys.path.append("../../lib")
from calc import translate

print(translate(Path(sys.argv[1]).read_text()))
