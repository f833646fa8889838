"""Translates nodes to WebAssembly text. A CELL is two locals: `name` and `name_tag`."""

from __future__ import annotations

import struct
from collections.abc import Callable
from typing import Any

from tvm.jit.backends.emitter import Emitter
from tvm.jit.backends.wasm.addresses import RECORD_BIT, WORD
from tvm.jit.backends.wasm.cells import NativeState
from tvm.jit.ir.expressions import split
from tvm.jit.ir.nodes import BOOL, INT, OBJECT, REAL, Array, Node, Region
from tvm.jit.lowering.storage import Storage

UNLIKELY = '(@metadata.code.branch_hint "\\00")'  # lets the compiler move the code aside
WASM_TYPES = {INT: "i64", REAL: "f64", BOOL: "i32", OBJECT: "i64"}
_INSTRUCTIONS = {
    "add": "i64.add",
    "sub": "i64.sub",
    "mul": "i64.mul",
    "div": "i64.div_s",
    "rem": "i64.rem_s",
    "bitand": "i64.and",
    "bitor": "i64.or",
    "shl": "i64.shl",
    "shr": "i64.shr_s",
    "eq": "i64.eq",
    "ne": "i64.ne",
    "lt": "i64.lt_s",
    "le": "i64.le_s",
    "below": "i64.lt_u",
    "fadd": "f64.add",
    "fsub": "f64.sub",
    "fmul": "f64.mul",
    "fdiv": "f64.div",
    "fneg": "f64.neg",
    "fabs": "f64.abs",
    "sqrt": "f64.sqrt",
    "feq": "f64.eq",
    "fne": "f64.ne",
    "flt": "f64.lt",
    "fle": "f64.le",
    "to_real": "f64.convert_i64_s",
    "truncate": "i64.trunc_sat_f64_s",
    "to_int": "i64.extend_i32_u",
    "not": "i32.eqz",
    "both": "i32.and",
    "either": "i32.or",
    "same": "i32.eq",
    "wrap32": "i64.extend32_s",
}
_TEMPLATES = {
    **{name: f"{{all}} {instruction}" for name, instruction in _INSTRUCTIONS.items()},
    # Dividing 32 bits is faster, but traps on MIN / -1; only a positive divisor takes that way.
    "div32": "{1} i64.const 0 i64.le_s "
    + UNLIKELY
    + " if (result i64) {0} {1} i64.div_s i64.extend32_s"
    " else {0} i32.wrap_i64 {1} i32.wrap_i64 i32.div_s i64.extend_i32_s end",
    "rem32": "{0} i32.wrap_i64 {1} i32.wrap_i64 i32.rem_s i64.extend_i32_s",
    "wrap63": "{0} i64.const 1 i64.shl i64.const 1 i64.shr_s",
    "exact": f"{{0}} i64.const {1 << 53} i64.add i64.const {1 << 54} i64.le_u",
    "single": "{0} f32.demote_f64 f64.promote_f32",
    "length": "{0} i64.const 32 i64.shr_u",
    "select": "{1} {2} {0} select",
}
_TO_BITS = {REAL: " i64.reinterpret_f64", BOOL: " i64.extend_i32_u"}
FROM_BITS = {REAL: " f64.reinterpret_i64", BOOL: " i32.wrap_i64"}


