"""Makes a generated parser build its tree with fewer calls. The tree stays the same.

An assembler of your own does not need this file. A parser *consumes* each token: it moves past the
token, and adds it to the tree as a leaf. ANTLR's Python runtime makes about a dozen calls for that,
mostly to serve listeners and error recovery. We use neither.
"""

from functools import cache
from typing import Any

from antlr4 import Token
from antlr4.tree.Tree import TerminalNodeImpl


class _Leaf(TerminalNodeImpl):
    """ANTLR's leaf has a slow `__setattr__` that does nothing special. This one has Python's."""

    __slots__ = ()
    __setattr__ = object.__setattr__  # type: ignore[assignment]


@cache
def quick_version_of(parser_class: Any) -> Any:
    """A subclass of a generated parser, with the functions below in place of ANTLR's methods."""
    members = {
        "consume": _consume,
        "match": _match,
        "enterRule": _enter_rule,
        "state": -1,  # a plain attribute; ANTLR's is a property, which costs a call at each use
    }
    return type(parser_class.__name__, (parser_class,), members)


def _enter_rule(parser: Any, node: Any, state: int, _rule_number: int) -> None:
    """Start a rule: add its new node to the tree, and make it the one that is being built."""
    parser.state = state
    parser._ctx = node
    node.start = parser._input.LT(1)
    if node.parentCtx is not None:
        node.parentCtx.addChild(node)


def _consume(parser: Any) -> Any:
    """Move past the next token, add it to the node that is being built, and return it."""
    tokens, node = parser._input, parser._ctx
    token = tokens.LT(1)
    if token.type != Token.EOF:
        tokens.consume()
    leaf = _Leaf(token)
    leaf.parentCtx = node
    if node.children is None:
        node.children = [leaf]
    else:
        node.children.append(leaf)
    return token


def _match(parser: Any, token_type: int) -> Any:
    """Consume the next token, which must be of this type."""
    if parser._input.LA(1) != token_type:
        return parser._errHandler.recoverInline(parser)
    return _consume(parser)
