"""Snapping that prefers nodes, sees unsaved features, and keeps to the network being traced."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from hydraulics.features import XY, along
from qgis_plugin.workspace import Workspace

NODE, VERTEX, SEGMENT = range(3)  # in order of preference

# Layers whose features join each other, and so snap and move together.
FAMILIES = (
    ("water_pipes", "water_nodes"),
    ("sewer_pipes", "sewer_nodes"),
    ("consumers",),
    ("spot_heights",),
    ("streets",),
    ("utilities",),
    ("districts", "blocks"),
    ("contours",),
)


@dataclass(frozen=True)
class Snap:
    point: XY
    rank: int
    layer: str = ""


def family_of(layer: str) -> tuple[str, ...]:
    return next((family for family in FAMILIES if layer in family), ())


def features_near(
    workspace: Workspace, layer: str, point: XY, reach_m: float
) -> Iterator[tuple[int, shapely.Geometry]]:
    """A polygon is near by its outline."""
    records = workspace.records(layer)
    shapes = np.array([record.geometry for record in records], dtype=object)
    shapes = np.where(shapely.get_dimensions(shapes) == 2, shapely.boundary(shapes), shapes)
    for index in np.flatnonzero(shapely.distance(shapes, shapely.Point(point)) <= reach_m):
        yield records[index].fid, shapes[index]


def snap(
    workspace: Workspace,
    layers: Sequence[str],
    point: XY,
    reach_m: float,
    own: Sequence[XY] = (),
    ignored: Collection[tuple[str, int]] = (),
) -> Snap | None:
    """`own` are the vertices of the line in hand; `ignored` are the features being moved."""
    found = [Snap(xy, NODE) for xy in own]
    cursor = shapely.Point(point)
    for layer in layers:
        for fid, shape in features_near(workspace, layer, point, reach_m):
            if (layer, fid) in ignored:
                continue
            for part in shapely.get_parts(shape):
                corners = list(part.coords)
                found += [Snap(corners[end], NODE, layer) for end in (0, -1)]
                if len(corners) > 1:
                    found += [Snap(xy, VERTEX, layer) for xy in corners[1:-1]]
                    found.append(
                        Snap(part.interpolate(along(part, cursor)).coords[0], SEGMENT, layer)
                    )
    near = [one for one in found if math.dist(one.point, point) <= reach_m]
    return min(near, key=lambda one: (one.rank, math.dist(one.point, point)), default=None)
