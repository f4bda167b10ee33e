"""Reads blocks from the genplan. A shape that does not look like a block is never returned."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from hydraulics.arrays import Floats
from hydraulics.inputs.features import XY
from hydraulics.problems import Progress, no_progress
from vodotrasa.refusal import RefusalError
from vodotrasa.tracing.bitmap import Bitmap, Mask, sample
from vodotrasa.tracing.likeness import (
    AREAS_M2,
    MOST_CORNERS,
    has_streets_round,
    is_a_piece,
    is_block_shaped,
)
from vodotrasa.tracing.patch import Division, Faces, Patch, around
from vodotrasa.tracing.sides import corners_of, drawn_sides, sides_of

_REACHES_PX = 330, 900  # round a click; the wider is read only if the nearer shows no block
_MARGIN_PX = 250  # round the districts
_SEED_STEP_PX = 22
_STREET_BESIDE_M = 20.0  # no other block is sought so near to one
_NOTCH_PX, _SPUR_PX = 9.0, 5.0  # half the width of what lettering takes from a face, or adds
_LEAST_SEEN_SHARE = 0.75  # of the outline
_MOST_MISFIT = 0.2  # of the area, between the face and its straight sides
_MOST_PIECES = 12
_THROUGH_M = 320.0  # a line that runs on so far both ways is no block's side
_STRIDE_PX = 8
_LOOK_PX = np.arange(2.0, 22.0)
_TURNS = np.radians([0, -2, 2, -4, 4, -7, 7, -10, 10])
_MOST_OVERLAP = 0.2
_GREENER = 1.04  # green over red, against the paper: a park or water
_WIDEST_STREET_M = 70.0


@dataclass(frozen=True)
class Found:
    blocks: list[shapely.Polygon]
    green: list[shapely.Polygon]  # left out as parks or water
    unread: list[shapely.Polygon]  # room for a block, where none could be read


def block_at(bitmap: Bitmap, place: XY) -> shapely.Polygon:
    pixel = bitmap.pixel_at(place)
    for reach_px in _REACHES_PX:
        patch = Patch(bitmap, [*(pixel - reach_px), *(pixel + reach_px)])
        for division in patch.divisions():
            if block := _Reader(patch, division).block_at(pixel - patch.corner):
                return _on_map(block, patch, bitmap)
    raise RefusalError("no_block_seen", east=place[0], north=place[1])


def blocks_within(
    bitmap: Bitmap,
    area: shapely.Geometry,
    known: Sequence[shapely.Geometry],
    progress: Progress = no_progress,
) -> Found:
    """Those that lie mostly in the area, and are not `known` yet."""
    in_pixels = shapely.transform(area, bitmap.to_pixels) & shapely.box(0, 0, *bitmap.image.size)
    if not in_pixels.area:
        raise RefusalError("districts_off_the_genplan")
    patch = Patch(bitmap, in_pixels.buffer(_MARGIN_PX).bounds)
    shapes = _all_blocks(
        patch, shapely.transform(in_pixels, lambda xy: xy - patch.corner), progress
    )
    paper = [np.percentile(channel[::5, ::5], 90) for channel in patch.channels]
    blocks, green = list[shapely.Polygon](), list[shapely.Polygon]()
    for shape in sorted(shapes, key=lambda one: -one.area):  # a block before a house in it
        block = _on_map(shape, patch, bitmap)
        is_inside = (block & area).area > block.area / 2
        if is_inside and not overlaps(block, [*known, *blocks, *green]):
            (green if _is_green(shape, patch, paper) else blocks).append(block)
    if len(green) > len(blocks) + len(known):  # this plan colours its housing so
        blocks, green = blocks + green, []
    rest = area - shapely.union_all([*known, *blocks, *green])
    unread = shapely.get_parts(rest.buffer(-_WIDEST_STREET_M / 2))
    blocks.sort(key=lambda block: (-block.centroid.y, block.centroid.x))
    return Found(blocks, green, [part for part in unread if part.area])


def overlaps(block: shapely.Polygon, others: Sequence[shapely.Geometry]) -> bool:
    shapes = np.array(others, dtype=object)
    shared_m2 = shapely.area(shapely.intersection(block, shapes[shapely.intersects(block, shapes)]))
    return bool(shared_m2.sum() > _MOST_OVERLAP * block.area)


def _all_blocks(patch: Patch, area: shapely.Geometry, progress: Progress) -> list[shapely.Polygon]:
    left, top, right, bottom = area.bounds
    grid = np.mgrid[left:right:_SEED_STEP_PX, top:bottom:_SEED_STEP_PX].reshape(2, -1).T
    seeds = grid[shapely.contains_xy(area, *grid.T)]
    shapes, is_open = [], np.ones(len(seeds), dtype=bool)
    divisions = list(patch.divisions())
    for done, division in enumerate(divisions):
        reader = _Reader(patch, division)
        for number in np.flatnonzero(is_open):
            progress((done + number / len(seeds)) / len(divisions))
            if is_open[number] and (shape := reader.block_at(seeds[number])):
                shapes.append(shape)
                with_street = shape.buffer(_STREET_BESIDE_M / patch.pixel_m, join_style="mitre")
                is_open &= ~shapely.contains_xy(with_street, *seeds.T)
    return shapes


def _is_green(shape: shapely.Polygon, patch: Patch, paper: Sequence[float]) -> bool:
    middle = np.array(shape.representative_point().coords[0])
    inner = (np.array(shape.exterior.coords) + middle) / 2
    red, green = (
        np.median([np.median(around(patch.channels[band], pixel)) for pixel in inner]) / paper[band]
        for band in (0, 1)
    )
    return bool(green > _GREENER * red)


def _on_map(shape: shapely.Polygon, patch: Patch, bitmap: Bitmap) -> shapely.Polygon:
    return shapely.transform(shape, lambda xy: bitmap.to_map(xy + patch.corner).round(2))


class _Reader:
    """Remembers what each face came to, since many seeds fall in one street."""

    def __init__(self, patch: Patch, division: Division) -> None:
        self._patch, self._division = patch, division
        self._blocks: dict[tuple[Faces, int], shapely.Polygon | None] = {}

    def block_at(self, pixel: Floats) -> shapely.Polygon | None:
        point = shapely.Point(pixel)
        if (faces := self._division(pixel)) is None:
            return None
        for label in faces.near(pixel):
            outline = faces.outline(label)
            if outline is None or outline.distance(point) > _NOTCH_PX:
                continue
            if (faces, label) not in self._blocks:
                self._blocks[faces, label] = self._block_of(faces, label)
            if (block := self._blocks[faces, label]) and block.contains(point):
                return block
        return None

    def _block_of(self, faces: Faces, label: int) -> shapely.Polygon | None:
        shape = self._whole(faces, label)
        if shape is None or len(rough := sides_of(shape)) > 2 * MOST_CORNERS:
            return None
        sides = drawn_sides(rough, self._patch.channels)
        seen_px = sum(side.seen_share * side.length for side in sides)
        if len(sides) < 3 or seen_px < _LEAST_SEEN_SHARE * sum(side.length for side in sides):
            return None
        corners = corners_of(sides)
        block = shapely.Polygon(corners)
        if not is_block_shaped(block, self._patch.pixel_m):
            return None
        if (block ^ shape.buffer(2)).area > _MOST_MISFIT * block.area:
            return None
        if faces.lines is not None and is_a_piece(corners, faces.lines):
            return None
        return block if has_streets_round(corners, self._patch.channels) else None

    def _whole(self, faces: Faces, label: int) -> shapely.Polygon | None:
        """With the pieces that contours in the outline's own pen have cut from it."""
        labels = {label}
        while len(labels) <= _MOST_PIECES:
            outlines = [faces.outline(one) for one in labels]
            if None in outlines or (shape := _tidied(outlines)) is None:
                return None
            if shape.area * self._patch.pixel_m**2 > AREAS_M2[1]:
                return None
            beyond = self._across_contours(shape, faces) - labels
            if not beyond:
                return shape
            labels |= beyond
        return None

    def _across_contours(self, shape: shapely.Polygon, faces: Faces) -> set[int]:
        if faces.lines is None:
            return set()
        labels, far_px = set[int](), _THROUGH_M / self._patch.pixel_m
        for side in sides_of(shape):
            middle = side.at(np.array(0.5)) + 1.5 * side.outward
            ways = side.ahead, -side.ahead
            if all(_runs_on(faces.lines, middle, way, far_px) for way in ways):
                places = side.at(np.linspace(0.2, 0.8, 7)) + 6 * side.outward
                columns, rows = np.clip(places, 0, np.array(faces.lines.shape[::-1]) - 1).T
                met = faces.labels[rows.astype(int), columns.astype(int)]
                labels |= {int(np.bincount(met[met > 0], minlength=1).argmax())}
        return labels - {0}


