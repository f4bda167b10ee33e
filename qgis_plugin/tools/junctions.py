"""Moves that keep a network joined: whatever meets a line goes where the line goes."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Mapping

import shapely
from qgis.core import QgsGeometry, QgsPointXY

from hydraulics.inputs.features import XY, KeptNumber, along
from hydraulics.inputs.kept_numbers import RETIRED
from hydraulics.networks import network_of
from qgis_plugin.adapter import shape_of
from qgis_plugin.tools.snapping import family_of, features_near
from qgis_plugin.workspace import Workspace

SAME_POINT_M = 0.001


FeatureKey = tuple[str, int]  # a layer and a feature's id in it


class Reshaping:
    """Gathers the new shapes of one edit, so that it can be made as one step."""

    def __init__(self, workspace: Workspace, layer: str) -> None:
        self._workspace, self._family = workspace, family_of(layer)
        self._network = network_of(layer)
        joined_m = workspace.settings.design.town.join_tolerance_m
        self._tolerance_m = joined_m if self._network else SAME_POINT_M
        self.shapes: dict[FeatureKey, QgsGeometry] = {}

    def features_at(self, point: XY) -> list[FeatureKey]:
        return [
            (layer, fid)
            for layer in self._family
            for fid, _ in features_near(self._workspace, layer, point, self._tolerance_m)
        ] + self._numbers_at(point)

    def move(self, point: XY, to: XY, features: Collection[FeatureKey]) -> None:
        """Bends these features, and carries along what ends on their sides that swing."""
        before = {key: shape_of(self._shape(key)) for key in features}
        for key in features:
            self._bend(key, point, to)
        for key, old in before.items():
            self._carry_branches(old, shape_of(self.shapes[key]), features)

    def follow(self, before: Mapping[FeatureKey, shapely.Geometry]) -> None:
        """Something else has changed these features, and their neighbours must catch up."""
        for key, old in before.items():
            new = shape_of(self._shape(key))
            if new is None or new.is_empty:
                continue
            for point, to in _moved_vertices(old, new):
                for other in self.features_at(point):
                    # A changed line that merely still passes by must not gain a kink.
                    if other not in before or self._vertices_at(other, point, SAME_POINT_M):
                        self._bend(other, point, to)
            self._carry_branches(old, new, {*before, *self.shapes})

    def _numbers_at(self, point: XY) -> list[FeatureKey]:
        """A kept number goes with its node."""
        if self._network is None:
            return []
        return [
            (KeptNumber.LAYER, record.fid)
            for record in self._workspace.records(KeptNumber.LAYER)
            if record.values["kind"] == self._network.node_numbers
            and record.values["state"] != RETIRED
            and record.geometry is not None
            and record.geometry.distance(shapely.Point(point)) <= self._tolerance_m
        ]

    def _carry_branches(
        self, old: shapely.Geometry, new: shapely.Geometry, settled: Collection[FeatureKey]
    ) -> None:
        """A branch or a node may lie on a line that has no vertex there."""
        if not self._network or not old.length:
            return
        for key, end in list(self._ends_on(old)):
            point = shapely.Point(end)
            if key not in settled and new.distance(point) > self._tolerance_m:
                for one in (key, *self._numbers_at(end)):
                    if one == key or one not in self.shapes:
                        self._bend(one, end, new.interpolate(along(new, point)).coords[0])

    def _ends_on(self, line: shapely.Geometry) -> Iterator[tuple[FeatureKey, XY]]:
        for layer in self._family:
            for fid, shape in features_near(self._workspace, layer, line, self._tolerance_m):
                for part in shapely.get_parts(shape):
                    for end in {part.coords[0], part.coords[-1]}:
                        if line.distance(shapely.Point(end)) <= self._tolerance_m:
                            yield (layer, fid), end

    def _shape(self, key: FeatureKey) -> QgsGeometry:
        if key in self.shapes:
            return self.shapes[key]
        layer, fid = key
        return self._workspace.layer(layer).getFeature(fid).geometry()

    def _vertices_at(self, key: FeatureKey, point: XY, tolerance_m: float) -> list[int]:
        return _vertices_at(self._shape(key), point, tolerance_m)

    def _bend(self, key: FeatureKey, point: XY, to: XY) -> None:
        self.shapes[key] = bent(self._shape(key), point, to, self._tolerance_m)


def bent(shape: QgsGeometry, point: XY, to: XY, tolerance_m: float) -> QgsGeometry:
    """With its vertices at `point` moved; a line that only passes there gains one."""
    shape = QgsGeometry(shape)
    numbers = _vertices_at(shape, point, tolerance_m)
    for number in numbers:
        shape.moveVertex(*to, number)
    if not numbers:
        shape.insertVertex(*to, shape.closestSegmentWithContext(QgsPointXY(*point))[2])
    return shape


def _vertices_at(shape: QgsGeometry, point: XY, tolerance_m: float) -> list[int]:
    return [
        number
        for number, vertex in enumerate(shape.vertices())
        if math.dist((vertex.x(), vertex.y()), point) <= tolerance_m
    ]


def _moved_vertices(old: shapely.Geometry, new: shapely.Geometry) -> list[tuple[XY, XY]]:
    """None where vertices were added or removed."""
    before, after = (list(map(tuple, shapely.get_coordinates(one).tolist())) for one in (old, new))
    if len(before) != len(after):
        return []
    return [pair for pair in zip(before, after, strict=True) if pair[0] != pair[1]]
