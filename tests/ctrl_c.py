"""Starts a command so that a test can press Ctrl-C for it, and for no other process."""

import os
import signal
import subprocess
import sys

# Windows sends Ctrl-C to every process of a console. So this joins the command's console first.
PRESS_ON_WINDOWS = """
import ctypes, sys
kernel = ctypes.windll.kernel32
kernel.FreeConsole()
assert kernel.AttachConsole(int(sys.argv[1]))
kernel.SetConsoleCtrlHandler(None, True)
assert kernel.GenerateConsoleCtrlEvent(0, 0)
"""


def start(line, **options):
    """Like `Popen`, but the command has a console, or a process group, of its own."""
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.kernel32.SetConsoleCtrlHandler(None, False)  # or it may inherit "ignore"
        return subprocess.Popen(line, creationflags=subprocess.CREATE_NO_WINDOW, **options)

    def hear_ctrl_c():  # a shell's background jobs inherit SIGINT ignored
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    return subprocess.Popen(line, start_new_session=True, preexec_fn=hear_ctrl_c, **options)


def press(process):
    """Send Ctrl-C as a terminal does: to the command, and to the processes of its group."""
    if sys.platform == "win32":
        line = [sys.executable, "-c", PRESS_ON_WINDOWS, str(process.pid)]
        subprocess.run(line, input=b"", capture_output=True, check=True)
    else:
        os.killpg(process.pid, signal.SIGINT)
