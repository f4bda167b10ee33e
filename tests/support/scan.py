"""A course plan as a student gets it: a picture with a scale bar and no coordinates."""

from itertools import pairwise, product

import ezdxf
import numpy as np
import rasterio
from matplotlib.figure import Figure

PIXEL_M = 1.0
SIZE_PX = 1800, 1300


def draw_scan(path):
    """One pixel is one metre, and the ground falls south by 1 m in 200 m."""
    figure = Figure(figsize=[side / 200 for side in SIZE_PX], dpi=200, facecolor="#f7f4ea")
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, SIZE_PX[0]), ylim=(0, SIZE_PX[1]))
    axes.set_axis_off()
    for xs, ys in product(pairwise(range(400, 1401, 250)), pairwise(range(350, 951, 200))):
        (west, east), (south, north) = (xs[0] + 16, xs[1] - 16), (ys[0] + 16, ys[1] - 16)
        corners = (west, east, east, west), (south, south, north, north)
        axes.fill(*corners, facecolor="#e9c99b", edgecolor="#333333", linewidth=0.7)
    for level, y in enumerate(range(170, 1171, 200), 100):
        axes.plot((60, 900, 1740), (y, y + 30, y), color="#9a5b1e", linewidth=0.7)
        axes.text(70, y + 10, str(level), size=8, color="#9a5b1e")
    axes.plot((100, 600), (70, 70), color="black", marker="|", linewidth=1.5)
    axes.text(100, 90, "0", size=8, ha="center")
    axes.text(600, 90, "500 м", size=8, ha="center")
    axes.text(900, 1240, "Генеральний план селища (навчальний)", size=12, ha="center")
    figure.savefig(path, dpi=200)
    return path


def draw_dem(path):
    """Over the scan's town, and 8 m above the contours that the tests trace there."""
    heights_m = np.tile(np.linspace(111, 110.5, 50, dtype="float32")[:, None], (1, 70))
    placing = rasterio.Affine(30, 0, 311_900, 0, -30, 5_469_400)
    shape = {"width": 70, "height": 50, "count": 1, "dtype": "float32"}
    with rasterio.open(path, "w", "GTiff", crs="EPSG:6384", transform=placing, **shape) as file:
        file.write(heights_m, 1)


def draw_dxf(path):
    """A drawing in the demo town's coordinates: one line, 5 km long, east of the town."""
    doc = ezdxf.new()
    doc.modelspace().add_line((315_000, 5_468_000), (320_000, 5_468_000))
    doc.saveas(path)
