"""The checker's rules for AtomC. A known address is ("global", index) or ("local", offset)."""

from collections.abc import Callable
from typing import Any

from tassembler.checker.rules import Leaving, only
from tassembler.checker.state import UNKNOWN, Failure, State, Value
from tassembler.checker.typed import TypedRules
from tvm.machines.atomc.state import CONVERSIONS

_ZERO = "untouched"  # a global that reads as zero of either type


def _detached(value: Value) -> Value:
    """The value away from its frame, where an address's offset from FP no longer means anything."""
    return value._replace(constant=None) if isinstance(value.constant, tuple) else value


class AtomcRules(TypedRules):
    unpredictable = ("CALL_EXT get_i", "CALL_EXT get_d")
    divisions = ("DIV.i",)
    may_run_past_end = True

    def special(self) -> dict[str, Callable[[State, Any], Any]]:
        by_stem: dict[str, Callable[[State, Any], Any]] = {
            "DUP": lambda state, _: state.cells.extend([self.take_set(state)] * 2),
            "LOAD": self.load,
            "STORE": self.store,
            "POP": self.store,
            "PEEK": self.peek,
            "ADDR": lambda state, index: state.cells.append(
                self.made("address", ("global", index))
            ),
            "FPADDR": lambda state, k: state.cells.append(self.made("address", ("local", k))),
            "FPLOAD": lambda state, k: self.push_read(state, self.local(state, k)),
            "FPSTORE": self.fpstore,
            "CALL": lambda _, target: target,
            "ENTER": self.open_frame,
            "RET": self.leave,
            "RET_VOID": self.leave,
        }
        stems = {op.name: op.mnemonic.partition(".")[0] for op in self.program.table.ops}
        return {name: by_stem[stem] for name, stem in stems.items() if stem in by_stem}

    def initial_state(self) -> State:
        state = State()
        state.other_globals = self.made(_ZERO)
        return state

    def is_taken(self, condition: Any) -> bool:
        return bool(condition) == (self.op.name == "JT")

    def advice(self, found: list[str]) -> str:
        return next(filter(None, map(CONVERSIONS.get, zip(found, self.op.takes, strict=False))), "")

    def take_set(self, state: State) -> Value:
        (value,) = self.take(state, self.op.takes[-1:])
        return self.without(value, "unset", "it finds a local that was never set")

    def push_read(self, state: State, value: Value) -> None:
        wanted = self.op.gives[0]
        value = self.without(value, "unset", "it reads a local that was never set")
        if wanted == "any":
            state.cells.append(value)
        elif value.cannot_be({wanted, _ZERO}):
            raise self.wrong_type(value, wanted)
        elif value.types == only(_ZERO):
            state.cells.append(self.made(wanted, 0 if wanted == "int" else 0.0))
        else:
            state.cells.append(value if value.types == only(wanted) else self.made(wanted))

    def load(self, state: State, index: int | None) -> None:
        place = (
            ("global", index) if index is not None else self.take(state, ["address"])[0].constant
        )
        if place is None:
            self.push_read(state, UNKNOWN)
        else:
            space, at = place
            self.push_read(
                state, state.global_value(at) if space == "global" else self.local(state, at)
            )

    def store(self, state: State, index: int | None) -> None:
        value = self.take_set(state)
        if index is not None:
            state.set_global(index, _detached(value))
            return
        place = self.take(state, ["address"])[0].constant
        if place is None:
            state.store(None, value)
            state.forget_globals()
        elif place[0] == "global":
            state.set_global(place[1], value)
        else:
            state.store(self.frame_position(state, place[1]), value)
        state.cells.append(value)

    def peek(self, state: State, index: int) -> None:
        value = self.take_set(state)
        state.set_global(index, _detached(value))
        state.cells.append(value)

    def fpstore(self, state: State, offset: int) -> None:
        value = self.take_set(state)
        state.store(self.frame_position(state, offset), value)

    def enter(self, state: State) -> None:
        state.cells.append(self.made("return address"))

    def open_frame(self, state: State, local_count: int) -> None:
        state.cells = [*map(_detached, state.cells), self.made("saved FP")]
        state.fp = len(state.cells) - 1
        state.push_copies(local_count, self.made("unset"))

    def leave(self, state: State, argument_count: int) -> Leaving:
        self.require_call()
        result = None
        if self.op.gives:
            if state.fp == len(state.cells) - 1:
                raise Failure("there is no result to return", "a void function ends in RET_VOID")
            result = _detached(self.without(state.top(), "unset", "it returns an unset local"))
        if state.fp is None:
            return Leaving(None, result)
        for offset, name in ((0, "saved FP"), (-1, "return address")):
            if self.local(state, offset).cannot_be({name}):
                raise Failure("there is no frame at FP", "a function starts with ENTER")
        if state.is_whole and argument_count >= state.fp:
            raise Failure(f"it drops {argument_count} arguments, and there are {state.fp - 1}")
        return Leaving(argument_count if state.base == state.fp - 1 else None, result)


RULES = AtomcRules
