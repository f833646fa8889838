"""How many workers this computer, or this container, has room for."""

import os
import sys
from contextlib import suppress
from pathlib import Path

_FILES_PER_WORKER, _SPARE_FILES = 3, 25
_MOST_ON_WINDOWS = 60  # all that one call can wait on


def processors(system: Path = Path("/")) -> int:
    """More workers than a container's quota would make time limits fail sound programs."""
    count = (
        len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    )
    return max(1, int(min([count, *_quotas(system)])))


def _quotas(system: Path) -> list[float]:
    """Those of our control group and the groups above it, in either version of Linux's files."""
    groups, quotas = [Path()], []
    with suppress(OSError):
        for line in (system / "proc/self/cgroup").read_text().splitlines():
            group = Path(line.split(":", 2)[-1].lstrip("/"))
            groups += group, *group.parents
    for group in set(groups):
        for files in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
            folder = system / "sys/fs/cgroup" / ("cpu" if len(files) == 2 else "") / group
            with suppress(OSError, ValueError):  # no such file, or no quota
                quota, period = map(int, " ".join((folder / f).read_text() for f in files).split())
                if quota > 0:
                    quotas.append(quota / period)
    return quotas


def within_open_files(jobs: int) -> int:
    if sys.platform == "win32":
        return min(jobs, _MOST_ON_WINDOWS)
    import resource

    files, _ = resource.getrlimit(resource.RLIMIT_NOFILE)
    return jobs if files < 0 else max(1, min(jobs, (files - _SPARE_FILES) // _FILES_PER_WORKER))
