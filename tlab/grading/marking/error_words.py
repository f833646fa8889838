"""Finds the words with which a line speaks of an error.

The languages are those of the courses: English, Portuguese, French, Spanish and Romanian. These
lists can never be complete, and they need not be. A line without such words is not taken for
harmless. It is only left for the teacher to judge.
"""

import re
import unicodedata
from functools import lru_cache

# These name an error wherever they stand.
_NAMES_OF_ERRORS = (
    r"err(?:ors?|ores|os?|eurs?)|ero(?:are|ri)|excep[ct]\w+|excec\w+|fatal|panic|problem\w*"
    r"|fail(?:s|ed|ures?)?|falh\w+|fall(?:os?|id[oa])|ech(?:ec|ou\w+)|esuat\w*|abort\w*"
)
# These may also be a value or a type in a dump of tokens or of a tree, as in `type=unknown`.
_COMPLAINTS = (
    r"inv[a]lid\w*|ill?egal\w*|unexpected|inesperad\w+|inattendu\w*|neasteptat\w*"
    r"|expect(?:ed|ing|s)|espera(?:d\w+|va)|attendu\w*|asteptat\w*"
    r"|un(?:declared|defined|known|recogni[sz]ed|supported|terminated|initiali[sz]ed|matched)"
    r"|indefini\w+|descon[oh]\w+|inconnu\w*|ne(?:declarat|definit|cunoscut)\w*|inexist\w+"
    r"|missing|falta\w*|manqu\w+|lips\w+|duplica\w+|redecl\w+|redefin\w+|repetid\w+|already|deja"
    r"|mismatch\w*|incompat\w+|incorre\w+|wrong|errad\w+|erron\w+|bad|malformed|extraneous"
    r"|cannot|can t|could not|unable|imposs?i[bv]\w+|rejected|rejeitad\w+|must|no such|no viable"
    r"|(?:over|under)flow|(?:by|por|par|la) (?:zero|cero|0)|out of (?:range|bounds)|fora d\w+"
    r"|(?:not|nao|non|no|nu|pas) (?:\w+ ){0,2}?(?:found|declar|defin|encontr|exist|valid|allowed"
    r"|permit|enough|trouv|support|suport|initiali|iniciali|recon[hno]|recogni|conform)\w*"
    r"|empty stack|stack (?:is )?empty"
    r"|(?:pilha|pila|pile|stack|stiva) (?:\w+ )?(?:va[zc]ia|vide|goala)"
)
_NAME_PATTERN = re.compile(rf"\b(?:{_NAMES_OF_ERRORS})\b")
_COMPLAINT_PATTERN = re.compile(rf"\b(?:{_COMPLAINTS})\b")
# As in "0 errors", "sem erros", "errors: 0" and "errors=[]", but not "division by 0 error".
_DENIAL = re.compile(
    r"(?<![:.,\w])(?<!\bby )(?<!\bp[ao]r )(?<!\bla )"
    r"(?:0|no|zero|without|sem|nenhu[mn]\w*|sans|aucun\w*|pas d"
    r"|sin|ningun\w*|fara|nao)"
    rf"[ ']+(?:\w+ ){{0,3}}?(?:{_NAMES_OF_ERRORS})\b(?! ?:)"
    rf"|\b(?:{_NAMES_OF_ERRORS})(?: ?\(s\))?(?: \w+){{0,2}}['\"]?"
    r" ?[:=] ?(?:0|none|null|false|\[\])(?![\w:.])"
)
_SUCCESS = re.compile(
    r"\b(?:success\w*|succe[se]\w*|sucesso|exito|reussi\w*|ok|done|finished|completed?"
    r"|conclui\w+|terminad[oa]|termine|fim|(?:good)?bye|adeus)\b"
)
_LONGEST_LINE = 1000


def names_of_errors(line: str) -> frozenset[str]:
    """The words of a line such as `error` and `exception`, unless it says that there is none."""
    return frozenset(_NAME_PATTERN.findall(_plain(line)))


def error_words(line: str) -> frozenset[str]:
    """Those words, and complaints such as `undeclared` and `not found`."""
    return names_of_errors(line) | frozenset(_COMPLAINT_PATTERN.findall(_plain(line)))


def claims_success(line: str) -> bool:
    """Whether a line says that all went well, or only that the program has ended."""
    text = without_accents(line[:_LONGEST_LINE].lower())
    return bool(_SUCCESS.search(text) or _DENIAL.search(text))


@lru_cache(maxsize=1024)
def _plain(line: str) -> str:
    """A line in lower case, without accents or denials, and with `SyntaxError` as two words."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", line[:_LONGEST_LINE])
    return _DENIAL.sub(" ", without_accents(spaced.lower())).replace("'", " ")


def without_accents(text: str) -> str:
    """A text in which `não` has become `nao`."""
    if text.isascii():
        return text
    letters = unicodedata.normalize("NFD", text)
    return "".join(char for char in letters if not unicodedata.combining(char))
