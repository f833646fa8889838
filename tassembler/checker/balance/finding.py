"""What `lint` reports. A finding holds only facts, and `wording.py` makes sentences of them."""

from dataclasses import dataclass
from enum import Enum, auto


class Kind(Enum):
    """The ways in which a stack can be out of balance.

    The comment above each kind says what the fields of its `Finding` mean.
    """

    # A turn of a loop starts at `other_address` with `other_depth`, and ends at `address` with
    # `depth`.
    LOOP = auto()
    # Two paths meet at `address`, one with `depth` and the other with the smaller `other_depth`.
    JOIN = auto()
    # The return at `address` finds `depth` cells, and takes only `other_depth`.
    CELLS_LEFT = auto()
    # The return at `address` changes the caller's depth by `depth`. The one at `other_address`, in
    # the same function, changes it by `other_depth`.
    RETURNS_DIFFER = auto()
    # The caller pops `depth` cells right after the call at `address`. It pops `other_depth` after
    # the call of the same function at `other_address`.
    CALLERS_DIFFER = auto()
    # The function that is called at `address` uses `other_depth` arguments. Its return and this
    # caller together pop only `depth` of them.
    ARGUMENTS_LEFT = auto()
    # The instruction at `address` pops `other_depth` cells at a depth of only `depth`.
    # `other_address` is the latest call before it, if there is one.
    POPS_TOO_MANY = auto()
    # The instruction at `address` uses a variable that has been popped. The stack would need
    # `other_depth` cells to hold it, and has only `depth`.
    VARIABLE_POPPED = auto()
    # After `address`, at `depth`, a function goes on into other code at `other_address`, which
    # expects `other_depth`. That address is None if the function runs past the end of the program.
    RUNS_ON = auto()


@dataclass(frozen=True)
class Finding:
    """One place where the stack is out of balance."""

    kind: Kind
    address: int
    other_address: int | None
    depth: int
    other_depth: int
    # The instruction that is most likely to blame. It is the only field that is not certain.
    suspect: int
    # The name of the function that `address` is in, or "" for the main program.
    function: str = ""
    # The name of the function that is called or run into, or "" if there is none.
    other_function: str = ""
