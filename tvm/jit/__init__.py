"""Compiles hot code: first to the IR, then to Python or WebAssembly. See docs/architecture.md."""
