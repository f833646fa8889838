"""The listings in docs/jit.md are what the JIT really makes of the loop on that page."""

import re

import pytest

from support import ROOT, run, translate
from tvm.jit import policy
from tvm.jit.backends.python.statements import PythonEmitter
from tvm.jit.backends.wasm.statements import WasmEmitter
from tvm.jit.ir import nodes

PAGE = (ROOT / "docs/jit.md").read_text("utf-8")
REASONS = {number: name for name, number in vars(nodes.Reason).items() if name.isupper()}


def listing(label):
    """The lines of the page's code block with this label, without their comments."""
    (text,) = re.findall(rf"(?s)```{label}\n(.*?)```", PAGE)
    return [re.sub(r" +(#|;;) .*", "", line) for line in text.splitlines()]


def compiled(emitter_class):
    """Run the page's program as a user would. Give its only region, and the code for that."""
    found = []
    real_function = emitter_class.function

    def recording_function(emitter):
        code = real_function(emitter)
        found.append((emitter.region, code))
        return code

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(emitter_class, "function", recording_function)
        if emitter_class is PythonEmitter:
            patch.setattr(policy.Placement, "should_move_to_native", lambda *_: False)
        assert run("\n".join(listing("tasm")), engine="auto").outcome == "done"
    (region_and_code,) = found
    return region_and_code


def node_text(node):
    args = [node_text(arg) for arg in node.args]
    match node.op:
        case "const" | "variable":
            return str(node.data)
        case "offset":
            return f"{args[0]} + {node.data}"
        case "load":
            return f"{node.data.name}[{args[0]}]"
        case "is_kind":
            return f"is_{node.data.type}({args[0]})"
    return f"{node.op}({', '.join(args)})"


def exit_text(exit, reason):
    return f"exit to {node_text(exit.pc)} ({REASONS[reason]})"


def statement_lines(statement):
    """A statement in the page's notation."""
    match statement:
        case nodes.Node():
            return []  # it is shown where it is used
        case nodes.Guard(condition=None):
            return [exit_text(statement.exit, statement.reason)]
        case nodes.Guard():
            leaving = exit_text(statement.exit, statement.reason)
            return [f"guard {node_text(statement.condition)}, else {leaving}"]
        case nodes.Pause():
            return [f"if the fuel is spent, {exit_text(statement.exit, nodes.Reason.PAUSE)}"]
        case nodes.Store(array=array, index=index, value=(_, value)):
            return [f"{array.name}[{node_text(index)}] = {node_text(value)}"]
        case nodes.Goto(target=target, steps=steps):
            moves = (f"{name.data} = {node_text(value)}" for name, (_, value) in statement.moves)
            return [f"goto block {target.number} after {steps} steps, with {', '.join(moves)}"]
        case nodes.Branch(condition=condition, then=then, otherwise=otherwise):
            return [f"if {node_text(condition)}:", *indented(then), "else:", *indented(otherwise)]
    raise AssertionError(f"the page has no notation for {statement}")


def indented(body):
    return [f"  {line}" for statement in body for line in statement_lines(statement)]


def test_the_bytecode_listing():
    program, _ = translate("\n".join(listing("tasm")))
    expected = [
        " ".join([f"{address:2} ", op.name, *map(str, operands)])
        for address, (op, operands) in enumerate(program.code)
    ]
    assert listing("text bytecode") == expected


@pytest.mark.parametrize("emitter_class", [PythonEmitter, WasmEmitter])
def test_the_ir_listing_is_what_each_back_end_reads(emitter_class):
    region, _ = compiled(emitter_class)
    expected = []
    for block in region.blocks:
        expected += [f"block {block.number}, for address {block.pc}:", *indented(block.body)]
    assert listing("text ir") == expected


def test_the_python_listing():
    _, code = compiled(PythonEmitter)
    for shown, real in zip(listing("python"), code.splitlines(), strict=True):
        pattern = re.escape(shown).replace(re.escape("..."), r"[\w, ]+")
        assert re.fullmatch(pattern, real), real


def test_the_webassembly_listing():
    _, code = compiled(WasmEmitter)
    shown = [line.strip() for line in listing("wat")]
    real = code.splitlines()
    start = real.index(shown[0])
    assert shown == real[start : start + len(shown)]
