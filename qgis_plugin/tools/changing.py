"""Tools that change what is traced: drag a node, or act on the feature under the cursor."""

from __future__ import annotations

import math
from collections.abc import Callable

import shapely
from qgis.gui import QgsMapCanvas, QgsMapMouseEvent
from qgis.PyQt.QtCore import Qt

from hydraulics.inputs.features import XY, KeptNumber, along
from qgis_plugin.tools.base import Tool
from qgis_plugin.tools.edits import Editor
from qgis_plugin.tools.snapping import (
    NETWORK_FAMILIES,
    OTHER_FAMILIES,
    SEGMENT,
    Snap,
    family_of,
    features_near,
    snap,
    snap_for,
)
from vodotrasa.project.schema import DIMENSIONS, LAYERS

_NETWORKS = tuple(layer for family in NETWORK_FAMILIES for layer in family)
_OTHERS = tuple(layer for family in OTHER_FAMILIES for layer in family)


class MoveTool(Tool):
    """Drags a node with all its pipes. Dragging the middle of a line bends it."""

    _held: Snap | None = None

    def reset(self) -> None:
        self._held = None
        super().reset()

    def canvasPressEvent(self, event: QgsMapMouseEvent) -> None:
        self._held = self._grip(event) if event.button() == Qt.MouseButton.LeftButton else None

    def canvasMoveEvent(self, event: QgsMapMouseEvent) -> None:
        if self._held is None:
            self.mark(self._grip(event))
            return
        point, snapped = self._aim(self._held, event)
        self.mark(snapped)
        self.sketch([[neighbour, point] for neighbour in self._neighbours(self._held)])

    def canvasReleaseEvent(self, event: QgsMapMouseEvent) -> None:
        held = self._held
        self.reset()
        if held is None:
            return
        point, _ = self._aim(held, event)
        # A click that hardly moves is no drag.
        if math.dist(point, self._pressed_at) > self.locate(event)[1] / 4:
            with self.editing():
                self.editor.move(held.layer, held.point, point)

    def _grip(self, event: QgsMapMouseEvent) -> Snap | None:
        self._pressed_at, reach_m = self.locate(event)
        grips = (
            snap(self.workspace, layers, self._pressed_at, reach_m)
            for layers in (_NETWORKS, _OTHERS)
        )
        return min(filter(None, grips), key=lambda grip: grip.rank == SEGMENT, default=None)

    def _aim(self, held: Snap, event: QgsMapMouseEvent) -> tuple[XY, Snap | None]:
        point, reach_m = self.locate(event)
        moving = self.editor.attached(held.layer, held.point)
        snapped = snap_for(self.workspace, held.layer, point, reach_m, moving)
        return (snapped.point if snapped else point), snapped

    def _neighbours(self, held: Snap) -> list[XY]:
        """The vertices on either side of the held point, on every line that it drags."""
        found = []
        for layer in family_of(held.layer):
            for _, shape in features_near(self.workspace, layer, held.point, 0.01):
                for line in (part for part in shapely.get_parts(shape) if part.length):
                    at_m = along(line, shapely.Point(held.point))
                    marks = [(along(line, shapely.Point(xy)), xy) for xy in line.coords]
                    found += [xy for along_m, xy in marks if along_m < at_m - 0.01][-1:]
                    found += [xy for along_m, xy in marks if along_m > at_m + 0.01][:1]
        return found


class FeatureTool(Tool):
    """Acts on the clicked feature: a point before a line, a line before an area."""

    def __init__(
        self,
        canvas: QgsMapCanvas,
        editor: Editor,
        complain: Callable[[str], None],
        act: Callable[[str, int], None],
    ) -> None:
        super().__init__(canvas, editor, complain)
        self._act = act

    def canvasMoveEvent(self, event: QgsMapMouseEvent) -> None:
        found = self._under(event)
        shape = found and self.editor.record(*found).geometry
        outline = shape.boundary if shape and shape.area else shape
        self.sketch([part.coords for part in shapely.get_parts(outline)] if outline else [])
        self.tell(self.say(f"layer.{found[0]}") if found else "", event)

    def canvasReleaseEvent(self, event: QgsMapMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (found := self._under(event)):
            self.reset()
            with self.editing():
                self._act(*found)

    def _under(self, event: QgsMapMouseEvent) -> tuple[str, int] | None:
        point, reach_m = self.locate(event)
        cursor = shapely.Point(point)
        near = [
            (
                DIMENSIONS[kind.SHAPE],
                name not in _NETWORKS,
                distance_m,
                record.geometry.area,
                name,
                record.fid,
            )
            for name, kind in LAYERS.items()
            if kind is not KeptNumber
            for record in self.workspace.records(name)
            if record.geometry and (distance_m := record.geometry.distance(cursor)) <= reach_m / 2
        ]
        return min(near)[-2:] if near else None
