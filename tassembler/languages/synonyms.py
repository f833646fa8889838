"""Finds the mnemonic that a student probably meant, when they wrote one that does not exist.

Spelling alone is not enough. The nearest spelling to `EQ` may be `NOTEQ`, which is its opposite. So
the word's meaning is looked up first, in a table of the names that other machines use.
"""

import re

from tassembler.source.spelling import closest

# Each row names one operation. A word belongs to the first row that has it, and where a machine
# has several of a row's words, the first is the one.
_MEANINGS = """
    equal eq ceq equals equ cmpeq
    noteq neq cdif ne notequal nequal dif diff cmpne cneq cne
    less lt inf cme lessthan cmplt
    lesseq leq infeq cmeq le lte lessequal cmple
    gt sup cma greater greaterthan cmpgt
    greatereq geq supeq cmaq ge gte greaterequal cmpge
    add plus sum
    sub minus subtract
    mul mult times multiply
    div divi divide
    mod rem modulo
    inv uminus neg negate
    not neg lnot
    concat add cat join
    jump jmp goto
    jumpf jz jf jmpf jumpz jmpz jumpfalse
    jumpt jt jmpt jnz jumpnz jmpnz jumptrue
    halt hlt stop end exit quit
    ret return
    nop null noop
    print prn write show
    read rd input scan
    const push ldc
    load ldv ld
    store str st
    drop pop
"""
# The letters that stand for a type, each with the letters that a machine may use for that type.
_TYPE_LETTERS = {"": "idfsb", "i": "i", "d": "df", "f": "fd", "s": "s", "b": "b"}
# The ways to join an operation and a type: `add.i`, `iadd` and `addi`.
_TYPED_FORMS = (
    r"(?P<stem>\w+)[._](?P<type>[idf])",
    r"(?P<type>[idfsb])(?P<stem>\w+)",
    r"(?P<stem>\w+)(?P<type>[idfs])",
)


def meant(word: str, mnemonics: list[str]) -> list[str]:
    """The mnemonics that a word may stand for. There are several if it leaves the type open."""
    known = {mnemonic.lower(): mnemonic for mnemonic in mnemonics}
    word = word.lower()[:60]
    for stem, type_letter in _readings(word):
        if synonyms := _synonyms_of(stem):
            # If the machine lacks this operation, a word that only looks alike would mislead.
            return [known[name] for name in _known_forms(synonyms, type_letter, known)]
    longer = [name for name in known if _abbreviates(word, name)]
    near = min(longer, key=len, default=None) or closest(word, known)
    if near is None or _are_opposites(word, near):
        return []
    return [known[near]]


def _readings(word: str) -> list[tuple[str, str]]:
    """The ways to read a word as an operation and a type. In the first, it has no type."""
    matches = (re.fullmatch(form, word) for form in _TYPED_FORMS)
    return [(word, ""), *((found["stem"], found["type"]) for found in matches if found)]


def _synonyms_of(stem: str) -> list[str]:
    rows = (line.split() for line in _MEANINGS.split("\n"))
    return next((row for row in rows if stem in row), [])


def _known_forms(synonyms: list[str], type_letter: str, known: dict[str, str]) -> list[str]:
    """The machine's mnemonics for the first of the synonyms that it has."""
    for stem in synonyms:
        # Paris and the MVD leave the type off their instructions for integers.
        may_be_bare = type_letter in ("", "i") or stem in ("concat", "not")
        forms = [stem] if may_be_bare else []
        for letter in _TYPE_LETTERS[type_letter]:
            forms += letter + stem, stem + letter, f"{stem}.{letter}"
        found = [form for form in forms if form in known and form != "fconst"]  # its f is for false
        if found and (type_letter or found[0] == stem):
            return found[:1]
        if found:
            return found
    return []


def _abbreviates(word: str, name: str) -> bool:
    """Whether a word is a name with a few of its letters left out."""
    if word[0] != name[0] or len(name) - len(word) > len(word) // 2:
        return False
    letters = iter(name)  # each search goes on where the last one stopped
    return all(letter in letters for letter in word) and not _are_opposites(word, name)


def _are_opposites(one: str, other: str) -> bool:
    """Whether one word tests for equal values, and the other for different ones."""
    are_both_tests = "eq" in one and "eq" in other
    return are_both_tests and _is_negated(one) != _is_negated(other)


def _is_negated(word: str) -> bool:
    return "not" in word or "neq" in word
