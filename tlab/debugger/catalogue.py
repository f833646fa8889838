"""Describes for the page what never changes: the machines, their instructions, and the examples.

The page asks for the catalogue once, when it starts. It fills the menus, the tooltips, the
completions and the list of instructions from it.
"""

import re
from pathlib import Path
from typing import Any

from tassembler.languages import detection
from tlab.compiler.for_machines import is_c
from tvm import machines
from tvm.bytecode.instructions import Flow, InstructionSet, Op, Role

# A student who searches the instructions knows what one should do, but not what this machine calls
# it. So an instruction is also found by the words for where control goes after it...
_KEYWORDS_OF_FLOW = {
    Flow.JUMP: "jump goto branch loop unconditional",
    Flow.BRANCH: "jump goto branch loop conditional if while",
    Flow.CALL: "call function procedure subroutine",
    Flow.RETURN: "return function procedure subroutine",
    Flow.STOP: "stop halt exit quit end",
}
# ...and by the synonyms of the phrases in its description.
_SYNONYMS = {
    "print": "write output show display",
    "read": "input scan",
    "add": "plus sum addition +",
    "subtract": "minus difference subtraction -",
    "multiply": "times product multiplication *",
    "divide": "quotient division /",
    "remainder": "modulo modulus %",
    "negate": "negative minus sign",
    "change the sign": "negate negative minus",
    "a < b": "compare comparison less smaller than",
    "a <= b": "compare comparison less smaller than or equal",
    "a > b": "compare comparison greater bigger than",
    "a >= b": "compare comparison greater bigger than or equal",
    "equal": "compare comparison equals ==",
    "the same": "compare comparison equals ==",
    "differ": "compare comparison not equal different !=",
    "push the global": "load variable",
    "push global": "load variable",
    "push the cell": "load variable",
    "push the value": "load variable",
    "push gp[n]": "load global variable",
    "push fp[n]": "load local variable argument",
    "push fp[k]": "load local variable argument",
    "push m[m]": "load variable",
    "pop into": "store assign variable",
    "push the integer": "constant literal",
    "push the real": "constant literal",
    "copy the top": "duplicate",
    "drop n": "pop discard remove",
    "drop the top": "pop discard remove",
    "exchange": "swap",
    "join": "concatenate append",
    "convert": "cast conversion",
    "fraction": "convert cast conversion truncate",
    "real": "float double",
    "reals": "float double",
    "make a heap block": "allocate malloc new array",
    "do nothing": "nop",
}


def _find_examples() -> dict[str, Path]:
    here = Path(__file__).parent
    inputs = here / "inputs"  # a wheel carries the examples beside this file
    if not inputs.is_dir():
        inputs = here.parents[1] / "inputs"  # in a checkout they are at the top
    return {path.name: path for path in inputs.glob("*/examples/*") if _is_program(path)}


def _is_program(path: Path) -> bool:
    """Tell an example's program from the other files in its folder, such as its output."""
    language = path.parts[-3]
    if language == "c":
        return is_c(path.name)
    return bool(detection.by_suffix(path.name))


EXAMPLES = _find_examples()  # by file name


def catalogue() -> dict[str, Any]:
    """The reply to the action "catalogue"."""
    return {
        "machines": [_machine(name) for name in machines.NAMES],
        "c": _examples([name for name in EXAMPLES if is_c(name)]),
    }


def _machine(name: str) -> dict[str, Any]:
    table = machines.instruction_set(name)
    # For each word that the mouse may rest on, the instructions that its tooltip describes.
    help: dict[str, list[list[str]]] = {}
    for op in table.ops:
        word = op.mnemonic.split()[-1].lower()
        help.setdefault(word, []).append(_form(op))
    help |= {alias.lower(): help[meant.lower()] for alias, meant in table.aliases.items()}
    return {
        "name": name,
        "title": detection.TITLES[name].removeprefix("the ").removesuffix(" machine"),
        "suffix": detection.suffix_of(name),
        "profiles": [profile for profile in table.profiles if profile],
        "help": help,
        "instructions": [_instruction(op, table) for op in table.ops],
        **_examples([example for example in EXAMPLES if detection.by_suffix(example) == name]),
    }


def _instruction(op: Op, table: InstructionSet) -> dict[str, Any]:
    return {
        "name": op.mnemonic,
        "form": _form(op),
        "takesLabel": any(operand.role == Role.TARGET for operand in op.operands),
        "keywords": _keywords(op, table),
    }


def _keywords(op: Op, table: InstructionSet) -> list[str]:
    """The words that a search finds an instruction by, besides those that the page shows."""
    description = op.description
    # A description such as "INF for reals" starts with another instruction, which says the rest.
    first_word = description.split()[0].rstrip(",")
    if first_word in table.by_name:
        description += " " + table.by_name[first_word].description

    keywords = _KEYWORDS_OF_FLOW.get(op.flow, "").split()
    for phrase, synonyms in _SYNONYMS.items():
        as_whole_words = rf"(?<!\w){re.escape(phrase)}(?!\w)"
        if re.search(as_whole_words, description, re.IGNORECASE):
            keywords += synonyms.split()
    keywords += [alias.lower() for alias, meant in table.aliases.items() if meant == op.mnemonic]
    return keywords


def _form(op: Op) -> list[str]:
    """How an instruction is written, its effect on the stack, and what it does."""
    return [op.usage, op.effect, op.description]


def _examples(names: list[str]) -> dict[str, Any]:
    """The examples' names, and the text of the shortest, which an empty page starts on."""
    names = sorted(names)
    texts = (EXAMPLES[name].read_text("utf-8") for name in names)
    return {"examples": names, "starter": min(texts, key=lambda text: text.count("\n"))}
