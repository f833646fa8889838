"""Where things are in linear memory. Both the generated code and the host go by this."""

from tvm.jit.backends.handover import OUTPUT_ROOM

WORD = 8
PAGE = 1 << 16

# The first words pass state in and out. The registers follow them, then each array's size.
PC, REASON, FUEL, OUTPUT_END, RECORDS_END, RESULT, FAILED, REGISTERS = range(8)

# Printed bytes. An object is printed as this byte, which UTF-8 never uses, and its handle.
OUTPUT_START = 1024
OBJECT_MARK = 0xFF

# Objects that native code has asked for and Python has not made yet: a recipe's number, then its
# arguments. Passing the mark ends the slice; the rest is for what is made before the next Pause.
RECORDS_START = OUTPUT_START + OUTPUT_ROOM + 1024
RECORDS_MARK = RECORDS_START + (4 << 20)
ARRAYS_START = RECORDS_MARK + (12 << 20)

# A handle has an object's length, or more, in its high half. The low half is an index into the
# table of objects, or with one of these bits, that of a constant or the address of a record.
CONSTANT_BIT = 1 << 29
RECORD_BIT = 1 << 30
