"""A linked picture as it is plotted."""

from __future__ import annotations

import math
from pathlib import Path

from PIL import Image

from dxf_export.plot.marks import Picture

_PIXELS_PER_MM = 150 / 25.4  # a picture is only a faded background
_MOST_PIXELS = 12_000_000


def width_mm(picture: Picture) -> float:
    return math.hypot(picture.placing.xx, picture.placing.xy)


def plotted_image(picture: Picture, folder: Path) -> Image.Image:
    """On white paper, and no finer than its size needs. Blank if only a GIS can read the file."""
    try:
        with Image.open(folder / picture.file_name) as file:
            image = file.convert("RGBA")
    except (OSError, ValueError, Image.DecompressionBombError):
        return Image.new("RGB", (1, 1), "white")
    share = min(
        width_mm(picture) * _PIXELS_PER_MM / image.width,
        math.sqrt(_MOST_PIXELS / (image.width * image.height)),
    )
    if share < 1:
        size = math.ceil(image.width * share), math.ceil(image.height * share)
        image = image.resize(size, Image.Resampling.BOX)
    paper = Image.new("RGB", image.size, "white")
    paper.paste(
        image, mask=image.getchannel("A").point(lambda ink: round(ink * (1 - picture.fade)))
    )
    return paper.convert("L") if picture.is_grey else paper
