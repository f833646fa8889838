"""The layout of native memory. Python, generated code and the .wat files all follow it.

The first words are variables that they share. Then come two small tables, and the output buffer.
The end of this file gives the layout of a string's header.
"""

WORD = 8  # bytes
(
    # Entering and leaving a region.
    PC,  # on the way in, the number of a block; on the way out, the machine's pc
    REASON,  # for the exit
    FUEL,
    OUTPUT_END,  # the address after what has been printed
    # A callback to Python.
    CALLBACK,  # which one
    FAILED,  # whether it raised an exception
    ARGUMENT,  # its argument, and then its result
    # The space in which strings are made.
    TOP,  # its first free byte
    SLICE_LIMIT,  # the slice ends once TOP has passed this
    LIMIT,  # a long string must end before this
    WANTED,  # the size of a long string that did not fit
    WORK,  # bytes that have been copied or compared in this slice
    # The long strings made in this slice, for the memory limit. See $may_make in runtime.wat.
    LONG_TOTAL,  # the sum of their lengths
    LONG_MOST,  # the greatest of their lengths
    CELLS,  # how many cells could hold one
    LONG_ROOM,  # the most that they may count against the limit
    # A copy of the keyboard's buffer.
    INPUT,  # its address
    INPUT_SIZE,
    # A garbage collection. See collector.wat.
    EPOCH,  # a number that is different for each collection
    COUNTED,  # the bytes that live data counts against the memory limit
    NEEDED,  # the bytes that a copy of the live strings would take
    PENDING,  # the first block that is marked but not yet scanned, or -1
    MOVES_STRINGS,  # whether this collection copies the strings
    HEAP_PAYLOADS,
    HEAP_TAGS,
    HEAP_TOP,
    ROOTS_END,  # the address after the last entry of ROOTS
    # The machine's registers, followed by each array's size.
    REGISTERS,
) = range(0, 28 * WORD, WORD)
ROOTS = 512  # for each array that may hold references, three words: its payloads, tags and length
WIDE, WIDE_BYTES = 768, 128  # a cache; see $wide_copy in runtime.wat
OUTPUT_START = 1024

# The fields of a string's header, as offsets. The characters are elsewhere, in UTF-8, and several
# strings may share them.
TEXT = 0  # the address of the characters
SIZE = 4  # in bytes
LENGTH = 8  # in characters
SEEN = 12  # the epoch of the last collection that found it
NUMBER = 16  # eight bytes; Paris tells equal strings apart by it
BEFORE, AFTER = 24, 28  # spare bytes beside the characters, which only this string may use
STRING_HEADER = 32  # the size of a header
# In SEEN, this marks a header that never moves. In BEFORE and AFTER, characters that never move.
FIXED = -1
