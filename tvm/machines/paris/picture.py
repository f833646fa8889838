"""The drawing area, as a Pillow image."""

from io import BytesIO
from math import isqrt

from PIL import Image, ImageDraw

from tvm.base.limits import MemoryMeter
from tvm.machines.paris.values import BRIGHTEST, IllegalOperand

DEFAULT_SIZE = (640, 480)  # for a program that draws without opening an area
LONGEST_SIDE = 16_384
_BYTES_PER_PIXEL = 8  # the image, and the copy that is shown
# Pillow walks every pixel of a shape, visible or not. Shapes that reach further are clipped here.
_NEAR = 2 * LONGEST_SIDE


class Picture:
    def __init__(self, memory: MemoryMeter) -> None:
        self.memory = memory
        self.charged = 0
        self.image = Image.new("RGB", DEFAULT_SIZE, "white")
        self.shown: Image.Image | None = None  # as of the last REFRESH; never drawn on
        self.has_unshown_drawing = False
        self.colour = (0, 0, 0)

    def open(self, width: int, height: int) -> None:
        if not (0 < width <= LONGEST_SIDE and 0 < height <= LONGEST_SIDE):
            sides = f"sides from 1 to {LONGEST_SIDE}, not {width} and {height}"
            raise IllegalOperand(f"OPENDRAWINGAREA needs {sides}")
        self.memory.charge(width * height * _BYTES_PER_PIXEL - self.charged)
        self.charged = width * height * _BYTES_PER_PIXEL
        self.image = Image.new("RGB", (width, height), "white")
        self.shown = None
        self.colour = (0, 0, 0)

    def clear(self) -> None:
        self._pen().rectangle((0, 0, *self.image.size), "white")
        self.colour = (0, 0, 0)

    def refresh(self) -> None:
        if self.has_unshown_drawing or self.shown is None:
            self.shown = self.image.copy()
            self.has_unshown_drawing = False

    def set_colour(self, *channels: int) -> None:
        red, green, blue = (min(max(channel, 0), BRIGHTEST) >> 8 for channel in channels)
        self.colour = (red, green, blue)

    def point(self, x: int, y: int) -> None:
        self._plot([(x, y)])

    def line(self, x1: int, y1: int, x2: int, y2: int) -> None:
        if max(map(abs, (x1, y1, x2, y2))) < _NEAR:
            self._pen().line((x1, y1, x2, y2), self.colour)
            return
        width, height = self.image.size
        self._plot(_along(x1, y1, x2, y2, width))
        self._plot([(x, y) for y, x in _along(y1, x1, y2, x2, height)])

    def circle(self, x: int, y: int, radius: int) -> None:
        if radius <= 0:
            self._plot([(x, y)] if radius == 0 else [])
        elif max(abs(x), abs(y), radius) < _NEAR:
            self._pen().ellipse(
                (x - radius, y - radius, x + radius, y + radius), outline=self.colour
            )
        else:
            width, height = self.image.size
            self._plot(_around(x, y, radius, width))
            self._plot([(across, down) for down, across in _around(y, x, radius, height)])

    def outline(self, x: int, y: int, width: int, height: int) -> None:
        if width > 0 and height > 0:
            for edge_y in (y, y + height - 1):
                self.fill(x, edge_y, width, 1)
            for edge_x in (x, x + width - 1):
                self.fill(edge_x, y, 1, height)

    def fill(self, x: int, y: int, width: int, height: int) -> None:
        left, right = max(x, 0), min(x + width, self.image.width) - 1
        top, bottom = max(y, 0), min(y + height, self.image.height) - 1
        if left <= right and top <= bottom:
            self._pen().rectangle((left, top, right, bottom), self.colour)

    def blank(self) -> Image.Image:
        return Image.new("RGB", self.image.size, "white")

    @staticmethod
    def png(image: Image.Image) -> bytes:
        data = BytesIO()
        image.save(data, "PNG")
        return data.getvalue()

    def _plot(self, points: list[tuple[int, int]]) -> None:
        width, height = self.image.size
        if visible := [(x, y) for x, y in points if 0 <= x < width and 0 <= y < height]:
            self._pen().point(visible, self.colour)

    def _pen(self) -> ImageDraw.ImageDraw:
        self.has_unshown_drawing = True
        return ImageDraw.Draw(self.image)


def _along(x1: int, y1: int, x2: int, y2: int, columns: int) -> list[tuple[int, int]]:
    """A line's point in each column that it crosses."""
    crossed = range(max(min(x1, x2), 0), min(max(x1, x2) + 1, columns)) if x1 != x2 else ()
    return [(x, y1 + (x - x1) * (y2 - y1) // (x2 - x1)) for x in crossed]


def _around(x: int, y: int, radius: int, columns: int) -> list[tuple[int, int]]:
    crossed = range(max(x - radius, 0), min(x + radius + 1, columns))
    return [(at, y + side * isqrt(radius**2 - (at - x) ** 2)) for at in crossed for side in (-1, 1)]
