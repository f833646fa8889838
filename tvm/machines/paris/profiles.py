"""The rules on which the Paris machines in use disagree. A profile is a row of this data."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

DIALECT_NOTE = "dialect"  # the topic of the warning that a guessed profile has decided a result
DOUBLE = 53  # as `integer_bits`: there is one type of number, a double


class Profile:
    """The attributes here are the French manual's machine. Other profiles list what differs."""

    title = "the classic machine"
    integer_bits = 63
    reals_take_integers = False
    single_precision = False
    real_notation = "ocaml"  # or "c", "javascript"
    dup_copies_block = True  # else the top cell, n times
    return_resets_sp = True
    pushsp_offset = 0
    store_above_sp = "warn"  # or "fault", "grow"
    load_above_sp = "warn"  # or "fault", "undefined"
    may_pop_below_fp = True
    may_run_past_end = False
    strings_equal_by_content = True
    equal_on_two_types = "zero"  # or "fault", "value"
    ordered_types: tuple[str, ...] = ("int", "real", "string")
    number_in_string = "whole"  # or "prefix", "prefix or zero"
    jz_takes_anything = False
    new_cell: int | None = 666
    end_of_input_is_empty = False
    labels_ignore_case = False
    labels_may_be_undefined = False
    c_escapes = True  # else only \n
    stack_size = 10_000
    call_depth = 100

    def __init__(self, name: str, **rules: object) -> None:
        self.name = name
        for rule, value in rules.items():
            getattr(self, rule)  # a misspelt rule fails here
            setattr(self, rule, value)


_MINHO = {
    "reals_take_integers": True,
    "may_pop_below_fp": False,
    "may_run_past_end": True,
    "strings_equal_by_content": False,
    "stack_size": 1_000_000,
    "call_depth": 1_000_000,
}

# A profile's position here is its number in the .tbc file.
PROFILES = {
    "classic": Profile("classic"),
    "classic-pt": Profile(
        "classic-pt",
        title="the Portuguese manual's machine",
        strings_equal_by_content=False,
        equal_on_two_types="fault",
        ordered_types=("int",),
    ),
    "vms": Profile(
        "vms",
        title="vms",
        integer_bits=32,
        single_precision=True,
        real_notation="c",
        store_above_sp="fault",
        load_above_sp="fault",
        ordered_types=("int", "real"),
        number_in_string="prefix or zero",
        new_cell=0,
        end_of_input_is_empty=True,
        labels_may_be_undefined=True,
        **_MINHO,
    ),
    "ewvm": Profile(
        "ewvm",
        title="EWVM",
        integer_bits=DOUBLE,
        real_notation="javascript",
        dup_copies_block=False,
        return_resets_sp=False,
        pushsp_offset=-1,
        store_above_sp="grow",
        load_above_sp="undefined",
        equal_on_two_types="value",
        ordered_types=("int",),
        number_in_string="prefix",
        jz_takes_anything=True,
        new_cell=None,
        labels_ignore_case=True,
        c_escapes=False,
        **_MINHO,
    ),
}


def profile_that_allows(guessed: Profile, allows: Callable[[Profile], object]) -> str:
    """Advice that names another profile under which the program would go on, if there is one."""
    for name in ("ewvm", "classic", "vms", "classic-pt"):  # the most used first
        if PROFILES[name] is not guessed and allows(PROFILES[name]):
            return f"{PROFILES[name].title} allows this; use --profile {name}"
    return ""
