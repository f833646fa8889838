"""The Paris machine in the debugger: both heaps, the picture and the maze."""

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
from tvm.runtime.frames import Frames
from tvm.runtime.view import Panel, Row, View

# The heaps show what can be reached. Looking stops here, so that the page stays quick, unless it
# is for one block that the user has picked.
_SHOWN_BLOCKS, _SEARCHED_BLOCKS, _CELLS_PER_BLOCK = 1000, 1_000_000, 5
_Survey = tuple[dict[int, int], dict[int, String]]  # by number: where each block is, and strings
_MAZE_INSTRUCTIONS = ("GET", "SET", "MOVE", "TURNLEFT", "TURNRIGHT")


class ParisFrames(Frames):
    """Calls leave nothing on this stack. A caller pushes a cell for the result, then arguments."""

    def role(self, frame: int, address: int) -> str:
        offset, function = address - self.fp(frame), self.function(frame)
        if not frame and (offset < 0 or address < self._global_count):
            return "global"
        if offset < 0 and offset == -function.arguments:
            code = (self.machine.program.code[at] for at in function.body)
            if any(op.name == "STOREL" and operands[0] == offset for op, operands in code):
                return "result"
        return super().role(frame, address)

    @cached_property
    def _global_count(self) -> int:
        return max(self.global_addresses(), default=-1) + 1


