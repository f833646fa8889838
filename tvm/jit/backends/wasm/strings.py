"""A program's strings in native memory, and their conversion to and from Python's strings.

Native memory is the memory of the WebAssembly code that the JIT generates. There, a string is the
address of a header, which says where its characters are and how many there are.

New strings are put one after another in a *space*, a large piece of native memory. When the space
is full, the garbage collector (collector.wat) copies the live strings to another, and the old space
can be used again. Constants lie outside the spaces, and never move.

addresses.py, imported as `at`, describes the header and the variables that Python shares with the
generated code. This file uses these:

    TOP      the first free byte of the present space
    LIMIT    the address at which that space counts as full
    WANTED   the size of a string that did not fit; if it is not 0, a collection is needed
    EPOCH    a number that is different for each collection

The interpreter holds a string of up to SHORT characters as a str, and a longer one as a `Rope`,
unless it is a constant. A *view* is a Rope whose characters are still in native memory.
"""

from __future__ import annotations

from _weakref import ref
from struct import Struct

from tvm.base.limits import MIB, MemoryMeter
from tvm.base.startup import TYPE_CHECKING
from tvm.jit.backends.wasm import addresses as at
from tvm.jit.backends.wasm.memory import NativeMemory
from tvm.jit.lowering.storage import Storage
from tvm.runtime.strings import SHORT, NumberedString, Rope, Text, metered

if TYPE_CHECKING:
    from typing import Any

# Extra bytes after a space's limit. Compiled code tests the limit only now and then, and goes on
# making short strings in between.
MARGIN = 8 * MIB
_MIN_SPACE = 2 * MIB  # few collections, and still within the processor's cache
_HEADER = Struct("<IIIiqii")  # TEXT, SIZE, LENGTH, SEEN, NUMBER, BEFORE, AFTER
_UNMETERED = MemoryMeter(1 << 40)  # for a view of a string that has been counted already


class NativeText:
    """The characters of a string in native memory, which are decoded only if they are needed."""

    def __init__(self, strings: NativeStrings, address: int) -> None:
        self.strings = strings
        self.address = address

    def __str__(self) -> str:
        return self.strings.decode(self.address)


