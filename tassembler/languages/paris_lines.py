"""Joins the lines of a Paris source where a string or an operand runs on to the next line.

pushi          These two lines of the file become one `Line`, with an INNER_BREAK between
  42           them. The parser can then work a line at a time, as for the other languages.
"""

import re

from tassembler.source.text import INNER_BREAK, Line, Span
from tvm.bytecode.instructions import Op, Operand, Role

STRING_REST = r'(?:[^"\\]|\\.?)*+'  # what follows a string's opening quote, up to its closing one
# On EWVM a backslash escapes nothing, so \" may end a string. The lexer would not see that. So this
# character takes the place of such a backslash, until the string's value is worked out.
FINAL_BACKSLASH = "\0"
# Code up to a comment, or up to a string that does not end on the line.
_CODE = re.compile(rf'(?:[^"#/]|/(?!/)|"{STRING_REST}")*+')
_WORD = re.compile(rf'"{STRING_REST}"|[^\s,":]++(?:\s*:)?')


class LineJoiner:
    """Goes through the lines, and remembers whether a string or an instruction is unfinished."""

    def __init__(self, ops: dict[str, list[Op]], c_escapes: bool) -> None:
        self.ops = ops
        self.c_escapes = c_escapes
        self.in_string = False
        self.missing: tuple[Operand, ...] = ()  # what the latest instruction still lacks
        # The comments that stood between a mnemonic and its operand. The parser never sees them.
        self.comments_before_operands: list[Span] = []

    def join(self, lines: list[str]) -> list[Line]:
        """The lines to parse."""
        groups: list[tuple[int, list[str]]] = []  # a line's number, and the texts that it joins
        last_code = ""
        comments: list[Span] = []  # those since the latest word
        for number, text in enumerate(lines, 1):
            was_in_string = self.in_string
            text, code, words = self._scan(text)
            starts_with_operand = self.missing and words and self._is_operand(words[0])
            if starts_with_operand:
                self.comments_before_operands += comments
            if words:
                comments = []
            if len(code) < len(text):
                comments.append((number, len(code), len(text) - len(code)))

            if was_in_string or starts_with_operand:
                first, parts = groups[-1]
                parts[-1] = last_code  # a comment there would swallow the rest
                skipped_lines = [""] * (number - first - len(parts))
                parts += [*skipped_lines, text]
            elif words or self.in_string or (text.strip() and not self.missing):
                groups.append((number, [text]))
                self.missing = ()
            else:  # a blank line, or a comment before an operand
                continue
            last_code = code
            self._note_operands(words)
        return [Line(number, INNER_BREAK.join(parts)) for number, parts in groups]

    def _scan(self, text: str) -> tuple[str, str, list[str]]:
        """The line, the line without its comment, and its words."""
        opening = '"' if self.in_string else ""  # a string that runs on is read as if it began here
        end = _code_end(opening + text)
        # Within a string that spans lines, a pair of \" is still taken as two quotes.
        may_end_in_backslash = not self.c_escapes and (not opening or text.count('\\"') % 2)
        has_unclosed_string = (opening + text)[end:].startswith('"')
        if may_end_in_backslash and has_unclosed_string:
            text = text.replace('\\"', FINAL_BACKSLASH + '"')
            end = _code_end(opening + text)
        scanned = opening + text
        self.in_string = scanned[end : end + 1] == '"'
        code = text if self.in_string else scanned[len(opening) : end]
        words = _WORD.findall(scanned, 0, end)
        if self.in_string and not words:
            words = ['"']
        return text, code, words

    def _is_operand(self, word: str) -> bool:
        """Whether a word can be the operand that is missing."""
        if word.endswith(":"):
            return False
        if self.missing[0].role == Role.TARGET:
            return word.lower() not in self.ops
        return not word[0].isalpha()

    def _note_operands(self, words: list[str]) -> None:
        """Work out which operands are still missing after these words."""
        for word in words:
            takes_label = self.missing and self.missing[0].role == Role.TARGET
            if self.missing and not word.endswith(":") and (takes_label or self._is_operand(word)):
                self.missing = self.missing[1:]
            else:
                ops = self.ops.get(word.lower())
                self.missing = ops[0].operands if ops else ()


def _code_end(text: str) -> int:
    """Where a line's comment, or its unclosed string, starts."""
    match = _CODE.match(text)
    return match.end() if match else 0
