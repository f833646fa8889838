"""Makes main.py from a template that was left out."""

import sys
from pathlib import Path

if not Path("main.template").exists():
    sys.exit("main.template is missing")
Path("main.py").write_text(Path("main.template").read_text())
