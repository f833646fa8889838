"""Writes out.vm and chatters. It subtracts the wrong way round."""

import sys
from pathlib import Path

sys.path.append("../../lib")
from calc import translate

code = translate(Path(sys.argv[1]).read_text())
Path("out.vm").write_text(code.replace("SUB", "SWAP\nSUB"))
print("Compiled with no errors!")
