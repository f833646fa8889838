"""Describes for the page what never changes: the machines, their instructions, and the examples.

The page asks for the catalogue once, when it starts. It fills the menus, the tooltips, the
completions and the list of instructions from it.
"""

from pathlib import Path
from typing import Any

from tassembler.languages import detection
from tlab.compiler.for_machines import is_c
from tvm import machines
from tvm.bytecode.instructions import Op, Role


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
        "instructions": [_instruction(op) for op in table.ops],
        **_examples([example for example in EXAMPLES if detection.by_suffix(example) == name]),
    }


def _instruction(op: Op) -> dict[str, Any]:
    takes_label = any(operand.role == Role.TARGET for operand in op.operands)
    return {"name": op.mnemonic, "form": _form(op), "takesLabel": takes_label}


def _form(op: Op) -> list[str]:
    """How an instruction is written, its effect on the stack, and what it does."""
    return [op.usage, op.effect, op.description]


def _examples(names: list[str]) -> dict[str, Any]:
    """The examples' names, and the text of the shortest, which an empty page starts on."""
    names = sorted(names)
    texts = (EXAMPLES[name].read_text("utf-8") for name in names)
    return {"examples": names, "starter": min(texts, key=lambda text: text.count("\n"))}
