"""What the grader adds to the work that it must do."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from time import perf_counter

from benchmarks import shapes
from benchmarks.timing import peak_mebibytes, race, show, tool

STUDENTS, FILES, CASES, JOBS = 100, 2000, 20, 2
# It imports what a compiler built on PLY does, and has no grammar to work out.
COMPILER = """import argparse, dataclasses, inspect, logging, pathlib, re, sys, typing
number = int(pathlib.Path(sys.argv[1]).read_text())
pathlib.Path("out.vm").write_text(f"pushi {number}\\nwritei\\nwriteln\\nstop\\n")
print("compiled")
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
