"""The AtomC machine's instruction table, which every tool reads.

A row gives an instruction's opcode, name, operands, stack effect and description. The effect
`int int -- int` means that it pops two integers and pushes one. In an effect, `code` is a return
address, `frame` is a saved frame pointer (FP), `n*unset` is n cells with no value yet, and `...` is
the cells that are dropped. In a description, k, x, v, L and n stand for the operand, and FP[k] is
the cell at offset k from FP.

An opcode never changes, so a row that was added later may be out of order.

Most instructions have a form for each type, marked by a suffix: `ADD.i` adds integers, and `ADD.f`
adds reals. For some, the suffix is optional. `_forms` makes the rows for all the forms at once.
A name that ends in `/0` is the form of its mnemonic that has no operand.
"""

from tvm.bytecode.instructions import (
    COUNT,
    INT32,
    LABEL,
    OFFSET,
    REAL,
    Flow,
    InstructionSet,
    Op,
    Operand,
    Role,
)

VARIABLE = Operand("v", Role.NAME)
SUFFIX_TYPES = {"": "any", ".i": "int", ".f": "real"}
_TYPED = (".i", ".f")  # the suffixes of an instruction that must have one
_OPTIONAL = ("", ".i", ".f")  # the suffixes of an instruction that may have none


def _forms(
    first_opcode: int,
    name: str,
    suffixes: tuple[str, ...],
    operands: tuple[Operand, ...],
    effect: str,
    description: str,
) -> list[Op]:
    """Make a row for each suffix, with consecutive opcodes.

    In `effect`, T and N stand for the suffix's type. With no suffix, T is any type and N is int.
    """
    mnemonic, slash, operand_count = name.partition("/")
    rows = []
    for opcode, suffix in enumerate(suffixes, first_opcode):
        full_name = mnemonic + suffix + slash + operand_count
        value_type = SUFFIX_TYPES[suffix]
        number_type = value_type if suffix else "int"
        typed_effect = effect.replace("T", value_type).replace("N", number_type)
        rows.append(Op(opcode, full_name, operands, typed_effect, description))
    return rows


