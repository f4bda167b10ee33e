"""Settles what a file leaves open, its axes and its units, by where its features would then lie."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely

from hydraulics.arrays import Floats
from vodotrasa.pipeline import Source
from vodotrasa.project.crs import LON_LAT, UNITS_M, area_of_use, parse_crs, reprojected
from vodotrasa.project.schema import Record
from vodotrasa.refusal import WrongCallError

FAR_M = 50_000

_BEYOND_AREA_DEG = 3.0  # a zone's CRS is also used in the next zone
_SMALLEST_TOWN_M, _LARGEST_TOWN_M = 20.0, 100_000.0


class _Signs(NamedTuple):
    """That features lie where they should. They compare in this order, the weightiest first."""

    is_near_project: bool = False
    is_where_crs_is_used: bool = False
    is_among_project: bool = False


def gap_m(source: Source, points: Floats) -> float | None:
    """From the box round the points to that round all that the project holds."""
    held = [r.geometry for table in source.tables.values() for r in table if r.geometry]
    if not held:
        return None
    low, high = shapely.total_bounds(held).reshape(2, 2)
    apart_m = np.maximum(low - points.max(axis=0), points.min(axis=0) - high)
    return float(np.hypot(*apart_m.clip(0)))


def x_axis_of(source: Source, records: Sequence[Record], crs: str, path: Path) -> tuple[str, bool]:
    """Where X points, and whether that is certain. In local coordinates it is taken as east."""
    points = shapely.get_coordinates([record.geometry for record in records])
    if_east, if_north = _signs(source, points, crs), _signs(source, points[:, ::-1], crs)
    are_alike = (
        if_east.is_near_project == if_north.is_near_project
        and if_east.is_where_crs_is_used == if_north.is_where_crs_is_used
    )
    if are_alike and (not if_east.is_where_crs_is_used or parse_crs(crs).is_geographic):
        return "east", False
    if if_east == if_north:
        raise WrongCallError("which_axis", path=path)
    return "east" if if_east > if_north else "north", True


def units_of(
    source: Source, records: Sequence[Record], stated: str | None, crs: str, path: Path
) -> str:
    """A drawing in metres often states millimetres, which is the default of CAD templates."""
    points = shapely.get_coordinates([record.geometry for record in records])
    size = np.ptp(points, axis=0).max()

    def score(unit_m: float) -> tuple[bool, bool, bool]:
        signs = _signs(source, points * unit_m, crs)
        is_town_sized = _SMALLEST_TOWN_M <= size * unit_m <= _LARGEST_TOWN_M
        return signs.is_near_project, signs.is_where_crs_is_used, is_town_sized

    scores = {name: score(UNITS_M[name]) for name in dict.fromkeys(("m", stated or "m", "mm"))}
    best = [name for name in scores if scores[name] == max(scores.values())]
    if len(best) > 1 and stated not in (None, "m"):
        raise WrongCallError("which_units", path=path, units=stated)
    return best[0]


def is_where_crs_is_used(crs: str, lon_lat: shapely.Point) -> bool | None:
    """None for a CRS that does not say where it is used."""
    area = area_of_use(crs)
    return None if area is None else bool(area.buffer(_BEYOND_AREA_DEG).contains(lon_lat))


def _signs(source: Source, points: Floats, crs: str) -> _Signs:
    samples = np.array([points.min(axis=0), np.median(points, axis=0), points.max(axis=0)])
    placed = shapely.get_coordinates(reprojected(shapely.points(samples), crs, source.crs))
    if not np.isfinite(placed).all():
        return _Signs()
    (middle,) = reprojected([shapely.Point(placed[1])], source.crs, LON_LAT)
    distance_m = gap_m(source, placed)
    return _Signs(
        is_near_project=distance_m is not None and distance_m < FAR_M,
        is_where_crs_is_used=bool(is_where_crs_is_used(source.crs, middle)),
        is_among_project=distance_m == 0,
    )
