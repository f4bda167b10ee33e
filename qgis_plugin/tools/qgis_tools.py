"""Makes QGIS's own editing tools treat our layers as our tools do."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any

import shapely
from qgis.core import QgsMapLayer, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, QTimer

from qgis_plugin.tools.edits import Editor
from qgis_plugin.tools.snapping import (
    NETWORK_FAMILIES,
    family_of,
    is_snapping,
    snap_qgis_tools_alike,
)
from qgis_plugin.workspace import ROLE
from vodotrasa.project.schema import LAYERS

_VERTEX_TOOL = "QgsVertexTool"


class QgisTools(QObject):
    """They snap to the same things, and the vertex tool drags a junction whole."""

    def __init__(
        self, iface: Any, editor: Editor, reporting: Callable[[], AbstractContextManager[None]]
    ) -> None:
        super().__init__()
        self._iface, self._editor, self._reporting = iface, editor, reporting
        self._workspace = editor.workspace
        self._before: dict[str, dict[int, shapely.Geometry]] = {}
        # The tool may go on to other layers, so its whole move is waited for.
        self._soon = QTimer(self, singleShot=True, interval=0, timeout=self._rejoin)
        iface.currentLayerChanged.connect(self._snap_for)
        self._workspace.layer_added.connect(self._watch)
        for layer in self._workspace.open_layers:
            self._watch(layer)
        self._snap_for(iface.activeLayer())

    def close(self) -> None:
        self._soon.stop()
        self._iface.currentLayerChanged.disconnect(self._snap_for)
        for layer in filter(_is_network, self._workspace.open_layers):
            layer.editCommandStarted.disconnect(self._on_command)

    def _snap_for(self, layer: QgsMapLayer | None) -> None:
        if layer is not None and layer.customProperty(ROLE) in LAYERS:
            snap_qgis_tools_alike(self._workspace, layer.customProperty(ROLE))

    def _watch(self, layer: QgsVectorLayer) -> None:
        if _is_network(layer):
            layer.editCommandStarted.connect(self._on_command)

    def _on_command(self) -> None:
        """With snapping off it moves one line alone, which is the way to part two."""
        tool = self._iface.mapCanvas().mapTool()
        is_vertex_tool = tool is not None and tool.inherits(_VERTEX_TOOL)
        if is_vertex_tool and is_snapping() and not self._editor.history.is_recording:
            name = self.sender().customProperty(ROLE)
            shapes = {record.fid: record.geometry for record in self._workspace.records(name)}
            self._before.setdefault(name, shapes)
            self._soon.start()

    def _rejoin(self) -> None:
        before, self._before = self._before, {}
        for name, shapes in before.items():
            changed = {
                record.fid: old
                for record in self._workspace.records(name)
                if (old := shapes.get(record.fid)) is not None and old != record.geometry
            }
            with self._reporting():
                self._editor.rejoin(name, changed)


def _is_network(layer: QgsVectorLayer) -> bool:
    return family_of(layer.customProperty(ROLE)) in NETWORK_FAMILIES
