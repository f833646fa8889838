"""--hot-spots counts the steps that each instruction takes, and adds them up in three ways.

    steps by function
        8,010  88.9%  fib
        1,000  11.1%  main program

The other two tables are by source line and by mnemonic. A program with no calls has its steps added
up by label instead of by function.
"""

from collections import Counter
from collections.abc import Callable

from tlab.inspection.naming import Names, one_line
from tlab.inspection.observing import Observer
from tvm.bytecode.instructions import Flow
from tvm.bytecode.program import Program
from tvm.runner import UNLIMITED
from tvm.runtime.machine import Machine

_ROWS_SHOWN = 10
_MAIN_PROGRAM = "main program"


class HotSpots(Observer):
    """Counts every step of a run."""

    def __init__(self, machine: Machine) -> None:
        super().__init__(machine, 1, UNLIMITED)
        self._counts = [0] * len(machine.program.code)  # by address
        self._address = 0

    def before_step(self) -> None:
        """Remember which instruction this step executes."""
        self._address = self.machine.pc

    def after_step(self) -> None:
        """Count the step."""
        self._counts[self._address] += 1

    def report(self) -> list[str]:
        """Write the lines of the three tables."""
        program = self.machine.program
        names = Names(program)
        functions = _function_names(program, names)
        if functions:
            first = self._table("function", lambda address: functions.get(address, _MAIN_PROGRAM))
        else:
            first = self._table("label", lambda at: names.label_before(at)[0] or _MAIN_PROGRAM)
        by_line = self._table("source line", lambda at: names.source_line(at) or names.line(at))
        by_mnemonic = self._table("mnemonic", lambda address: program.code[address][0].mnemonic)
        return [one_line(line) for line in (*first, *by_line, *by_mnemonic)]

    def _table(self, title: str, group_of: Callable[[int], str]) -> list[str]:
        """The lines of one table. `group_of` names the row that an address is counted in."""
        totals: Counter[str] = Counter()
        for address, count in enumerate(self._counts):
            if count:
                totals[group_of(address)] += count
        rows = totals.most_common()
        if len(rows) > _ROWS_SHOWN + 1:
            others = rows[_ROWS_SHOWN:]
            rows[_ROWS_SHOWN:] = [(f"{len(others)} others", sum(count for _, count in others))]
        steps = totals.total()
        width = len(f"{steps:,}")
        lines = (f"  {count:{width},}  {count / steps:6.1%}  {name}" for name, count in rows)
        return [f"steps by {title}", *lines]


def _function_names(program: Program, names: Names) -> dict[int, str]:
    """For each address that is in a function, the name of that function.

    A function is the code that can be reached from an address that is called.
    """
    calls = (address for address, (op, _) in enumerate(program.code) if op.flow == Flow.CALL)
    starts = {start for start in map(program.callee, calls) if start is not None}
    function_names: dict[int, str] = {}
    # Later functions come first. So a function that runs on into the next one does not own it.
    for start in sorted(starts, reverse=True):
        name = names.label(start) or f"the function at instruction {start}"
        for address in program.within_function(start):
            function_names.setdefault(address, name)
    return function_names
