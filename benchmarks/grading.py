"""What the grader adds to the work that it must do."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median
from time import perf_counter

from benchmarks import shapes
from benchmarks.timing import peak_mebibytes, race, show, tool

STUDENTS, FILES, CASES, JOBS = 100, 2000, 20, 2
KEPT_STUDENTS, KEPT_CASES = 30, 50
# It imports what a compiler built on PLY does, and has no grammar to work out.
COMPILER = """import argparse, dataclasses, inspect, logging, pathlib, re, sys, typing
number = int(pathlib.Path(sys.argv[1]).read_text())
pathlib.Path("out.vm").write_text(f"pushi {number}\\nwritei\\nwriteln\\nstop\\n")
print("compiled")
"""
QUICK_COMPILER = """import sys
print("pushi", open(sys.argv[1]).read().strip(), "writei writeln stop")
"""


def grader() -> None:
    for count in (500, 10_000):
        Path(f"cases{count}").mkdir()
        for number in range(count):
            source, output = shapes.sum_of_squares(150 + number % 500)
            Path(f"cases{count}/{number}.tasm").write_text(source)
            Path(f"cases{count}/{number}.out").write_text(output)
    few, many = (tool("tlab", "grade", f"cases{count}", "--jobs", "2") for count in (500, 10_000))
    timing = race([few], None)
    starts = timing.seconds[0] / timing.start
    show("500 cases", f"{starts:.0f} starts", "100", starts <= 100)
    small, large = peak_mebibytes(few), peak_mebibytes(many)
    show(
        "10,000 cases",
        f"{large:.0f} MiB, against {small:.0f} MiB for 500",
        "flat",
        large < 1.3 * small,
    )


def whole_class() -> None:
    Path("sources").mkdir()
    for number in range(CASES):
        for suffix in ("pas", "out"):
            Path(f"sources/{number}.{suffix}").write_text(f"{number}\n")
    folders = [Path(f"class/{student}") for student in range(STUDENTS)]
    for folder in folders:
        for file in range(FILES - 1):
            (folder / f"venv/{file // 20}").mkdir(parents=True, exist_ok=True)
            (folder / f"venv/{file // 20}/{file}.py").write_text("pass\n" * 200)
        (folder / "main.py").write_text(COMPILER)

    def compile_all(folder: Path) -> None:
        for source in Path("sources").absolute().glob("*.pas"):
            subprocess.run(
                [sys.executable, "main.py", source], cwd=folder, capture_output=True, check=True
            )

    started = perf_counter()
    with ThreadPoolExecutor(JOBS) as pool:
        list(pool.map(compile_all, folders))
    alone = perf_counter() - started
    options = ["--submissions", "class", "--sources", "*.pas", "--jobs", str(JOBS)]
    command = tool(
        "tlab", "grade", "sources", *options, "--compile", f'"{sys.executable}" main.py {{src}}'
    )
    graded, confined = race([command, [*command, "--sandbox"]], None, 1).seconds
    each = alone * JOBS / STUDENTS / CASES
    result = f"{graded / alone:.2f} x the commands alone, which take {each * 1000:.0f} ms each"
    show("100 students", result, "1.3", graded <= 1.3 * alone)
    ratio = confined / graded
    show("with --sandbox", f"{ratio:.2f} x the same without", "1.1", ratio <= 1.1)


def kept_results() -> None:
    """Grading again, after a change or with none; and the memory for ten times the students."""
    Path("many").mkdir()
    for number in range(KEPT_CASES):
        for suffix in ("pas", "out"):
            Path(f"many/{number}.{suffix}").write_text(f"{number}\n")
    small, large = (_class_of(count) for count in (KEPT_STUDENTS, 10 * KEPT_STUDENTS))

    def seconds() -> float:
        started = perf_counter()
        subprocess.run(small, capture_output=True, check=True)
        return perf_counter() - started

    first = seconds()
    share = median(seconds() for _ in range(3)) / first
    show("grading again", f"{share:.1%} of the first run, of {first:.0f} s", "5%", share <= 0.05)
    with Path(small[-1]).open("a") as file:
        file.write('[students.0.marks]\n"1.pas" = 0.5\n')
    with_marks = seconds() / first
    show("with a new mark", f"{with_marks:.1%}", "5%", with_marks <= 0.05)
    Path(f"class{KEPT_STUDENTS}/1/main.py").write_text(COMPILER + "# mended\n")
    more = (seconds() / first - share) * KEPT_STUDENTS
    # One student's cases are shared among the workers, as a whole class's are.
    show("a resubmission", f"{more:.1f} students' shares more", "1.3", more <= 1.3)

    few, many = (peak_mebibytes([*command, "--fresh"]) for command in (small, large))
    result = f"{many:.0f} MiB, against {few:.0f} MiB for {KEPT_STUDENTS}"
    show(f"{10 * KEPT_STUDENTS} students", result, "flat", many < 1.3 * few)


def _class_of(count: int) -> list[str | Path]:
    """Lay out a class that keeps its results, and return the command that grades it."""
    for student in range(count):
        Path(f"class{count}/{student}").mkdir(parents=True)
        # The large class is only for measuring memory, so its compilers start quickly.
        text = COMPILER if count == KEPT_STUDENTS else QUICK_COMPILER
        Path(f"class{count}/{student}/main.py").write_text(f"{text}# student {student}\n")
    flags = "" if count == KEPT_STUDENTS else "-S"
    Path(f"class{count}.toml").write_text(
        f"paths = ['many']\nsubmissions = 'class{count}'\nsources = ['*.pas']\njobs = {JOBS}\n"
        f"compile = '\"{sys.executable}\" {flags} main.py {{src}}'\n"
        f"results = 'class{count}.db'\ncsv = 'class{count}.csv'\n"
    )
    return tool("tlab", "grade", "--config", f"class{count}.toml")
