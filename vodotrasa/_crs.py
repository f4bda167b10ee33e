"""Coordinate systems. Coordinates are always easting first, whatever EPSG says."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyproj
import shapely

from vodotrasa._refusal import WrongCallError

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
