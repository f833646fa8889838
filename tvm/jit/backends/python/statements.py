"""Translates a region to one Python function, with cells and registers in local variables.

Python has no goto, so the variable `at` holds the number of the next block. The blocks stand in
order, each under a test of `at`:

    while True:
        if at == 0: ...; at = 1            # a jump forwards falls through to its target
        if at == 1: ...; at = 0; continue  # a jump backwards continues a loop

An exit is a `return`. docs/jit.md shows a whole function.
"""

from __future__ import annotations

from tvm.base import arithmetic
from tvm.base.errors import Stop
from tvm.base.startup import TYPE_CHECKING
from tvm.jit.backends.emitter import MAX_OVERHEAD, Emitter
from tvm.jit.ir import nodes
from tvm.jit.ir.expressions import parts_of
from tvm.jit.ir.loops import span
from tvm.jit.ir.nodes import BOOL, INT, NIL, REAL, Node, Reason, Value
from tvm.jit.lowering.storage import Storage

if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

_SMALL = (1 << 30) - 1  # CPython compares ints up to here without a call
_GROUP = 6  # blocks tested in a row before they are grouped under one test
_INFIX = {
    "add": "+",
    "sub": "-",
    "mul": "*",
    "bitand": "&",
    "bitor": "|",
    "shl": "<<",
    "shr": ">>",
    "eq": "==",
    "ne": "!=",
    "lt": "<",
    "le": "<=",
    "fadd": "+",
    "fsub": "-",
    "fmul": "*",
    "feq": "==",
    "fne": "!=",
    "flt": "<",
    "fle": "<=",
    "both": "and",
    "either": "or",
    "same": "is",
}
_TEMPLATES = {
    **{name: f"({{0}} {symbol} {{1}})" for name, symbol in _INFIX.items()},
    "div": "({0} // {1} if {0} >= 0 and {1} > 0 else quotient({0}, {1}))",
    "div32": "({0} // {1} if {0} >= 0 and {1} > 0 else wrap32(quotient({0}, {1})))",
    "rem": "({0} % {1} if {0} >= 0 and {1} > 0 else remainder({0}, {1}))",
    "rem32": "({0} % {1} if {0} >= 0 and {1} > 0 else remainder({0}, {1}))",
    "fdiv": "({0} / {1} if {1} else real_quotient({0}, {1}))",
    "below": "({0} >= 0 and {0} < {1})",
    "exact": f"(abs({{0}}) <= {1 << 53})",
    "fneg": "(-{0})",
    "fabs": "abs({0})",
    "sqrt": "square_root({0})",
    "single": "round_to_single({0})",
    "to_real": "float({0})",
    "truncate": "int({0})",
    "to_int": "(1 if {0} else 0)",
    "not": "(not {0})",
    "length": "len({0})",
    "number": "{0}.number",
    "characters": "{0}.text",
    "select": "({1} if {0} else {2})",
}


def compile_to_python(region: nodes.Region, storage: Storage) -> Callable[..., tuple[int, ...]]:
    """Compile a region to a Python function.

    Its arguments are the entry's number, the fuel, `write`, the registers, the arrays' sizes and
    the arrays. It returns the pc, the reason for the exit, the fuel that is left and the registers.
    """
    emitter = PythonEmitter(region, storage)
    source = emitter.function()
    namespace: dict[str, Any] = {**vars(arithmetic), "Stop": Stop, **emitter.constants}
    exec(compile(source, "<compiled region>", "exec"), namespace)
    function: Callable[..., tuple[int, ...]] = namespace["run"]
    return function


