"""The parts of the streets where the ground is known, to which routes keep."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from hydraulics.inputs.features import Street
from hydraulics.site.terrain import Terrain

_STEP_M = 2.0
_MOST_SAMPLES = 1_000_000
_SAME_LINE_M = 0.001


def on_known_ground(streets: Sequence[Street], terrain: Terrain) -> tuple[Street, ...]:
    """A street that leaves the data, or crosses a void in it, is cut there."""
    shapes = [street.geometry for street in streets]
    step_m = max(_STEP_M, shapely.length(shapes).sum() / _MOST_SAMPLES)
    sampled = shapely.segmentize(shapes, step_m)
    points, owners = shapely.get_coordinates(sampled, return_index=True)
    broken = set(owners[np.isnan(terrain.heights_m(points))].tolist())
    kept = []
    for number, street in enumerate(streets):
        if number not in broken:
            kept.append(street)
        elif stretches := list(_known_stretches(sampled[number], terrain)):
            kept.append(replace(street, geometry=shapely.MultiLineString(stretches)))
    return tuple(kept)


def _known_stretches(sampled: shapely.Geometry, terrain: Terrain) -> Iterator[shapely.LineString]:
    for line in shapely.get_parts(sampled):
        points = shapely.get_coordinates(line)
        is_known = ~np.isnan(terrain.heights_m(points))
        changes = np.flatnonzero(np.diff(is_known)) + 1
        for run, known in zip(np.split(points, changes), np.split(is_known, changes), strict=True):
            if known[0] and len(run) > 1:
                yield shapely.LineString(run).simplify(_SAME_LINE_M)
