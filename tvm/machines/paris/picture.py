"""The drawing area, which is a Pillow image with its origin at the top left.

There are two images, as in double buffering. The program draws on `image`, and REFRESH copies that
to `shown`, which is what the user sees.

Pillow visits every pixel of a shape, visible or not, so a huge line or circle would take very long.
For such a shape, this module works out the visible points itself.
"""

from io import BytesIO
from math import isqrt

from PIL import Image, ImageDraw

from tvm.base.limits import MemoryMeter
from tvm.machines.paris.values import BRIGHTEST, IllegalOperand

DEFAULT_SIZE = (640, 480)  # for a program that draws without opening an area
LONGEST_SIDE = 16_384
_BYTES_PER_PIXEL = 8  # for the image, and the copy that is shown
_HUGE = 2 * LONGEST_SIDE  # a shape with a coordinate or a radius this large is not left to Pillow
_BLACK = (0, 0, 0)

Point = tuple[int, int]


class Picture:
    """A drawing area, with a method for each drawing instruction."""

    def __init__(self, memory: MemoryMeter) -> None:
        self.memory = memory
        self.charged_bytes = 0  # what the picture counts for against the memory limit
        self.image = Image.new("RGB", DEFAULT_SIZE, "white")
        self.shown: Image.Image | None = None  # as of the last REFRESH; never drawn on
        self.has_unshown_drawing = False
        self.colour = _BLACK

    def open(self, width: int, height: int) -> None:
        """Start again, with a white area of this size."""
        if not (0 < width <= LONGEST_SIDE and 0 < height <= LONGEST_SIDE):
            sides = f"sides from 1 to {LONGEST_SIDE}, not {width} and {height}"
            raise IllegalOperand(f"OPENDRAWINGAREA needs {sides}")
        needed_bytes = width * height * _BYTES_PER_PIXEL
        self.memory.charge(needed_bytes - self.charged_bytes)
        self.charged_bytes = needed_bytes
        self.image = Image.new("RGB", (width, height), "white")
        self.shown = None
        self.colour = _BLACK

    def clear(self) -> None:
        """Paint the area white, and draw in black from now on."""
        self._pen().rectangle((0, 0, *self.image.size), "white")
        self.colour = _BLACK

    def refresh(self) -> None:
        """Show what has been drawn."""
        if self.has_unshown_drawing or self.shown is None:
            self.shown = self.image.copy()
            self.has_unshown_drawing = False

    def set_colour(self, *channels: int) -> None:
        """Choose the colour by its red, green and blue. Pillow keeps 8 of their 16 bits."""
        red, green, blue = (min(max(channel, 0), BRIGHTEST) >> 8 for channel in channels)
        self.colour = (red, green, blue)

    def point(self, x: int, y: int) -> None:
        """Draw one pixel."""
        self._plot([(x, y)])

    def line(self, x1: int, y1: int, x2: int, y2: int) -> None:
        """Draw a line between two points."""
        if max(map(abs, (x1, y1, x2, y2))) < _HUGE:
            self._pen().line((x1, y1, x2, y2), self.colour)
            return
        # Plot a point in each column, then one in each row, so that a steep line has no gaps.
        width, height = self.image.size
        self._plot(_line_points(x1, y1, x2, y2, width))
        self._plot([(x, y) for y, x in _line_points(y1, x1, y2, x2, height)])

    def circle(self, x: int, y: int, radius: int) -> None:
        """Draw the outline of a circle. A negative radius draws nothing."""
        if radius < 0:
            return
        if radius == 0:
            self._plot([(x, y)])
        elif max(abs(x), abs(y), radius) < _HUGE:
            box = (x - radius, y - radius, x + radius, y + radius)
            self._pen().ellipse(box, outline=self.colour)
        else:
            # By columns and then by rows, as for a line.
            width, height = self.image.size
            self._plot(_circle_points(x, y, radius, width))
            self._plot([(column, row) for row, column in _circle_points(y, x, radius, height)])

    def outline(self, x: int, y: int, width: int, height: int) -> None:
        """Draw the four sides of a rectangle, whose top left corner is at x, y."""
        if width > 0 and height > 0:
            for edge_y in (y, y + height - 1):
                self.fill(x, edge_y, width, 1)
            for edge_x in (x, x + width - 1):
                self.fill(edge_x, y, 1, height)

    def fill(self, x: int, y: int, width: int, height: int) -> None:
        """Fill the visible part of a rectangle, whose top left corner is at x, y."""
        left = max(x, 0)
        right = min(x + width, self.image.width) - 1
        top = max(y, 0)
        bottom = min(y + height, self.image.height) - 1
        if left <= right and top <= bottom:
            self._pen().rectangle((left, top, right, bottom), self.colour)

    def blank(self) -> Image.Image:
        """A white image of the area's size."""
        return Image.new("RGB", self.image.size, "white")

    @staticmethod
    def png(image: Image.Image) -> bytes:
        """Encode an image as the contents of a PNG file."""
        data = BytesIO()
        image.save(data, "PNG")
        return data.getvalue()

    def _plot(self, points: list[Point]) -> None:
        """Draw those of the points that are inside the area."""
        width, height = self.image.size
        visible = [(x, y) for x, y in points if 0 <= x < width and 0 <= y < height]
        if visible:
            self._pen().point(visible, self.colour)

    def _pen(self) -> ImageDraw.ImageDraw:
        """Return Pillow's drawing object, and record that the image is about to change."""
        self.has_unshown_drawing = True
        return ImageDraw.Draw(self.image)


def _line_points(x1: int, y1: int, x2: int, y2: int, columns: int) -> list[Point]:
    """A line's point in each visible column that it crosses. A vertical line crosses none."""
    if x1 == x2:
        return []
    first = max(min(x1, x2), 0)
    end = min(max(x1, x2) + 1, columns)
    return [(x, y1 + (x - x1) * (y2 - y1) // (x2 - x1)) for x in range(first, end)]


def _circle_points(x: int, y: int, radius: int, columns: int) -> list[Point]:
    """A circle's two points in each visible column that it crosses."""
    points = []
    for column in range(max(x - radius, 0), min(x + radius + 1, columns)):
        half_height = isqrt(radius**2 - (column - x) ** 2)
        points += [(column, y - half_height), (column, y + half_height)]
    return points
