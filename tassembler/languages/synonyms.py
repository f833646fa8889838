"""The mnemonic that was probably meant. Spelling alone would answer EQ with its opposite, NOTEQ."""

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
_TYPES = {"i": ["i"], "d": ["d", "f"], "f": ["f", "d"], "s": ["s"], "b": ["b"]}
_TYPED = (
    r"(?P<stem>\w+)[._](?P<type>[idf])",
    r"(?P<type>[idfsb])(?P<stem>\w+)",
    r"(?P<stem>\w+)(?P<type>[idfs])",
)


def meant(word: str, mnemonics: list[str]) -> list[str]:
    known = {mnemonic.lower(): mnemonic for mnemonic in mnemonics}
    word = word.lower()[:60]
    typed = (found.group("stem", "type") for form in _TYPED if (found := re.fullmatch(form, word)))
    for stem, type in [(word, ""), *typed]:
        if row := next((row for row in map(str.split, _MEANINGS.split("\n")) if stem in row), None):
            # If the machine lacks the operation, a word that looks alike would only mislead.
            return [known[name] for name in _in_row(row, type, known)]
    longer = [name for name in known if _abbreviates(word, name)]
    near = min(longer, key=len, default=None) or closest(word, known)
    return [known[near]] if near and not _negates(word, near) else []


def _in_row(row: list[str], type: str, known: dict[str, str]) -> list[str]:
    letters = _TYPES[type] if type else ["i", "d", "f", "s", "b"]
    for stem in row:
        forms = [form for x in letters for form in (x + stem, stem + x, f"{stem}.{x}")]
        # Paris and the MVD leave the type off their instructions for integers.
        forms = [stem, *forms] if type in ("", "i") or stem in ("concat", "not") else forms
        if found := [form for form in forms if form in known and form != "fconst"]:  # f for false
            return found[:1] if type or found[0] == stem else found
    return []


def _abbreviates(word: str, name: str) -> bool:
    letters = iter(name)
    is_near = word[0] == name[0] and len(name) - len(word) <= len(word) // 2
    return is_near and all(letter in letters for letter in word) and not _negates(word, name)


def _negates(one: str, other: str) -> bool:
    return (
        bool(re.search("not|neq", one)) != bool(re.search("not|neq", other))
        and "eq" in one
        and "eq" in other
    )
