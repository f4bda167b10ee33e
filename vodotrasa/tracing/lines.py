"""Follows a drawn line between two points.

The picture is turned so that the chord runs down it. The line is then the cheapest way from row
to row, paying for bare paper and for every bend, so it keeps straight on where others cross it.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
import shapely
from numpy.lib.stride_tricks import sliding_window_view
from PIL import Image
from scipy import ndimage

from hydraulics.arrays import Floats
from hydraulics.inputs.features import XY
from vodotrasa.refusal import RefusalError
from vodotrasa.tracing.bitmap import Bitmap, Pixels, ink_of, sample, without_lines

# How many times the picture may be shrunk, to see a line's whole width as one stroke.
THIN, ANY_WIDTH = (1,), (1, 3, 6, 12)

_STEP_PX = 8
_SHIFTS = np.arange(-20, 21)  # sideways in a step: up to 68° from the chord
_SWING_SHARE, _MOST_SWING_PX = 0.45, 450  # how far from the chord the line is sought
_LEAST_REACH_PX = 6.0
_PAD_PX = 8
_FAINTEST_INK, _CLEAR_OF_GRAIN = 0.035, 5.0
_LIKE_INK = 0.6  # the fainter over the darker
# Costs, in pixels of bare paper.
_LENGTH_COST, _MISS_COST, _BEND_COST, _KINK_COST = 0.02, 0.4, 35.0, 30.0
_GENTLE_SHIFTS = 3
_INKED = 0.5
_LEAST_INKED_SHARE, _LONGEST_GAP_PX = 0.6, 64  # a level may be lettered in a gap
_KINK_DEG, _MOST_KINKS = 35.0, 1
_WOBBLE_PX = 0.6


def line_through(
    bitmap: Bitmap, places: Sequence[XY], shrinks: Sequence[int], reach_m: float = 0.0
) -> list[XY]:
    line = [places[0]]
    for place in places[1:]:
        leg = follow(bitmap, line[-1], place, shrinks, reach_m)
        line += leg[1:]
        if len(line) == len(leg):
            line[0] = leg[0]
    return line


def follow(
    bitmap: Bitmap, start: XY, end: XY, shrinks: Sequence[int], reach_m: float = 0.0
) -> list[XY]:
    """Its ends lie on the drawn line, within reach of those given."""
    ends = np.array([bitmap.pixel_at(start), bitmap.pixel_at(end)])
    end_inks = {one: [_ink_near(bitmap, end, one) for end in ends] for one in shrinks}
    shrink = max(shrinks, key=lambda one: min(end_inks[one]))
    if math.dist(*ends) < 2 * _STEP_PX * shrink:
        return [start, end]
    ink, to_bitmap = _strip(bitmap, ends, shrink)
    grain = np.median(ink[::3, ::3])
    clear = max(_FAINTEST_INK, _CLEAR_OF_GRAIN * (grain - np.percentile(ink[::3, ::3], 16)))
    if shrink > 1:  # shrunk, much else looks like a line, so only ink like that at the ends counts
        clear = max(clear, _LIKE_INK * min(end_inks[shrink]) - grain)
        ink[ink > max(end_inks[shrink]) / _LIKE_INK] = 0
    inked = ((ink - grain) / clear).clip(0, 1)
    reach_px = max(_LEAST_REACH_PX, reach_m / bitmap.pixel_m / shrink)
    way = _cheapest_way(inked, reach_px)
    if not _is_drawn(way, inked):
        raise RefusalError("no_line_seen", east=end[0], north=end[1])
    pixels = np.column_stack([_centred(way, ink), np.ones(len(way))]) @ to_bitmap.T
    line = shapely.LineString(pixels).simplify(_WOBBLE_PX * shrink)
    return [(x, y) for x, y in bitmap.to_map(np.array(line.coords)).round(2).tolist()]


def _ink(image: Image.Image, shrink: int) -> Pixels:
    """A thin line shows best in grey, as a JPEG smears colours; a pale river in its own colour."""
    image = image.reduce(shrink)
    grey = np.asarray(image.convert("L")) if shrink == 1 else np.asarray(image).min(axis=2)
    calm = ndimage.gaussian_filter(grey.astype(np.float32), 0.7)
    return ink_of(calm, without_lines(calm))


def _ink_near(bitmap: Bitmap, pixel: Floats, shrink: int) -> float:
    left, top = (pixel - 12 * shrink).astype(int).tolist()
    ink = _ink(bitmap.image.crop((left, top, left + 24 * shrink, top + 24 * shrink)), shrink)
    return float(np.percentile(ink[8:16, 8:16], 85))


def _strip(bitmap: Bitmap, ends: Floats, shrink: int) -> tuple[Pixels, Floats]:
    """The ink along the chord, which runs down its middle; and the way back to the picture."""
    rows = _STEP_PX * round(math.dist(*ends) / shrink / _STEP_PX)
    half = round(min(_SWING_SHARE * rows, _MOST_SWING_PX)) + 3 * _PAD_PX
    down = (ends[1] - ends[0]) / rows
    right = down[::-1] * (1, -1)
    corner = ends[0] + 0.5 - (half + 0.5) * right - (_PAD_PX + 0.5) * down
    turned = bitmap.image.transform(
        ((2 * half + 1) * shrink, (rows + 1 + 2 * _PAD_PX) * shrink),
        Image.Transform.AFFINE,
        np.column_stack([right / shrink, down / shrink, corner]).ravel().tolist(),
        Image.Resampling.BILINEAR if shrink == 1 else Image.Resampling.NEAREST,
        fillcolor="white",
    )
    ink = _ink(turned, shrink)[_PAD_PX:-_PAD_PX]
    return ink, np.column_stack([right, down, ends[0] - half * right])


def _cheapest_way(inked: Pixels, reach_px: float) -> Floats:
    """Viterbi's method. A state is the column reached, and the shift that led to it."""
    height, width = inked.shape
    most = int(_SHIFTS[-1])
    bare = np.pad(1 + _LENGTH_COST - inked, ((0, 0), (most, most)), constant_values=1)
    shifted = sliding_window_view(bare, width, axis=1)
    rows = np.arange(1, _STEP_PX, 2)
    behind = most - np.round(np.outer(1 - rows / _STEP_PX, _SHIFTS)).astype(int)
    weights = (np.hypot(_SHIFTS, _STEP_PX) / len(rows)).astype(np.float32)[:, None]
    angles = np.arctan2(_SHIFTS, _STEP_PX)
    bends = np.minimum(_BEND_COST * (angles[:, None] - angles) ** 2, _KINK_COST).astype(np.float32)
    aside_px = np.abs(np.arange(width) - width // 2)
    misses = np.where(aside_px <= reach_px, _MISS_COST * aside_px, np.inf).astype(np.float32)

    totals = [np.tile(misses, (len(_SHIFTS), 1))]
    moved = np.full((len(_SHIFTS), width + 2 * most), np.inf, dtype=np.float32)
    windows = sliding_window_view(moved, width, axis=1)
    for top in range(0, height - 1, _STEP_PX):
        moved[:, most:-most] = _after_bending(totals[-1], bends)
        costs = weights * shifted[top + rows[:, None], behind].sum(axis=0)
        totals.append(windows[np.arange(len(_SHIFTS)), most - _SHIFTS] + costs)

    shift, column = np.unravel_index((totals[-1] + misses).argmin(), totals[-1].shape)
    columns = [int(column)]
    for before in totals[-2::-1]:
        columns.append(columns[-1] - _SHIFTS[shift])
        shift = (before[:, columns[-1]] + bends[shift]).argmin()
    return np.column_stack([columns[::-1], np.arange(0.0, height, _STEP_PX)])


def _after_bending(totals: Pixels, bends: Pixels) -> Pixels:
    """The least cost of leaving each column with each shift."""
    best = np.minimum(totals, totals.min(axis=0) + np.float32(_KINK_COST))
    for change in range(1, _GENTLE_SHIFTS + 1):
        costs = np.diagonal(bends, change)[:, None]
        np.minimum(best[change:], totals[:-change] + costs, out=best[change:])
        np.minimum(best[:-change], totals[change:] + costs, out=best[:-change])
    return np.asarray(best)


def _is_drawn(way: Floats, inked: Pixels) -> bool:
    """Not if it crosses bare paper, turns along other lines, or leaves one line for the next."""
    steps = np.diff(way, axis=0)
    places = way[:-1, None] + np.linspace(0, 1, _STEP_PX)[:, None] * steps[:, None]
    is_bare, lengths_px = sample(inked, places).mean(axis=1) < _INKED, np.hypot(*steps.T)
    if lengths_px[~is_bare].sum() < _LEAST_INKED_SHARE * lengths_px.sum():
        return False
    for (gap,) in ndimage.find_objects(ndimage.label(is_bare)[0]):
        if lengths_px[gap].sum() > _LONGEST_GAP_PX or _leaves_a_line(way, gap, inked):
            return False
    headings = np.degrees(np.arctan2(*(way[2:] - way[:-2]).T))
    kinks: int = ndimage.label(np.abs(headings[2:] - headings[:-2]) > _KINK_DEG)[1]
    return kinks <= _MOST_KINKS


def _leaves_a_line(way: Floats, gap: slice, inked: Pixels) -> bool:
    """Whether the lines on both sides of the gap run on, away from the way taken."""
    parts = [part for part in (way[: gap.start], way[: gap.stop : -1]) if len(part) >= 7]
    for part in parts:
        ahead = (part[-3] - part[-7]) / 4  # before it began to swerve
        fan = ahead + np.linspace(-2, 2, 17)[:, None] * (1, 0)
        rays = part[-3] + np.linspace(0, 9, 40)[:, None] * fan[:, None]
        is_apart = shapely.distance(shapely.points(rays[:, -1]), shapely.LineString(way)) > 4
        if not (is_apart & (sample(inked, rays).mean(axis=1) > 0.85)).any():
            return False
    return bool(parts)


def _centred(way: Floats, ink: Pixels) -> Floats:
    """Each point goes to the middle of the ink; the median of three ignores a crossing line."""
    aside = np.arange(-4, 4.1, 0.5)
    across = sample(ink, way[:, None] + aside[:, None] * (1, 0))
    weights = (across - across.max(axis=1, keepdims=True) / 2).clip(min=1e-9)
    shifts = ndimage.median_filter(weights @ aside / weights.sum(axis=1), 3)
    return np.asarray(way + shifts[:, None] * (1, 0))
