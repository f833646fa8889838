"""The tricks that make a command start and end quickly, and the reasons for them.

Most programs are tiny, and a grading script runs thousands of them. So `tvm` spends most of its
time on imports, not on instructions. The tricks below shorten that time. None of them changes what
a command does, and a VM of your own needs none of them.

1. A plain run does not import `typing`, `re`, `enum` or `dataclasses`. Importing `typing` alone
   costs most of the time that Python takes to start. So classes write their own `__init__`, sets of
   constants are plain classes, and `TYPE_CHECKING` is defined here.
2. `_signal` and `_thread` stand in for `signal` and `threading`, which are built on them. `signal`
   imports `enum`, which costs a third of Python's start, and `threading` takes as long.
3. What a plain run does not need is imported inside the function that uses it: the other machines,
   the JIT, the trace and the error reports.
4. The usual command lines are read without the typer library. See cli/quick.py.
5. Python's garbage collector is kept from doing useless work, by the two functions below.

A test in tests/test_commands.py lists the modules that a plain run must not import.
"""

import gc

# This stands in for `typing.TYPE_CHECKING`. A type checker takes any variable of this name to be
# true. So it reads the imports under `if TYPE_CHECKING:`, and Python skips them.
TYPE_CHECKING = False


def pause_garbage_collector() -> None:
    """Turn off Python's search for reference cycles, before a program runs.

    A program's values form no cycles, so the search would only cost time. Python still frees a
    value when the last reference to it goes.
    """
    gc.disable()


def skip_last_garbage_collection() -> None:
    """Let the process end without Python's last search for cycles, which would only delay it."""
    gc.freeze()
