"""The `tvm` command, and the parts of it that `tassembler` and `tlab` share.

entry.py     where the command starts; read it first
running.py   loads the file, runs it and prints the result
app.py       the whole command line, declared for the typer library
flags.py     the declarations of the options, which other commands use too
quick.py     reads the usual command lines without typer, which is slow to import
terminal.py  the standard streams, error messages and the exit status
"""