def _tidied(outlines: Sequence[shapely.Polygon | None]) -> shapely.Polygon | None:
    grown = shapely.union_all(shapely.buffer(outlines, _NOTCH_PX, quad_segs=3))
    solid = shapely.union_all(shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(grown))))
    core = solid.buffer(-_NOTCH_PX - _SPUR_PX, quad_segs=3)
    if core.is_empty:
        return None
    largest = max(shapely.get_parts(core), key=lambda part: part.area)
    return largest.buffer(_SPUR_PX, join_style="mitre", mitre_limit=2)


def _runs_on(lines: Mask, start: Floats, ahead: Floats, far_px: float) -> bool:
    """Whether a smooth line leads from here so far, or out of the patch."""
    place, angle = start, math.atan2(ahead[1], ahead[0])
    shifts = np.array([0.0, -1.0, 1.0])
    for _ in range(int(far_px / _STRIDE_PX)):
        if (place < _LOOK_PX[-1]).any() or (place + _LOOK_PX[-1] > lines.shape[::-1]).any():
            return True
        ways = np.column_stack([np.cos(angle + _TURNS), np.sin(angle + _TURNS)])
        starts = place + shifts[:, None] * ways[0, ::-1] * (1, -1)
        rays = starts[:, None, None] + ways[:, None] * _LOOK_PX[:, None]
        inked = sample(lines, rays).mean(axis=2)
        merits = inked - 0.8 * np.abs(_TURNS) - 0.03 * np.abs(shifts)[:, None]
        shift, turn = np.unravel_index(merits.argmax(), merits.shape)
        if inked[shift, turn] < 0.6:
            return False
        place, angle = starts[shift] + _STRIDE_PX * ways[turn], angle + _TURNS[turn]
    return True
