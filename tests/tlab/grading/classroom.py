"""Lays out cases and submissions, and grades them with the real command."""

import io
import json
import sys
import time
import zipfile

import psutil
import pytest

from support import command, lines

ONE = lines("iconst 1 | iprint | halt")
ECHO = lines("RD | PRN | HLT")
QUOTE = '"' if sys.platform == "win32" else "'"  # around a word that is meant for the user's shell
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX processes and names")


def lay_out(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def grade(folder, *arguments, path="cases"):
    done = command("tlab", "grade", path, "--json", "-", *arguments, cwd=folder)
    report = json.loads(done.stdout)
    assert done.returncode == bool(report["summary"]["failed"])
    return report["cases"]


def verdicts(folder, *arguments):
    return {case["case"]: case["verdict"] for case in grade(folder, *arguments)}


def python(script, *arguments):
    return " ".join([f'"{sys.executable}"', script, *arguments])


def has_ended(pid):
    for _ in range(500):
        try:
            if psutil.Process(int(pid)).status() == psutil.STATUS_ZOMBIE:
                return True
        except psutil.NoSuchProcess:
            return True
        time.sleep(0.02)
    return False


# A source holds a number, and the right program prints it. `code` is that program.
PRELUDE = """
import os, sys, time
from pathlib import Path
def translate(text):
    if not text.strip().isdigit():
        sys.exit("syntax error")
    return f"pushi {int(text)}\\nwritei\\nwriteln\\nstop\\n"
source = Path(sys.argv[1]) if sys.argv[1:] else None
code = translate(source.read_text()) if source and source.suffix == ".pas" else None
"""
COMPILE = ["--sources", "*.pas", "--compile", python("main.py", "{src}")]


def numbers(count):
    return {f"cases/{n}.{x}": f"{n}\n" for n in range(1, count + 1) for x in ("pas", "out")}


def one(folder, script, *arguments, files=()):
    """The grade of one case, for a compiler that is the prelude and then the script."""
    lay_out(folder, {**numbers(1), "main.py": PRELUDE + script, **dict(files)})
    (case,) = grade(folder, *COMPILE, *arguments)
    return case


def by_student(cases):
    students = dict.fromkeys(case["student"] for case in cases)
    return {s: {c["verdict"] for c in cases if c["student"] == s} for s in students}


PRINTS = PRELUDE + "print(code)"
CLASS = [*COMPILE, "--submissions", "class"]


def zipped(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()
