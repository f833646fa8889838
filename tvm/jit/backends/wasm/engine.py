"""Calls wasmtime, which compiles WebAssembly to machine code and runs it.

The wasmtime package has Python classes, but importing them takes three times as long as starting
Python. That is more than all the rest of getting to native code. So this module loads the package's
C library with ctypes, and uses the standard C API.

Through ctypes, a changed signature would be a crash. So only tested versions are loaded.
docs/jit.md says how to take a newer one.
"""

from __future__ import annotations

import ctypes
import os
import sys
from ctypes import byref, c_bool, c_size_t, c_uint32, c_void_p

from tvm.base.limits import MIB
from tvm.base.startup import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

TESTED_VERSIONS = range(36, 52)
PAGE = 1 << 16  # WebAssembly's memory grows by pages of this many bytes
# If every possible address is reserved, no access needs a bounds check. That takes 8 GiB of
# address space, but no real memory.
_LARGE_RESERVATION = {"memory_guard_size": 2048 * MIB}
_SMALL_RESERVATION = {  # for when `ulimit -v` forbids that
    "memory_guard_size": PAGE,
    "memory_reservation": 128 * MIB,
    "memory_reservation_for_growth": 32 * MIB,
}
_ALWAYS = {
    "parallel_compilation": False,  # threads cost more to start than they save
    "wasm_branch_hinting": True,
}
_Callback = ctypes.CFUNCTYPE(c_void_p, c_void_p, c_void_p)


class Unavailable(MemoryError):
    """wasmtime is missing, is short of memory, or refuses a module.

    It is a MemoryError because the remedy is the same: to go on in the Python tier.
    """


class _Vector(ctypes.Structure):
    _fields_ = (("size", c_size_t), ("data", ctypes.POINTER(c_void_p)))


def _package_folder() -> str:
    """Find the wasmtime package without importing it."""
    if sys.modules.get("wasmtime", True) is not None:
        for finder in sys.meta_path:
            if (package := finder.find_spec("wasmtime", None)) and package.origin:
                return os.path.dirname(package.origin)
    raise Unavailable("wasmtime is not installed")


def _check_version(package: str) -> None:
    """Raise Unavailable unless wasmtime's version is a tested one.

    The version is in the name of a folder that pip made. Importing `importlib.metadata` would take
    twice as long as starting Python.
    """
    names = os.listdir(os.path.dirname(package))
    majors = {n[len("wasmtime-") :].split(".")[0] for n in names if n.startswith("wasmtime-")}
    if not majors or not majors <= set(map(str, TESTED_VERSIONS)):
        first, last = TESTED_VERSIONS[0], TESTED_VERSIONS[-1]
        raise Unavailable(f"wasmtime is not one of the versions {first} to {last}")


def _load_library() -> ctypes.CDLL:
    package = _package_folder()
    try:
        _check_version(package)
    except OSError:  # it is in an archive, from which no library can be loaded
        raise Unavailable("wasmtime's folder cannot be read") from None
    for folder, _, names in os.walk(package):
        for name in names:
            if "wasmtime" in name and name.endswith((".so", ".dylib", ".dll")):
                try:
                    return ctypes.CDLL(os.path.join(folder, name))
                except OSError:  # it is for another processor
                    continue
    raise Unavailable("wasmtime's library does not load")


class Engine:
    """One linear memory, and the WebAssembly modules that share it.

    Their code can call the Python function `host`, with no arguments.
    """

    def __init__(self, host: Callable[[], None]) -> None:
        self._owned: list[tuple[str, object]] = []  # C objects to delete, with their types
        self._library = _load_library()
        self._callback = _Callback(lambda _arguments, _results: host())
        try:
            self._open(_LARGE_RESERVATION)
        except Unavailable:
            self._open(_SMALL_RESERVATION)

    def __del__(self) -> None:
        for kind, thing in reversed(self._owned):
            self._call(f"{kind}_delete", thing, gives=None)

    def _call(self, name: str, *arguments: object, gives: Any = c_void_p) -> Any:
        """Call a function of the C API. `gives` is the C type of its result."""
        function = getattr(self._library, name, None)
        if function is None:
            raise Unavailable(f"wasmtime has no {name}")
        function.restype = gives
        return function(*arguments)

    def _new(self, kind: str, *arguments: object, way: str = "new") -> c_void_p:
        """Make a C object, which is deleted with this engine."""
        thing = c_void_p(self._call(f"{kind}_{way}", *arguments))
        if not thing:
            raise Unavailable(f"wasmtime failed in {kind}_{way}; see ulimit -v")
        self._owned.append((kind, thing))
        return thing

    def _open(self, settings: dict[str, int]) -> None:
        """Start wasmtime, and make the memory and the host function that every module imports."""
        config = c_void_p(self._call("wasm_config_new"))
        for name, value in (settings | _ALWAYS).items():
            if hasattr(self._library, setter := f"wasmtime_config_{name}_set"):  # none is essential
                self._call(setter, config, ctypes.c_uint64(value), gives=None)
        self._store = self._new(
            "wasm_store", self._new("wasm_engine", config, way="new_with_config")
        )
        one_page_up = self._new("wasm_memorytype", (c_uint32 * 2)(1, 0xFFFFFFFF))
        self._memory = self._new("wasm_memory", self._store, one_page_up)
        no_values = self._new("wasm_functype", byref(_Vector()), byref(_Vector()))
        host = self._new("wasm_func", self._store, no_values, self._callback)
        self._imports = (c_void_p * 2)(
            self._call("wasm_memory_as_extern", self._memory),
            self._call("wasm_func_as_extern", host),
        )

    def grow_to(self, size: int) -> memoryview:
        """Grow the memory to at least `size` bytes.

        Give a view of all of it, which may have moved.
        """
        held = self._call("wasm_memory_data_size", self._memory, gives=c_size_t)
        pages = max(0, -(-(size - held) // PAGE))
        if size >> 32 or not self._call("wasm_memory_grow", self._memory, pages, gives=c_bool):
            raise MemoryError
        start = self._call("wasm_memory_data", self._memory)
        return memoryview((ctypes.c_ubyte * (held + pages * PAGE)).from_address(start)).cast("B")

    def compile(self, fields: str) -> list[Callable[[], None]]:
        """Compile a module whose body is `fields`, in WebAssembly text, and give its exports.

        They are functions with no arguments and no results: all data passes through the memory.
        """
        imports = '(import "host" "memory" (memory 1)) (import "host" "call" (func $host))'
        text, binary, exports = f"(module {imports} {fields})".encode(), _Vector(), _Vector()
        if self._call("wasmtime_wat2wasm", text, c_size_t(len(text)), byref(binary)):
            raise Unavailable("wasmtime does not read our WebAssembly")
        self._owned.append(("wasm_byte_vec", byref(binary)))
        module = self._new("wasm_module", self._store, byref(binary))
        instance = self._new(
            "wasm_instance", self._store, module, byref(_Vector(2, self._imports)), None
        )
        self._call("wasm_instance_exports", instance, byref(exports), gives=None)
        self._owned.append(("wasm_extern_vec", byref(exports)))
        return [self._function(c_void_p(exports.data[index])) for index in range(exports.size)]

    def _function(self, export: c_void_p) -> Callable[[], None]:
        function, nothing = c_void_p(self._call("wasm_extern_as_func", export)), byref(_Vector())

        def call() -> None:
            if self._call("wasm_func_call", function, nothing, nothing):
                raise AssertionError("native code trapped")

        return call
