"""Changes to the traced layers, each one step of undo."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

import shapely
from qgis.core import QgsPointXY

from hydraulics.features import XY
from qgis_plugin.adapter import features_for
from qgis_plugin.tools.history import History
from qgis_plugin.tools.snapping import family_of, features_near
from qgis_plugin.workspace import Workspace
from vodotrasa._schema import Record
from vodotrasa._store import Tables

_SAME_POINT_M = 0.001


class Editor:
    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self.history = History(workspace)

    def add(self, name: str, shape: shapely.Geometry, values: Mapping[str, object]) -> int:
        """Where it touches a pipe of its network, that pipe gains a vertex: a tee."""
        pipes = name.replace("_nodes", "_pipes")
        corners = shapely.get_coordinates(shape).tolist() if pipes.endswith("_pipes") else []
        tees = [
            (fid, xy)
            for xy in corners
            for fid, _ in features_near(self.workspace, pipes, xy, _SAME_POINT_M)
        ]
        layers = {self.workspace.layer(n): None for n in (name, *([pipes] if tees else []))}
        layer = self.workspace.layer(name)
        with self.history.step(self.workspace.say("edit.add"), list(layers)):
            for fid, point in tees:
                self._bend(pipes, fid, point, point, _SAME_POINT_M)
            layer.addFeatures(features_for(layer, [Record(0, shape, values)]))
        return int(min(layer.editBuffer().addedFeatures()))

    def add_all(self, tables: Tables) -> None:
        layers = [self.workspace.layer(name) for name in tables]
        with self.history.step(self.workspace.say("edit.add"), layers):
            for layer, records in zip(layers, tables.values(), strict=True):
                layer.addFeatures(features_for(layer, records))

    def attached(self, name: str, point: XY) -> list[tuple[str, int]]:
        """The features that move with this point of a layer."""
        return [
            (member, fid)
            for member in family_of(name)
            for fid, _ in features_near(self.workspace, member, point, self._tolerance_m(name))
        ]

    def move(self, name: str, point: XY, to: XY, only: Sequence[tuple[str, int]] = ()) -> None:
        moving = only or self.attached(name, point)
        layers = [self.workspace.layer(member) for member in dict(moving)]
        with self.history.step(self.workspace.say("edit.move"), layers):
            for member, fid in moving:
                self._bend(member, fid, point, to, self._tolerance_m(name))

    def change(self, name: str, fid: int, values: Mapping[str, object]) -> None:
        layer = self.workspace.layer(name)
        with self.history.step(self.workspace.say("edit.change"), [layer]):
            for field, value in values.items():
                layer.changeAttributeValue(fid, layer.fields().indexOf(field), value)

    def delete(self, name: str, fid: int) -> None:
        layer = self.workspace.layer(name)
        with self.history.step(self.workspace.say("edit.delete"), [layer]):
            layer.deleteFeature(fid)

    def record(self, name: str, fid: int) -> Record:
        return next(record for record in self.workspace.records(name) if record.fid == fid)

    def _tolerance_m(self, name: str) -> float:
        is_network = name.startswith(("water", "sewer"))
        return self.workspace.settings.design.town.join_tolerance_m if is_network else _SAME_POINT_M

    def _bend(self, name: str, fid: int, point: XY, to: XY, tolerance_m: float) -> None:
        """Moves the feature's vertices at `point`; a line that only passes it gains one."""
        layer = self.workspace.layer(name)
        geometry = layer.getFeature(fid).geometry()
        at_point = [
            number
            for number, vertex in enumerate(geometry.vertices())
            if math.dist((vertex.x(), vertex.y()), point) <= tolerance_m
        ]
        for number in at_point:
            geometry.moveVertex(*to, number)
        if not at_point:
            geometry.insertVertex(*to, geometry.closestSegmentWithContext(QgsPointXY(*point))[2])
        layer.changeGeometry(fid, geometry)
