"""Snapping that prefers nodes, sees unsaved features, and keeps to the network being traced."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from qgis.core import QgsProject, QgsSnappingConfig, QgsTolerance

from hydraulics.inputs.features import XY, along
from hydraulics.networks import NETWORKS
from qgis_plugin.workspace import ROLE, Workspace

SNAP_PIXELS = 12
NODE, VERTEX, SEGMENT = range(3)  # in order of preference

# Layers whose features join each other, and so snap and move together.
NETWORK_FAMILIES = tuple((network.pipe.LAYER, network.node.LAYER) for network in NETWORKS)
OTHER_FAMILIES = (
    ("consumers",),
    ("spot_heights",),
    ("streets",),
    ("utilities",),
    ("districts", "blocks"),
    ("contours",),
)
_UNSNAPPED = "contours", "spot_heights", "consumers", "picks", "stations", "water_fittings"
# These lie side by side without joining. Zoomed out, a dozen pixels would span a street.
_SIDE_BY_SIDE = "districts", "blocks", "utilities"
_SIDE_BY_SIDE_REACH_M = 4.0


@dataclass(frozen=True)
class Snap:
    point: XY
    rank: int
    layer: str = ""


def family_of(layer: str) -> tuple[str, ...]:
    return next((one for one in (*NETWORK_FAMILIES, *OTHER_FAMILIES) if layer in one), (layer,))


def features_near(
    workspace: Workspace, layer: str, place: XY | shapely.Geometry, reach_m: float
) -> Iterator[tuple[int, shapely.Geometry]]:
    """A polygon is near by its outline."""
    records = workspace.records(layer)
    shapes = np.array([record.geometry for record in records], dtype=object)
    shapes = np.where(shapely.get_dimensions(shapes) == 2, shapely.boundary(shapes), shapes)
    target = place if isinstance(place, shapely.Geometry) else shapely.Point(place)
    for index in np.flatnonzero(shapely.distance(shapes, target) <= reach_m):
        yield records[index].fid, shapes[index]


def snap(
    workspace: Workspace,
    layers: Sequence[str],
    point: XY,
    reach_m: float,
    ignored: Collection[tuple[str, int]] = (),
) -> Snap | None:
    """The best point within reach. `ignored` are the features being moved."""
    found = []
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


def snap_for(
    workspace: Workspace,
    layer: str,
    point: XY,
    reach_m: float,
    ignored: Collection[tuple[str, int]] = (),
) -> Snap | None:
    """Where a point of this layer, traced or dragged, should land."""
    if layer in _UNSNAPPED or not is_snapping():
        return None
    if layer in _SIDE_BY_SIDE:
        reach_m = min(reach_m, _SIDE_BY_SIDE_REACH_M)
    return snap(workspace, family_of(layer), point, reach_m, ignored)


def is_snapping() -> bool:
    """One switch, QGIS's magnet, rules its tools and ours."""
    return bool(QgsProject.instance().snappingConfig().enabled())


def switch_snapping(is_on: bool) -> None:
    config = QgsProject.instance().snappingConfig()
    config.setEnabled(is_on)
    QgsProject.instance().setSnappingConfig(config)


def snap_qgis_tools_alike(workspace: Workspace, edited: str) -> None:
    """Sets QGIS's own tools to snap a feature of the edited layer as ours would."""
    targets = () if edited in _UNSNAPPED else family_of(edited)
    config = QgsProject.instance().snappingConfig()
    config.setMode(QgsSnappingConfig.SnappingMode.AdvancedConfiguration)
    kinds, units = QgsSnappingConfig.SnappingTypes, QgsTolerance.UnitType
    for layer in workspace.open_layers:
        one = config.individualLayerSettings(layer)
        one.setEnabled(layer.customProperty(ROLE) in targets)
        one.setTypeFlag(kinds.VertexFlag | kinds.SegmentFlag)
        one.setTolerance(_SIDE_BY_SIDE_REACH_M if edited in _SIDE_BY_SIDE else SNAP_PIXELS)
        one.setUnits(units.LayerUnits if edited in _SIDE_BY_SIDE else units.Pixels)
        config.setIndividualLayerSettings(layer, one)
    QgsProject.instance().setSnappingConfig(config)