class PythonEmitter(Emitter):
    """Writes the Python source of one region. The objects that it names are in `constants`."""

    repeating = frozenset({"div", "div32", "rem", "rem32", "fdiv", "below"})

    def __init__(self, region: nodes.Region, storage: Storage) -> None:
        super().__init__(region, storage)
        self.constants: dict[str, object] = {}
        self._references: dict[int, str] = {}
        self._indent = ""
        self._loop = region.root

    def function(self) -> str:
        """The source of the whole function, which is named `run`."""
        sizes = [array.size_variable for array in self.storage.arrays]
        arrays = [array.name for array in self.storage.arrays]
        parameters = ", ".join([*self.storage.registers, *sizes, *arrays])
        self._line(f"def run(at, fuel, write, {parameters}):")
        self._indent = " "
        self._emit_loop(self.region.root)
        return "\n".join(self.lines)

    def _line(self, text: str) -> None:
        self.lines.append(self._indent + text)

    def _under(self, header: str, emit: Callable[..., None], *arguments: object) -> None:
        """Write the header of a compound statement, and indent what `emit` writes under it."""
        self._line(header)
        outer, length = self._indent, len(self.lines)
        self._indent += " "
        emit(*arguments)
        if len(self.lines) == length:
            self._line("pass")
        self._indent = outer

    # Control

    def _emit_loop(self, loop: nodes.Loop) -> None:
        outer, self._loop = self._loop, loop
        self._under("while True:", self._emit_loop_body, loop)
        self._loop = outer

    def _emit_loop_body(self, loop: nodes.Loop) -> None:
        if loop.has_dispatch:
            self._emit_items(loop.items)
        else:
            self._emit_item(loop.items[0])
            self._emit_items(loop.items[1:])
        # An inner loop can break out towards any block, this loop's or not.
        has_inner_loop = any(isinstance(item, nodes.Loop) for item in loop.items)
        if has_inner_loop and loop is not self.region.root:
            self._line(f"if at < {loop.first} or at > {loop.last}: break")

    def _emit_items(self, items: list[nodes.Block | nodes.Loop]) -> None:
        """Write each item under a test of `at`.

        Many items are grouped, so that few tests are run.
        """
        size = 1 if len(items) <= _GROUP else -(-len(items) // (_GROUP - 2))  # rounded up
        for start in range(0, len(items), size):
            group = items[start : start + size]
            first, last = span(group[0])[0], span(group[-1])[1]
            test = f"if at == {first}:" if first == last else f"if at <= {last} and at >= {first}:"
            if len(group) == 1:
                self._under(test, self._emit_item, group[0])
            else:
                self._under(test, self._emit_items, group)

    def _emit_item(self, item: nodes.Block | nodes.Loop) -> None:
        if isinstance(item, nodes.Loop):
            self._emit_loop(item)
        else:
            self.emit_block(item)

    def emit_branch(self, branch: nodes.Branch) -> None:
        """Write an `if` with an `else`."""
        self._under(f"if {self._text(branch.condition)}:", self.emit_body, branch.then)
        self._under("else:", self.emit_body, branch.otherwise)

    def emit_goto(self, goto: nodes.Goto) -> None:
        """Assign the target's variables, count the steps, and go to the target."""
        variables = [variable.data for variable, _ in goto.moves]
        values = [self._boxed(value) for _, value in goto.moves]
        # If a later value may read an earlier variable, they must all be assigned at once.
        must_be_parallel = any(
            name in later for index, name in enumerate(variables) for later in values[index + 1 :]
        )
        if must_be_parallel:
            self._line(f"{', '.join(variables)} = {', '.join(values)}")
        else:
            for variable, value in zip(variables, values, strict=True):
                self.lines.append(f"{self._indent}{variable} = {value}")
        if goto.steps:
            self._line(f"fuel -= {goto.steps}")
        loop, target = self._loop, goto.target.number
        if target != loop.first or loop.has_dispatch:  # a plain loop's header does not test `at`
            self._line(f"at = {target}")
        if not loop.first <= target <= loop.last:
            self._line("break")
        elif target <= self.block.number:
            self._line("continue")

    def emit_guard(self, guard: nodes.Guard) -> None:
        """Return from the function unless the guard's condition holds."""
        leaving = self._exit(guard.exit, guard.reason)
        if guard.condition:
            self._line(f"if not {self._text(guard.condition)}: {leaving}")
        else:
            self._line(leaving)

    def emit_pause(self, pause: nodes.Pause) -> None:
        """Return from the function if the fuel is spent, or if there has been much overhead."""
        busy = f" or overhead > {MAX_OVERHEAD}" if self.has_overhead else ""
        self._line(f"if fuel < 0{busy}: {self._exit(pause.exit, Reason.PAUSE)}")

    def _exit(self, exit: nodes.Exit, reason: int) -> str:
        """One line that makes the exit's stores and returns its state."""
        state = [self._text(exit.pc), str(reason), f"fuel - {exit.steps}"]
        state += (self._text(exit.registers[name]) for name in self.storage.registers)
        return "; ".join([*map(self._store, exit.stores), f"return {', '.join(state)}"])

    # Effects

    def emit_definition(self, node: Node) -> None:
        """Assign a node's value to a new temporary."""
        text = self._text(node)
        self._line(f"{self.name(node)} = {text}")

    def emit_stores(self, stores: list[nodes.Store]) -> None:
        """Write an assignment to a list's item for each store."""
        for store in stores:
            self._line(self._store(store))

    def _store(self, store: nodes.Store) -> str:
        return f"{store.array.name}[{self._text(store.index)}] = {self._boxed(store.value)}"

    def emit_fill(self, fill: nodes.Fill) -> None:
        """Fill the cells with one assignment to a slice."""
        start, count = self._text(fill.start), self._text(fill.count)
        self._line(
            f"{fill.array.name}[{start}:{start} + {count}] = [{self._boxed(fill.value)}] * {count}"
        )

    def emit_write(self, write: nodes.Write) -> None:
        """Pass the text to the function's argument `write`."""
        self._line(f"write({self._joined(write.text)})")

    def emit_call(self, call: nodes.Call) -> None:
        """Call the routine's function, and take the exit if it raises Stop."""
        text = self._applied(call.result)
        self._line(f"try: {self.name(call.result)} = {text}")
        self._line(f"except Stop: {self._exit(call.exit, Reason.RARE_CASE)}")

    # Values

    def _boxed(self, value: Value) -> str:
        """An expression for a value as the interpreter holds it in a cell."""
        kind, node = value
        if kind is NIL:
            return "None"
        if not (kind and kind.box) or node.op == "unbox":
            return self._text(node)
        if node.op == "const":
            return self._reference(kind.box(node.data))
        if node.op == "variable" and node.data not in self.storage.registers:
            return self._text(node)  # it was boxed on its way into the variable
        return f"{self._reference(kind.box)}({self._text(node)})"

    def _reference(self, constant: object) -> str:
        """The name by which the source refers to an object: k0, k1, and so on.

        Only numbers are ever written into the source. So a program's strings cannot become code.
        """
        name = self._references.setdefault(id(constant), f"k{len(self._references)}")
        self.constants[name] = constant
        return name

    def _text(self, node: Node) -> str:
        """A Python expression for the node."""
        if node in self.names:
            return self.names[node]
        match node.op:
            case "variable":
                return str(node.data)
            case "const":
                is_finite_real = node.type == REAL and abs(node.data) < 1e308
                if node.type in (INT, BOOL) or is_finite_real:
                    return f"({node.data!r})"
                return self._reference(node.data)
            case "offset":
                return f"({self._text(node.args[0])} + {node.data})"
            case "unbox":
                return self._text(node.args[0])
            case "load":
                return f"{node.data.name}[{self._text(node.args[0])}]"
            case "is_kind":
                return self._is_kind(node)
            case "wrap32" | "wrap63":
                return self._wrapped(node)
            case "make":
                return self._applied(node)
            case "text":
                return self._joined(node)
        return _TEMPLATES[node.op].format(*map(self._text, node.args))

    def _is_kind(self, node: Node) -> str:
        cell, classes = self._text(node.args[0]), node.data.classes
        if node.data is NIL:
            return f"({cell} is None)"
        if len(classes) > 1:
            return f"isinstance({cell}, {self._reference(classes)})"
        return f"(type({cell}) is {self._reference(classes[0])})"

    def _wrapped(self, node: Node) -> str:
        """An expression that wraps an integer round. A small one skips the slow call."""
        raw = node.args[0]
        scratch = f"w{node.depth}"
        first = f"({scratch} := {self._text(raw)})"
        # Adding a constant to a value in range can overflow in one direction only.
        if raw.op == "offset" and raw.args[0].op in ("variable", "unbox", "load", node.op):
            fits = f"{first} <= {_SMALL}" if raw.data > 0 else f"{first} >= {-_SMALL}"
        else:
            fits = f"{first} <= {_SMALL} and {scratch} >= {-_SMALL}"
        return f"({scratch} if {fits} else {node.op}({scratch}))"

    def _applied(self, node: Node) -> str:
        """An expression that calls the function of the node's routine."""
        return f"{self._reference(node.data.function)}({', '.join(map(self._text, node.args))})"

    def _joined(self, text: Node) -> str:
        """An expression for a `text` node, which is usually an f-string."""
        fields = [
            self._reference(part) if isinstance(part, str) else self._text(part)
            for part in parts_of(text)
        ]
        if len(fields) == 1 and not text.args:
            return fields[0]
        if any('"' in field for field in fields):  # before 3.12, f-strings do not nest
            return f"str().join(map(str, ({', '.join(fields)},)))"
        return 'f"' + "".join(f"{{{field}}}" for field in fields) + '"'
