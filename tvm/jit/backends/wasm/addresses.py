"""Where things are in linear memory. The host, generated code and the .wat files all go by this."""

WORD = 8
(
    # In and out of a region. PC goes in as the number of a block.
    PC, REASON, FUEL, OUTPUT_END,
    # A call to Python: which function, whether it raised, and its argument and then result.
    CALLBACK, FAILED, ARGUMENT,
    # The space for strings: its first free byte, where a slice must end, and where long ones must.
    TOP, SLICE_LIMIT, LIMIT,
    WANTED,  # bytes that a long one did not find
    WORK,  # bytes moved or compared in this slice
    # Long strings made in this slice: their lengths' sum and maximum, the cells that could hold
    # them, and the most that they may count against the memory limit.
    LONG_TOTAL, LONG_MOST, CELLS, LONG_ROOM,
    INPUT, INPUT_SIZE,
    # A collection: see collector.wat.
    EPOCH, COUNTED, NEEDED, PENDING, MOVES_STRINGS, HEAP_PAYLOADS, HEAP_TAGS, HEAP_TOP, ROOTS_END,
    REGISTERS,  # followed by each array's size
) = range(0, 28 * WORD, WORD)  # fmt: skip
ROOTS = 512  # for each array that may hold references, three words: its payloads, tags and length
WIDE, WIDE_BYTES = 768, 128  # see $wide_copy
OUTPUT_START = 1024

# A string's header. Its characters are elsewhere, in UTF-8, and several strings may share them.
TEXT, SIZE, LENGTH = 0, 4, 8  # their address, and their number in bytes and in characters
SEEN = 12  # the epoch of the last collection that found it
NUMBER = 16  # eight bytes; Paris tells equal strings apart by it
BEFORE, AFTER = 24, 28  # spare bytes beside the characters, which this string alone may take
STRING_HEADER = 32
FIXED = -1  # in SEEN, a header that never moves; in BEFORE and AFTER, such characters
