"""The genplan's pixels, and where each lies on the map."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray
from PIL import Image
from scipy import ndimage

from dxf_export.options import Picture
from hydraulics.arrays import Floats
from hydraulics.inputs.features import XY
from vodotrasa.refusal import RefusalError
from vodotrasa.tracing.scan import apply

Pixels = NDArray[np.float32]
Mask = NDArray[np.bool_]

WIDEST_LINE_PX = 7  # anything wider is a fill

_LONGEST_SIDE_PX = 5000  # an A1 sheet is read at 150 dpi, so a pen is as wide on any scan
_DARKEST_TONE = 40.0  # of 255; a share of anything darker would be noise


@dataclass(frozen=True)
class Bitmap:
    """A place in it is a column and a row, whole at the middle of a pixel."""

    image: Image.Image
    placement: Floats

    @cached_property
    def pixel_m(self) -> float:
        return math.sqrt(abs(np.linalg.det(self.placement[:2, :2])))

    def to_pixels(self, places: Floats) -> Floats:
        return apply(np.linalg.inv(self.placement), places.tolist()) - 0.5

    def to_map(self, pixels: Floats) -> Floats:
        return apply(self.placement, (pixels + 0.5).tolist())

    def pixel_at(self, place: XY) -> Floats:
        pixel = self.to_pixels(np.array([place]))[0]
        if not shapely.box(-1, -1, *self.image.size).contains(shapely.Point(pixel)):
            raise RefusalError("off_the_genplan", east=place[0], north=place[1])
        return np.asarray(pixel)


def open_bitmap(genplan: Picture) -> Bitmap:
    width, height = genplan.size_px
    shrink = math.ceil(max(width, height) / _LONGEST_SIDE_PX)
    try:
        with Image.open(genplan.path) as opened:
            opened.draft("RGB", (width // shrink, height // shrink))  # a JPEG shrinks as it is read
            image = on_white(opened)
    except (OSError, ValueError, Image.DecompressionBombError):
        raise RefusalError("scan_unreadable", path=genplan.path) from None
    drafted = round(width / image.width)
    reduced = math.ceil(shrink / drafted)
    placement = np.reshape([*genplan.transform, 0.0, 0.0, 1.0], (3, 3))
    step = drafted * reduced
    return Bitmap(image.reduce(reduced), placement @ np.diag([step, step, 1]))


def on_white(image: Image.Image) -> Image.Image:
    """In RGB, with what is transparent as paper."""
    if image.mode.startswith("I"):  # 16 bits of grey, which `convert` would cut off at 255
        grey = np.asarray(image, dtype=np.float32)
        image = Image.fromarray((grey * (255 / max(grey.max(), 1))).astype(np.uint8))
    if "A" in image.mode or "transparency" in image.info:
        image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
    return image.convert("RGB")


def without_lines(channel: Pixels, width_px: int = WIDEST_LINE_PX) -> Pixels:
    """The paper and the fills alone: a grey closing wipes out all that is dark and thin."""
    return np.asarray(ndimage.grey_closing(channel, size=width_px))


def ink_of(channel: Pixels, tone: Pixels) -> Pixels:
    """The share of light that a line takes from what lies round it, however the sheet is lit."""
    return np.asarray((tone - channel) / np.maximum(tone, _DARKEST_TONE), dtype=np.float32)


def sample(values: Pixels | Mask, places: Floats) -> Floats:
    """Between pixels; the last axis of `places` holds the column and the row."""
    rows_and_columns = [places[..., 1], places[..., 0]]
    return np.asarray(
        ndimage.map_coordinates(values, rows_and_columns, float, order=1, mode="nearest")
    )
