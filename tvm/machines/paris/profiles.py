"""The dialects of the Paris machine, which are called profiles.

The Paris machines that courses use disagree on about twenty rules. For example, `DUP 2` copies the
top two cells on the classic machine, but copies the top cell twice on EWVM. Each rule is an
attribute of `Profile`, and other code tests the attribute:

    if machine.profile.dup_copies_block: ...

If the user names no profile, the assembler guesses one. An error may then be due to a wrong guess,
so its message says if another profile would have allowed the operation.
"""

from __future__ import annotations

from tvm.base.startup import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Callable

# The `warn_once` topic of the warning that a result would differ on EWVM.
DIALECT_NOTE = "dialect"
# The topics of the warnings that EWVM would stop with an error, where we go on. One is for each of
# these instructions. handlers/moving.py says when each is given.
FAILURES_ON_EWVM = ("STOREN", "DUP", "PADD", "FREE")
# The value of `integer_bits` for a machine whose only type of number is a double.
DOUBLE = 53


class Profile:
    """The rules of one dialect.

    The values here are those of the French manual's machine. Other profiles list what differs.
    """

    title = "the classic machine"  # how messages refer to it

    # Numbers
    integer_bits = 63
    reals_take_integers = False  # whether FADD and the like accept an int
    single_precision = False  # whether reals have 32 bits, not 64
    real_notation = "ocaml"  # or "c", "javascript"

    # The stack
    dup_copies_block = True  # DUP n copies the top n cells; if False, the top cell n times
    return_resets_sp = True  # whether RETURN puts sp back at fp
    pushsp_offset = 0  # PUSHSP pushes sp plus this
    store_above_sp = "warn"  # or "fault", or "grow" if the stack grows to include the cell
    load_above_sp = "warn"  # or "fault", or "undefined" if the cell at sp reads as undefined
    may_pop_below_fp = True
    stack_size = 10_000
    call_depth = 100

    # Comparisons and jumps
    strings_equal_by_content = True  # if False, EQUAL compares their addresses
    # What EQUAL does with values of two types: it gives "zero", is a "fault", or compares numbers
    # by "value".
    equal_on_two_types = "zero"
    ordered_types: tuple[str, ...] = ("int", "real", "string")  # for INF, SUP and the like
    jz_takes_anything = False  # if False, JZ needs an int
    may_run_past_end = False  # whether running past the last instruction is a normal end

    # The heap, strings and input
    new_cell: int | None = 666  # the value in each cell of a new block
    # What ATOI and ATOF read: the "whole" string, a "prefix" of it, or "prefix or zero", which
    # gives 0 if the string does not start with a number.
    number_in_string = "whole"
    atoi_reads_hexadecimal = False  # whether ATOI reads "0x1A" as 26
    end_of_input_is_empty = False  # whether READ then gives an empty string, and no error

    # The source
    labels_ignore_case = False
    labels_may_be_undefined = False
    c_escapes = True  # if False, \n is the only escape in a string

    def __init__(self, name: str, **rules: object) -> None:
        self.name = name
        for rule, value in rules.items():
            getattr(self, rule)  # a misspelt rule fails here
            setattr(self, rule, value)


# The rules that vms and EWVM share. Both come from the University of Minho.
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
        atoi_reads_hexadecimal=True,
        jz_takes_anything=True,
        new_cell=None,
        labels_ignore_case=True,
        c_escapes=False,
        **_MINHO,
    ),
}


def profile_that_allows(guessed: Profile, allows: Callable[[Profile], object]) -> str:
    """Advise the user to try another profile, under which the program would go on.

    `allows` tests a profile. If no other profile passes the test, the advice is empty.
    """
    for name in ("ewvm", "classic", "vms", "classic-pt"):  # the most used first
        other = PROFILES[name]
        if other is not guessed and allows(other):
            return f"{other.title} allows this; use --profile {name}"
    return ""
