"""The tool that traces a line or an area, or places a point."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import Any

import shapely
from qgis.gui import QgsMapCanvas, QgsMapMouseEvent
from qgis.PyQt.QtCore import Qt

from hydraulics.inputs.features import XY
from qgis_plugin.tools.base import Tool
from qgis_plugin.tools.edits import Editor
from qgis_plugin.tools.snapping import NODE, Snap, snap_for
from vodotrasa.project.schema import LAYERS

_LEAST_POINTS = {"point": 1, "points": 1, "line": 2, "polygon": 3}


class TraceTool(Tool):
    """A click adds a point, Backspace takes one back; a right or double click or Enter ends."""

    def __init__(
        self,
        canvas: QgsMapCanvas,
        editor: Editor,
        complain: Callable[[str], None],
        layer: str,
        values: Callable[[], Mapping[str, object]],
        added: Callable[[int], None],
        is_single_click: bool = False,
    ) -> None:
        self._points: list[XY] = []
        super().__init__(canvas, editor, complain)
        self._layer, self._shape = layer, LAYERS[layer].SHAPE
        self._values, self._added = values, added
        self._is_single_click = is_single_click or self._shape == "point"
        self._skips_release = False

    @property
    def has_line_in_hand(self) -> bool:
        return bool(self._points)

    def reset(self) -> None:
        self._hold([])
        super().reset()

    def rest(self) -> None:
        super().rest()
        self.sketch([self._trail()])

    def undo(self) -> None:
        if self._points:
            self._hold(self._points[:-1])
        else:
            super().undo()

    def canvasMoveEvent(self, event: QgsMapMouseEvent) -> None:
        point, snapped = self._aim(event)
        self.mark(snapped)
        trail = [*self._points, point]
        self.sketch([trail + trail[:1] if self._shape == "polygon" else trail])
        self.tell(self._figures(trail), event)

    def canvasReleaseEvent(self, event: QgsMapMouseEvent) -> None:
        if self._skips_release:
            self._skips_release = False
        elif event.button() == Qt.MouseButton.RightButton:
            self.finish()
        elif event.button() == Qt.MouseButton.LeftButton:
            point, _ = self._aim(event)
            is_closing = len(self._points) > 2 and point == self._points[0]
            if point not in self._points[-1:]:
                self._hold([*self._points, point])
            if self._is_single_click or is_closing:
                self.finish()

    def canvasDoubleClickEvent(self, event: QgsMapMouseEvent) -> None:
        self._skips_release = True
        self.finish()

    def keyPressEvent(self, event: Any) -> None:
        if event.key() in (Qt.Key.Key_Backspace, Qt.Key.Key_Delete):
            self._hold(self._points[:-1])
            event.ignore()  # tells QGIS not to delete the selected features
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.finish()
        else:
            super().keyPressEvent(event)

    def _hold(self, points: list[XY]) -> None:
        had_line, self._points = self.has_line_in_hand, points
        self.sketch([self._trail()])
        if had_line != self.has_line_in_hand:
            self.changed.emit()

    def _trail(self) -> list[XY]:
        """The line through the clicked points."""
        return self._points

    def _aim(self, event: QgsMapMouseEvent) -> tuple[XY, Snap | None]:
        point, reach_m = self.locate(event)
        if self._closes_at(point, reach_m):
            return self._points[0], Snap(self._points[0], NODE)
        snapped = snap_for(self.workspace, self._layer, point, reach_m)
        return (snapped.point if snapped else point), snapped

    def _closes_at(self, point: XY, reach_m: float) -> bool:
        """The reach shrinks with the shape, or a narrow block's last corner would close it."""
        if len(self._points) < 3:
            return False
        shortest_side_m = min(math.dist(*side) for side in pairwise(self._points))
        reach_m = min(reach_m, max(shortest_side_m, reach_m) / 4)
        return math.dist(point, self._points[0]) <= reach_m

    def _figures(self, trail: list[XY]) -> str:
        say = self.say
        if self._layer in ("contours", "spot_heights"):
            return say("trace.level", level=self._values()["elevation_m"])
        if self._shape == "polygon":
            return (
                say("trace.area", area=shapely.Polygon(trail).area / 10_000)
                if len(trail) > 2
                else ""
            )
        before_m, here_m = self.workspace.terrain().heights_m(
            [trail[max(-2, -len(trail))], trail[-1]]
        )
        figures = [] if math.isnan(here_m) else [say("trace.ground", level=float(here_m))]
        if self._shape == "line" and len(trail) > 1 and (step_m := math.dist(*trail[-2:])):
            figures.insert(
                0, say("trace.length", step=step_m, total=shapely.LineString(trail).length)
            )
            if not math.isnan(fall_m := float(before_m - here_m)):
                key = "trace.fall" if fall_m >= 0 else "trace.rise"
                figures.append(say(key, slope=1000 * abs(fall_m) / step_m))
        return "\n".join(figures)

    def finish(self) -> None:
        points = self._trail()
        self.reset()
        if len(set(points)) >= _LEAST_POINTS[self._shape]:
            with self.editing():
                self._add(points)

    def _add(self, points: list[XY]) -> None:
        make = {
            "point": shapely.Point,
            "points": shapely.MultiPoint,
            "line": shapely.LineString,
            "polygon": shapely.Polygon,
        }
        self._added(self.editor.add(self._layer, make[self._shape](points), self._values()))
