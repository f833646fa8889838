"""The back ends: each turns a region into code that runs, and passes the machine to it and back.

Start with python/, which is the simpler one.

    handover.py  `Tier`: how the machine's state goes into compiled code, and comes back
    emitter.py   `Emitter`: the walk over a region that both code generators share
    python/      the Python tier
    wasm/        the native tier
"""
