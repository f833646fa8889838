"""The layout of a heap of blocks, which the Paris machine and the JIT must agree on.

The heap is one flat list of cells, so that compiled code can index it. A block is a header of two
cells, followed by the program's own cells:

    size, number, cell 0, cell 1, ...

An address is one integer. Its low bits are the index of the block's header in the list, and its
high bits are an offset within the block.
"""

SIZE = 0  # the header's cell that holds the block's size; a freed block has size 0
NUMBER = 1  # the header's cell that holds the block's serial number; negated when it is freed
HEADER = 2  # the number of cells in a header

FIRST_BLOCK = 1024  # its index; not 0, so that no address equals the number that a new cell holds
BLOCK_BITS = 32  # how many low bits of an address are the header's index
BLOCK_MASK = (1 << BLOCK_BITS) - 1
BLOCK_BYTES = 128  # what the interpreter really spends on a block, besides its cells
