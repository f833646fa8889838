"""The symbol table: which variable or function each name stands for.

The table is a stack of scopes, and each scope is a dictionary from names to symbols. The bottom one
is the file's scope. A block pushes a new scope, and pops it at its end. A name is looked up from
the top of the stack down, so an inner declaration hides an outer one:

    int n;           the scopes are [{n: int}]
    { double n;      the scopes are [{n: int}, {n: double}], and n is the double
    }                the scopes are [{n: int}] again
"""

from collections.abc import Iterator
from contextlib import contextmanager

from antlr4 import Token

from tassembler.source.spelling import did_you_mean
from tlab.compiler.built_ins import BUILT_INS
from tlab.compiler.errors import LIBRARY_FUNCTIONS, USE_BUILT_INS, Errors
from tlab.compiler.tree import Function, Variable

Symbol = Variable | Function

# Functions that a user may expect, each with the part of C that it would need. The AtomC lecture's
# library has the put_ and get_ ones, and the show_ ones are a natural guess.
_TEXT_FUNCTIONS = {
    **dict.fromkeys(["put_c", "get_c", "show_c"], "characters"),
    **dict.fromkeys(["put_s", "get_s", "show_s"], "strings"),
}
# Wrong names of the functions for reals, each with the right one. By spelling alone, the nearest
# name could be the function for ints.
_MISNAMED_REAL_FUNCTIONS = {"put_f": "put_d", "get_f": "get_d", "show_d": "show_f"}


class SymbolTable:
    """Declares names and looks them up. It reports those that are declared twice, or not at all."""

    def __init__(self, errors: Errors) -> None:
        self.errors = errors
        # Every function, by name. C has one function of each name, whichever scopes declare it.
        self.functions = {
            name: Function(name, built_in.result, built_in.parameters, is_built_in=True)
            for name, built_in in BUILT_INS.items()
        }
        self._file_scope: dict[str, Symbol] = {**self.functions}
        self._scopes = [self._file_scope]
        self._reported_undeclared: set[str] = set()

    @property
    def is_at_top_level(self) -> bool:
        """Whether the file's scope is the only one that is open."""
        return len(self._scopes) == 1

    @contextmanager
    def scope(self) -> Iterator[None]:
        """Open a new scope, which lasts until the end of the `with` statement."""
        self._scopes.append({})
        yield
        self._scopes.pop()

    def declare(self, name: Token, symbol: Symbol) -> None:
        """Add a symbol to the innermost scope, and report any conflict with an earlier one."""
        earlier = self._scopes[-1].setdefault(name.text, symbol)
        if earlier is not symbol:
            is_built_in = isinstance(earlier, Function) and earlier.is_built_in
            self._report_conflict(name, "built in" if is_built_in else "already declared")
        # A function belongs to the whole file, even if only a block declares it. So it conflicts
        # with a global variable, whichever comes first.
        elif isinstance(symbol, Function):
            if isinstance(self._file_scope.get(name.text), Variable):
                self._report_conflict(name, "already declared as a global variable")
        elif self.is_at_top_level and name.text in self.functions:
            self._report_conflict(name, "already declared as a function, in a block above")

    def declare_function(self, name: Token, result: str, parameters: list[str]) -> Function:
        """Declare a function, and return it. It may be declared again with the same types."""
        new = Function(name.text, result, parameters)
        function = self.functions.setdefault(name.text, new)
        if function.type != result or function.parameters != parameters:
            earlier = f"{function.type} {function.name}({', '.join(function.parameters)})"
            self.errors.at(name, f"{name.text} is already declared with other types: {earlier}")
            return new
        self.declare(name, function)
        return function

    def look_up(self, name: Token) -> Symbol | None:
        """Find what a name stands for. If it is not declared, report that and return None."""
        text = name.text
        for scope in reversed(self._scopes):
            if text in scope:
                return scope[text]
        if text in LIBRARY_FUNCTIONS:
            self.errors.unsupported_token(name)
        elif text not in self._reported_undeclared and text not in self.errors.skipped_names:
            self._reported_undeclared.add(text)
            self._report_undeclared(name)
        return None

    def _report_conflict(self, name: Token, description: str) -> None:
        self.errors.at(name, f"{name.text} is {description}")
        self.errors.skipped_names.add(name.text)  # or it would also be reported as never defined

    def _report_undeclared(self, name: Token) -> None:
        text = name.text
        if text in _TEXT_FUNCTIONS:
            self.errors.unsupported(
                name, f"{_TEXT_FUNCTIONS[text]}, and so no {text}", USE_BUILT_INS
            )
            return

        # The search for a similar name is slow, so it runs later, and only if the error is shown.
        scopes = self._scopes.copy()

        def advice() -> str:
            known = (other for scope in scopes for other in scope if other != text)
            suggestion = did_you_mean(_MISNAMED_REAL_FUNCTIONS.get(text, text), known)
            return suggestion or "a name must be declared above its first use"

        self.errors.at(name, f"{text} is not declared", advice)
