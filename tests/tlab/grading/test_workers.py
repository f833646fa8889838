import os
import subprocess
import sys
import time

import psutil
import pytest

import ctrl_c
from classroom import COMPILE, ONE, PRELUDE, lay_out, numbers, posix_only
from support import command
from tlab.grading.workers.capacity import processors

SPAWNING = (
    "import multiprocessing, tlab.cli.entry, tlab.grading.workers.pool as pool\n"
    "pool._CONTEXT = multiprocessing.get_context('spawn'); raise SystemExit(tlab.cli.entry.main())"
)


@posix_only
def test_few_open_files_mean_fewer_workers(tmp_path):
    import resource

    lay_out(tmp_path, {**numbers(20), "main.py": PRELUDE + "print(code)"})
    done = command(
        "tlab", "grade", "cases", *COMPILE, "-j", 16, cwd=tmp_path,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (40, 40)),
    )  # fmt: skip
    assert done.stdout.endswith(b"20 passed, 0 failed\n")


@pytest.mark.parametrize(
    ("files", "count"),
    [
        ({"cpu.max": "max 100000"}, 64),
        ({"cpu.max": "250000 100000"}, 2),
        ({"a/b/cpu.max": "max 100000", "a/cpu.max": "50000 100000"}, 1),
        ({"cpu/cpu.cfs_quota_us": "300000\n", "cpu/cpu.cfs_period_us": "100000\n"}, 3),
        ({"cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n"}, 64),
    ],
)
def test_a_containers_quota_bounds_the_default(tmp_path, monkeypatch, files, count):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    lay_out(tmp_path, {"proc/self/cgroup": "0::/a/b\n"})
    lay_out(tmp_path / "sys/fs/cgroup", files)
    assert processors(tmp_path) == count


def test_workers_that_are_spawned_as_on_windows_and_macos(tmp_path):
    lay_out(tmp_path, {**numbers(2), "main.py": PRELUDE + "print(code)"})
    printed = subprocess.check_output(
        [sys.executable, "-c", SPAWNING, "grade", "cases", *COMPILE], cwd=tmp_path
    )
    assert printed.endswith(b"2 passed, 0 failed\n")


def worker_count(process):
    """Windows also counts the console's own process as a child."""
    consoles = 1 if sys.platform == "win32" else 0
    return len(psutil.Process(process.pid).children()) - consoles


@pytest.mark.parametrize("delay", [0, 0.03, 0.08])
def test_ctrl_c_while_spawned_workers_start(tmp_path, delay):
    lay_out(tmp_path, {f"{n}.tasm": "a: jump a\n" + ONE for n in range(4)})
    line = [sys.executable, "-c", SPAWNING, "grade", tmp_path, "-j", "4"]
    with ctrl_c.start(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        while worker_count(process) < 2:
            assert process.poll() is None
        time.sleep(delay)
        ctrl_c.press(process)
        output, errors = process.communicate(timeout=60)
        assert output.startswith(b"0 passed, 0 failed, 4 not graded (interrupted)\n") and not errors
        assert process.returncode == 130
