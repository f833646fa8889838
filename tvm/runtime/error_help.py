"""The help for run-time errors that is alike on all the machines.

Help must never point the wrong way. So each piece of help is chosen from the machine's state and
from the program's code. If they do not show the cause, the help is "", and none is printed.

Each machine has an error_help.py of its own, for the rest. All of these are imported only after an
error, so that other runs start sooner.
"""

from collections import Counter

from tvm.base.errors import counted
from tvm.bytecode.instructions import Flow, Op
from tvm.bytecode.program import Instruction, Program
from tvm.runtime.functions import Function, Functions

_CALLS_AT_EACH_END = 50  # of a long chain, only these are examined, to keep the report quick
_LINK_CELLS = 2  # the most that a call pushes by itself: a return address and a frame pointer


class ErrorSite:
    """Where a run has stopped: the instruction, its function, and the calls that led there."""

    def __init__(self, program: Program, address: int, return_addresses: list[int]) -> None:
        self.program = program
        self.address = address
        self.functions = Functions(program)
        self.return_addresses = return_addresses
        self.depth = len(return_addresses)  # how many calls are under way
        self.function = self._function_at(self.depth)
        # If a function has run on, that is the cause, and any other help would mislead.
        self.running_on = self._find_running_on()

    @property
    def op(self) -> Op:
        """The table row of the instruction that has failed."""
        return self.program.code[self.address][0]

    def call_at(self, depth: int) -> int:
        """Return the address of a call that is under way. The outermost has depth 1."""
        return self.return_addresses[depth - 1] - 1

    def examined_depths(self) -> list[int]:
        """List the depths of the outermost and the innermost calls."""
        depths = range(1, self.depth + 1)
        return sorted({*depths[:_CALLS_AT_EACH_END], *depths[-_CALLS_AT_EACH_END:]})

    def _function_at(self, depth: int) -> Function:
        return self.functions.called_at(self.call_at(depth)) if depth else self.functions.main

    def _find_running_on(self) -> str:
        """Describe the first function that has run on into other code, or return ""."""
        for depth in (0, *self.examined_depths()):
            function = self._function_at(depth)
            # Each function is now at its call of the next one. The last is at the error.
            place = self.address if depth == self.depth else self.call_at(depth + 1)
            if other := self.functions.run_on_to(function, place):
                missing = "nothing stops it" if function.is_main else "it does not return"
                return f"{function.name} runs on into {other}, because {missing} first"
        return ""

    def address_before(self, *skipped: str) -> int | None:
        """Return the address of the instruction that ran before this one, passing over `skipped`.

        It is None if a jump may have led here, since the code then does not show it.
        """
        program = self.program
        targets = {program.target(address) for address in range(len(program.code))}
        address = self.address
        while address > 0 and address not in targets:
            address -= 1
            if program.code[address][0].mnemonic not in skipped:
                return address
        return None

    def just_called(self, *skipped: str) -> Function | None:
        """Return the function that has just returned, if only `skipped` instructions ran since."""
        address = self.address_before(*skipped)
        if address is None or self.program.code[address][0].flow != Flow.CALL:
            return None
        return self.functions.called_at(address)


def past_the_end_help(site: ErrorSite, halt: str, return_: str) -> str:
    """Help for running past the last instruction. The other arguments are the mnemonics to add."""
    if site.function.is_main:
        return f"end every path with {halt}"
    return f"{site.function.name} has not returned; end every path of a function with {return_}"


def no_call_help(site: ErrorSite, halt: str) -> str:
    """Help for a return instruction that was reached with no call. `halt` is a mnemonic."""
    can_halt = any(op.mnemonic == halt for op, _ in site.program.code)
    if site.running_on or can_halt:
        return ""
    return f"the program has no {halt}; the main program must end with one"


def below_the_stack_help(site: ErrorSite, cells_below: int) -> str:
    """Help for an offset below the bottom of the stack. `cells_below` are under the frame."""
    if site.running_on:
        return ""
    if site.function.is_main:
        return "no call is under way, so there are no arguments"
    return (
        f"the stack had only {counted(cells_below, 'value')} when {site.function.name} was called: "
        "the offset is too low, or the caller pushes too few"
    )


def missing_local_help(function: Function, reserver: str, first: int, offset: int) -> str:
    """Help for an offset above the top of the stack, from what the function reserves.

    `reserver` is the instruction that reserves locals, and `first` is the first local's offset.
    The help is "" if the function has no such instruction.
    """
    count = sum(function.operands_of(reserver))
    if count <= 0:
        return ""
    last = first + count - 1
    if offset <= last:
        return (
            f"{function.name} reserves that local with {reserver}, but it is not on the stack now: "
            "is a value popped that was never pushed?"
        )
    offsets = f"offset {first}" if count == 1 else f"offsets {first} to {last}"
    return f"{function.name} reserves {counted(count, 'local')} with {reserver}, at {offsets}"


def too_few_values_help(site: ErrorSite, result_return: str) -> str:
    """Help for an instruction that pops a cell of the frame in place of an operand.

    This is for T and AtomC. `result_return` is the instruction that returns with a result.
    """
    if help := no_result_help(site, result_return):
        return help
    return f"a value is missing: {site.function.name} pops more values than it has pushed"


def no_result_help(site: ErrorSite, result_return: str) -> str:
    """Help for an instruction that wants a result from a function that gives none, or else ""."""
    callee = site.just_called()
    if callee and callee.body and not callee.has(result_return):
        return f"{callee.name} leaves no result, because it has no {result_return}"
    return ""


def nothing_to_return_help(site: ErrorSite, plain_return: str) -> str:
    """Help for a return that finds no result. `plain_return` is the one that needs none."""
    return (
        f"{site.function.name} pushes no result, or it pops one value too many; "
        f"a function with no result ends in {plain_return}"
    )


def lost_frame_help(site: ErrorSite) -> str:
    """Help for a function whose return address is gone, though it stores nothing there."""
    help = f"{site.function.name} pops more values than it pushes"
    if site.function.makes_calls():
        return f"{help}, or a function that it calls drops or changes more than its arguments"
    return help


def overflow_help(site: ErrorSite, height: int, flag: str) -> str:
    """Help for a stack overflow, with `height` cells in use. `flag` raises the limit."""
    if site.running_on:
        return f"{flag} sets this limit"
    times_called = Counter(site.return_addresses)  # there is one key for each call instruction
    if flag == "--stack-size" and height > _most_cells_needed(site, times_called):
        return f"does a loop or a call leave values on the stack? If not, raise {flag}"
    is_recursive = len(times_called) < site.depth
    if is_recursive:
        return f"does the recursion reach its base case? If so, raise {flag}"
    return f"{flag} sets this limit"


def _most_cells_needed(site: ErrorSite, times_called: Counter[int]) -> int:
    """Return the height that the stack would have if each running function pushed all it can once.

    A stack that is higher than this has been filled by a loop, or by functions that have returned.
    """
    most = _cells_pushed(site.functions.main.code)
    times_running: Counter[Function] = Counter()
    for return_address, times in times_called.items():
        times_running[site.functions.called_at(return_address - 1)] += times
    for function, times in times_running.items():
        # If the code does not show which function was called, it may be any.
        code = function.code or site.program.code
        most += times * (_cells_pushed(code) + _LINK_CELLS)
    return most


def _cells_pushed(code: list[Instruction]) -> int:
    """Count the cells that these instructions push, if each runs once."""
    cells = 0
    for op, operands in code:
        for result in op.gives:
            cells += max(operands[-1], 0) if result.startswith("n*") else 1
    return cells
