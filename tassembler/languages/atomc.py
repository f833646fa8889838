"""The rules in which AtomC's notation differs from the usual ones of `common.py`.

Its labels ignore case. `CALL_EXT put_i` calls a host function: one that the VM itself provides. The
instruction table has a row for each of those, so the function's name is no operand.
"""

from collections.abc import Container
from typing import ClassVar

from antlr4 import Token

from tassembler.generated.AtomcLexer import AtomcLexer
from tassembler.generated.AtomcParser import AtomcParser
from tassembler.languages.common import Language
from tassembler.source.text import Line
from tvm.bytecode.instructions import Op
from tvm.machines.atomc.table import TABLE

_HOST_FUNCTIONS = {op.name.split()[1]: op for op in TABLE.ops if op.name.startswith("CALL_EXT ")}
_NEED_A_TYPE = {op.mnemonic.partition(".")[0] for op in TABLE.ops if op.mnemonic.endswith(".f")}


class Atomc(Language):
    """The notation in which the AtomC course lists its code."""

    table = TABLE
    lexer = AtomcLexer
    parser = AtomcParser
    missing_instructions: ClassVar[dict[str, str]] = {
        **{stem.lower(): f"give the type: {stem}.i or {stem}.f" for stem in _NEED_A_TYPE},
        "conv": "write CONV.i.f or CONV.f.i",
    }

    def label_key(self, name: str) -> str:
        return name.lower()

    def read_instruction(
        self, line: Line, mnemonic: Token, tokens: list[Token], label_keys: Container[str]
    ) -> tuple[list[Op], list[Token]]:
        word = mnemonic.text.lower()
        callee = tokens[0].text.lower() if tokens else ""
        # A plain CALL reaches a host function too, unless a label has the same name.
        may_call_the_host = word == "call_ext" or (word == "call" and callee not in label_keys)
        if may_call_the_host and callee in _HOST_FUNCTIONS:
            return [_HOST_FUNCTIONS[callee]], tokens[1:]
        if word == "call_ext":
            self._report_unknown_host_function(line, mnemonic, tokens)
            return self.ops["nop"], []  # so that no second error is reported
        return self.ops_named(mnemonic), tokens

    def _report_unknown_host_function(
        self, line: Line, mnemonic: Token, tokens: list[Token]
    ) -> None:
        help = f"the host functions are {', '.join(_HOST_FUNCTIONS)}"
        if tokens:
            message = f"there is no host function {tokens[0].text}"
            self.report.error(line.span(tokens[0]), message, help)
        else:
            self.report.error(line.span(mnemonic), "CALL_EXT needs a name", help)


LANGUAGE = Atomc