class WasmExpressions(Emitter):
    repeating = frozenset({"div32"})

    def __init__(self, region: Region, storage: Storage, memory: NativeState) -> None:
        super().__init__(region, storage)
        self.memory = memory
        self.locals: dict[str, str] = {}
        self.makers: dict[int, str] = {}  # a function for each number of arguments
        # A load might trap, so the compiler would keep even an unused one. Tags wait to be needed.
        self.unread_tags: dict[str, tuple[int, str]] = {}
        self._constants: dict[Any, int] = {}

    def text(self, node: Node) -> str:
        """Instructions that leave the node's value on the stack."""
        if node in self.names:
            return f"local.get ${self.names[node]}"
        match node.op:
            case "variable":
                self.locals[node.data] = WASM_TYPES[node.type]
                return f"local.get ${node.data}"
            case "const":
                return self.constant(node.type, node.data)
            case "offset":
                return f"{self.text(node.args[0])} i64.const {node.data} i64.add"
            case "unbox":
                return self.text(node.args[0]) + FROM_BITS.get(node.type, "")
            case "is_kind":
                tag = self.memory.kinds.index(node.data)
                return f"{self.tag_of(node.args[0])} i32.const {tag} i32.eq"
            case "make":
                return self._deferred(node, node.data)
            case "text":
                return self._deferred(node, _joiner(node.data))
        args = [self.text(arg) for arg in node.args]
        return _TEMPLATES[node.op].format(*args, all=" ".join(args))

    def tag_of(self, cell: Node) -> str:
        name = self.names[cell]
        if name in self.unread_tags:
            line, load = self.unread_tags.pop(name)
            self.lines[line] += f" {load} local.set ${name}_tag"
            self.locals[f"{name}_tag"] = "i32"
        return f"local.get ${name}_tag"

    def bits(self, node: Node) -> str:
        return self.text(node) + _TO_BITS.get(node.type, "")

    def constant(self, type: str, value: Any) -> str:
        if type == REAL:
            return f"i64.const {struct.unpack('q', struct.pack('d', value))[0]} f64.reinterpret_i64"
        if type == OBJECT:
            if value not in self._constants:
                self._constants[value] = self.memory.objects.constant(value)
            return f"i64.const {self._constants[value]}"
        return f"{WASM_TYPES[type]}.const {int(value)}"

    def address(self, array: Array, index: Node, *, tag: bool = False) -> tuple[str, int]:
        """Instructions for the moving part of a cell's address, and the fixed part."""
        cells = self.memory.cells[array]
        start, size = (cells.tags, 1) if tag else (cells.payloads, WORD)
        base, offset = split(index)
        fixed = start + offset * size
        # The two parts are added unsigned, so only a register, never negative, can stand alone.
        if not 0 <= fixed < 1 << 31 or is_computed(index):
            base, fixed = index, start
        if base is None:
            return "i32.const 0", fixed
        return self.text(base) + " i32.wrap_i64" + ("" if tag else " i32.const 3 i32.shl"), fixed

    def record(self, node: Node, function: Callable[..., Any]) -> str:
        """Instructions that write down a call of `function`, and leave the record's handle."""
        recipe = self.memory.objects.recipe(function, [arg.type for arg in node.args], node.type)
        count = len(node.args)
        self.makers[count] = _maker(count)
        return f"i64.const {recipe} {' '.join(map(self.bits, node.args))} call $make{count}"

    def _deferred(self, node: Node, function: Callable[..., Any]) -> str:
        assert node.size is not None
        return f"{self.record(node, function)} i64.const {node.size << 32 | RECORD_BIT} i64.or"


def is_computed(index: Node) -> bool:
    """Whether an index is anything but a constant or a register with an offset."""
    base = split(index)[0]
    return base is not None and not (base.op == "variable" and base.data in ("sp", "fp", "depth"))


def _joiner(template: tuple[str | None, ...]) -> Callable[..., str]:
    fields = (
        "{}" if part is None else part.replace("{", "{{").replace("}", "}}") for part in template
    )
    return "".join(fields).format


def _maker(count: int) -> str:
    stores = (
        f"global.get $records local.get {n} i64.store offset={n * WORD}" for n in range(count + 1)
    )
    return f"""(func $make{count} (param{" i64" * (count + 1)}) (result i64)
      {" ".join(stores)}
      global.get $records i64.extend_i32_u
      global.get $records i32.const {(count + 1) * WORD} i32.add global.set $records)"""
