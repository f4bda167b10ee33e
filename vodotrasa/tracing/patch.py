"""A part of the genplan, divided into faces in each of the ways that plans draw their blocks."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial

import contourpy
import numpy as np
import shapely
from scipy import ndimage

from hydraulics.arrays import Floats
from vodotrasa.tracing.bitmap import Bitmap, Mask, Pixels, ink_of, sample, without_lines

_GRAIN_PX = 0.7  # the blur that calms a photo's noise
# For a plain fill, then for a dotted one: the blur, and the widest line to wipe out.
_FILLS_PX = (1.0, 7), (2.5, 13)
_EDGE_STEPS = 0.022, 0.010  # of the brightness, in a pixel: what ends a fill
_PEN_SHARES = 0.7, 0.5, 0.35, 0.22, 0.13  # of the darkest lines' ink; the boldest pen first
_DARKEST_PERCENTILE = 99.5
_FAINTEST_INK = 0.03
_HATCH_GAPS = 1.0, 1.6  # that are closed, in spacings of the strokes
_HATCH_PEN_SHARE = 0.22
_HATCH_STROKE_PX = 6  # to each side of a pixel
_HATCH_DIRECTIONS = 24
_LEAST_HATCH_SHARE = 0.4  # of the edges round a point, that run one way
_ACROSS_HATCHING_PX, _LEAST_STROKES = np.arange(-32, 32, 0.5), 4
_AROUND_PX = 24


class Faces:
    """The connected parts of a mask."""

    def __init__(self, inside: Mask, lines: Mask | None = None) -> None:
        self.labels, _ = ndimage.label(inside)
        self.lines = lines  # the ink that parts them, where ink does
        self._boxes = ndimage.find_objects(self.labels)
        self._outlines: dict[int, shapely.Polygon | None] = {}

    def near(self, pixel: Floats) -> list[int]:
        """The largest first, since the pixel itself may lie in a letter."""
        counts = np.bincount(around(self.labels, pixel).ravel(), minlength=1)
        counts[0] = 0
        return [int(label) for label in np.argsort(-counts)[:3] if counts[label]]

    def outline(self, label: int) -> shapely.Polygon | None:
        """Without its holes. None for a face that runs out of the patch."""
        if label not in self._outlines:
            self._outlines[label] = self._outline(label)
        return self._outlines[label]

    def _outline(self, label: int) -> shapely.Polygon | None:
        rows, columns = self._boxes[label - 1]
        height, width = self.labels.shape
        if 0 in (rows.start, columns.start) or rows.stop == height or columns.stop == width:
            return None
        inside = np.pad(self.labels[rows, columns] == label, 1).astype(float)
        rings = contourpy.contour_generator(z=inside, line_type="Separate").lines(0.5)
        corner = np.array([columns.start - 1, rows.start - 1])
        shapes = (shapely.Polygon(np.asarray(ring) + corner) for ring in rings)
        return max(shapes, key=lambda shape: shape.area).simplify(0.5)


Division = Callable[[Floats], Faces | None]  # as it suits the drawing round a pixel


class Patch:
    """Its pixels are counted from `corner`. Each division is made once, when first wanted."""

    def __init__(self, bitmap: Bitmap, bounds: Sequence[float]) -> None:
        size = bitmap.image.size
        left, top, right, bottom = np.clip(bounds, 0, [*size, *size]).astype(int).tolist()
        self.corner, self.pixel_m = np.array([left, top]), bitmap.pixel_m
        colours = np.asarray(bitmap.image.crop((left, top, right, bottom)))
        self.channels = [colours[..., band].astype(np.float32) for band in range(3)]
        self._faces: dict[tuple[object, ...], Faces] = {}
        self._edges: dict[float, Pixels] = {}

    def divisions(self) -> Iterator[Division]:
        """The surest first: by fills, by outlines, by hatching, by dotted fills."""
        plain, dotted = (
            [self._everywhere(self._by_fill, *fill, step) for step in _EDGE_STEPS]
            for fill in _FILLS_PX
        )
        yield from plain
        yield from (self._everywhere(self._by_outline, share) for share in _PEN_SHARES)
        yield from (partial(self._hatched_at, gap) for gap in _HATCH_GAPS)
        yield from dotted

    def _everywhere(self, divide: Callable[..., Faces], *settings: float) -> Division:
        return lambda pixel: self._once(divide, *settings)

    def _hatched_at(self, gap: float, pixel: Floats) -> Faces | None:
        if (direction := self._hatch_direction(pixel)) is None:
            return None
        across = pixel + _ACROSS_HATCHING_PX[:, None] * _unit(direction)[::-1] * (1, -1)
        is_stroke = self._is_line(sample(self._ink, across), _HATCH_PEN_SHARE)
        starts_px = _ACROSS_HATCHING_PX[1:][is_stroke[1:] & ~is_stroke[:-1]]
        if len(starts_px) < _LEAST_STROKES:
            return None
        reach_px = math.ceil(gap * np.median(np.diff(starts_px)) / 2)
        return self._once(self._by_hatching, direction, reach_px)

    def _once(self, divide: Callable[..., Faces], *settings: float) -> Faces:
        key = divide.__name__, *settings
        if key not in self._faces:
            if any(other[0] != key[0] for other in self._faces):
                self._faces.clear()  # each is as large as the patch, and those are done with
            self._faces[key] = divide(*settings)
        return self._faces[key]

    @cached_property
    def _ink(self) -> Pixels:
        grey = ndimage.gaussian_filter(sum(self.channels) / 3, _GRAIN_PX)
        ink = ink_of(grey, without_lines(grey))
        return np.asarray(ink - np.median(ink[::3, ::3]))  # which is the paper's own grain

    @cached_property
    def _darkest_ink(self) -> float:
        return float(np.percentile(self._ink[::3, ::3], _DARKEST_PERCENTILE))

    def _is_line(self, ink: Pixels | Floats, share: float) -> Mask:
        return np.asarray(ink > max(share * self._darkest_ink, _FAINTEST_INK))

    def _by_fill(self, blur_px: float, line_px: int, step: float) -> Faces:
        if blur_px not in self._edges:
            steps = [_steps(channel, blur_px, line_px) for channel in self.channels]
            self._edges[blur_px] = np.maximum.reduce(steps)
        return Faces(self._edges[blur_px] < step / blur_px)

    def _by_outline(self, share: float) -> Faces:
        lines = self._is_line(self._ink, share)
        return Faces(~lines, lines)

    def _hatch_direction(self, pixel: Floats) -> int | None:
        down, right = np.gradient(around(self._ink, pixel))
        turns = (np.arctan2(down, right) / math.pi + 0.5) * _HATCH_DIRECTIONS
        bins = np.round(turns).astype(int).ravel() % _HATCH_DIRECTIONS
        weights = np.bincount(bins, np.hypot(down, right).ravel(), _HATCH_DIRECTIONS)
        fans = weights + np.roll(weights, 1) + np.roll(weights, -1)
        return int(weights.argmax()) if fans.max() > _LEAST_HATCH_SHARE * weights.sum() else None

    def _by_hatching(self, direction: int, reach_px: int) -> Faces:
        """Only strokes that run the hatching's way are joined, or a contour would bridge a lane."""
        along = _unit(direction)[::-1]  # a row, then a column
        strokes = _swept(
            self._is_line(self._ink, _HATCH_PEN_SHARE), along, _HATCH_STROKE_PX, np.logical_and
        )
        across = along[::-1] * (1, -1)
        bands = _swept(ndimage.binary_dilation(strokes), across, reach_px, np.logical_or)
        joined = _swept(bands, across, reach_px, np.logical_and)
        solid = ndimage.binary_opening(joined, iterations=3)
        return Faces(_swept(solid, along, _HATCH_STROKE_PX - 2, np.logical_or))


def around(values: Pixels, pixel: Floats) -> Pixels:
    left, top = (max(round(place) - _AROUND_PX, 0) for place in pixel)
    return values[top : top + 2 * _AROUND_PX, left : left + 2 * _AROUND_PX]


def _unit(direction: int) -> Floats:
    angle = math.pi * direction / _HATCH_DIRECTIONS
    return np.array([math.cos(angle), math.sin(angle)])


def _steps(channel: Pixels, blur_px: float, line_px: int) -> Pixels:
    """How fast the fill changes, as a share of its brightness: a shadow changes it slowly."""
    tone = without_lines(ndimage.gaussian_filter(channel, blur_px, truncate=2.5), line_px)
    down, right = np.gradient(np.log(ndimage.uniform_filter(tone, 3) + 30))
    return np.asarray(np.sqrt(down * down + right * right))


def _swept(mask: Mask, step: Floats, reach_px: int, join: Callable[[Mask, Mask], Mask]) -> Mask:
    """Joined with its copies, shifted by each number of steps up to the reach, both ways."""
    swept = mask
    for count in range(-reach_px, reach_px + 1):
        swept = join(swept, np.roll(mask, np.round(count * step).astype(int), axis=(0, 1)))
    return swept
