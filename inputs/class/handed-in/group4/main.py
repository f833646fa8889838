"""Prints banners around its code."""

import sys

sys.path.append("../../lib")
from calc import translate

code = translate(sys.stdin.read())
print(f"Calc compiler 1.0\n==== code ====\n{code}==== end ====")
