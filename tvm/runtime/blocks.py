"""A heap of blocks is one flat list of cells, so that compiled code can index it.

A block is a header and then its cells. An address has the header's index in its low bits.
"""

SIZE, NUMBER, HEADER = 0, 1, 2  # a freed block has size 0, and its number negated
FIRST_BLOCK = 1024  # so that no address equals the number that a new cell holds
BLOCK_BITS = 32
BLOCK_MASK = (1 << BLOCK_BITS) - 1
BLOCK_BYTES = 128  # what the interpreter really spends on one besides its cells