class NativeStrings:
    """The spaces that hold one machine's strings, and the way in and out of them."""

    def __init__(self, memory: NativeMemory, storage: Storage) -> None:
        self.memory = memory
        self.meter = storage.machine.memory  # counts bytes against the program's memory limit
        # Whether each string has a serial number, which tells equal strings apart.
        self.are_numbered = bool(storage.string_bytes)
        self.traffic = 0  # bytes that have gone to or from Python
        self.used = 0  # bytes that strings take up in all of `spaces` but the last
        self.spaces: list[range] = []  # those in use, the present one last
        self.moves = 0  # how often the strings may have changed their addresses
        self._idle: list[range] = []  # free spaces
        self._constants: dict[str, int] = {}
        self._held: set[ref[NativeText]] = set()  # Python's views, which must follow a move
        # The strings converted so far, while the machine's whole state moves in or out. With this,
        # two cells that share a string still share it afterwards. At other times it is None.
        self.converted: dict[int, Any] | None = None

    # Spaces

    @property
    def is_full(self) -> bool:
        """Whether a collection is needed before compiled code runs again."""
        return bool(self.memory[at.WANTED]) or self.memory[at.TOP] > self.memory[at.LIMIT]

    @property
    def in_use(self) -> int:
        """The bytes that strings take up in the spaces, whether they are alive or not."""
        if not self.spaces:
            return 0
        return self.used + self.memory[at.TOP] - self.spaces[-1].start

    def open_space(self, size: int) -> None:
        """Go on in another space, with room for at least `size` bytes."""
        size = max(size, _MIN_SPACE) + 3 * self.memory[at.WANTED]
        large_enough = (idle for idle in self._idle if len(idle) >= size + MARGIN)
        space = min(large_enough, key=len, default=None)
        if space:
            self._idle.remove(space)
        else:
            capacity = size + min(size, 64 * MIB) + MARGIN  # so that it can serve again
            start = self.memory.allocate(capacity)
            space = range(start, start + capacity)
        self.used, self.memory[at.WANTED] = self.in_use, 0
        self.spaces.append(space)
        self.memory[at.TOP], self.memory[at.LIMIT] = space.start, space.start + size

    def take_spaces(self, spaces: list[range], used: int) -> None:
        """Record that all strings are now in these spaces, and that the others are free."""
        self._idle = [space for space in self._idle + self.spaces if space not in spaces]
        self.spaces, self.used = spaces, used
        self.moves += 1
        self.memory.fill(at.WIDE, b"\0", at.WIDE_BYTES)  # a cache that holds old addresses

    def have_moved(self) -> None:
        """After a collection has copied the live strings, free the old spaces and update views."""
        self.take_spaces(self.spaces[-1:], 0)
        for held in filter(None, [reference() for reference in list(self._held)]):
            text, _, _, seen, *_ = _HEADER.unpack_from(self.memory.bytes, held.address)
            if seen == self.memory[at.EPOCH] + 1:  # the old header now points at the new one
                held.address = text

    # From native memory

    def decode(self, address: int) -> str:
        """The characters of the string at this address."""
        text, size, *_ = _HEADER.unpack_from(self.memory.bytes, address)
        self.traffic += size
        return str(self.memory.bytes[text : text + size], "utf-8")

    def read(self, address: int) -> object:
        """The string at this address, as a value for the interpreter."""
        if self.converted is not None and address in self.converted:
            return self.converted[address]
        _, _, length, _, number, _, after = _HEADER.unpack_from(self.memory.bytes, address)
        is_plain = length <= SHORT or after == at.FIXED  # it is short, or a constant
        text: Text
        if self.converted is not None or (is_plain and not self.are_numbered):
            text = self.decode(address) if is_plain else metered(self.meter, self.decode(address))
        else:
            # Make a view. If the interpreter only moves the string to another cell, `write` finds
            # its address in `home`, and nothing is copied.
            held = NativeText(self, address)
            self._held.add(ref(held, self._held.discard))
            text = Rope(held, length, 0, _UNMETERED)
            text.home = held
        value = NumberedString(number, text) if self.are_numbered else text
        if self.converted is not None:
            self.converted[address] = value
        return value

    # To native memory

    def constant(self, text: str) -> int:
        """The address of a string that is never moved or freed."""
        if text not in self._constants:
            data = text.encode()
            address = self._constants[text] = self.memory.allocate(at.STRING_HEADER + len(data))
            self._place(address, data, len(text), at.FIXED, 0, at.FIXED)
        return self._constants[text]

    def write(self, value: Text | NumberedString) -> int:
        """The address of one of the interpreter's strings.

        It is copied in if it is not there yet.
        """
        if isinstance(value, NumberedString):
            number, text = value.number, value.text
        else:
            number, text = 0, value
        if isinstance(text, Rope) and isinstance(text.home, NativeText):
            return text.home.address
        if self.converted is None:
            return self._make(number, text)
        key = number or id(text)
        if key not in self.converted:
            self.converted[key] = self._make(number, text)
        return int(self.converted[key])

    def _make(self, number: int, text: Text) -> int:
        """Make a new string in the present space, and give its address."""
        memory = self.memory
        is_constant = isinstance(text, str) and len(text) > SHORT  # any other long one is a Rope
        data = b"" if is_constant else str(text).encode()
        size = at.STRING_HEADER + (len(data) + 7) // 8 * 8
        slack = MARGIN // 2 if size < MIB else 0
        if not self.spaces or memory[at.TOP] + size > memory[at.LIMIT] + slack:
            had_space = bool(self.spaces)
            self.open_space(3 * size)
            memory[at.WANTED] = had_space  # ask for a collection before compiled code runs
        address = memory[at.TOP]
        memory[at.TOP] += size
        self.traffic += size
        if is_constant:
            original = self.constant(str(text))
            fields = _HEADER.unpack_from(memory.bytes, original)
            _HEADER.pack_into(memory.bytes, address, *fields[:3], 0, number, at.FIXED, at.FIXED)
        else:
            self._place(address, data, len(text), 0, number, 0)
            if len(text) > SHORT:
                self.meter.count(len(text))
        return address

    def _place(
        self, address: int, data: bytes, length: int, seen: int, number: int, spare: int
    ) -> None:
        """Write a header at this address, and the characters just after it.

        `spare` goes in BEFORE and AFTER, which count the free bytes beside the characters. For a
        constant, both `spare` and `seen` are FIXED, which means "never move this".
        """
        text = address + at.STRING_HEADER
        _HEADER.pack_into(
            self.memory.bytes, address, text, len(data), length, seen, number, spare, spare
        )
        self.memory.bytes[text : text + len(data)] = data
