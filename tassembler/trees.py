"""What the visitors use of each kind of tree node. ANTLR calls such a node a context.

Each of the four generated parsers has its own class for each rule, such as
`TasmParser.InstructionContext`. These descriptions fit all four, and only the type checker reads
them.
"""

from typing import Protocol

from antlr4 import Token


class Context(Protocol):
    """Any rule. A `label` and a `comment` have only one token, which is their `start`."""

    start: Token  # its first token
    stop: Token  # its last token


class InstructionContext(Context, Protocol):
    """The rule `instruction : mnemonic=NAME operands+=(...)*`."""

    mnemonic: Token
    operands: list[Token]
