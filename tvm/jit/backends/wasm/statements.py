"""Translates a region to one WebAssembly function.

WebAssembly has no goto. Its `br` goes to the end of an enclosing `block`, or to the start of an
enclosing `loop`. So a loop of the items A and B is written like this:

    loop $L
      block $L_B
        block $L_A
        end  A ...    ;; `br $L_B` jumps forwards to B
      end  B ...      ;; `br $L` jumps back to the start
    end

If a loop can start at a block other than its header, it begins with a dispatch on `$at`, which
holds the number of the target. docs/jit.md shows a whole function.
"""

from __future__ import annotations

from tvm.jit.backends.emitter import MAX_OVERHEAD
from tvm.jit.backends.wasm import addresses
from tvm.jit.backends.wasm.addresses import WORD
from tvm.jit.backends.wasm.expressions import (
    FROM_BITS,
    UNLIKELY,
    WASM_TYPES,
    WasmExpressions,
)
from tvm.jit.ir import nodes
from tvm.jit.ir.expressions import split
from tvm.jit.ir.loops import common_loop, item_holding, span
from tvm.jit.ir.nodes import CELL, INT, NIL, OBJECT, REAL, Node, Reason

_MAX_COMPARED = 12  # targets that a dispatch tests one by one, before it uses a table
_ACCESSES = {  # the load and the store for each number of bytes
    1: ("i64.load8_u", "i64.store8"),
    2: ("i64.load16_u", "i64.store16"),
    4: ("i64.load32_u", "i64.store32"),
    8: ("i64.load", "i64.store"),
}


