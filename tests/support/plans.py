"""Town plans of known shapes, drawn in several styles and spoilt as copies and photos are."""

import io
from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np
import shapely
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image, ImageFilter
from shapely import affinity

from vodotrasa.tracing import scan
from vodotrasa.tracing.bitmap import Bitmap

SIZE_M = 1300, 1000
# A block's fill, its outline and that pen's width in points, its hatching; a contour's pen.
STYLES = {
    "filled": ("#f0cfa0", "#444444", 0.5, False, "#a8682c", 0.4),
    "fill_alone": ("#e8a0a0", "none", 0, False, "#8a5a2c", 0.4),
    "outlined": ("none", "black", 0.7, False, "#b5793f", 0.4),
    "one_pen": ("none", "black", 0.5, False, "black", 0.5),
    "hatched": ("none", "black", 0.7, True, "#a8682c", 0.4),
}


@dataclass(frozen=True)
class Plan:
    image: Image.Image
    pixel_m: float
    blocks: list
    contours: list
    river: shapely.LineString
    railway: shapely.LineString

    def picture(self, image=None):
        placement = np.array([[self.pixel_m, 0, 0], [0, -self.pixel_m, SIZE_M[1]], [0, 0, 1.0]])
        return Bitmap(image or self.image, placement)


def _blocks(dice):
    xs, ys = np.cumsum(dice.uniform(120, 230, 5)), np.cumsum(dice.uniform(100, 170, 4))
    grid = np.stack(np.meshgrid(xs - xs.mean() + 650, ys - ys.mean() + 520, indexing="ij"), axis=2)
    grid += dice.uniform(-14, 14, grid.shape)
    cells = [
        shapely.Polygon([grid[a, c], grid[b, c], grid[b, d], grid[a, d]])
        for (a, b), (c, d) in product(pairwise(range(5)), pairwise(range(4)))
    ]
    cells[:4] = [shapely.union_all([cells[0], cells[1], cells[3]]), cells[2]]  # one like an L
    turn, half_street_m = dice.uniform(-20, 20), dice.uniform(10, 16)
    inset = (cell.buffer(-half_street_m, join_style="mitre") for cell in cells)
    return [affinity.rotate(block, turn, (650, 520)) for block in inset]


def draw_plan(style, seed, pixel_m=1.0, dpi=200):
    fill, edge, pen, is_hatched, contour_colour, contour_pen = STYLES[style]
    dice, x = np.random.default_rng(seed), np.linspace(0, SIZE_M[0], 200)
    blocks, phase = _blocks(dice), dice.uniform(0, 6)
    contours = [
        shapely.LineString(np.c_[x, y + 70 * np.sin(x / 230 + phase + y / 600) + 0.08 * (x - 650)])
        for y in range(250, 820, 90)
    ]
    river = shapely.LineString(np.c_[x, 70 + 25 * np.sin(x / 200 + phase)])
    railway = shapely.LineString(np.c_[x, 965 - (x - 650) ** 2 / 20_000])
    figure = Figure([side / pixel_m / dpi for side in SIZE_M], dpi=dpi, facecolor="#fbfaf4")
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, SIZE_M[0]), ylim=(0, SIZE_M[1]))
    axes.set_axis_off()
    for number, block in enumerate(blocks, 11):
        axes.fill(*block.exterior.xy, facecolor=fill, edgecolor=edge, linewidth=pen)
        axes.text(*block.representative_point().coords[0], str(number), size=7, ha="center")
        if is_hatched:
            strokes = [
                [(at, 0), (at + 1000, 1000)] for at in np.arange(-1000, 1300, pixel_m * dpi / 18)
            ]
            for stroke in shapely.get_parts(shapely.MultiLineString(strokes) & block):
                axes.plot(*stroke.xy, color="#333333", linewidth=0.35)
    for contour in contours:
        axes.plot(*contour.xy, color=contour_colour, linewidth=contour_pen)
    axes.fill(*river.buffer(18).exterior.xy, facecolor="#a9d2ec", edgecolor="#456", linewidth=0.4)
    axes.plot(*railway.xy, color="black", linewidth=2.4)
    axes.plot(*railway.xy, color="white", linewidth=1.4, dashes=(6, 6))
    axes.text(480, 560, "вул. Довга", size=7, rotation=12)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    image = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    return Plan(image, pixel_m, blocks, contours, river, railway)


def _as_jpeg(values, quality):
    file = io.BytesIO()
    Image.fromarray(values.clip(0, 255).astype(np.uint8)).save(file, "JPEG", quality=quality)
    return Image.open(file).convert("RGB")


def photocopy(image, seed=0):
    """Grey, harsh, grainy and specked."""
    dice = np.random.default_rng(seed)
    grey = 255 * (np.asarray(image.convert("L").filter(ImageFilter.GaussianBlur(0.6))) / 255) ** 1.5
    grey[dice.random(grey.shape) < 0.0005] = 60
    return _as_jpeg(0.93 * grey + dice.normal(0, 6, grey.shape), 80)


def phone_photo(image, seed=0):
    """Askew, blurred, noisy, in warm light with a shadow. Also where the sheet's corners are."""
    dice, (width, height) = np.random.default_rng(seed), image.size
    frame = np.array([(0, 0), (width, 0), (width, height), (0, height)], dtype=float)
    inward = np.sign(frame.mean(axis=0) - frame) * image.size
    corners = frame + inward * dice.uniform(0.01, 0.07, (4, 2))
    back = np.diag([1, -1, 1]) @ scan.by_control_points(corners, frame * (1, -1), "perspective")
    askew = image.transform(
        image.size, Image.Transform.PERSPECTIVE, back.ravel()[:8], Image.Resampling.BICUBIC,
        fillcolor="#6b5a48",
    ).filter(ImageFilter.GaussianBlur(0.7))  # fmt: skip
    y, x = np.ogrid[0 : 1 : height * 1j, 0 : 1 : width * 1j]
    shadow = 0.09 * (1 + np.tanh((x + 0.5 * y - 0.9) * 25))
    light = (0.97 - 0.3 * ((x - 0.3) ** 2 + (y - 0.35) ** 2)) * (1 - shadow)
    values = np.asarray(askew) * light.astype("f4")[..., None] * np.float32([1, 0.96, 0.88])
    return _as_jpeg(values + 4 * dice.standard_normal(values.shape, "f4"), 75), corners


def placed_photo(picture, seed=0):
    """Photographed, and straightened by its four corners as the plugin would."""
    photo, corners = phone_photo(picture.image, seed)
    width, height = picture.image.size
    places = scan.apply(picture.placement, [(0, 0), (width, 0), (width, height), (0, height)])
    return Bitmap(*scan.straightened(photo, scan.by_control_points(corners, places, "perspective")))


def spoilt(plan, how, seed=0):
    if how == "photo":
        return placed_photo(plan.picture(), seed)
    return plan.picture(photocopy(plan.image, seed) if how == "photocopy" else None)
