"""Makes the `tassembler` command start sooner. Nothing here changes what it does.

Most sources are small, so importing the libraries takes longer than assembling. Two tricks help:

- construct imports some large modules for features that we do not use. While it is being imported,
  those are replaced by stand-ins, which load the real module only if somebody uses it.
- Python's garbage collector is paused. Importing and parsing make many objects but no garbage, so
  the collector would only waste time looking at them.
"""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from types import ModuleType

_UNUSED_BY_US = ("pdb", "inspect", "traceback", "hashlib", "pickle")


def import_libraries_quickly() -> None:
    """Import construct without the modules that it does not need, and pause the collector."""
    gc.disable()
    with postponed(*_UNUSED_BY_US, "platform"):
        platform = sys.modules["platform"]
        if isinstance(platform, _StandIn):  # construct asks it only whether this is Windows
            vars(platform)["system"] = lambda: "Windows" if sys.platform == "win32" else "other"
        import_module("construct")


def resume_collector() -> None:
    """End that pause. A command with one file need not, since its process is about to end."""
    gc.enable()


@contextmanager
def collector_paused() -> Iterator[None]:
    """Pause the garbage collector for a while. It runs again afterwards, if it ran before."""
    was_running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()


@contextmanager
def postponed(*names: str) -> Iterator[None]:
    """Within this, whoever imports one of these modules gets a stand-in."""
    stand_ins = {name: _StandIn(name) for name in names if name not in sys.modules}
    sys.modules.update(stand_ins)
    try:
        yield
    finally:
        for stand_in in stand_ins.values():
            stand_in.withdraw()


class _StandIn(ModuleType):
    """Looks like a module. It imports the real one when any of its names is used."""

    def __getattr__(self, name: str) -> object:
        self.withdraw()
        return getattr(import_module(self.__name__), name)

    def withdraw(self) -> None:
        if sys.modules.get(self.__name__) is self:
            del sys.modules[self.__name__]
