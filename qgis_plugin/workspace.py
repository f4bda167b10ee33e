"""An open project: its layers in QGIS, and their contents as the pipeline wants them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import shapely
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsLayerTreeGroup,
    QgsMapLayer,
    QgsProject,
    QgsRectangle,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QObject, pyqtSignal

from hydraulics.problems import Report
from hydraulics.recall import Recall
from hydraulics.site.terrain import Terrain
from qgis_plugin import store
from qgis_plugin.adapter import has_edits, records_of
from qgis_plugin.backdrops import Backdrop, backdrop_layers, linked_backdrops, show_cad_layers
from qgis_plugin.forms import set_up_form
from qgis_plugin.map_setup import choose_datum_shifts
from qgis_plugin.styling import dress
from styles.wording import Wording
from vodotrasa.pipeline import Source, terrain_of
from vodotrasa.project.crs import check_metric, in_crs
from vodotrasa.project.schema import LAYERS, Record
from vodotrasa.project.settings import ProjectSettings, read_settings
from vodotrasa.project.store import read_project

ROLE = "vodotrasa/role"  # the custom property that marks our layers and groups
_PLACE = "vodotrasa/place"  # among the layers of one role

_TOP_TO_BOTTOM = (
    "picks", "stations", "water_fittings", "water_nodes", "sewer_nodes", "storm_nodes",
    "consumers", "spot_heights", "water_pipes", "sewer_pipes", "storm_pipes", "utilities",
    "streets", "contours", "blocks", "districts",
)  # fmt: skip
_BACKDROPS = "drawing", "genplan", "terrain"  # from the top
_TERRAIN_LAYERS = "contours", "spot_heights"


def saved_project_path() -> Path | None:
    """The Vodotrasa project that the layers of the open QGIS project come from."""
    for layer in QgsProject.instance().mapLayers().values():
        if layer.customProperty(ROLE) in LAYERS and layer.isValid():
            return Path(layer.source().split("|")[0])
    return None


class Workspace(QObject):
    changed = pyqtSignal()
    layer_added = pyqtSignal(QgsVectorLayer)

    def __init__(self, path: Path, say: Wording) -> None:
        super().__init__()
        saved = read_project(store, path)
        check_metric(saved.crs)
        self.path, self.crs, self.say = path, saved.crs, say
        self.stored_settings = dict(saved.settings)
        self.recall = Recall()  # of the work done on these layers
        self._records: dict[str, list[Record]] = {}
        self._terrain: Terrain | None = None
        self._connections: dict[str, list[tuple[Any, Any]]] = {}
        store.complete_tables(path, self.crs)
        self.is_new_on_map = self.find("water_pipes") is None
        choose_datum_shifts(self.qgis_crs)
        for name in _TOP_TO_BOTTOM:
            self.layer(name)
        self._show_backdrops()
        if self.is_new_on_map:
            QgsProject.instance().setCrs(self.qgis_crs)

    @property
    def qgis_crs(self) -> QgsCoordinateReferenceSystem:
        return QgsCoordinateReferenceSystem.fromWkt(self.crs)

    @property
    def settings(self) -> ProjectSettings:
        return read_settings(self.stored_settings, Report())

    @property
    def open_layers(self) -> list[QgsVectorLayer]:
        return [layer for name in LAYERS if (layer := self.find(name)) is not None]

    @property
    def is_modified(self) -> bool:
        return any(map(has_edits, self.open_layers))

    def find(self, role: str) -> Any:
        layers = QgsProject.instance().mapLayers().values()
        return next((layer for layer in layers if layer.customProperty(ROLE) == role), None)

    def find_all(self, role: str) -> list[Any]:
        layers = QgsProject.instance().mapLayers().values()
        found = (layer for layer in layers if layer.customProperty(ROLE) == role)
        return sorted(found, key=lambda layer: int(layer.customProperty(_PLACE, 0)))

    def layer(self, name: str) -> QgsVectorLayer:
        """The input layer, put back in the QGIS project if the user has removed it."""
        layer = self.find(name)
        if layer is None:
            layer = QgsVectorLayer(
                f"{self.path}|layername={name}", self.say(f"layer.{name}"), "ogr"
            )
            dress(layer, name, self.say)
            self.add(layer, name, "inputs")
        if layer.id() not in self._connections:
            set_up_form(layer, name, self.say)  # also one from an older release's QGIS project
            signals = (
                layer.layerModified,
                layer.afterRollBack,
                layer.afterCommitChanges,
                layer.dataChanged,
            )
            self._connections[layer.id()] = [
                (s, s.connect(partial(self._touched, name))) for s in signals
            ]
            layer.willBeDeleted.connect(self._forget_layer)
            self.layer_added.emit(layer)
        return layer

    def add(self, layer: QgsMapLayer, role: str, group: str) -> None:
        layer.setCustomProperty(ROLE, role)
        QgsProject.instance().addMapLayer(layer, False)
        above = _BACKDROPS[: _BACKDROPS.index(role)] if role in _BACKDROPS else None
        place = -1 if above is None else sum(self.find(one) is not None for one in above)
        has_scale = role == "terrain" and not layer.customProperty(_PLACE)
        self.group(group).insertLayer(place, layer).setExpanded(has_scale)

    def group(self, role: str) -> QgsLayerTreeGroup:
        """From the top: results, inputs, backdrops, then the user's own layers."""
        root = QgsProject.instance().layerTreeRoot()
        ours = {group.customProperty(ROLE): group for group in root.findGroups()}
        if role not in ours:
            above = ours.get("inputs") if role == "backdrops" else None
            place = root.children().index(above) + 1 if above is not None else 0
            ours[role] = root.insertGroup(place, self.say(f"group.{role}"))
            ours[role].setCustomProperty(ROLE, role)
        return ours[role]

    def foreign_layers(self) -> list[QgsMapLayer]:
        layers = QgsProject.instance().mapLayers().values()
        return [layer for layer in layers if not layer.customProperty(ROLE) and layer.isSpatial()]

    def records(self, name: str) -> list[Record]:
        if name not in self._records:
            layer = self.find(name)
            # A filter that the user set hides features from the map, not from the design.
            if layer is None or layer.subsetString():
                crs, records = store.read_layer(self.path, name)
            else:
                crs, records = None, records_of(layer)
            self._records[name] = in_crs(records, crs or self.crs, self.crs)
        return self._records[name]

    def source(self) -> Source:
        tables = {name: self.records(name) for name in LAYERS}
        return Source(self.path, self.crs, tables, dict(self.stored_settings), store.open_raster)

    def terrain(self) -> Terrain:
        if self._terrain is None:
            self._terrain = terrain_of(self.source(), self.recall)
        return self._terrain

    def extent(self) -> QgsRectangle | None:
        """Of what is traced and of the genplan, or else of the DEM, in the project's CRS."""
        shapes = [
            record.geometry
            for name in _TOP_TO_BOTTOM
            for record in self.records(name)
            if record.geometry
        ]
        plans = [*self.find_all("drawing"), *self.find_all("genplan")]
        for layer in plans if plans or shapes else self.find_all("terrain"):
            transform = QgsCoordinateTransform(layer.crs(), self.qgis_crs, QgsProject.instance())
            shapes.append(
                shapely.from_wkt(transform.transformBoundingBox(layer.extent()).asWktPolygon())
            )
        return QgsRectangle(*shapely.total_bounds(shapes)) if shapes else None

    def change_settings(self, changes: Mapping[str, str]) -> None:
        store.store_settings(self.path, changes)
        self._reread_settings()

    def reload(self) -> None:
        """After something else has written to the file."""
        for layer in self.open_layers:
            layer.reload()
            layer.updateExtents()
            layer.triggerRepaint()
        self._records.clear()
        self._reread_settings()

    def detach(self) -> None:
        for layer in self.open_layers:
            if layer.id() in self._connections:
                layer.willBeDeleted.disconnect(self._forget_layer)
            for signal, connection in self._connections.pop(layer.id(), ()):
                signal.disconnect(connection)

    def remove_layers(self) -> None:
        project = QgsProject.instance()
        ours = [key for key, layer in project.mapLayers().items() if layer.customProperty(ROLE)]
        project.removeMapLayers(ours)
        for group in project.layerTreeRoot().findGroups():
            if group.customProperty(ROLE) and not group.children():
                project.layerTreeRoot().removeChildNode(group)

    def _touched(self, name: str) -> None:
        self._records.pop(name, None)
        if name in _TERRAIN_LAYERS:
            self._terrain = None
        self.changed.emit()

    def _forget_layer(self) -> None:
        layer = self.sender()
        self._connections.pop(layer.id(), None)
        self._touched(layer.customProperty(ROLE))

    def _reread_settings(self) -> None:
        self.stored_settings = store.read_stored_settings(self.path)
        self._terrain = None
        self._show_backdrops()
        self.changed.emit()

    def _show_backdrops(self) -> None:
        files = self.settings.files
        linked = linked_backdrops(self.path.parent, self.stored_settings, files, self.crs)
        for role, backdrops in linked.items():
            layers = self.find_all(role)
            shown = [Path(layer.source().split("|")[0]).resolve() for layer in layers]
            if shown != [backdrop.path for backdrop in backdrops]:
                QgsProject.instance().removeMapLayers([layer.id() for layer in layers])
                layers = self._add_backdrops(role, backdrops)
            for layer, backdrop in zip(layers, backdrops, strict=True):
                if not layer.isValid():
                    continue
                own = layer.dataProvider().crs()
                stated = QgsCoordinateReferenceSystem(backdrop.crs) if backdrop.crs else own
                layer.setCrs(stated if stated.isValid() else self.qgis_crs)
                if role == "drawing":
                    show_cad_layers(layer, backdrop.cad_layers)

    def _add_backdrops(self, role: str, backdrops: Sequence[Backdrop]) -> list[QgsMapLayer]:
        """The first lies on top."""
        layers, name = backdrop_layers(role, backdrops, self.say), self.say(f"layer.{role}")
        for place in reversed(range(len(layers))):
            layer = layers[place]
            layer.setName(f"{name}: {backdrops[place].path.name}" if len(layers) > 1 else name)
            layer.setCustomProperty(_PLACE, place)
            self.add(layer, role, "backdrops")
        return layers
