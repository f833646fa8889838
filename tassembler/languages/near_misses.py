"""Reports a line that is not what the grammar or the instruction table allows.

"Syntax error" helps nobody. So each function here looks for the mistakes that students often make,
such as curly quotes from a word processor, and names the likely cause.
"""

import re
from collections.abc import Container

from antlr4 import Token

from tassembler.languages.common import Language
from tassembler.source.text import INNER_BREAK, Line
from tvm.base.encoding import shorten
from tvm.bytecode.instructions import Op, Role

CURLY_QUOTES = "\u201c\u201d\u201e\u2018\u2019\xab\xbb"
DASHES = "\u2010\u2011\u2012\u2013\u2014\u2212"
_OPERAND_NAMES = {
    Role.TARGET: "a label",
    Role.REAL: "a number",
    Role.STRING: "a string",
    Role.NAME: "a name",
}
Explanation = tuple[str, str]  # a message and its help


# A line that the parser gave up


def syntax_error(language: Language, line: Line, token: Token) -> None:
    """Report a syntax error. `token` is the one at which the parser stopped."""
    if _report_missing_quotes(language, line, token.column):
        return
    if _report_decimal_comma(language, line, token.column):
        return
    before, after = line.text[: token.column], line.text[token.column + len(token.text) :]
    message, help = _explain_quote(token.text) or _explain(token.text, before, after)
    error = language.report.error(line.span(token), message, help)
    first_line_opens_a_string = before.partition(INNER_BREAK)[0].count('"') % 2 == 1
    if first_line_opens_a_string and error.span[0] > line.number:
        error.note = f"a string on line {line.number} runs on; does it lack its closing quote?"


def _explain_quote(found: str) -> Explanation | None:
    """Explain a token that starts with a quote, if the quote is what is wrong."""
    if found[0] in CURLY_QUOTES:
        return f"{found[0]} is a curly quote", 'strings take straight quotes: "like this"'
    if found[0] == "'":
        return "a single quote cannot start a string", 'strings take double quotes: "like this"'
    is_closed = len(found) > 1 and found[-1] == '"' and found[-2] != "\\"
    if found[0] != '"' or is_closed:
        return None
    if any(quote in found for quote in CURLY_QUOTES):
        return "this string ends in a curly quote", 'end it with a straight quote: "'
    return "this string has no closing quote", 'end it with "; inside it, write \\" for a quote'


def _explain(found: str, before: str, after: str) -> Explanation:
    """Explain any other token, from the text before it and after it on its line."""
    first = found[0]
    if first in DASHES:
        return f"{first} is a typographic dash", "type a plain minus: -"
    if first == "\n":
        if "," in before and not before.rstrip().endswith(","):
            return "the line ends too early", "a list of labels ends in a colon: a, b: ..."
        return f"something is missing after {shorten(before.split()[-1])}", ""
    if first.isdigit() and not before:
        if re.match(r"\s*:", after) and not found.isdigit():
            return "a label cannot start with a digit", ""
        return f"{shorten(found)} looks like a line number", "remove it; a line starts with a name"
    if first.isalpha() and not first.isascii():
        return f"a name cannot hold the letter {first}", "use unaccented letters, digits and _"
    if first == ":" and ":" in before:
        return "a line has only one colon", "separate its labels with commas: a, b: ..."
    if first == ":":
        return "unexpected colon", "a label is one word, at the start of its line"
    if first == "/" and after.startswith("*"):
        return "there are no /* */ comments", "start a comment with //"
    return f"unexpected {shorten(found)}", ""


# Two mistakes that show in many ways. Each function tells whether it has reported its mistake.


def _report_missing_quotes(language: Language, line: Line, offset: int) -> bool:
    """As in `sconst Hello, world`. Whatever goes wrong after the mnemonic, this is the cause."""
    mnemonics = _mnemonics_that_take(Role.STRING, language)
    if not mnemonics:
        return False
    mnemonic = re.search(rf"(?i)(?<![\w'])(?:{mnemonics})\s+(?=[^\s:'{CURLY_QUOTES}])", line.text)
    if not mnemonic or mnemonic.start() > offset:
        return False
    text = re.split(r"\s//", line.text[mnemonic.end() :])[0].rstrip()
    if not text or text.startswith("//") or '"' in text:
        return False
    span, shown = line.span_at(mnemonic.end(), len(text)), shorten(text)
    language.report.error(
        span, f"expected a string, found {shown}", f'write it in quotes: "{shown}"'
    )
    return True


