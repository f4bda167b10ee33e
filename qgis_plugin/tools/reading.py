"""Tools that read the genplan or the streets, so that a few clicks do for many."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

import shapely
from qgis.gui import QgsMapMouseEvent
from qgis.PyQt.QtCore import Qt, QTimer

from dxf_export.options import Picture
from hydraulics.inputs.features import XY
from hydraulics.networks import FOUL, STORM, WATER
from hydraulics.routing.lanes import (
    MAIN_ASIDE_M,
    SEWER_ASIDE_M,
    STORM_ASIDE_M,
    Lanes,
    untraced_parts,
)
from qgis_plugin.tools.snapping import NODE, VERTEX, Snap
from qgis_plugin.tools.tracing import TraceTool
from qgis_plugin.workspace import Workspace
from vodotrasa.refusal import RefusalError
from vodotrasa.tracing.bitmap import Bitmap, open_bitmap
from vodotrasa.tracing.levels import levels_along
from vodotrasa.tracing.lines import ANY_WIDTH, THIN, follow
from vodotrasa.tracing.proposals import blocks_at, genplan_of

_ASIDE_M = {
    WATER.pipe.LAYER: MAIN_ASIDE_M,
    FOUL.pipe.LAYER: SEWER_ASIDE_M,
    STORM.pipe.LAYER: STORM_ASIDE_M,
}
_PREVIEW_AFTER_MS = 60  # of rest, so that the cursor never waits for the picture
_CLICK_MISS_SHARE = 0.4  # of the snapping reach


def bitmap_of(workspace: Workspace) -> Bitmap:
    genplan = genplan_of(workspace.source())
    return _opened(genplan, genplan.path.stat().st_mtime_ns)


@lru_cache(maxsize=1)
def _opened(genplan: Picture, changed_ns: int) -> Bitmap:
    return open_bitmap(genplan)


class BlockTool(TraceTool):
    """A click in a block traces it. Where none can be read, the next clicks are its corners."""

    _is_by_hand = False

    def reset(self) -> None:
        self._is_by_hand = False
        super().reset()

    def canvasReleaseEvent(self, event: QgsMapMouseEvent) -> None:
        if self._is_by_hand or self._skips_release or event.button() != Qt.MouseButton.LeftButton:
            super().canvasReleaseEvent(event)
            return
        with self.editing():
            bitmap, (point, _) = bitmap_of(self.workspace), self.locate(event)
            try:
                traced = blocks_at(self.workspace.source(), bitmap, [point])
            except RefusalError as refusal:
                if refusal.code != "no_block_seen":
                    raise
                self._is_by_hand = True
                self._complain(self.say("trace.block_by_hand"))
            else:
                self.editor.add_all({traced.layer: traced.records})

    def _figures(self, trail: list[XY]) -> str:
        return super()._figures(trail) or self.say(
            "trace.click_corners" if self._is_by_hand else "trace.click_inside"
        )


class LevelsTool(TraceTool):
    """A stroke of two clicks across contours levels them."""

    def _hold(self, points: list[XY]) -> None:
        super()._hold(points)
        if len(points) == 2:
            self.finish()

    def _add(self, points: list[XY]) -> None:
        values: Mapping[str, Any] = self._values()
        contours = self.workspace.records(self._layer)
        levels_m = levels_along(
            shapely.LineString(points), contours, values["elevation_m"], values["interval_m"]
        )
        self.editor.change_each(
            self._layer, {fid: {"elevation_m": level_m} for fid, level_m in levels_m.items()}
        )
        self._added(len(levels_m))


class _LedTool(TraceTool):
    """Finds its own way from click to click. Where it finds none, it says so and goes straight."""

    LOST = ""  # the phrase for that

    def __init__(self, *arguments: Any) -> None:
        self._legs: list[list[XY]] = []  # one up to each click but the first
        self._cursor: XY | None = None
        self._reach_m = 0.0
        super().__init__(*arguments)
        self._soon = QTimer(self, singleShot=True, interval=_PREVIEW_AFTER_MS)
        self._soon.timeout.connect(self._preview)

    def way(self, start: XY, end: XY) -> list[XY] | None:
        raise NotImplementedError

    def rest(self) -> None:
        self._cursor = None
        super().rest()

    def canvasMoveEvent(self, event: QgsMapMouseEvent) -> None:
        self._cursor, snapped = self._aim(event)
        self.mark(snapped)
        self.tell(self._figures([self._cursor]), event)
        self._soon.start()

    def _preview(self) -> None:
        if self._points and self._cursor and self._cursor != self._points[-1]:
            start = self._trail()[-1]
            way = self.way(start, self._cursor)
            self.sketch([self._trail(), way or [start, self._cursor]])
            if way is None:
                self.hint.setText(self.say(f"{self.LOST}_hint"))
                self.hint.adjustSize()
                self.hint.show()

    def _aim(self, event: QgsMapMouseEvent) -> tuple[XY, Snap | None]:
        self._reach_m = self.locate(event)[1]
        return super()._aim(event)

    def _hold(self, points: list[XY]) -> None:
        if len(points) > len(self._points) > 0:
            start = self._trail()[-1]
            if (way := self.way(start, points[-1])) is None:
                self._complain(self.say(self.LOST))
            self._legs.append(way or [start, points[-1]])
        self._legs = self._legs[: max(len(points) - 1, 0)]
        super()._hold(points)

    def _trail(self) -> list[XY]:
        if not self._legs:
            return self._points
        return [self._legs[0][0], *(point for leg in self._legs for point in leg[1:])]


class FollowTool(_LedTool):
    """Follows a line of the genplan."""

    LOST = "trace.line_lost"

    def way(self, start: XY, end: XY) -> list[XY] | None:
        widths = THIN if self._layer == "contours" else ANY_WIDTH
        try:
            bitmap = bitmap_of(self.workspace)
            return follow(bitmap, start, end, widths, _CLICK_MISS_SHARE * self._reach_m)
        except RefusalError:
            return None


class StreetTool(_LedTool):
    """Lays a pipe along the streets, in its network's own lane."""

    LOST = "trace.street_lost"

    _streets: Sequence[object] = ()

    def way(self, start: XY, end: XY) -> list[XY] | None:
        lanes = self._present_lanes()
        return lanes.between(start, end) if lanes else None

    def _present_lanes(self) -> Lanes | None:
        """The workspace gives the same list until the layer is edited."""
        if (records := self.workspace.records("streets")) is not self._streets:
            lines = [one.geometry for one in records if one.geometry and one.geometry.length]
            aside_m = _ASIDE_M[self._layer]
            self._streets, self._lanes = records, Lanes(lines, aside_m) if lines else None
        return self._lanes

    def _aim(self, event: QgsMapMouseEvent) -> tuple[XY, Snap | None]:
        point, snapped = super()._aim(event)
        lanes = self._present_lanes()
        if lanes is None or (snapped and snapped.rank in (NODE, VERTEX)):
            return point, snapped
        place = lanes.place_for(point, self._reach_m)
        return place, snapped if place == point else Snap(place, VERTEX)

    def _add(self, points: list[XY]) -> None:
        pipes = [one.geometry for one in self.workspace.records(self._layer) if one.geometry]
        for part in untraced_parts(shapely.LineString(points), pipes):
            super()._add(part)
