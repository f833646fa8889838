"""The native tier: a region as WebAssembly, compiled by wasmtime."""
