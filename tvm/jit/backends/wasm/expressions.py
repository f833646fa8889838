"""Translates nodes to WebAssembly text.

WebAssembly is a stack machine, so operands come before their operator: add(x, y) becomes `local.get
$x local.get $y i64.add`. An OBJECT is the address of a string. A CELL is two locals: `$name` for
its payload, and `$name_tag`.
"""

from __future__ import annotations

import struct

from tvm.base.startup import TYPE_CHECKING
from tvm.jit.backends.emitter import Emitter
from tvm.jit.backends.wasm import addresses
from tvm.jit.backends.wasm.state import NativeState
from tvm.jit.ir.expressions import parts_of, split
from tvm.jit.ir.nodes import BOOL, INT, OBJECT, REAL, Array, Node, Region
from tvm.jit.lowering.storage import Storage

if TYPE_CHECKING:
    from typing import Any

_LONGEST_INLINE_TEXT = 32  # bytes of a literal that are written as constants, and not copied
UNLIKELY = '(@metadata.code.branch_hint "\\00")'  # says that an `if` is seldom taken
WASM_TYPES = {INT: "i64", REAL: "f64", BOOL: "i32", OBJECT: "i32"}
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
    "length": f"{{0}} i64.load32_u offset={addresses.LENGTH}",
    "number": f"{{0}} i64.load offset={addresses.NUMBER}",
    "characters": "{0}",
    "select": "{1} {2} {0} select",
}
# These convert a value to a payload, which is an i64, and back.
_TO_BITS = {REAL: " i64.reinterpret_f64", BOOL: " i64.extend_i32_u", OBJECT: " i64.extend_i32_u"}
FROM_BITS = {REAL: " f64.reinterpret_i64", BOOL: " i32.wrap_i64", OBJECT: " i32.wrap_i64"}


class WasmExpressions(Emitter):
    """The part of the WebAssembly emitter that writes nodes."""

    repeating = frozenset({"div32"})

    def __init__(
        self, region: Region, storage: Storage, state: NativeState, callbacks: list[Node]
    ) -> None:
        super().__init__(region, storage)
        self.state = state
        self.callbacks = callbacks
        # Where a long string made here could be: results of calls, fixed cells, and whole arrays.
        self.string_holders: set[Node | tuple[Array, int] | Array] = set()
        self.locals: dict[str, str] = {}  # the type of each local variable
        self.assigned: set[str] = set()  # the variables that the code changes
        # A load might trap, so wasmtime would keep even an unused one. A tag's load is therefore
        # added only once it is needed. Until then, its line's number and its code wait here.
        self.unread_tags: dict[str, tuple[int, str]] = {}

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
                tag = self.storage.kinds.index(node.data)
                return f"{self.tag_of(node.args[0])} i32.const {tag} i32.eq"
            case "make":
                return self.applied(node)
            case "text":
                return self.put(node, f"i32.const {addresses.TOP} i32.load") + " call $finish"
        args = [self.text(arg) for arg in node.args]
        return _TEMPLATES[node.op].format(*args, all=" ".join(args))

    def tag_of(self, cell: Node) -> str:
        """Instructions that leave a CELL's tag on the stack."""
        name = self.names[cell]
        if name in self.unread_tags:
            line, load = self.unread_tags.pop(name)
            self.lines[line] += f" {load} local.set ${name}_tag"
            self.locals[f"{name}_tag"] = "i32"
        return f"local.get ${name}_tag"

    def bits(self, node: Node) -> str:
        """Instructions that leave the node's value on the stack as a payload."""
        return self.text(node) + _TO_BITS.get(node.type, "")

    def constant(self, type: str, value: Any) -> str:
        """Instructions that leave a constant on the stack. A string is given by its address."""
        if type == REAL:
            return f"i64.const {struct.unpack('q', struct.pack('d', value))[0]} f64.reinterpret_i64"
        if type == OBJECT:
            return f"i32.const {self.state.strings.constant(value)}"
        return f"{WASM_TYPES[type]}.const {int(value)}"

    def address(self, array: Array, index: Node, *, tag: bool = False) -> tuple[str, int]:
        """The address of a cell's payload, or of its tag, in two parts.

        The first is instructions for the part that varies. The second is a constant, for `offset=`.
        """
        cells = self.state.cells[array]
        start, size = (cells.tags, 1) if tag else (cells.payloads, addresses.WORD)
        base, offset = split(index)
        fixed = start + offset * size
        # The two parts are added unsigned, so only a register, never negative, can stand alone.
        if not 0 <= fixed < 1 << 32 or _is_computed(index):
            base, fixed = index, start
        if base is None:
            return "i32.const 0", fixed
        scale = "" if tag else " i32.const 3 i32.shl"  # a payload has 8 bytes
        return f"{self.text(base)} i32.wrap_i64{scale}", fixed

    def callback(self, node: Node) -> str:
        """Register a node whose routine native code may ask Python to run. Push its number."""
        self.callbacks.append(node)
        return f"i64.const {len(self.callbacks) - 1}"

    def applied(self, node: Node) -> str:
        """Instructions that call the function in runtime.wat for the node's `Routine`."""
        routine = node.data
        settings = (
            self.constant(REAL if isinstance(s, float) else INT, s) for s in routine.settings
        )
        callback = self.callback(node) if routine.may_ask_python else ""
        return " ".join([*map(self.text, node.args), *settings, callback, f"call ${routine.name}"])

    def put(self, text: Node, start: str) -> str:
        """Instructions that write a `text` node from the address `start`, and leave its end."""
        first, code = [], [start]
        self.locals["to"] = "i32"
        for part in parts_of(text):
            if isinstance(part, Node):
                # Making a part may move `start`, so that is done first.
                name = f"part{len(self.locals)}"
                self.locals[name] = WASM_TYPES[part.type]
                first.append(f"{self.text(part)} local.set ${name}")
                code.append(
                    f"local.get ${name} call $put_{'int' if part.type == INT else 'string'}"
                )
            elif len(data := part.encode()) > _LONGEST_INLINE_TEXT:
                code.append(f"{self.constant(OBJECT, part)} call $put_string")
            else:
                code.append("local.set $to")
                for at in range(0, len(data), addresses.WORD):
                    word = int.from_bytes(data[at : at + addresses.WORD], "little")
                    code.append(f"local.get $to i64.const {word} i64.store offset={at}")
                code.append(f"local.get $to i32.const {len(data)} i32.add")
        return " ".join(first + code)


def _is_computed(index: Node) -> bool:
    """Whether an index is anything but a constant or a register with an offset."""
    base = split(index)[0]
    if base is None:
        return False
    is_register = base.op == "variable" and base.data in ("sp", "fp", "depth")
    return not is_register
