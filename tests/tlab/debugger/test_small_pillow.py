"""The site's stand-in for Pillow, against Pillow."""

import runpy
from io import BytesIO
from random import Random
from unittest.mock import patch

import pytest
from PIL import Image, ImageChops, ImageFilter

from support import INPUTS
from tvm.base.limits import MemoryMeter
from tvm.machines.paris import picture

SMALL = runpy.run_path(str(INPUTS.parent / "web/small_pillow.py"))


def drawn(shape, numbers):
    area = picture.Picture(MemoryMeter(8))
    area.open(50, 40)
    area.clear()
    area.set_colour(0, 20_000, 40_000)
    getattr(area, shape)(*numbers)
    area.refresh()
    return Image.open(BytesIO(area.png(area.shown)))


@pytest.mark.parametrize(
    ("shape", "count"), [("point", 2), ("line", 4), ("fill", 4), ("outline", 4), ("circle", 3)]
)
def test_it_draws_what_pillow_does(shape, count):
    dice = Random(1)
    for _ in range(60):
        numbers = [dice.randrange(-10, 60) for _ in range(count)]
        real = drawn(shape, numbers)
        with patch.multiple(picture, Image=SMALL["Image"], ImageDraw=SMALL["ImageDraw"]):
            small = drawn(shape, numbers)
        if shape != "circle":
            assert small.tobytes() == real.tobytes(), numbers
        for one, other in ((real, small), (small, real)):  # each is within a pixel of the other
            strays = ImageChops.subtract(one.filter(ImageFilter.MinFilter(3)), other)
            assert strays.crop((1, 1, 49, 39)).getbbox() is None, numbers
