"""The AtomC notation's own rules."""

from typing import ClassVar

from tassembler.generated.AtomcLexer import AtomcLexer
from tassembler.generated.AtomcParser import AtomcParser
from tassembler.languages.common import Language
from tassembler.source.text import Word
from tvm.bytecode.instructions import Op
from tvm.machines.atomc.table import TABLE

_HOST_FUNCTIONS = {op.name.split()[1]: op for op in TABLE.ops if op.name.startswith("CALL_EXT ")}
_STEMS = {op.mnemonic.partition(".")[0] for op in TABLE.ops if op.mnemonic.endswith(".f")}


class Atomc(Language):
    table = TABLE
    lexer = AtomcLexer
    parser = AtomcParser
    wished_for: ClassVar[dict[str, str]] = {
        **{stem.lower(): f"give the type: {stem}.i or {stem}.f" for stem in _STEMS},
        "conv": "write CONV.i.f or CONV.f.i",
    }

    def read_instruction(self, mnemonic: Word, operands: list[Word]) -> tuple[list[Op], list[Word]]:
        word = mnemonic.text.lower()
        name = operands[0].text if operands else ""
        if word == "call_ext" or (word == "call" and name.lower() not in self.labels):
            if name.lower() in _HOST_FUNCTIONS:
                return [_HOST_FUNCTIONS[name.lower()]], operands[1:]
            if word == "call_ext":
                self.report.error(
                    operands[0] if operands else mnemonic,
                    f"there is no host function {name}" if name else "CALL_EXT needs a name",
                    f"the host functions are {', '.join(_HOST_FUNCTIONS)}",
                )
                return self.ops["nop"], []
        return self.ops_named(mnemonic), operands

    def label_key(self, name: str) -> str:
        return name.lower()


LANGUAGE = Atomc
