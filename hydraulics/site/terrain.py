"""Ground heights from contours, spot heights and a DEM."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyproj
import shapely
from numpy.typing import ArrayLike
from scipy.interpolate import LinearNDInterpolator
from scipy.ndimage import gaussian_filter, map_coordinates
from scipy.spatial import QhullError

from hydraulics.arrays import Floats
from hydraulics.inputs.features import LevelFeature
from hydraulics.site.odd_heights import odd_levels, sound_cells

_CONTOUR_POINTS = 40_000
_FINEST_CONTOUR_STEP_M = 5.0


@dataclass(frozen=True, eq=False)
class Dem:
    """A grid of heights, NaN where there is none.

    `transform` is (a, b, c, d, e, f): x = a·column + b·row + c and y = d·column + e·row + f,
    with columns and rows counted from the outer corner of the first cell.
    """

    heights_m: Floats
    transform: tuple[float, ...]
    crs: str
    earlier: tuple[Dem, ...] = ()  # others, which serve in this order where it has no height


class Terrain:
    """Surveyed levels where they reach, the DEM elsewhere, NaN where neither does."""

    def __init__(
        self, levels: Sequence[LevelFeature], dem: Dem | None, crs: str, smoothing_m: float = 0.0
    ) -> None:
        self.levels = levels
        self.survey: Survey | None = None
        self.odd_levels: list[tuple[LevelFeature, float]] = []  # with their neighbours' level
        if levels:
            levels_m = np.array([one.elevation_m for one in levels], dtype=float)
            self.survey = Survey([one.geometry for one in levels], levels_m)
            odd_m = self.survey.odd_levels_m
            self.odd_levels = [(levels[number], usual_m) for number, usual_m in odd_m.items()]
        self.grid = None if dem is None else Grid(dem, crs, smoothing_m)

    def heights_m(self, points: ArrayLike) -> Floats:
        surfaces = [one for one in (self.survey, self.grid) if one is not None]
        return _first_heights_m(surfaces, np.asarray(points, dtype=float).reshape(-1, 2))


def _first_heights_m(surfaces: Sequence[Survey | Grid | _Tile], xy: Floats) -> Floats:
    """At each point, by the first surface that has a height there."""
    heights = np.full(len(xy), np.nan)
    for surface in surfaces:
        if (missing := np.isnan(heights)).any():
            heights[missing] = surface.sample(xy[missing])
    return heights


class Survey:
    """The ground by a triangulation of contours and spot heights."""

    def __init__(self, shapes: Sequence[shapely.Geometry], levels_m: Floats) -> None:
        # Without close vertices, triangles would reach across a sparsely traced contour.
        step_m = max(_FINEST_CONTOUR_STEP_M, shapely.length(shapes).sum() / _CONTOUR_POINTS)
        xy, owner = shapely.get_coordinates(shapely.segmentize(shapes, step_m), return_index=True)
        heights = levels_m[owner]
        xy, first = np.unique(xy, axis=0, return_index=True)
        self.points, self.levels_m = xy, heights[first]
        self.area = shapely.Polygon()  # where it gives heights
        # Qhull loses precision on seven-digit coordinates.
        self._origin = xy.mean(axis=0)
        self.odd_levels_m: dict[int, float] = {}
        try:
            self._interpolate = LinearNDInterpolator(xy - self._origin, heights[first])
            self.odd_levels_m = odd_levels(self._interpolate.tri, heights[first], owner[first])
            rim = np.unique(self._interpolate.tri.convex_hull)
            self.area = shapely.multipoints(xy[rim]).convex_hull
        except QhullError:  # fewer than three points, or all in one line
            self._interpolate = None

    def sample(self, xy: Floats) -> Floats:
        if self._interpolate is None:
            return np.full(len(xy), np.nan)
        return np.asarray(self._interpolate(xy - self._origin), dtype=float)


class Grid:
    """The ground by a DEM, and by the earlier ones where it has no height."""

    def __init__(self, dem: Dem, crs: str, smoothing_m: float) -> None:
        self._tiles = [_Tile(one, crs, smoothing_m) for one in (dem, *dem.earlier)]
        for tile in self._tiles:
            if others := [other for other in self._tiles if other is not tile]:
                tile.meet(others)

    def sample(self, xy: Floats) -> Floats:
        return _first_heights_m(self._tiles, xy)


class _Tile:
    """One DEM, with a border of one cell, so that it can slope on into its neighbour."""

    def __init__(self, dem: Dem, crs: str, smoothing_m: float) -> None:
        self._is_known = sound_cells(dem.heights_m).astype(float)
        self._heights = np.where(self._is_known > 0, dem.heights_m, 0.0)
        self._to_cells = np.linalg.inv(np.reshape([*dem.transform, 0, 0, 1], (3, 3)))
        self._to_dem = pyproj.Transformer.from_crs(crs, dem.crs, always_xy=True)
        if smoothing_m:
            self._smooth(dem, smoothing_m)
        self._heights = np.pad(self._heights, 1, mode="edge")
        self._is_known = np.pad(self._is_known, 1, mode="edge")

    def meet(self, others: Sequence[_Tile]) -> None:
        """Where another begins at this one's edge. A seam would otherwise be a step."""
        is_border = np.ones(self._heights.shape, dtype=bool)
        is_border[1:-1, 1:-1] = False
        rows, columns = np.nonzero(is_border)
        last_row, last_column = np.array(is_border.shape) - 2
        inner = rows.clip(1, last_row), columns.clip(1, last_column)
        beyond_m = _first_heights_m(others, self._centres(rows, columns))
        within_m = _first_heights_m(others, self._centres(*inner))
        is_seam = ~np.isnan(beyond_m) & np.isnan(within_m) & (self._is_known[inner] > 0)
        self._heights[rows[is_seam], columns[is_seam]] = beyond_m[is_seam]

    def _centres(self, rows: ArrayLike, columns: ArrayLike) -> Floats:
        """Of cells counted with the border, in the project's CRS."""
        cells = np.array([columns, rows]) - 0.5
        x, y, _ = np.linalg.solve(self._to_cells, [*cells, np.ones(cells.shape[1])])
        return np.column_stack(self._to_dem.transform(x.tolist(), y.tolist(), direction="INVERSE"))

    def _smooth(self, dem: Dem, radius_m: float) -> None:
        """A Gaussian mean of the known cells, with half the radius as its spread."""
        row, column = np.array(self._heights.shape) / 2
        cells = [[column, column, column + 1], [row, row + 1, row], [1, 1, 1]]
        x, y = np.reshape(dem.transform, (2, 3)) @ cells
        places = np.array(self._to_dem.transform(x.tolist(), y.tolist(), direction="INVERSE"))
        spreads = radius_m / 2 / np.hypot(*(places[:, 1:] - places[:, :1]))
        total, weight = (
            gaussian_filter(a, spreads, mode="nearest") for a in (self._heights, self._is_known)
        )
        self._heights = self._is_known * total / np.maximum(weight, 1e-9)

    def sample(self, xy: Floats) -> Floats:
        x, y = self._to_dem.transform(xy[:, 0].tolist(), xy[:, 1].tolist())
        columns, rows, _ = self._to_cells @ np.nan_to_num([x, y, np.ones(len(xy))], posinf=1e30)
        row_count, column_count = np.array(self._heights.shape) - 2
        is_inside = (columns >= 0) & (columns <= column_count) & (rows >= 0) & (rows <= row_count)
        centres = np.where(is_inside, [rows + 0.5, columns + 0.5], 0.0)
        weight = map_coordinates(self._is_known, centres, order=1, mode="nearest")
        total = map_coordinates(self._heights, centres, order=1, mode="nearest")
        has_height = is_inside & (weight >= 0.5)
        return np.where(has_height, total / np.maximum(weight, 0.5), np.nan)
