"""The ground's contours in a zone of a map, in millimetres of paper."""

from __future__ import annotations

import math
from collections.abc import Iterator

import contourpy
import numpy as np
import shapely

from dxf_export.kit.canvas import Canvas
from dxf_export.kit.paper import Zone
from hydraulics.site.town import Town

_INTERVALS_M = (0.25, 0.5, 1, 2, 5, 10, 20, 50, 100, 500)
_MOST_LEVELS = 20
_TERRAIN_GRID_MM = 3
_OFF_LEVEL_M = 1e-3  # or a DEM in whole metres gives contours round every plateau
_LEAST_POINTS = 6

Contour = tuple[float, shapely.LineString]  # its level, and its line


def contours_of(town: Town, canvas: Canvas, zone: Zone) -> Iterator[Contour]:
    """The traced ones, or else the terrain's."""
    if not town.layers.contours:
        yield from _of_terrain(town, canvas, zone)
    for contour in town.layers.contours:
        if contour.elevation_m is not None:
            for part in shapely.get_parts(canvas.shape_on_paper(contour.geometry) & zone.box):
                if isinstance(part, shapely.LineString) and part.length > 0:
                    yield contour.elevation_m, part


def _of_terrain(town: Town, canvas: Canvas, zone: Zone) -> Iterator[Contour]:
    x, y = np.meshgrid(
        np.arange(zone.left, zone.right, _TERRAIN_GRID_MM),
        np.arange(zone.bottom, zone.top, _TERRAIN_GRID_MM),
    )
    points = np.column_stack([x.ravel(), y.ravel()]) * canvas.unit + canvas.origin
    heights_m = np.ma.masked_invalid(town.terrain.heights_m(points).reshape(x.shape))
    if not heights_m.count():
        return
    low_m, high_m = heights_m.min(), heights_m.max()
    step_m = next(step for step in _INTERVALS_M if (high_m - low_m) / step <= _MOST_LEVELS)
    tracer = contourpy.contour_generator(x, y, heights_m, line_type="Separate")
    for level_m in np.arange(math.floor(low_m / step_m) + 1, high_m / step_m) * step_m:
        for points in tracer.lines(level_m + _OFF_LEVEL_M):
            if len(points) >= _LEAST_POINTS:
                yield float(level_m), shapely.LineString(points).simplify(0.1)
