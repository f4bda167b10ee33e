"""The plan's scale, and the sheets that it is spread over."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import shapely

from dxf_export.kit.paper import Zone
from dxf_export.options import PLAN_SCALES
from hydraulics.inputs.features import XY

MOST_TILES = 60

_MARGIN_MM = 6
_CROWDED_PIPE_MM = 35  # where the usual pipe is shorter, its label seldom fits along it
_MOST_TILES_UNASKED = 9
_MOST_PIPES_UNCROWDED = 200
_MOST_CELLS = 50 * MOST_TILES  # of a grid that is worth searching for the tiles that hold a line
_SCALE_STEP = 100_000  # beyond the standard scales


@dataclass(frozen=True)
class Tile:
    column: int
    row: int  # from the north
    area: shapely.Polygon

    @property
    def centre(self) -> XY:
        return self.area.centroid.x, self.area.centroid.y


def fitting_scale(lines: Sequence[shapely.Geometry], zone: Zone) -> int:
    west, south, east, north = shapely.total_bounds(lines)
    needed = 1000 * max(
        (east - west) / (zone.width - 2 * _MARGIN_MM),
        (north - south) / (zone.height - 2 * _MARGIN_MM),
    )
    return next(
        (s for s in PLAN_SCALES if s >= needed), math.ceil(needed / _SCALE_STEP) * _SCALE_STEP
    )


def tiles_at(lines: Sequence[shapely.Geometry], zone: Zone, scale: int) -> list[Tile] | None:
    """Those that hold a line, edge to edge; none if there are too many."""
    bounds = shapely.total_bounds(lines).reshape(2, 2)
    sides_m = np.array([zone.width, zone.height]) * scale / 1000
    counts = np.maximum(
        np.ceil((bounds[1] - bounds[0] + _MARGIN_MM * scale / 1000) / sides_m), 1
    ).astype(int)
    if counts.prod() > _MOST_CELLS:
        return None
    west, north = bounds.mean(axis=0) + counts * sides_m * (-0.5, 0.5)
    index, (width_m, height_m) = shapely.STRtree(lines), sides_m
    tiles = []
    for row, column in product(range(counts[1]), range(counts[0])):
        x, y = west + column * width_m, north - row * height_m
        area = shapely.box(x, y - height_m, x + width_m, y)
        if len(index.query(area, "intersects")):
            tiles.append(Tile(column, row, area))
    return tiles if len(tiles) <= MOST_TILES else None


def chosen_tiles(
    lines: Sequence[shapely.Geometry], zone: Zone, asked: int | None
) -> tuple[int, list[Tile]]:
    """At the scale asked for, or the nearest that is possible. With none, on one sheet, unless
    that is crowded and a few sheets at a larger scale would mend it."""
    for scale in PLAN_SCALES:
        if asked and scale >= asked and (tiles := tiles_at(lines, zone, scale)):
            return scale, tiles
    scale = fitting_scale(lines, zone)
    tiles, usual_m = tiles_at(lines, zone, scale) or [], np.median(shapely.length(lines))
    for larger in (one for one in PLAN_SCALES[::-1] if one < scale):
        is_crowded = (
            len(lines) > _MOST_PIPES_UNCROWDED and usual_m * 1000 / scale < _CROWDED_PIPE_MM
        )
        more = tiles_at(lines, zone, larger) if is_crowded else None
        if not more or len(more) > _MOST_TILES_UNASKED:
            break
        scale, tiles = larger, more
    return scale, tiles
