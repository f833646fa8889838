"""The T machine's instruction table: one row for each instruction.

The assembler, the loader, the disassembler, the checker, the debugger and the manual all read this
table. Here is a row:

    Op(42, "jumpf", (LABEL,), "bool --", "Go to L if the top is false.", Flow.BRANCH)

Its opcode is 42, its mnemonic is `jumpf`, and it has one operand, a label. Next comes its stack
effect: the types that it pops, then `--`, then the types that it pushes, with the top last. After
the description comes where control goes, if that is not simply to the next instruction.

In a stack effect, `any` is a value of any type, `n*any` is n of them, and `...` is a number of
values that is known only at run time. COUNT is an integer operand that is not negative.

In a description, a letter stands for the operand: n for a COUNT, x for a REAL, s for a STRING, L
for a LABEL, a for a GLOBAL and k for an OFFSET. In "a < b", the letters are the top two values.

The S machine (svm.py) is the Tasm course's own variant of this machine. It has only the opcodes 0
to 52. Files of bytecode contain the opcodes, so an opcode must never change.

To add an instruction, such as `iabs` for the absolute value of an integer, follow these steps.
First install the project as "Working on it" in docs/architecture.md says, so that the commands in
.venv/bin see your changes.

1. Add a row to OPS below, with the next free opcode. The rows are grouped by topic, so the highest
   opcode may not be in the last row.
       Op(54, "iabs", (), "int -- int", "The absolute value."),
   The grammar does not change, because the assembler looks mnemonics up in this table.
2. Add its handler to HANDLERS in handlers.py:
       "iabs": unary(int, lambda value: int32.negate(value) if value < 0 else value),
   `unary` pops one value. For two, use `binary`, or `wrapping` if an integer result may not fit in
   32 bits. The instruction now assembles, disassembles and runs, with every --engine.
3. Add a program that uses it to RESULTS in tests/tvm/machines/test_t_machine.py, and run that file
   with pytest. One of its tests fails until you add the program.
4. Run `make tables` (or `python docs/tables.py`), which writes the new row into docs/tasm.md.

Three more places matter only for some instructions:

- tassembler/checker/t.py needs a rule if the stack effect is not enough for the checker. That is so
  if the instruction uses globals or the frame, divides, or is a new kind of conditional jump.
- lowering.py translates instructions for the JIT compiler, and shows how to write a rule. If it has
  no rule for the new one, the interpreter executes that instruction. The result is the same, but a
  loop that uses it is no faster than with `--engine interp`.
- tassembler/formats/svm.py can replace it by instructions that the S machine has, as it does for
  `jumpt`. Otherwise `--format svm` refuses a program that uses it.
"""

from tvm.bytecode.instructions import (
    COUNT,
    LABEL,
    OFFSET,
    REAL,
    STRING,
    Flow,
    InstructionSet,
    Op,
    Operand,
    Role,
)

S_PROFILE = "svm"  # the profile of a program that was read from an S-machine file
GLOBAL = Operand("a", Role.GLOBAL)  # the kind of operand that is the number of a global

