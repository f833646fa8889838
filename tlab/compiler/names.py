"""What each name stands for, scope by scope."""

from collections.abc import Iterator
from contextlib import contextmanager

from antlr4 import Token

from tassembler.source.spelling import did_you_mean
from tlab.compiler.errors import LIBRARY, USE_BUILT_IN, Errors
from tlab.compiler.tree import DOUBLE, INT, VOID, Function, Variable

Symbol = Variable | Function
# Each with its result, its parameters, and what it needs of a machine.
BUILT_IN: dict[str, tuple[str, list[str], list[str]]] = {
    "show_i": (VOID, [INT], []),
    "show_f": (VOID, [DOUBLE], ["reals"]),
    "put_i": (VOID, [INT], ["way to print =>"]),
    "put_d": (VOID, [DOUBLE], ["reals"]),
    "get_i": (INT, [], ["input"]),
    "get_d": (DOUBLE, [], ["reals", "input"]),
}
# The AtomC lecture's library has these too, and the show_ ones would be their kin.
_FOR_TEXT = {
    **dict.fromkeys(["put_c", "get_c", "show_c"], "characters"),
    **dict.fromkeys(["put_s", "get_s", "show_s"], "strings"),
}
# By spelling alone, the nearest name could be the one for ints.
_FOR_REALS = {"put_f": "put_d", "get_f": "get_d", "show_d": "show_f"}


class Names:
    def __init__(self, errors: Errors) -> None:
        self.errors = errors
        # C has one function of each name, whichever scopes declare it.
        self.functions = {
            name: Function(name, result, parameters, is_built_in=True)
            for name, (result, parameters, _) in BUILT_IN.items()
        }
        self._scopes: list[dict[str, Symbol]] = [{**self.functions}]
        self._unknown: set[str] = set()

    @property
    def is_at_top(self) -> bool:
        return len(self._scopes) == 1

    @contextmanager
    def scope(self) -> Iterator[None]:
        self._scopes.append({})
        yield
        self._scopes.pop()

    def declare(self, token: Token, symbol: Symbol) -> None:
        earlier = self._scopes[-1].setdefault(token.text, symbol)
        if earlier is not symbol:
            is_built_in = isinstance(earlier, Function) and earlier.is_built_in
            self._clash(token, "built in" if is_built_in else "already declared")
        # A function belongs to the whole file, even if only a block declares it.
        elif isinstance(symbol, Function) and isinstance(self._scopes[0].get(token.text), Variable):
            self._clash(token, "already declared as a global variable")
        elif isinstance(symbol, Variable) and self.is_at_top and token.text in self.functions:
            self._clash(token, "already declared as a function, in a block above")

    def _clash(self, token: Token, what: str) -> None:
        self.errors.at(token, f"{token.text} is {what}")
        self.errors.skipped_names.add(token.text)  # or it would also be "never defined"

    def declare_function(self, token: Token, result: str, parameters: list[str]) -> Function:
        fresh = Function(token.text, result, parameters)
        function = self.functions.setdefault(token.text, fresh)
        if (function.type, function.parameters) != (result, parameters):
            earlier = f"{function.type} {function.name}({', '.join(function.parameters)})"
            self.errors.at(token, f"{token.text} is already declared with other types: {earlier}")
            return fresh
        self.declare(token, function)
        return function

    def find(self, token: Token) -> Symbol | None:
        name = token.text
        for scope in reversed(self._scopes):
            if name in scope:
                return scope[name]
        if name in LIBRARY:
            self.errors.left_out(token)
        elif name not in self._unknown and name not in self.errors.skipped_names:
            self._unknown.add(name)
            self._report_unknown(token)
        return None

    def _report_unknown(self, token: Token) -> None:
        name, scopes = token.text, self._scopes[:]

        def advice() -> str:
            known = (other for scope in scopes for other in scope if other != name)
            meant = did_you_mean(_FOR_REALS.get(name, name), known)
            return meant or "a name must be declared above its first use"

        if name in _FOR_TEXT:
            self.errors.lacking(token, f"{_FOR_TEXT[name]}, and so no {name}", USE_BUILT_IN)
        else:
            self.errors.at(token, f"{name} is not declared", advice)
