"""The MVD's instruction table, which every tool reads.

A row gives an instruction's opcode, name, operands, stack effect and description. The effect
`int int -- int` means that it pops two integers and pushes one. In the descriptions, M is the
memory, and s is the address in it of the top of the stack.

Three mnemonics have a second form with fewer operands. Its name ends in the number of operands, as
in `ALLOC/1`.
"""

from tvm.bytecode.instructions import (
    COUNT,
    INT32,
    INT32_MIN,
    LABEL,
    Flow,
    InstructionSet,
    Op,
    Operand,
    Role,
)

ADDRESS = Operand("m", Role.GLOBAL, INT32_MIN)

# fmt: off
OPS = [
    Op(0, "START", (), "... --", "Empty the stack: s becomes -1."),
    Op(1, "HLT", (), "--", "End the program.", Flow.STOP),
    Op(2, "NULL", (), "--", "Do nothing. It carries a label."),
    Op(3, "LDC", (INT32,), "-- int", "Push the constant k."),
    Op(4, "LDV", (ADDRESS,), "-- int", "Push M[m]."),
    Op(5, "STR", (ADDRESS,), "int --", "Pop into M[m]."),

    Op(6, "ADD", (), "int int -- int", "Add, wrapping to 32 bits."),
    Op(7, "SUB", (), "int int -- int", "Subtract the top from the value under it."),
    Op(8, "MULT", (), "int int -- int", "Multiply, wrapping to 32 bits."),
    Op(9, "DIVI", (), "int int -- int", "Divide by the top, rounding toward zero."),
    Op(10, "INV", (), "int -- int", "Change the sign."),
    Op(11, "AND", (), "int int -- int", "1 if both are exactly 1, else 0."),
    Op(12, "OR", (), "int int -- int", "1 if either is exactly 1, else 0."),
    Op(13, "NEG", (), "int -- int", "Logical not: 1 minus the value."),
    Op(14, "CME", (), "int int -- int", "1 if a < b, where b is the top."),
    Op(15, "CMA", (), "int int -- int", "1 if a > b, where b is the top."),
    Op(16, "CEQ", (), "int int -- int", "1 if the values are equal."),
    Op(17, "CDIF", (), "int int -- int", "1 if the values differ."),
    Op(18, "CMEQ", (), "int int -- int", "1 if a <= b, where b is the top."),
    Op(19, "CMAQ", (), "int int -- int", "1 if a >= b, where b is the top."),

    Op(20, "JMP", (LABEL,), "--", "Go to L.", Flow.JUMP),
    Op(21, "JMPF", (LABEL,), "int --", "Go to L if the top is 0.", Flow.BRANCH),
    Op(22, "RD", (), "-- int", "Read an integer."),
    Op(23, "PRN", (), "int --", "Print an integer and a newline."),

    Op(24, "ALLOC", (ADDRESS, COUNT), "-- n*int", "Save n cells from M[m] up, by pushing them."),
    Op(25, "DALLOC", (ADDRESS, COUNT), "n*int --", "Pop n cells back to where ALLOC found them."),
    Op(26, "ALLOC/1", (COUNT,), "-- n*int", "Move s up by n."),
    Op(27, "DALLOC/1", (COUNT,), "n*int --", "Move s down by n."),
    Op(28, "CALL", (LABEL,), "-- int", "Push the return address and go to L.", Flow.CALL),
    Op(29, "RETURN", (), "int --", "Pop an address and go to it.", Flow.RETURN),
    Op(30, "RETURNF", (ADDRESS, COUNT), "int n*int int -- int",
       "Pop a result, DALLOC m,n, RETURN, and push the result.", Flow.RETURN),
    Op(31, "RETURNF/0", (), "int int -- int",
       "Pop a result, RETURN, and push the result.", Flow.RETURN),
]
# fmt: on

TABLE = InstructionSet("mvd", OPS, comment=";")
