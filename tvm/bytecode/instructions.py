"""The classes that an instruction table is made of.

Each machine lists its instructions in one table, an `InstructionSet`, and every tool reads that
table. A row is an `Op`. It names the kind of each operand with an `Operand`, and says where control
goes next with a `Flow`. machines/t/table.py is a good example.
"""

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
    FALLS_THROUGH = (NEXT, BRANCH, CALL)  # after these, control may reach the next instruction


class Operand:
    """A kind of operand: what it stands for, and its range from `low` to `high`.

    `symbol` is its name in the manual, such as the n of `iconst n`.
    """

    def __init__(self, symbol: str, role: str, low: int = 0, high: int = INT32_MAX) -> None:
        self.symbol = symbol
        self.role = role
        self.low = low
        self.high = high
        # If the operand is an index into the constant pool, this is the constant's type.
        self.pool_type = {Role.REAL: float, Role.STRING: str, Role.NAME: str}.get(role)


COUNT = Operand("n", Role.NUMBER)
INT32 = Operand("k", Role.NUMBER, INT32_MIN)
OFFSET = Operand("k", Role.LOCAL, INT32_MIN)
LABEL = Operand("L", Role.TARGET)
REAL = Operand("x", Role.REAL)
STRING = Operand('"s"', Role.STRING)


class Op:
    """One row of an instruction table.

    `effect` is the stack effect: the types that the instruction pops, then `--`, then the types
    that it pushes, with the top last. For example, "int int -- bool" pops two integers and pushes a
    boolean. `n*any` stands for as many cells as the operand says, and `...` for a number of cells
    that is known only at run time.

    `name` is usually the mnemonic. Two rows may share a mnemonic if they have different numbers of
    operands. A suffix after a `/` then tells their names apart.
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
        self.takes = takes.split()  # the types that it pops
        self.gives = gives.split()  # the types that it pushes

    @property
    def usage(self) -> str:
        """The instruction as the manual writes it, such as `jump L`."""
        return f"{self.mnemonic} {', '.join(kind.symbol for kind in self.operands)}".rstrip()


class InstructionSet:
    """A machine's instruction table, and what tools need to write its assembly language.

    `profiles` names the machine's dialects. `aliases` maps other accepted mnemonics to the table's
    own. `comment` is the text that starts a comment.
    """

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
        self.by_opcode: dict[int, Op] = {}
        for op in ops:
            if op.opcode in self.by_opcode:
                other = self.by_opcode[op.opcode]
                raise ValueError(f"both {other.name} and {op.name} have the opcode {op.opcode}")
            self.by_opcode[op.opcode] = op
        self.by_name = {op.name: op for op in ops}

    def respell(self, op: Op, operand: object, profile: str) -> list[str]:
        """Return source lines for an instruction that the disassembler cannot write as usual.

        For any other instruction, return no lines. A machine overrides this if it has such cases.
        """
        return []
