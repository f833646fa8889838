"""Starts wasmtime, with as much address space as the host allows."""

from contextlib import suppress

import wasmtime

from tvm.base.limits import MIB

# With room for every address, no access needs a check. That takes 8 GiB, which is never touched.
_ROOMY = {"memory_guard_size": 2048 * MIB}
_FRUGAL = {  # for `ulimit -v`
    "memory_guard_size": MIB // 16,
    "memory_reservation": 32 * MIB,
    "memory_reservation_for_growth": 32 * MIB,
}
_ALWAYS = {
    "parallel_compilation": False,  # there is one function, and threads cost time to start
    "wasm_branch_hinting": True,
}


def open_memory() -> tuple[wasmtime.Store, wasmtime.Memory]:
    try:
        return _open(_ROOMY)
    except wasmtime.WasmtimeError:
        return _open(_FRUGAL)


def _open(settings: dict[str, int]) -> tuple[wasmtime.Store, wasmtime.Memory]:
    config = wasmtime.Config()
    for name, value in (settings | _ALWAYS).items():
        if hasattr(wasmtime.Config, name):
            setattr(config, name, value)
        else:  # some releases have it only in their private C API, and none is essential
            with suppress(AttributeError):
                getattr(wasmtime._ffi, f"wasmtime_config_{name}_set")(config.ptr(), value)
    store = wasmtime.Store(wasmtime.Engine(config))
    return store, wasmtime.Memory(store, wasmtime.MemoryType(wasmtime.Limits(1, None)))
