"""How many workers this computer, or this container, has room for."""

import os
import sys
from contextlib import suppress
from pathlib import Path

_FILES_PER_WORKER = 3
_SPARE_FILES = 25
_MAX_ON_WINDOWS = 60  # Windows cannot wait on more than about this many things at once


def processors(system: Path = Path("/")) -> int:
    """The processors that we may use. In a container, that may be fewer than the computer has."""
    if hasattr(os, "sched_getaffinity"):
        count = len(os.sched_getaffinity(0))
    else:
        count = os.cpu_count() or 1
    return max(1, int(min([count, *_quotas(system)])))


def _quotas(system: Path) -> list[float]:
    """The quota, in processors, of our control group and of each group above it."""
    groups = {Path()}
    with suppress(OSError):
        for line in (system / "proc/self/cgroup").read_text().splitlines():
            group = Path(line.split(":", 2)[-1].lstrip("/"))
            groups.update([group, *group.parents])
    top = system / "sys/fs/cgroup"
    quotas = []
    for group in groups:  # Linux has two versions of these files
        quotas += _quota_in(top / group, ["cpu.max"])
        quotas += _quota_in(top / "cpu" / group, ["cpu.cfs_quota_us", "cpu.cfs_period_us"])
    return quotas


def _quota_in(folder: Path, files: list[str]) -> list[float]:
    with suppress(OSError, ValueError):  # there is no such file, or no quota
        quota, period = map(int, " ".join((folder / name).read_text() for name in files).split())
        if quota > 0:
            return [quota / period]
    return []


def within_system_limits(workers: int) -> int:
    """That many workers, or fewer if the system would not let us talk to so many."""
    if sys.platform == "win32":
        return min(workers, _MAX_ON_WINDOWS)
    import resource

    files, _ = resource.getrlimit(resource.RLIMIT_NOFILE)
    if files < 0:  # there is no limit
        return workers
    return max(1, min(workers, (files - _SPARE_FILES) // _FILES_PER_WORKER))
