"""The AtomC machine's values besides int and float. None is a variable that was never set."""


class StackAddress(int):
    __slots__ = ()


class GlobalAddress(int):
    __slots__ = ()


class ReturnAddress(int):
    __slots__ = ()


class SavedFp(int):
    __slots__ = ()


def real_text(value: float) -> str:
    return f"{value:g}"
