"""A program that is not running: its instructions and constants, and ways to read and show them.

instructions.py  the classes that an instruction table is made of; start here
program.py       `Program`, which the assembler makes and the VM runs
reading.py       reads the fields of a file, and checks a program's operands
wrong_file.py    explains a file that is not bytecode at all
listing.py       shows a program as the course's numbered listing
disassembler.py  turns a program back into source text
places.py        says where an instruction is in its source, for messages
marks.py         links instructions to the lines of a compiler's source, such as a C file
"""
