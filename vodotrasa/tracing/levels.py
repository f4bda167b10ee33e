"""Levels for a bundle of contours, from one stroke across it."""

from __future__ import annotations

from collections.abc import Sequence

import shapely

from vodotrasa.project.schema import Record
from vodotrasa.refusal import RefusalError


def levels_along(
    stroke: shapely.LineString, contours: Sequence[Record], first_m: float, interval_m: float
) -> dict[int, float]:
    """By feature id. The first that the stroke meets has `first_m`, and each next a step more."""
    met = sorted(
        (stroke.project(shapely.Point(point)), contour.fid)
        for contour in contours
        if contour.geometry
        for point in shapely.get_coordinates(stroke & contour.geometry)
    )
    fids = [fid for _, fid in met]
    if not fids:
        raise RefusalError("stroke_meets_nothing")
    if len(set(fids)) < len(fids):  # it has passed a ridge or a valley, where the steps turn back
        raise RefusalError("stroke_meets_twice")
    return {fid: round(first_m + step * interval_m, 3) for step, fid in enumerate(fids)}
