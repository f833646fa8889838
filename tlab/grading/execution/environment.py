"""The environment variables of a student's command.

They are chosen so that a mark does not depend on the teacher's computer: not on its language, its
system's encoding, or the size of its memory.
"""

import os
import re
import site
import sys
from pathlib import Path

from tlab.grading.execution.sandbox import Sandbox

_JAVA_OPTIONS = "JAVA_TOOL_OPTIONS"
JAVA_NOTICE = re.compile(rb"Picked up JAVA_TOOL_OPTIONS: .*\n")  # Java prints this at every start
# Java 17 reads the properties that start with `sun`, and later versions read the others.
_JAVA_ENCODINGS = ("file", "stdin", "stdout", "stderr", "sun.stdout", "sun.stderr")
_UTF8_LOCALE = "en_US.UTF-8" if sys.platform == "darwin" else "C.UTF-8"


def environment_for(
    folder: Path, memory_mib: int, sandbox: Sandbox | None, home: Path
) -> dict[str, str]:
    """The variables for a command that runs in `folder`. Only a sandboxed one gets `home`."""
    variables = dict(os.environ)
    java_options = [f"-D{name}.encoding=UTF-8" for name in _JAVA_ENCODINGS]
    # Left alone, Java sizes its heap by the computer, and is slow to collect in a large one.
    # Unlike -Xmx, these options yield to any size that the student's own command gives.
    heap_mib = max(8, memory_mib * 2 // 3 - 32)
    java_options += "-XX:MaxRAMPercentage=90.0", f"-XX:ErgoHeapSizeLimit={heap_mib}m"

    if sandbox:
        variables = {name: variables[name] for name in sandbox.variables if name in variables}
        variables["HOME"] = variables["TMPDIR"] = str(home)
        variables["PYTHONUSERBASE"] = site.getuserbase()  # where `pip --user` installs
        java_options += "-XX:-UsePerfData", f'"-Djava.io.tmpdir={home}"', f'"-Duser.home={home}"'

    variables[_JAVA_OPTIONS] = " ".join([*java_options, variables.get(_JAVA_OPTIONS, "")]).strip()
    variables.pop("LANGUAGE", None)  # it would translate the messages of the shell and of make
    variables["LC_ALL"] = _UTF8_LOCALE
    variables["TERM"] = "xterm"  # what `clear` prints depends on it
    variables["PYTHONHASHSEED"] = "0"  # or the order of a set differs between runs
    variables["PYTHONUTF8"] = "1"
    variables["PYTHONIOENCODING"] = "utf-8"
    variables["PWD"] = str(folder)
    return variables
