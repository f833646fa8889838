"""Measures how soon the debugger answers: Continue, Pause, Step back and a click on the output.

Each measurement starts a real `tlab debug`. No browser is used: `Page` sends the same requests as
the page would, and polls as often.
"""

import json
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from http.client import HTTPConnection
from pathlib import Path
from statistics import median
from time import perf_counter, sleep
from typing import Any
from urllib.parse import urlsplit

import psutil

from benchmarks.running import IN_C, PROGRAMS
from benchmarks.timing import assembled, race, show, tool

POLL_SECONDS = 0.04  # as the page does
# Programs that never end, by file name. One has a tiny state, and the other a large heap.
ENDLESS = {
    "counter.tasm": "galloc 1\niconst 0\ngstore 0\n"
    "a: gload 0\niconst 1\niadd\ngstore 0\njump a\nhalt",
    "heap.vm": "alloc 100000 pushi 0 start a: pushg 0 pushg 1 pushi 100000 mod alloc 2 storen"
    " pushg 1 pushi 1 add storeg 1 jump a",
}


class Page:
    """Talks to a debugger's server as its page does. `state` is the latest reply."""

    def __init__(self, server: "subprocess.Popen[str]") -> None:
        assert server.stdout
        self.address = urlsplit(server.stdout.readline().strip())
        self.connection = HTTPConnection(self.address.netloc)
        self.process = psutil.Process(server.pid)
        self.state: dict[str, Any] = {}
        self.ask("look")

    def ask(self, action: str, **fields: int) -> None:
        """Send one request, and keep the reply."""
        body = json.dumps({"action": action, "version": self.state.get("version"), **fields})
        self.connection.request("POST", self.address.path + "action", body)
        self.state = json.load(self.connection.getresponse())

    def seconds_for(self, action: str, **fields: int) -> float:
        """Do an action, and return how long it took until the program was no longer running."""
        started = perf_counter()
        self.ask(action, **fields)
        while self.state["status"] == "running":
            sleep(POLL_SECONDS)
            self.ask("look")
        return perf_counter() - started

    def server_mib(self) -> int:
        """How much memory the server uses now."""
        return self.process.memory_info().rss >> 20


@contextmanager
def opened(path: Path) -> Iterator[Page]:
    """Start a debugger on a file, and kill it when the `with` block ends."""
    command = tool("tlab", "debug", path, "--no-browser")
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as server:
        try:
            yield Page(server)
        finally:
            server.kill()


def debugger() -> None:
    """Measure the debugger, and print each figure beside its target."""
    for name in (*IN_C, "report.tasm", "cells.vm"):
        _measure_continue(name)
    for name, text in ENDLESS.items():
        _measure_pause_and_step_back(name, text)
    _measure_click_on_output()


def _measure_continue(name: str) -> None:
    """Time Continue from a program's start to its end, against `tvm` on the same program."""
    command = tool("tvm", assembled(PROGRAMS / name), "--count")
    steps = int(subprocess.run(command, capture_output=True, check=True).stderr.split()[0])
    (tvm_seconds,) = race([command], None, 3).seconds
    times = []
    for _ in range(3):
        with opened(PROGRAMS / name) as page:
            times.append(page.seconds_for("continue"))
            if (page.state["status"], page.state["steps"]) != ("done", steps):
                raise SystemExit(f"the debugger ended {name} otherwise than tvm")
    seconds = median(times)
    result = f"Continue {seconds:.2f} s = {seconds / tvm_seconds:.1f} x tvm"
    show(name, result, "3 x tvm + 0.5 s", seconds <= 3 * tvm_seconds + 0.5)


def _measure_pause_and_step_back(name: str, text: str) -> None:
    """Time Pause and Step back many times, further and further into an endless run."""
    Path(name).write_text(text)
    with opened(Path(name)) as page:
        pauses: list[float] = []
        backs: list[float] = []
        while page.state["steps"] < 100_000_000 or len(pauses) < 15:
            page.ask("continue")
            sleep(0.3 + len(pauses) / 100)  # so that pauses fall at varied times after a snapshot
            pauses.append(page.seconds_for("pause"))
            backs.append(page.seconds_for("back"))
        memory = page.server_mib()
        result = f"Pause {median(pauses) * 1000:.0f} ms, at worst {max(pauses) * 1000:.0f}"
        show(name, result, "100 ms", max(pauses) <= 0.1)
        result = f"Step back at worst {max(backs):.2f} s"
        result += f", after {page.state['steps']:,} steps, in {memory} MiB"
        show(name, result, "1 s", max(backs) <= 1)


def _measure_click_on_output() -> None:
    """Time the way from a byte of the output to the instruction that printed it.

    Each line takes ten million steps, and the clicks go from the last line to the first.
    """
    loop = "a: gload 0|iconst 1|iadd|gstore 0|gload 0|iconst 1111111|imod|iconst 0|ieq|jumpf a"
    text = f"galloc 1|iconst 0|gstore 0|{loop}|iconst 7|iprint|"
    text += "gload 0|iconst 11111110|ilt|jumpt a|halt"
    Path("lines.tasm").write_text(text.replace("|", "\n"))
    with opened(Path("lines.tasm")) as page:
        page.seconds_for("continue")
        steps = page.state["steps"]
        worst = max(page.seconds_for("printer", byte=byte) for byte in (18, 10, 0))
        memory = page.server_mib()
        result = f"at worst {worst:.2f} s, after {steps:,} steps, in {memory} MiB"
        show("a click on the output", result, "1 s", worst <= 1)