# fmt: off
OPS = [
    Op(0, "PUSH.i", (INT32,), "-- int", "Push the integer k."),
    Op(1, "PUSH.f", (REAL,), "-- real", "Push the real x."),
    *_forms(2, "ADD", _TYPED, (), "T T -- T", "Add."),
    *_forms(4, "SUB", _TYPED, (), "T T -- T", "Subtract the top from the value under it."),
    *_forms(6, "MUL", _TYPED, (), "T T -- T", "Multiply."),
    *_forms(8, "DIV", _TYPED, (), "T T -- T", "Divide by the top. Integers round toward zero."),
    *_forms(10, "NEG", _TYPED, (), "T -- T", "Change the sign."),
    *_forms(12, "LESS", _TYPED, (), "T T -- int", "1 if a < b, where b is the top."),
    *_forms(14, "LESSEQ", _TYPED, (), "T T -- int", "1 if a <= b, where b is the top."),
    *_forms(16, "GT", _TYPED, (), "T T -- int", "1 if a > b, where b is the top."),
    *_forms(18, "GREATEREQ", _TYPED, (), "T T -- int", "1 if a >= b, where b is the top."),
    *_forms(20, "EQUAL", _TYPED, (), "T T -- int", "1 if the values are equal."),
    *_forms(22, "NOTEQ", _TYPED, (), "T T -- int", "1 if the values differ."),
    *_forms(24, "AND", _OPTIONAL, (), "N N -- int", "1 if neither is 0."),
    *_forms(27, "OR", _OPTIONAL, (), "N N -- int", "1 if either is not 0."),
    *_forms(30, "NOT", _OPTIONAL, (), "N -- int", "1 for 0, and 0 for anything else."),
    *_forms(33, "BITAND", ("", ".i"), (), "int int -- int", "And, bit by bit."),
    *_forms(35, "BITOR", ("", ".i"), (), "int int -- int", "Or, bit by bit."),
    Op(37, "CONV.i.f", (), "int -- real", "Convert an integer to a real."),
    Op(38, "CONV.f.i", (), "real -- int", "Drop a real's fraction."),
    *_forms(39, "SHOW", _TYPED, (), "T --", "Print a value and a newline."),

    *_forms(41, "DUP", _OPTIONAL, (), "T -- T T", "Copy the top."),
    *_forms(44, "DROP", _OPTIONAL, (), "T --", "Drop the top."),
    *_forms(47, "LOAD", _TYPED, (VARIABLE,), "-- T", "Push the global v, which starts as zero."),
    *_forms(49, "STORE", _TYPED, (VARIABLE,), "T --", "Pop into the global v."),
    *_forms(51, "POP", _OPTIONAL, (VARIABLE,), "T --", "Pop into the global v."),
    *_forms(54, "PEEK", _OPTIONAL, (VARIABLE,), "T -- T", "Copy the top into the global v."),
    *_forms(57, "ADDR", _OPTIONAL, (VARIABLE,), "-- address", "Push the address of the global v."),
    *_forms(60, "LOAD/0", _TYPED, (), "address -- T", "Push the value at an address."),
    *_forms(62, "STORE/0", _TYPED, (), "address T -- T", "Store at an address; the value stays."),
    *_forms(64, "FPLOAD", _OPTIONAL, (OFFSET,), "-- T", "Push FP[k]."),
    *_forms(67, "FPSTORE", _OPTIONAL, (OFFSET,), "T --", "Pop into FP[k]."),
    Op(87, "FPADDR", (OFFSET,), "-- address", "Push the address of FP[k]."),
    *_forms(70, "FPADDR", _TYPED, (OFFSET,), "-- address", "Push the address of FP[k]."),

    Op(72, "JMP", (LABEL,), "--", "Go to L.", Flow.JUMP),
    Op(73, "JT", (LABEL,), "int --", "Go to L if the top is not 0.", Flow.BRANCH),
    Op(74, "JF", (LABEL,), "int --", "Go to L if the top is 0.", Flow.BRANCH),
    Op(75, "CALL", (LABEL,), "-- code", "Push the return address and go to L.", Flow.CALL),
    Op(76, "ENTER", (COUNT,), "-- frame n*unset", "Push FP, point FP at it, reserve n locals."),
    Op(77, "RET", (COUNT,), "... any -- any",
       "Return the top value, dropping the frame and n arguments.", Flow.RETURN),
    Op(78, "RET_VOID", (COUNT,), "... --",
       "Return, dropping the frame and n arguments.", Flow.RETURN),
    Op(79, "NOP", (), "--", "Do nothing."),
    Op(80, "HALT", (), "--", "End the program.", Flow.STOP),

    Op(81, "CALL_EXT show_i", (), "int --", "Print an integer and a newline."),
    Op(82, "CALL_EXT show_f", (), "real --", "Print a real and a newline."),
    Op(83, "CALL_EXT put_i", (), "int --", "Print =>, a space, an integer and a newline."),
    Op(84, "CALL_EXT put_d", (), "real --", "Print =>, a space, a real and a newline."),
    Op(85, "CALL_EXT get_i", (), "-- int", "Read an integer."),
    Op(86, "CALL_EXT get_d", (), "-- real", "Read a real."),
]
# fmt: on

_SYNONYMS = {"LESS": "LT", "GT": "GREATER", "HALT": "HLT"}


def _aliases() -> dict[str, str]:
    """Map each accepted spelling of a mnemonic to the one in the table.

    A spelling may use a synonym, .d for .f, and _ for the dot. The course's own C code uses the _,
    as in ADD_I.
    """
    aliases = {}
    mnemonics = {op.mnemonic for op in OPS if " " not in op.mnemonic}  # all but CALL_EXT
    for mnemonic in mnemonics:
        stem, dot, suffix = mnemonic.partition(".")
        names = {stem, _SYNONYMS.get(stem, stem)}
        endings = {dot + suffix, dot + suffix.replace("f", "d")}
        for name in names:
            for ending in endings:
                aliases[name + ending] = mnemonic
                aliases[name + ending.replace(".", "_")] = mnemonic
    return aliases


TABLE = InstructionSet("atomc", OPS, aliases=_aliases())
