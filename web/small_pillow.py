"""A small replacement for the Pillow library, with just what the Paris machine's drawing uses.

Pyodide has a build of Pillow, but not in its npm package, which is all that the site is built from.
So the site holds this file under the name PIL, and `from PIL import Image, ImageDraw` finds the two
names at its end. The methods have Pillow's names and parameters. They draw the same pixels, except
that a circle may differ by one.
"""

import struct
import zlib
from collections.abc import Iterable
from io import BytesIO
from math import isqrt
from types import SimpleNamespace

Box = tuple[int, int, int, int]  # the x and y of two points
Colour = tuple[int, int, int] | str  # the one name in use is "white"


def _pixel(colour: Colour) -> bytes:
    return b"\xff\xff\xff" if isinstance(colour, str) else bytes(colour)


class Pixels:
    """An image that can be drawn on. It stands for both Pillow's Image and its ImageDraw.

    `data` holds the rows from top to bottom, with three bytes for a pixel: red, green and blue.
    """

    def __init__(self, size: tuple[int, int], data: bytearray) -> None:
        self.size = self.width, self.height = size
        self.data = data

    def copy(self) -> "Pixels":
        """A separate image with the same pixels."""
        return Pixels(self.size, self.data[:])

    def point(self, points: Iterable[tuple[int, int]], colour: Colour) -> None:
        """Colour some pixels. Those outside the image are ignored."""
        pixel = _pixel(colour)
        for x, y in points:
            if 0 <= x < self.width and 0 <= y < self.height:
                start = 3 * (y * self.width + x)
                self.data[start : start + 3] = pixel

    def rectangle(self, box: Box, colour: Colour) -> None:
        """Fill a rectangle, with its edges."""
        left, top, right, bottom = box
        row = _pixel(colour) * (min(right + 1, self.width) - left)
        for y in range(top, min(bottom + 1, self.height)):
            start = 3 * (y * self.width + left)
            self.data[start : start + len(row)] = row

    def line(self, ends: Box, colour: Colour) -> None:
        """Draw a line, with one pixel for each step along its longer axis."""
        x1, y1, x2, y2 = ends
        length = max(abs(x2 - x1), abs(y2 - y1))

        def along(start: int, end: int, done: int) -> int:
            """One coordinate after `done` steps, rounded to the nearest pixel."""
            distance = (2 * abs(end - start) * done + length) // max(2 * length, 1)
            return start + (distance if end > start else -distance)

        self.point(((along(x1, x2, n), along(y1, y2, n)) for n in range(length + 1)), colour)

    def ellipse(self, box: Box, outline: Colour) -> None:
        """Draw the circle that fits a square box. No other ellipse is needed.

        It works out one eighth of the circle, and mirrors that to get the rest.
        """
        radius = (box[2] - box[0]) // 2
        x, y = box[0] + radius, box[1] + radius
        for near in range(isqrt(radius**2 // 2) + 2):
            far = (isqrt(4 * max(0, radius**2 - near**2)) + 1) // 2
            mirrored = [(a * near, b * far) for a in (-1, 1) for b in (-1, 1)]
            if near <= far:
                self.point(((x + a, y + b) for a, b in mirrored), outline)
                self.point(((x + b, y + a) for a, b in mirrored), outline)

    def save(self, file: BytesIO, _format: str) -> None:
        """Write the image as a PNG file."""
        stride = 3 * self.width
        # Each row starts with its kind of filter, and 0 is none.
        rows = (b"\0" + self.data[at : at + stride] for at in range(0, len(self.data), stride))
        header = b"IHDR" + struct.pack(">IIBBBBB", *self.size, 8, 2, 0, 0, 0)  # 8-bit RGB
        file.write(b"\x89PNG\r\n\x1a\n")
        # A chunk is a name of four letters and its data, between a length and a checksum.
        for chunk in (header, b"IDAT" + zlib.compress(b"".join(rows), 1), b"IEND"):
            file.write(struct.pack(">I", len(chunk) - 4) + chunk)
            file.write(struct.pack(">I", zlib.crc32(chunk)))


def _new(_mode: str, size: tuple[int, int], colour: Colour) -> Pixels:
    return Pixels(size, bytearray(_pixel(colour)) * (size[0] * size[1]))


Image = SimpleNamespace(new=_new, Image=Pixels)
ImageDraw = SimpleNamespace(Draw=lambda image: image, ImageDraw=Pixels)
