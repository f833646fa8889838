"""What each name stands for, scope by scope."""

from collections.abc import Iterator
from contextlib import contextmanager

from antlr4 import Token

from tassembler.source.spelling import did_you_mean
from tlab.compiler.errors import LIBRARY, Errors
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
            self.errors.at(
                token, f"{token.text} is {'built in' if is_built_in else 'already declared'}"
            )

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
            scopes = self._scopes[:]
            self.errors.at(
                token,
                f"{name} is not declared",
                lambda: (
                    did_you_mean(name, (n for scope in scopes for n in scope if n != name))
                    or "a name must be declared above its first use"
                ),
            )
        return None
