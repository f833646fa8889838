"""What the debugger shows of the Paris machine: its frames, both heaps, the picture and the maze.

The machine keeps no list of its live blocks and strings. So this module searches for them, starting
from the stack. The search has a limit, so that the page stays quick. It goes further only for a
block that the user has picked.

The debugger names a cell by a string. "heap:3:0" is cell 0 of block number 3. Names use a block's
number and not its index in the heap, because the garbage collector moves blocks.
"""

from bisect import bisect_right
from copy import copy
from functools import cached_property
from itertools import accumulate
from random import Random
from typing import Any

from tvm.base.errors import counted
from tvm.machines.paris.heap import block_number, is_freed
from tvm.machines.paris.maze import HEIGHT, NORTH, START, WIDTH
from tvm.machines.paris.state import ParisMachine
from tvm.machines.paris.values import CodeAddress, HeapAddress, StackAddress, String
from tvm.runtime.blocks import BLOCK_BITS, BLOCK_MASK, HEADER, SIZE
from tvm.runtime.frames import Frames, Function
from tvm.runtime.view import Panel, Row, View

_SHOWN_BLOCKS = 1000  # the limit of the search that fills the panels
_SEARCHED_BLOCKS = 1_000_000  # the limit of a search for one block
_CELLS_PER_BLOCK = 5  # a search reads about this many cells for each block of its limit
_MAZE_INSTRUCTIONS = ("GET", "SET", "MOVE", "TURNLEFT", "TURNRIGHT")

_Blocks = dict[int, int]  # each block's index in the heap, by its number
_Strings = dict[int, String]  # by number


class ParisFrames(Frames):
    """Tells what each cell of the stack is for.

    CALL leaves nothing on this stack. A caller pushes a cell for the result, then the arguments.
    """

    def role(self, frame: int, address: int) -> str:
        """Say what a cell is for. Besides the usual roles, it may be a global or a result."""
        offset = address - self.fp(frame)
        function = self.function(frame)
        is_main_program = frame == 0
        if is_main_program and (offset < 0 or address < self._global_count):
            return "global"
        is_lowest_argument = offset < 0 and offset == -function.arguments
        if is_lowest_argument and self._stores_at(function, offset):
            return "result"
        return super().role(frame, address)

    def _stores_at(self, function: Function, offset: int) -> bool:
        """Whether a function has a STOREL with this offset."""
        code = (self.machine.program.code[address] for address in function.body)
        return any(op.name == "STOREL" and operands[0] == offset for op, operands in code)

    @cached_property
    def _global_count(self) -> int:
        return max(self.global_addresses(), default=-1) + 1