# fmt: off
OPS = [
    # Constants
    Op(0, "iconst", (COUNT,), "-- int", "Push the integer n."),
    Op(1, "dconst", (REAL,), "-- real", "Push the real x."),
    Op(2, "sconst", (STRING,), "-- string", "Push the string s."),
    Op(31, "tconst", (), "-- bool", "Push true."),
    Op(32, "fconst", (), "-- bool", "Push false."),

    # Integers
    Op(3, "iprint", (), "int --", "Print an integer and a newline."),
    Op(4, "iuminus", (), "int -- int", "Negate an integer."),
    Op(5, "iadd", (), "int int -- int", "Add, wrapping to 32 bits."),
    Op(6, "isub", (), "int int -- int", "Subtract the top from the value under it."),
    Op(7, "imult", (), "int int -- int", "Multiply, wrapping to 32 bits."),
    Op(8, "idiv", (), "int int -- int", "Divide by the top, rounding toward zero."),
    Op(9, "imod", (), "int int -- int", "The remainder, with the dividend's sign."),
    Op(10, "ieq", (), "int int -- bool", "Are the integers equal?"),
    Op(11, "ineq", (), "int int -- bool", "Do the integers differ?"),
    Op(12, "ilt", (), "int int -- bool", "Is a < b, where b is the top?"),
    Op(13, "ileq", (), "int int -- bool", "Is a <= b, where b is the top?"),
    Op(14, "itod", (), "int -- real", "Convert an integer to a real."),
    Op(15, "itos", (), "int -- string", "Convert an integer to a string."),

    # Reals (the d is for "double")
    Op(16, "dprint", (), "real --", "Print a real and a newline."),
    Op(17, "duminus", (), "real -- real", "Negate a real."),
    Op(18, "dadd", (), "real real -- real", "Add two reals."),
    Op(19, "dsub", (), "real real -- real", "Subtract the top from the value under it."),
    Op(20, "dmult", (), "real real -- real", "Multiply two reals."),
    Op(21, "ddiv", (), "real real -- real", "Divide by the top, which must not be zero."),
    Op(22, "deq", (), "real real -- bool", "Are the reals equal?"),
    Op(23, "dneq", (), "real real -- bool", "Do the reals differ?"),
    Op(24, "dlt", (), "real real -- bool", "Is a < b, where b is the top?"),
    Op(25, "dleq", (), "real real -- bool", "Is a <= b, where b is the top?"),
    Op(26, "dtos", (), "real -- string", "Convert a real to a string."),

    # Strings
    Op(27, "sprint", (), "string --", "Print a string and a newline."),
    Op(28, "sadd", (), "string string -- string", "Join two strings, the top one last."),
    Op(29, "seq", (), "string string -- bool", "Do the strings have the same characters?"),
    Op(30, "sneq", (), "string string -- bool", "Do the strings differ?"),

    # Booleans
    Op(33, "bprint", (), "bool --", "Print true or false and a newline."),
    Op(34, "beq", (), "bool bool -- bool", "Are the booleans equal?"),
    Op(35, "bneq", (), "bool bool -- bool", "Do the booleans differ?"),
    Op(36, "and", (), "bool bool -- bool", "Are both true?"),
    Op(37, "or", (), "bool bool -- bool", "Is either true?"),
    Op(38, "not", (), "bool -- bool", "The opposite boolean."),
    Op(39, "btos", (), "bool -- string", "Convert a boolean to a string."),

    # Control
    Op(40, "halt", (), "--", "End the program.", Flow.STOP),
    Op(41, "jump", (LABEL,), "--", "Go to L.", Flow.JUMP),
    Op(53, "jumpt", (LABEL,), "bool --", "Go to L if the top is true.", Flow.BRANCH),
    Op(42, "jumpf", (LABEL,), "bool --", "Go to L if the top is false.", Flow.BRANCH),

    # Globals. NIL is the value of a variable that was never set.
    Op(43, "galloc", (COUNT,), "--", "Append n globals, each NIL."),
    Op(44, "gload", (GLOBAL,), "-- any", "Push global a, which must not be NIL."),
    Op(45, "gstore", (GLOBAL,), "any --", "Pop into global a."),

    # Locals and calls. FP is the frame pointer: handlers.py has a picture of a frame.
    Op(46, "lalloc", (COUNT,), "-- n*nil", "Push n NILs, as locals. The first is at FP+2."),
    Op(47, "lload", (OFFSET,), "-- any", "Push the cell at FP+k, which must not be NIL."),
    Op(48, "lstore", (OFFSET,), "any --", "Pop into the cell at FP+k."),
    Op(49, "pop", (COUNT,), "n*any --", "Drop n values."),
    Op(50, "call", (LABEL,), "-- int int",
       "Push FP, point FP at it, push the return address and go to L.", Flow.CALL),
    Op(51, "retval", (COUNT,), "... any -- any",
       "Return the top value, dropping the frame and n arguments.", Flow.RETURN),
    Op(52, "ret", (COUNT,), "... --", "Return, dropping the frame and n arguments.", Flow.RETURN),
]
# fmt: on

TABLE = InstructionSet("t", OPS, aliases={"sconcat": "sadd"})