class WasmEmitter(WasmExpressions):
    """Writes the WebAssembly text of one region."""

    def function(self) -> str:
        """The text of the whole function, which is exported as "run".

        It loads the state from the fixed addresses into locals, and stores what has changed when it
        exits.
        """
        registers = self.storage.registers
        inputs = [*registers, *(array.size_variable for array in self.storage.arrays)]
        self._emit_loop(self.region.root, "top")
        declared = {**self.locals, **dict.fromkeys([*inputs, "fuel", "pc", "reason"], "i64")}
        declared |= {"at": "i32", "out": "i32"}
        words = {name: addresses.REGISTERS + n * WORD for n, name in enumerate(inputs)}
        words |= {"fuel": addresses.FUEL, "pc": addresses.PC, "reason": addresses.REASON}
        outputs = [name for name in words if name in self.assigned or name in ("fuel", "reason")]
        return "\n".join([
            '(func (export "run")',
            *(f"(local ${name} {type})" for name, type in declared.items()),
            *(f"i32.const {words[name]} i64.load local.set ${name}" for name in [*inputs, "fuel"]),
            f"i32.const {addresses.PC} i32.load local.set $at",
            f"i32.const {addresses.OUTPUT_END}",
            f"i32.const {addresses.OUTPUT_START} local.tee $out i32.store",
            "block $exit",
            *self.lines,
            "end local.get $fuel i64.extend32_s local.set $fuel",
            *(f"i32.const {words[name]} local.get ${name} i64.store" for name in outputs),
            f"i32.const {addresses.OUTPUT_END} local.get $out i32.store)",
        ])  # fmt: skip

    # Control

    def _emit_loop(self, loop: nodes.Loop, label: str) -> None:
        starts = [span(item)[0] for item in loop.items]
        self.lines.append(f"loop ${label}")
        self.lines += (f"block ${label}_{start}" for start in reversed(starts))
        if loop.has_dispatch:
            self._emit_dispatch(loop, label)
        for item in loop.items:
            self.lines.append("end")
            if isinstance(item, nodes.Loop):
                self._emit_loop(item, self._label(item))
            else:
                self.emit_block(item)
        self.lines.append("end unreachable")

    def _emit_dispatch(self, loop: nodes.Loop, label: str) -> None:
        """Jump to the item that holds block `$at`.

        A few comparisons are quicker than a jump through a table, so the usual targets go first.
        """

        def way_to(number: int) -> str:
            return f"${label}_{span(item_holding(loop, number))[0]}"

        usual = set(loop.back_edge_targets)
        if loop is not self.region.root:
            usual.add(loop.first)
        if len(usual) <= _MAX_COMPARED:
            for number in sorted(usual):
                self.lines.append(f"local.get $at i32.const {number} i32.eq br_if {way_to(number)}")
        table = " ".join(map(way_to, range(loop.first, loop.last + 1)))
        self.lines.append(f"local.get $at i32.const {loop.first} i32.sub br_table {table}")

    def _label(self, loop: nodes.Loop) -> str:
        return "top" if loop is self.region.root else f"loop{loop.first}"

    def emit_branch(self, branch: nodes.Branch) -> None:
        """Write an `if`. It needs no `else`, since its body always ends in a jump."""
        self.lines.append(f"{self.text(branch.condition)} if")
        self.emit_body(branch.then)
        self.lines.append("end")
        self.emit_body(branch.otherwise)

    def emit_goto(self, goto: nodes.Goto) -> None:
        """Assign the target's variables, count the steps, and go to the target."""
        self._assign([(variable.data, value[1]) for variable, value in goto.moves], goto.steps)
        if any(variable.data == "overhead" for variable, _ in goto.moves):
            self._end_slice_if(f"local.get $overhead i64.const {MAX_OVERHEAD} i64.gt_s")
        if self.block in self.allocating_blocks:
            top = f"i32.const {addresses.TOP} i32.load"
            limit = f"i32.const {addresses.SLICE_LIMIT} i32.load"
            self._end_slice_if(f"{top} {limit} i32.gt_u")
        target = goto.target.number
        loop = common_loop(self.region.root, self.block, goto.target)
        label = self._label(loop)
        if target > self.block.number:
            label += f"_{span(item_holding(loop, target))[0]}"
        self.lines.append(f"i32.const {target} local.set $at br ${label}")

    def _assign(self, moves: list[tuple[str, Node]], steps: int) -> None:
        """Assign the variables all at once, by way of the stack, and count the steps."""
        self.lines += [self.text(node) for _, node in moves]
        for name, node in reversed(moves):
            self.locals[name] = WASM_TYPES[node.type]
            self.lines.append(f"local.set ${name}")
            self.assigned.add(name)
        if steps:
            self.lines.append(f"local.get $fuel i64.const {steps} i64.sub local.set $fuel")

    def emit_guard(self, guard: nodes.Guard) -> None:
        """Exit unless the guard's condition holds."""
        if guard.condition is None:
            self._exit(guard.exit, guard.reason)
        else:
            self._exit_if(f"{self.text(guard.condition)} i32.eqz", guard.exit, guard.reason)

    def emit_pause(self, pause: nodes.Pause) -> None:
        """Exit if the fuel is spent."""
        self._exit_if("local.get $fuel i64.const 0 i64.lt_s", pause.exit, Reason.PAUSE)

    def _end_slice_if(self, condition: str) -> None:
        """If the condition holds, make the next Pause exit. So a Pause need test only the fuel.

        This takes 2**32 from the fuel. The function returns only its low 32 bits, so the count of
        steps stays right.
        """
        drain_fuel = f"local.get $fuel i64.const {1 << 32} i64.sub local.set $fuel"
        self.lines.append(f"{condition} {UNLIKELY} if {drain_fuel} end")

    def _exit_if(self, condition: str, exit: nodes.Exit, reason: int) -> None:
        self.lines.append(f"{condition} {UNLIKELY} if")
        self._exit(exit, reason)
        self.lines.append("end")

    def _exit(self, exit: nodes.Exit, reason: int) -> None:
        self.emit_stores(exit.stores, is_rare=True)
        moves = [(name, node) for name, node in exit.registers.items() if node.data != name]
        self._assign([*moves, ("pc", exit.pc)], exit.steps)
        self.lines.append(f"i64.const {reason} local.set $reason br $exit")

    # Effects

    def emit_definition(self, node: Node) -> None:
        """Compute a node into a local. A loaded CELL's tag is read only if it is needed."""
        if node.op != "load":
            self._define(node, self.text(node))
            return
        moving, fixed = self.address(node.data, node.args[0])
        name = self._define(node, f"{moving} i64.load offset={fixed}")
        if node.type == CELL:
            moving, fixed = self.address(node.data, node.args[0], tag=True)
            self.unread_tags[name] = (len(self.lines) - 1, f"{moving} i32.load8_u offset={fixed}")

    def _define(self, node: Node, instructions: str) -> str:
        name = self.name(node)
        self.locals[name] = WASM_TYPES.get(node.type, "i64")
        self.lines.append(f"{instructions} local.set ${name}")
        return name

    def emit_stores(self, stores: list[nodes.Store], *, is_rare: bool = False) -> None:
        """Write the stores. `is_rare` says that they are in an exit, where size matters most.

        A call is mostly stores, so the tags of neighbouring cells are written together.
        """
        while stores:
            # The longest run whose tags one instruction can write.
            count = next((n for n in (8, 4, 2) if _are_neighbours(stores[:n], n)), 1)
            for store in stores[:count]:
                self._write_payload(store)
            self._write_tags(stores[:count], is_rare)
            stores = stores[count:]

    def _write_payload(self, store: nodes.Store) -> None:
        kind, node = store.value
        if kind is None or kind.type == OBJECT:
            is_fixed = store.index.op == "const"
            self.string_holders.add((store.array, store.index.data) if is_fixed else store.array)
        if kind is not NIL:
            moving, fixed = self.address(store.array, store.index)
            value = self.text(node) if node.type == REAL else self.bits(node)
            width = "f64" if node.type == REAL else "i64"
            self.lines.append(f"{moving} {value} {width}.store offset={fixed}")

    def _write_tags(self, stores: list[nodes.Store], is_rare: bool) -> None:
        first = stores[0]
        if first.array.only_kind or all(store.tagged for store in stores):
            return
        kinds = self.storage.kinds
        if known := [kinds.index(store.value[0]) for store in stores if store.value[0]]:
            tags = f"i64.const {int.from_bytes(bytes(known), 'little')}"
        else:
            tags = f"{self.tag_of(first.value[1])} i64.extend_i32_u"
        load, put = _ACCESSES[len(stores)]
        moving, fixed = self.address(first.array, first.index, tag=True)
        write = f"{moving} {tags} {put} offset={fixed}"
        if not is_rare:  # cells seldom change kind, and reading a tag is cheaper than writing it
            write = f"{moving} {load} offset={fixed} {tags} i64.ne {UNLIKELY} if {write} end"
        self.lines.append(write)

    def emit_fill(self, fill: nodes.Fill) -> None:
        """Write a loop that stores the value in each cell."""
        self.locals |= {"next": "i64", "stop": "i64"}
        self.lines.append(f"{self.text(fill.start)} local.tee $next {self.text(fill.count)}")
        self.lines.append("i64.add local.set $stop block loop")
        self.lines.append("local.get $next local.get $stop i64.ge_s br_if 1")
        self.emit_stores([nodes.Store(fill.array, Node("variable", INT, (), "next"), fill.value)])
        self.lines.append("local.get $next i64.const 1 i64.add local.set $next br 0 end end")

    def emit_write(self, write: nodes.Write) -> None:
        """Append the text to the output buffer, whose end is in `$out`."""
        self.lines.append(f"{self.put(write.text, 'local.get $out')} local.set $out")

    def emit_call(self, call: nodes.Call) -> None:
        """Call the routine in runtime.wat, or else call back to Python. Exit if it fails."""
        result, argument = call.result, f"i32.const {addresses.ARGUMENT}"
        if result.type == OBJECT:
            self.string_holders.add(result)
        if result.data.name:
            self.locals["is_done"] = "i32"
            self._define(result, f"{self.applied(result)} local.set $is_done")
            self._exit_if("local.get $is_done i32.eqz", call.exit, Reason.RARE_CASE)
            return
        self.lines += (f"{argument} {self.bits(arg)} i64.store" for arg in result.args)
        self.lines.append(
            f"i32.const {addresses.CALLBACK} {self.callback(result)} i64.store call $host"
        )
        self._exit_if(f"i32.const {addresses.FAILED} i32.load", call.exit, Reason.RARE_CASE)
        self._define(result, f"{argument} i64.load{FROM_BITS.get(result.type, '')}")


def _are_neighbours(stores: list[nodes.Store], count: int) -> bool:
    """Whether these are `count` stores, of known kinds, to one cell after another."""
    base, start = split(stores[0].index)
    return len(stores) == count and all(
        store.value[0] and store.array is stores[0].array and split(store.index) == (base, offset)
        for offset, store in enumerate(stores, start)
    )
