"""Changes to the traced layers, each one step of undo."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import shapely

from hydraulics.inputs.features import XY
from hydraulics.networks import PIPE_LAYERS
from qgis_plugin.adapter import features_for
from qgis_plugin.tools.history import History
from qgis_plugin.tools.junctions import SAME_POINT_M, FeatureKey, Reshaping, bent
from qgis_plugin.tools.snapping import family_of, features_near
from qgis_plugin.workspace import Workspace
from vodotrasa.project.schema import Record
from vodotrasa.project.store import Tables


class Editor:
    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self.history = History(workspace)

    def add(self, name: str, shape: shapely.Geometry, values: Mapping[str, object]) -> int:
        """Where it touches a pipe of its network, that pipe gains a vertex: a tee."""
        pipes = family_of(name)[0]
        corners = shapely.get_coordinates(shape).tolist() if pipes in PIPE_LAYERS else []
        tees = [
            (fid, xy)
            for xy in corners
            for fid, _ in features_near(self.workspace, pipes, xy, SAME_POINT_M)
        ]
        layers = {self.workspace.layer(n): None for n in (name, *([pipes] if tees else []))}
        layer = self.workspace.layer(name)
        with self.history.step(self.workspace.say("edit.add"), list(layers)):
            for fid, point in tees:
                through = self.workspace.layer(pipes)
                line = through.getFeature(fid).geometry()
                through.changeGeometry(fid, bent(line, point, point, SAME_POINT_M))
            layer.addFeatures(features_for(layer, [Record(0, shape, values)]))
        return int(min(layer.editBuffer().addedFeatures()))

    def add_all(self, tables: Tables) -> None:
        layers = [self.workspace.layer(name) for name in tables]
        with self.history.step(self.workspace.say("edit.add"), layers):
            for layer, records in zip(layers, tables.values(), strict=True):
                layer.addFeatures(features_for(layer, records))

    def replace_all(self, name: str, records: Sequence[Record]) -> None:
        self.replace(name, self.workspace.layer(name).allFeatureIds(), records)

    def replace(self, name: str, fids: Sequence[int], records: Sequence[Record]) -> None:
        layer = self.workspace.layer(name)
        with self.history.step(self.workspace.say("edit.change"), [layer]):
            layer.deleteFeatures(list(fids))
            layer.addFeatures(features_for(layer, records))

    def attached(self, name: str, point: XY) -> list[FeatureKey]:
        """The features that move with this point of a layer."""
        return Reshaping(self.workspace, name).features_at(point)

    def move(self, name: str, point: XY, to: XY, only: Sequence[FeatureKey] = ()) -> None:
        reshaping = Reshaping(self.workspace, name)
        reshaping.move(point, to, only or reshaping.features_at(point))
        self._reshape(reshaping)

    def move_each(self, name: str, moves: Sequence[tuple[XY, XY]]) -> None:
        reshaping = Reshaping(self.workspace, name)
        for point, to in moves:
            reshaping.move(point, to, reshaping.features_at(point))
        self._reshape(reshaping)

    def rejoin(self, name: str, before: Mapping[int, shapely.Geometry]) -> None:
        """After the layer's last command, which reshaped these features and no others."""
        reshaping = Reshaping(self.workspace, name)
        reshaping.follow({(name, fid): shape for fid, shape in before.items()})
        if reshaping.shapes:
            self._reshape(reshaping, continues=name)

    def change(self, name: str, fid: int, values: Mapping[str, object]) -> None:
        self.change_each(name, {fid: values})

    def change_each(self, name: str, changes: Mapping[int, Mapping[str, object]]) -> None:
        layer = self.workspace.layer(name)
        with self.history.step(self.workspace.say("edit.change"), [layer]):
            for fid, values in changes.items():
                for field, value in values.items():
                    layer.changeAttributeValue(fid, layer.fields().indexOf(field), value)

    def delete(self, name: str, fid: int) -> None:
        layer = self.workspace.layer(name)
        with self.history.step(self.workspace.say("edit.delete"), [layer]):
            layer.deleteFeature(fid)

    def record(self, name: str, fid: int) -> Record:
        return next(record for record in self.workspace.records(name) if record.fid == fid)

    def _reshape(self, reshaping: Reshaping, continues: str | None = None) -> None:
        layers = {name: self.workspace.layer(name) for name, _ in reshaping.shapes}
        begun_on = self.workspace.layer(continues) if continues else None
        with self.history.step(self.workspace.say("edit.move"), list(layers.values()), begun_on):
            for (name, fid), shape in reshaping.shapes.items():
                layers[name].changeGeometry(fid, shape)
