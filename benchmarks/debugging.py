"""How soon the served debugger answers the requests that its page makes."""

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
ENDLESS = {
    "counter.tasm": "galloc 1\niconst 0\ngstore 0\n"
    "a: gload 0\niconst 1\niadd\ngstore 0\njump a\nhalt",
    "heap.vm": "alloc 100000 pushi 0 start a: pushg 0 pushg 1 pushi 100000 mod alloc 2 storen"
    " pushg 1 pushi 1 add storeg 1 jump a",
}


class Page:
    def __init__(self, server: "subprocess.Popen[str]") -> None:
        assert server.stdout
        self.address = urlsplit(server.stdout.readline().strip())
        self.connection = HTTPConnection(self.address.netloc)
        self.process = psutil.Process(server.pid)
        self.state: dict[str, Any] = {}
        self.ask("look")

    def ask(self, action: str, **fields: int) -> None:
        body = json.dumps({"action": action, "version": self.state.get("version"), **fields})
        self.connection.request("POST", self.address.path + "action", body)
        self.state = json.load(self.connection.getresponse())

    def seconds_for(self, action: str, **fields: int) -> float:
        started = perf_counter()
        self.ask(action, **fields)
        while self.state["status"] == "running":
            sleep(POLL_SECONDS)
            self.ask("look")
        return perf_counter() - started


@contextmanager
def opened(path: Path) -> Iterator[Page]:
    command = tool("tlab", "debug", path, "--no-browser")
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as server:
        try:
            yield Page(server)
        finally:
            server.kill()


def debugger() -> None:
    for name in (*IN_C, "report.tasm", "cells.vm"):
        run = tool("tvm", assembled(PROGRAMS / name), "--count")
        steps = int(subprocess.run(run, capture_output=True, check=True).stderr.split()[0])
        (plain,), times = race([run], None, 3).seconds, []
        for _ in range(3):
            with opened(PROGRAMS / name) as page:
                times.append(page.seconds_for("continue"))
                if (page.state["status"], page.state["steps"]) != ("done", steps):
                    raise SystemExit(f"the debugger ended {name} otherwise than tvm")
        seconds = median(times)
        result = f"Continue {seconds:.2f} s = {seconds / plain:.1f} x tvm"
        show(name, result, "3 x tvm + 0.5 s", seconds <= 3 * plain + 0.5)
    for name, text in ENDLESS.items():
        Path(name).write_text(text)
        with opened(Path(name)) as page:
            pauses, backs = list[float](), list[float]()
            while page.state["steps"] < 100_000_000 or len(pauses) < 15:
                page.ask("continue")
                sleep(0.3 + len(pauses) / 100)
                pauses.append(page.seconds_for("pause"))
                backs.append(page.seconds_for("back"))
            memory = page.process.memory_info().rss >> 20
            result = f"Pause {median(pauses) * 1000:.0f} ms, at worst {max(pauses) * 1000:.0f}"
            show(name, result, "100 ms", max(pauses) <= 0.1)
            result = f"Step back at worst {max(backs):.2f} s"
            result += f", after {page.state['steps']:,} steps, in {memory} MiB"
            show(name, result, "1 s", max(backs) <= 1)
    _from_the_output()


def _from_the_output() -> None:
    """Each line takes ten million steps, and the clicks go from the last line to the first."""
    loop = "a: gload 0|iconst 1|iadd|gstore 0|gload 0|iconst 1111111|imod|iconst 0|ieq|jumpf a"
    text = f"galloc 1|iconst 0|gstore 0|{loop}|iconst 7|iprint|"
    text += "gload 0|iconst 11111110|ilt|jumpt a|halt"
    Path("lines.tasm").write_text(text.replace("|", "\n"))
    with opened(Path("lines.tasm")) as page:
        page.seconds_for("continue")
        steps = page.state["steps"]
        worst = max(page.seconds_for("printer", byte=byte) for byte in (18, 10, 0))
        memory = page.process.memory_info().rss >> 20
        result = f"at worst {worst:.2f} s, after {steps:,} steps, in {memory} MiB"
        show("a click on the output", result, "1 s", worst <= 1)
