"""A linked picture as it is plotted."""

from __future__ import annotations

import math
from pathlib import Path

from PIL import Image


def faded_image(path: Path, fade: float, most_width: float, most_pixels: int) -> Image.Image:
    """On white paper, and no finer than is asked for. Blank if only a GIS can read the file."""
    try:
        with Image.open(path) as file:
            image = file.convert("RGBA")
    except (OSError, ValueError, Image.DecompressionBombError):
        return Image.new("RGB", (1, 1), "white")
    share = min(most_width / image.width, math.sqrt(most_pixels / (image.width * image.height)))
    if share < 1:
        size = math.ceil(image.width * share), math.ceil(image.height * share)
        image = image.resize(size, Image.Resampling.BOX)
    paper = Image.new("RGB", image.size, "white")
    paper.paste(image, mask=image.getchannel("A").point(lambda ink: round(ink * (1 - fade))))
    return paper