def _report_decimal_comma(language: Language, line: Line, offset: int) -> bool:
    """As in `dconst 2,5`, when the comma is at this offset."""
    start = len(line.text[:offset].rstrip("0123456789"))
    number = re.compile(r"\d+,\d+").match(line.text, start)
    if not number or line.text[offset] != ",":
        return False
    message = "a real number takes a decimal point, not a comma"
    help = f"write {shorten(number[0].replace(',', '.'))}"
    language.report.error(line.span_at(start, len(number[0])), message, help)
    return True


def _takes(op: Op, role: str) -> bool:
    return any(kind.role == role for kind in op.operands)


def _mnemonics_that_take(role: str, language: Language) -> str:
    """A pattern for the mnemonics that have this kind of operand."""
    return "|".join(op.mnemonic for op in language.table.ops if _takes(op, role))


# An instruction that the table does not have


def unknown_mnemonic(
    language: Language,
    line: Line,
    mnemonic: Token,
    operands: list[Token],
    label_keys: Container[str],
) -> None:
    """Report a word that is no instruction."""
    word, next_word = mnemonic.text, operands[0].text if operands else ""

    def help() -> str:
        if language.label_key(word) in label_keys:
            return f"{word} is a label; only an instruction that takes a label can name it"
        return _help_on_punctuation(language, word, next_word) or _help_on_spelling(language, word)

    language.report.error(line.span(mnemonic), f"unknown instruction {shorten(word)}", help)


def _help_on_punctuation(language: Language, word: str, next_word: str) -> str:
    """The word may lack a colon after it, or a space inside it."""
    if next_word.lower() in language.ops:
        return f"if {word} is a label, put a colon after it"
    joined = re.fullmatch(r"([a-zA-Z]+)(\d+)", word[:80])
    if joined and joined[1].lower() in language.ops:
        return f"put a space before the operand: {joined[1]} {joined[2]}"
    jumps = _mnemonics_that_take(Role.TARGET, language)
    if re.search(rf"(?i:\b(?:{jumps}))[ \t,]+{re.escape(word)}\b", language.report.source.text):
        return f"if {word} is a label, put a colon after it"
    return ""


def _help_on_spelling(language: Language, word: str) -> str:
    """The word may stand for one of our mnemonics, or be one of another machine's."""
    from tassembler.languages.detection import TITLES, machine_with
    from tassembler.languages.synonyms import meant

    parts = []
    if word.lower() in language.missing_instructions:
        parts.append(language.missing_instructions[word.lower()])
    elif names := meant(word, [op.mnemonic for op in language.table.ops]):
        parts.append(f"did you mean {' or '.join(names)}?")
    if other := machine_with(word):
        parts.append(f"{word} belongs to {TITLES[other]} (--machine {other})")
    return " ".join(parts)


def wrong_operand_count(
    language: Language, line: Line, ops: list[Op], mnemonic: Token, operands: list[Token]
) -> None:
    """Report an instruction with too few or too many operands. `ops` are its rows in the table."""
    longest = max(ops, key=lambda op: len(op.operands))
    most = len(longest.operands)
    report, usage = language.report, "write " + " or ".join(op.usage for op in ops)
    if _takes(longest, Role.STRING) and _report_missing_quotes(language, line, mnemonic.column):
        return
    if len(operands) < most:
        missing = _OPERAND_NAMES.get(longest.operands[len(operands)].role, "an integer")
        needs = f"{most} operands" if most > 1 else missing
        report.error(line.span(mnemonic), f"{longest.mnemonic} needs {needs}", usage)
        return
    extra = operands[most]
    if extra.text.lower() in language.ops:
        help = f"move {extra.text} to the next line"
        report.error(line.span(extra), "only one instruction goes on a line", help)
    elif not _report_decimal_comma(language, line, extra.column - 1):
        takes = ("no operand", "one operand", "two operands")[most]
        report.error(line.span(extra), f"{longest.mnemonic} takes {takes}", usage)
