"""The shape of an instruction table. Each machine has one, and every tool reads it."""

INT32_MIN, INT32_MAX = -(1 << 31), (1 << 31) - 1


class Role:
    """What an operand stands for."""

    NUMBER = "number"
    GLOBAL = "global"  # the address of a global cell
    LOCAL = "local"  # an offset from the frame pointer
    TARGET = "target"  # an instruction's index, written as a label
    REAL = "real"  # the last three are indices into the constant pool
    STRING = "string"
    NAME = "name"


class Flow:
    """Where control goes after an instruction."""

    NEXT = "next"
    JUMP = "jump"
    BRANCH = "branch"  # to the target or to the next instruction
    CALL = "call"
    RETURN = "return"
    STOP = "stop"
    FALLS_THROUGH = (NEXT, BRANCH, CALL)


class Operand:
    """A kind of operand. `symbol` is how descriptions refer to it."""

    def __init__(self, symbol: str, role: str, low: int = 0, high: int = INT32_MAX) -> None:
        self.symbol = symbol
        self.role = role
        self.low = low
        self.high = high
        self.pool_type = {Role.REAL: float, Role.STRING: str, Role.NAME: str}.get(role)


COUNT = Operand("n", Role.NUMBER)
INT32 = Operand("k", Role.NUMBER, INT32_MIN)
OFFSET = Operand("k", Role.LOCAL, INT32_MIN)
LABEL = Operand("L", Role.TARGET)
REAL = Operand("x", Role.REAL)
STRING = Operand('"s"', Role.STRING)


class Op:
    """One row of an instruction table.

    `effect` lists the types taken from the stack, then `--`, then the types left, top last.
    `n*any` stands for as many cells as the operand says, and `...` for a number known only at
    run time. Rows may share a mnemonic if they differ in operand count; `name` tells them apart.
    """

    def __init__(
        self,
        opcode: int,
        name: str,
        operands: tuple[Operand, ...],
        effect: str,
        description: str,
        flow: str = Flow.NEXT,
    ) -> None:
        self.opcode = opcode
        self.name = name
        self.mnemonic = name.partition("/")[0]
        self.operands = operands
        self.effect = effect
        self.description = description
        self.flow = flow
        takes, _, gives = effect.partition("--")
        self.takes = takes.split()
        self.gives = gives.split()

    @property
    def usage(self) -> str:
        return f"{self.mnemonic} {', '.join(kind.symbol for kind in self.operands)}".rstrip()


class InstructionSet:
    """A machine's instruction table, and what tools need to write its assembly language."""

    def __init__(
        self,
        machine: str,
        ops: list[Op],
        *,
        profiles: tuple[str, ...] = ("",),
        aliases: dict[str, str] | None = None,
        comment: str = "//",
    ) -> None:
        self.machine = machine
        self.ops = ops
        self.profiles = profiles
        self.aliases = aliases or {}
        self.comment = comment
        self.by_opcode = {op.opcode: op for op in ops}
        self.by_name = {op.name: op for op in ops}

    def respell(self, op: Op, operand: object, profile: str) -> list[str]:
        """Source lines for an instruction that the usual notation would get wrong; else none."""
        return []
