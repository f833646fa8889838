"""The just-in-time compiler (JIT): compiles the hot code of a running program.

docs/jit.md follows one loop through all of it, and has a glossary. Read that first, then tiers.py.

    tiers.py    chooses between interpreting, compiling, and running compiled code
    policy.py   decides when compiling pays
    ir/         the intermediate representation (IR), which is the same for every machine
    lowering/   turns instructions into the IR, along one path
    planning/   chooses the paths to compile, and joins them into a region
    backends/   turns a region into Python or WebAssembly, and runs it

Nothing here knows a particular machine. Each has its own rules, in machines/NAME/lowering.py.
"""
