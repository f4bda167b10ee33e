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

LON_LAT = "EPSG:4326"
UNITS_M = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048}

_UKRAINE = 22.1, 44.3, 40.3, 52.4  # west, south, east and north, in degrees
_MIDDLE_OF_UKRAINE = 30.0, 49.0
# Their metre grows with the latitude.
_STRETCHING_PROJECTIONS = "Popular Visualisation", "Mercator", "Equidistant Cylindrical"
_UCS_FIRST_EPSG, _UCS_FIRST_MERIDIAN_DEG, _UCS_ZONE_DEG = 6381, 21, 3
_UTM_FIRST_NORTH_EPSG, _UTM_FIRST_SOUTH_EPSG, _UTM_ZONE_DEG, _UTM_ZONES = 32601, 32701, 6, 60
_HOME_DIGITS = -4  # to 10 km
_MOST_QUOTED_LETTERS = 60


def parse_crs(text: str) -> pyproj.CRS:
    try:
        crs = pyproj.CRS.from_user_input(text)
    except pyproj.exceptions.CRSError:
        raise WrongCallError("unknown_crs", crs=text[:_MOST_QUOTED_LETTERS]) from None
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
    if not crs.is_projected or not is_in_metres or method.startswith(_STRETCHING_PROJECTIONS):
        raise WrongCallError("crs_not_metric", crs=crs.name)


def counted_in(text: str, unit_m: float) -> str:
    """The same projection with coordinates in another unit, as a drawing in millimetres has."""
    if unit_m == 1:
        return text
    definition = parse_crs(text).to_json_dict()
    projection = definition.get("source_crs", definition)
    projection.pop("id", None)
    for axis in projection["coordinate_system"]["axis"]:
        axis["unit"] = {"type": "LinearUnit", "name": f"{unit_m} m", "conversion_factor": unit_m}
    return str(pyproj.CRS.from_json_dict(definition).to_wkt())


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
    lon, lat = lon_lat or _MIDDLE_OF_UKRAINE
    west, south, east, north = _UKRAINE
    if west <= lon <= east and south <= lat <= north:
        zones_east = round((lon - _UCS_FIRST_MERIDIAN_DEG) / _UCS_ZONE_DEG)
        return f"EPSG:{_UCS_FIRST_EPSG + zones_east}"
    first_epsg = _UTM_FIRST_NORTH_EPSG if lat >= 0 else _UTM_FIRST_SOUTH_EPSG
    zones_east = int((lon + 180) // _UTM_ZONE_DEG) % _UTM_ZONES
    return f"EPSG:{first_epsg + zones_east}"


def area_of_use(text: str) -> shapely.Polygon | None:
    """In longitude and latitude. WKT seldom states it, so it is looked up by the CRS's code."""
    crs = parse_crs(text)
    if crs.to_authority():
        crs = parse_crs(short_name(text))
    return shapely.box(*crs.area_of_use.bounds) if crs.area_of_use else None


def home_of(text: str) -> XY:
    """Where a plan with no coordinates is put: a round point in the middle of the CRS's area."""
    area = area_of_use(text)
    if area is None:
        return 0.0, 0.0
    x, y = reprojected([area.centroid], LON_LAT, text)[0].coords[0]
    return round(x, _HOME_DIGITS), round(y, _HOME_DIGITS)
