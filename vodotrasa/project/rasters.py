"""The DEM and the genplan that a project links, whichever library opens them."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from dxf_export.options import Picture
from hydraulics.arrays import Floats
from hydraulics.networks import PIPE_LAYERS
from hydraulics.site.terrain import Dem
from vodotrasa.project.crs import parse_crs, reprojected
from vodotrasa.refusal import RefusalError

_IDENTITY = 1.0, 0.0, 0.0, 0.0, 1.0, 0.0
_MOST_CELLS_READ_WHOLE = 16_000_000
_MOST_CELLS_WITH_A_WIDE_MARGIN = 4_000_000
_MOST_CELLS = 50_000_000
_LEAST_WIDE_MARGIN_M = 3000.0
_COLOUR_BANDS = 3
_NARROW_MARGIN_M = 100.0
_TOWN_LAYERS = *PIPE_LAYERS, "streets", "districts", "blocks"
_FARTHEST_CELL = 1e9  # stands for infinity, which has no whole number


class TooManyCellsError(Exception):
    pass


@dataclass(frozen=True)
class Raster:
    size_px: tuple[int, int]
    transform: tuple[float, ...]  # as in `Dem`
    crs: str  # empty where the file has none
    read: Callable[[int, int, int, int], Floats]  # column, row, width, height; NaN for no data
    unit: str = ""  # of its values, as the file names it
    is_8_bit: bool = False
    is_in_colour: bool = False

    @property
    def matrix(self) -> Floats:
        return np.reshape([*self.transform, 0.0, 0.0, 1.0], (3, 3))


RasterOpener = Callable[[Path], Raster]  # raises OSError for what it cannot read


@dataclass(frozen=True)
class _Window:
    """A part of a raster, in cells."""

    column: int
    row: int
    width: int
    height: int

    @property
    def cells(self) -> int:
        return self.width * self.height


def is_in_colour(band_colours: set[str], bands: int, is_8_bit: bool) -> bool:
    """By what GDAL calls the bands, in lower case. Many programs leave them unnamed."""
    has_colours = "palette" in band_colours or bands >= _COLOUR_BANDS
    return "red" in band_colours or (is_8_bit and has_colours)


def link_to(path: Path, project: Path) -> str:
    """Relative, so that the project's folder can be moved."""
    try:
        return Path(os.path.relpath(path.resolve(), project.resolve().parent)).as_posix()
    except ValueError:  # another drive
        return path.resolve().as_posix()


def open_placed(opener: RasterOpener, path: Path) -> Raster:
    try:
        if not path.is_file():
            raise FileNotFoundError(path)
        raster = opener(path)
    except OSError:
        raise RefusalError("raster_unreadable", path=path) from None
    if raster.transform == _IDENTITY or np.linalg.det(raster.matrix) == 0:
        raise RefusalError("raster_not_placed", path=path)
    return raster


def town_bounds(shapes: Mapping[str, Sequence[Any]]) -> list[float] | None:
    """Of the features that need the ground, given the shapes of each layer."""
    placed = [shape for layer in _TOWN_LAYERS for shape in shapes.get(layer, ()) if shape]
    return list(shapely.total_bounds(placed)) if placed else None


def load_dem(
    raster: Raster, raster_crs: str, bounds: Sequence[float] | None, crs: str, unit_m: float = 1.0
) -> Dem | None:
    """Only the part round `bounds`, wide enough to give the plan its contours.

    With no bounds, the whole of a DEM that is small enough.
    """
    if bounds is None:
        window = _Window(0, 0, *raster.size_px)
        if window.cells > _MOST_CELLS_READ_WHOLE:
            return None
    else:
        window = window_round(raster, raster_crs, bounds, crs)
    if not window.cells:
        return None
    moved = raster.matrix @ [[1, 0, window.column], [0, 1, window.row], [0, 0, 1]]
    heights_m = raster.read(window.column, window.row, window.width, window.height) * unit_m
    return Dem(heights_m, tuple(moved[:2].ravel().tolist()), parse_crs(raster_crs).to_wkt())


def window_round(raster: Raster, raster_crs: str, bounds: Sequence[float], crs: str) -> _Window:
    """With a margin as wide as the town, or with a narrow one where the cells are too many."""
    west, south, east, north = bounds
    town = shapely.box(west, south, east, north)
    wide_margin_m = max(east - west, north - south, _LEAST_WIDE_MARGIN_M)
    window = _window_over(raster, raster_crs, town.buffer(wide_margin_m), crs)
    if window.cells > _MOST_CELLS_WITH_A_WIDE_MARGIN:
        window = _window_over(raster, raster_crs, town.buffer(_NARROW_MARGIN_M), crs)
    if window.cells > _MOST_CELLS:
        raise TooManyCellsError
    return window


def _window_over(raster: Raster, raster_crs: str, area: shapely.Polygon, crs: str) -> _Window:
    xy = shapely.get_coordinates(reprojected([area], crs, raster_crs))
    cells = np.linalg.inv(raster.matrix) @ np.nan_to_num([*xy.T, np.ones(len(xy))])
    columns, rows, _ = cells.clip(-_FARTHEST_CELL, _FARTHEST_CELL)
    column, width = _span(columns, raster.size_px[0])
    row, height = _span(rows, raster.size_px[1])
    return _Window(column, row, width, height)


def _span(places: Floats, size: int) -> tuple[int, int]:
    """The first cell and the count of cells that cover them, with one to spare on each side."""
    first = max(0, math.floor(places.min()) - 1)
    end = min(size, math.ceil(places.max()) + 1)
    return first, max(end - first, 0)


def place_genplan(raster: Raster, raster_crs: str, path: Path, crs: str) -> Picture:
    """Across a town, one projection maps to another as good as linearly."""
    width, height = raster.size_px
    pixels = np.array([(0, 0, 1), (width, 0, 1), (0, height, 1), (width, height, 1)], dtype=float)
    corners = shapely.points((pixels @ raster.matrix.T)[:, :2])
    placed = shapely.get_coordinates(reprojected(corners, raster_crs, crs))
    if not np.isfinite(placed).all():
        raise RefusalError("raster_not_placed", path=path)
    fit = np.linalg.lstsq(pixels, placed, rcond=None)[0]
    return Picture(path, raster.size_px, tuple(fit.T.ravel().tolist()))
