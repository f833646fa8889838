"""Names the likely cause when a line is not what the grammar or the instruction table allows."""

import re

from tassembler.languages.common import Language
from tassembler.source.diagnostics import ERROR
from tassembler.source.text import INNER_BREAK, Line, Word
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


def syntax_error(language: Language, line: Line) -> None:
    token = line.word(line.tree.token)
    offset, length = token.column, len(token.text)
    if not (_reported_unquoted(language, offset) or _reported_decimal_comma(language, offset)):
        message, help = _explain(token.text, line.text[:offset], line.text[offset + length :])
        error = language.report.add(ERROR, (*line.locate(offset), length), message, help)
        if (
            line.text[:offset].partition(INNER_BREAK)[0].count('"') % 2
            and error.span[0] > line.number
        ):
            error.note = f"a string on line {line.number} runs on; does it lack its closing quote?"


def _takes(op: Op, role: str) -> bool:
    return any(kind.role == role for kind in op.operands)


def _reported_unquoted(language: Language, offset: int) -> bool:
    """Whatever goes wrong in text that should be a string, the cause is the missing quotes."""
    line = language.report.line
    names = "|".join(op.mnemonic for op in language.table.ops if _takes(op, Role.STRING))
    found = re.search(rf"(?i)(?<![\w'])(?:{names})\s+(?=[^\s:'{CURLY_QUOTES}])", line.text)
    text = re.split(r"\s//", line.text[found.end() :])[0].rstrip() if found else ""
    if (
        not (names and found and found.start() <= offset and text[:2] not in ("", "//"))
        or '"' in text
    ):
        return False
    message, help = (
        f"expected a string, found {shorten(text)}",
        f'write it in quotes: "{shorten(text)}"',
    )
    language.report.add(ERROR, (*line.locate(found.end()), len(text)), message, help)
    return True


def _reported_decimal_comma(language: Language, offset: int) -> bool:
    line = language.report.line
    start = len(line.text[:offset].rstrip("0123456789"))
    number = re.compile(r"\d+,\d+").match(line.text, start)
    if not number or line.text[offset] != ",":
        return False
    message = "a real number takes a decimal point, not a comma"
    help = f"write {shorten(number[0].replace(',', '.'))}"
    language.report.add(ERROR, (*line.locate(start), len(number[0])), message, help)
    return True


def _explain(found: str, before: str, after: str) -> tuple[str, str]:
    first = found[0]
    if first in CURLY_QUOTES:
        return f"{first} is a curly quote", 'strings take straight quotes: "like this"'
    if first == "'":
        return "a single quote cannot start a string", 'strings take double quotes: "like this"'
    if first == '"' and (len(found) == 1 or found[-1] != '"' or found[-2] == "\\"):
        if any(quote in found for quote in CURLY_QUOTES):
            return "this string ends in a curly quote", 'end it with a straight quote: "'
        return "this string has no closing quote", 'end it with "; inside it, write \\" for a quote'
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


def unknown_mnemonic(language: Language, mnemonic: Word, operands: list[Word]) -> None:
    word = mnemonic.text
    following = operands[0].text if operands else ""
    language.report.error(
        mnemonic, f"unknown instruction {shorten(word)}", lambda: _advice(language, word, following)
    )


def _advice(language: Language, word: str, following: str) -> str:
    from tassembler.languages.detection import TITLES, machine_with
    from tassembler.languages.synonyms import meant

    if language.label_key(word) in language.labels:
        return f"{word} is a label; only an instruction that takes a label can name it"
    if following.lower() in language.ops:
        return f"if {word} is a label, put a colon after it"
    glued = re.fullmatch(r"([a-zA-Z]+)(\d+)", word[:80])
    if glued and glued[1].lower() in language.ops:
        return f"put a space before the operand: {glued[1]} {glued[2]}"
    jumps = "|".join(op.mnemonic for op in language.table.ops if _takes(op, Role.TARGET))
    if re.search(rf"(?i:\b(?:{jumps}))[ \t,]+{re.escape(word)}\b", language.report.source.text):
        return f"if {word} is a label, put a colon after it"
    names = " or ".join(meant(word, [op.mnemonic for op in language.table.ops]))
    advice = [language.wished_for.get(word.lower(), f"did you mean {names}?" if names else "")]
    if other := machine_with(word):
        advice.append(f"{word} belongs to {TITLES[other]} (--machine {other})")
    return " ".join(filter(None, advice))


def wrong_operand_count(
    language: Language, ops: list[Op], mnemonic: Word, found: list[Word]
) -> None:
    fullest = max(ops, key=lambda op: len(op.operands))
    most = len(fullest.operands)
    usage = "write " + " or ".join(op.usage for op in ops)
    if _takes(fullest, Role.STRING) and _reported_unquoted(language, mnemonic.column):
        return
    if len(found) < most:
        missing = _OPERAND_NAMES.get(fullest.operands[len(found)].role, "an integer")
        needs = f"{most} operands" if most > 1 else missing
        language.report.error(mnemonic, f"{fullest.mnemonic} needs {needs}", usage)
    elif found[most].text.lower() in language.ops:
        message = "only one instruction goes on a line"
        language.report.error(found[most], message, f"move {found[most].text} to the next line")
    elif not _reported_decimal_comma(language, found[most].column - 1):
        takes = ("no operand", "one operand", "two operands")[most]
        language.report.error(found[most], f"{fullest.mnemonic} takes {takes}", usage)
