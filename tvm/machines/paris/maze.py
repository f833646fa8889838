"""The maze that a program explores with MOVE, TURNLEFT, TURNRIGHT, GET and SET.

It is a grid of rooms, and each room holds a number. The first rows are a hall with no inner walls.
One door leads from the hall to the other rows. Those form a perfect maze: there is exactly one path
between any two of their rooms. The same seed always gives the same maze.
"""

from random import Random

WIDTH, HEIGHT = 100, 50
HALL_ROWS = 10
START = (0, 0)  # the walker's first room
NORTH = (0, 1)  # the walker's first direction, as a step in x and y

Room = tuple[int, int]  # x and y
Door = tuple[Room, Room]  # the two rooms that it joins, the smaller first

_HALL_DOOR = ((0, HALL_ROWS - 1), (0, HALL_ROWS))


class Maze:
    """A maze and its walker, who stands in `room` and looks in the direction `facing`."""

    def __init__(self, seed: int) -> None:
        generator = Random(seed)
        self.doors = _random_doors(generator) | {_HALL_DOOR}
        self.numbers: list[float] = [int(generator.random() * 256) for _ in range(WIDTH * HEIGHT)]
        self.room: Room = START
        self.facing = NORTH

    def get(self) -> float:
        """Read the number in the walker's room."""
        x, y = self.room
        return self.numbers[y * WIDTH + x]

    def set(self, number: float) -> None:
        """Change the number in the walker's room."""
        x, y = self.room
        self.numbers[y * WIDTH + x] = number

    def turn(self, leftwards: int) -> None:
        """Make a quarter turn: to the left for 1, and to the right for -1."""
        x, y = self.facing
        self.facing = (-y * leftwards, x * leftwards)

    def move(self) -> bool:
        """Step forward, unless there is a wall. Return whether the walker moved."""
        ahead = (self.room[0] + self.facing[0], self.room[1] + self.facing[1])
        is_open = self.is_open(self.room, ahead)
        if is_open:
            self.room = ahead
        return is_open

    def is_open(self, room: Room, neighbour: Room) -> bool:
        """Whether the walker can step from a room to one that is next to it."""
        both_in_hall = all(0 <= x < WIDTH and 0 <= y < HALL_ROWS for x, y in (room, neighbour))
        return both_in_hall or (min(room, neighbour), max(room, neighbour)) in self.doors


def _random_doors(generator: Random) -> frozenset[Door]:
    """Choose the doors of the perfect maze, by a random depth-first search.

    The search enters each room once, so there is one path between any two.
    """
    unvisited = {(x, y) for x in range(WIDTH) for y in range(HALL_ROWS, HEIGHT)}
    path = [(0, HALL_ROWS)]
    unvisited.remove(path[0])
    doors = []
    while path:
        room = path[-1]
        x, y = room
        neighbours = ((x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1))
        choices = [neighbour for neighbour in neighbours if neighbour in unvisited]
        if not choices:
            path.pop()
            continue
        # Only `random()` is promised to give the same numbers in every version of Python.
        chosen = choices[int(generator.random() * len(choices))]
        unvisited.remove(chosen)
        doors.append((min(room, chosen), max(room, chosen)))
        path.append(chosen)
    return frozenset(doors)
