"""Coordinate systems. Coordinates are always easting first, whatever EPSG says."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyproj
import shapely

from hydraulics.inputs.features import XY
from vodotrasa.project.schema import Record
from vodotrasa.refusal import WrongCallError

_UKRAINE = 22.1, 44.3, 40.3, 52.4
_MERCATORS = ("Popular Visualisation", "Mercator", "Equidistant Cylindrical")


def parse_crs(text: str) -> pyproj.CRS:
    try:
        crs = pyproj.CRS.from_user_input(text)
    except pyproj.exceptions.CRSError:
        raise WrongCallError("unknown_crs", crs=text[:60]) from None
    return crs.sub_crs_list[0] if crs.is_compound else crs


def short_name(text: str) -> str:
    crs = parse_crs(text)
    return ":".join(crs.to_authority() or ()) or str(crs.name)


def check_metric(text: str) -> None:
    """Lengths are read off the map, so its metre must be a metre on the ground."""
    crs = parse_crs(text)
    crs = crs.source_crs if crs.is_bound and crs.source_crs else crs
    method = crs.coordinate_operation.method_name if crs.coordinate_operation else ""
    is_in_metres = all(axis.unit_conversion_factor == 1 for axis in crs.axis_info)
    if not crs.is_projected or not is_in_metres or method.startswith(_MERCATORS):
        raise WrongCallError("crs_not_metric", crs=crs.name)


def reprojected(shapes: Sequence[Any], source: str, target: str) -> list[Any]:
    """In two dimensions. A point that cannot be transformed becomes infinite."""
    if parse_crs(source) == parse_crs(target):
        return list(shapely.force_2d(shapes))
    transformer = pyproj.Transformer.from_crs(parse_crs(source), parse_crs(target), always_xy=True)
    return list(
        shapely.transform(shapes, lambda xy: np.column_stack(transformer.transform(*xy.T.tolist())))
    )


def in_crs(records: Sequence[Record], source: str, target: str) -> list[Record]:
    if not records or source == target:
        return list(records)
    shapes = reprojected([record.geometry for record in records], source, target)
    return [Record(r.fid, shape, r.values) for r, shape in zip(records, shapes, strict=True)]


def suggested_crs(lon_lat: XY | None) -> str:
    """A 3° zone of UCS-2000 in Ukraine, UTM elsewhere; Ukraine's middle zone for no place."""
    lon, lat = lon_lat or (30.0, 49.0)
    west, south, east, north = _UKRAINE
    if west <= lon <= east and south <= lat <= north:
        return f"EPSG:{6381 + round((lon - 21) / 3)}"
    return f"EPSG:{(32601 if lat >= 0 else 32701) + int((lon + 180) // 6) % 60}"


def home_of(text: str) -> XY:
    """Where a plan with no coordinates is put: a round point in the middle of the CRS's area."""
    crs = parse_crs(short_name(text) if parse_crs(text).to_authority() else text)
    if crs.area_of_use is None:
        return 0.0, 0.0
    middle = shapely.box(*crs.area_of_use.bounds).centroid
    x, y = reprojected([middle], "EPSG:4326", text)[0].coords[0]
    return round(x, -4), round(y, -4)
