"""The T machine: a stack machine that runs the assembly language Tasm (docs/tasm.md).

Read these three first, in this order:

    table.py       lists the instructions, and says how to add one
    state.py       holds the data of a running program
    handlers.py    says what each instruction does

The others are extras:

    error_help.py  chooses the help for a run-time error
    advice.py      suggests a fix when an instruction finds values of the wrong type
    svm.py         the S machine, which is the course's own variant of the T machine
    svm_reader.py  loads an S-machine file
    lowering.py    translates the instructions for the JIT
    view.py        shows the machine in the debugger
"""