class ParisView(View):
    """The debugger's view of one Paris machine."""

    machine: ParisMachine
    frames_class = ParisFrames

    def __init__(self, machine: ParisMachine) -> None:
        super().__init__(machine)
        # The last search for the panels, and the counts of steps and collections at that time.
        self._reachable: tuple[_Blocks, _Strings] = {}, {}
        self._reachable_key: tuple[int, int] | None = None
        # The cache of `_known_places`, and the count of collections for which it is valid.
        self._places: dict[int, int | None] = {}
        self._places_key: int | None = None
        self._picked_blocks: set[int] = set()  # the numbers of those that the user asked to see

    # Cells

    def link(self, value: Any) -> str:
        """The name of the cell that a value points at, or "" if it is not an address."""
        match value:
            case HeapAddress():
                number = block_number(self.machine, value)
                # Remember the block's place, so that following the link needs no search.
                self._known_places()[number] = value & BLOCK_MASK
                return f"heap:{number}:{value >> BLOCK_BITS}"
            case String():
                return f"strings:{value.number}"
            case StackAddress():
                return f"stack:{value}"
            case CodeAddress():
                return f"code:{value}"
        return ""

    def fingerprint(self, value: Any) -> object:
        """Something to compare a value by, to see whether a cell has changed.

        For an address this is its link, which stays the same when the collector moves the block.
        """
        return self.link(value) or super().fingerprint(value)

    def read(self, cell: str) -> object:
        """The fingerprint of the value in a named cell, or None if there is no such cell."""
        if not cell.startswith("heap:"):
            return super().read(cell)
        heap = self.machine.heap
        number, offset = map(int, cell.split(":")[1:])
        block = self._find_block(number)
        if block is None or not 0 <= offset < heap[block + SIZE]:
            return None
        return self.fingerprint(heap[block + HEADER + offset])

    def bring_into_view(self, cell: str) -> None:
        """Make the heap's panel include this cell's block, even if the usual search misses it."""
        if cell.startswith("heap:"):
            self._picked_blocks.add(int(cell.split(":")[1]))

    # Searching the heaps

    def _known_places(self) -> dict[int, int | None]:
        """The index of each block found so far, by number, or None if it could not be reached.

        A collection moves blocks, so it empties this cache.
        """
        if self._places_key != self.machine.collections:
            self._places_key = self.machine.collections
            self._places = {}
        return self._places

    def _find_block(self, number: int) -> int | None:
        """The index in the heap of the block with this number, or None if it cannot be reached."""
        places = self._known_places()
        if number > self.machine.blocks_made:
            return None
        for most_blocks in (_SHOWN_BLOCKS, _SEARCHED_BLOCKS):  # try the quick search first
            if number not in places:
                blocks, _ = self._search(most_blocks)
                places.update(blocks)
        return places.setdefault(number, None)

    def _search(self, most_blocks: int) -> tuple[_Blocks, _Strings]:
        """Find blocks and strings that the program can reach, by a breadth-first search."""
        machine = self.machine
        heap = machine.heap
        most_cells = most_blocks * _CELLS_PER_BLOCK

        # Of a tall stack, read only the top and the bottom, where the globals are.
        cells_per_end = min(machine.sp, most_cells // 4)
        queue = [
            *machine.stack[machine.sp - cells_per_end : machine.sp],
            *machine.stack[:cells_per_end],
            *machine.numbered_blocks[:most_blocks],
        ]

        blocks: _Blocks = {}
        strings: _Strings = {}
        for value in queue:  # the queue grows during the loop
            if type(value) is String:
                strings[value.number] = value
            elif type(value) is HeapAddress and len(blocks) < most_blocks:
                block = value & BLOCK_MASK
                number = block_number(machine, value)
                if number not in blocks:
                    blocks[number] = block
                    cells_allowed = max(8, most_cells - len(queue))
                    size = min(heap[block + SIZE], cells_allowed)
                    queue += heap[block + HEADER : block + HEADER + size]
        return blocks, dict(sorted(strings.items()))

    # Panels

    def data_panels(self) -> list[Panel]:
        """The panels for the heap of blocks and the heap of strings, then the usual ones."""
        key = self.machine.steps, self.machine.collections
        if self._reachable_key != key:
            self._reachable_key = key
            self._reachable = self._search(_SHOWN_BLOCKS)
        blocks, strings = self._reachable
        return [
            self._heap_panel(self._with_picked_blocks(blocks)),
            self._strings_panel(strings),
            *super().data_panels(),
        ]

    def _with_picked_blocks(self, found: _Blocks) -> _Blocks:
        """Add the user's picked blocks, and sort by number. Forget any that cannot be reached."""
        blocks = dict(found)
        for number in self._picked_blocks - found.keys():
            place = self._find_block(number)
            if place is None:
                self._picked_blocks.remove(number)
            else:
                blocks[number] = place
        return dict(sorted(blocks.items()))

    def _heap_panel(self, blocks: _Blocks) -> Panel:
        """A row for each cell of each block. An empty or freed block gets one row."""
        heap = self.machine.heap
        numbers = list(blocks)
        row_counts = [max(1, heap[block + SIZE]) for block in blocks.values()]
        first_rows = [0, *accumulate(row_counts)]

        def make_row(index: int) -> Row:
            position = bisect_right(first_rows, index) - 1
            number = numbers[position]
            offset = index - first_rows[position]
            block = blocks[number]
            size = heap[block + SIZE]
            if size:
                value = heap[block + HEADER + offset]
                row = self.value_row(f"{number}({offset})", value, f"heap:{number}:{offset}")
            elif is_freed(self.machine, block):
                row = Row(str(number), "freed")
            else:
                row = Row(str(number), "empty")
            row.group = f"block {number}", counted(size, "cell")
            return row

        def index_of(path: list[int]) -> int:
            """The row for a block's number and an offset, or the block's nearest row to that."""
            position = numbers.index(path[0])
            offset = min(max(path[1], 0), row_counts[position] - 1)
            return first_rows[position] + offset

        return Panel("heap", "Heap of blocks", first_rows[-1], make_row, index_of)

    def _strings_panel(self, strings: _Strings) -> Panel:
        """A row for each string."""
        numbers = list(strings)

        def make_row(index: int) -> Row:
            string = strings[numbers[index]]
            return Row(str(string.number), self.clip(f'"{string}"'), f"{len(string)} long")

        def index_of(path: list[int]) -> int:
            return numbers.index(path[0])

        return Panel("strings", "Heap of strings", len(numbers), make_row, index_of)

    # Devices

    def fix_chance(self, seed: int) -> None:
        """Seed the random numbers, so that a replay gets the same ones. A --seed comes first."""
        users_seed = self.machine.options.seed
        self.machine.devices.generator = Random(seed if users_seed is None else users_seed)

    def save_devices(self) -> tuple[object, int]:
        """Copy the devices, so that the debugger can step back. Also return the size in cells."""
        saved = _copy_devices(vars(self.machine.devices))
        picture = saved["picture"]
        if picture is None:
            return saved, 0
        return saved, picture.image.width * picture.image.height

    def restore_devices(self, saved: Any) -> None:
        """Put back what `save_devices` copied."""
        vars(self.machine.devices).update(_copy_devices(saved))
        # The whole machine is going back to another state, so earlier searches are out of date.
        self._places_key = None
        self._reachable_key = None

    def picture(self) -> object:
        """Something that changes when the picture on show does, or None if there is no picture."""
        picture = self.machine.devices.picture
        if picture is None:
            return None
        if picture.shown is None:  # it is still blank, so only its size can change
            return picture.image.size
        return picture.shown

    def needs_refresh(self) -> bool:
        """Whether the picture on show is blank only because there has been no REFRESH."""
        picture = self.machine.devices.picture
        return picture is not None and picture.shown is None and picture.has_unshown_drawing

    def png(self) -> bytes:
        """The picture on show, as a PNG file. It is blank until the first REFRESH."""
        picture = self.machine.devices.picture
        if picture is None:
            return b""
        return picture.png(picture.shown or picture.blank())

    def maze_walls(self) -> list[str]:
        """The maze's walls, as a string for each row. The list is empty if the maze is not used.

        Each room is a digit: 1 for a wall towards +x, plus 2 for a wall towards +y.
        """
        if not any(op.name in _MAZE_INSTRUCTIONS for op, _ in self.machine.program.code):
            return []
        maze = self.machine.devices.open_maze()

        def digit(x: int, y: int) -> str:
            walls = 0
            if not maze.is_open((x, y), (x + 1, y)):
                walls += 1
            if not maze.is_open((x, y), (x, y + 1)):
                walls += 2
            return str(walls)

        return ["".join(digit(x, y) for x in range(WIDTH)) for y in range(HEIGHT)]

    def walker(self) -> dict[str, object] | None:
        """The walker's room and direction, and the number in that room."""
        maze = self.machine.devices.maze
        if maze is None:
            return {"room": START, "facing": NORTH}
        return {"room": maze.room, "facing": maze.facing, "number": maze.get()}


def _copy_devices(attributes: dict[str, Any]) -> dict[str, Any]:
    """Copy those attributes of `Devices` that a program can change."""
    picture = copy(attributes["picture"])
    if picture is not None:
        picture.image = picture.image.copy()
    maze = copy(attributes["maze"])
    if maze is not None:
        maze.numbers = maze.numbers[:]
    return {"picture": picture, "generator": copy(attributes["generator"]), "maze": maze}


VIEW = ParisView
