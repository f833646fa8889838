"""Joins the lines of a Paris source where a string or an operand runs on to the next."""

import re

from tassembler.source.text import INNER_BREAK, Line
from tvm.bytecode.instructions import Op, Operand, Role

STRING_REST = r'(?:[^"\\]|\\.?)*+'
# EWVM ends a string at \" too. Until the string is read, this stands in for that backslash.
FINAL_BACKSLASH = "\0"
# Code up to a comment, or up to a string that does not end on the line.
_CODE = re.compile(rf'(?:[^"#/]|/(?!/)|"{STRING_REST}")*+')
_WORD = re.compile(rf'"{STRING_REST}"|[^\s,":]++(?:\s*:)?')


class LineJoiner:
    def __init__(self, ops: dict[str, list[Op]], c_escapes: bool) -> None:
        self.ops = ops
        self.c_escapes = c_escapes
        self.in_string = False
        self.missing: tuple[Operand, ...] = ()  # what the latest instruction still lacks

    def join(self, lines: list[str]) -> list[Line]:
        groups: list[tuple[int, list[str]]] = []
        last_code = ""
        for number, text in enumerate(lines, 1):
            was_in_string = self.in_string
            text, code, words = self._scan(text)
            if was_in_string or (self.missing and words and self._is_operand(words[0])):
                first, parts = groups[-1]
                parts[-1] = last_code  # a comment there would swallow the rest
                parts += [""] * (number - first - len(parts)) + [text]
            elif words or self.in_string or (text.strip() and not self.missing):
                groups.append((number, [text]))
                self.missing = ()
            else:
                continue
            last_code = code
            self._note_operands(words)
        return [Line(number, INNER_BREAK.join(parts)) for number, parts in groups]

    def _scan(self, text: str) -> tuple[str, str, list[str]]:
        """The line, the line without its comment, and its words."""
        opening = '"' if self.in_string else ""
        end = _code_end(opening + text)
        # Within a string that spans lines, a pair of \" is still taken as two quotes.
        may_end_so = not self.c_escapes and (not opening or text.count('\\"') % 2)
        if may_end_so and (opening + text)[end:].startswith('"'):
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
        if word.endswith(":"):
            return False
        if self.missing[0].role == Role.TARGET:
            return word.lower() not in self.ops
        return not word[0].isalpha()

    def _note_operands(self, words: list[str]) -> None:
        for word in words:
            takes_label = self.missing and self.missing[0].role == Role.TARGET
            if self.missing and not word.endswith(":") and (takes_label or self._is_operand(word)):
                self.missing = self.missing[1:]
            else:
                ops = self.ops.get(word.lower())
                self.missing = ops[0].operands if ops else ()


def _code_end(text: str) -> int:
    match = _CODE.match(text)
    return match.end() if match else 0
