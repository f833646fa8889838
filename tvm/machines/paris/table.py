"""The Paris machine's instruction table, which every tool reads.

A row gives an instruction's opcode, mnemonic, operands, stack effect and description. The effect
`address int -- any` means that it pops an int and the address under it, and pushes one value of any
type. In every profile, `number` means an int or a real.

The descriptions name three registers. sp is the first free cell of the stack, fp is where the
current function's locals start, and gp is where the globals start.
"""

from tvm.bytecode.instructions import REAL, STRING, Flow, InstructionSet, Op, Operand, Role
from tvm.bytecode.program import NOWHERE
from tvm.machines.paris.profiles import PROFILES

_LOW, _HIGH = -(1 << 62), (1 << 62) - 1  # the range of a 63-bit integer
N = Operand("n", Role.NUMBER, _LOW, _HIGH)
P = Operand("p", Role.NUMBER, _LOW, _HIGH)
GLOBAL = Operand("n", Role.GLOBAL, _LOW, _HIGH)
LOCAL = Operand("n", Role.LOCAL, _LOW, _HIGH)
LABEL = Operand("L", Role.TARGET, NOWHERE)  # NOWHERE: an undefined label, or a bad address

# fmt: off
OPS = [
    Op(0, "PUSHI", (N,), "-- int", "Push the integer n."),
    Op(1, "PUSHN", (N,), "-- n*int", "Push n zeros."),
    Op(2, "PUSHF", (REAL,), "-- real", "Push the real x."),
    Op(3, "PUSHS", (STRING,), "-- string", "Put s on the string heap and push its address."),
    Op(4, "PUSHG", (GLOBAL,), "-- any", "Push gp[n]."),
    Op(5, "PUSHL", (LOCAL,), "-- any", "Push fp[n]."),
    Op(6, "PUSHSP", (), "-- address", "Push sp."),
    Op(7, "PUSHFP", (), "-- address", "Push fp."),
    Op(8, "PUSHGP", (), "-- address", "Push gp, the bottom of the stack."),
    Op(9, "LOAD", (N,), "address -- any", "Push the cell n past the address."),
    Op(10, "LOADN", (), "address int -- any", "LOAD, with n from the stack."),
    Op(11, "DUP", (N,), "-- n*any", "Copy the top n cells (ewvm: the top cell n times)."),
    Op(12, "DUPN", (), "int -- ...", "DUP, with n from the stack."),
    Op(13, "POP", (N,), "n*any --", "Drop n values."),
    Op(14, "POPN", (), "... int --", "POP, with n from the stack."),
    Op(15, "STOREL", (LOCAL,), "any --", "Pop into fp[n]."),
    Op(16, "STOREG", (GLOBAL,), "any --", "Pop into gp[n]."),
    Op(17, "STORE", (N,), "address any --", "Pop into the cell n past the address."),
    Op(18, "STOREN", (), "address int any --", "STORE, with n from the stack."),
    Op(19, "CHECK", (N, P), "int -- int", "Fail unless the top is from n to p. It stays."),
    Op(20, "SWAP", (), "any any -- any any", "Exchange the top two values."),

    Op(21, "ADD", (), "int int -- int", "Add two integers."),
    Op(22, "SUB", (), "int int -- int", "Subtract the top from the value under it."),
    Op(23, "MUL", (), "int int -- int", "Multiply two integers."),
    Op(24, "DIV", (), "int int -- int", "Divide by the top, rounding toward zero."),
    Op(25, "MOD", (), "int int -- int", "The remainder, with the dividend's sign."),
    Op(26, "NOT", (), "int -- int", "1 for 0, and 0 for anything else."),
    Op(27, "EQUAL", (), "any any -- int", "1 if the values are equal, else 0."),
    Op(28, "INF", (), "any any -- int", "1 if a < b, where b is the top."),
    Op(29, "INFEQ", (), "any any -- int", "1 if a <= b, where b is the top."),
    Op(30, "SUP", (), "any any -- int", "1 if a > b, where b is the top."),
    Op(31, "SUPEQ", (), "any any -- int", "1 if a >= b, where b is the top."),

    Op(32, "FADD", (), "real real -- real", "Add two reals."),
    Op(33, "FSUB", (), "real real -- real", "Subtract the top from the value under it."),
    Op(34, "FMUL", (), "real real -- real", "Multiply two reals."),
    Op(35, "FDIV", (), "real real -- real", "Divide by the top; by zero, an infinity or NaN."),
    Op(36, "FCOS", (), "real -- real", "The cosine, in radians."),
    Op(37, "FSIN", (), "real -- real", "The sine, in radians."),
    Op(38, "FTAN", (), "real -- real", "The tangent, in radians."),
    Op(39, "FSQRT", (), "real -- real", "The square root."),
    Op(40, "FINF", (), "real real -- int", "INF for reals."),
    Op(41, "FINFEQ", (), "real real -- int", "INFEQ for reals."),
    Op(42, "FSUP", (), "real real -- int", "SUP for reals."),
    Op(43, "FSUPEQ", (), "real real -- int", "SUPEQ for reals."),

    Op(44, "PADD", (), "address int -- address", "Move an address by some cells."),
    Op(45, "ISADDR", (), "any -- int", "1 for a stack or heap address, else 0."),
    Op(46, "ALLOC", (N,), "-- address", "Make a heap block of n cells."),
    Op(47, "ALLOCN", (), "int -- address", "ALLOC, with n from the stack."),
    Op(48, "FREE", (), "address --", "Free a heap block."),

    Op(49, "CONCAT", (), "string string -- string", "Join two strings, the top one first."),
    Op(50, "ATOI", (), "string -- int", "Read an integer from a string."),
    Op(51, "ATOF", (), "string -- real", "Read a real from a string."),
    Op(52, "ITOF", (), "int -- real", "Convert an integer to a real."),
    Op(53, "FTOI", (), "real -- int", "Drop a real's fraction."),
    Op(54, "STRI", (), "int -- string", "Convert an integer to a string."),
    Op(55, "STRF", (), "real -- string", "Convert a real to a string."),

    Op(56, "WRITEI", (), "int --", "Print an integer."),
    Op(57, "WRITEF", (), "real --", "Print a real."),
    Op(58, "WRITES", (), "string --", "Print a string."),
    Op(59, "READ", (), "-- string", "Read a line of input."),
    Op(60, "RANDOM", (), "int -- int", "A random integer from 0 up to, but not, the top."),
    Op(61, "FRANDOM", (), "real -- real", "A random real from 0 up to, but not, the top."),

    Op(62, "JUMP", (LABEL,), "--", "Go to L.", Flow.JUMP),
    Op(63, "JZ", (LABEL,), "int --", "Go to L if the top is 0.", Flow.BRANCH),
    Op(64, "PUSHA", (LABEL,), "-- code", "Push the address of L."),
    Op(65, "CALL", (), "code --", "Save pc and fp, set fp to sp and go to the address.", Flow.CALL),
    Op(66, "RETURN", (), "... --", "Set sp to fp (not in ewvm); restore pc and fp.", Flow.RETURN),
    Op(67, "START", (), "--", "Set fp to sp."),
    Op(68, "NOP", (), "--", "Do nothing."),
    Op(69, "ERR", (STRING,), "--", "Stop with the error s.", Flow.STOP),
    Op(70, "STOP", (), "--", "End the program.", Flow.STOP),

    Op(71, "OPENDRAWINGAREA", (), "int int --", "Open a white picture: width, height."),
    Op(72, "CLEARDRAWINGAREA", (), "--", "Clear the picture, and draw in black again."),
    Op(73, "SETCOLOR", (), "int int int --", "Set the colour: red, green, blue, each to 65535."),
    Op(74, "DRAWPOINT", (), "int int --", "Draw a point: x, y."),
    Op(75, "DRAWLINE", (), "int int int int --", "Draw a line: x1, y1, x2, y2."),
    Op(76, "DRAWCIRCLE", (), "int int int --", "Draw a circle: x, y, radius."),
    Op(77, "DRAWRECT", (), "int int int int --", "Outline a rectangle: x, y, width, height."),
    Op(78, "FILLRECT", (), "int int int int --", "Fill a rectangle: x, y, width, height."),
    Op(79, "REFRESH", (), "--", "Show what has been drawn."),
    Op(80, "GETMOUSE", (), "-- int int", "Push the mouse's x, then its y."),

    Op(81, "GET", (), "-- int", "Push the number in the maze's current room."),
    Op(82, "SET", (), "int --", "Pop into the current room."),
    Op(83, "MOVE", (), "-- int", "Step forward and push 1, or meet a wall and push 0."),
    Op(84, "TURNLEFT", (), "--", "Turn a quarter to the left."),
    Op(85, "TURNRIGHT", (), "--", "Turn a quarter to the right."),
]