class ParisView(View):
    machine: ParisMachine
    frames_class = ParisFrames

    def __init__(self, machine: ParisMachine) -> None:
        super().__init__(machine)
        self._survey_moment: object = None  # the step and collection of `_surveyed`
        self._surveyed: _Survey = {}, {}
        self._places_moment: object = None  # the collection since which `_places` has been filled
        self._places: dict[int, int | None] = {}
        self._picked: set[int] = set()  # blocks

    def _known_places(self) -> dict[int, int | None]:
        """Where blocks are, by number; None for one out of reach. A collection moves them."""
        if self._places_moment != self.machine.collections:
            self._places_moment, self._places = self.machine.collections, {}
        return self._places

    def link(self, value: Any) -> str:
        match value:
            case HeapAddress():
                number = block_number(self.machine, value)
                self._known_places()[number] = value & BLOCK_MASK  # following it needs no search
                return f"heap:{number}:{value >> BLOCK_BITS}"
            case String():
                return f"strings:{value.number}"
        space = {StackAddress: "stack", CodeAddress: "code"}.get(type(value))
        return f"{space}:{value}" if space else ""

    def fingerprint(self, value: Any) -> object:
        return self.link(value) or super().fingerprint(value)  # a collection moves blocks

    def read(self, cell: str) -> object:
        if not cell.startswith("heap:"):
            return super().read(cell)
        machine = self.machine
        number, offset = map(int, cell.split(":")[1:])
        block = self._find(number)
        if block is None or not 0 <= offset < machine.heap[block + SIZE]:
            return None
        return self.fingerprint(machine.heap[block + HEADER + offset])

    def _find(self, number: int) -> int | None:
        places = self._known_places()
        if number > self.machine.blocks_made:
            return None
        for most in (_SHOWN_BLOCKS, _SEARCHED_BLOCKS):
            if number not in places:
                places |= self._survey(most)[0]
        return places.setdefault(number, None)

    def _survey(self, most_blocks: int) -> _Survey:
        machine, heap, most_cells = self.machine, self.machine.heap, most_blocks * _CELLS_PER_BLOCK
        blocks: dict[int, int] = {}
        strings: dict[int, String] = {}
        ends = min(machine.sp, most_cells // 4)
        queue = [*machine.stack[machine.sp - ends : machine.sp], *machine.stack[:ends]]
        queue += machine.numbered_blocks[:most_blocks]
        for value in queue:
            if type(value) is String:
                strings[value.number] = value
            elif type(value) is HeapAddress and len(blocks) < most_blocks:
                block, number = value & BLOCK_MASK, block_number(machine, value)
                if number not in blocks:
                    blocks[number] = block
                    size = min(heap[block + SIZE], max(8, most_cells - len(queue)))
                    queue += heap[block + HEADER : block + HEADER + size]
        return blocks, dict(sorted(strings.items()))

    def bring_into_view(self, cell: str) -> None:
        if cell.startswith("heap:"):
            self._picked.add(int(cell.split(":")[1]))

    def data_panels(self) -> list[Panel]:
        moment = self.machine.steps, self.machine.collections
        if self._survey_moment != moment:
            self._survey_moment, self._surveyed = moment, self._survey(_SHOWN_BLOCKS)
        blocks, strings = self._surveyed
        places = {number: self._find(number) for number in self._picked - blocks.keys()}
        self._picked -= {number for number, place in places.items() if place is None}
        blocks = dict(
            sorted((blocks | {n: at for n, at in places.items() if at is not None}).items())
        )
        numbers = list(strings)

        def string_row(index: int) -> Row:
            string = strings[numbers[index]]
            return Row(str(string.number), self.clip(f'"{string}"'), f"{len(string)} long")

        texts = Panel(
            "strings", "Heap of strings", len(numbers), string_row, lambda p: numbers.index(p[0])
        )
        return [self._heap_panel(blocks), texts, *super().data_panels()]

    def _heap_panel(self, blocks: dict[int, int]) -> Panel:
        heap, numbers = self.machine.heap, list(blocks)
        sizes = [max(1, heap[block + SIZE]) for block in blocks.values()]
        starts = [0, *accumulate(sizes)]

        def row(index: int) -> Row:
            which = bisect_right(starts, index) - 1
            number, offset = numbers[which], index - starts[which]
            block = blocks[number]
            size, cell = heap[block + SIZE], f"heap:{number}:{offset}"
            if size:
                made = self.value_row(f"{number}({offset})", heap[block + HEADER + offset], cell)
            else:
                made = Row(str(number), "freed" if is_freed(self.machine, block) else "empty")
            made.group = f"block {number}", counted(size, "cell")
            return made

        def index_of(path: list[int]) -> int:
            which = numbers.index(path[0])
            return starts[which] + min(max(path[1], 0), sizes[which] - 1)

        return Panel("heap", "Heap of blocks", starts[-1], row, index_of)

    # Devices

    def fix_chance(self, seed: int) -> None:
        given = self.machine.options.seed
        self.machine.devices.dice = Random(seed if given is None else given)

    def save_devices(self) -> tuple[object, int]:
        saved = self._copy_of(vars(self.machine.devices))
        picture = saved["picture"]
        return saved, picture.image.width * picture.image.height if picture else 0

    def restore_devices(self, saved: Any) -> None:
        vars(self.machine.devices).update(self._copy_of(saved))
        self._places_moment = self._survey_moment = None

    def _copy_of(self, devices: dict[str, Any]) -> dict[str, Any]:
        copies = {name: copy(devices[name]) for name in ("picture", "dice", "maze")}
        if picture := copies["picture"]:
            picture.image = picture.image.copy()
        if maze := copies["maze"]:
            maze.numbers = maze.numbers[:]
        return copies

    def picture(self) -> object:
        picture = self.machine.devices.picture
        return picture and (picture.shown or picture.image.size)

    def png(self) -> bytes:
        picture = self.machine.devices.picture
        return picture.png(picture.shown or picture.blank()) if picture else b""

    def maze_walls(self) -> list[str]:
        """A digit for each room: 1 for a wall towards +x, plus 2 for one towards +y."""
        if not any(op.name in _MAZE_INSTRUCTIONS for op, _ in self.machine.program.code):
            return []
        is_open = self.machine.devices.open_maze().is_open
        return [
            "".join(
                str(3 - is_open((x, y), (x + 1, y)) - 2 * is_open((x, y), (x, y + 1)))
                for x in range(WIDTH)
            )
            for y in range(HEIGHT)
        ]

    def walker(self) -> dict[str, object] | None:
        maze = self.machine.devices.maze
        if maze is None:
            return {"room": START, "facing": NORTH}
        return {"room": maze.room, "facing": maze.facing, "number": maze.get()}


VIEW = ParisView
