"""Compiles hot code: lowering to the IR, then to Python or WebAssembly. See docs/architecture.md."""