# The instructions that EWVM adds to the manual's.
EWVM_OPS = [
    Op(86, "WRITELN", (), "--", "Print a newline."),
    Op(87, "WRITECHR", (), "int --", "Print the character with this code."),
    Op(88, "STRLEN", (), "string -- int", "The length of a string."),
    Op(89, "CHRCODE", (), "string -- int", "The code of a string's first character."),
    Op(90, "CHARAT", (), "string int -- int", "The code of the character at an index from 0."),
    Op(91, "AND", (), "number number -- int", "1 if neither is 0, else 0."),
    Op(92, "OR", (), "number number -- int", "1 if either is not 0, else 0."),
    Op(93, "COPY", (N,), "-- n*any", "Copy the top n cells."),
    Op(94, "COPYN", (), "int -- ...", "COPY, with n from the stack."),
    Op(95, "PUSHST", (N,), "-- address", "Push the address of heap block n, from 0."),
    Op(96, "POPST", (), "--", "Drop the newest heap block."),
]
# fmt: on

_FIRST_DEVICE_OPCODE = 71  # the rest of OPS is for drawing, the mouse and the maze

# The manual's instructions that EWVM lacks.
NOT_ON_EWVM = [
    op
    for op in OPS
    if op.name in ("FTAN", "FSQRT", "ISADDR", "RANDOM", "FRANDOM")
    or op.opcode >= _FIRST_DEVICE_OPCODE
]


class ParisInstructionSet(InstructionSet):
    """The table, with the special cases that the disassembler needs."""

    def respell(self, op: Op, operand: object, profile: str) -> list[str]:
        """Write an instruction that the usual notation would get wrong. For others, return [].

        These are a jump to no instruction, and a string in a profile that lacks C's escapes.
        """
        if operand == NOWHERE and op.operands == (LABEL,):
            return [f"{op.mnemonic} {NOWHERE}"]
        if op.operands == (STRING,) and not PROFILES[profile].c_escapes:
            text = str(operand).replace("\n", "\\n")
            return [f'{op.mnemonic} "{text}"']
        return []


TABLE = ParisInstructionSet(
    "paris", OPS + EWVM_OPS, profiles=tuple(PROFILES), aliases={"IRANDOM": "RANDOM"}
)
