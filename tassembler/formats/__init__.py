"""The files that the assembler writes, as construct layouts."""
