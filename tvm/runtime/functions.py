"""Finds out what the code shows about the functions that were running when an error happened.

The help of a run-time error must fit its cause. For example, "read arguments with PUSHL" is good
advice only for a function that has no PUSHL. The files named error_help.py ask such questions here.

Bytecode does not mark its functions. So a function is taken to start at an address that some call
names. Its *body* is all that can be reached from there, without entering a call.

A function that lacks its return *runs on*: control passes from its last instruction to whatever
comes next in the file. The body ends at that point, so we can tell when a run has left it.
"""

from tvm.base.encoding import shorten
from tvm.bytecode.instructions import Flow, Op, Role
from tvm.bytecode.program import Instruction, Program

MAIN_PROGRAM = "the main program"


class Function:
    """A function, or the main program. The body is empty if the code does not show its start."""

    def __init__(
        self, program: Program, name: str, body: set[int], runs_on_at: list[int], *, is_main: bool
    ) -> None:
        self.name = name
        self.body = body
        self.is_main = is_main
        self.code: list[Instruction] = [program.code[address] for address in sorted(body)]
        self._mnemonics = {_without_suffix(op) for op, _ in self.code}
        self.runs_on_at = runs_on_at  # the addresses at which it can enter other code

    def operands_of(self, *mnemonics: str) -> list[int]:
        """List the first operands of these instructions. A suffix, as in LOAD.i, is ignored."""
        return [
            operands[0]
            for op, operands in self.code
            if operands and _without_suffix(op) in mnemonics
        ]

    def has(self, *mnemonics: str) -> bool:
        """Say whether the body has one of these instructions, with any suffix."""
        return not self._mnemonics.isdisjoint(mnemonics)

    def offsets(self) -> set[int]:
        """Return the offsets from the frame pointer that the body names."""
        return {
            operands[0]
            for op, operands in self.code
            if operands and op.operands[0].role == Role.LOCAL
        }

    def makes_calls(self) -> bool:
        """Say whether the body has a call."""
        return any(op.flow == Flow.CALL for op, _ in self.code)


def _without_suffix(op: Op) -> str:
    return op.mnemonic.partition(".")[0]


class Functions:
    """The functions of one program. Each is analysed when it is first asked for."""

    def __init__(self, program: Program) -> None:
        self.program = program
        calls = [address for address, (op, _) in enumerate(program.code) if op.flow == Flow.CALL]
        self._starts = {program.callee(address) for address in calls}
        # A jump to a function may be meant, as a tail call. So the start of a function is the end
        # of another only if the instruction before it can lead there.
        self._open_starts = {
            address + 1
            for address, (op, _) in enumerate(program.code[:-1])
            if op.flow in Flow.FALLS_THROUGH and address + 1 in self._starts
        }
        self._found: dict[int | None, Function] = {}

        # A function that runs on into the main program usually arrives where its statements begin,
        # and so before a call. The code after the last call is left out, because hand-written
        # functions may share it: a final STOP, for example.
        self._main_before_calls: set[int] = set()  # empty while the main program is analysed
        self.main = self._analyse(0, MAIN_PROGRAM, is_main=True)
        last_call = max(self.main.body.intersection(calls), default=-1)
        self._main_before_calls = {address for address in self.main.body if address <= last_call}

    def called_at(self, address: int) -> Function:
        """Return the function that the call at `address` goes to."""
        start = self.program.callee(address)
        if start not in self._found:
            if start is None:
                function = Function(self.program, "the function", set(), [], is_main=False)
            else:
                function = self._analyse(start, self.name_at(start), is_main=False)
            self._found[start] = function
        return self._found[start]

    def name_at(self, address: int) -> str:
        """Name the function that starts at `address`. Any other address is the main program's."""
        if address not in self._starts:
            return MAIN_PROGRAM
        return shorten(self.program.label_at(address)) or f"the function at @{address}"

    def _analyse(self, start: int, name: str, *, is_main: bool) -> Function:
        code = self.program.code
        body: set[int] = set()
        runs_on_at: set[int] = set()
        waiting = [start]
        while waiting:
            address = waiting.pop()
            if self._is_other_code(address, start):
                runs_on_at.add(address)
            elif address not in body and 0 <= address < len(code):
                body.add(address)
                op, operands = code[address]
                if op.flow in (Flow.JUMP, Flow.BRANCH):
                    waiting.append(operands[0])
                if op.flow in Flow.FALLS_THROUGH:
                    waiting.append(address + 1)
        return Function(self.program, name, body, sorted(runs_on_at), is_main=is_main)

    def _is_other_code(self, address: int, start: int) -> bool:
        """Say whether the function that begins at `start` has run on, if it reaches `address`."""
        is_main_code = address in self._main_before_calls and start not in self._main_before_calls
        return address != start and (address in self._open_starts or is_main_code)

    def run_on_to(self, function: Function, address: int) -> str:
        """If `function` can only have got to `address` by running on, name what it ran into."""
        if address not in function.body:
            for following in function.runs_on_at:
                if address in self.program.within_function(following):
                    return self.name_at(following)
        return ""
