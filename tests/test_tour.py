"""The listings in docs/architecture.md are what the assembler and the VM make of its program."""

import json
import re

import pytest
from antlr4 import InputStream

from support import ROOT
from tassembler import assemble
from tassembler.generated.TasmLexer import TasmLexer
from tassembler.generated.TasmParser import TasmParser
from tassembler.parsing import parse_program
from tvm.base.errors import Halted
from tvm.interpreter import step
from tvm.loader import load
from tvm.runner import start
from tvm.runtime.console import Console, once
from tvm.runtime.options import Options

PAGE = (ROOT / "docs/architecture.md").read_text("utf-8")


def listing(label):
    (text,) = re.findall(rf"(?s)```{label}\n(.*?)```", PAGE)
    return text


def rows(label):
    return [line.split() for line in listing(label).splitlines()]


SOURCE = listing("tasm")
BYTECODE = assemble(SOURCE, name="hi.tasm")


def new_machine(output):
    return start(load(BYTECODE), Options(None), Console(once(b""), output.extend, print))


def test_the_tokens():
    shown = []
    for token in TasmLexer(InputStream(SOURCE)).getAllTokens():
        kind = TasmParser.symbolicNames[token.type]
        shown.append(kind if kind == "NEWLINE" else f"{kind}({token.text})")
    assert shown == listing("text tokens").split()


def test_the_trees():
    lines = parse_program(SOURCE, TasmLexer, TasmParser).line()
    trees = [line.toStringTree(TasmParser.ruleNames) for line in lines]
    assert trees == listing("text trees").splitlines()


def test_the_labels():
    labels = load(BYTECODE).labels
    assert [[name, "=", str(address)] for name, address in labels] == rows("text labels")


def test_the_code_and_the_pool():
    program = load(BYTECODE)
    pool_row, _, _, *code_rows = rows("text code")
    assert [json.loads(pool_row[-1])] == list(program.pool)
    assert code_rows == [
        [str(address), op.mnemonic, str(op.opcode), *map(str, operands)]
        for address, (op, operands) in enumerate(program.code)
    ]


def test_the_bytes():
    digits = [line.split("  ")[0] for line in listing("text bytes").splitlines()]
    assert bytes.fromhex(" ".join(digits)) == BYTECODE


def test_the_decoded_code():
    *code, _past_the_end = new_machine(bytearray()).code
    assert rows("text decoded") == [
        [str(address), f"{handler.__name__}({'' if operand is None else json.dumps(operand)})"]
        for address, (handler, operand) in enumerate(code)
    ]


def test_the_steps():
    output = bytearray()
    machine = new_machine(output)
    for number, pc, mnemonic, stack in rows("text steps")[1:]:
        assert (machine.pc, machine.program.code[machine.pc][0].mnemonic) == (int(pc), mnemonic)
        if mnemonic == "halt":
            with pytest.raises(Halted):
                step(machine)
        else:
            step(machine)
        assert (machine.steps, machine.stack) == (int(number), json.loads(stack))
    machine.console.flush()
    assert output == b"hi\n"


def test_every_path_on_the_page_exists():
    paths = re.findall(r"`((?:tassembler|tvm|tlab|grammar|tests)/[\w/.-]*)`", PAGE)
    assert len(paths) > 30
    assert [path for path in paths if not (ROOT / path).exists()] == []
