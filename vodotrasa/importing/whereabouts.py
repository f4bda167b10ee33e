"""Settles what a file leaves open, its axes and its units, by where its features would then lie."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import shapely

from hydraulics.arrays import Floats
from vodotrasa.importing.drawings import UNITS_M
from vodotrasa.pipeline import Source
from vodotrasa.project.crs import parse_crs, reprojected, short_name
from vodotrasa.project.schema import Record
from vodotrasa.refusal import WrongCallError

FAR_M = 50_000

_BEYOND_AREA_DEG = 3.0
_TOWN_SIZES_M = 20.0, 100_000.0


def gap_m(source: Source, points: Floats) -> float | None:
    """From the box round the points to that round all that the project holds."""
    held = [r.geometry for table in source.tables.values() for r in table if r.geometry]
    if not held:
        return None
    low, high = shapely.total_bounds(held).reshape(2, 2)
    apart_m = np.maximum(low - points.max(axis=0), points.min(axis=0) - high)
    return float(np.hypot(*apart_m.clip(0)))


def _likelihood(source: Source, points: Floats, crs: str) -> tuple[bool, bool, bool]:
    """Whether they would lie near the project's features, where its CRS is used, among them."""
    corners = np.array([points.min(axis=0), np.median(points, axis=0), points.max(axis=0)])
    placed = shapely.get_coordinates(reprojected(shapely.points(corners), crs, source.crs))
    if not np.isfinite(placed).all():
        return False, False, False
    own = parse_crs(source.crs)
    area = (parse_crs(short_name(source.crs)) if own.to_authority() else own).area_of_use
    middle = reprojected([shapely.Point(placed[1])], source.crs, "EPSG:4326")[0]
    is_at_home = area is not None and shapely.box(*area.bounds).buffer(_BEYOND_AREA_DEG).contains(
        middle
    )
    gap = gap_m(source, placed)
    return gap is not None and gap < FAR_M, bool(is_at_home), gap == 0


def x_axis_of(source: Source, records: Sequence[Record], crs: str, path: Path) -> tuple[str, bool]:
    """Where X points, and whether that is certain. In local coordinates it is taken as east."""
    points = shapely.get_coordinates([record.geometry for record in records])
    east, north = (_likelihood(source, xy, crs) for xy in (points, points[:, ::-1]))
    if east[:2] == north[:2] and (not east[1] or parse_crs(crs).is_geographic):
        return "east", False
    if east == north:
        raise WrongCallError("which_axis", path=path)
    return "east" if east > north else "north", True


def units_of(
    source: Source, records: Sequence[Record], stated: str | None, crs: str, path: Path
) -> str:
    """A drawing in metres often states millimetres, which is the default of CAD templates."""
    points = shapely.get_coordinates([record.geometry for record in records])
    size, (least_m, most_m) = np.ptp(points, axis=0).max(), _TOWN_SIZES_M
    scores = {
        name: (
            *_likelihood(source, points * UNITS_M[name], crs)[:2],
            least_m <= size * UNITS_M[name] <= most_m,
        )
        for name in dict.fromkeys(("m", stated or "m", "mm"))
    }
    best = [name for name, score in scores.items() if score == max(scores.values())]
    if len(best) > 1 and stated not in (None, "m"):
        raise WrongCallError("which_units", path=path, units=stated)
    return best[0]
