"""Cuts a text into tokens, with the lexer that ANTLR generated from a grammar.

In an assembler of your own, this whole file is one line:

    tokens = CommonTokenStream(TasmLexer(InputStream(text)))

`tokenize` gives the same tokens as that line, but sooner. ANTLR's Python runtime makes several
calls for each character, and that was most of the time that a large file took.

A lexer is a finite automaton (a DFA). It has states, and each character leads from one state to
the next. Some states are accepting: a token may end there. The lexer reads until the next character
leads to no state, and the token ends at the last accepting state. ANTLR works out the states from
the grammar, and calls the link from one state to the next an edge. We only follow the edges in a
faster loop.
"""

from typing import Any

from antlr4 import CommonTokenStream, InputStream, Token
from antlr4.Token import CommonToken

# Spaces that word processors and web pages put where a plain one was meant.
ODD_SPACES = "\f\v\xa0\u202f\u205f\u2060\u3000\ufeff" + "".join(map(chr, range(0x2000, 0x200C)))
TO_PLAIN_SPACES = str.maketrans(ODD_SPACES, " " * len(ODD_SPACES))
_NEWLINE = ord("\n")


def tokenize(text: str, lexer_class: Any) -> CommonTokenStream:
    """All the tokens of a text, as the stream that a parser reads."""
    characters = _Characters(text)
    lexer = lexer_class(characters)
    lexer.nextToken()  # only so that ANTLR makes the automaton's start state
    automaton = lexer._interp
    source = None, characters  # with no lexer here, a new token does not ask it for its line
    data = characters.data

    tokens: list[Token] = []
    position = line_start = 0
    line_number = 1
    while position < len(data):
        state, end = _longest_match(automaton, characters, position)
        is_skipped = state.lexerActionExecutor is not None  # our only action is `-> skip`
        if not is_skipped:
            token_type = state.prediction
            token = CommonToken(source, token_type, Token.DEFAULT_CHANNEL, position, end - 1)
            token.tokenIndex = len(tokens)
            token.line, token.column = line_number, position - line_start
            token.text = text[position:end]
            tokens.append(token)
        if data[position] == _NEWLINE:  # in our grammars, a newline is always a token by itself
            line_number, line_start = line_number + 1, end
        position = end

    end_of_file = CommonToken(source, Token.EOF, Token.DEFAULT_CHANNEL, position, position - 1)
    end_of_file.tokenIndex, end_of_file.text = len(tokens), "<EOF>"
    end_of_file.line, end_of_file.column = line_number, position - line_start
    return _TokenList(lexer, [*tokens, end_of_file])


def _longest_match(automaton: Any, characters: "_Characters", start: int) -> tuple[Any, int]:
    """The last accepting state that the text at `start` leads to, and where its token ends.

    There is always one, because each grammar has a token for every single character.
    """
    data, dead_end = characters.data, automaton.ERROR
    state = accepting = automaton.decisionToDFA[0].s0  # the start state
    end = start + 1
    for position in range(start, len(data)):
        character = data[position]
        next_state = state.edges and state.edges[character]
        if next_state is None:  # ANTLR works out an edge when it is first needed
            next_state = automaton.computeTargetState(characters, state, character)
        if next_state is dead_end:
            break
        state = next_state
        if state.isAcceptState:
            accepting, end = state, position + 1
    return accepting, end


class _Characters(InputStream):
    """The characters for the lexer. A token's text is always taken from the real source.

    The lexer matches an odd space as a plain one, and any other character beyond ASCII as `?`. Our
    grammars treat all those characters alike, and ANTLR keeps the edges only for ASCII.
    """

    def _loadString(self) -> None:
        self._index = 0
        self.data: Any = self.strdata.translate(TO_PLAIN_SPACES).encode("ascii", "replace")
        self._size = len(self.data)


class _TokenList(CommonTokenStream):
    """A stream that already has all its tokens, so it never has to ask the lexer for more."""

    def __init__(self, lexer: Any, tokens: list[Token]) -> None:
        super().__init__(lexer)
        # The end of the file is there twice, so that the parser can look past it.
        self.tokens = [*tokens, tokens[-1]]
        self.index = 0
        self.fetchedEOF = True

    def LT(self, k: int) -> Any:
        """Look ahead. 1 gives the next token, and -1 the one before it."""
        return self.tokens[self.index + k - 1 if k > 0 else self.index + k]

    def LA(self, i: int) -> Any:
        """Look ahead to a token's type. The parser only does that forwards."""
        return self.tokens[self.index + i - 1].type

    def consume(self) -> None:
        """Move on by one token."""
        self.index += 1

    def seek(self, index: int) -> None:
        """Go back to a token, after looking ahead."""
        self.index = index
