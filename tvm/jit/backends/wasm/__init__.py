"""The native tier: compiles a region to WebAssembly, which wasmtime turns into machine code.

WebAssembly code can reach only one array of bytes, its *linear memory*, which is called native
memory here. So the machine's cells and strings move there while this tier is in use. Start with
host.py and statements.py.

Making and running code:

    host.py         `NativeTier`: compiles a region, and runs it
    statements.py   writes a region's statements as WebAssembly text
    expressions.py  writes its nodes
    runtime.wat     the functions that it calls for strings, numbers as text, and input
    library.py      reads the .wat files
    engine.py       calls wasmtime

The machine's state in native memory:

    state.py        moves all of it in and out, and runs the garbage collector
    cells.py        one list of cells
    strings.py      the strings
    collector.wat   the garbage collector
    images.py       copies of the state, for a debugger
    memory.py       allocates native memory
    addresses.py    what is at its fixed addresses
"""
