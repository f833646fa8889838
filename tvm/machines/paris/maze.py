"""The maze: an open hall, then a perfect maze behind its one door."""

from random import Random

WIDTH, HEIGHT = 100, 50
HALL_ROWS = 10
START, NORTH = (0, 0), (0, 1)

Room = tuple[int, int]


class Maze:
    def __init__(self, seed: int) -> None:
        dice = Random(seed)
        self.doors = _carve(dice) | {((0, HALL_ROWS - 1), (0, HALL_ROWS))}
        self.numbers: list[float] = [int(dice.random() * 256) for _ in range(WIDTH * HEIGHT)]
        self.room: Room = START
        self.facing = NORTH

    def get(self) -> float:
        return self.numbers[self.room[1] * WIDTH + self.room[0]]

    def set(self, number: float) -> None:
        self.numbers[self.room[1] * WIDTH + self.room[0]] = number

    def turn(self, leftwards: int) -> None:
        self.facing = (-self.facing[1] * leftwards, self.facing[0] * leftwards)

    def move(self) -> bool:
        ahead = (self.room[0] + self.facing[0], self.room[1] + self.facing[1])
        is_open = self.is_open(self.room, ahead)
        if is_open:
            self.room = ahead
        return is_open

    def is_open(self, room: Room, neighbour: Room) -> bool:
        in_hall = all(0 <= x < WIDTH and 0 <= y < HALL_ROWS for x, y in (room, neighbour))
        return in_hall or (min(room, neighbour), max(room, neighbour)) in self.doors


def _carve(dice: Random) -> frozenset[tuple[Room, Room]]:
    """A random depth-first walk. It reaches each room once, so there is one way between any two."""
    unvisited = {(x, y) for x in range(WIDTH) for y in range(HALL_ROWS, HEIGHT)}
    trail = [(0, HALL_ROWS)]
    unvisited.remove(trail[0])
    doors = []
    while trail:
        x, y = room = trail[-1]
        choices = [r for r in ((x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)) if r in unvisited]
        if not choices:
            trail.pop()
            continue
        # Only `random()` is promised to give the same numbers in every version of Python.
        chosen = choices[int(dice.random() * len(choices))]
        unvisited.remove(chosen)
        doors.append((min(room, chosen), max(room, chosen)))
        trail.append(chosen)
    return frozenset(doors)
