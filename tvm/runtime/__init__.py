"""What every running machine has, whichever of the four it is.

machine.py     the base class, with the registers and the stack; start here
options.py     how to run a program
result.py      how a run ended
console.py     the program's output and input
keyboard.py    splits the input into lines or words
alarm.py       stops a run at the time limit, or on Ctrl-C
strings.py     long strings that are cheap to concatenate
blocks.py      the layout of a heap
report.py      the message about a run-time error
error_help.py  chooses the help in that message
functions.py   finds the functions in the code, for that help
trace.py       the output of --trace
view.py        what the debugger shows
frames.py      works out the frames on the stack, for the debugger
"""
